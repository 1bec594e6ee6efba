//! Between a right first factor and the second. Admission then runs again, with both.

use serde::{Deserialize, Serialize};

use super::{Admission, Found, Proof};
use crate::{
    auth::{
        Answered, Core, Methods, SecondFactorView,
        ceremony::{Ceremony, end_ceremony},
        throttle::Limit,
    },
    crypto::{Secret, totp},
    model::{
        Assertion, AuthError, Client, Event, FactorKind, Provider, ProviderProof, Result,
        SecondFactor, text,
    },
    settings::Strictness,
};

/// A first factor that was right.
#[derive(Serialize, Deserialize)]
pub(super) enum First {
    /// A change of credentials in between voids it.
    Password {
        credentials_version: i64,
    },
    Provider(Provider, Box<Assertion>),
    Contact(Answered),
}

impl First {
    /// Without the provider's tokens, which are not needed again.
    pub fn of_provider(proof: &ProviderProof) -> Self {
        let said = Assertion {
            token: String::new(),
            nonce: None,
            access_token: None,
            ..proof.said.clone()
        };
        Self::Provider(proof.brand.provider(), said.into())
    }
}

#[derive(Serialize, Deserialize)]
pub struct Pending {
    pub uid: String,
    pub factor: SecondFactorView,
    first: First,
}

/// Undoes what finding the account has done: no provider is joined, and no link spent, on one factor.
pub(super) async fn ask(Found { db, user, .. }: Found, first: First) -> Result<Admission> {
    if matches!(first, First::Password { .. }) {
        // Only the count of guesses, and a hash that was brought up to date.
        db.commit().await?;
    }
    let factor = user.factors.totp.as_ref().ok_or(AuthError::NoSecondFactor)?.into();
    let pending = Pending { uid: user.uid, factor, first };
    Ok(Admission::NeedsSecondFactor(pending.into()))
}

impl Core {
    pub(in crate::auth) fn requires_second_factor(&self) -> bool {
        self.settings.site.strict == Strictness::SecondFactor
    }

    /// Spends the code. The user's lock makes guesses and uses take turns, on every instance.
    async fn check_second_factor(
        &self,
        uid: &str,
        typed: &str,
        client: &Client,
    ) -> Result<SecondFactor> {
        let code = text::bare_code(typed);
        if code.is_empty() {
            return Err(AuthError::CodeRequired);
        }
        let (mut db, user) = self.store.edit_user(uid).await?;
        let mut user = user.ok_or(AuthError::UnknownCeremony)?;
        let limits =
            Limit::wrong_second_factors(&user, db.is_known_address(uid, &client.network()).await?);
        let factor = user.factors.totp.as_mut().ok_or(AuthError::UnknownCeremony)?;
        // Nobody can guess these, so they let the owner in even when the limit is used up.
        let hash = totp::recovery_hash(&code);
        let kind = if let Some(place) =
            factor.recovery_hashes.iter().position(|stored| hash.matches(stored))
        {
            factor.recovery_hashes.remove(place);
            FactorKind::RecoveryCode
        } else {
            self.check_limits(&mut db, &limits).await?;
            let step = totp::step_of(&factor.secret, &code, self.clock.now())?;
            let Some(step) = step.filter(|step| *step > factor.last_step) else {
                for limit in limits {
                    self.spend(&mut db, limit).await?;
                }
                self.record(&mut db, uid, Event::WrongSecondFactor, None, Some(client)).await?;
                return db.commit().await.and(Err(AuthError::WrongSecondFactor));
            };
            factor.last_step = step;
            FactorKind::Totp
        };
        let id = factor.id.clone();
        db.save_user(&user).await?;
        if kind == FactorKind::RecoveryCode {
            self.announce(&mut db, &user, Event::RecoveryCodeUsed, None, Some(client)).await?;
        }
        db.commit().await.map(|()| SecondFactor { kind, id })
    }
}

impl Methods {
    /// For a door whose callers send the code along with the first factor. It may be blank.
    pub async fn with_second_factor(
        &self,
        admission: Admission,
        code: &str,
        client: &Client,
    ) -> Result<Admission> {
        match admission {
            Admission::NeedsSecondFactor(pending) if !text::is_blank(code) => {
                self.pass(*pending, code, client).await
            }
            other => Ok(other),
        }
    }

    /// For a door that asks for the code afterwards. Returns the handle.
    pub async fn hold(&self, pending: Box<Pending>, client: &Client) -> Result<Secret> {
        let uid = pending.uid.clone();
        self.begin_ceremony(Some(&uid), &Ceremony::SecondFactor(pending), client).await
    }

    pub async fn held(&self, handle: &str) -> Result<Pending> {
        match self.ceremony(handle).await? {
            Ceremony::SecondFactor(pending) => Ok(*pending),
            _ => Err(AuthError::UnknownCeremony),
        }
    }

    /// After a wrong code, the same handle can be tried again.
    pub async fn finish_held(
        &self,
        handle: &str,
        code: &str,
        client: &Client,
    ) -> Result<Admission> {
        let admission = self.pass(self.held(handle).await?, code, client).await?;
        let mut db = self.store.write().await?;
        if end_ceremony(&mut db, handle).await.is_ok() {
            db.commit().await?;
        }
        Ok(admission)
    }

    async fn pass(&self, pending: Pending, code: &str, client: &Client) -> Result<Admission> {
        let Pending { uid, first, .. } = pending;
        let outcome = async {
            let shown = Some(self.check_second_factor(&uid, code, client).await?);
            match first {
                First::Password { credentials_version } => {
                    let (db, user) = self.store.edit_user(&uid).await?;
                    let user = user.filter(|user| user.credentials_version == credentials_version);
                    let proof = Proof::Holder {
                        db,
                        user: user.ok_or(AuthError::UnknownCeremony)?,
                        method: Provider::PASSWORD,
                    };
                    self.admit_with(proof, shown, client).await
                }
                First::Provider(provider, mut said) => {
                    let brand = self.brand(provider.id())?;
                    said.identity.provider = provider;
                    let proof = ProviderProof { brand, said: *said };
                    self.admit_with(Proof::Provider(&proof), shown, client)
                        .await
                        .map_err(|error| error.about(brand))
                }
                First::Contact(answered) => {
                    self.admit_with(Proof::Contact(&answered), shown, client).await
                }
            }
        };
        self.count_sign_in("second-factor", outcome.await)
    }
}
