//! Links for a backend that sends its own mail.

use crate::{
    auth::Operator,
    model::{Action, AuthError, Contact, Email, Event, LinkKind, Result},
};

impl Operator {
    /// Also for an address that has no account yet.
    pub async fn sign_in_link_for(
        &self,
        email: &str,
        continue_url: Option<&str>,
    ) -> Result<String> {
        let (email, sequel) = (Email::parse(email)?, self.sequel_for_app(continue_url)?);
        let mut db = self.store.write().await?;
        let event = Event::LinkMadeByOperator;
        match db.user_by_email(&email).await? {
            Some(user) => {
                self.check_may_open(&user)?;
                self.note(&mut db, &user, event, Some("signIn")).await?;
            }
            None => self.audit(&mut db, Action::OnUser(event), email.as_str(), "signIn").await?,
        }
        let issued =
            self.issue_challenge(&mut db, Contact::Email(email), sequel, self.key_name()).await?;
        db.commit().await?;
        self.sign_in_link(&issued.link)
    }

    /// `new_email` counts only for a change of address.
    pub async fn link_for(
        &self,
        kind: LinkKind,
        email: &str,
        new_email: &str,
        continue_url: Option<&str>,
        in_app: bool,
    ) -> Result<String> {
        let email = Email::parse(email)?;
        let onward = self.onward(continue_url, in_app && kind == LinkKind::ResetPassword)?;
        // Backends tell the two apart, as Firebase does.
        let unknown = match kind {
            LinkKind::ResetPassword => AuthError::UnknownEmail,
            _ => AuthError::UnknownUser,
        };
        let found = self.store.read().await?.user_by_email(&email).await?.ok_or(unknown)?;
        let (mut db, user) = self.edit(&found.uid).await?;
        if !user.has_address(&email) {
            return Err(unknown);
        }
        if kind != LinkKind::ConfirmEmail {
            self.check_may_open(&user)?;
        }
        let to = if kind == LinkKind::ChangeEmail { Email::parse(new_email)? } else { email };
        if kind == LinkKind::ChangeEmail {
            self.settings.site.sign_up.check_address(&to)?;
            if db.user_by_email(&to).await?.is_some() {
                return Err(AuthError::EmailTaken);
            }
            db.delete_links(&user.uid, Some(kind)).await?;
        }
        let (link, code) =
            self.make_link(&mut db, kind, kind.life(), &user.uid, &to, &onward).await?;
        self.note(&mut db, &user, Event::LinkMadeByOperator, Some(kind.mode())).await?;
        db.commit().await?;
        match onward.app() {
            Some(app) => kind.url(app, code.expose(), Some(app)),
            None => self.own_url(kind, &code, link.continue_url.as_deref()),
        }
    }
}
