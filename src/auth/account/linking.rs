//! Adding and removing ways to sign in.

use super::Owner;
use crate::{
    auth::{
        Accounts, Purpose, Wishes,
        throttle::{Limit, Lockout},
    },
    crypto::Secret,
    model::{
        Account, AuthError, Brand, Caller, Client, Event, Identity, ProjectChange, Provider,
        ProviderProof, Removals, Result, User,
    },
};

impl Accounts {
    /// Returns the URL at the provider.
    pub async fn begin_linking(
        &self,
        Owner { caller, client, .. }: &Owner,
        brand: &'static Brand,
        browser: &Secret,
    ) -> Result<String> {
        let purpose = Purpose::Link { session_id: caller.session.id.clone() };
        self.begin_trip(brand, (purpose, None), Wishes::default(), browser, client).await
    }

    /// The owner showed themselves when the attempt began, in this very session.
    pub async fn finish_linking(
        &self,
        caller: Caller,
        begun_in: &str,
        proof: &ProviderProof,
        client: &Client,
    ) -> Result<User> {
        if caller.session.id != begun_in {
            return Err(AuthError::UnknownAttempt);
        }
        self.link(&Owner::as_before(caller, client), proof).await
    }

    pub async fn link(
        &self,
        Owner { caller, client, .. }: &Owner,
        proof: &ProviderProof,
    ) -> Result<User> {
        let brand = proof.brand;
        let vouched = self.vouch(proof).await.map_err(|error| error.about(brand))?;
        let (mut db, mut user) = self.edit_own(caller).await?;
        if proof.predates_cut_off(&user) {
            return Err(
                AuthError::ProviderFailed(brand).because("the user's sessions were ended since")
            );
        }
        if db.identity(&user.uid, &brand.provider()).await?.is_some() {
            return Err(AuthError::AlreadyLinked(brand));
        }
        if !db.insert_identity(&user.uid, &vouched.identity, Some(self.clock.now())).await? {
            return Err(AuthError::IdentityTaken(brand));
        }
        let deleted_at = self
            .refuse_if_deleted_since(&mut db, proof)
            .await
            .map_err(|error| error.about(brand))?;
        user.upstream_valid_from = user.upstream_valid_from.max(deleted_at);
        // A guest takes the address as a new user would. Anyone else only takes one that is proven.
        let address = proof.said.email.as_ref().filter(|email| {
            user.email.is_none() && self.settings.site.sign_up.check_address(email).is_ok()
        });
        let adopts = match address {
            Some(_) if caller.is_guest() => true,
            Some(email) => vouched.authoritative && db.user_by_email(email).await?.is_none(),
            None => false,
        };
        if adopts {
            user.email = address.cloned();
        }
        user.email_verified |= vouched.proves_address_of(&user);
        user.photo_url = user.photo_url.take().or_else(|| vouched.identity.photo_url.clone());
        db.save_user(&user).await?;
        if adopts {
            self.welcome(&mut db, &user).await?;
        }
        self.end_guesthood(&mut db, caller, &brand.provider()).await?;
        self.queue_copy(&mut db, &user.uid, ProjectChange::default()).await?;
        self.announce_link(&mut db, &user, true, &vouched.identity, Some(client)).await?;
        db.commit().await?;
        Ok(user)
    }

    /// For an account as a removal would leave it.
    pub(super) fn keep_a_way_in(&self, user: &User, identities: &[Identity]) -> Result<()> {
        let on = self.settings.site.methods;
        // A link to an address that is not confirmed might reach someone else.
        let way_left = (on.password && user.has_password())
            || (on.email_link && user.email_verified)
            || (on.phone && user.phone.is_some())
            || (on.passkey && !user.factors.passkeys.is_empty())
            || identities.iter().any(|identity| self.offers(&identity.provider));
        way_left.then_some(()).ok_or(AuthError::LastSignInMethod)
    }

    /// Ends the other sessions too, since they may have come in by what is being removed.
    pub async fn unlink(
        &self,
        Owner { caller, client, .. }: &Owner,
        provider_id: &str,
    ) -> Result<User> {
        let (mut db, user) = self.edit_own(caller).await?;
        let account = db.account(user).await?;
        let provider = account.providers().into_iter().find(|it| it.id() == provider_id);
        let provider = &provider.ok_or(AuthError::NotLinked)?;
        let Account { mut user, mut identities } = account;
        user.remove_method(provider);
        identities.retain(|identity| identity.provider != *provider);
        self.keep_a_way_in(&user, &identities)?;
        self.spend(&mut db, Limit::lockouts(Lockout::Unlink, &user)).await?;
        self.lock_others_out(&mut db, &mut user, Some(&caller.session), Removals::of(provider_id))
            .await?;
        db.delete_identities(&user.uid, Some(provider)).await?;
        let (event, detail) = match *provider == Provider::PASSWORD {
            true => (Event::PasswordRemoved, None),
            false => Event::of_link(false, provider, None),
        };
        self.announce(&mut db, &user, event, detail.as_deref(), Some(client)).await?;
        db.commit().await?;
        Ok(user)
    }
}
