//! Service keys: making and revoking them, and checking what they have signed.

use std::time::Duration;

use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::json;

use crate::{
    auth::{Backends, Core, Operator},
    crypto::{
        is_identifier,
        jwt::{self, PublicKey, SigningKey},
        random_id,
    },
    model::{
        Action, Actor, AuthError, Client, Door, Event, Removals, Result, ServiceKey, Timestamp,
        User, unless_outage,
    },
    settings::ServiceAccount,
    store::Db,
};

const LONGEST_LIFE: Duration = Duration::from_hours(1);
const BEARER_LIFE: Duration = Duration::from_mins(10);
/// A backend's clock may be ahead of ours.
const LEEWAY: Duration = Duration::from_mins(1);

/// For calling the Admin API by hand.
pub fn bearer(
    ServiceAccount { email, key, .. }: &ServiceAccount,
    now: Timestamp,
) -> Result<String> {
    let (iat, exp) = (now.seconds(), (now + BEARER_LIFE).seconds());
    key.sign(
        &json!({ "iss": email, "sub": email, "aud": ServiceKey::AUDIENCE, "iat": iat, "exp": exp }),
    )
}

impl Operator {
    /// Returns the key file, which is the only copy of the private half.
    pub async fn create_service_key(&self, name: &str) -> Result<SecretString> {
        ServiceKey::check_name(name)?;
        let private_key = tokio::task::spawn_blocking(jwt::generate_private_key)
            .await
            .map_err(AuthError::internal)??;
        let id = random_id();
        let public_key =
            json!(SigningKey::from_pem(&id, &private_key).map_err(AuthError::internal)?.jwk);
        let key = ServiceKey {
            id,
            name: name.to_owned(),
            public_key,
            created_at: self.clock.now(),
            revoked_at: None,
        };
        let mut db = self.store.write().await?;
        if !db.insert_service_key(&key).await? {
            return Err(AuthError::KeyNameTaken);
        }
        self.audit(&mut db, Action::ServiceKeyCreated, name, &key.id).await?;
        db.commit().await?;
        let site = &self.settings.site;
        let file = json!({
            "type": "service_account",
            "project_id": site.project_id,
            "private_key_id": key.id,
            "private_key": private_key.expose_secret(),
            "client_email": key.email(),
            // Python's SDK demands one. Nothing is there, so no assertion leaves this server.
            "token_uri": format!("{}/no-token-endpoint", site.public_url),
            "gapura_url": site.public_url,
        });
        Ok(format!("{file:#}").into())
    }

    pub async fn service_keys(&self) -> Result<Vec<ServiceKey>> {
        self.store.read().await?.service_keys().await
    }

    /// By id, or the newest of that name.
    pub async fn find_service_key(&self, which: &str) -> Result<ServiceKey> {
        let mut keys = self.service_keys().await?;
        // Stable, so that a key named like another's id cannot stand in its way.
        keys.sort_by_key(|key| key.id != which);
        keys.into_iter()
            .find(|key| key.id == which || key.name == which)
            .ok_or(AuthError::UnknownKey)
    }

    /// With `end_sessions`, whoever it has signed in or changed is signed out and loses their open links.
    pub async fn revoke_service_key(&self, which: &str, end_sessions: bool) -> Result<()> {
        let key = &self.find_service_key(which).await?;
        let mut db = self.store.write().await?;
        db.revoke_service_key(&key.id, self.clock.now()).await?;
        self.audit(&mut db, Action::ServiceKeyRevoked, &key.name, &key.id).await?;
        if end_sessions {
            db.delete_challenges_by(&key.name).await?;
        }
        db.commit().await?;
        if !end_sessions {
            return Ok(());
        }
        let uids = self.store.read().await?.users_reached_by(key).await?;
        for uid in uids {
            let (mut db, Some(mut user)) = self.store.edit_user(&uid).await? else { continue };
            self.lock_others_out(&mut db, &mut user, None, Removals::default()).await?;
            db.delete_links(&uid, None).await?;
            self.note(&mut db, &user, Event::SignedOutByOperator, None).await?;
            db.commit().await?;
        }
        Ok(())
    }

    /// Whether anyone may be checking tokens with firebase-admin. A command may be run without the
    /// server's settings, but backends need a service key.
    pub(in crate::auth) async fn has_backends(&self, db: &mut Db) -> Result<bool> {
        let live = db.service_keys().await?.iter().any(|key| key.revoked_at.is_none());
        Ok(live || self.settings.firebase_issuer)
    }

    /// For a new role: a backend's session cookie would keep the old one for up to two weeks.
    pub(super) async fn outdate_cookies(&self, db: &mut Db, user: &mut User) -> Result<()> {
        if self.has_backends(db).await? {
            user.upstream_valid_from = self.clock.now();
        }
        Ok(())
    }
}

impl Backends {
    pub async fn operator_for(&self, bearer: &str, client: &Client) -> Result<Operator> {
        #[derive(Deserialize)]
        struct Nothing {}
        let signed = self.signed_by_backend::<Nothing>(bearer, ServiceKey::AUDIENCE).await;
        let (key, ..) = signed.map_err(unless_outage(AuthError::InvalidServiceKey))?;
        let address = Some(client.address.to_string());
        let actor = Actor { door: Door::AdminApi, name: key.name, address };
        Ok(Operator { core: self.0.clone(), actor })
    }
}

impl Core {
    /// The key is read afresh each time, so that a revoked one fails at the very next request.
    pub(in crate::auth) async fn signed_by_backend<T: DeserializeOwned>(
        &self,
        token: &str,
        audience: &str,
    ) -> Result<(ServiceKey, Timestamp, T)> {
        #[derive(Deserialize)]
        struct Signed<T> {
            // Some SDKs write fractions of a second.
            iat: f64,
            exp: f64,
            aud: String,
            #[serde(flatten)]
            rest: T,
        }
        let (issuer, refused) = (jwt::claimed_issuer(token)?, AuthError::InvalidToken);
        let id = ServiceKey::id_in(&issuer).filter(|id| is_identifier(id)).ok_or(refused)?;
        let key = self.store.read().await?.live_service_key(id).await?;
        let key = key.ok_or_else(|| refused.because("its service key is unknown or revoked"))?;
        let (_, public) = PublicKey::from_jwk(&key.public_key).ok_or(refused)?;
        let signed: Signed<T> = public
            .verify(token, &[&key.email()], &[audience])
            .map_err(|flaw| refused.because(flaw.0))?;
        let [issued_at, expires_at] =
            [signed.iat, signed.exp].map(|seconds| Timestamp::from_seconds(seconds as i64));
        if signed.aud != audience
            || issued_at > self.clock.now() + LEEWAY
            || expires_at > issued_at + LONGEST_LIFE
        {
            return Err(
                refused.because("it is from the future or lasts over an hour; check the clocks")
            );
        }
        self.check_age(expires_at.seconds(), true)
            .map_err(|error| error.because("it has expired"))?;
        Ok((key, issued_at, signed.rest))
    }
}
