//! The rules: who may register, sign in and stay signed in. No HTTP and no SQL.
//!
//! Each door is handed only the parts that it may use. They all stand on one [`Core`], whose own
//! methods cannot be called from outside this module.

mod account;
mod activity;
mod admission;
mod ceremony;
mod console;
mod mail;
mod methods;
mod openid;
mod operator;
mod outbox;
mod project;
mod revocation;
mod session;
mod tally;
mod throttle;
mod upkeep;

use std::{ops::Deref, sync::Arc};

pub use account::{
    ALL_ACTIVITY, AccountView, ActivityView, AppView, Enrolment, Owner, PasskeyView, Presenter,
    ProfileChange, RECENT_ACTIVITY, Report, SecondFactorView, SessionView,
};
pub use admission::{Admission, Arrival, Pending, SignIn};
pub use console::{Access, DAYS_SHOWN, Desk, Overview, QueueState};
pub use methods::{Answered, Callback, Claim, Homecoming, PAGES, PAGES_CODE_MARK, Purpose, Wishes};
pub use openid::{AppRequest, Farewell, REQUEST_LIFE, Step};
pub use operator::{ImportMode, Lookup, NewClient, UserChange, bearer};
pub use session::{KEY_LIST_LIFE, KeyList, LONGEST_SESSION, Tokens, check_keys};

use crate::{
    crypto::{Hasher, Signers, webauthn::RelyingParty},
    model::{Actor, AuthError, Clock, Result},
    settings::{Settings, Site},
    store::Store,
    texts,
    upstream::{Web, project::Project, provider::Remote},
};

pub struct Auth {
    pub public: Arc<Public>,
    pub operator: Operator,
    pub backends: Backends,
    pub console: Console,
    pub upkeep: Upkeep,
}

/// All that a route which anyone can call may use.
pub struct Public {
    pub site: Site,
    pub methods: Methods,
    pub accounts: Accounts,
    pub sessions: Sessions,
    pub openid: OpenId,
}

macro_rules! parts {
    ($($(#[$about:meta])* $name:ident,)*) => {$(
        $(#[$about])*
        #[derive(Clone)]
        pub struct $name(Arc<Core>);

        impl Deref for $name {
            type Target = Core;
            fn deref(&self) -> &Core {
                &self.0
            }
        }
    )*};
}

parts! {
    /// The ways in.
    Methods,
    /// What people change about their own account.
    Accounts,
    /// Tokens, cookies and keys.
    Sessions,
    /// Signing people in to apps.
    OpenId,
    /// Hands an [`Operator`] to whoever shows a service key.
    Backends,
    /// Hands an [`Operator`] to an operator who has signed in on the pages.
    Console,
    /// The work that no request asks for.
    Upkeep,
}

/// What commands, backends and the console do to anyone's account.
#[derive(Clone)]
pub struct Operator {
    core: Arc<Core>,
    actor: Actor,
}

impl Deref for Operator {
    type Target = Core;
    fn deref(&self) -> &Core {
        &self.core
    }
}

pub struct Core {
    settings: Settings,
    clock: Clock,
    store: Store,
    hasher: Hasher,
    signers: Signers,
    keys: session::KeyRing,
    signatures: session::Signatures,
    providers: Vec<Remote>,
    /// For texts, webhooks and the breach check. Made only for those, since it loads the system's certificates.
    web: Option<Web>,
    relying_party: Option<RelyingParty>,
    project: Option<Project>,
    tallies: tally::Unsaved,
    findings: console::Findings,
}

impl Auth {
    pub async fn start(settings: Settings, store: Store, clock: Clock) -> Result<Self> {
        let web = || Web::new().map_err(AuthError::internal);
        let provider = |settings| Ok(Remote::new(settings, web()?, clock.clone()));
        let providers = settings.providers.iter().cloned().map(provider).collect::<Result<_>>()?;
        let mut project = None;
        if let Some(settings) = &settings.project {
            let mut db = store.write().await?;
            db.remember_project(&settings.account.project_id).await?;
            db.commit().await?;
            project = Some(Project::new(settings.clone(), web()?, clock.clone()));
        }
        texts::install(&settings.site.theme.locales);
        // A command may be run without the server's settings.
        let webhooks =
            settings.webhook.is_some() || store.read().await?.webhooks_are_served().await?;
        store.queue_webhooks(webhooks.then(|| clock.clone()));
        let site = &settings.site;
        let domain = settings.passkey_domain.as_ref().filter(|_| site.methods.passkey);
        let relying_party = domain
            .and_then(|domain| RelyingParty::new(domain, &site.app_name, &site.passkey_origins()));
        let core = Arc::new(Core {
            keys: session::KeyRing::load(store.clone(), clock.now()).await?,
            hasher: Hasher::start()?,
            signers: Signers::start()?,
            signatures: session::signatures(),
            web: (site.methods.phone
                || settings.webhook.is_some()
                || settings.breach_check_url.is_some())
            .then(web)
            .transpose()?,
            relying_party,
            tallies: tally::Unsaved::default(),
            findings: console::Findings::default(),
            settings,
            clock,
            store,
            providers,
            project,
        });
        let public = Arc::new(Public {
            site: core.settings.site.clone(),
            methods: Methods(core.clone()),
            accounts: Accounts(core.clone()),
            sessions: Sessions(core.clone()),
            openid: OpenId(core.clone()),
        });
        Ok(Self {
            public,
            operator: Operator { core: core.clone(), actor: operator::at_the_command_line() },
            console: Console(core.clone()),
            backends: Backends(core.clone()),
            upkeep: Upkeep(core),
        })
    }
}

/// Finishes work that must not stop halfway when the client hangs up.
async fn to_completion<T: Send + 'static>(
    work: impl Future<Output = Result<T>> + Send + 'static,
) -> Result<T> {
    tokio::spawn(tracing::Instrument::in_current_span(work)).await.map_err(AuthError::internal)?
}

/// For a way in that the operator can turn off.
fn require(is_on: bool) -> Result<()> {
    is_on.then_some(()).ok_or(AuthError::NotOffered)
}
