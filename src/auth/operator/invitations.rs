//! Mail that an operator has sent to someone: an invitation, or a password reset.

use std::time::Duration;

use super::UserChange;
use crate::{
    auth::{
        Core, Operator,
        mail::{Onward, recipient},
        throttle::Limit,
    },
    crypto::random_id,
    model::{AuthError, Email, Event, Language, LinkKind, Result, Timestamp, User, time::days},
    store::{Db, Queue},
};

const INVITATION_LIFE: Duration = days(7);

impl Core {
    /// Whether nobody has had a way into this account since it was made for an invitation.
    pub(in crate::auth) async fn awaits_invitee(&self, db: &mut Db, user: &User) -> Result<bool> {
        let unused =
            user.last_login_at.is_none() && user.password_hash.is_none() && !user.email_verified;
        Ok(unused && db.count_events(&user.uid, Event::Invited, Timestamp::default()).await? > 0)
    }
}

impl Operator {
    /// Makes the account at once, whatever the sign-up policy. Asked again, it takes the fields that are given and replaces the link.
    pub async fn invite(
        &self,
        email: &str,
        fields: UserChange<'_>,
        language: Language,
    ) -> Result<User> {
        let address = Email::parse(email)?;
        let known = self.store.read().await?.user_by_email(&address).await?;
        let (mut db, user) = match known {
            None => {
                self.add_user(None, UserChange { email: Some(email), ..fields }, language).await?
            }
            Some(known) => {
                let (mut db, mut user) = self.edit(&known.uid).await?;
                if !user.has_address(&address)
                    || user.disabled
                    || !self.awaits_invitee(&mut db, &user).await?
                {
                    return Err(AuthError::EmailTaken);
                }
                fields.apply(&mut user, None)?;
                db.save_user(&user).await?;
                db.delete_links(&user.uid, Some(LinkKind::ResetPassword)).await?;
                (db, user)
            }
        };
        self.spend(&mut db, Limit::operators_mails(&address)).await?;
        let (site, now) = (&self.settings.site, self.clock.now());
        let url = if site.methods.password {
            let (kind, onward) = (LinkKind::ResetPassword, Onward::default());
            let (_, code) = self
                .make_link(&mut db, kind, INVITATION_LIFE, &user.uid, &address, &onward)
                .await?;
            self.own_url(kind, &code, None)?
        } else {
            format!("{}/login", site.public_url)
        };
        let letter =
            recipient(&user, &address, None).invitation(&site.app_name, url, site.methods.password);
        db.enqueue(Queue::Mail, &random_id(), &letter, now, now + INVITATION_LIFE).await?;
        self.note(&mut db, &user, Event::Invited, Some(&user.role)).await?;
        db.commit().await.map(|()| user)
    }

    pub async fn is_still_invited(&self, user: &User) -> Result<bool> {
        self.awaits_invitee(&mut self.store.read().await?, user).await
    }

    /// The link goes to the owner alone, so this may be done for an operator too.
    pub async fn send_reset(&self, uid: &str) -> Result<User> {
        self.require_passwords()?;
        let (mut db, user) = self.edit(uid).await?;
        let email = user.email.as_ref().ok_or(AuthError::NoEmail)?;
        if user.disabled {
            return Err(AuthError::AccountDisabled);
        }
        self.spend(&mut db, Limit::operators_mails(email)).await?;
        let to = recipient(&user, email, None);
        self.mail_link(&mut db, LinkKind::ResetPassword, uid, to, Onward::default()).await?;
        self.note(&mut db, &user, Event::ResetSentByOperator, None).await?;
        db.commit().await.map(|()| user)
    }
}
