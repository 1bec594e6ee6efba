//! Taking an account back from an intruder.

use crate::{
    auth::{Accounts, revocation::SUSPECT_FOR},
    model::{
        AuthError, Client, Email, Event, Identity, Link, LinkKind, Provider, Removals, Result,
        Timestamp, User,
    },
    providers::is_first_class,
    store::Db,
};

impl Accounts {
    /// Removes the ways in that were added in the days before `alarm`, or after it.
    pub(super) async fn unlink_suspects(
        &self,
        db: &mut Db,
        user: &mut User,
        alarm: Timestamp,
        client: &Client,
    ) -> Result<()> {
        let since = alarm - SUSPECT_FOR;
        let mut removed: Vec<_> = self
            .remove_factors_by_mail(db, user, |factors| {
                let recent = factors.passkeys.extract_if(.., |it| it.created_at >= since);
                recent.map(|it| (Event::PasskeyRemoved, it.name)).collect()
            })
            .await?;
        if user.phone.is_some() && db.count_events(&user.uid, Event::PhoneLinked, since).await? > 0
        {
            user.phone = None;
            removed.push((Event::ProviderUnlinked, Provider::PHONE.id().to_owned()));
        }
        db.save_user(user).await?;
        for (event, detail) in removed {
            self.announce(db, user, event, Some(&detail), Some(client)).await?;
        }
        // At most providers, anyone can claim any address.
        let is_owners = |it: &Identity| it.email == user.email && is_first_class(it.provider.id());
        let recent = db.identities_linked_since(&user.uid, since).await?;
        for identity in recent.iter().filter(|identity| !is_owners(identity)) {
            db.delete_identities(&user.uid, Some(&identity.provider)).await?;
            self.announce_link(db, user, false, identity, Some(client)).await?;
        }
        Ok(())
    }

    /// Undoes a change of address, and what whoever made it may have left behind.
    pub async fn recover_email(&self, code: &str, client: &Client) -> Result<Link> {
        let (link, _) = self.inspect_link(code).await?;
        if link.kind != LinkKind::RecoverEmail {
            return Err(AuthError::InvalidLink);
        }
        self.take_from_squatter(&link.email, &link.uid).await?;
        let (mut db, _) = self.store.edit_user(&link.uid).await?;
        let (_, mut user) = self.usable_link(&mut db, code).await?;
        // The later ones went to the intruder's addresses.
        db.delete_links_from(&link).await?;
        db.delete_links(&link.uid, None).await?;

        let changed_at = link.valid_until - link.kind.life();
        let mut count = async |event, since| db.count_events(&link.uid, event, since).await;
        // An app that took the place of another stays: the old mailbox alone never passed that one.
        let had_one = count(Event::SecondFactorRemoved, changed_at).await?
            >= count(Event::SecondFactorAdded, changed_at).await?;
        let codes_are_suspect =
            count(Event::RecoveryCodesRenewed, changed_at - SUSPECT_FOR).await? > 0;
        self.remove_factors_by_mail(&mut db, &mut user, |it| {
            it.totp.take_if(|totp| totp.enrolled_at >= changed_at && !had_one)
        })
        .await?;
        if let Some(totp) = user.factors.totp.as_mut().filter(|_| codes_are_suspect) {
            totp.recovery_hashes.clear();
        }
        self.tell_owner(&mut db, &user, Event::EmailChanged, None, Some(client)).await?;
        // Whoever made the change most likely knows it.
        user.password_hash = None;
        (user.email, user.email_verified) = (Some(link.email.clone()), true);
        self.lock_others_out(&mut db, &mut user, None, Removals::ALL).await?;
        self.unlink_suspects(&mut db, &mut user, changed_at, client).await?;
        self.clear_lockout_limits(&mut db, &user).await?;
        db.forget_addresses(&user.uid).await?;
        self.remember_address(&mut db, &user, client).await?;
        self.announce(&mut db, &user, Event::EmailRestored, None, Some(client)).await?;
        db.commit().await.map(|()| link)
    }

    /// An intruder could register the address that has become free, to stand in the way.
    async fn take_from_squatter(&self, email: &Email, owner: &str) -> Result<()> {
        let Some(holder) = self.store.read().await?.user_by_email(email).await? else {
            return Ok(());
        };
        let (mut db, holder) = self.store.edit_user(&holder.uid).await?;
        let Some(mut holder) =
            holder.filter(|it| it.uid != owner && it.has_address(email) && !it.email_verified)
        else {
            return Ok(());
        };
        db.delete_links(&holder.uid, None).await?;
        (holder.email, holder.password_hash) = (None, None);
        self.lock_others_out(&mut db, &mut holder, None, Removals::PASSWORD).await?;
        self.record(&mut db, &holder.uid, Event::EarlierAccessRemoved, None, None).await?;
        db.commit().await
    }
}
