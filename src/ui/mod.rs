//! The pages. They render on the server, and their [`islands`] hydrate in the browser.

mod actions;
mod components;
mod console;
mod flash;
mod islands;
mod pages;
mod shell;
mod visit;

use std::sync::Arc;

use axum::{
    Router,
    extract::Request,
    http::{StatusCode, header},
    response::{IntoResponse, Redirect, Response},
    routing::{get, post},
};
use leptos::prelude::provide_context;
use pages::apps;
use shell::page;
use utoipa::openapi::OpenApi;
use visit::Visit;

use crate::{
    auth::{Console, PAGES},
    model::{
        AuthError, Result, SIGN_IN_LINK_PAGE,
        oauth::{AUTHORIZE_PAGE, LOGOUT_PAGE},
    },
    providers,
    web::{App, require_same_origin},
};

pub const HOME: &str = "/dashboard";

pub fn routes(app: &App, console: &Console, api_document: fn() -> OpenApi) -> Router<App> {
    // Fails only when an earlier router of this process has done it.
    _ = any_spawner::Executor::init_tokio();
    let pages = Router::new()
        .route("/", get(front_door))
        .route("/login", page(pages::sign_in::login))
        .route(pages::codes::EMAIL_PATH, page(pages::codes::ask_for_link))
        .route(pages::codes::PHONE_PATH, page(pages::codes::ask_for_text))
        .route(pages::codes::CODE_PATH, page(pages::codes::enter_code))
        .route(SIGN_IN_LINK_PAGE, page(pages::codes::open_link))
        .route(pages::linking::PATH, page(pages::linking::offer))
        .route(pages::factors::SECOND_FACTOR_PATH, page(pages::factors::second_factor))
        .route(pages::factors::TOTP_PATH, page(pages::factors::enrol_totp))
        .route(pages::factors::QR_PATH, get(pages::factors::qr_code))
        .route(pages::factors::RECOVERY_PATH, page(pages::factors::recovery_codes))
        .route(pages::factors::PASSKEY_PATH, page(pages::factors::make_passkey))
        .route("/recover-email", page(pages::links::recover_email))
        .route("/register", page(pages::sign_in::register))
        .route(pages::frontend_popup::PATH, page(pages::frontend_popup::handler))
        .route("/forgot-password", page(pages::links::forgot_password))
        .route("/reset-password", page(pages::links::reset_password))
        .route("/verify-email", page(pages::links::verify_email))
        .route(
            AUTHORIZE_PAGE,
            page(apps::authorize).post(async |body| apps::posted(AUTHORIZE_PAGE, &body)),
        )
        .route(&PAGES.redirect_path(), page(apps::authorize_frontend))
        .route(apps::CONTINUE_PATH, page(apps::resume))
        .route(LOGOUT_PAGE, page(apps::logout).post(async |body| apps::posted(LOGOUT_PAGE, &body)))
        .route(apps::LOGGED_OUT_PATH, page(apps::logout))
        .route(pages::dashboard::DATA_PATH, get(pages::dashboard::download))
        .route("/docs", page(move |visit| pages::reference::reference(visit, api_document())))
        .route(HOME, page(pages::dashboard::dashboard))
        .fallback(shell::renderer(Arc::new(|visit| Box::pin(pages::not_found(visit)))));
    let configured = app.methods.providers().map(|(definition, _)| definition);
    let general = configured.filter(|definition| providers::brand(definition.brand.id).is_none());
    let pages = providers::ALL.iter().copied().chain(general).fold(pages, |router, definition| {
        use pages::trip::{
            callback, failed, failed_path, onward, onward_path, posted_callback, start,
            start_for_frontend,
        };
        let brand = &definition.brand;
        let came_back = page(move |visit| callback(visit, definition));
        router
            .route(&brand.path(), page(move |visit| start(visit, brand)))
            .route(&brand.redirect_path(), page(move |visit| start_for_frontend(visit, brand)))
            .route(&onward_path(brand), page(move |visit| onward(visit, brand)))
            .route(&failed_path(brand), page(move |visit| failed(visit, brand)))
            .route(
                &brand.callback_path(),
                came_back.post(async move |body| posted_callback(brand, body)),
            )
    });
    let public = server_function_paths().filter(|path| !path.starts_with(console::PATH));
    let pages = public.fold(pages, |router, path| router.route(path, post(server_function)));
    pages.merge(console::routes(console))
}

fn server_function_paths() -> impl Iterator<Item = &'static str> {
    leptos::server_fn::axum::server_fn_paths().map(|(path, _)| path)
}

async fn front_door(visit: Visit) -> Result<Redirect> {
    Ok(Redirect::to(if visit.caller().await?.is_some() { HOME } else { "/login" }))
}

async fn server_function(visit: Visit, request: Request) -> Result<Response> {
    require_same_origin(request.headers(), &visit.app.site)?;
    call_server_function(move || provide_context(visit.clone()), request).await
}

async fn call_server_function(
    context: impl Fn() + Clone + Send + 'static,
    request: Request,
) -> Result<Response> {
    let mut response =
        leptos_axum::handle_server_fns_with_context(context, request).await.into_response();
    // Our functions put their refusals into the reply, so this is Leptos failing to read the arguments.
    if response.headers().contains_key("serverfnerror") {
        return Err(AuthError::MalformedRequest);
    }
    // For a plain form post, Leptos has already added a way back to the referrer.
    let ours = response.headers().get_all(header::LOCATION).iter().next_back().cloned();
    if let (StatusCode::SEE_OTHER, Some(location)) = (response.status(), ours) {
        response.headers_mut().insert(header::LOCATION, location);
    }
    Ok(response)
}
