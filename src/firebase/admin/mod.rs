//! The protocol of firebase-admin, under the names of Google's hosts. It is not for browsers, and so
//! gets no CORS headers.

mod description;
mod reading;
mod writing;

use axum::{
    Extension, Json, Router,
    extract::{DefaultBodyLimit, FromRequestParts, Path, Request, State, rejection::PathRejection},
    handler::Handler,
    http::{Method, header, request::Parts},
    response::{IntoResponse, Response},
    routing::{any, get},
};
pub use description::document;
use headers::{Authorization, HeaderMapExt, authorization::Bearer};

use super::{Sdk, TOOLKIT};
use crate::{
    auth::{Backends, KEY_LIST_LIFE, KeyList, Operator},
    model::{AuthError, Client},
    web::{App, BodyLimit, Person, guarded, guarded_behind},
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
    let admit = move |app, parts| require_key(backends.clone(), app, parts);
    guarded_behind::<Sdk, _>(calls, app, admit).merge(guarded::<Person>(lists, app))
}

/// Runs before the body is read, so that a stranger cannot send a large one.
async fn require_key(backends: Backends, app: App, mut parts: Parts) -> Result<Parts, AuthError> {
    let client = Client::from_request_parts(&mut parts, &app).await?;
    let bearer = parts.headers.typed_get::<Authorization<Bearer>>();
    let bearer = bearer.as_ref().map_or("", |bearer| bearer.token());
    parts.extensions.insert(backends.operator_for(bearer, &client).await?);
    parts.extensions.insert(BodyLimit(LARGEST_BODY));
    Ok(parts)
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
