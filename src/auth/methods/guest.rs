//! Guests: accounts with no way in but the session that made them.

use crate::{
    auth::{Admission, Core, Methods, admission::Proof, require, throttle::Limit},
    crypto::random_id,
    model::{AuthError, Caller, Client, Name, Provider, Result, User},
    store::Db,
};

const SWEPT_AT_ONCE: i64 = 200;

impl Methods {
    pub async fn admit_guest(&self, client: &Client) -> Result<Admission> {
        require(self.settings.site.methods.guests)?;
        let outcome = async {
            // Such an account could never be used.
            let policy = &self.settings.site.sign_up;
            if policy.confirmed_only {
                return policy.check_newcomer(None).and(Err(AuthError::NotOffered));
            }
            self.spend_now(Limit::guests(client)).await?;
            let language = client.language.unwrap_or_default();
            let user = User::new(random_id(), None, Name::default(), language, self.clock.now());
            self.admit(Proof::Registration { user, method: Provider::ANONYMOUS }, client).await
        };
        self.count_sign_in("anonymous", outcome.await)
    }
}

impl Core {
    /// For a caller who has just added a way in. A guest's session then counts as opened by it.
    pub(in crate::auth) async fn end_guesthood(
        &self,
        db: &mut Db,
        caller: &Caller,
        method: &Provider,
    ) -> Result<()> {
        if caller.session.is_anonymous() {
            db.forget_guest(&caller.user.uid).await?;
            db.renew_session(&caller.session.id, method, self.clock.now()).await?;
        }
        Ok(())
    }

    /// Deletes the guests whom nothing leads to any more. Imported users are never listed as guests.
    pub(in crate::auth) async fn sweep_guests(&self) -> Result<()> {
        loop {
            let due = self.store.read().await?.due_guests(self.clock.now(), SWEPT_AT_ONCE).await?;
            if due.is_empty() {
                return Ok(());
            }
            for uid in due {
                if let (mut db, Some(user)) = self.store.edit_user(&uid).await? {
                    self.sweep_guest(&mut db, user).await?;
                    db.commit().await?;
                }
            }
        }
    }

    async fn sweep_guest(&self, db: &mut Db, user: User) -> Result<()> {
        let account = db.account(user).await?;
        let user = &account.user;
        if user.email.is_some()
            || user.factors.if_any().is_some()
            || !account.providers().is_empty()
        {
            return db.forget_guest(&user.uid).await;
        }
        let session = db.live_sessions(&user.uid, self.clock.now(), 1).await?.pop();
        let check_at = session.as_ref().map_or(self.clock.now(), |session| session.expires_at);
        if db.check_guest_at(&user.uid, check_at).await? && session.is_none() {
            self.remove_user(db, user).await?;
        }
        Ok(())
    }
}
