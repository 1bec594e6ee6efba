//! Refresh tokens: `<session or grant>.<secret>.<seal>`.
//!
//! Each secret is derived from the one before it, so every use of a token yields the same successor
//! though only hashes are stored. The seal shows that we issued a token long after its row has been
//! swept, which tells a replay from a guess.

use aws_lc_rs::hmac;
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};

use super::{Secret, TokenHash, is_identifier};
use crate::model::Chain;

pub struct RefreshToken(Secret);

fn keyed_hash(chain: Chain, purpose: &str, input: &str) -> String {
    let key = hmac::Key::new(hmac::HMAC_SHA256, chain.salt.as_bytes());
    URL_SAFE_NO_PAD.encode(hmac::sign(&key, format!("{purpose}:{input}").as_bytes()))
}

impl RefreshToken {
    /// `seed` must be something that the database does not hold.
    pub fn derive(chain: Chain, seed: &str) -> Self {
        let body = format!("{}.{}", chain.id, keyed_hash(chain, "next", seed));
        Self(format!("{body}.{}", keyed_hash(chain, "seal", &body)).into())
    }

    /// The id of the chain that presented text claims to belong to.
    pub fn claimed_chain(text: &str) -> Option<&str> {
        text.split_once('.').map(|(id, _)| id).filter(|id| is_identifier(id))
    }

    /// The token, if it was ever issued for this chain.
    pub fn issued_for(chain: Chain, text: &str) -> Option<Self> {
        let (body, seal) = text.rsplit_once('.')?;
        let expected = String::from(TokenHash::of(&keyed_hash(chain, "seal", body)));
        TokenHash::of(seal).matches(&expected).then(|| Self(text.to_owned().into()))
    }

    pub fn successor(&self, chain: Chain) -> Self {
        Self::derive(chain, self.0.expose())
    }

    pub fn hash(&self) -> TokenHash {
        self.0.hash()
    }

    pub fn into_secret(self) -> Secret {
        self.0
    }
}
