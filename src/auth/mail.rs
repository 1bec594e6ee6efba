//! Queuing mail with the change that causes it.

use std::time::Duration;

use super::{Core, throttle::Limit};
use crate::{
    crypto::{Secret, random_id},
    model::{
        AuthError, Client, Email, Event, Identity, Letter, Link, LinkKind, Recipient, Result, User,
        time::days,
    },
    store::{Db, Queue},
};

const NOTICE_LIFE: Duration = days(2);

/// Where a link leads on to, checked.
#[derive(Default)]
pub(super) struct Onward {
    pub url: Option<String>,
    /// The mail leads straight there, and the app spends the code.
    in_app: bool,
}

impl Onward {
    pub fn app(&self) -> Option<&str> {
        self.url.as_deref().filter(|_| self.in_app)
    }
}

/// In the language of the request if it names one, else in the one last used.
pub(super) fn recipient<'a>(
    user: &'a User,
    email: &'a Email,
    client: Option<&Client>,
) -> Recipient<'a> {
    Recipient {
        email,
        confirmed: user.email_verified && user.has_address(email),
        name: &user.name,
        language: client.and_then(|client| client.language).unwrap_or(user.language),
    }
}

/// Whether the URL is too short and bare to carry another address to a stranger.
fn is_plain(url: &str) -> bool {
    let path = url.splitn(4, '/').nth(3).unwrap_or_default();
    path.len() <= 80 && path.chars().all(|c| c.is_ascii_alphanumeric() || "/_-?=&#".contains(c))
}

impl Core {
    pub(super) fn onward(&self, wanted: Option<&str>, in_app: bool) -> Result<Onward> {
        let Some(wanted) = wanted.filter(|url| !url.is_empty()) else {
            return Ok(Onward::default());
        };
        let url = self.settings.site.safe_destination(wanted).ok_or_else(|| {
            url::Url::parse(wanted)
                .map_or(AuthError::InvalidContinueUrl, |_| AuthError::ForeignOrigin)
        })?;
        let in_app = in_app && self.settings.site.may_receive_codes(&url);
        Ok(Onward { url: Some(url), in_app })
    }

    pub(super) async fn mail_link(
        &self,
        db: &mut Db,
        kind: LinkKind,
        uid: &str,
        to: Recipient<'_>,
        onward: Onward,
    ) -> Result<()> {
        let (link, code) = self.make_link(db, kind, kind.life(), uid, to.email, &onward).await?;
        let continue_url = link.continue_url.as_deref();
        let own = self.own_url(kind, &code, continue_url.filter(|_| to.confirmed))?;
        let letter = match onward.app().filter(|app| to.confirmed || is_plain(app)) {
            // Anyone can ask for this mail, naming a page that does nothing with the code.
            Some(app) => to.link(kind, kind.url(app, code.expose(), None)?, Some(own)),
            None => to.link(kind, own, None),
        };
        db.enqueue(Queue::Mail, &random_id(), &letter, self.clock.now(), link.valid_until).await
    }

    pub(super) async fn make_link(
        &self,
        db: &mut Db,
        kind: LinkKind,
        life: Duration,
        uid: &str,
        email: &Email,
        onward: &Onward,
    ) -> Result<(Link, Secret)> {
        let (code, valid_until) = (Secret::random(), self.clock.now() + life);
        let link = Link {
            kind,
            uid: uid.to_owned(),
            email: email.clone(),
            continue_url: onward.url.clone(),
            valid_until,
        };
        db.insert_link(code.hash(), &link).await.map(|()| (link, code))
    }

    pub(super) fn own_url(
        &self,
        kind: LinkKind,
        code: &Secret,
        continue_url: Option<&str>,
    ) -> Result<String> {
        kind.url(
            &format!("{}{}", self.settings.site.public_url, kind.page()),
            code.expose(),
            continue_url,
        )
    }

    /// The first request to confirm an address, which nobody asked for.
    pub(super) async fn welcome(&self, db: &mut Db, user: &User) -> Result<()> {
        match user.email.as_ref().map(|email| recipient(user, email, None)) {
            Some(to) if !to.confirmed && self.may_notify(db, &to).await? => {
                self.mail_link(db, LinkKind::ConfirmEmail, &user.uid, to, Onward::default()).await
            }
            _ => Ok(()),
        }
    }

    /// Records a change of credentials and tells the owner, at the address that `user` holds.
    pub(super) async fn announce(
        &self,
        db: &mut Db,
        user: &User,
        event: Event,
        detail: Option<&str>,
        client: Option<&Client>,
    ) -> Result<()> {
        self.record(db, &user.uid, event, detail, client).await?;
        self.tell_owner(db, user, event, detail, client).await
    }

    /// For a user who still has the old address. If that was confirmed, it can undo the change.
    pub(super) async fn announce_new_address(
        &self,
        db: &mut Db,
        user: &User,
        new: &Email,
        client: &Client,
    ) -> Result<()> {
        let (kind, event, client) = (LinkKind::RecoverEmail, Event::EmailChanged, Some(client));
        // Going back undoes the changes in between, whose links would let their holders in again.
        let back = db.undo_link_to(&user.uid, new, self.clock.now()).await?;
        if let Some(link) = &back {
            db.delete_links_from(link).await?;
        }
        self.record(db, &user.uid, event, Some(new.as_str()), client).await?;
        let Some(old) = user.email.as_ref().filter(|_| user.email_verified && back.is_none())
        else {
            return self.tell_owner(db, user, event, Some(new.as_str()), client).await;
        };
        let (_, code) =
            self.make_link(db, kind, kind.life(), &user.uid, old, &Onward::default()).await?;
        let url = self.own_url(kind, &code, None)?;
        self.notify(db, user, client, true, |to| to.undo_notice(new, url)).await
    }

    pub(super) async fn tell_owner(
        &self,
        db: &mut Db,
        user: &User,
        event: Event,
        detail: Option<&str>,
        client: Option<&Client>,
    ) -> Result<()> {
        let (site, by_reset) =
            (&self.settings.site.public_url, self.settings.site.methods.password);
        let url = format!("{site}{}", if by_reset { "/forgot-password" } else { "/dashboard" });
        self.notify(db, user, client, event == Event::EmailChanged, |to| {
            to.notice(event, detail, url, by_reset)
        })
        .await
    }

    pub(super) async fn announce_link(
        &self,
        db: &mut Db,
        user: &User,
        linked: bool,
        identity: &Identity,
        client: Option<&Client>,
    ) -> Result<()> {
        let (event, detail) = Event::of_link(linked, &identity.provider, identity.email.as_ref());
        self.announce(db, user, event, detail.as_deref(), client).await
    }

    pub(super) async fn bid_farewell(
        &self,
        db: &mut Db,
        user: &User,
        client: &Client,
    ) -> Result<()> {
        self.notify(db, user, Some(client), true, |to| to.farewell()).await
    }

    /// A confirmed address gets the `last` mail, with which the account leaves it, over any limit.
    async fn notify(
        &self,
        db: &mut Db,
        user: &User,
        client: Option<&Client>,
        last: bool,
        write: impl FnOnce(&Recipient) -> Letter,
    ) -> Result<()> {
        let Some(to) = user.email.as_ref().map(|email| recipient(user, email, client)) else {
            return Ok(());
        };
        if (last && to.confirmed) || self.may_notify(db, &to).await? {
            let now = self.clock.now();
            db.enqueue(Queue::Mail, &random_id(), &write(&to), now, now + NOTICE_LIFE).await?;
        }
        Ok(())
    }

    /// Over the limit the mail is dropped; the change that caused it must still go through.
    async fn may_notify(&self, db: &mut Db, to: &Recipient<'_>) -> Result<bool> {
        match self.spend(db, Limit::notices(to)).await {
            Err(AuthError::TooManyAttempts(_)) => Ok(false),
            other => other.map(|()| true),
        }
    }
}
