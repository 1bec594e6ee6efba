//! Finding or making the account of a mailbox or a phone.

use super::{Arrival, Found};
use crate::{
    auth::{Answered, Core},
    crypto::random_id,
    model::{AuthError, Client, Contact, Name, Removals, Result, User},
};

/// Losing a race to another sign-in costs one more try, which then finds the winner's account.
const TRIES: usize = 3;

impl Core {
    pub(super) async fn account_reached_at(
        &self,
        answered: &Answered,
        client: &Client,
    ) -> Result<Found> {
        for _ in 0..TRIES {
            let holder = self.store.read().await?.user_by_contact(answered.contact()).await?;
            let found = match holder {
                Some(holder) => self.lock_holder(&holder.uid, answered).await?,
                None => self.register_contact(answered, client).await?,
            };
            if let Some(found) = found {
                return Ok(found);
            }
        }
        Err(AuthError::Busy)
    }

    /// Here and below, `None` means that things changed before the lock was had.
    async fn lock_holder(&self, uid: &str, answered: &Answered) -> Result<Option<Found>> {
        let (mut db, user) = self.store.edit_user(uid).await?;
        let Some(mut user) = user.filter(|user| user.is_reached_at(answered.contact())) else {
            return Ok(None);
        };
        self.spend_answer(&mut db, answered, uid).await?;
        self.check_admissible(&user, None)?;
        let by_mail = matches!(answered.contact(), Contact::Email(_));
        let mut arrival = Arrival::Returning;
        if by_mail && !user.email_verified {
            arrival = self.evict_earlier_holder(&mut db, &mut user, self.clock.now()).await?;
            self.lock_others_out(&mut db, &mut user, None, Removals::ALL).await?;
        }
        user.uses_email_link |= by_mail;
        Ok(Some(Found { db, user, arrival }))
    }

    async fn register_contact(
        &self,
        answered: &Answered,
        client: &Client,
    ) -> Result<Option<Found>> {
        let language = client.language.unwrap_or_default();
        let mut user = User::new(random_id(), None, Name::default(), language, self.clock.now());
        user.take_proven(answered.contact());
        let db = self.store.write().await?;
        let Some(mut made) = self.make_account(db, user).await? else { return Ok(None) };
        self.spend_answer(&mut made.db, answered, &made.user.uid).await?;
        Ok(Some(made))
    }
}
