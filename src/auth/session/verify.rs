//! Checking an ID token: ours, a client's, a provider's, or the Firebase project's.

use std::sync::Arc;

use serde::Deserialize;

use super::tokens::required;
use crate::{
    auth::{Core, Sessions},
    crypto::{jwt, sha256},
    model::{
        AuthError, Caller, Credential, Holder, Profile, ProviderProof, Result, Scopes, Timestamp,
    },
    settings::DEFAULT_PROJECT_ID,
    upstream::{
        project::{ProjectToken, SessionProof},
        provider::Remote,
    },
};

/// About 5 MiB when full.
const SIGNATURES_REMEMBERED: usize = 16_384;

/// What one of our ID tokens says, once its signature has been checked. That cannot change, so it is
/// remembered. The session, the user and the time are looked at afresh each time.
#[derive(Deserialize)]
pub(in crate::auth) struct OwnToken {
    pub iat: i64,
    exp: i64,
    sub: String,
    sid: Arc<str>,
    #[serde(skip)]
    kid: String,
}

/// An ID or access token that was issued to an OpenID client.
#[derive(Deserialize)]
pub(in crate::auth) struct ClientToken {
    pub iat: i64,
    pub exp: i64,
    pub sub: String,
    pub aud: String,
    /// The id of its grant.
    pub sid: String,
    /// Only an access token has one.
    pub scope: Option<Scopes>,
    #[serde(skip)]
    pub kid: String,
}

/// By the SHA-256 of the whole token.
pub(in crate::auth) type Signatures = quick_cache::sync::Cache<[u8; 32], Arc<OwnToken>>;

pub(in crate::auth) fn signatures() -> Signatures {
    Signatures::new(SIGNATURES_REMEMBERED)
}

/// A token whose signature is good.
pub(in crate::auth) enum Signed {
    Own(Arc<OwnToken>),
    Client(Box<ClientToken>),
    Project(SessionProof),
    Provider(Box<ProviderProof>),
}

impl Sessions {
    pub async fn verify(&self, token: &str) -> Result<Arc<Profile>> {
        // The rarer paths are boxed to keep the future of the common one small.
        match self.check_signature(token).await? {
            Signed::Own(token) => {
                let standing = self
                    .store
                    .standings
                    .ask(Arc::clone(&token.sid))
                    .await?
                    .ok_or(AuthError::SessionEnded)?;
                self.keys.catch_up(standing.newest_key_serial).await?;
                self.check_live(standing.disabled, standing.expires_at)?;
                self.check_own(&token, &standing.profile.uid).map(|()| standing.profile)
            }
            Signed::Client(token) => Box::pin(self.verify_for_client(&token)).await.map(Arc::new),
            Signed::Project(proof) => {
                Ok(Box::pin(self.project_caller(proof)).await?.into_profile().into())
            }
            Signed::Provider(proof) => Box::pin(self.recognize(&proof)).await.map(Arc::new),
        }
    }

    /// For calls that act on an account, which take a session.
    pub async fn caller_by_id_token(&self, token: &str) -> Result<Caller> {
        self.caller_of(token).await
    }

    pub async fn holder_by_id_token(&self, token: &str) -> Result<Arc<Holder>> {
        self.holder_of_id_token(token).await
    }
}

impl Core {
    pub(super) async fn caller_of(&self, token: &str) -> Result<Caller> {
        Ok(Arc::unwrap_or_clone(self.holder_of_id_token(token).await?).into_caller())
    }

    async fn holder_of_id_token(&self, token: &str) -> Result<Arc<Holder>> {
        match self.check_signature(token).await? {
            Signed::Own(token) => {
                let holder = self.live_holder(&token.sid).await?;
                self.check_own(&token, &holder.account.user.uid).map(|()| holder)
            }
            Signed::Project(proof) => {
                let caller = Box::pin(self.project_caller(proof)).await?;
                self.live_holder(&caller.session.id).await
            }
            Signed::Client(_) | Signed::Provider(_) => Err(AuthError::InvalidToken),
        }
    }

    /// Firebase's issuer needs a project id of one's own, and turning it on must sign nobody out.
    pub(super) fn audiences(&self) -> [&str; 2] {
        let own = self.settings.site.project_id.as_str();
        [own, if self.settings.firebase_issuer { DEFAULT_PROJECT_ID } else { own }]
    }

    pub(in crate::auth) async fn check_signature(&self, token: &str) -> Result<Signed> {
        let token = required(token)?;
        let digest = sha256(token);
        if let Some(known) = self.signatures.get(&digest) {
            return Ok(Signed::Own(known));
        }
        let signed = Box::pin(self.check_new_signature(token)).await?;
        if let Signed::Own(own) = &signed {
            self.signatures.insert(digest, Arc::clone(own));
        }
        Ok(signed)
    }

    async fn check_new_signature(&self, token: &str) -> Result<Signed> {
        let kid = jwt::claimed_kid(token)?;
        if self.keys.known_by_kid(&kid).is_none() {
            let issuer = jwt::claimed_issuer(token)?;
            let issued_by = |it: &&Remote| it.definition().first_class && it.goes_by(&issuer);
            if let Some(provider) = self.providers.iter().find(issued_by) {
                let credential = Credential { id_token: token, ..Credential::default() };
                return Ok(Signed::Provider(provider.check(&credential).await?.into()));
            }
            if let Some(project) = self.project.as_ref().filter(|project| project.issuer == issuer)
            {
                return Ok(match project.verify(token).await? {
                    ProjectToken::Relayed(proof) => Signed::Provider(proof),
                    ProjectToken::Session(proof) => Signed::Project(proof),
                });
            }
            if issuer != self.settings.site.public_url && issuer != self.firebase_issuer() {
                tracing::info!(
                    "a token is refused: its issuer is neither Gapura, nor a provider or project that is set up"
                );
            }
        }
        let key = self.keys.by_kid(&kid).await?;
        let audience = jwt::claimed_audience(token)?;
        if !self.audiences().contains(&audience.as_str()) {
            let claims =
                key.signer.public.verify(token, &[&self.settings.site.public_url], &[&audience])?;
            return Ok(Signed::Client(Box::new(ClientToken { kid, ..claims })));
        }
        let claims = key.signer.public.verify(
            token,
            &[&self.settings.site.public_url, &self.firebase_issuer()],
            &self.audiences(),
        )?;
        Ok(Signed::Own(Arc::new(OwnToken { kid, ..claims })))
    }

    fn check_own(&self, token: &OwnToken, session_owner: &str) -> Result<()> {
        match token.sub == session_owner {
            true => self.check_key_and_age(&token.kid, token.exp),
            false => Err(AuthError::InvalidToken),
        }
    }

    pub(in crate::auth) fn check_key_and_age(&self, kid: &str, exp: i64) -> Result<()> {
        let key = self.keys.known_by_kid(kid).ok_or(AuthError::InvalidToken)?;
        self.check_age(exp, self.key_in_force(&key))
    }

    /// Comes last: "expired" is only for a token that is good but for its age.
    pub(in crate::auth) fn check_age(&self, exp: i64, key_in_force: bool) -> Result<()> {
        (key_in_force && self.clock.now() < Timestamp::from_seconds(exp))
            .then_some(())
            .ok_or(AuthError::ExpiredToken)
    }
}
