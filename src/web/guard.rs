//! What every request passes through: limits, the log, and protective headers.
//!
//! They are plain functions inside one layer, since axum copies every layer for every request.

use std::{
    convert::Infallible,
    panic::AssertUnwindSafe,
    sync::{
        Arc, LazyLock,
        atomic::{AtomicU64, Ordering},
    },
    time::{Duration, Instant},
};

use axum::{
    Router,
    body::{Body, Bytes},
    extract::{MatchedPath, Request, State},
    http::{HeaderMap, HeaderName, HeaderValue, Method, header, request::Parts},
    middleware::{self, Next},
    response::{IntoResponse, Response},
};
use futures_util::FutureExt;
use http_body_util::{BodyExt, LengthLimitError, Limited};
use hyper::body::Body as _;
use metrics::{counter, histogram};
use tokio::time::timeout;
use tower::{Layer, ServiceExt, service_fn};
use tower_http::cors::CorsLayer;
use tracing::Instrument;

use super::{App, Wording};
use crate::{
    crypto::random_id,
    model::{AuthError, Result},
    settings::Site,
};

pub const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const MAX_BODY_BYTES: usize = 64 * 1024;
const BODY_TIMEOUT: Duration = Duration::from_secs(10);
const ANSWER_TIMEOUT: Duration = Duration::from_secs(30);

/// Put on a request whose caller is known, to allow a larger body.
#[derive(Clone, Copy)]
pub struct BodyLimit(pub usize);

/// Logs the route that matched and never the URL, whose query may hold a code.
async fn observe<F: Future<Output = Response>>(
    app: &App,
    request: Request,
    answer: impl FnOnce(Request) -> F,
) -> Response {
    let route = request.extensions().get::<MatchedPath>().cloned();
    observe_as(route.as_ref().map_or("(no route)", MatchedPath::as_str), app, request, answer).await
}

async fn observe_as<F: Future<Output = Response>>(
    route: &str,
    app: &App,
    request: Request,
    answer: impl FnOnce(Request) -> F,
) -> Response {
    let (id, started, method) = (request_id(), Instant::now(), request.method().clone());
    // At the highest level, so that errors carry the id whatever is filtered out.
    let span = tracing::error_span!("request", id);
    let mut response = answer(request).instrument(span).await;

    let (status, millis) = (response.status().as_u16(), started.elapsed().as_millis());
    let refusal = response.extensions().get::<AuthError>().map(|error| error.code());
    tracing::info!(id, %method, route, status, refusal, millis, "request");
    if app.site.metrics_addr.is_some() {
        count_request(&method, route, status, started.elapsed());
    }
    response.headers_mut().reserve(8);
    if let Ok(id) = HeaderValue::try_from(id) {
        response.headers_mut().insert(REQUEST_ID, id);
    }
    protect(response.headers_mut(), &app.site);
    response
}

/// Unique across instances and restarts, without the cost of fresh randomness for each request.
fn request_id() -> String {
    static PROCESS: LazyLock<String> = LazyLock::new(random_id);
    static COUNT: AtomicU64 = AtomicU64::new(0);
    format!("{}-{:x}", &PROCESS[..12], COUNT.fetch_add(1, Ordering::Relaxed))
}

fn protect(headers: &mut HeaderMap, site: &Site) {
    let mut unless_set =
        |name, value| _ = headers.entry(name).or_insert(HeaderValue::from_static(value));
    unless_set(header::CACHE_CONTROL, "no-store");
    unless_set(header::CONTENT_SECURITY_POLICY, "default-src 'none'; frame-ancestors 'none'");
    unless_set(header::X_FRAME_OPTIONS, "DENY");
    unless_set(header::X_CONTENT_TYPE_OPTIONS, "nosniff");
    unless_set(header::REFERRER_POLICY, "same-origin");
    if site.is_https() {
        unless_set(header::STRICT_TRANSPORT_SECURITY, "max-age=31536000");
    }
}

/// Logs a door's requests, bounds them in size and time, and words its refusals.
pub fn guarded<W: Wording>(routes: Router<App>, app: &App) -> Router<App> {
    let guard = async |State(app): State<App>, request, next| {
        observe(&app, request, |request| pass_on::<W>(&app, request, next)).await
    };
    refusing_other_methods(routes).layer(middleware::from_fn_with_state(app.clone(), guard))
}

/// As [`guarded`], for a door that other origins may call.
pub fn guarded_with_cors<W: Wording>(
    routes: Router<App>,
    app: &App,
    cors: CorsLayer,
) -> Router<App> {
    let guard =
        async |State((app, cors)): State<(App, Arc<CorsLayer>)>, request: Request, next: Next| {
            if !wants_cors(&request) {
                return observe(&app, request, |request| pass_on::<W>(&app, request, next)).await;
            }
            let door = app.clone();
            let inner = service_fn(move |request| {
                let (app, next) = (door.clone(), next.clone());
                async move { Ok::<_, Infallible>(pass_on::<W>(&app, request, next).await) }
            });
            Box::pin(observe(&app, request, |request| {
                cors.layer(inner).oneshot(request).map(IntoResponse::into_response)
            }))
            .await
        };
    refusing_other_methods(routes)
        .layer(middleware::from_fn_with_state((app.clone(), Arc::new(cors)), guard))
}

/// As [`guarded`], for a door that must know its caller before it reads a body.
pub fn guarded_behind<W: Wording, F: Future<Output = Result<Parts>> + Send>(
    routes: Router<App>,
    app: &App,
    admit: impl Fn(App, Parts) -> F + Clone + Send + Sync + 'static,
) -> Router<App> {
    let guard = move |State(app): State<App>, request, next| {
        let (admit, door) = (admit.clone(), app.clone());
        let answer = move |request: Request| async move {
            let (parts, body) = request.into_parts();
            let wording = W::of(&parts, &door.site);
            match admit(door.clone(), parts).await {
                Ok(parts) => pass_on::<W>(&door, Request::from_parts(parts, body), next).await,
                Err(error) => wording.refuse(error.into_response().into_parts().0, error),
            }
        };
        async move { observe(&app, request, answer).await }
    };
    refusing_other_methods(routes).layer(middleware::from_fn_with_state(app.clone(), guard))
}

/// As [`guarded`], for one request that is answered without the router, from its body alone.
pub fn guard_alone<W: Wording, F: Future<Output = Response>>(
    route: &str,
    app: &App,
    request: Request,
    answer: impl FnOnce(Bytes) -> F,
) -> impl Future<Output = Response> {
    observe_as(route, app, request, |request| {
        limit_and_word::<W, _>(app, request, |_, body| answer(body))
    })
}

/// A backend sends no `Origin`, and has no use for the headers.
pub fn wants_cors(request: &Request) -> bool {
    request.headers().contains_key(header::ORIGIN) || request.method() == Method::OPTIONS
}

fn refusing_other_methods(routes: Router<App>) -> Router<App> {
    routes.method_not_allowed_fallback(async || AuthError::MethodNotAllowed)
}

fn pass_on<W: Wording>(app: &App, request: Request, next: Next) -> impl Future<Output = Response> {
    limit_and_word::<W, _>(app, request, |parts, body| {
        next.run(Request::from_parts(parts, body.into()))
    })
}

async fn limit_and_word<W: Wording, F: Future<Output = Response>>(
    app: &App,
    request: Request,
    answer: impl FnOnce(Parts, Bytes) -> F,
) -> Response {
    let (parts, body) = request.into_parts();
    let wording = W::of(&parts, &app.site);
    let limit = parts.extensions.get().map_or(MAX_BODY_BYTES, |&BodyLimit(bytes)| bytes);
    let response = match read_body(body, limit).await {
        Ok(body) => {
            let answer = AssertUnwindSafe(answer(parts, body)).catch_unwind();
            match timeout(ANSWER_TIMEOUT, answer).await {
                Ok(Ok(response)) => response,
                Ok(Err(_)) => AuthError::internal("a handler panicked").into_response(),
                Err(cause) => AuthError::unavailable("an answer", cause).into_response(),
            }
        }
        Err(error) => error.into_response(),
    };
    let Some(&error) = response.extensions().get::<AuthError>() else { return response };
    let (mut parts, _) = response.into_parts();
    parts.headers.remove(header::CONTENT_LENGTH);
    wording.refuse(parts, error)
}

async fn read_body(body: Body, limit: usize) -> Result<Bytes> {
    if body.size_hint().lower() > limit as u64 {
        return Err(AuthError::BodyTooLarge);
    }
    match timeout(BODY_TIMEOUT, Limited::new(body, limit).collect()).await {
        Ok(Ok(collected)) => Ok(collected.to_bytes()),
        Ok(Err(cause)) if cause.is::<LengthLimitError>() => Err(AuthError::BodyTooLarge),
        Ok(Err(_)) => Err(AuthError::MalformedRequest),
        Err(_) => Err(AuthError::RequestTimeout),
    }
}

/// For posts that a cookie vouches for. Every browser sends one of the two headers.
pub fn require_same_origin(headers: &HeaderMap, site: &Site) -> Result<()> {
    let text = |name: &str| headers.get(name).and_then(|value| value.to_str().ok());
    let same = match (text("sec-fetch-site"), text("origin")) {
        (Some(site), _) => site == "same-origin",
        // The page may have been opened under another name than the public URL's.
        (None, Some(origin)) => {
            let scheme = if site.is_https() { "https://" } else { "http://" };
            origin == site.public_url
                || origin.strip_prefix(scheme).is_some_and(|host| Some(host) == text("host"))
        }
        (None, None) => false,
    };
    same.then_some(()).ok_or(AuthError::CrossSite)
}

/// Labels come from fixed sets, so that no client can grow their number.
fn count_request(method: &Method, route: &str, status: u16, time: Duration) {
    let method = ["GET", "POST", "HEAD", "OPTIONS"]
        .into_iter()
        .find(|known| method == *known)
        .unwrap_or("other");
    counter!("gapura_requests_total", "method" => method, "route" => route.to_owned(), "status" => status.to_string()).increment(1);
    histogram!("gapura_request_duration_seconds", "route" => route.to_owned()).record(time);
}
