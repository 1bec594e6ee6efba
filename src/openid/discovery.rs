//! What a client needs to know to set itself up.

use axum::{Json, extract::State, http::header, response::IntoResponse};
use serde_json::{Value, json};

use crate::{
    model::{
        Language, Result, Scopes,
        oauth::{AUTHORIZE_PAGE, LOGOUT_PAGE},
    },
    web::App,
};

/// Get the OpenID provider's endpoints and what they support
#[utoipa::path(get, path = "/.well-known/openid-configuration",
    responses((status = 200, description = "Done", body = Object)))]
pub async fn configuration(State(app): State<App>) -> Json<Value> {
    let issuer = &app.site.public_url;
    let at = |path| format!("{issuer}{path}");
    let client_shows = ["client_secret_basic", "client_secret_post", "none"];
    Json(json!({
        "issuer": issuer,
        "authorization_endpoint": at(AUTHORIZE_PAGE),
        "token_endpoint": at("/oauth/token"),
        "userinfo_endpoint": at("/oauth/userinfo"),
        "revocation_endpoint": at("/oauth/revoke"),
        "introspection_endpoint": at("/oauth/introspect"),
        "end_session_endpoint": at(LOGOUT_PAGE),
        "jwks_uri": at("/.well-known/jwks.json"),
        "scopes_supported": Scopes::KNOWN,
        "response_types_supported": ["code"],
        "response_modes_supported": ["query"],
        "grant_types_supported": ["authorization_code", "refresh_token"],
        "code_challenge_methods_supported": ["S256"],
        "prompt_values_supported": ["none", "login", "create", "consent", "select_account"],
        "subject_types_supported": ["public"],
        "id_token_signing_alg_values_supported": ["RS256"],
        "token_endpoint_auth_methods_supported": client_shows,
        "revocation_endpoint_auth_methods_supported": client_shows,
        "introspection_endpoint_auth_methods_supported": client_shows[..2],
        "claims_supported": [
            "iss", "sub", "aud", "iat", "exp", "auth_time", "nonce", "amr", "sid", "role", "email",
            "email_verified", "name", "picture", "locale", "phone_number", "phone_number_verified",
        ],
        "ui_locales_supported": Language::all().collect::<Vec<_>>(),
        "authorization_response_iss_parameter_supported": true,
        "claims_parameter_supported": false,
        "request_parameter_supported": false,
        "request_uri_parameter_supported": false,
    }))
}

/// Get the public keys of all tokens that Gapura signs
#[utoipa::path(get, path = "/.well-known/jwks.json",
    responses((status = 200, description = "Done", body = Object)))]
pub async fn keys(State(app): State<App>) -> Result<impl IntoResponse> {
    // Not cached on the way: a verifier that meets a new key must find it at once.
    Ok(([(header::CACHE_CONTROL, "no-cache")], Json(app.sessions.published_keys().await?)))
}
