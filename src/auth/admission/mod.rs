//! The one way from a proof to a session. A rule here holds for every way in.

mod by_contact;
mod by_uid;
mod joining;
mod second_factor;

use second_factor::First;
pub use second_factor::Pending;

use super::{Answered, Core, methods::BackendProof, session::LONGEST_IDLE, throttle::Limit};
use crate::{
    crypto::{Secret, random_id},
    model::{
        AuthError, Caller, Client, Contact, FactorKind, LinkKind, Profile, Provider, ProviderProof,
        Result, SecondFactor, Session, TallyKind, Timestamp, User,
    },
    store::Db,
};

/// What each way in ends in.
pub(super) enum Proof<'a> {
    /// Of someone who asks for a new account.
    Registration {
        user: User,
        method: Provider,
    },
    /// Of a secret of this account, which the method has locked in `db`.
    Holder {
        db: Db,
        user: User,
        method: Provider,
    },
    Provider(&'a ProviderProof),
    Backend(BackendProof),
    /// Of a mailbox or a phone.
    Contact(&'a Answered),
    /// Of a passkey of this account, which the method has locked in `db`.
    Passkey {
        db: Db,
        user: User,
        id: String,
    },
    /// Of a session on the pages, which the method holds in `db`.
    Pages {
        db: Db,
        caller: Box<Caller>,
    },
}

pub enum Admission {
    SignedIn(Box<SignIn>),
    /// The address has an account, whose owner must sign in and link the provider themselves.
    NeedsLinking,
    /// The first factor was right. Nothing of the sign-in has been done yet.
    NeedsSecondFactor(Box<Pending>),
}

impl Admission {
    /// For a door that can go no further with any other outcome.
    pub fn signed_in(self) -> Result<SignIn> {
        match self {
            Self::SignedIn(sign_in) => Ok(*sign_in),
            Self::NeedsLinking => Err(AuthError::EmailTaken),
            Self::NeedsSecondFactor(_) => Err(AuthError::SecondFactorRequired),
        }
    }
}

/// A new session. Each door hands out what its client needs: the cookie, or tokens.
pub struct SignIn {
    pub caller: Caller,
    pub cookie: Secret,
    pub arrival: Arrival,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrival {
    Returning,
    Registered,
    /// Joined to an account whose address nobody had proven. Its earlier ways in are gone.
    Reclaimed,
}

/// An account that is locked, or just made, in a transaction that has yet to be committed.
struct Found {
    db: Db,
    user: User,
    arrival: Arrival,
}

/// How a session comes about.
struct Opening {
    method: Provider,
    by_mail: bool,
    auth_time: Timestamp,
    backend: Option<BackendProof>,
    second_factor: Option<SecondFactor>,
    parent: Option<Session>,
}

impl Core {
    pub(super) async fn admit(&self, proof: Proof<'_>, client: &Client) -> Result<Admission> {
        self.admit_with(proof, None, client).await
    }

    /// `shown` is a second factor that was just checked against the account that the proof led to.
    async fn admit_with(
        &self,
        proof: Proof<'_>,
        shown: Option<SecondFactor>,
        client: &Client,
    ) -> Result<Admission> {
        let now = self.clock.now();
        let by = |method| Opening {
            method,
            by_mail: false,
            auth_time: now,
            backend: None,
            parent: None,
            second_factor: shown.clone(),
        };
        // With no first factor to keep, none is asked for after it.
        let (found, opening, first) = match proof {
            Proof::Backend(proof) => {
                let (found, auth_time) =
                    (self.account_named_by(&proof, client).await?, proof.issued_at.min(now));
                (found, Opening { auth_time, backend: Some(proof), ..by(Provider::CUSTOM) }, None)
            }
            Proof::Registration { user, method } => {
                let made = self.make_account(self.store.write().await?, user).await?;
                (made.ok_or(AuthError::EmailTaken)?, by(method), None)
            }
            Proof::Passkey { db, user, id } => {
                self.check_admissible(&user, None)?;
                let second_factor = Some(SecondFactor { kind: FactorKind::Passkey, id });
                (
                    Found { db, user, arrival: Arrival::Returning },
                    Opening { second_factor, ..by(Provider::PASSKEY) },
                    None,
                )
            }
            Proof::Contact(answered) => {
                let found = self.account_reached_at(answered, client).await?;
                let by_mail = matches!(answered.contact(), Contact::Email(_));
                let opening = Opening { by_mail, ..by(answered.contact().provider()) };
                (found, opening, Some(First::Contact(answered.clone())))
            }
            Proof::Pages { db, caller } => {
                let Caller { user, session } = *caller;
                self.check_admissible(&user, None)?;
                let opening = Opening {
                    method: session.provider.clone(),
                    by_mail: session.by_mail,
                    auth_time: session.auth_time,
                    backend: None,
                    second_factor: session.second_factor.clone(),
                    parent: Some(session),
                };
                (Found { db, user, arrival: Arrival::Returning }, opening, None)
            }
            Proof::Holder { db, user, method } => match self.check_admissible(&user, None) {
                Ok(()) => {
                    let first = First::Password { credentials_version: user.credentials_version };
                    (Found { db, user, arrival: Arrival::Returning }, by(method), Some(first))
                }
                // The method's count of guesses stands.
                Err(refusal) => return db.commit().await.and(Err(refusal)),
            },
            Proof::Provider(proof) => match self.account_for(proof, Some(client)).await {
                Ok(mut found) => {
                    self.spend(&mut found.db, Limit::provider_sessions(client)).await?;
                    let opening = Opening {
                        auth_time: self.signed_in_at(proof),
                        ..by(proof.brand.provider())
                    };
                    (found, opening, Some(First::of_provider(proof)))
                }
                Err(AuthError::EmailTaken) => return Ok(Admission::NeedsLinking),
                Err(refusal) => return Err(refusal),
            },
        };
        match (first, &found.user.factors.totp, &shown) {
            (Some(first), Some(_), None) => second_factor::ask(found, first).await,
            (_, totp, Some(shown)) if totp.as_ref().is_none_or(|totp| totp.id != shown.id) => {
                Err(AuthError::UnknownCeremony)
            }
            _ => Ok(Admission::SignedIn(self.open_session(found, opening, client).await?.into())),
        }
    }

    /// A provider may issue a new token without asking anything of its user.
    fn signed_in_at(&self, ProviderProof { said, .. }: &ProviderProof) -> Timestamp {
        let stated =
            said.profile["auth_time"].as_i64().filter(|_| self.settings.site.strict.is_on());
        stated
            .map_or(said.issued_at, |seconds| Timestamp::from_seconds(seconds).min(said.issued_at))
    }

    /// For `verify`: the same checks and no session. It writes nothing for a user who is known.
    pub(super) async fn recognize(&self, proof: &ProviderProof) -> Result<Profile> {
        let known = self.owner_of(&proof.said.identity).await?;
        let is_fit =
            |user: &User| match user.factors.totp.is_some() || self.requires_second_factor() {
                true => Err(AuthError::InvalidToken
                    .because("its user needs a second factor, and so a session")),
                false if self.lacks_confirmation(user) => {
                    Err(AuthError::InvalidToken.because("its user's address is not confirmed"))
                }
                false => Ok(()),
            };
        let user = async {
            if let Some(user) = known {
                return self.check_admissible(&user, Some(proof)).and(is_fit(&user)).map(|()| user);
            }
            let Found { db, user, arrival } = self.account_for(proof, None).await?;
            is_fit(&user)?;
            db.commit().await?;
            if arrival == Arrival::Registered {
                self.tally(TallyKind::SignUp, proof.brand.id);
            }
            Ok(user)
        };
        match user.await {
            Err(AuthError::AccountDisabled) => Err(AuthError::SessionDisabled),
            Err(refusal @ (AuthError::SignUpClosed | AuthError::DomainNotAllowed)) => {
                Err(AuthError::InvalidToken.because(refusal))
            }
            user => Ok(user?.into_profile(proof.brand.provider())),
        }
    }

    fn check_admissible(&self, user: &User, proof: Option<&ProviderProof>) -> Result<()> {
        if user.disabled {
            return Err(AuthError::AccountDisabled);
        }
        let Some(proof) = proof else { return Ok(()) };
        if proof.said.issued_at < user.upstream_valid_from {
            return Err(AuthError::InvalidToken.because("the user's sessions were ended since"));
        }
        self.check_proof_age(proof)
    }

    /// For someone who signs up. `None` when its uid, address or phone number is taken.
    async fn make_account(&self, db: Db, user: User) -> Result<Option<Found>> {
        self.settings.site.sign_up.check_newcomer(user.email.as_ref())?;
        self.make_account_anyway(db, user).await
    }

    async fn make_account_anyway(&self, mut db: Db, user: User) -> Result<Option<Found>> {
        if !db.insert_user(&user).await? {
            return Ok(None);
        }
        self.welcome(&mut db, &user).await?;
        Ok(Some(Found { db, user, arrival: Arrival::Registered }))
    }

    async fn open_session(
        &self,
        found: Found,
        Opening { method: provider, by_mail, auth_time, backend, second_factor, parent }: Opening,
        client: &Client,
    ) -> Result<SignIn> {
        let (Found { mut db, mut user, arrival }, now, id) = (found, self.clock.now(), random_id());
        let cookie = Secret::from(format!("{id}.{}", Secret::random().expose()));
        let session = Session {
            id,
            provider,
            by_mail,
            second_factor,
            cookie_hash: cookie.hash().into(),
            refresh_salt: Secret::random().expose().to_owned(),
            auth_time,
            // Or a session could be made to last for ever.
            created_at: parent.as_ref().map_or(now, |parent| parent.created_at),
            parent: parent.map(|parent| parent.id),
            cookie_shown: false,
            last_used_at: now,
            expires_at: now + LONGEST_IDLE,
            address: client.address.to_string(),
            user_agent: client.user_agent.clone(),
            claims: backend.as_ref().and_then(|proof| proof.claims.clone()),
            service_key: backend.as_ref().map(|proof| proof.key.id.clone()),
        };
        user.last_login_at = Some(now);
        user.language = client.language.unwrap_or(user.language);
        db.save_user(&user).await?;
        db.insert_session(&user.uid, &session).await?;
        if session.is_anonymous() {
            db.insert_guest(&user.uid, session.expires_at).await?;
        } else if session.service_key.is_some() {
            // A backend can lead to this uid again.
            db.forget_guest(&user.uid).await?;
        }
        // With no token, they could not ask for a new link themselves.
        if self.lacks_confirmation(&user)
            && session.service_key.is_none()
            && !db.has_link(&user.uid, LinkKind::ConfirmEmail, now).await?
        {
            self.welcome(&mut db, &user).await?;
        }
        self.remember_address(&mut db, &user, client).await?;
        let actor = backend.map(|proof| proof.key.name);
        self.record_sign_in(&mut db, &user.uid, &session, actor).await?;
        self.queue_first_copy(&mut db, &user.uid).await?;
        let caller = Caller { user, session };
        // To an app, a session that gets no tokens is a refused login.
        if self.check_fit_for_tokens(&caller).is_ok() {
            db.tell_of_sign_in(&caller.user.uid, &caller.session.provider).await?;
        }
        db.commit().await?;
        Ok(SignIn { caller, cookie, arrival })
    }
}
