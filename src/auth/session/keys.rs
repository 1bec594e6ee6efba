//! The signing keys. They live in the database, so every instance has the same ones.

use std::{
    cmp::Ordering,
    collections::BTreeMap,
    sync::{Arc, PoisonError, RwLock},
    time::Duration,
};

use jsonwebtoken::jwk::JwkSet;
use serde_json::Value;

use super::{CUSTOM_TOKEN_LIFE, claims::COOKIE_LIFE};
use crate::{
    auth::{Core, Operator, Sessions},
    crypto::{
        jwt::{self, SigningKey},
        random_id,
    },
    model::{Action, AuthError, Result, Timestamp, unless_outage},
    store::{Db, KeyRecord, Store},
};

/// Covers a token that was being signed during a rotation, and clocks that differ a little.
const ROTATION_MARGIN: Duration = Duration::from_mins(1);

/// How long backends keep a list of keys. firebase-admin does not fetch it early for an unknown one.
pub const KEY_LIST_LIFE: Duration = Duration::from_mins(10);

#[derive(Clone, Copy)]
pub enum KeyList {
    IdTokens,
    SessionCookies,
}

pub(in crate::auth) struct Key {
    serial: i64,
    created_at: Timestamp,
    signs_from: Option<Timestamp>,
    retired_at: Option<Timestamp>,
    pub signer: SigningKey,
    certificate: String,
}

/// Newest first.
type Keys = Arc<[Arc<Key>]>;

pub(in crate::auth) struct KeyRing {
    store: Store,
    known: RwLock<Keys>,
}

impl KeyRing {
    pub async fn load(store: Store, now: Timestamp) -> Result<Self> {
        let ring = Self { store, known: RwLock::default() };
        if ring.current().await?.is_empty() {
            // When another process is first, its key serves as well.
            if let Some(db) = ring.add(1, now, None, None).await? {
                db.commit().await?;
            }
        }
        Ok(ring)
    }

    /// The caller commits. `None` when another process has added a key with this serial.
    async fn add(
        &self,
        serial: i64,
        now: Timestamp,
        signs_from: Option<Timestamp>,
        withdrawn: Option<&str>,
    ) -> Result<Option<Db>> {
        let private_key = tokio::task::spawn_blocking(jwt::generate_private_key)
            .await
            .map_err(AuthError::internal)??;
        let record = KeyRecord {
            serial,
            kid: random_id(),
            private_key,
            created_at: now,
            signs_from,
            retired_at: None,
        };
        let mut db = self.store.write().await?;
        if !db.insert_signing_key(&record).await? {
            return Ok(None);
        }
        if let Some(kid) = withdrawn {
            db.delete_signing_key(kid).await?;
        }
        Ok(Some(db))
    }

    /// For a request that has just read the newest serial. Every change to the keys adds one, so that
    /// tells whether ours are current.
    pub async fn catch_up(&self, newest_serial: i64) -> Result<()> {
        if self.known().first().is_none_or(|key| key.serial < newest_serial) {
            // Boxed, to keep the future of the common path small.
            Box::pin(self.current()).await?;
        }
        Ok(())
    }

    fn known(&self) -> Keys {
        Arc::clone(&self.known.read().unwrap_or_else(PoisonError::into_inner))
    }

    /// The keys as the database has them now.
    pub async fn current(&self) -> Result<Keys> {
        let mut db = self.store.read().await?;
        let known = self.known();
        if db.newest_key_serial().await? == known.first().map(|key| key.serial) {
            return Ok(known);
        }
        let parse = |record: KeyRecord| {
            let signer = SigningKey::from_pem(&record.kid, &record.private_key)
                .map_err(AuthError::internal)?;
            Ok(Arc::new(Key {
                serial: record.serial,
                created_at: record.created_at,
                signs_from: record.signs_from,
                retired_at: record.retired_at,
                certificate: jwt::certificate(&record.private_key)?,
                signer,
            }))
        };
        let keys: Keys = db.signing_keys().await?.into_iter().map(parse).collect::<Result<_>>()?;
        let mut known = self.known.write().unwrap_or_else(PoisonError::into_inner);
        // A slower read of an earlier state must not bring a withdrawn key back.
        if keys.first().map(|key| key.serial) > known.first().map(|key| key.serial) {
            *known = Arc::clone(&keys);
        }
        Ok(keys)
    }

    pub fn known_by_kid(&self, kid: &str) -> Option<Arc<Key>> {
        self.known().iter().find(|key| key.signer.kid == kid).cloned()
    }

    /// Another process may have added the key a moment ago.
    pub async fn by_kid(&self, kid: &str) -> Result<Arc<Key>> {
        if self.known_by_kid(kid).is_none() {
            self.current().await?;
        }
        self.known_by_kid(kid).ok_or(AuthError::InvalidToken)
    }
}

#[derive(serde::Serialize)]
#[serde(rename_all = "camelCase")]
pub struct KeyState {
    pub kid: String,
    pub state: &'static str,
    pub created_at: String,
    pub signs_from: String,
    pub published_until: Option<String>,
}

/// Reads the keys as a start would, and makes none.
pub async fn check_keys(store: &Store) -> Result<()> {
    KeyRing { store: store.clone(), known: RwLock::default() }.current().await.map(drop)
}

impl Operator {
    pub async fn rotate_key(&self) -> Result<()> {
        self.replace_keys(None).await
    }

    /// For a key that has leaked. If it is the one that signs, a new one does from now on.
    pub async fn withdraw_key(&self, kid: &str) -> Result<()> {
        self.keys.by_kid(kid).await.map_err(unless_outage(AuthError::UnknownKey))?;
        self.replace_keys(Some(kid)).await
    }

    async fn replace_keys(&self, withdrawn: Option<&str>) -> Result<()> {
        let cached = self.has_backends(&mut self.store.read().await?).await?;
        loop {
            let serial = self.keys.current().await?.first().map_or(0, |key| key.serial) + 1;
            let can_wait = withdrawn != Some(&self.signing_key().await?.signer.kid);
            let now = self.clock.now();
            let signs_from = (cached && can_wait).then(|| now + KEY_LIST_LIFE + ROTATION_MARGIN);
            if let Some(mut db) = self.keys.add(serial, now, signs_from, withdrawn).await? {
                let action =
                    withdrawn.map_or(Action::SigningKeyRotated, |_| Action::SigningKeyWithdrawn);
                self.audit(&mut db, action, withdrawn.unwrap_or_default(), "").await?;
                return db.commit().await;
            }
        }
    }

    pub async fn key_states(&self) -> Result<Vec<KeyState>> {
        let signing = self.signing_key().await?.serial;
        let longest = if self.has_backends(&mut self.store.read().await?).await? {
            KeyList::SessionCookies
        } else {
            KeyList::IdTokens
        };
        let state = |key: &Arc<Key>| KeyState {
            kid: key.signer.kid.clone(),
            state: match key.serial.cmp(&signing) {
                Ordering::Greater => "pending",
                Ordering::Equal => "signing",
                Ordering::Less if self.is_listed(key, longest) => "published",
                Ordering::Less => "retired",
            },
            created_at: key.created_at.to_rfc3339(),
            signs_from: key.signs_from.unwrap_or(key.created_at).to_rfc3339(),
            published_until: self.listed_until(key, longest).map(Timestamp::to_rfc3339),
        };
        Ok(self.keys.current().await?.iter().map(state).collect())
    }
}

impl Core {
    pub(in crate::auth) async fn signing_key(&self) -> Result<Arc<Key>> {
        self.keys.current().await?;
        self.known_signing_key()
    }

    /// For a request that has caught up with the keys.
    pub(super) fn known_signing_key(&self) -> Result<Arc<Key>> {
        let (keys, now) = (self.keys.known(), self.clock.now());
        let signing = keys.iter().find(|key| key.signs_from.is_none_or(|from| from <= now));
        signing
            .or(keys.last())
            .cloned()
            .ok_or_else(|| AuthError::internal("there is no signing key"))
    }

    /// `kind` is the header's `typ`.
    pub(in crate::auth) async fn sign(
        &self,
        key: Arc<Key>,
        kind: &'static str,
        claims: Value,
    ) -> Result<String> {
        self.signers.run(move || key.signer.sign_as(kind, &claims)).await
    }

    /// When the last token that a retired key signed has expired.
    fn listed_until(&self, key: &Key, list: KeyList) -> Option<Timestamp> {
        let life = match list {
            KeyList::IdTokens => self.settings.id_token_ttl.max(CUSTOM_TOKEN_LIFE),
            KeyList::SessionCookies => *COOKIE_LIFE.end(),
        };
        Some(key.retired_at? + life + ROTATION_MARGIN)
    }

    fn is_listed(&self, key: &Key, list: KeyList) -> bool {
        self.listed_until(key, list).is_none_or(|end| self.clock.now() < end)
    }

    pub(super) fn key_in_force(&self, key: &Key) -> bool {
        self.is_listed(key, KeyList::IdTokens)
    }
}

impl Sessions {
    pub async fn published_keys(&self) -> Result<JwkSet> {
        let keys = self.keys.current().await?;
        let in_force = keys.iter().filter(|key| self.key_in_force(key));
        Ok(JwkSet { keys: in_force.map(|key| key.signer.jwk.clone()).collect() })
    }

    /// By `kid`, in PEM.
    pub async fn certificates(&self, list: KeyList) -> Result<BTreeMap<String, String>> {
        let keys = self.keys.current().await?;
        let listed = keys.iter().filter(|key| self.is_listed(key, list));
        Ok(listed.map(|key| (key.signer.kid.clone(), key.certificate.clone())).collect())
    }
}
