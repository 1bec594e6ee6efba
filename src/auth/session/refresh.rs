//! Spending a refresh token: one shared read, one shared commit, and a signature.

use std::sync::Arc;

use super::{
    Tokens,
    tokens::{GRACE, required},
};
use crate::{
    auth::{Core, Sessions},
    crypto::RefreshToken,
    model::{AuthError, Chain, Client, Holder, Result},
    store::Spending,
};

impl Core {
    /// What to store, and the token to use next. If the store finds it spent, two parties hold the
    /// chain, and it must be ended, since nobody can tell which of them is the thief.
    pub(in crate::auth) fn spending(
        &self,
        chain: Chain,
        token: RefreshToken,
        rotates: bool,
    ) -> (Spending, RefreshToken) {
        let (now, successor) = (self.clock.now(), rotates.then(|| token.successor(chain)));
        let spending = Spending {
            token: token.hash(),
            successor: successor.as_ref().map(RefreshToken::hash),
            now,
            grace_ends: now + GRACE,
        };
        (spending, successor.unwrap_or(token))
    }
}

impl Sessions {
    pub async fn refresh(&self, token: &str, client: &Client) -> Result<Tokens> {
        self.signers.await_short_queue().await;
        let (holder, token) = self.refresh_token_holder(token).await?;
        let (Holder { account, session, .. }, user) = (&*holder, &holder.account.user);
        self.check_live(user.disabled, session.expires_at)?;
        self.check_fit(user, session)?;
        self.keys.catch_up(holder.newest_key_serial).await?;
        let (spending, next) =
            self.spending(session.chain(), token, self.settings.refresh_rotation);
        let mut used = session.clone();
        self.mark_used(&mut used, Some(client));
        match self.store.refresh(&user.uid, Arc::new((used, spending))).await? {
            Some(true) => return self.tokens_of(account, session, next).await,
            Some(false) => {
                let mut db = self.store.write_for(&user.uid).await?;
                db.delete_session(&user.uid, &session.id).await?;
                db.commit().await?;
                tracing::warn!(
                    uid = user.uid,
                    "a spent refresh token came back; its session is ended"
                );
            }
            None => {}
        }
        Err(AuthError::SessionEnded)
    }

    /// Safe to repeat, and silent about tokens that stand for nothing.
    pub async fn logout_by_refresh_token(&self, token: &str) -> Result<()> {
        match self.refresh_token_holder(token).await {
            Ok((holder, _)) => self.logout(&Arc::unwrap_or_clone(holder).into_caller()).await,
            Err(AuthError::InvalidToken | AuthError::SessionEnded) => Ok(()),
            Err(error) => Err(error),
        }
    }

    async fn refresh_token_holder(&self, token: &str) -> Result<(Arc<Holder>, RefreshToken)> {
        let token = required(token)?;
        let session_id = RefreshToken::claimed_chain(token).ok_or(AuthError::InvalidToken)?;
        let holder = self.store.holder(session_id).await?.ok_or(AuthError::SessionEnded)?;
        let token = RefreshToken::issued_for(holder.session.chain(), token);
        Ok((holder, token.ok_or(AuthError::InvalidToken)?))
    }
}
