//! All that is stored about a person, in the form in which it is shown and downloaded.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    auth::{Accounts, Core},
    model::{
        Account, Activity, Caller, Event, GrantedApp, Identity, Passkey, Provider, Result, Session,
        Timestamp, Totp, User, describe_browser,
    },
};

pub const RECENT_ACTIVITY: i64 = 20;
pub const ALL_ACTIVITY: i64 = 10_000;
const MOST_SESSIONS_LISTED: i64 = 200;

#[derive(Serialize, ToSchema)]
pub struct Report {
    pub user: AccountView,
    pub sessions: Vec<SessionView>,
    pub apps: Vec<AppView>,
    pub activity: Vec<ActivityView>,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct AccountView {
    pub uid: String,
    #[schema(required)]
    pub email: Option<String>,
    pub email_verified: bool,
    pub phone_number: Option<String>,
    pub name: String,
    #[serde(rename = "photoURL")]
    pub photo_url: Option<String>,
    pub role: String,
    #[schema(value_type = Option<Object>)]
    pub custom_claims: Option<serde_json::Map<String, serde_json::Value>>,
    pub disabled: bool,
    pub language: &'static str,
    pub created_at: String,
    pub last_login_at: Option<String>,
    pub providers: Vec<Provider>,
    /// `providers` has `password` for a mailed link too.
    pub has_password: bool,
    pub identities: Vec<IdentityView>,
    pub second_factor: Option<SecondFactorView>,
    pub passkeys: Vec<PasskeyView>,
    /// The one of `identities` whose provider is `google.com`.
    pub google: Option<IdentityView>,
}

/// An authenticator app.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct SecondFactorView {
    pub id: String,
    pub name: String,
    pub enrolled_at: String,
    pub recovery_codes_left: usize,
}

#[derive(Clone, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct PasskeyView {
    pub id: String,
    pub name: String,
    pub created_at: String,
    pub last_used_at: Option<String>,
}

impl From<&Totp> for SecondFactorView {
    fn from(totp: &Totp) -> Self {
        Self {
            id: totp.id.clone(),
            name: totp.name.clone(),
            enrolled_at: totp.enrolled_at.to_rfc3339(),
            recovery_codes_left: totp.recovery_hashes.len(),
        }
    }
}

impl From<Passkey> for PasskeyView {
    fn from(Passkey { id, name, created_at, last_used_at, .. }: Passkey) -> Self {
        Self {
            id,
            name,
            created_at: created_at.to_rfc3339(),
            last_used_at: last_used_at.map(Timestamp::to_rfc3339),
        }
    }
}

#[derive(Clone, Serialize, ToSchema)]
pub struct IdentityView {
    pub provider: Provider,
    pub sub: String,
    pub email: Option<String>,
    pub name: Option<String>,
    #[serde(rename = "photoURL")]
    pub photo_url: Option<String>,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct SessionView {
    pub id: String,
    /// Whether it is the one that is asking.
    pub current: bool,
    pub provider: Provider,
    pub browser: Option<String>,
    pub user_agent: String,
    pub address: String,
    pub created_at: String,
    pub last_used_at: String,
}

/// An OpenID client that the user is signed in to.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct AppView {
    pub client_id: String,
    pub name: String,
    pub last_used_at: String,
}

#[derive(Serialize, ToSchema)]
pub struct ActivityView {
    pub at: String,
    pub event: Event,
    pub detail: Option<String>,
    /// The name of the service key that made the change.
    pub by: Option<String>,
    pub address: Option<String>,
    pub browser: Option<String>,
}

impl From<Identity> for IdentityView {
    fn from(Identity { provider, subject, email, name, photo_url }: Identity) -> Self {
        Self {
            provider,
            sub: subject,
            email: email.map(|email| email.to_string()),
            name,
            photo_url,
        }
    }
}

impl From<Account> for AccountView {
    fn from(account: Account) -> Self {
        let (providers, Account { user, identities }) = (account.providers(), account);
        let identities: Vec<IdentityView> = identities.into_iter().map(Into::into).collect();
        Self {
            custom_claims: user.custom_claims(),
            has_password: user.has_password(),
            second_factor: user.factors.totp.as_ref().map(Into::into),
            passkeys: user.factors.passkeys.into_iter().map(Into::into).collect(),
            uid: user.uid,
            email: user.email.map(|email| email.to_string()),
            email_verified: user.email_verified,
            phone_number: user.phone.map(|phone| phone.as_str().to_owned()),
            name: user.name,
            photo_url: user.photo_url,
            role: user.role,
            disabled: user.disabled,
            language: user.language.tag(),
            created_at: user.created_at.to_rfc3339(),
            last_login_at: user.last_login_at.map(Timestamp::to_rfc3339),
            providers,
            google: identities
                .iter()
                .find(|identity| identity.provider == Provider::GOOGLE)
                .cloned(),
            identities,
        }
    }
}

impl Accounts {
    pub async fn report(
        &self,
        Caller { user, session }: Caller,
        most_activity: i64,
    ) -> Result<Report> {
        self.report_on(user, Some(&session.id), most_activity).await
    }
}

impl Core {
    /// The most recent sessions and activity come first.
    pub(in crate::auth) async fn report_on(
        &self,
        user: User,
        current_session: Option<&str>,
        most_activity: i64,
    ) -> Result<Report> {
        let session = |session: Session| SessionView {
            current: Some(session.id.as_str()) == current_session,
            id: session.id,
            provider: session.provider,
            browser: describe_browser(&session.user_agent),
            user_agent: session.user_agent,
            address: session.address,
            created_at: session.created_at.to_rfc3339(),
            last_used_at: session.last_used_at.to_rfc3339(),
        };
        let entry = |activity: Activity| ActivityView {
            at: activity.at.to_rfc3339(),
            event: activity.event,
            detail: activity.detail,
            by: activity.actor,
            address: activity.address,
            browser: activity.user_agent.as_deref().and_then(describe_browser),
        };
        let app = |GrantedApp { client_id, name, last_used_at }| AppView {
            client_id,
            name,
            last_used_at: last_used_at.to_rfc3339(),
        };
        let mut db = self.store.read().await?;
        let sessions = db.live_sessions(&user.uid, self.clock.now(), MOST_SESSIONS_LISTED).await?;
        Ok(Report {
            sessions: sessions.into_iter().map(session).collect(),
            apps: db
                .granted_apps(&user.uid, self.clock.now())
                .await?
                .into_iter()
                .map(app)
                .collect(),
            activity: db.activity(&user.uid, most_activity).await?.into_iter().map(entry).collect(),
            user: db.account(user).await?.into(),
        })
    }
}
