//! Where Standard Webhooks go, and the key that signs them.

use base64::{Engine, engine::general_purpose::STANDARD};
use secrecy::{SecretSlice, SecretString};

use super::{
    SettingError, Source,
    values::{self, Parsed},
};

#[derive(Clone, Debug)]
pub struct Receiver {
    /// Its path may be a secret too.
    pub url: SecretString,
    pub key: SecretSlice<u8>,
}

pub(super) fn signing_key(text: &str) -> Parsed<SecretSlice<u8>> {
    let key = STANDARD.decode(text.strip_prefix("whsec_").unwrap_or(text)).ok();
    let key = key.filter(|key| key.len() >= 16).map(Into::into);
    key.ok_or(
        "expected whsec_ and 16 or more random bytes in base64; openssl rand -base64 32 makes them",
    )
}

impl<F: Fn(&str) -> Option<String>> Source<F> {
    pub(super) fn webhook(&self) -> Result<Option<Receiver>, SettingError> {
        // As it is written: a receiver may tell a trailing slash from none.
        let url = |text: &str| values::upstream_url(text).and_then(|_| values::word(text));
        match (self.optional("WEBHOOK_URL", url)?, self.optional("WEBHOOK_SECRET", signing_key)?) {
            (None, None) => Ok(None),
            (Some(url), Some(key)) => Ok(Some(Receiver { url: url.into(), key })),
            (Some(_), None) => Err(SettingError::new(
                "WEBHOOK_SECRET",
                "needed with GAPURA_WEBHOOK_URL, to sign each call",
            )),
            (None, Some(_)) => {
                Err(SettingError::new("WEBHOOK_URL", "needed with GAPURA_WEBHOOK_SECRET"))
            }
        }
    }
}
