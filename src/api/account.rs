//! The routes with which people look after their own account.

use axum::{Json, extract::State};
use serde::Deserialize;
use utoipa::ToSchema;

use super::{Done, done};
use crate::{
    auth::{ALL_ACTIVITY, ProfileChange, RECENT_ACTIVITY, Report},
    model::{Caller, Client, Result},
    web::{
        App,
        body::{JsonBody, Text, present},
    },
};

/// A missing field stays as it is; null or empty text clears it.
#[derive(Deserialize, ToSchema)]
pub struct NewProfile {
    #[serde(default, deserialize_with = "present")]
    name: Option<Text>,
    #[serde(default, deserialize_with = "present", rename = "photoURL")]
    photo_url: Option<Text>,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Confirmation {
    /// Not needed within five minutes of signing in.
    #[serde(default)]
    pub current_password: Text,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct NewPassword {
    password: Text,
    #[serde(default)]
    current_password: Text,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct NewEmail {
    email: Text,
    continue_url: Option<String>,
    #[serde(default)]
    current_password: Text,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct SessionId {
    id: Text,
    /// Only with the strict setting.
    #[serde(default)]
    current_password: Text,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ClientId {
    client_id: Text,
}

/// Get the account, its signed-in devices and apps, and its recent activity
#[utoipa::path(get, path = "/api/auth/account",
    security(("idToken" = [])), responses((status = 200, description = "Done", body = Report)))]
pub async fn account(State(app): State<App>, caller: Caller) -> Result<Json<Report>> {
    app.accounts.report(caller, RECENT_ACTIVITY).await.map(Json)
}

/// Get all that is stored about the user
#[utoipa::path(get, path = "/api/auth/export",
    security(("idToken" = [])), responses((status = 200, description = "Done", body = Report)))]
pub async fn export(State(app): State<App>, caller: Caller) -> Result<Json<Report>> {
    app.accounts.report(caller, ALL_ACTIVITY).await.map(Json)
}

/// Change the name or the photo
#[utoipa::path(post, path = "/api/auth/update-profile", request_body = NewProfile,
    security(("idToken" = [])), responses((status = 200, description = "Done", body = Done)))]
pub async fn update_profile(
    State(app): State<App>,
    caller: Caller,
    JsonBody(body): JsonBody<NewProfile>,
) -> Result<Json<Done>> {
    app.accounts
        .update_profile(
            &caller,
            ProfileChange { name: body.name.as_deref(), photo_url: body.photo_url.as_deref() },
        )
        .await?;
    done("Profil berhasil diperbarui")
}

/// Set a new password, and end the other sessions
#[utoipa::path(post, path = "/api/auth/change-password", request_body = NewPassword,
    security(("idToken" = [])), responses((status = 200, description = "Done", body = Done)))]
pub async fn change_password(
    State(app): State<App>,
    caller: Caller,
    client: Client,
    JsonBody(body): JsonBody<NewPassword>,
) -> Result<Json<Done>> {
    app.accounts
        .change_password(
            &app.accounts.owner(caller, &body.current_password, &client).await?,
            &body.password,
        )
        .await?;
    done("Password berhasil diganti")
}

/// Mail a link to a new address, which takes effect once it is confirmed
#[utoipa::path(post, path = "/api/auth/change-email", request_body = NewEmail,
    security(("idToken" = [])), responses((status = 200, description = "Done", body = Done)))]
pub async fn change_email(
    State(app): State<App>,
    caller: Caller,
    client: Client,
    JsonBody(body): JsonBody<NewEmail>,
) -> Result<Json<Done>> {
    let owner = app.accounts.owner(caller, &body.current_password, &client).await?;
    app.accounts.request_email_change(&owner, &body.email, body.continue_url.as_deref()).await?;
    done("Tautan konfirmasi telah dikirim ke alamat baru")
}

/// End one of the user's sessions
#[utoipa::path(post, path = "/api/auth/end-session", request_body = SessionId,
    security(("idToken" = [])), responses((status = 200, description = "Done", body = Done)))]
pub async fn end_session(
    State(app): State<App>,
    caller: Caller,
    client: Client,
    JsonBody(body): JsonBody<SessionId>,
) -> Result<Json<Done>> {
    app.accounts.end_session(&caller, &body.id, &body.current_password, &client).await?;
    done("Sesi berhasil diakhiri")
}

/// Sign the user out of an OpenID client, on every device
#[utoipa::path(post, path = "/api/auth/sign-out-app", request_body = ClientId,
    security(("idToken" = [])), responses((status = 200, description = "Done", body = Done)))]
pub async fn sign_out_app(
    State(app): State<App>,
    caller: Caller,
    client: Client,
    JsonBody(body): JsonBody<ClientId>,
) -> Result<Json<Done>> {
    app.accounts.sign_out_app(&caller, &body.client_id, &client).await?;
    done("Aplikasi berhasil dikeluarkan")
}

/// End every session but this one
#[utoipa::path(post, path = "/api/auth/end-other-sessions", request_body = Option<Confirmation>,
    security(("idToken" = [])), responses((status = 200, description = "Done", body = Done)))]
pub async fn end_other_sessions(
    State(app): State<App>,
    caller: Caller,
    client: Client,
    body: Result<JsonBody<Confirmation>>,
) -> Result<Json<Done>> {
    // The route was released without a body, so an unreadable one is no error.
    let password = body.map(|body| body.0.current_password).unwrap_or_default();
    app.accounts.end_other_sessions(&caller, &password, &client).await?;
    done("Sesi lain berhasil diakhiri")
}

/// Delete the account for good
#[utoipa::path(post, path = "/api/auth/delete-account", request_body = Confirmation,
    security(("idToken" = [])), responses((status = 200, description = "Done", body = Done)))]
pub async fn delete_account(
    State(app): State<App>,
    caller: Caller,
    client: Client,
    JsonBody(body): JsonBody<Confirmation>,
) -> Result<Json<Done>> {
    app.accounts
        .delete_account(&app.accounts.owner(caller, &body.current_password, &client).await?)
        .await?;
    done("Akun berhasil dihapus")
}
