//! What mail links do: reset a password, confirm an address, change it.

use crate::{
    auth::{Accounts, mail::recipient, throttle::Limit},
    crypto::TokenHash,
    model::{
        AuthError, Caller, Client, Email, Event, Link, LinkKind, ProjectChange, Removals, Result,
        User, text,
    },
    store::Db,
};

/// Who is spending a link that confirms an address.
pub enum Presenter<'a> {
    /// The link's page asks for a login. Otherwise the owner of a mailbox could, with one click,
    /// vouch for an account that a stranger made in their name.
    SignedIn(&'a Caller),
    /// The Firebase SDK sends the code alone. No such mail leads to an app, so its holder passed it on purpose.
    CodeAlone,
}

impl Accounts {
    /// Within the limit, it answers the same whether or not the address has an account.
    pub async fn request_password_reset(
        &self,
        email: &str,
        continue_url: Option<&str>,
        in_app: bool,
        client: &Client,
    ) -> Result<()> {
        self.require_passwords()?;
        let (email, onward) = (Email::parse(email)?, self.onward(continue_url, in_app)?);
        // First, so that a flood does not queue for the user's row.
        self.spend_now(Limit::mail_requests(client)).await?;
        let found = self.store.read().await?.user_by_email(&email).await?;
        let (mut db, user) = match found {
            Some(user) => self.store.edit_user(&user.uid).await?,
            None => (self.store.write().await?, None),
        };
        let user = user.filter(|user| user.has_address(&email) && !user.disabled);
        let allowed = self.spend(&mut db, Limit::resets(&email)).await;
        let Some(user) = user else {
            allowed?;
            return db.commit().await;
        };
        // Anyone can use up the limit, so it holds only while the owner has a link that works.
        if db.has_link(&user.uid, LinkKind::ResetPassword, self.clock.now()).await? {
            allowed?;
        }
        let to = recipient(&user, &email, Some(client));
        self.mail_link(&mut db, LinkKind::ResetPassword, &user.uid, to, onward).await?;
        db.commit().await
    }

    pub async fn request_confirmation(
        &self,
        caller: &Caller,
        continue_url: Option<&str>,
        client: &Client,
    ) -> Result<()> {
        let onward = self.onward(continue_url, false)?;
        let (mut db, user) = self.edit_own(caller).await?;
        let email = user.email.as_ref().ok_or(AuthError::NoEmail)?;
        self.spend(&mut db, Limit::mail_requests(client)).await?;
        self.spend(&mut db, Limit::confirmations_by(&user, email)).await?;
        self.spend(&mut db, Limit::confirmations(email)).await?;
        let to = recipient(&user, email, Some(client));
        self.mail_link(&mut db, LinkKind::ConfirmEmail, &user.uid, to, onward).await?;
        db.commit().await
    }

    /// Spends nothing.
    pub async fn inspect_link(&self, code: &str) -> Result<(Link, User)> {
        self.usable_link(&mut self.store.read().await?, code).await
    }

    pub(super) async fn usable_link(&self, db: &mut Db, code: &str) -> Result<(Link, User)> {
        let link = db
            .link(TokenHash::of(text::trim_all_marks(code)))
            .await?
            .ok_or(AuthError::InvalidLink)?;
        let user = db.user(&link.uid).await?.ok_or(AuthError::InvalidLink)?;
        if link.valid_until <= self.clock.now() {
            return Err(AuthError::ExpiredLink);
        }
        if user.disabled {
            return Err(AuthError::AccountDisabled);
        }
        Ok((link, user))
    }

    /// Of two uses at once, the second waits for the lock and then finds the link gone.
    async fn spend_link(&self, code: &str, link: &Link) -> Result<(Db, User)> {
        let (mut db, _) = self.store.edit_user(&link.uid).await?;
        let (_, user) = self.usable_link(&mut db, code).await?;
        db.delete_links(&link.uid, Some(link.kind)).await?;
        Ok((db, user))
    }

    pub async fn reset_password(
        &self,
        code: &str,
        password: &str,
        client: &Client,
    ) -> Result<Link> {
        self.require_passwords()?;
        let (link, _) = self.inspect_link(code).await?;
        if link.kind != LinkKind::ResetPassword {
            return Err(AuthError::InvalidLink);
        }
        let hash = self.hash_new_password(password).await?;

        let (mut db, mut user) = self.spend_link(code, &link).await?;
        let is_invitee = self.awaits_invitee(&mut db, &user).await?;
        if !user.email_verified {
            self.evict_earlier_holder(&mut db, &mut user, self.clock.now()).await?;
        }
        user.password_hash = Some(hash);
        self.lock_others_out(&mut db, &mut user, None, Removals::ALL).await?;
        db.delete_links(&user.uid, None).await?;
        self.unlink_suspects(&mut db, &mut user, self.clock.now(), client).await?;
        self.clear_lockout_limits(&mut db, &user).await?;
        // Whoever knew the old password must not keep their addresses free of the hourly limit.
        db.forget_addresses(&user.uid).await?;
        self.remember_address(&mut db, &user, client).await?;
        self.clear_password_limits(&mut db, &link.email).await?;
        match is_invitee {
            true => {
                self.record(&mut db, &user.uid, Event::EmailConfirmed, None, Some(client)).await?
            }
            false => {
                self.announce(&mut db, &user, Event::PasswordReset, None, Some(client)).await?
            }
        }
        db.commit().await?;
        Ok(link)
    }

    pub async fn confirm_email(
        &self,
        code: &str,
        presenter: Presenter<'_>,
        client: &Client,
    ) -> Result<Link> {
        let (link, _) = self.inspect_link(code).await?;
        if !matches!(link.kind, LinkKind::ConfirmEmail | LinkKind::ChangeEmail) {
            return Err(AuthError::InvalidLink);
        }
        if matches!(presenter, Presenter::SignedIn(caller) if caller.user.uid != link.uid) {
            return Err(AuthError::LinkOfAnotherAccount);
        }
        let (mut db, mut user) = self.spend_link(code, &link).await?;
        if link.kind == LinkKind::ChangeEmail {
            // The policy may be younger than the link.
            self.settings.site.sign_up.check_address(&link.email)?;
            self.announce_new_address(&mut db, &user, &link.email, client).await?;
            // What was sent to the old address must not open the account any more.
            db.delete_links(&user.uid, None).await?;
            user.credentials_version += 1;
        } else {
            self.record(&mut db, &user.uid, Event::EmailConfirmed, None, Some(client)).await?;
        }
        (user.email, user.email_verified) = (Some(link.email.clone()), true);
        db.save_user(&user).await?;
        self.queue_copy(&mut db, &user.uid, ProjectChange::default()).await?;
        db.commit().await?;
        Ok(link)
    }
}
