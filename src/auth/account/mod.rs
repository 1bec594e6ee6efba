//! What people change about their own account, and how they show that it is theirs.

mod contacts;
mod credentials;
mod devices;
mod linking;
mod links;
mod passkeys;
mod profile;
mod recovery;
mod report;
mod totp;

use std::time::Duration;

pub use links::Presenter;
pub use profile::ProfileChange;
pub use report::{
    ALL_ACTIVITY, AccountView, ActivityView, AppView, PasskeyView, RECENT_ACTIVITY, Report,
    SecondFactorView, SessionView,
};
pub use totp::Enrolment;

use super::{Accounts, Tokens, to_completion};
use crate::{
    model::{AuthError, Caller, Client, Password, Result, User, text::is_blank},
    store::Db,
};

pub(super) const RECENT: Duration = Duration::from_mins(5);

/// A caller who has just shown that they are the owner, and not someone at an unlocked screen.
pub struct Owner {
    caller: Caller,
    client: Client,
    gave_password: bool,
}

impl Owner {
    /// For the second half of a change whose first half had an owner, in this very session.
    fn as_before(caller: Caller, client: &Client) -> Self {
        Self { caller, client: client.clone(), gave_password: false }
    }
}

impl Accounts {
    /// Where a factor is required, as of operators, a passkey is one: a password must not enrol another beside it.
    fn is_guarded(&self, user: &User) -> bool {
        let passkey_counts =
            user.operator || (self.requires_second_factor() && self.settings.site.methods.passkey);
        user.factors.totp.is_some() || (passkey_counts && !user.factors.passkeys.is_empty())
    }

    /// With the second factor, if the account has one.
    pub fn signed_in_recently(&self, caller: &Caller) -> bool {
        let strong_enough =
            !self.is_guarded(&caller.user) || caller.session.second_factor.is_some();
        strong_enough
            && (caller.is_guest() || self.clock.now() <= caller.session.auth_time + RECENT)
    }

    /// With a blank password, a recent sign-in has to do. With a second factor, nothing else does.
    pub async fn owner(&self, caller: Caller, password: &str, client: &Client) -> Result<Owner> {
        // Backends see ID tokens and make custom ones, and must not get past an operator's factor so.
        let Caller { user, session } = &caller;
        let by_token = !session.cookie_shown && user.factors.if_any().is_some();
        if user.operator && (by_token || session.service_key.is_some()) {
            return Err(AuthError::OperatorProtected);
        }
        if self.is_guarded(&caller.user) && !self.signed_in_recently(&caller) {
            return Err(AuthError::RecentFactorRequired);
        }
        let owner = Owner { caller, client: client.clone(), gave_password: !is_blank(password) };
        if is_blank(password) {
            return self
                .signed_in_recently(&owner.caller)
                .then_some(owner)
                .ok_or(AuthError::RecentLoginRequired);
        }
        let (Ok(password), Some(email)) =
            (Password::parse(password), owner.caller.user.email.clone())
        else {
            return Err(AuthError::WrongCurrentPassword);
        };
        let accounts = self.clone();
        to_completion(async move {
            match accounts.check_password(&email, password, &owner.client).await {
                Ok((db, user)) if user.uid == owner.caller.user.uid => {
                    db.commit().await.map(|()| owner)
                }
                Ok(_) | Err(AuthError::WrongCredentials | AuthError::UnknownEmail) => {
                    Err(AuthError::WrongCurrentPassword)
                }
                Err(error) => Err(error),
            }
        })
        .await
    }

    /// Tokens that show the account as a change has left it.
    pub async fn fresh_tokens(&self, Owner { caller, client, .. }: &Owner) -> Result<Tokens> {
        self.branch_tokens(self.live_caller(&caller.session.id).await?, client).await
    }

    /// Begins a change to the caller's account. Their session is checked again under the lock, so a
    /// request that was under way when it ended changes nothing.
    async fn edit_own(&self, caller: &Caller) -> Result<(Db, User)> {
        let (mut db, _) = self.store.edit_user(&caller.user.uid).await?;
        let user = self.if_live(db.caller(&caller.session.id).await?)?.user;
        if user.credentials_version != caller.user.credentials_version {
            return Err(AuthError::RecentLoginRequired);
        }
        Ok((db, user))
    }
}
