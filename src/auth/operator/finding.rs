//! Finding users.

use crate::{
    auth::{Operator, RECENT_ACTIVITY, Report},
    model::{
        Account, AuthError, Email, Listing, Phone, Place, Provider, Record, Result, User,
        UserFilter, parse_uid,
    },
    store::Key,
};

const MOST_LOOKED_UP: usize = 100;
const LARGEST_PAGE: usize = 1000;
/// Up to here, reading every user takes no time that anyone would notice.
const FEW_USERS: i64 = 20_000;

/// Each as the caller wrote it. One that cannot be anyone's finds nobody.
#[derive(Default)]
pub struct Lookup {
    pub uids: Vec<String>,
    pub emails: Vec<String>,
    pub phones: Vec<String>,
    /// The provider's id, and the user's there.
    pub identities: Vec<(String, String)>,
}

impl Operator {
    /// By address, phone number or uid.
    pub async fn find_user(&self, who: &str) -> Result<User> {
        let mut db = self.store.read().await?;
        if let Ok(email) = Email::parse(who)
            && let Some(user) = db.user_by_email(&email).await?
        {
            return Ok(user);
        }
        if let Ok(phone) = Phone::parse(who)
            && let Some(user) = db.user_by_phone(&phone).await?
        {
            return Ok(user);
        }
        drop(db);
        self.user(who).await
    }

    pub async fn search_users(&self, needle: &str, skip: i64, most: i64) -> Result<Vec<User>> {
        self.store.read().await?.search_users(needle, skip, most).await
    }

    /// Also says whether the text was looked for everywhere, and not only where an index finds it.
    pub async fn browse_users(
        &self,
        mut filter: UserFilter,
        place: &Place,
    ) -> Result<(Listing<User>, bool)> {
        // A number is stored in one spelling, and typed in many. Reading one loads a large table.
        if filter.text.bytes().filter(u8::is_ascii_digit).count() >= 7
            && !filter.text.contains(char::is_alphabetic)
            && let Ok(phone) = Phone::read(&filter.text, &self.settings.texts.countries)
                .or_else(|_| Phone::parse(&filter.text))
            && self.store.read().await?.user_by_phone(&phone).await?.is_some()
        {
            filter.text = phone.as_str().to_owned();
        }
        let is_narrowed =
            filter.state.is_some() || filter.method.is_some() || !filter.role.is_empty();
        let mut db = match is_narrowed {
            true => self.store.read_at_length().await?,
            false => self.store.read().await?,
        };
        if filter.text.is_empty() || !db.has_more_users_than(FEW_USERS).await? {
            return Ok((db.users_holding(&filter, place).await?, true));
        }
        if !filter.everywhere {
            let mut found = db.users_whose_address_begins(&filter, place).await?;
            if *place == Place::First && !is_narrowed {
                let exact = match Phone::parse(&filter.text) {
                    Ok(phone) => db.user_by_phone(&phone).await?,
                    Err(_) => db.user(&filter.text).await?,
                };
                let exact = exact.filter(|it| !found.rows.contains(it));
                found.rows.splice(..0, exact);
            }
            if !found.rows.is_empty() {
                return Ok((found, false));
            }
        }
        drop(db);
        Ok((self.store.read_at_length().await?.users_holding(&filter, place).await?, true))
    }

    pub async fn user(&self, uid: &str) -> Result<User> {
        let uid = parse_uid(uid).ok_or(AuthError::UnknownUser)?;
        self.store.read().await?.user(&uid).await?.ok_or(AuthError::UnknownUser)
    }

    pub async fn account(&self, user: User) -> Result<Account> {
        self.store.read().await?.account(user).await
    }

    pub async fn report(&self, who: &str) -> Result<Report> {
        self.report_of(self.find_user(who).await?).await
    }

    pub async fn report_of(&self, user: User) -> Result<Report> {
        self.report_on(user, None, RECENT_ACTIVITY).await
    }

    pub async fn each_account<E: From<AuthError>>(
        &self,
        visit: impl FnMut(Account) -> Result<(), E>,
    ) -> Result<(), E> {
        self.store.each_account(visit).await
    }

    /// Each user once.
    pub async fn look_up(
        &self,
        Lookup { uids, emails, phones, identities }: &Lookup,
    ) -> Result<Vec<Record>> {
        if uids.len() + emails.len() + phones.len() + identities.len() > MOST_LOOKED_UP {
            return Err(AuthError::TooManyUsers(MOST_LOOKED_UP));
        }
        let emails: Vec<_> = emails.iter().flat_map(|email| Email::parse(email)).collect();
        let phones: Vec<_> = phones.iter().flat_map(|phone| Phone::parse(phone)).collect();
        let readable = identities.iter().filter(|(_, subject)| !subject.contains(char::is_control));
        let identities: Vec<_> =
            readable.filter_map(|(id, subject)| Some((Provider::outside(id)?, subject))).collect();
        let mut keys: Vec<_> =
            uids.iter().filter(|uid| parse_uid(uid).is_some()).map(|uid| Key::Uid(uid)).collect();
        keys.extend(emails.iter().map(Key::Email).chain(phones.iter().map(Key::Phone)));
        keys.extend(identities.iter().map(|(provider, subject)| Key::Identity(provider, subject)));

        let (mut db, mut found) = (self.store.read().await?, Vec::<Record>::new());
        for key in keys {
            let record = db.record(&key).await?;
            found.extend(
                record.filter(|new| {
                    found.iter().all(|it| it.account.user.uid != new.account.user.uid)
                }),
            );
        }
        Ok(found)
    }

    /// The users after a uid, and whether more follow.
    pub async fn page(&self, after: &str, size: usize) -> Result<(Vec<Record>, bool)> {
        if !(1..=LARGEST_PAGE).contains(&size) || !(after.is_empty() || parse_uid(after).is_some())
        {
            return Err(AuthError::InvalidPage);
        }
        let mut records = self.store.read().await?.records_after(after, size as i64 + 1).await?;
        let more = records.len() > size;
        records.truncate(size);
        Ok((records, more))
    }
}
