//! Recording each change of an operator's, in the transaction that makes it.

use std::time::Duration;

use crate::{
    auth::Operator,
    crypto::random_id,
    model::{
        Action, Actor, AuditEntry, AuditFilter, Door, Event, Listing, Place, Result, User, text,
        time::days,
    },
    store::Db,
};

const KEPT_FOR: Duration = days(730);

/// The name is only what the environment says: whoever can run a command can write the database.
pub(in crate::auth) fn at_the_command_line() -> Actor {
    let name = ["SUDO_USER", "USER", "USERNAME"].into_iter().find_map(|it| std::env::var(it).ok());
    Actor {
        door: Door::Command,
        name: text::single_line(&name.or_else(user_number).unwrap_or_default(), 64),
        address: None,
    }
}

/// For a container or a cron job, whose environment names nobody.
fn user_number() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(format!("uid {}", status.split_once("\nUid:")?.1.split_whitespace().next()?))
}

impl Operator {
    /// For a backend. A user's activity names a key, but never a person.
    pub(super) fn key_name(&self) -> Option<String> {
        (self.actor.door == Door::AdminApi).then(|| self.actor.name.clone())
    }

    /// For a change that the user's own activity shows too.
    pub(super) async fn note(
        &self,
        db: &mut Db,
        user: &User,
        event: Event,
        detail: Option<&str>,
    ) -> Result<()> {
        self.record_by(db, &user.uid, event, detail, self.key_name()).await?;
        self.audit_user(db, Action::OnUser(event), user, detail.unwrap_or_default()).await
    }

    pub(super) async fn audit_user(
        &self,
        db: &mut Db,
        action: Action,
        user: &User,
        detail: &str,
    ) -> Result<()> {
        self.keep(
            db,
            AuditEntry { uid: Some(user.uid.clone()), ..self.entry(action, user.handle(), detail) },
        )
        .await
    }

    pub(in crate::auth) async fn audit(
        &self,
        db: &mut Db,
        action: Action,
        subject: &str,
        detail: &str,
    ) -> Result<()> {
        self.keep(db, self.entry(action, subject, detail)).await
    }

    fn entry(&self, action: Action, subject: &str, detail: &str) -> AuditEntry {
        AuditEntry {
            id: random_id(),
            at: self.clock.now(),
            actor: self.actor.clone(),
            action,
            uid: None,
            subject: subject.to_owned(),
            detail: detail.to_owned(),
        }
    }

    async fn keep(&self, db: &mut Db, entry: AuditEntry) -> Result<()> {
        db.insert_audit_entry(&entry, entry.at + KEPT_FOR).await
    }

    /// Newest first.
    pub async fn audit_log(
        &self,
        filter: &AuditFilter,
        place: &Place,
    ) -> Result<Listing<AuditEntry>> {
        self.store.read_at_length().await?.audit_entries(filter, place).await
    }
}
