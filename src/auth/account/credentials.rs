//! Changes that need more than a session: the password, the address, and deletion.

use super::Owner;
use crate::{
    auth::{
        Accounts,
        mail::recipient,
        throttle::{Limit, Lockout},
    },
    model::{AuthError, Email, Event, LinkKind, ProjectChange, Provider, Removals, Result, User},
};

impl Accounts {
    /// Also gives a password to an account that had none.
    pub async fn change_password(
        &self,
        Owner { caller, client, gave_password }: &Owner,
        password: &str,
    ) -> Result<User> {
        self.require_passwords()?;
        if self.settings.site.strict.is_on() && caller.user.has_password() && !gave_password {
            return Err(AuthError::WrongCurrentPassword);
        }
        // A password is found by its address.
        caller.user.email.as_ref().ok_or(AuthError::NoEmail)?;
        let hash = self.hash_new_password(password).await?;
        let (mut db, mut user) = self.edit_own(caller).await?;
        self.spend(&mut db, Limit::lockouts(Lockout::ChangePassword, &user)).await?;
        db.delete_links(&user.uid, Some(LinkKind::ResetPassword)).await?;
        user.password_hash = Some(hash);
        self.lock_others_out(&mut db, &mut user, Some(&caller.session), Removals::PASSWORD).await?;
        self.end_guesthood(&mut db, caller, &Provider::PASSWORD).await?;
        self.announce(&mut db, &user, Event::PasswordChanged, None, Some(client)).await?;
        db.commit().await?;
        Ok(user)
    }

    /// An account with no address takes this one, unconfirmed, as at a registration. Any other keeps its own.
    pub async fn add_password(
        &self,
        owner: &Owner,
        email: Option<&str>,
        password: &str,
    ) -> Result<User> {
        let (Owner { caller, client, .. }, named) = (owner, email.map(Email::parse).transpose()?);
        let Some(email) = named.filter(|email| !caller.user.has_address(email)) else {
            return self.change_password(owner, password).await;
        };
        self.require_passwords()?;
        if caller.user.email.is_some() {
            return Err(AuthError::NotOffered);
        }
        self.settings.site.sign_up.check_address(&email)?;
        self.spend_now(Limit::registrations(client)).await?;
        let hash = self.hash_new_password(password).await?;
        let (mut db, mut user) = self.edit_own(caller).await?;
        if user.email.is_some() {
            return Err(AuthError::NotOffered);
        }
        (user.email, user.email_verified, user.password_hash) = (Some(email), false, Some(hash));
        user.credentials_version += 1;
        db.save_user(&user).await?;
        self.end_guesthood(&mut db, caller, &Provider::PASSWORD).await?;
        self.record(&mut db, &user.uid, Event::PasswordChanged, None, Some(client)).await?;
        self.welcome(&mut db, &user).await?;
        self.queue_copy(&mut db, &user.uid, ProjectChange::default()).await?;
        db.commit().await.map(|()| user)
    }

    /// The change takes effect when the new address confirms it.
    pub async fn request_email_change(
        &self,
        Owner { caller, client, .. }: &Owner,
        email: &str,
        continue_url: Option<&str>,
    ) -> Result<()> {
        let (email, onward) = (Email::parse(email)?, self.onward(continue_url, false)?);
        self.settings.site.sign_up.check_address(&email)?;
        let (mut db, user) = self.edit_own(caller).await?;
        let taken = db.user_by_email(&email).await?.is_some();
        self.spend(&mut db, Limit::mail_requests(client)).await?;
        self.spend(&mut db, Limit::confirmations_by(&user, &email)).await?;
        self.spend(&mut db, Limit::changes_of_address(&email)).await?;
        if taken && (!self.settings.site.hide_unknown_email || user.has_address(&email)) {
            db.commit().await?;
            return Err(AuthError::EmailTaken);
        }
        db.delete_links(&user.uid, Some(LinkKind::ChangeEmail)).await?;
        self.announce(
            &mut db,
            &user,
            Event::EmailChangeRequested,
            Some(email.as_str()),
            Some(client),
        )
        .await?;
        if !taken {
            let to = recipient(&user, &email, Some(client));
            self.mail_link(&mut db, LinkKind::ChangeEmail, &user.uid, to, onward).await?;
        }
        db.commit().await
    }

    pub async fn delete_account(&self, Owner { caller, client, .. }: &Owner) -> Result<()> {
        let (mut db, user) = self.edit_own(caller).await?;
        self.bid_farewell(&mut db, &user, client).await?;
        self.remove_user(&mut db, &user).await?;
        db.commit().await
    }
}
