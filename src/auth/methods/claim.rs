//! Keeping the outcome of a trip to a provider for whoever began it.

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::attempts::ATTEMPT_LIFE;
use crate::{
    auth::Methods,
    crypto::{Secret, TokenHash, is_identifier, random_id},
    model::{Assertion, AuthError, Brand, ProviderProof, Result},
    store::AttemptKeys,
};

/// What someone shows to collect an outcome. Only its hash is stored.
pub struct Claim(Secret);

impl Claim {
    /// For Gapura's own pages. `attempt` passes through a URL, so it counts only with the cookie.
    pub fn of_page(browser: &Secret, attempt: &str) -> Self {
        Self(format!("page {} {attempt}", String::from(browser.hash())).into())
    }

    /// For the Firebase SDK's popup. The secret is the frontend's own, and good at its origin alone.
    pub fn of_frontend(origin: &str, secret: &str) -> Result<Self> {
        let unguessable = secret.len() >= 32 && is_identifier(secret);
        unguessable
            .then(|| Self(format!("frontend {origin} {secret}").into()))
            .ok_or(AuthError::UnknownAttempt)
    }

    /// For the SDK's redirect. With the secret alone, the maker of a start link would collect the
    /// sign-in of whoever opens it. With the code alone, anyone could sign a browser in as themselves.
    pub fn with_code(&self, code: &str) -> Self {
        Self::of_redirect(&String::from(self.hash()), code)
    }

    pub(super) fn of_redirect(ticket: &str, code: &str) -> Self {
        Self(format!("redirect {ticket} {code}").into())
    }

    pub(super) fn handle(&self) -> &str {
        self.0.expose()
    }

    pub(super) fn hash(&self) -> TokenHash {
        self.0.hash()
    }

    /// What the provider's tokens are sealed with while they wait.
    pub(super) fn key(&self) -> Secret {
        String::from(TokenHash::of(&format!("key {}", self.0.expose()))).into()
    }
}

/// How an attempt failed, as it is stored. Two have the names that were released.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Setback {
    LoginCancelled,
    #[serde(rename = "GoogleUnavailable")]
    Unavailable,
    #[serde(rename = "GoogleFailed", other)]
    Failed,
}

impl Setback {
    pub fn of(error: AuthError) -> Self {
        match error {
            AuthError::LoginCancelled => Self::LoginCancelled,
            AuthError::Unavailable | AuthError::ProviderUnavailable(_) => Self::Unavailable,
            _ => Self::Failed,
        }
    }

    pub fn error(self, brand: &'static Brand) -> AuthError {
        match self {
            Self::LoginCancelled => AuthError::LoginCancelled,
            Self::Unavailable => AuthError::ProviderUnavailable(brand),
            Self::Failed => AuthError::ProviderFailed(brand),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Kept {
    #[serde(flatten)]
    said: Assertion,
    /// The ID token, its nonce and the access token, as JSON.
    sealed: Option<String>,
}

pub(super) type Outcome = Result<Kept, Setback>;

/// With no key, the tokens are dropped.
pub(super) fn to_keep(outcome: &Result<ProviderProof>, key: Option<&Secret>) -> Result<Outcome> {
    let mut said = match outcome {
        Ok(proof) => proof.said.clone(),
        Err(error) => return Ok(Err(Setback::of(*error))),
    };
    let tokens =
        json!((std::mem::take(&mut said.token), said.nonce.take(), said.access_token.take()));
    Ok(Ok(Kept { sealed: key.map(|key| key.seal(&tokens.to_string())).transpose()?, said }))
}

impl Methods {
    /// Holds a proof while its owner signs in some other way. Returns the attempt for [`Claim::of_page`].
    pub async fn keep_for_linking(
        &self,
        proof: &ProviderProof,
        browser: &Secret,
    ) -> Result<String> {
        let (attempt, state) = (random_id(), Secret::random().hash());
        let keys = AttemptKeys {
            provider: proof.brand.provider(),
            state: state.clone(),
            browser: browser.hash(),
            claim: Some(Claim::of_page(browser, &attempt).hash()),
        };
        let mut db = self.store.write().await?;
        db.insert_attempt(keys, &(), self.clock.now() + ATTEMPT_LIFE).await?;
        db.set_outcome(state, None, &to_keep(&Ok(proof.clone()), None)?).await?;
        db.commit().await.map(|()| attempt)
    }

    pub async fn attempt_outcome(&self, claim: &Claim) -> Result<Option<Result<ProviderProof>>> {
        let stored =
            self.store.read().await?.outcome::<Outcome>(claim.hash(), self.clock.now()).await?;
        Ok(stored.and_then(|(provider, outcome)| {
            let brand = self.offered(provider.id())?;
            Some(outcome.map_err(|setback| setback.error(brand)).map(|kept| {
                let mut said = kept.said;
                said.identity.provider = provider;
                let opened = kept.sealed.and_then(|sealed| claim.key().open(&sealed));
                if let Some(tokens) = opened.and_then(|json| serde_json::from_str(&json).ok()) {
                    (said.token, said.nonce, said.access_token) = tokens;
                }
                ProviderProof { brand, said }
            }))
        }))
    }

    /// The outcome, once; `None` while there is none yet.
    pub async fn collect_attempt(&self, claim: Claim) -> Result<Option<ProviderProof>> {
        // Openers ask twice a second, so only a finished attempt costs a write.
        let Some(outcome) = self.attempt_outcome(&claim).await? else { return Ok(None) };
        let mut db = self.store.write().await?;
        let first = db.delete_attempt(claim.hash()).await?;
        db.commit().await?;
        first.then_some(outcome).transpose()
    }
}
