//! A logout that an app begins.

use crate::{
    auth::{OpenId, session::ClientToken},
    crypto::jwt,
    model::{
        AuthError, Caller, Result,
        oauth::{Parameters, with_parameters},
        unless_outage,
    },
};

pub enum Farewell {
    /// With the app's address, if it gave one.
    Done(Option<String>),
    /// Nothing shows that an app of this session sent the browser, so its user has to agree.
    Ask,
}

impl OpenId {
    pub async fn logout(&self, given: &Parameters, caller: Option<&Caller>) -> Result<Farewell> {
        let hint = self.logout_hint(given).await?;
        let onward = self.after_logout(given, hint.as_deref()).await?;
        if let Some(caller) = caller {
            match &hint {
                Some(hint) if self.is_of_session(hint, caller).await? => {
                    self.log_out(caller).await?
                }
                _ => return Ok(Farewell::Ask),
            }
        }
        Ok(Farewell::Done(onward))
    }

    /// It may have expired: an app keeps the one from its sign-in.
    async fn logout_hint(&self, given: &Parameters) -> Result<Option<Box<ClientToken>>> {
        let Some(hint) = given.token("id_token_hint")? else { return Ok(None) };
        let refusal = AuthError::InvalidParameter("id_token_hint");
        let kid = jwt::claimed_kid(hint).map_err(|_| refusal)?;
        // After a key is withdrawn, people must still be able to log out.
        if self.keys.current().await?.iter().all(|key| key.signer.kid != kid) {
            return Ok(None);
        }
        let token = self.client_token(hint).await.map_err(unless_outage(refusal))?;
        let named_client = given.optional("client_id")?.is_none_or(|id| id == token.aud);
        (named_client && token.scope.is_none()).then_some(Some(token)).ok_or(refusal)
    }

    async fn after_logout(
        &self,
        given: &Parameters,
        hint: Option<&ClientToken>,
    ) -> Result<Option<String>> {
        let Some(address) = given.optional("post_logout_redirect_uri")? else { return Ok(None) };
        let id = match (hint, given.optional("client_id")?) {
            (Some(hint), _) => &hint.aud,
            (None, Some(id)) => id,
            // Nothing says whose address it is.
            (None, None) => return Ok(None),
        };
        let app = self.application(id).await?.ok_or(AuthError::UnknownClient)?;
        if !app.takes_farewells_at(address) {
            return Err(AuthError::UnlistedReturnAddress);
        }
        Ok(Some(with_parameters(address, &[("state", given.optional("state")?)])))
    }

    async fn is_of_session(
        &self,
        hint: &ClientToken,
        Caller { user, session }: &Caller,
    ) -> Result<bool> {
        let mut db = self.store.read().await?;
        Ok(match db.grant(&hint.sid, self.clock.now()).await? {
            Some(grant) => grant.session_id == session.id,
            // Apps revoke their tokens just before they send the browser here.
            None => {
                hint.sub == user.uid
                    && hint.iat >= session.created_at.seconds()
                    && db.application(&hint.aud).await?.is_some()
            }
        })
    }
}
