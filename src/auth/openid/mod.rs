//! Gapura as an OpenID provider: an app's request, the grant that answers it, and the grant's tokens.

mod authorize;
mod claims;
mod inspect;
mod logout;
mod request;
mod tokens;

pub use authorize::{REQUEST_LIFE, Step};
pub use logout::Farewell;
pub use request::AppRequest;
use tokens::ClientTokens;

use super::{
    Core, OpenId,
    session::{ClientToken, Signed},
};
use crate::{
    crypto::{TokenHash, is_identifier, jwt},
    model::{Application, AuthError, Caller, Grant, Profile, Result},
};

impl Core {
    async fn application(&self, id: &str) -> Result<Option<Application>> {
        if !is_identifier(id) {
            return Ok(None);
        }
        self.store.read().await?.application(id).await
    }

    /// Read from the database each time, so that an ended grant fails at the very next request.
    async fn live_grant(&self, id: &str) -> Result<(Grant, Caller)> {
        let mut db = self.store.read().await?;
        let grant = db.grant(id, self.clock.now()).await?.ok_or(AuthError::InvalidToken)?;
        let caller = self.if_live(db.caller(&grant.session_id).await?)?;
        self.check_fit_for_tokens(&caller).map_err(|_| AuthError::InvalidToken)?;
        Ok((grant, caller))
    }

    /// Only its signature is checked: it may be old, and its grant may have ended.
    async fn client_token(&self, token: &str) -> Result<Box<ClientToken>> {
        self.keys.current().await?;
        // No provider's keys are fetched for it.
        self.keys.known_by_kid(&jwt::claimed_kid(token)?).ok_or(AuthError::InvalidToken)?;
        match self.check_signature(token).await? {
            Signed::Client(token) => Ok(token),
            _ => Err(AuthError::InvalidToken),
        }
    }

    async fn holder_of(&self, token: &ClientToken) -> Result<Caller> {
        let (grant, caller) = self.live_grant(&token.sid).await?;
        if grant.client_id != token.aud || caller.user.uid != token.sub {
            return Err(AuthError::InvalidToken);
        }
        self.check_key_and_age(&token.kid, token.exp).map(|()| caller)
    }

    pub(super) async fn verify_for_client(&self, token: &ClientToken) -> Result<Profile> {
        self.application(&token.aud)
            .await?
            .filter(|app| app.trusted)
            .ok_or(AuthError::InvalidToken)?;
        self.keys.current().await?;
        self.holder_of(token).await.map(Caller::into_profile)
    }
}

impl OpenId {
    /// A public client only names itself.
    pub async fn authenticate(&self, id: &str, secret: Option<&str>) -> Result<Application> {
        let shown = |app: &Application| match (&app.secret_hash, secret) {
            (Some(stored), Some(secret)) => TokenHash::of(secret).matches(stored),
            (stored, secret) => stored.is_none() && secret.is_none(),
        };
        self.application(id).await?.filter(shown).ok_or(AuthError::WrongClient)
    }
}
