//! Reading an account, and the changes to it that touch no credential.

use crate::{
    auth::{Accounts, throttle::Limit},
    model::{Account, Caller, Name, ProjectChange, Result, User, parse_photo_url},
};

/// `None` leaves a field as it is, and empty text clears it.
pub struct ProfileChange<'a> {
    pub name: Option<&'a str>,
    pub photo_url: Option<&'a str>,
}

impl Accounts {
    pub async fn account(&self, user: User) -> Result<Account> {
        self.store.read().await?.account(user).await
    }

    pub async fn update_profile(&self, caller: &Caller, change: ProfileChange<'_>) -> Result<User> {
        let (mut db, mut user) = self.edit_own(caller).await?;
        let before = user.clone();
        if let Some(name) = change.name {
            user.name = Name::parse(name)?.into();
        }
        if let Some(url) = change.photo_url {
            user.photo_url =
                Some(url).filter(|url| !url.is_empty()).map(parse_photo_url).transpose()?;
        }
        if user != before {
            self.spend(&mut db, Limit::profile_changes(&user)).await?;
        }
        db.save_user(&user).await?;
        self.queue_copy(&mut db, &user.uid, ProjectChange::default()).await?;
        db.commit().await?;
        Ok(user)
    }
}
