//! `/admin`: the operators' console. A page or a server function here gets its [`Desk`] from
//! [`gate`] and from nowhere else, so none can forget to ask who is calling.

mod audit;
mod chart;
mod confirm;
mod credentials;
mod gate;
mod overview;
mod parts;
mod settings;
mod user;
mod user_actions;
mod users;
mod webhooks;

use axum::{
    Router,
    routing::{get, post},
};

use crate::{auth::Console, web::App};

pub const PATH: &str = "/admin";
const USERS: &str = "/admin/users";
const NEW_USER: &str = "/admin/users/new";
/// The uid is in the query, since it may hold any character.
const USER: &str = "/admin/user";
const CONFIRM: &str = "/admin/confirm";
const CLIENTS: &str = "/admin/clients";
const KEYS: &str = "/admin/keys";
const SECRET: &str = "/admin/secret";
const AUDIT: &str = "/admin/audit";
const AUDIT_DOWNLOAD: &str = "/admin/audit.csv";
const WEBHOOKS: &str = "/admin/webhooks";
const SETTINGS: &str = "/admin/settings";

pub fn routes(console: &Console) -> Router<App> {
    let (for_download, for_functions) = (console.clone(), console.clone());
    let download =
        async move |visit| audit::download(gate::desk(&for_download, &visit).await?, &visit);
    let function =
        async move |visit, request| gate::server_function(&for_functions, visit, request).await;
    let pages = Router::new()
        .route(PATH, gate::page(console, overview::page))
        .route(USERS, gate::page(console, users::list))
        .route(NEW_USER, gate::page(console, users::new))
        .route(USER, gate::page(console, user::page))
        .route(CONFIRM, gate::page(console, confirm::page))
        .route(CLIENTS, gate::page(console, credentials::clients))
        .route(KEYS, gate::page(console, credentials::keys))
        .route(SECRET, gate::page(console, credentials::secret))
        .route(AUDIT, gate::page(console, audit::page))
        .route(AUDIT_DOWNLOAD, get(download))
        .route(WEBHOOKS, gate::page(console, webhooks::page))
        .route(SETTINGS, gate::page(console, settings::page));
    let functions = super::server_function_paths().filter(|path| path.starts_with(PATH));
    functions.fold(pages, |router, path| router.route(path, post(function.clone())))
}
