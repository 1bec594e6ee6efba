//! A browser's trip to a provider and back.
//!
//! Only the browser that began an attempt can finish it: it shows a secret from its cookie. So a
//! link from the middle of an attempt is worth nothing to its sender or to its receiver.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use url::Url;

use super::{
    Claim,
    claim::{Setback, to_keep},
};
use crate::{
    auth::{Core, Methods, account::RECENT, throttle::Limit},
    crypto::{Secret, is_identifier},
    model::{AuthError, Brand, Client, Name, ProviderProof, Result},
    store::{AttemptKeys, Db},
    upstream::provider::{Handshake, Wishes},
};

pub(super) const ATTEMPT_LIFE: Duration = Duration::from_mins(10);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Purpose {
    /// Sign in the tab that comes back.
    Redirect { next: Option<String> },
    /// Keep the outcome for the window that opened this one.
    Popup,
    /// Add the identity to the user of this session.
    Link { session_id: String },
    /// Keep the outcome for the frontend that this tab came from, and send it back there.
    Frontend(Homecoming),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Homecoming {
    /// Once the trip is over, its fragment holds the code.
    pub url: String,
    /// The hash of the frontend's claim.
    pub ticket: String,
}

#[derive(Serialize, Deserialize)]
struct Plan {
    purpose: Purpose,
    handshake: Option<Handshake>,
    /// The key of a popup's claim, sealed with the state.
    sealed_key: Option<String>,
}

/// What the provider sends the browser back with.
#[derive(Default, Serialize, Deserialize)]
pub struct Callback {
    state: Option<String>,
    code: Option<String>,
    error: Option<String>,
    iss: Option<String>,
    /// Unsigned, from a provider whose tokens have none.
    pub name: Option<String>,
}

impl Core {
    /// Any app on a phone can claim a scheme, so only a web page is returned to.
    pub(in crate::auth) fn checked_homecoming(
        &self,
        home: Homecoming,
        came_from: &str,
    ) -> Result<Homecoming> {
        let site = &self.settings.site;
        let url = site.safe_destination(&home.url).and_then(|url| Url::parse(&url).ok());
        let mut url = url
            .filter(|url| matches!(url.scheme(), "http" | "https") && site.is_frontend(url))
            .ok_or(AuthError::ForeignOrigin)?;
        if !is_identifier(&home.ticket)
            || !Url::parse(came_from).is_ok_and(|it| it.origin() == url.origin())
        {
            return Err(AuthError::UnknownAttempt);
        }
        url.set_fragment(None);
        Ok(Homecoming { url: url.into(), ..home })
    }

    /// Returns the URL to send the browser to.
    pub(in crate::auth) async fn begin_trip(
        &self,
        brand: &'static Brand,
        (purpose, claim): (Purpose, Option<Claim>),
        mut wishes: Wishes,
        browser: &Secret,
        client: &Client,
    ) -> Result<String> {
        if self.settings.site.strict.is_on() {
            wishes.no_older_than(RECENT);
        }
        let state = Secret::random();
        let (url, handshake) =
            self.provider(brand)?.authorization_url(&state, wishes).await.ok().unzip();
        let sealed_key =
            claim.as_ref().map(|claim| state.seal(claim.key().expose())).transpose()?;
        let keys = AttemptKeys {
            provider: brand.provider(),
            state: state.hash(),
            browser: browser.hash(),
            claim: claim.map(|claim| claim.hash()),
        };
        let mut plan = Plan { purpose, handshake, sealed_key };
        let mut db = self.store.write().await?;
        self.spend(&mut db, Limit::provider_attempts(client)).await?;
        db.insert_attempt(keys, &plan, self.clock.now() + ATTEMPT_LIFE).await?;
        let unavailable = AuthError::ProviderUnavailable(brand);
        if url.is_none() {
            // A frontend is waiting to hear of it.
            keep_outcome(&mut db, &state, &mut plan, &Err(unavailable)).await?;
        }
        db.commit().await?;
        match (url, plan.purpose) {
            (Some(url), _) | (None, Purpose::Frontend(Homecoming { url, .. })) => Ok(url),
            (None, _) => Err(unavailable),
        }
    }
}

async fn keep_outcome(
    db: &mut Db,
    state: &Secret,
    plan: &mut Plan,
    outcome: &Result<ProviderProof>,
) -> Result<()> {
    let (claim, key) = match &mut plan.purpose {
        Purpose::Frontend(home) => {
            let code = Secret::random();
            let claim = Claim::of_redirect(&home.ticket, code.expose());
            home.url = format!("{}#gapura={}", home.url, code.expose());
            (Some(claim.hash()), Some(claim.key()))
        }
        _ => (None, plan.sealed_key.as_ref().and_then(|key| state.open(key)).map(Secret::from)),
    };
    db.set_outcome(state.hash(), claim, &to_keep(outcome, key.as_ref())?).await
}

impl Methods {
    /// In a popup if there is a claim. Returns the URL to send the browser to.
    pub async fn begin_attempt(
        &self,
        brand: &'static Brand,
        claim: Option<Claim>,
        next: Option<String>,
        browser: &Secret,
        client: &Client,
    ) -> Result<String> {
        let purpose = if claim.is_some() { Purpose::Popup } else { Purpose::Redirect { next } };
        self.begin_trip(brand, (purpose, claim), Wishes::default(), browser, client).await
    }

    pub async fn begin_frontend_popup(
        &self,
        brand: &'static Brand,
        (origin, secret): (&str, &str),
        wishes: Wishes,
        browser: &Secret,
        client: &Client,
    ) -> Result<String> {
        if !self.settings.site.allows_origin(origin) {
            return Err(AuthError::ForeignOrigin);
        }
        let claim = Some(Claim::of_frontend(origin, secret)?);
        self.begin_trip(brand, (Purpose::Popup, claim), wishes, browser, client).await
    }

    /// For a frontend at `origin` that is about to send its tab away. Nothing is stored yet.
    pub fn homecoming(&self, origin: &str, secret: &str, url: &str) -> Result<Homecoming> {
        let ticket = Claim::of_frontend(origin, secret)?.hash().into();
        self.checked_homecoming(Homecoming { url: url.to_owned(), ticket }, origin)
    }

    /// The tab must come from the frontend itself. A link from elsewhere could name a page there
    /// that redirects onward, and a fragment survives that.
    pub async fn begin_frontend_redirect(
        &self,
        brand: &'static Brand,
        (home, referrer): (Homecoming, &str),
        wishes: Wishes,
        browser: &Secret,
        client: &Client,
    ) -> Result<String> {
        let purpose = Purpose::Frontend(self.checked_homecoming(home, referrer)?);
        self.begin_trip(brand, (purpose, None), wishes, browser, client).await
    }

    /// Fails when there is no such attempt; otherwise says what it was for and how it went.
    pub async fn finish_attempt(
        &self,
        brand: &'static Brand,
        callback: Callback,
        browser: &Secret,
    ) -> Result<(Purpose, Result<ProviderProof>)> {
        let state = Secret::from(callback.state.clone().unwrap_or_default());
        let (mut db, provider) = (self.store.write().await?, brand.provider());
        let plan = db.take_plan(&provider, state.hash(), browser.hash(), self.clock.now()).await?;
        let mut plan: Plan = plan.ok_or(AuthError::UnknownAttempt)?;
        let handshake = plan.handshake.take().ok_or(AuthError::UnknownAttempt)?;
        db.commit().await?;

        let outcome = self.redeem(brand, callback, handshake).await;
        let outcome = outcome.map_err(|error| Setback::of(error).error(brand));
        if matches!(plan.purpose, Purpose::Popup | Purpose::Frontend(_)) {
            let mut db = self.store.write().await?;
            keep_outcome(&mut db, &state, &mut plan, &outcome).await?;
            db.commit().await?;
        }
        Ok((plan.purpose, outcome))
    }

    async fn redeem(
        &self,
        brand: &'static Brand,
        callback: Callback,
        handshake: Handshake,
    ) -> Result<ProviderProof> {
        let provider = self.provider(brand)?;
        let ours = callback.iss.is_none_or(|issuer| provider.goes_by(&issuer));
        let code = match (callback.error.as_deref(), callback.code) {
            (Some("access_denied" | "user_cancelled_authorize"), _) => {
                return Err(AuthError::LoginCancelled);
            }
            (None, Some(code)) if ours => code,
            _ => return Err(AuthError::ProviderFailed(brand)),
        };
        let mut proof = provider.redeem(&code, handshake).await?;
        self.check_proof_age(&proof)?;
        // It was issued this moment, which our clock tells more exactly than its `iat`.
        proof.said.issued_at = self.clock.now();
        let name =
            callback.name.map(|name| String::from(Name::mend(&name))).filter(|it| !it.is_empty());
        proof.said.identity.name = proof.said.identity.name.or(name);
        Ok(proof)
    }
}
