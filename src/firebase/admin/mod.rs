//! The protocol of firebase-admin, under the names of Google's hosts. It is not for browsers, and so
//! gets no CORS headers.

mod description;
mod reading;
mod writing;

use axum::{
    Extension, Json, Router,
    extract::{DefaultBodyLimit, FromRequestParts, Path, Request, State, rejection::PathRejection},
    handler::Handler,
    http::{Method, header},
    middleware::{self, Next},
    response::{IntoResponse, Response},
    routing::{any, get},
};
pub use description::document;
use headers::{Authorization, HeaderMapExt, authorization::Bearer};

use super::{Sdk, TOOLKIT};
use crate::{
    auth::{Backends, KEY_LIST_LIFE, KeyList, Operator},
    model::{AuthError, Client},
    web::{App, BodyLimit, Person, Wording, guarded},
};

/// A thousand users, each with all that a user can have.
const LARGEST_BODY: usize = 16 << 20;
const KEY_LISTS: [(&str, KeyList); 2] = [
    (
        "/www.googleapis.com/robot/v1/metadata/x509/securetoken@system.gserviceaccount.com",
        KeyList::IdTokens,
    ),
    ("/www.googleapis.com/identitytoolkit/v3/relyingparty/publicKeys", KeyList::SessionCookies),
];

/// Whose key the request came with.
type Acting = Extension<Operator>;

pub fn routes(app: &App, backends: Backends) -> Router<App> {
    let calls = Router::new()
        .route(&format!("{TOOLKIT}/v1/projects/{{*call}}"), any(dispatch))
        .route(&format!("{TOOLKIT}/v2/projects/{{*call}}"), any(async || AuthError::NotOffered))
        .layer(DefaultBodyLimit::disable());
    let lists = KEY_LISTS.into_iter().fold(Router::new(), |router, (path, list)| {
        let serve = async move |State(app): State<App>| {
            let life =
                [(header::CACHE_CONTROL, format!("public, max-age={}", KEY_LIST_LIFE.as_secs()))];
            app.sessions.certificates(list).await.map(|certificates| (life, Json(certificates)))
        };
        router.route(path, get(serve))
    });
    guarded::<Sdk>(calls, app)
        .route_layer(middleware::from_fn_with_state((app.clone(), backends), require_key))
        .merge(guarded::<Person>(lists, app))
}

/// Runs before the body is read, so that a stranger cannot send a large one.
async fn require_key(
    State((app, backends)): State<(App, Backends)>,
    request: Request,
    next: Next,
) -> Response {
    let (mut parts, body) = request.into_parts();
    let bearer = parts.headers.typed_get::<Authorization<Bearer>>();
    let bearer = bearer.as_ref().map_or("", |bearer| bearer.token());
    let operator = async {
        backends.operator_for(bearer, &Client::from_request_parts(&mut parts, &app).await?).await
    };
    match operator.await {
        Ok(operator) => {
            parts.extensions.insert(operator);
            parts.extensions.insert(BodyLimit(LARGEST_BODY));
            next.run(Request::from_parts(parts, body)).await
        }
        Err(error) => {
            Sdk::of(&parts, &app.site).refuse(error.into_response().into_parts().0, error)
        }
    }
}

/// By hand, since the router cannot match the text that follows the project's id in one segment.
async fn dispatch(
    State(app): State<App>,
    call: Result<Path<String>, PathRejection>,
    request: Request,
) -> Response {
    let path = call.map(|path| path.0).unwrap_or_default();
    let Some(call) =
        path.strip_prefix(&app.site.project_id).filter(|call| call.starts_with(['/', ':']))
    else {
        return AuthError::OtherProject.into_response();
    };
    match (request.method().clone(), call) {
        (Method::POST, "/accounts:lookup") => reading::lookup.call(request, app).await,
        (Method::GET, "/accounts:batchGet") => reading::list.call(request, app).await,
        (Method::POST, ":createSessionCookie") => reading::session_cookie.call(request, app).await,
        (Method::POST, "/accounts") => writing::create.call(request, app).await,
        (Method::POST, "/accounts:update") => writing::update.call(request, app).await,
        (Method::POST, "/accounts:delete") => writing::delete.call(request, app).await,
        (Method::POST, "/accounts:batchDelete") => writing::delete_many.call(request, app).await,
        (Method::POST, "/accounts:batchCreate") => writing::import.call(request, app).await,
        (Method::POST, "/accounts:sendOobCode") => writing::link.call(request, app).await,
        _ => AuthError::NotOffered.into_response(),
    }
}
