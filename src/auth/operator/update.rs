//! `import --update`: later changes in the other system, but never over one made here.
//!
//! Each imported user keeps a digest of each field as the file last gave it. A field that still has
//! that digest here has not been changed here.

use std::fmt;

use crate::{
    auth::{Operator, revocation::Trace},
    crypto::TokenHash,
    model::{Account, DEFAULT_ROLE, Event, ProjectChange, Removals, Result, Timestamp},
    store::{Db, Key},
    transfer::{Entry, Field, Problem, Row, Update},
};

const DIGEST_LENGTH: usize = 6;
/// In place of a digest: the field is Gapura's from now on.
const CHANGED_HERE: &str = "-";

/// In the order in which their digests are stored.
const FIELDS: [(Field, &str); 9] = [
    (Field::Email, "email"),
    (Field::Password, "password"),
    (Field::Phone, "phone number"),
    (Field::Identities, "providers"),
    (Field::Name, "name"),
    (Field::Photo, "photo"),
    (Field::Role, "role"),
    (Field::Claims, "claims"),
    (Field::Disabled, "disabled state"),
];

impl Field {
    fn is_way_in(self) -> bool {
        matches!(self, Self::Email | Self::Password | Self::Phone | Self::Identities)
    }

    fn digest(self, Account { user, identities }: &Account) -> String {
        let text = match self {
            Self::Email => {
                user.email.as_ref().map(|email| format!("{email} {}", user.email_verified))
            }
            Self::Password => user.password_hash.as_ref().map(|hash| hash.0.clone()),
            Self::Phone => user.phone.as_ref().map(|phone| phone.as_str().to_owned()),
            Self::Identities => Some(
                identities
                    .iter()
                    .map(|it| format!("{} {}\n", it.provider.id(), it.subject))
                    .collect(),
            ),
            Self::Name => Some(user.name.clone()),
            Self::Photo => user.photo_url.clone(),
            Self::Role => Some(user.role.clone()),
            Self::Claims => user.claims.as_ref().map(|claims| claims.as_str().to_owned()),
            Self::Disabled => user.disabled.then(|| "disabled".to_owned()),
        };
        // Empty for an empty field, which most are.
        let digest = |text: String| String::from(TokenHash::of(&text))[..DIGEST_LENGTH].to_owned();
        text.filter(|text| !text.is_empty()).map(digest).unwrap_or_default()
    }

    fn copy(self, Account { user: from, identities }: &Account, to: &mut Account) {
        let user = &mut to.user;
        match self {
            Self::Email => {
                (user.email, user.email_verified) = (from.email.clone(), from.email_verified)
            }
            Self::Password => user.password_hash.clone_from(&from.password_hash),
            Self::Phone => user.phone.clone_from(&from.phone),
            Self::Identities => to.identities.clone_from(identities),
            Self::Name => user.name.clone_from(&from.name),
            Self::Photo => user.photo_url.clone_from(&from.photo_url),
            Self::Role => user.role.clone_from(&from.role),
            Self::Claims => user.claims.clone_from(&from.claims),
            Self::Disabled => user.disabled = from.disabled,
        }
    }
}

#[derive(PartialEq)]
pub(super) struct Marks {
    /// Only a file of the same format says anything about what was left out since.
    format: String,
    /// While the user has this one, no way in was removed or replaced here.
    credentials_version: i64,
    digests: Vec<String>,
}

impl fmt::Display for Marks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.format, self.credentials_version, self.digests.join(" "))
    }
}

impl Marks {
    pub fn of(entry: &Entry) -> Self {
        let digests = FIELDS.iter().map(|(field, _)| field.digest(&entry.account)).collect();
        Self { format: entry.format.letter().to_string(), credentials_version: 0, digests }
    }

    fn parse(stored: &str) -> Option<Self> {
        let mut parts = stored.split(' ').map(str::to_owned);
        let marks = Self {
            format: parts.next()?,
            credentials_version: parts.next()?.parse().ok()?,
            digests: parts.collect(),
        };
        (marks.digests.len() == FIELDS.len()).then_some(marks)
    }

    /// For a user with no marks of this format: what agrees is the file's, and so is what an earlier
    /// import could not keep. Rights are only ever taken away, and not once an operator has set them.
    async fn guess(db: &mut Db, here: &Account, file: &Entry) -> Result<Self> {
        let (user, theirs, mut marks) = (&here.user, &file.account.user, Self::of(file));
        let mut never = async |event| {
            db.count_events(&user.uid, event, Timestamp::default()).await.map(|count| count == 0)
        };
        let never_enabled = never(Event::Enabled).await?;
        let never_promoted =
            never(Event::RoleChanged).await? && never(Event::ClaimsChanged).await?;
        for (&(field, _), digest) in FIELDS.iter().zip(&mut marks.digests) {
            let own = field.digest(here);
            let untouched = match field {
                Field::Email => user.email == theirs.email && !user.email_verified,
                // No login has replaced it.
                Field::Password => {
                    user.password_hash.as_ref().is_some_and(|hash| hash.0.starts_with("raw:"))
                }
                Field::Phone | Field::Identities | Field::Claims => own.is_empty(),
                Field::Role => theirs.role == DEFAULT_ROLE && never_promoted,
                Field::Disabled => theirs.disabled && never_enabled,
                Field::Name | Field::Photo => false,
            };
            *digest = if untouched || own == *digest { own } else { CHANGED_HERE.to_owned() };
        }
        // An export carries these two signs of a change, but not the version.
        if user.upstream_valid_from != Timestamp::default() || marks.digests[0] == CHANGED_HERE {
            marks.credentials_version = -1;
        }
        Ok(marks)
    }
}

impl Operator {
    /// Gives each row that is a known user its [`Update`], and skips those who were deleted here.
    pub(super) async fn update_known(
        &self,
        db: &mut Db,
        rows: &mut [Row],
        dry_run: bool,
    ) -> Result<()> {
        for entry in rows.iter_mut().flat_map(|row| &mut row.content).filter(|entry| !entry.has_uid)
        {
            // Anyone may have registered an address, so it finds only a user who was imported.
            if let Some(email) = &entry.account.user.email
                && let Some(uid) = Key::Email(email).holder(db).await?
                && !db.import_marks(&[&uid]).await?.is_empty()
            {
                entry.account.user.uid = uid;
            }
        }
        let uids: Vec<_> = rows
            .iter()
            .flat_map(|row| &row.content)
            .map(|entry| entry.account.user.uid.as_str())
            .collect();
        let stored = db.import_marks(&uids).await?;
        for row in rows {
            let Ok(entry) = &mut row.content else { continue };
            let (file, uid) = (Marks::of(entry), &entry.account.user.uid);
            let marks = stored.get(uid).and_then(|marks| Marks::parse(marks));
            let marks = marks.filter(|marks| marks.format == file.format);
            if marks.as_ref().is_some_and(|marks| marks.digests == file.digests) {
                entry.update = Some(Update::default());
                continue;
            }
            match if dry_run { db.user(uid).await? } else { db.lock_user(uid).await? } {
                Some(user) => {
                    let here = db.account(user).await?;
                    entry.update = Some(self.merge(db, here, entry, marks, dry_run).await?);
                }
                None if was_deleted(db, entry).await? => {
                    row.content = Err(Problem::Skipped("it was deleted in Gapura".to_owned()));
                }
                None => {}
            }
        }
        Ok(())
    }

    async fn merge(
        &self,
        db: &mut Db,
        here: Account,
        file: &Entry,
        marks: Option<Marks>,
        dry_run: bool,
    ) -> Result<Update> {
        // Without marks, a link is one that an earlier import dropped, and not a new one.
        let linked_at = marks.as_ref().map(|_| self.clock.now());
        let mut marks = match marks {
            Some(marks) => marks,
            None => Marks::guess(db, &here, file).await?,
        };
        // Otherwise a squatter whom the owner has put out here could come back from there.
        // Nor may whoever can write to the other system become an operator here.
        let ways_in_are_theirs =
            marks.credentials_version == here.user.credentials_version && !here.user.operator;
        let (mut merged, mut update, mut replaces_way_in) =
            (here.clone(), Update::default(), false);
        for (&(field, name), mark) in FIELDS.iter().zip(&mut marks.digests) {
            let (own, theirs) = (field.digest(&here), field.digest(&file.account));
            if theirs == *mark || file.unstated.contains(&field) {
                continue;
            }
            // A login replaces the hash, which is no change.
            let untouched = own == *mark || (field == Field::Password && mark != CHANGED_HERE);
            let mut wanted = merged.clone();
            field.copy(&file.account, &mut wanted);
            if own == theirs {
                CHANGED_HERE.clone_into(mark);
            } else if !untouched || (field.is_way_in() && !ways_in_are_theirs) {
                update.kept.push(name);
            } else if field.is_way_in() && is_anothers(db, &wanted).await? {
                update.clashing.push(name);
            } else {
                replaces_way_in |= field.is_way_in() && !own.is_empty();
                (merged, *mark) = (wanted, theirs);
                update.taken.push(name);
            }
        }
        // The address's owner has arrived there, so only the ways in that they have there may stay.
        if merged.user.email == here.user.email
            && merged.user.email_verified
            && !here.user.email_verified
        {
            for field in [Field::Password, Field::Phone, Field::Identities] {
                field.copy(&file.account, &mut merged);
            }
            replaces_way_in |= !std::mem::take(&mut merged.user.factors.passkeys).is_empty();
        }
        if dry_run {
            return Ok(update);
        }
        let Account { mut user, identities } = merged;
        if replaces_way_in {
            self.lock_others_out(db, &mut user, None, Removals::default()).await?;
            db.delete_links(&user.uid, None).await?;
            marks.credentials_version = user.credentials_version;
        }
        if user.disabled != here.user.disabled {
            self.follow_disabling(db, &mut user).await?;
        }
        if user.role != here.user.role {
            self.outdate_cookies(db, &mut user).await?;
        }
        if user.role != here.user.role
            || (user.claims != here.user.claims && here.user.claims.is_some())
        {
            self.revoke_in_project(
                db,
                &user,
                ProjectChange { revoked_at: self.clock.now(), removals: Removals::CLAIMS },
                None,
            )
            .await?;
        }
        for gone in here.identities.iter().filter(|identity| !identities.contains(identity)) {
            db.delete_identities(&user.uid, Some(&gone.provider)).await?;
        }
        for new in identities.iter().filter(|identity| !here.identities.contains(identity)) {
            db.insert_identity(&user.uid, new, linked_at).await?;
        }
        if !update.taken.is_empty() {
            db.save_user(&user).await?;
            self.note(db, &user, Event::UpdatedByImport, Some(&update.taken.join(", "))).await?;
        }
        db.set_import_marks(&user.uid, &marks.to_string()).await?;
        Ok(update)
    }
}

async fn is_anothers(db: &mut Db, account: &Account) -> Result<bool> {
    for key in Key::all_of(account) {
        if key.holder(db).await?.is_some_and(|holder| holder != account.user.uid) {
            return Ok(true);
        }
    }
    Ok(false)
}

async fn was_deleted(db: &mut Db, entry: &Entry) -> Result<bool> {
    let trace = match &entry.account.user.email {
        Some(email) if !entry.has_uid => Trace::Address(email),
        _ => Trace::Uid(&entry.account.user.uid),
    };
    Ok(trace.deleted_at(db).await?.is_some())
}
