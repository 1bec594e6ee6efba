//! Signing devices and apps out.

use crate::{
    auth::{
        Accounts,
        throttle::{Limit, Lockout},
    },
    crypto::is_identifier,
    model::{AuthError, Caller, Client, Event, Removals, Result},
};

impl Accounts {
    pub async fn end_session(
        &self,
        caller: &Caller,
        session_id: &str,
        password: &str,
        client: &Client,
    ) -> Result<()> {
        if self.settings.site.strict.is_on() && session_id != caller.session.id {
            self.owner(caller.clone(), password, client).await?;
        }
        let (mut db, user) = self.edit_own(caller).await?;
        if !is_identifier(session_id) || !db.delete_session(&user.uid, session_id).await? {
            return Err(AuthError::UnknownSession);
        }
        self.record(&mut db, &user.uid, Event::SessionEnded, None, Some(client)).await?;
        db.commit().await
    }

    /// On every device. Safe to repeat.
    pub async fn sign_out_app(
        &self,
        caller: &Caller,
        client_id: &str,
        client: &Client,
    ) -> Result<()> {
        if !is_identifier(client_id) {
            return Err(AuthError::UnknownClient);
        }
        let (mut db, user) = self.edit_own(caller).await?;
        let app = db.application(client_id).await?.ok_or(AuthError::UnknownClient)?;
        if db.delete_grants(&user.uid, Some(&app.id)).await? {
            self.record(&mut db, &user.uid, Event::AppSignedOut, Some(&app.name), Some(client))
                .await?;
        }
        db.commit().await
    }

    /// With Firebase's issuer, the session that stays gets a new `auth_time`, which a thief must not.
    pub fn ending_other_sessions_needs_owner(&self) -> bool {
        self.settings.firebase_issuer || self.settings.site.strict.is_on()
    }

    pub async fn end_other_sessions(
        &self,
        caller: &Caller,
        password: &str,
        client: &Client,
    ) -> Result<()> {
        if self.ending_other_sessions_needs_owner() {
            self.owner(caller.clone(), password, client).await?;
        }
        let (mut db, mut user) = self.edit_own(caller).await?;
        self.spend(&mut db, Limit::lockouts(Lockout::EndSessions, &user)).await?;
        self.lock_others_out(&mut db, &mut user, Some(&caller.session), Removals::default())
            .await?;
        self.record(&mut db, &user.uid, Event::OtherSessionsEnded, None, Some(client)).await?;
        db.commit().await
    }
}
