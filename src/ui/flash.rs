//! What a form leaves for the next page: a notice, or a refusal with what was typed.

use std::collections::BTreeMap;

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use serde::{Deserialize, Serialize};

use super::islands::Refusal;

#[derive(Clone, Serialize, Deserialize)]
pub struct Notice {
    pub tone: Tone,
    pub text: String,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Tone {
    Success,
    Caution,
}

/// Never holds a password.
#[derive(Default, Serialize, Deserialize)]
pub struct Flash {
    pub notice: Option<Notice>,
    /// The action of the form that was refused.
    pub form: String,
    pub refusal: Option<Refusal>,
    /// By the input's name.
    #[serde(default)]
    pub typed: BTreeMap<String, String>,
    /// A URL at a provider, for the page that leads on to it.
    pub onward: Option<String>,
    #[serde(default)]
    pub recovery_codes: Vec<String>,
}

impl Flash {
    pub fn encode(&self) -> String {
        URL_SAFE_NO_PAD.encode(serde_json::to_vec(self).unwrap_or_default())
    }

    pub fn decode(cookie: &str) -> Option<Self> {
        serde_json::from_slice(&URL_SAFE_NO_PAD.decode(cookie).ok()?).ok()
    }

    pub fn typed(&self, form: &str, field: &str) -> Option<String> {
        self.typed.get(field).filter(|_| self.form == form).cloned()
    }
}
