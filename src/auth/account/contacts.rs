//! Adding a phone number or an address that its owner has just proven.

use super::Owner;
use crate::{
    auth::{
        Accounts, Answered,
        throttle::{Limit, Lockout},
    },
    crypto::Secret,
    model::{
        AuthError, Caller, Client, Contact, Event, ProjectChange, Provider, Removals, Result,
        Sequel, User,
    },
};

impl Accounts {
    /// Texts a code, and returns the handle that it is good with.
    pub async fn begin_adding_phone(
        &self,
        Owner { caller, client, .. }: &Owner,
        phone: &str,
    ) -> Result<Secret> {
        self.text_code(phone, Sequel::Link { session_id: caller.session.id.clone() }, client).await
    }

    /// The owner showed themselves when the code was sent, in this very session.
    pub async fn finish_adding_phone(
        &self,
        caller: Caller,
        answered: &Answered,
        client: &Client,
    ) -> Result<User> {
        if *answered.sequel() != (Sequel::Link { session_id: caller.session.id.clone() }) {
            return Err(AuthError::UnknownChallenge);
        }
        self.add_contact(&Owner::as_before(caller, client), answered).await
    }

    /// A number replaces the earlier one. A refusal spends nothing, so that the proof can still sign in.
    pub async fn add_contact(
        &self,
        Owner { caller, client, .. }: &Owner,
        answered: &Answered,
    ) -> Result<User> {
        let (contact, (mut db, before)) = (answered.contact(), self.edit_own(caller).await?);
        let (mut user, is_new) = (before.clone(), !before.is_reached_at(contact));
        user.take_proven(contact);
        // In the order of a sign-up, which may be waiting for the same two.
        db.save_user(&user).await?;
        self.spend_answer(&mut db, answered, &user.uid).await?;
        match contact {
            // Only the flow that tells the old address may change it.
            Contact::Email(_) if is_new && before.email.is_some() => {
                return Err(AuthError::NotOffered);
            }
            Contact::Email(email) => {
                if is_new {
                    self.settings.site.sign_up.check_address(email)?;
                }
                self.record(&mut db, &user.uid, Event::EmailConfirmed, None, Some(client)).await?
            }
            Contact::Phone(phone) if is_new => {
                if before.phone.is_some() {
                    // Other sessions may have come in by the old number.
                    self.spend(&mut db, Limit::lockouts(Lockout::Unlink, &user)).await?;
                    let removals = Removals::of(Provider::PHONE.id());
                    self.lock_others_out(&mut db, &mut user, Some(&caller.session), removals)
                        .await?;
                }
                self.announce(
                    &mut db,
                    &user,
                    Event::PhoneLinked,
                    Some(phone.as_str()),
                    Some(client),
                )
                .await?;
            }
            Contact::Phone(_) => {}
        }
        self.end_guesthood(&mut db, caller, &contact.provider()).await?;
        self.queue_copy(&mut db, &user.uid, ProjectChange::default()).await?;
        db.commit().await.map(|()| user)
    }
}
