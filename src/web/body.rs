//! Reading JSON bodies, whatever their `Content-Type` says.

use axum::{
    body::Bytes,
    extract::{FromRequest, Request},
};
use serde::{Deserialize, Deserializer, de::DeserializeOwned};

use crate::model::{AuthError, Result};

/// A JSON object. Keys that `T` does not know are ignored.
pub struct JsonBody<T>(pub T);

impl<T: DeserializeOwned> JsonBody<T> {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_start();
        // A route whose fields are all optional may be called with no body.
        let json = if json.is_empty() { b"{}" } else { json };
        // serde would also fill a struct from an array.
        if !json.starts_with(b"{") {
            return Err(AuthError::MalformedRequest);
        }
        serde_json::from_slice(json).map(Self).map_err(|_| AuthError::MalformedRequest)
    }
}

impl<T: DeserializeOwned, S: Send + Sync> FromRequest<S> for JsonBody<T> {
    type Rejection = AuthError;

    async fn from_request(request: Request, state: &S) -> Result<Self> {
        let bytes = Bytes::from_request(request, state).await;
        Self::parse(&bytes.map_err(|_| AuthError::MalformedRequest)?)
    }
}

/// A string field. Missing and null read as empty, which the rules refuse in their own words.
#[derive(Default, utoipa::ToSchema)]
#[schema(description = "Text")]
pub struct Text(String);

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(Option::deserialize(deserializer)?.unwrap_or_default()))
    }
}

impl std::ops::Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

/// With `#[serde(default)]`, tells a field that is null or empty from one that is missing.
pub fn present<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Text>, D::Error> {
    Text::deserialize(deserializer).map(Some)
}
