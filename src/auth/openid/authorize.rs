//! From an app's request to its code. A request that has to wait is kept in the database, and its
//! handle travels through the pages in `next`.

use std::time::Duration;

use super::{
    AppRequest,
    request::{Asker, Prompt},
    tokens::CODE_LIFE,
};
use crate::{
    auth::{
        Homecoming, OpenId,
        ceremony::{Ceremony, end_ceremony},
        throttle::Limit,
    },
    crypto::{Secret, TokenHash, random_id},
    model::{
        Asked, AuthError, Caller, Client, Event, Grant, Language, Result, Terms, if_good,
        oauth::Parameters, text, unless_outage,
    },
    store::Db,
};

/// Long enough for a password reset, whose link lasts an hour.
pub const REQUEST_LIFE: Duration = Duration::from_hours(2);

/// Where a request sends the browser.
pub enum Step {
    /// To the app, with a code or a refusal.
    Return(String),
    SignIn {
        handle: Secret,
        register: bool,
        language: Option<Language>,
    },
    /// They are signed in, but lack what every token needs.
    CompleteAccount {
        handle: Secret,
    },
}

impl OpenId {
    /// Fails only when there is no address that the refusal could safely go to. `embedded` is for a
    /// frame or an image, where no page could be shown, and by which any site could fill the database.
    pub async fn authorize(
        &self,
        given: &Parameters,
        embedded: bool,
        caller: Option<Caller>,
        client: &Client,
    ) -> Result<Step> {
        let app = self.application(given.required("client_id")?).await?;
        let (app, address) =
            (app.ok_or(AuthError::UnknownClient)?, given.required("redirect_uri")?);
        if !app.takes_codes_at(address) {
            return Err(AuthError::UnlistedReturnAddress);
        }
        let step = async {
            let asker = Asker::of_client(&app, address, given)?;
            let mut request = self.read_request(app.name.clone(), asker, given).await?;
            if embedded && request.prompt.replace(Prompt::None).is_some_and(|it| it != Prompt::None)
            {
                return Err(AuthError::LoginRequired);
            }
            self.advance(request, None, caller, client).await
        };
        let state = given.token("state").unwrap_or_default();
        Ok(step
            .await
            .unwrap_or_else(|error| Step::Return(self.answer_at(address, state, Err(error)))))
    }

    /// What would be refused when a Firebase app's tab arrives, for the app to hear of before it leaves.
    pub async fn check_frontend(&self, home: &Homecoming, wishes: &str) -> Result<()> {
        self.frontend_request(home.clone(), wishes, String::new()).await.map(drop)
    }

    pub async fn authorize_frontend(
        &self,
        (home, referrer): (Homecoming, &str),
        wishes: &str,
        browser: &Secret,
        caller: Option<Caller>,
        client: &Client,
    ) -> Result<Step> {
        let home = self.checked_homecoming(home, referrer)?;
        let request = self.frontend_request(home, wishes, browser.hash().into()).await?;
        self.advance(request, None, caller, client).await
    }

    /// `wishes` is a JSON object of OpenID's parameters.
    async fn frontend_request(
        &self,
        home: Homecoming,
        wishes: &str,
        browser_hash: String,
    ) -> Result<AppRequest> {
        // Someone who is signed in passes straight through, so no wildcard will do.
        if !self.settings.site.may_receive_codes(&home.url) {
            return Err(AuthError::ForeignOrigin);
        }
        let wishes = if text::is_blank(wishes) { "{}" } else { wishes };
        let wishes: std::collections::BTreeMap<String, String> =
            serde_json::from_str(wishes).map_err(|_| AuthError::MalformedRequest)?;
        let name = url::Url::parse(&home.url).map(|url| url.authority().to_owned());
        let asker = Asker::Frontend { home, browser_hash };
        let request = self
            .read_request(name.unwrap_or_default(), asker, &wishes.into_iter().collect())
            .await?;
        match request.prompt {
            Some(Prompt::None) => Err(AuthError::InvalidParameter("prompt")),
            _ => Ok(request),
        }
    }

    pub async fn waiting_request(&self, handle: &str) -> Result<Option<AppRequest>> {
        Ok(match if_good(self.ceremony(handle).await)? {
            Some(Ceremony::AppRequest(request)) => Some(*request),
            _ => None,
        })
    }

    /// Whether going on with the request would give its app a code.
    pub fn would_answer(&self, request: &AppRequest, caller: &Caller) -> bool {
        request.takes(caller, self.clock.now()) && self.check_fit_for_tokens(caller).is_ok()
    }

    pub async fn resume(
        &self,
        handle: &str,
        browser: Option<&str>,
        caller: Option<Caller>,
        client: &Client,
    ) -> Result<Step> {
        let request = self.waiting_request(handle).await?.ok_or(AuthError::UnknownAppRequest)?;
        let (address, state) = match &request.asker {
            Asker::Client { id, state, asked } => {
                self.application(id).await?.ok_or(AuthError::UnknownClient)?;
                (Some(asked.redirect_uri.clone()), state.clone())
            }
            Asker::Frontend { browser_hash, .. } => {
                let same = browser.is_some_and(|it| TokenHash::of(it).matches(browser_hash));
                same.then_some((None, None)).ok_or(AuthError::UnknownAppRequest)?
            }
        };
        match (self.advance(request, Some(handle), caller, client).await, address) {
            (Err(AuthError::UnknownCeremony), _) => Err(AuthError::UnknownAppRequest),
            (Err(error), Some(address)) => {
                Ok(Step::Return(self.answer_at(&address, state.as_deref(), Err(error))))
            }
            (step, _) => step,
        }
    }

    /// `handle` is given when the request has been kept already.
    async fn advance(
        &self,
        request: AppRequest,
        handle: Option<&str>,
        caller: Option<Caller>,
        client: &Client,
    ) -> Result<Step> {
        let silent = request.prompt == Some(Prompt::None);
        match caller {
            Some(caller) if request.takes(&caller, self.clock.now()) => {
                match self.check_fit_for_tokens(&caller) {
                    Ok(()) => self.answer(request, handle, caller, client).await.map(Step::Return),
                    Err(lack) if silent => Err(lack),
                    Err(_) => Ok(Step::CompleteAccount {
                        handle: self.keep(request, handle, client).await?,
                    }),
                }
            }
            // They signed in as someone else than the app expects.
            Some(caller) if request.has_led_to(&caller) => Err(AuthError::LoginRequired),
            _ if silent => Err(AuthError::LoginRequired),
            _ => Ok(Step::SignIn {
                register: request.prompt == Some(Prompt::Create),
                language: request.language.filter(|_| handle.is_none()),
                handle: self.keep(request, handle, client).await?,
            }),
        }
    }

    async fn keep(
        &self,
        request: AppRequest,
        kept: Option<&str>,
        client: &Client,
    ) -> Result<Secret> {
        if let Some(handle) = kept {
            return Ok(handle.to_owned().into());
        }
        let (handle, ceremony) = (Secret::random(), Ceremony::AppRequest(request.into()));
        let mut db = self.store.write().await?;
        self.spend(&mut db, Limit::app_requests(client)).await?;
        db.insert_ceremony(handle.hash(), None, &ceremony, self.clock.now() + REQUEST_LIFE).await?;
        db.commit().await.map(|()| handle)
    }

    /// Returns the app's address with a code.
    async fn answer(
        &self,
        request: AppRequest,
        handle: Option<&str>,
        mut caller: Caller,
        client: &Client,
    ) -> Result<String> {
        let (mut db, _) = self.store.edit_user(&caller.user.uid).await?;
        let held = self.touch(&mut db, &mut caller.session, Some(client)).await;
        held.map_err(unless_outage(AuthError::LoginRequired))?;
        self.spend(&mut db, Limit::app_sign_ins(&caller.session, &request.app_name)).await?;
        if let Some(handle) = handle {
            end_ceremony(&mut db, handle).await?;
        }
        let url = match request.asker {
            Asker::Frontend { home, .. } => self.hand_over(&mut db, &caller, &home).await?,
            Asker::Client { id, state, asked } => {
                // An app that renews its sign-in each hour must not bury the rest of the activity.
                if !db.has_grant(&caller.session.id, &id).await? {
                    let (uid, name) = (&caller.user.uid, Some(request.app_name.as_str()));
                    self.record(&mut db, uid, Event::SignedInToApp, name, Some(client)).await?;
                }
                let address = asked.redirect_uri.clone();
                let code = self.make_grant(&mut db, &caller, id, asked).await?;
                self.answer_at(&address, state.as_deref(), Ok(code))
            }
        };
        db.commit().await.map(|()| url)
    }

    /// Returns its code.
    async fn make_grant(
        &self,
        db: &mut Db,
        Caller { session, .. }: &Caller,
        client_id: String,
        asked: Asked,
    ) -> Result<String> {
        let id = random_id();
        let code = format!("{id}.{}", Secret::random().expose());
        let grant = Grant {
            id,
            session_id: session.id.clone(),
            client_id,
            code_hash: TokenHash::of(&code).into(),
            refresh_salt: Secret::random().expose().to_owned(),
            terms: Terms { asked, auth_time: session.auth_time, amr: session.amr() },
            expires_at: self.clock.now() + CODE_LIFE,
        };
        db.insert_grant(&grant).await?.then_some(code).ok_or(AuthError::UnknownClient)
    }
}
