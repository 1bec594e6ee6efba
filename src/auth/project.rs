//! Working beside a Firebase project: trusting its tokens, and keeping its users like ours.

use std::time::Duration;

use super::{Core, Sessions, Upkeep, session::CUSTOM_TOKEN_LIFE, to_completion, upkeep::back_off};
use crate::{
    model::{
        AuthError, Caller, Email, Event, Identity, ProjectChange, Result, Session, User, time::days,
    },
    store::{Db, PendingCopy},
    upstream::project::{Copied, CopyError, Project, RELAYED, SessionProof},
};

const LEASE: Duration = Duration::from_mins(1);
/// How long a sign-in waits for its user to reach the project. The background work leaves a first
/// copy alone for that long.
const FIRST_COPY_WAIT: Duration = Duration::from_secs(3);
/// An address may be in the way only until its last owner's deletion is copied.
const TRIES_FOR_A_FIELD: i64 = 6;
/// How long after a sign-in Firebase may still take its custom token, with a minute for the clocks.
const CUSTOM_TOKEN_REACH: Duration = CUSTOM_TOKEN_LIFE.saturating_add(Duration::from_mins(1));

impl Core {
    pub(super) async fn project_caller(&self, proof: SessionProof) -> Result<Caller> {
        let mut caller = self.live_caller(&proof.session_id).await?;
        self.check_fit_for_tokens(&caller).map_err(|lack| AuthError::InvalidToken.because(lack))?;
        let cut_off = caller.user.upstream_valid_from;
        // A session that outlived the cut-off is the one that asked for it.
        let too_early = proof.auth_time < cut_off.seconds() && caller.session.created_at >= cut_off;
        if caller.user.uid != proof.uid || too_early {
            return Err(AuthError::InvalidToken
                .because("its session is not this user's, or was ended since"));
        }
        self.check_age(proof.exp, true).map_err(|error| error.because("it has expired"))?;
        // Firebase does the refreshing, so this is the only sign that the session is in use.
        self.touch_if_idle(&mut caller, days(1), None).await?;
        Ok(caller)
    }

    /// Gives `identity` the address that its provider told the project. Returns whether that proves `claimed`.
    pub(super) async fn ask_project_about(
        &self,
        uid: &str,
        identity: &mut Identity,
        claimed: &Email,
    ) -> Result<bool> {
        let address =
            self.project.as_ref().ok_or(AuthError::InvalidToken)?.address_of(uid, identity).await;
        identity.email =
            address.map_err(|cause| AuthError::unavailable("the Firebase project", cause))?;
        Ok(identity.email.as_ref() == Some(claimed)
            && (RELAYED.hosts_mailbox)(claimed, &serde_json::Value::Null))
    }

    /// A command may be run without the server's settings; its revocations must still arrive.
    async fn has_project(&self, db: &mut Db) -> Result<bool> {
        Ok(self.project.is_some() || db.has_project().await?)
    }

    /// Call in the transaction that changes the user.
    pub(super) async fn queue_copy(
        &self,
        db: &mut Db,
        uid: &str,
        change: ProjectChange,
    ) -> Result<()> {
        if self.has_project(db).await? {
            db.queue_copy(uid, change, None, self.clock.now()).await?;
        }
        Ok(())
    }

    /// As [`Core::queue_copy`], for a change that ends sessions. Call it before an identity is removed.
    pub(super) async fn revoke_in_project(
        &self,
        db: &mut Db,
        user: &User,
        change: ProjectChange,
        kept: Option<&Session>,
    ) -> Result<()> {
        if !self.has_project(db).await? {
            return Ok(());
        }
        let (now, subject) = (
            self.clock.now(),
            db.identity(&user.uid, &RELAYED.brand.provider()).await?.map(|it| it.subject),
        );
        db.queue_copy(&user.uid, change, subject.as_deref(), now).await?;

        // Firebase takes a custom token whatever became of its session, and the new sign-in is past
        // the revocation. Sign-ins are counted, not sessions: one that has logged out still has its token.
        let since = now - CUSTOM_TOKEN_REACH;
        let own = i64::from(kept.is_some_and(|session| session.created_at >= since));
        if db.count_events(&user.uid, Event::SignedIn, since).await? > own {
            let expired_at = user.last_login_at.unwrap_or(now) + CUSTOM_TOKEN_REACH;
            db.queue_second_revocation(&user.uid, change.removals, expired_at).await?;
        }
        Ok(())
    }

    async fn queue_second_revocations(&self) -> Result<()> {
        loop {
            let now = self.clock.now();
            let Some(uid) = self.store.read().await?.next_second_revocation(now).await? else {
                return Ok(());
            };
            let mut db = self.store.write().await?;
            if let Some(removals) = db.take_second_revocation(&uid, now).await? {
                db.queue_copy(&uid, ProjectChange { revoked_at: now, removals }, None, now).await?;
            }
            db.commit().await?;
        }
    }

    pub(super) async fn queue_first_copy(&self, db: &mut Db, uid: &str) -> Result<()> {
        if self.project.is_some() {
            db.queue_first_copy(uid, self.clock.now() + FIRST_COPY_WAIT).await?;
        }
        Ok(())
    }

    async fn copy_to_project(&self, uid: &str) -> Result<()> {
        let Some(project) = &self.project else { return Ok(()) };
        let mut db = self.store.write().await?;
        let Some(copy) = db.claim_copy(uid, self.clock.now(), self.clock.now() + LEASE).await?
        else {
            return Ok(());
        };
        db.commit().await?;

        let sent = self.send_copy(project, &copy).await?;
        let (mut db, now) = (self.store.write().await?, self.clock.now());
        if sent.is_ok() {
            db.settle_removals(&copy).await?;
        }
        let again = match sent {
            Ok(Copied::Whole) => false,
            Ok(Copied::Partly(cause)) => {
                tracing::warn!(uid, %cause, "the Firebase project did not take a field of this user");
                copy.tries < TRIES_FOR_A_FIELD || matches!(cause, CopyError::Unreachable(_))
            }
            Err(cause) => {
                tracing::error!(uid, %cause, "cannot copy a user to the Firebase project; it will be retried");
                true
            }
        };
        db.release_copy(&copy, again.then(|| now + back_off(copy.tries)), now).await?;
        db.commit().await
    }

    async fn send_copy(
        &self,
        project: &Project,
        copy: &PendingCopy,
    ) -> Result<Result<Copied, CopyError>> {
        let mut db = self.store.read().await?;
        let account = match db.user(&copy.uid).await? {
            Some(user) => Some(db.account(user).await?),
            None => None,
        };
        drop(db);
        let copied = match account {
            Some(account) => project.copy_user(&account, copy.change).await,
            None => project.delete_user(&copy.uid).await,
        };
        let twins = match &copy.subject {
            Some(subject) => project.revoke_twins(&copy.uid, subject, copy.change.revoked_at).await,
            None => Ok(()),
        };
        Ok(twins.and(copied))
    }
}

impl Sessions {
    /// So that Firebase knows the email by the first sign-in. What fails here is retried later.
    pub(super) async fn copy_before_sign_in(&self, uid: &str) {
        let (auth, uid) = (self.clone(), uid.to_owned());
        _ = tokio::time::timeout(
            FIRST_COPY_WAIT,
            to_completion(async move { auth.copy_to_project(&uid).await }),
        )
        .await;
    }
}

impl Upkeep {
    pub async fn copy_due_users(&self) -> Result<()> {
        while self.project.is_some() {
            self.queue_second_revocations().await?;
            let Some(uid) = self.store.read().await?.next_copy(self.clock.now()).await? else {
                break;
            };
            self.copy_to_project(&uid).await?;
        }
        Ok(())
    }
}
