//! Signing in with an outside provider's word.

use crate::{
    auth::{Admission, Core, Methods, admission::Proof, session::Signed, throttle::Limit},
    model::{AuthError, Brand, Client, Credential, Provider, ProviderProof, Result, text},
    providers::{self, Definition},
    upstream::{project::RELAYED, provider::Remote},
};

impl Core {
    pub(in crate::auth) fn provider(&self, brand: &'static Brand) -> Result<&Remote> {
        let found = self.providers.iter().find(|provider| provider.brand() == brand);
        found.ok_or(AuthError::ProviderNotConfigured(brand))
    }

    /// Whether people can sign in with this provider: here, or by way of the Firebase project.
    pub(in crate::auth) fn offers(&self, method: &Provider) -> bool {
        self.providers.iter().any(|provider| method == provider.brand())
            || (self.project.is_some() && *method == RELAYED.brand)
    }
}

impl Methods {
    /// Those that have a button, each with the server that its button leads to.
    pub fn providers(&self) -> impl Iterator<Item = (&'static Definition, &str)> {
        self.providers
            .iter()
            .map(|provider| (provider.definition(), provider.settings.issuer.as_str()))
    }

    /// The provider of this id, if it has a button.
    pub fn offered(&self, id: &str) -> Option<&'static Brand> {
        self.providers.iter().map(Remote::brand).find(|brand| brand.id == id)
    }

    /// Also one that is built in and off, so that a refusal can name it.
    pub fn brand(&self, id: &str) -> Result<&'static Brand> {
        self.offered(id).or_else(|| providers::brand(id)).ok_or(AuthError::NotOffered)
    }

    /// Checks what a frontend got from the provider, or from the Firebase project.
    pub async fn provider_proof(
        &self,
        brand: &'static Brand,
        credential: Credential<'_>,
        client: &Client,
    ) -> Result<ProviderProof> {
        if !self.offers(&brand.provider()) {
            return Err(AuthError::ProviderNotConfigured(brand));
        }
        if providers::is_first_class(brand.id) {
            return match self.check_signature(credential.id_token).await? {
                Signed::Provider(proof) if proof.brand == brand => Ok(*proof),
                _ => Err(AuthError::InvalidToken),
            };
        }
        // A check may cost calls to the provider, whose quota all users share.
        self.spend_now(Limit::provider_attempts(client)).await?;
        let [id_token, access_token] =
            [credential.id_token, credential.access_token].map(text::trim_all_marks);
        let checked =
            self.provider(brand)?.check(&Credential { id_token, access_token, ..credential }).await;
        checked.map_err(|error| match error {
            AuthError::Unavailable => AuthError::ProviderUnavailable(brand),
            other => other.about(brand),
        })
    }

    pub async fn login_with_provider(
        &self,
        proof: &ProviderProof,
        client: &Client,
    ) -> Result<Admission> {
        self.count_sign_in(proof.brand.slug, self.admit(Proof::Provider(proof), client).await)
    }

    /// For showing who one is once more: it makes no account and joins none.
    pub async fn login_with_known_provider(
        &self,
        proof: &ProviderProof,
        client: &Client,
    ) -> Result<Admission> {
        self.owner_of(&proof.said.identity).await?.ok_or(AuthError::UnknownUser)?;
        self.login_with_provider(proof, client).await
    }
}
