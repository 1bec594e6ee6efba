//! Registering and logging in with a password.

use crate::{
    auth::{Admission, Core, Methods, admission::Proof, require, throttle::Limit, to_completion},
    crypto::{password::is_current, random_id},
    model::{
        AuthError, Client, Email, Event, Name, Password, Provider, Result, StoredHash, User,
        text::is_blank,
    },
    store::Db,
    upstream::breaches,
};

impl Methods {
    pub async fn register(
        &self,
        email: &str,
        password: &str,
        name: &str,
        client: &Client,
    ) -> Result<Admission> {
        if [email, password, name].into_iter().any(is_blank) {
            return Err(AuthError::RegisterFieldsRequired);
        }
        self.register_unnamed_too(email, password, name, client).await
    }

    /// The Firebase SDK registers first and gives the name later.
    pub async fn register_unnamed_too(
        &self,
        email: &str,
        password: &str,
        name: &str,
        client: &Client,
    ) -> Result<Admission> {
        self.count_sign_in("register", self.try_register(email, password, name, client).await)
    }

    async fn try_register(
        &self,
        email: &str,
        password: &str,
        name: &str,
        client: &Client,
    ) -> Result<Admission> {
        self.require_passwords()?;
        let (email, name) = (Email::parse(email)?, Name::parse(name)?);
        // Admission asks again. Asked first, it spares a hash, and tells nobody who has an account.
        self.settings.site.sign_up.check_newcomer(Some(&email))?;
        let password = self.settings.site.password_policy.admit(password)?;
        // Refused tries count too: `Email sudah terdaftar` tells who has an account.
        self.spend_now(Limit::registrations(client)).await?;
        // The insert decides a race, but would wait for a row that is held elsewhere.
        if self.store.read().await?.user_by_email(&email).await?.is_some() {
            return Err(AuthError::EmailTaken);
        }
        self.refuse_breached(&password).await?;
        let turn = self.hasher.turn().await?;
        let password_hash = Some(turn.hash(password).await?);

        drop(turn);
        let language = client.language.unwrap_or_default();
        let user = User {
            password_hash,
            ..User::new(random_id(), Some(email), name, language, self.clock.now())
        };
        self.admit(Proof::Registration { user, method: Provider::PASSWORD }, client).await
    }

    pub async fn login(&self, email: &str, password: &str, client: &Client) -> Result<Admission> {
        if is_blank(email) || is_blank(password) {
            return Err(AuthError::LoginFieldsRequired);
        }
        let (email, password) = (Email::parse(email)?, Password::parse(password)?);
        let (auth, client) = (self.clone(), client.clone());
        let outcome = to_completion(async move {
            let (db, user) = auth.check_password(&email, password, &client).await?;
            auth.admit(Proof::Holder { db, user, method: Provider::PASSWORD }, &client).await
        });
        self.count_sign_in("password", outcome.await)
    }

    /// How the owner of an address can sign in, in Firebase's words; `None` when such things are hidden.
    pub async fn of_address(&self, email: &str, client: &Client) -> Result<Option<Vec<String>>> {
        let email = Email::parse(email)?;
        if self.settings.site.hide_unknown_email {
            return Ok(None);
        }
        self.spend_now(Limit::address_lookups(client)).await?;
        let mut db = self.store.read().await?;
        let Some(user) = db.user_by_email(&email).await? else { return Ok(Some(Vec::new())) };
        let own = [(user.has_password(), "password"), (user.uses_email_link, "emailLink")];
        let own = own.into_iter().filter(|(has, _)| *has).map(|(_, name)| name.to_owned());
        let others =
            db.account(user).await?.providers().into_iter().filter(|it| *it != Provider::PASSWORD);
        Ok(Some(own.chain(others.map(|it| it.id().to_owned())).collect()))
    }
}

impl Core {
    pub(in crate::auth) fn require_passwords(&self) -> Result<()> {
        require(self.settings.site.methods.password)
    }

    pub(in crate::auth) async fn hash_new_password(&self, typed: &str) -> Result<StoredHash> {
        let password = self.settings.site.password_policy.admit(typed)?;
        self.refuse_breached(&password).await?;
        self.hasher.turn().await?.hash(password).await
    }

    async fn refuse_breached(&self, password: &Password) -> Result<()> {
        match self.settings.breach_check_url.as_ref().zip(self.web.as_ref()) {
            Some((url, web)) if breaches::lists(url, web, password).await? => {
                Err(AuthError::PasswordTooCommon)
            }
            _ => Ok(()),
        }
    }

    /// Checks a password within the limits. On success the user is locked in the returned
    /// transaction and the password is still theirs; the caller must commit.
    pub(in crate::auth) async fn check_password(
        &self,
        email: &Email,
        password: Password,
        client: &Client,
    ) -> Result<(Db, User)> {
        self.require_passwords()?;
        let turn = self.hasher.turn().await?;
        let user = self.store.read().await?.user_by_email(email).await?;
        if user.is_none() && !self.settings.site.hide_unknown_email {
            self.spend_now(Limit::failed_logins(client)).await?;
            return Err(AuthError::UnknownEmail);
        }
        let guess = self.admit_guess(email, user.as_ref(), client).await?;
        let (right, upgraded) = match user.as_ref().and_then(|user| user.password_hash.as_ref()) {
            Some(stored) => {
                let right = turn.verify(password.clone(), stored.clone()).await?;
                (
                    right,
                    if right && !is_current(stored) {
                        Some(turn.hash(password).await?)
                    } else {
                        None
                    },
                )
            }
            // The same work as a check, so that the time taken tells nothing.
            None => turn.hash(password).await.map(|_| (false, None))?,
        };

        // Waiting for this user's row must not keep others from hashing.
        drop(turn);
        let (mut db, unchanged) = match user {
            Some(checked) => {
                let (db, locked) = self.store.edit_user(&checked.uid).await?;
                (db, locked.filter(|user| user.credentials_version == checked.credentials_version))
            }
            None => (self.store.write().await?, None),
        };
        self.settle_guess(&mut db, guess, !right).await?;
        if let Some(user) = unchanged.as_ref().filter(|_| !right) {
            self.record(&mut db, &user.uid, Event::WrongPassword, None, Some(client)).await?;
        }
        let Some(mut user) = unchanged.filter(|_| right) else {
            db.commit().await?;
            return Err(AuthError::WrongCredentials);
        };
        if upgraded.is_some() {
            user.password_hash = upgraded;
            db.save_user(&user).await?;
        }
        Ok((db, user))
    }
}
