//! Steps that wait for their second half. Whoever began one holds its handle.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{AppRequest, Core, Pending, throttle::Limit};
use crate::{
    crypto::{Secret, TokenHash},
    model::{AuthError, Client, Result},
    store::Db,
};

pub(super) const CEREMONY_LIFE: Duration = Duration::from_mins(10);

#[derive(Serialize, Deserialize)]
pub(super) enum Ceremony {
    SecondFactor(Box<Pending>),
    NewTotp { session_id: String, secret: String },
    NewPasskey { session_id: String, handle: String, options: Value, state: Value },
    PasskeySignIn { state: Value },
    AppRequest(Box<AppRequest>),
    HandOver { session_id: String },
    ToShow { to: String, sealed: String },
}

impl Core {
    /// With a uid, it ends when that user's other sessions do.
    pub(super) async fn begin_ceremony(
        &self,
        uid: Option<&str>,
        ceremony: &Ceremony,
        client: &Client,
    ) -> Result<Secret> {
        let (handle, mut db) = (Secret::random(), self.store.write().await?);
        self.spend(&mut db, Limit::ceremonies(uid, client)).await?;
        db.insert_ceremony(handle.hash(), uid, ceremony, self.clock.now() + CEREMONY_LIFE).await?;
        db.commit().await.map(|()| handle)
    }

    pub(super) async fn ceremony(&self, handle: &str) -> Result<Ceremony> {
        let found =
            self.store.read().await?.ceremony(TokenHash::of(handle), self.clock.now()).await?;
        found.ok_or(AuthError::UnknownCeremony)
    }
}

/// Of two that finish it at once, the second is refused.
pub(super) async fn end_ceremony(db: &mut Db, handle: &str) -> Result<()> {
    db.delete_ceremony(TokenHash::of(handle)).await?.then_some(()).ok_or(AuthError::UnknownCeremony)
}
