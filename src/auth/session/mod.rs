//! Finding and ending sessions. Only admission opens one.

mod claims;
mod keys;
mod refresh;
mod tokens;
mod verify;

use std::{sync::Arc, time::Duration};

pub(super) use keys::KeyRing;
pub use keys::{KEY_LIST_LIFE, KeyList, check_keys};
pub(super) use tokens::CUSTOM_TOKEN_LIFE;
pub use tokens::Tokens;
pub(super) use verify::{ClientToken, Signatures, Signed, signatures};

use super::{Core, Sessions};
use crate::{
    crypto::{TokenHash, is_identifier},
    model::{AuthError, Caller, Client, Holder, Result, Session, Timestamp, time::days},
    store::Db,
};

pub const LONGEST_SESSION: Duration = days(180);
pub(super) const LONGEST_IDLE: Duration = days(30);
/// Page views record their use this seldom, to spare a write on each.
const TOUCH_INTERVAL: Duration = Duration::from_mins(5);

impl Core {
    /// Read from the database each time, so that an ended session fails at the very next request.
    pub(super) async fn live_caller(&self, session_id: &str) -> Result<Caller> {
        Ok(Arc::unwrap_or_clone(self.live_holder(session_id).await?).into_caller())
    }

    /// The keys are current afterwards too.
    async fn live_holder(&self, session_id: &str) -> Result<Arc<Holder>> {
        let holder = self.store.holder(session_id).await?.ok_or(AuthError::SessionEnded)?;
        self.check_live(holder.account.user.disabled, holder.session.expires_at)?;
        self.keys.catch_up(holder.newest_key_serial).await.map(|()| holder)
    }

    pub(super) fn if_live(&self, found: Option<Caller>) -> Result<Caller> {
        let caller = found.ok_or(AuthError::SessionEnded)?;
        self.check_live(caller.user.disabled, caller.session.expires_at).map(|()| caller)
    }

    pub(super) fn check_live(&self, disabled: bool, expires_at: Timestamp) -> Result<()> {
        if disabled {
            return Err(AuthError::SessionDisabled);
        }
        (self.clock.now() < expires_at).then_some(()).ok_or(AuthError::SessionEnded)
    }

    /// Puts off the end of a session that is in use, and holds it for the rest of the transaction.
    pub(super) async fn touch(
        &self,
        db: &mut Db,
        session: &mut Session,
        client: Option<&Client>,
    ) -> Result<()> {
        self.mark_used(session, client);
        db.touch_session(session).await?.then_some(()).ok_or(AuthError::SessionEnded)
    }

    fn mark_used(&self, session: &mut Session, client: Option<&Client>) {
        let now = self.clock.now();
        session.last_used_at = now;
        // A guest could not sign in again.
        let opened_at = if session.is_anonymous() { now } else { session.created_at };
        session.expires_at = (now + LONGEST_IDLE).min(opened_at + LONGEST_SESSION);
        if let Some(client) = client {
            session.address = client.address.to_string();
        }
    }

    /// From a Firebase app, it ends the pages' session too, which would sign the next person straight in.
    pub(super) async fn log_out(&self, caller: &Caller) -> Result<()> {
        let (mut db, _) = self.store.edit_user(&caller.user.uid).await?;
        // Read under the lock: a new login on the pages gives it another parent.
        let parent = db.caller(&caller.session.id).await?.and_then(|it| it.session.parent);
        self.end(db, caller, parent.as_ref().unwrap_or(&caller.session.id)).await
    }

    async fn end(&self, mut db: Db, caller: &Caller, session_id: &str) -> Result<()> {
        db.delete_session(&caller.user.uid, session_id).await?;
        if caller.session.is_anonymous() {
            db.check_guest_at(&caller.user.uid, self.clock.now()).await?;
        }
        db.commit().await
    }

    pub(super) async fn touch_if_idle(
        &self,
        Caller { user, session }: &mut Caller,
        idle: Duration,
        client: Option<&Client>,
    ) -> Result<()> {
        if session.last_used_at + idle > self.clock.now() {
            return Ok(());
        }
        let mut db = self.store.write_for(&user.uid).await?;
        self.touch(&mut db, session, client).await?;
        db.commit().await
    }
}

impl Sessions {
    pub async fn caller_by_cookie(&self, cookie: &str, client: &Client) -> Result<Caller> {
        let id = cookie.split_once('.').map(|(id, _)| id).filter(|id| is_identifier(id));
        let mut caller = self.live_caller(id.ok_or(AuthError::InvalidToken)?).await?;
        if !TokenHash::of(cookie).matches(&caller.session.cookie_hash) {
            return Err(AuthError::InvalidToken);
        }
        caller.session.cookie_shown = true;
        self.touch_if_idle(&mut caller, TOUCH_INTERVAL, Some(client)).await?;
        Ok(caller)
    }

    /// With the strict setting, a sign-in ends the session whose ID token came along with it.
    pub async fn end_replaced(&self, id_token: &str) -> Result<()> {
        if self.settings.site.strict.is_on()
            && let Ok(earlier) = self.caller_of(id_token).await
        {
            let db = self.store.write_for(&earlier.user.uid).await?;
            self.end(db, &earlier, &earlier.session.id).await?;
        }
        Ok(())
    }

    /// For a browser that has signed in again. If it is the same person, their apps stay signed in.
    pub async fn replace(&self, mut earlier: Caller, later: &Caller) -> Result<()> {
        let uid = &later.user.uid;
        if earlier.user.uid != *uid {
            return self.logout(&earlier).await;
        }
        let (mut db, _) = self.store.edit_user(uid).await?;
        // It is held first, as a refresh holds it.
        match self.touch(&mut db, &mut earlier.session, None).await {
            Err(AuthError::SessionEnded) => return Ok(()),
            held => held?,
        }
        if db.caller(&later.session.id).await?.is_some() {
            db.pass_on_apps(uid, &earlier.session.id, &later.session.id).await?;
        }
        db.delete_session(uid, &earlier.session.id).await?;
        db.commit().await
    }

    pub async fn logout(&self, caller: &Caller) -> Result<()> {
        self.log_out(caller).await
    }
}
