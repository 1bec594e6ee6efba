//! Puts the HTTP doors together.

mod listen;
pub mod monitor;

use std::{net::SocketAddr, time::Duration};

use axum::{
    Json, Router,
    extract::{ConnectInfo, Request, State},
    http::{Method, header},
    response::{IntoResponse, Response},
    routing::get,
};
pub use listen::serve;
use tower::ServiceExt;
use tower_http::cors::{AllowHeaders, AllowOrigin, CorsLayer};

use crate::{
    api,
    auth::Auth,
    firebase, openid, ui,
    web::{self, App, Person, assets, guarded, guarded_with_cors},
};

/// What a listener serves.
#[derive(Clone)]
pub struct Routes {
    pub router: Router,
    /// With it, a backend's `verify` takes the shortcut.
    app: Option<App>,
}

impl From<Router> for Routes {
    fn from(router: Router) -> Self {
        Self { router, app: None }
    }
}

impl Routes {
    pub fn of(auth: &Auth) -> Self {
        Self { router: router(auth), app: Some(auth.public.clone()) }
    }

    pub async fn answer(&self, peer: SocketAddr, mut request: Request) -> Response {
        match &self.app {
            Some(app) if api::shortcut::takes(&request) => {
                api::shortcut::answer(app, request).await
            }
            _ => {
                request.extensions_mut().insert(ConnectInfo(peer));
                self.router.clone().oneshot(request).await.into_response()
            }
        }
    }
}

fn router(auth: &Auth) -> Router {
    let (app, upkeep) = (&auth.public, auth.upkeep.clone());
    let documents = Router::new()
        .route("/.well-known/webauthn", get(related_origins))
        .route("/openapi.json", get(async || Json(document())));
    let listed = cors(allowed_origins(app.clone()));
    let for_people = ui::routes(app, &auth.console, document)
        .merge(assets::routes())
        .route("/healthz", get(async || "ok"))
        .route("/readyz", get(async move || upkeep.check_ready().await.map(|()| "ok")));
    guarded_with_cors::<api::Api>(api::routes(), app, listed.clone())
        .merge(guarded_with_cors::<firebase::Sdk>(firebase::routes(), app, listed.clone()))
        .merge(guarded_with_cors::<Person>(documents, app, listed))
        // A client's origin need not be listed: it shows a code, a secret or a token.
        .merge(guarded_with_cors::<openid::OAuth>(
            openid::routes(),
            app,
            cors(AllowOrigin::mirror_request()),
        ))
        .merge(firebase::admin::routes(app, auth.backends.clone()))
        .merge(guarded::<Person>(for_people, app))
        .with_state(app.clone())
}

fn document() -> utoipa::openapi::OpenApi {
    api::document().merge_from(firebase::admin::document()).merge_from(openid::document())
}

/// A foreign origin is served but gets no CORS headers: many frontends call through their own proxy.
fn allowed_origins(app: App) -> AllowOrigin {
    AllowOrigin::predicate(move |origin, _| {
        origin.to_str().is_ok_and(|origin| app.site.allows_origin(origin))
    })
}

fn cors(allowed: AllowOrigin) -> CorsLayer {
    CorsLayer::new()
        .allow_origin(allowed)
        // Some apps set it on every request. No cookie opens anything on these routes.
        .allow_credentials(true)
        .allow_methods([Method::GET, Method::POST])
        .allow_headers(AllowHeaders::mirror_request())
        .expose_headers([
            web::CODE_HEADER,
            header::RETRY_AFTER,
            header::WWW_AUTHENTICATE,
            web::REQUEST_ID,
        ])
        .max_age(Duration::from_hours(2))
}

/// Lets a frontend at another domain use the passkeys of this one.
async fn related_origins(State(app): State<App>) -> impl IntoResponse {
    Json(serde_json::json!({ "origins": app.site.passkey_origins() }))
}
