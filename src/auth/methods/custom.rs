//! Signing in with a custom token that a backend made with its service key.

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::{
    auth::{Admission, Core, admission::Proof},
    crypto::jwt::CUSTOM_TOKEN_AUDIENCE,
    model::{
        AuthError, Claims, Client, Result, ServiceKey, Timestamp, claims::RESERVED, parse_uid,
    },
};

#[derive(Deserialize)]
struct CustomToken {
    uid: String,
    claims: Option<Map<String, Value>>,
    tenant_id: Option<String>,
}

/// A backend's word on who someone is.
pub(in crate::auth) struct BackendProof {
    pub uid: String,
    pub issued_at: Timestamp,
    pub key: ServiceKey,
    pub claims: Option<Claims>,
}

impl Core {
    pub(in crate::auth) async fn login_with_backends_token(
        &self,
        token: &str,
        client: &Client,
    ) -> Result<Admission> {
        let outcome = async {
            let (key, issued_at, token) =
                self.signed_by_backend::<CustomToken>(token, CUSTOM_TOKEN_AUDIENCE).await?;
            let uid = parse_uid(&token.uid)
                .filter(|_| token.tenant_id.is_none())
                .ok_or(AuthError::InvalidToken)?;
            // firebase-admin lets some of these through.
            let claims = token.claims.map(|mut claims| {
                claims.retain(|name, _| name != "role" && !RESERVED.contains(&name.as_str()));
                Claims::parse(&Value::Object(claims).to_string())
                    .map_err(|_| AuthError::InvalidToken)
            });
            let proof = BackendProof { uid, issued_at, key, claims: claims.transpose()? };
            self.admit(Proof::Backend(proof), client).await
        };
        self.count_sign_in("custom", outcome.await)
    }
}
