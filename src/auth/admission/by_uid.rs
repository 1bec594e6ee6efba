//! Finding or making the account that a backend names.

use super::{Arrival, Found};
use crate::{
    auth::{Core, methods::BackendProof, revocation::Trace, throttle::Limit},
    model::{AuthError, Client, Name, Result, User},
};

impl Core {
    pub(super) async fn account_named_by(
        &self,
        proof: &BackendProof,
        client: &Client,
    ) -> Result<Found> {
        let mut found = match self.lock_or_make(&proof.uid, client).await? {
            Some(found) => found,
            // Another sign-in has just made it.
            None => self.lock_or_make(&proof.uid, client).await?.ok_or(AuthError::Busy)?,
        };
        self.check_admissible(&found.user, None)?;
        if !found.db.hold_service_key(&proof.key.id).await? {
            return Err(AuthError::InvalidToken.because("its service key was revoked just now"));
        }
        let deleted_at =
            Trace::Uid(&proof.uid).deleted_at(&mut found.db).await?.unwrap_or_default();
        let user = &found.user;
        // In whole seconds: a backend may well revoke and make a new token within one.
        let cut_off =
            deleted_at.max(user.upstream_valid_from).max(user.evicted_at.unwrap_or_default());
        if proof.issued_at.seconds() < cut_off.seconds() {
            return Err(AuthError::InvalidToken.because("its user was deleted or signed out since"));
        }
        self.spend(&mut found.db, Limit::custom_sessions(user)).await?;
        Ok(found)
    }

    async fn lock_or_make(&self, uid: &str, client: &Client) -> Result<Option<Found>> {
        match self.store.edit_user(uid).await? {
            (db, Some(user)) => Ok(Some(Found { db, user, arrival: Arrival::Returning })),
            (db, None) => {
                let language = client.language.unwrap_or_default();
                self.make_account_anyway(
                    db,
                    User::new(uid.to_owned(), None, Name::default(), language, self.clock.now()),
                )
                .await
            }
        }
    }
}
