//! Finding, joining or making the account of a provider's user.

use std::time::Duration;

use super::{Arrival, Found};
use crate::{
    auth::{Core, revocation::Trace, throttle::Limit},
    crypto::random_id,
    model::{
        Assertion, AuthError, Client, Identity, Name, ProjectChange, ProviderProof, Result, Source,
        User,
    },
    providers,
};

/// Losing a race to another sign-in costs one more try, which then finds the winner's account.
const TRIES: usize = 4;

/// A proof with the provider's own word on its address. Only [`Core::vouch`] makes one.
pub(in crate::auth) struct Vouched<'a> {
    proof: &'a ProviderProof,
    pub identity: Identity,
    pub authoritative: bool,
}

impl Vouched<'_> {
    pub fn proves_address_of(&self, user: &User) -> bool {
        self.authoritative && self.proof.said.email == user.email
    }
}

impl Core {
    /// For an identity that is about to be given to an account.
    pub(in crate::auth) async fn vouch<'a>(&self, proof: &'a ProviderProof) -> Result<Vouched<'a>> {
        // First, so that a dead token cannot spend the project's quota.
        self.refuse_if_deleted_since(&mut self.store.read().await?, proof).await?;
        self.check_proof_age(proof)?;
        let (email, mut identity) = (proof.said.email.as_ref(), proof.said.identity.clone());
        if email.is_none() && providers::is_first_class(proof.brand.id) {
            let unverified = AuthError::ProviderEmailUnverified(proof.brand);
            return Err(unverified.because("its email is missing or not verified"));
        }
        let authoritative = match (&proof.said.source, email) {
            (Source::Provider { authoritative }, Some(_)) => *authoritative,
            (Source::Project { project_uid }, Some(email)) => {
                self.ask_project_about(project_uid, &mut identity, email).await?
            }
            (_, None) => false,
        };
        Ok(Vouched { proof, identity, authoritative })
    }

    pub(in crate::auth) async fn owner_of(&self, identity: &Identity) -> Result<Option<User>> {
        self.store.read().await?.user_by_identity(&identity.provider, &identity.subject).await
    }

    pub(in crate::auth) fn check_proof_age(&self, proof: &ProviderProof) -> Result<()> {
        self.check_age(proof.said.expires_at.seconds(), true)
            .map_err(|error| error.because("it has expired"))
    }

    pub(super) async fn account_for(
        &self,
        proof: &ProviderProof,
        client: Option<&Client>,
    ) -> Result<Found> {
        for _ in 0..TRIES {
            let found = match self.owner_of(&proof.said.identity).await? {
                Some(owner) => self.lock_owner(&owner.uid, &proof.said.identity).await?,
                None => self.join_or_register(self.vouch(proof).await?, client).await?,
            };
            if let Some(found) = found {
                return self.check_admissible(&found.user, Some(proof)).map(|()| found);
            }
        }
        Err(AuthError::InvalidToken.because("its uid is that of an account without this identity"))
    }

    /// Here and below, `None` means that things changed before the lock was had.
    async fn lock_owner(&self, uid: &str, identity: &Identity) -> Result<Option<Found>> {
        let (mut db, Some(user)) = self.store.edit_user(uid).await? else { return Ok(None) };
        let linked = db.identity(uid, &identity.provider).await?;
        let still_theirs = linked.is_some_and(|linked| linked.subject == identity.subject);
        Ok(still_theirs.then_some(Found { db, user, arrival: Arrival::Returning }))
    }

    async fn join_or_register(
        &self,
        vouched: Vouched<'_>,
        client: Option<&Client>,
    ) -> Result<Option<Found>> {
        let holder = match &vouched.proof.said.email {
            Some(email) => self.store.read().await?.user_by_email(email).await?,
            None => None,
        };
        match holder {
            Some(holder) => self.join(&holder.uid, vouched).await,
            None => self.register(vouched, client).await,
        }
    }

    async fn register(
        &self,
        vouched: Vouched<'_>,
        client: Option<&Client>,
    ) -> Result<Option<Found>> {
        let (proof, mut db) = (vouched.proof, self.store.write().await?);
        let uid = match &proof.said.source {
            // Whatever the app keeps under a deleted user's uid is not the new account's.
            Source::Project { project_uid }
                if Trace::Uid(project_uid).deleted_at(&mut db).await?.is_none() =>
            {
                project_uid.clone()
            }
            _ => format!("{}_{}", proof.brand.slug, random_id()),
        };
        let language = client.and_then(|client| client.language).unwrap_or_default();
        let mut user =
            User::new(uid, proof.said.email.clone(), Name::default(), language, self.clock.now());
        user.email_verified = vouched.proves_address_of(&user);
        user.upstream_valid_from = self.refuse_if_deleted_since(&mut db, proof).await?;
        fill_profile(&mut user, &proof.said);
        if let Some(client) = client {
            self.spend(&mut db, Limit::registrations(client)).await?;
        }
        let Some(mut made) = self.make_account(db, user).await? else { return Ok(None) };
        Ok(made.db.insert_identity(&made.user.uid, &vouched.identity, None).await?.then_some(made))
    }

    async fn join(&self, uid: &str, vouched: Vouched<'_>) -> Result<Option<Found>> {
        let (proof, identity, now) = (vouched.proof, &vouched.identity, self.clock.now());
        let (mut db, Some(mut user)) = self.store.edit_user(uid).await? else { return Ok(None) };
        let linked = db.identity(uid, &identity.provider).await?;
        if user.email != proof.said.email
            || linked.as_ref().is_some_and(|linked| linked.subject == identity.subject)
        {
            return Ok(None);
        }
        user.upstream_valid_from =
            user.upstream_valid_from.max(self.refuse_if_deleted_since(&mut db, proof).await?);
        // Another identity gives way only on an unproven address, and only to the provider's own
        // token: the address may have passed to someone new.
        let may_replace =
            !user.email_verified && matches!(proof.said.source, Source::Provider { .. });
        if !vouched.proves_address_of(&user) || (linked.is_some() && !may_replace) {
            return Err(AuthError::EmailTaken);
        }

        let mut arrival = Arrival::Returning;
        if !user.email_verified {
            // Spares the owner's own sign-in at Firebase, if it is the one that has just been made.
            let issued_at = proof.said.issued_at;
            let revoked_at = if issued_at + Duration::from_mins(1) > now { issued_at } else { now };
            arrival = self.evict_earlier_holder(&mut db, &mut user, revoked_at).await?;
        }
        if arrival == Arrival::Reclaimed {
            (user.name, user.photo_url) = (String::new(), None);
        }
        fill_profile(&mut user, &proof.said);
        db.save_user(&user).await?;
        self.queue_copy(&mut db, uid, ProjectChange::default()).await?;
        self.announce_link(&mut db, &user, true, identity, None).await?;
        Ok(db.insert_identity(uid, identity, Some(now)).await?.then_some(Found {
            db,
            user,
            arrival,
        }))
    }
}

fn fill_profile(user: &mut User, Assertion { identity, email, .. }: &Assertion) {
    if user.name.is_empty() {
        // Elsewhere the address may be a relay's, and apps look for a missing name to ask for one.
        let email = email.as_ref().filter(|_| providers::is_first_class(identity.provider.id()));
        let from_address = || email.map(|email| email.local_part().to_owned());
        user.name = identity.name.clone().or_else(from_address).unwrap_or_default();
    }
    user.photo_url = user.photo_url.take().or_else(|| identity.photo_url.clone());
}
