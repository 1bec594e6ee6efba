//! The wasm, styles and images.

use axum::{
    Router,
    extract::{Path, State},
    http::{HeaderMap, HeaderValue, header},
    response::{IntoResponse, Response},
    routing::get,
};
pub use source::DIRECTORY;

use tower_http::cors::{AllowOrigin, CorsLayer};

use super::App;
use crate::model::{AuthError, Result};

const FOR_AN_HOUR: &str = "max-age=3600";

/// Changes with the content, so that it can be cached for good.
pub fn url(name: &str) -> String {
    format!("/{DIRECTORY}/{name}")
}

pub fn routes() -> Router<App> {
    let versioned = async |State(app): State<App>, Path(name): Path<String>, headers: HeaderMap| {
        file(&app, &name, &headers, source::CACHE_CONTROL).await
    };
    let at_root = |name: &'static str| {
        get(async move |State(app): State<App>, headers: HeaderMap| {
            file(&app, name, &headers, FOR_AN_HOUR).await
        })
    };
    // A foreign site must be able to load the module that tells it that it is refused.
    let any_site =
        CorsLayer::new().allow_origin(AllowOrigin::mirror_request()).allow_credentials(true);
    Router::new()
        .route(&url("{name}"), get(versioned))
        .route(
            "/theme/{name}",
            get(async |State(app): State<App>, Path(name): Path<String>| of_theme(&app, &name)),
        )
        .route("/favicon.ico", get(favicon))
        .route("/gapura-firebase.js", at_root("gapura-firebase.js").layer(any_site))
}

async fn favicon(State(app): State<App>, headers: HeaderMap) -> Result<Response> {
    match of_theme(&app, "logo.svg") {
        Err(_) => file(&app, "logo.svg", &headers, FOR_AN_HOUR).await,
        own => own,
    }
}

fn of_theme(app: &App, name: &str) -> Result<Response> {
    let bytes = app.site.theme.file(name).ok_or(AuthError::NotFound)?.to_vec();
    // A logo may have styles and images inside it, but runs no script even when it is opened.
    let policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'; sandbox";
    labelled(
        ([(header::CONTENT_SECURITY_POLICY, policy)], bytes).into_response(),
        name,
        FOR_AN_HOUR,
    )
}

async fn file(
    app: &App,
    name: &str,
    request: &HeaderMap,
    cache_control: &'static str,
) -> Result<Response> {
    labelled(
        source::find(app, name, request).await.ok_or(AuthError::NotFound)?,
        name,
        cache_control,
    )
}

fn labelled(mut response: Response, name: &str, cache_control: &'static str) -> Result<Response> {
    let content_type = match name.rsplit('.').next() {
        Some("wasm") => "application/wasm",
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        Some("png") => "image/png",
        Some("txt") => "text/plain; charset=utf-8",
        _ => return Err(AuthError::NotFound),
    };
    for (name, value) in [
        (header::CONTENT_TYPE, content_type),
        (header::CACHE_CONTROL, cache_control),
        (header::VARY, "accept-encoding"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    Ok(response)
}

/// Files that build.rs compressed and put into the binary.
#[cfg(feature = "bundle")]
mod source {
    use super::{App, HeaderMap, IntoResponse, Response, header};

    pub const CACHE_CONTROL: &str = "public, max-age=31536000, immutable";

    struct Asset {
        name: &'static str,
        plain: &'static [u8],
        brotli: &'static [u8],
        gzip: &'static [u8],
    }

    include!(concat!(env!("OUT_DIR"), "/assets.rs"));

    pub async fn find(_: &App, name: &str, request: &HeaderMap) -> Option<Response> {
        let asset = ASSETS.iter().find(|asset| asset.name == name)?;
        let offered = request
            .get(header::ACCEPT_ENCODING)
            .and_then(|value| value.to_str().ok())
            .unwrap_or_default();
        let accepts = |coding| {
            offered.split(',').any(|offer| {
                let (name, weight) = offer.split_once(';').unwrap_or((offer, ""));
                name.trim() == coding && weight.trim().trim_start_matches("q=").parse() != Ok(0.0)
            })
        };
        let best = [("br", asset.brotli), ("gzip", asset.gzip)]
            .into_iter()
            .find(|(coding, _)| accepts(*coding));
        Some(match best {
            Some((coding, bytes)) => ([(header::CONTENT_ENCODING, coding)], bytes).into_response(),
            None => asset.plain.into_response(),
        })
    }
}

/// Files that `cargo leptos watch` keeps in its site directory.
#[cfg(not(feature = "bundle"))]
mod source {
    use super::{App, HeaderMap, IntoResponse, Response};

    pub const DIRECTORY: &str = "pkg";
    pub const CACHE_CONTROL: &str = "no-cache";

    pub async fn find(app: &App, name: &str, _: &HeaderMap) -> Option<Response> {
        if name.contains(['/', '\\']) {
            return None;
        }
        if name == "gapura-firebase.js" {
            return Some(
                include_str!(concat!(env!("OUT_DIR"), "/gapura-firebase.js")).into_response(),
            );
        }
        let root = std::path::Path::new(&*app.site.leptos.site_root);
        let built = tokio::fs::read(root.join(DIRECTORY).join(name)).await;
        let bytes = if built.is_ok() { built } else { tokio::fs::read(root.join(name)).await };
        bytes.ok().map(IntoResponse::into_response)
    }
}
