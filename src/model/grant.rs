//! One sign-in to an [`Application`](super::Application). It ends with the session that it came from.

use serde::{Deserialize, Serialize};

use super::{AuthError, Chain, ChainKind, Result, Timestamp};

pub struct Grant {
    pub id: String,
    pub session_id: String,
    pub client_id: String,
    pub code_hash: String,
    pub refresh_salt: String,
    pub terms: Terms,
    pub expires_at: Timestamp,
}

impl Grant {
    pub fn chain(&self) -> Chain<'_> {
        Chain { kind: ChainKind::Grant, id: &self.id, salt: &self.refresh_salt }
    }
}

/// The sign-in is copied here, since a later one moves the grant to its own session.
#[derive(Serialize, Deserialize)]
pub struct Terms {
    pub asked: Asked,
    pub auth_time: Timestamp,
    pub amr: Vec<String>,
}

/// What of a client's request counts for its code and tokens.
#[derive(Clone, Serialize, Deserialize)]
pub struct Asked {
    pub redirect_uri: String,
    pub scopes: Scopes,
    pub nonce: Option<String>,
    pub code_challenge: Option<String>,
}

/// An app that someone is signed in to.
pub struct GrantedApp {
    pub client_id: String,
    pub name: String,
    pub last_used_at: Timestamp,
}

/// Separated by spaces, and always with `openid`.
#[derive(Clone, Serialize, Deserialize)]
pub struct Scopes(String);

impl Scopes {
    pub const KNOWN: [&str; 5] = ["openid", "email", "profile", "phone", "offline_access"];

    /// Stock clients ask for scopes of other providers, so unknown ones are dropped.
    pub fn parse(text: &str) -> Result<Self> {
        let asked = Self(text.to_owned());
        asked.has("openid").then(|| asked.known()).ok_or(AuthError::InvalidScope)
    }

    fn known(&self) -> Self {
        let known: Vec<_> = Self::KNOWN.into_iter().filter(|scope| self.has(scope)).collect();
        Self(known.join(" "))
    }

    /// For a refresh, which may ask for less and never for more.
    pub fn narrowed(&self, text: &str) -> Result<Self> {
        let asked = Self(format!("openid {text}")).known();
        let within = asked.0.split(' ').all(|scope| self.has(scope));
        within.then_some(asked).ok_or(AuthError::InvalidScope)
    }

    pub fn has(&self, scope: &str) -> bool {
        self.0.split(' ').any(|it| it == scope)
    }
}
