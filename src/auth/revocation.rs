//! Shutting people out, and keeping what they hold from bringing them back.

use std::time::Duration;

use super::{Arrival, Core};
use crate::{
    crypto::TokenHash,
    model::{
        Assertion, AuthError, Email, Event, Factors, Identity, LinkKind, ProjectChange,
        ProviderProof, Removals, Result, Session, Source, Timestamp, User, time::days,
    },
    store::Db,
};

/// An owner who hears of a way in that a stranger has added has this long to undo it.
pub(super) const SUSPECT_FOR: Duration = days(7);
/// Tokens last an hour, but Firebase renews them until the deletion has reached it.
const REMEMBERED_FOR: Duration = days(30);
/// An imported user is in the other system's later exports too.
const IMPORTED_REMEMBERED_FOR: Duration = days(365);

/// What a deleted account was known by.
pub(super) enum Trace<'a> {
    Uid(&'a str),
    Identity(&'a Identity),
    Address(&'a Email),
}

impl Trace<'_> {
    fn digest(&self) -> String {
        let digest = |kind, value: &str| String::from(TokenHash::of(&format!("{kind} {value}")));
        match self {
            Self::Uid(uid) => digest("uid", uid),
            Self::Identity(identity) => digest(identity.provider.id(), &identity.subject),
            // An address can be guessed, so only 30 bits are kept, which many addresses share. The
            // worst that a shared digest does is to ask someone to sign in once more.
            Self::Address(email) => digest("email", email.as_str())[..5].to_owned(),
        }
    }

    pub async fn deleted_at(&self, db: &mut Db) -> Result<Option<Timestamp>> {
        Ok(db.deletions(&[self.digest()]).await?.into_values().next())
    }
}

impl Core {
    /// Ends all that could let someone else in: other sessions, apps' grants, a pending new address, logins being hashed,
    /// and tokens that providers or Firebase have issued. Saves the user.
    pub(super) async fn lock_others_out(
        &self,
        db: &mut Db,
        user: &mut User,
        kept: Option<&Session>,
        removals: Removals,
    ) -> Result<()> {
        let now = self.clock.now();
        user.credentials_version += 1;
        user.upstream_valid_from = now;
        db.save_user(user).await?;
        db.delete_sessions(&user.uid, kept.map(|session| session.id.as_str())).await?;
        // A thief of the kept session's cookie could have made one.
        db.delete_grants(&user.uid, None).await?;
        db.delete_ceremonies_of(&user.uid).await?;
        // A reset link stays: it is how the owner gets rid of an intruder who can call this.
        db.delete_links(&user.uid, Some(LinkKind::ChangeEmail)).await?;
        self.revoke_in_project(db, user, ProjectChange { revoked_at: now, removals }, kept).await
    }

    /// For the first proof of an address. Whoever registered it may have been a stranger, so every
    /// way in that they could have kept goes. The caller saves the user.
    pub(super) async fn evict_earlier_holder(
        &self,
        db: &mut Db,
        user: &mut User,
        revoked_at: Timestamp,
    ) -> Result<Arrival> {
        let is_invitee = self.awaits_invitee(db, user).await?;
        (user.email_verified, user.evicted_at) = (true, Some(self.clock.now()));
        (user.password_hash, user.phone) = (None, None);
        // An authenticator app stays: it lets nobody in, and a mailbox must not be enough to be rid of it.
        self.remove_factors_by_mail(db, user, |factors| factors.passkeys.clear()).await?;
        db.delete_ceremonies_of(&user.uid).await?;
        user.credentials_version += 1;
        self.revoke_in_project(
            db,
            user,
            ProjectChange { revoked_at, removals: Removals::ALL },
            None,
        )
        .await?;
        db.delete_identities(&user.uid, None).await?;
        db.delete_sessions(&user.uid, None).await?;
        db.delete_links(&user.uid, None).await?;
        self.clear_lockout_limits(db, user).await?;
        db.forget_addresses(&user.uid).await?;
        if is_invitee {
            return Ok(Arrival::Returning);
        }
        self.record(db, &user.uid, Event::EarlierAccessRemoved, None, None).await?;
        Ok(Arrival::Reclaimed)
    }

    /// For a removal that a mailbox alone brings about. An operator left with no factor could enrol
    /// a new one, so the right goes with the last. The caller saves the user.
    pub(super) async fn remove_factors_by_mail<T>(
        &self,
        db: &mut Db,
        user: &mut User,
        remove: impl FnOnce(&mut Factors) -> T,
    ) -> Result<T> {
        let had_any = user.factors.if_any().is_some();
        let removed = remove(&mut user.factors);
        if user.operator && had_any && user.factors.if_any().is_none() {
            user.operator = false;
            tracing::warn!(
                uid = user.uid,
                "a mailed link removed an operator's last factor, and so the right"
            );
            self.record(db, &user.uid, Event::OperatorRightRemoved, None, None).await?;
        }
        Ok(removed)
    }

    pub(super) async fn remove_user(&self, db: &mut Db, user: &User) -> Result<()> {
        let (identities, now) = (db.identities(&user.uid).await?, self.clock.now());
        let imported = !db.import_marks(&[&user.uid]).await?.is_empty();
        let until = now + if imported { IMPORTED_REMEMBERED_FOR } else { REMEMBERED_FOR };
        let traces =
            identities.iter().map(Trace::Identity).chain(user.email.as_ref().map(Trace::Address));
        for trace in traces.chain([Trace::Uid(&user.uid)]) {
            db.remember_deletion(&trace.digest(), now, until).await?;
        }
        // The removals count if the uid is imported again before the deletion is copied.
        self.revoke_in_project(
            db,
            user,
            ProjectChange { revoked_at: now, removals: Removals::ALL },
            None,
        )
        .await?;
        db.delete_links(&user.uid, None).await?;
        db.delete_user(&user.uid).await
    }

    pub(super) async fn forget_unsent_deletions(&self) -> Result<()> {
        let mut db = self.store.write().await?;
        db.forget_deleted_users(self.clock.now() - REMEMBERED_FOR).await?;
        db.commit().await
    }

    /// Returns the time before which the account that takes this proof must go on refusing others.
    pub(super) async fn refuse_if_deleted_since(
        &self,
        db: &mut Db,
        proof: &ProviderProof,
    ) -> Result<Timestamp> {
        let Assertion { identity, email, source, issued_at, .. } = &proof.said;
        let uid = match source {
            Source::Project { project_uid } => Some(Trace::Uid(project_uid)),
            Source::Provider { .. } => None,
        };
        let mut deleted_at = Timestamp::default();
        for trace in [Some(Trace::Identity(identity)), email.as_ref().map(Trace::Address), uid]
            .into_iter()
            .flatten()
        {
            deleted_at = deleted_at.max(trace.deleted_at(db).await?.unwrap_or_default());
        }
        if *issued_at < deleted_at {
            return Err(AuthError::InvalidToken.because("its account was deleted since"));
        }
        Ok(deleted_at)
    }
}

/// For imported users, whose date of creation lies before any deletion of their uid. Without this,
/// the session cookies of the deleted user would pass for theirs.
pub(super) async fn keep_deletions_in_force(db: &mut Db, users: Vec<&mut User>) -> Result<()> {
    let digests: Vec<_> = users.iter().map(|user| Trace::Uid(&user.uid).digest()).collect();
    let deleted = db.deletions(&digests).await?;
    for (user, digest) in users.into_iter().zip(&digests) {
        let deleted_at = deleted.get(digest).copied().unwrap_or_default();
        user.upstream_valid_from = user.upstream_valid_from.max(deleted_at);
    }
    Ok(())
}
