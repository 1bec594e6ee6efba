//! Signing everyone out.

use crate::{
    auth::Operator,
    model::{Action, Event, Removals, Result},
};

/// Few enough that one transaction holds up no login.
const AT_ONCE: i64 = 500;

impl Operator {
    /// Returns the number of users. Those with no session count too, for their cookies at backends.
    pub async fn sign_everyone_out(&self) -> Result<usize> {
        let (mut after, mut count) = (String::new(), 0);
        loop {
            let uids = self.store.read().await?.uids_after(&after, AT_ONCE).await?;
            let Some(last) = uids.last() else { return Ok(count) };
            let mut db = self.store.write().await?;
            if after.is_empty() {
                self.audit(&mut db, Action::EveryoneSignedOut, "", "").await?;
            }
            after.clone_from(last);
            for uid in &uids {
                let Some(mut user) = db.lock_user(uid).await? else { continue };
                self.lock_others_out(&mut db, &mut user, None, Removals::default()).await?;
                self.record(&mut db, uid, Event::SignedOutByOperator, None, None).await?;
                count += 1;
            }
            db.commit().await?;
            self.store.let_others_write().await;
        }
    }
}
