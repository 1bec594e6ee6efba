//! The routes that take a token.

use std::sync::Arc;

use axum::{Json, extract::State};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Done, done};
use crate::{
    auth::Tokens,
    model::{Client, Profile, Result},
    web::{
        App,
        body::{JsonBody, Text},
    },
};

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct IdToken {
    pub id_token: Text,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct CustomToken {
    custom_token: Text,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct RefreshToken {
    refresh_token: Text,
}

#[derive(Serialize, ToSchema)]
pub struct Verified {
    message: &'static str,
    #[schema(value_type = Profile)]
    user: Arc<Profile>,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct TokenPair {
    id_token: String,
    refresh_token: String,
    /// Seconds that the ID token lasts.
    expires_in: u64,
}

fn pair(tokens: Tokens) -> Json<TokenPair> {
    let refresh_token = tokens.refresh_token.expose().to_owned();
    Json(TokenPair { id_token: tokens.id_token, refresh_token, expires_in: tokens.expires_in })
}

/// Check an ID token and get its user as stored now
#[utoipa::path(post, path = "/api/auth/verify", request_body = IdToken,
    responses((status = 200, description = "Done", body = Verified)))]
pub async fn verify(
    State(app): State<App>,
    JsonBody(body): JsonBody<IdToken>,
) -> Result<Json<Verified>> {
    verified(&app, &body).await
}

pub async fn verified(app: &App, body: &IdToken) -> Result<Json<Verified>> {
    Ok(Json(Verified { message: "Token valid", user: app.sessions.verify(&body.id_token).await? }))
}

/// Exchange a custom token for an ID token and a refresh token
#[utoipa::path(post, path = "/api/auth/token", request_body = CustomToken,
    responses((status = 200, description = "Done", body = TokenPair)))]
pub async fn token(
    State(app): State<App>,
    client: Client,
    JsonBody(body): JsonBody<CustomToken>,
) -> Result<Json<TokenPair>> {
    app.sessions
        .exchange_custom_token(&body.custom_token, &client)
        .await
        .map(|(tokens, _)| pair(tokens))
}

/// Get a new ID token and the next refresh token
#[utoipa::path(post, path = "/api/auth/refresh", request_body = RefreshToken,
    responses((status = 200, description = "Done", body = TokenPair)))]
pub async fn refresh(
    State(app): State<App>,
    client: Client,
    JsonBody(body): JsonBody<RefreshToken>,
) -> Result<Json<TokenPair>> {
    app.sessions.refresh(&body.refresh_token, &client).await.map(pair)
}

/// End the session of a refresh token; safe to repeat
#[utoipa::path(post, path = "/api/auth/logout", request_body = RefreshToken,
    responses((status = 200, description = "Done", body = Done)))]
pub async fn logout(
    State(app): State<App>,
    JsonBody(body): JsonBody<RefreshToken>,
) -> Result<Json<Done>> {
    app.sessions.logout_by_refresh_token(&body.refresh_token).await?;
    done("Logout berhasil")
}
