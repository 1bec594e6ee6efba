//! `/api/auth`: JSON for outside frontends. No cookies.

mod account;
mod credentials;
mod description;
mod factors;
mod linking;
mod links;
mod sign_in;
mod tokens;

use axum::{
    Json, Router,
    extract::FromRequestParts,
    http::{request::Parts, response},
    response::{IntoResponse, Response},
    routing::any,
};
pub use description::document;
use headers::{Authorization, HeaderMapExt, authorization::Bearer};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    model::{AuthError, Caller, Language, Result},
    settings::Site,
    web::{App, Wording, client},
};

fn documented_routes() -> OpenApiRouter<App> {
    OpenApiRouter::default()
        .routes(routes!(sign_in::register))
        .routes(routes!(sign_in::login))
        .routes(routes!(sign_in::google))
        .routes(routes!(sign_in::provider))
        .routes(routes!(sign_in::anonymous))
        .routes(routes!(sign_in::send_sign_in_link))
        .routes(routes!(sign_in::email_link))
        .routes(routes!(sign_in::send_phone_code))
        .routes(routes!(sign_in::phone))
        .routes(routes!(sign_in::passkey_options))
        .routes(routes!(sign_in::passkey))
        .routes(routes!(tokens::verify))
        .routes(routes!(tokens::token))
        .routes(routes!(tokens::refresh))
        .routes(routes!(tokens::logout))
        .routes(routes!(links::forgot_password))
        .routes(routes!(links::reset_password))
        .routes(routes!(links::send_verification))
        .routes(routes!(links::verify_email))
        .routes(routes!(links::recover_email))
        .routes(routes!(account::account))
        .routes(routes!(account::export))
        .routes(routes!(account::update_profile))
        .routes(routes!(account::change_password))
        .routes(routes!(account::change_email))
        .routes(routes!(linking::link_google))
        .routes(routes!(linking::link_provider))
        .routes(routes!(linking::link_password))
        .routes(routes!(linking::link_email))
        .routes(routes!(linking::link_phone))
        .routes(routes!(linking::unlink))
        .routes(routes!(linking::unlink_google))
        .routes(routes!(factors::start_totp))
        .routes(routes!(factors::finish_totp))
        .routes(routes!(factors::remove_totp))
        .routes(routes!(factors::renew_recovery_codes))
        .routes(routes!(factors::start_passkey))
        .routes(routes!(factors::finish_passkey))
        .routes(routes!(factors::rename_passkey))
        .routes(routes!(factors::remove_passkey))
        .routes(routes!(account::end_session))
        .routes(routes!(account::sign_out_app))
        .routes(routes!(account::end_other_sessions))
        .routes(routes!(account::delete_account))
}

pub fn routes() -> Router<App> {
    let unknown = any(async || AuthError::NotFound);
    Router::from(documented_routes())
        .route("/api/auth", unknown.clone())
        .route("/api/auth/", unknown.clone())
        .route("/api/auth/{*unknown}", unknown)
}

impl FromRequestParts<App> for Caller {
    type Rejection = AuthError;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self> {
        let header =
            request.headers.typed_get::<Authorization<Bearer>>().ok_or(AuthError::InvalidToken)?;
        app.sessions.caller_by_id_token(header.token()).await
    }
}

#[derive(Serialize, ToSchema)]
pub struct Done {
    message: &'static str,
}

fn done(message: &'static str) -> Result<Json<Done>> {
    Ok(Json(Done { message }))
}

/// The body of every failure. The header `Auth-Error-Code` holds a stable code.
#[derive(Serialize, ToSchema)]
struct Failure {
    /// Indonesian, unless the URL has `?lang=en`.
    error: String,
}

pub struct Api(Language);

impl Wording for Api {
    /// Frontends compare these texts, so the browser's language must not change them.
    fn of(request: &Parts, _: &Site) -> Self {
        Self(client::asked_language(request).unwrap_or_default())
    }

    fn refuse(self, response: response::Parts, error: AuthError) -> Response {
        (response, Json(Failure { error: error.message(self.0) })).into_response()
    }
}
