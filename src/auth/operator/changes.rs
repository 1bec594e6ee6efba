//! Making, changing and deleting users.

use crate::{
    auth::{Operator, revocation::SUSPECT_FOR},
    crypto::random_id,
    model::{
        Action, AuthError, Claims, DEFAULT_ROLE, Email, Event, Identity, Language, LinkKind, Name,
        Phone, ProjectChange, Provider, Removals, Result, StoredHash, User, parse_photo_url,
        parse_role, parse_uid,
    },
    store::Db,
};

const MOST_DELETED: usize = 1000;
/// Few enough that one transaction holds up no login.
const DELETED_AT_ONCE: usize = 50;

/// `None` leaves a field as it is, and empty text clears a name, photo or phone number.
#[derive(Default)]
pub struct UserChange<'a> {
    pub email: Option<&'a str>,
    pub email_verified: Option<bool>,
    pub password: Option<&'a str>,
    pub phone: Option<&'a str>,
    pub name: Option<&'a str>,
    pub photo_url: Option<&'a str>,
    pub role: Option<&'a str>,
    /// Replaces them all, the role too.
    pub claims: Option<Claims>,
    pub disabled: Option<bool>,
    pub link: Option<Identity>,
    /// The ids of ways to sign in.
    pub unlink: &'a [String],
    pub remove_second_factor: bool,
    pub remove_passkeys: bool,
    pub end_sessions: bool,
}

impl UserChange<'_> {
    fn removes(&self, provider: &Provider) -> bool {
        self.unlink.iter().any(|id| id == provider.id())
    }

    pub(super) fn apply(&self, user: &mut User, hash: Option<StoredHash>) -> Result<()> {
        let given = |text: &&str| !text.is_empty();
        if let Some(email) =
            self.email.map(Email::parse).transpose()?.filter(|email| !user.has_address(email))
        {
            (user.email, user.email_verified) = (Some(email), false);
        }
        user.email_verified =
            self.email_verified.unwrap_or(user.email_verified) && user.email.is_some();
        user.password_hash = hash.or(user.password_hash.take());
        if self.removes(&Provider::PASSWORD) {
            user.remove_method(&Provider::PASSWORD);
        }
        if let Some(phone) = self.phone.or(self.removes(&Provider::PHONE).then_some("")) {
            user.phone = Some(phone).filter(given).map(Phone::parse).transpose()?;
        }
        if let Some(name) = self.name {
            user.name = Name::parse(name)?.into();
        }
        if let Some(url) = self.photo_url {
            user.photo_url = Some(url).filter(given).map(parse_photo_url).transpose()?;
        }
        if let Some(claims) = &self.claims {
            user.set_claims(Some(claims.clone()));
        }
        if let Some(role) = self.role {
            user.role = parse_role(role)?;
        }
        user.factors.totp.take_if(|_| self.remove_second_factor);
        user.factors.passkeys.retain(|_| !self.remove_passkeys);
        user.disabled = self.disabled.unwrap_or(user.disabled);
        Ok(())
    }
}

impl Operator {
    pub async fn create_user(&self, uid: Option<&str>, fields: UserChange<'_>) -> Result<User> {
        let (mut db, user) = self.add_user(uid, fields, Language::default()).await?;
        self.note(
            &mut db,
            &user,
            Event::CreatedByOperator,
            Some(&*user.role).filter(|it| *it != DEFAULT_ROLE),
        )
        .await?;
        db.commit().await.map(|()| user)
    }

    /// The caller records it, and commits.
    pub(super) async fn add_user(
        &self,
        uid: Option<&str>,
        fields: UserChange<'_>,
        language: Language,
    ) -> Result<(Db, User)> {
        let uid = uid.map_or_else(|| Some(random_id()), parse_uid).ok_or(AuthError::InvalidUid)?;
        let mut user = User::new(uid, None, Name::default(), language, self.clock.now());
        fields.apply(&mut user, self.hash_of(&fields).await?)?;
        let mut db = self.store.write().await?;
        if !db.insert_user(&user).await? {
            return Err(match &user.email {
                _ if db.user(&user.uid).await?.is_some() => AuthError::UidTaken,
                Some(email) if db.user_by_email(email).await?.is_some() => AuthError::EmailTaken,
                _ => AuthError::PhoneTaken,
            });
        }
        Ok((db, user))
    }

    /// All of it, or none.
    pub async fn change_user(&self, uid: &str, change: UserChange<'_>) -> Result<User> {
        let hash = self.hash_of(&change).await?;
        let (mut db, before) = self.edit(uid).await?;
        let mut user = before.clone();
        change.apply(&mut user, hash)?;
        // As at a reset: whoever had the old password could have added one.
        let trusted_before = self.clock.now() - SUSPECT_FOR;
        user.factors
            .passkeys
            .retain(|it| change.password.is_none() || it.created_at < trusted_before);
        // Apps set claims and go on with the same cookie, as at Firebase.
        if change.role.is_some() && user.role != before.role {
            self.outdate_cookies(&mut db, &mut user).await?;
        }
        let identities = db.identities(uid).await?;
        let replaced = |it: &Identity| {
            change
                .link
                .as_ref()
                .is_some_and(|new| new.provider == it.provider && new.subject != it.subject)
        };
        let gone: Vec<_> =
            identities.iter().filter(|it| change.removes(&it.provider) || replaced(it)).collect();

        // Sessions may have come in by what is being replaced or removed.
        let new_address = user.email != before.email;
        let new_password = user.password_hash != before.password_hash;
        let lost_phone = before.phone.is_some() && user.phone != before.phone;
        let lost_any = (new_address && before.email.is_some())
            || new_password
            || lost_phone
            || user.factors != before.factors
            || !gone.is_empty();
        let opens_a_way = new_address
            || user.email_verified != before.email_verified
            || user.phone != before.phone
            || change.link.is_some();
        if lost_any || opens_a_way {
            self.check_may_open(&before)?;
        }
        if lost_any || change.end_sessions {
            let methods =
                gone.iter().map(|it| it.provider.id()).chain(new_password.then_some("password"));
            let removals = Removals(
                methods
                    .chain(lost_phone.then_some("phone"))
                    .fold(0, |all, id| all | Removals::of(id).0),
            );
            self.lock_others_out(&mut db, &mut user, None, removals).await?;
        }
        if new_address || new_password {
            db.delete_links(uid, None).await?;
        }
        if new_address {
            db.delete_links(uid, Some(LinkKind::RecoverEmail)).await?;
        }
        let removals = [
            (user.factors.totp != before.factors.totp, Event::SecondFactorRemoved),
            (user.factors.passkeys != before.factors.passkeys, Event::PasskeyRemoved),
        ];
        for (_, event) in removals.into_iter().filter(|(happened, _)| *happened) {
            self.note(&mut db, &user, event, None).await?;
            self.tell_owner(&mut db, &before, event, None, None).await?;
        }
        for provider in
            gone.iter().map(|it| &it.provider).chain(change.link.as_ref().map(|it| &it.provider))
        {
            db.delete_identities(uid, Some(provider)).await?;
        }
        if let Some(identity) = &change.link
            && !db.insert_identity(uid, identity, None).await?
        {
            return Err(AuthError::IdentityOfAnother);
        }
        if user.disabled != before.disabled {
            self.follow_disabling(&mut db, &mut user).await?;
        }
        db.save_user(&user).await?;
        self.tell_project(&mut db, &user, &change).await?;

        let edited = [
            (new_address || user.email_verified != before.email_verified, "email"),
            (new_password, "password"),
            (user.phone != before.phone, "phone"),
            (user.name != before.name, "name"),
            (user.photo_url != before.photo_url, "photo"),
            (change.link.is_some() || !gone.is_empty(), "providers"),
        ];
        let edited = edited
            .iter()
            .filter_map(|(changed, name)| changed.then_some(*name))
            .collect::<Vec<_>>()
            .join(", ");
        let events = [
            (!edited.is_empty(), Event::EditedByOperator, Some(&*edited)),
            (
                change.role.is_some() || user.role != before.role,
                Event::RoleChanged,
                Some(&*user.role),
            ),
            (change.claims.is_some(), Event::ClaimsChanged, None),
            (
                user.disabled != before.disabled,
                if user.disabled { Event::Disabled } else { Event::Enabled },
                None,
            ),
            (change.end_sessions, Event::SignedOutByOperator, None),
        ];
        for (_, event, detail) in events.into_iter().filter(|(happened, ..)| *happened) {
            self.note(&mut db, &user, event, detail).await?;
        }
        db.commit().await.map(|()| user)
    }

    async fn tell_project(&self, db: &mut Db, user: &User, change: &UserChange<'_>) -> Result<()> {
        // Our verify reads the role afresh; Firebase's tokens would carry the old one for good.
        if change.role.is_some() || change.claims.is_some() {
            let removals =
                if change.claims.is_some() { Removals::CLAIMS } else { Removals::default() };
            self.revoke_in_project(
                db,
                user,
                ProjectChange { revoked_at: self.clock.now(), removals },
                None,
            )
            .await?;
        }
        // Enabling counts also for a user who is disabled at Firebase alone.
        let removals =
            if change.disabled == Some(false) { Removals::BLOCK } else { Removals::default() };
        self.queue_copy(db, &user.uid, ProjectChange { removals, ..ProjectChange::default() }).await
    }

    /// For a user who has just been disabled or enabled; the caller saves them. The sessions stay while
    /// the user is disabled, so that apps can be told why they fail, and end at the enabling.
    pub(super) async fn follow_disabling(&self, db: &mut Db, user: &mut User) -> Result<()> {
        if !user.disabled {
            return db.delete_sessions(&user.uid, None).await;
        }
        user.upstream_valid_from = self.clock.now();
        db.delete_links(&user.uid, None).await?;
        let change =
            ProjectChange { revoked_at: user.upstream_valid_from, ..ProjectChange::default() };
        self.revoke_in_project(db, user, change, None).await
    }

    pub async fn delete_user(&self, uid: &str) -> Result<User> {
        let (mut db, user) = self.edit(uid).await?;
        self.remove(&mut db, &user).await?;
        db.commit().await.map(|()| user)
    }

    /// Returns the positions of those who stay because they are not disabled. An unknown uid is no error.
    pub async fn delete_users(&self, uids: &[String], enabled_too: bool) -> Result<Vec<usize>> {
        if uids.len() > MOST_DELETED {
            return Err(AuthError::TooManyUsers(MOST_DELETED));
        }
        let mut named: Vec<_> =
            uids.iter().zip(0..).filter(|(uid, _)| parse_uid(uid).is_some()).collect();
        // In one order, so that two batches cannot wait for each other.
        named.sort();
        let mut kept = Vec::new();
        for chunk in named.chunks(DELETED_AT_ONCE) {
            let mut db = self.store.write().await?;
            for &(uid, position) in chunk {
                match db.lock_user(uid).await? {
                    Some(user) if user.disabled || enabled_too => {
                        self.remove(&mut db, &user).await?
                    }
                    Some(_) => kept.push(position),
                    None => {}
                }
            }
            db.commit().await?;
        }
        kept.sort_unstable();
        Ok(kept)
    }

    async fn remove(&self, db: &mut Db, user: &User) -> Result<()> {
        tracing::info!(uid = user.uid, by = self.key_name(), "a user is deleted");
        self.audit_user(db, Action::UserDeleted, user, "").await?;
        self.remove_user(db, user).await
    }

    async fn hash_of(&self, change: &UserChange<'_>) -> Result<Option<StoredHash>> {
        let Some(password) = change.password else { return Ok(None) };
        self.hash_new_password(password).await.map(Some)
    }

    pub(super) async fn edit(&self, uid: &str) -> Result<(Db, User)> {
        let (db, user) =
            self.store.edit_user(&parse_uid(uid).ok_or(AuthError::UnknownUser)?).await?;
        Ok((db, user.ok_or(AuthError::UnknownUser)?))
    }
}
