//! Custom claims: what an app keeps about a user in their ID tokens.

use serde_json::{Map, Value};

use super::{AuthError, Result, parse_role};

/// Firebase refuses these as custom claims too.
pub const RESERVED: [&str; 16] = [
    "acr",
    "amr",
    "at_hash",
    "aud",
    "auth_time",
    "azp",
    "c_hash",
    "cnf",
    "exp",
    "firebase",
    "iat",
    "iss",
    "jti",
    "nbf",
    "nonce",
    "sub",
];
/// Firebase takes these, so they are stored. But a token has Gapura's own value, or none.
pub const OWN: [&str; 11] = [
    "email",
    "email_verified",
    "name",
    "phone_number",
    "picture",
    "provider",
    "provider_id",
    "second_factor",
    "sid",
    "uid",
    "user_id",
];

/// A JSON object. It stays text, since parsing and writing it again could change a number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claims(String);

impl Claims {
    pub const MAX_BYTES: usize = 1000;

    pub fn parse(json: &str) -> Result<Self> {
        let fields: Map<_, _> = serde_json::from_str(json).map_err(|_| AuthError::InvalidClaims)?;
        if let Some(name) = RESERVED.into_iter().find(|name| fields.contains_key(*name)) {
            return Err(AuthError::ReservedClaim(name));
        }
        role_in(&fields)?;
        let fits =
            |json: &String| json.len() <= Self::MAX_BYTES && !json.contains(['\n', '\r', '\t']);
        let spellings = [json.trim().to_owned(), Value::Object(fields).to_string()];
        spellings.into_iter().find(fits).map(Self).ok_or(AuthError::ClaimsTooLarge)
    }

    pub fn from_stored(json: String) -> Self {
        Self(json)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn fields(&self) -> Map<String, Value> {
        serde_json::from_str(&self.0).unwrap_or_default()
    }

    pub fn role(&self) -> Option<String> {
        role_in(&self.fields()).ok().flatten()
    }

    /// Those that a token may carry.
    pub fn for_token(&self) -> Map<String, Value> {
        let mut fields = self.fields();
        fields
            .retain(|name, _| !OWN.contains(&name.as_str()) && !RESERVED.contains(&name.as_str()));
        fields
    }
}

pub fn role_in(claims: &Map<String, Value>) -> Result<Option<String>> {
    let role = claims.get("role").filter(|role| !role.is_null());
    role.map(|role| parse_role(role.as_str().unwrap_or_default())).transpose()
}

/// `claims` with those of `own` over them. Null stands for a claim that is left out.
pub fn overlaid(mut claims: Map<String, Value>, own: Value) -> Map<String, Value> {
    if let Value::Object(own) = own {
        claims.extend(own.into_iter().filter(|(_, value)| !value.is_null()));
    }
    claims
}
