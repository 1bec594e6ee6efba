//! `/api/auth`: JSON for outside frontends. No cookies.

mod account;
mod credentials;
mod description;
mod factors;
mod linking;
mod links;
pub mod shortcut;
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

/// Each route with the task that it serves, which is its tag.
fn documented_routes() -> OpenApiRouter<App> {
    let tasks = [
        (
            "core",
            vec![routes!(sign_in::register), routes!(sign_in::login), routes!(tokens::verify)],
        ),
        ("tokens", vec![routes!(tokens::token), routes!(tokens::refresh), routes!(tokens::logout)]),
        (
            "ways",
            vec![
                routes!(sign_in::google),
                routes!(sign_in::provider),
                routes!(sign_in::anonymous),
                routes!(sign_in::send_sign_in_link),
                routes!(sign_in::email_link),
                routes!(sign_in::send_phone_code),
                routes!(sign_in::phone),
                routes!(sign_in::passkey_options),
                routes!(sign_in::passkey),
            ],
        ),
        (
            "links",
            vec![
                routes!(links::forgot_password),
                routes!(links::reset_password),
                routes!(links::send_verification),
                routes!(links::verify_email),
                routes!(links::recover_email),
            ],
        ),
        (
            "account",
            vec![
                routes!(account::account),
                routes!(account::export),
                routes!(account::update_profile),
                routes!(account::change_password),
                routes!(account::change_email),
                routes!(account::end_session),
                routes!(account::sign_out_app),
                routes!(account::end_other_sessions),
                routes!(account::delete_account),
            ],
        ),
        (
            "linking",
            vec![
                routes!(linking::link_google),
                routes!(linking::link_provider),
                routes!(linking::link_password),
                routes!(linking::link_email),
                routes!(linking::link_phone),
                routes!(linking::unlink),
                routes!(linking::unlink_google),
            ],
        ),
        (
            "factors",
            vec![
                routes!(factors::start_totp),
                routes!(factors::finish_totp),
                routes!(factors::remove_totp),
                routes!(factors::renew_recovery_codes),
                routes!(factors::start_passkey),
                routes!(factors::finish_passkey),
                routes!(factors::rename_passkey),
                routes!(factors::remove_passkey),
            ],
        ),
    ];
    let mut router = OpenApiRouter::default();
    for (task, routes) in tasks {
        for (schemas, mut paths, handler) in routes {
            for item in paths.paths.values_mut() {
                item.get
                    .iter_mut()
                    .chain(&mut item.post)
                    .for_each(|it| it.tags = Some(vec![task.to_owned()]));
            }
            router = router.routes((schemas, paths, handler));
        }
    }
    router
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
        (response, Json(Failure { error: error.fixed_message(self.0) })).into_response()
    }
}
