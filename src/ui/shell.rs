//! The document around every page, and the handler that renders it.

use std::{pin::Pin, sync::Arc};

use axum::{
    extract::Request,
    http::{StatusCode, header},
    response::Response,
    routing::{MethodRouter, get},
};
use leptos::{nonce::use_nonce, prelude::*, server_fn::ServerFn};
use leptos_axum::ResponseOptions;

use super::{
    actions::session::Logout,
    components::{Form, Problem, Submit},
    flash::{Notice, Tone},
    visit::{Visit, redirect},
};
use crate::{
    model::{AuthError, Language},
    web::{App, assets, cookies},
};

pub struct Screen {
    pub title: String,
    pub wide: bool,
    /// For a page that takes a session and has no such button of its own.
    pub offers_logout: bool,
    /// With it, the page has the console's frame.
    pub navigation: Option<AnyView>,
    pub body: AnyView,
}

impl Screen {
    pub fn new(title: String, body: impl IntoView + 'static) -> Self {
        Self { title, wide: false, offers_logout: false, navigation: None, body: body.into_any() }
    }

    pub fn signed_in(title: String, body: impl IntoView + 'static) -> Self {
        Self { offers_logout: true, ..Self::new(title, body) }
    }
}

/// Why a page is not shown.
pub enum Detour {
    Redirect(String),
    Failed(AuthError),
}

impl From<AuthError> for Detour {
    fn from(error: AuthError) -> Self {
        Self::Failed(error)
    }
}

pub type Page = Result<Screen, Detour>;
type Pending<T> = Pin<Box<dyn Future<Output = T> + Send>>;
type Loader = Arc<dyn Fn(Visit) -> Pending<Page> + Send + Sync>;

/// A handler that sends nothing before the page is whole, so that a page can still redirect.
pub fn page<F: Future<Output = Page> + Send + 'static>(
    load: impl Fn(Visit) -> F + Send + Sync + 'static,
) -> MethodRouter<App> {
    get(renderer(Arc::new(move |visit| Box::pin(load(visit)))))
}

/// It takes no type parameter, or Leptos's renderer would be compiled again for every page.
pub fn renderer(load: Loader) -> impl Fn(Visit, Request) -> Pending<Response> + Clone {
    move |visit, request| {
        let (provided, load) = (visit.clone(), Arc::clone(&load));
        let render = leptos_axum::render_app_async_with_context(
            move || provide_context(provided.clone()),
            move || {
                let (visit, load) = (visit.clone(), Arc::clone(&load));
                Suspend::new(async move { document(&visit, load(visit.clone()).await) })
            },
        );
        render(request)
    }
}

pub fn set_status(status: u16) {
    if let (Some(response), Ok(status)) =
        (use_context::<ResponseOptions>(), StatusCode::from_u16(status))
    {
        response.set_status(status);
    }
}

fn document(visit: &Visit, page: Page) -> AnyView {
    let (site, language) = (&visit.app.site, visit.language());
    if visit.query("lang").is_some() {
        visit.set_cookie(&cookies::LANGUAGE, language.tag());
    }
    if !matches!(page, Err(Detour::Redirect(_))) && visit.cookie(&cookies::FLASH).is_some() {
        visit.clear_cookie(&cookies::FLASH);
    }
    let screen = match page {
        Ok(screen) => screen,
        Err(Detour::Redirect(location)) => {
            redirect(&location);
            Screen::new(language.text("page-redirecting"), ())
        }
        Err(Detour::Failed(error)) => {
            set_status(error.status());
            Screen::new(language.text("page-problem-title"), view! { <Problem error /> })
        }
    };
    if let (Some(response), Ok(policy)) =
        (use_context::<ResponseOptions>(), content_policy(&visit.app).try_into())
    {
        response.insert_header(header::CONTENT_SECURITY_POLICY, policy);
    }
    let mut options = site.leptos.clone();
    options.site_pkg_dir = assets::DIRECTORY.into();
    let logout = screen.offers_logout.then(|| view! {
        <Form action=Logout::PATH><Submit label=language.text("account-log-out") style="secondary small" /></Form>
    });
    let notice = visit.flash.notice.clone().map(|Notice { tone, text }| {
        view! { <p class="notice" class:caution=tone == Tone::Caution role="status">{text}</p> }
    });
    let logo = site.theme.path_of("logo.svg").unwrap_or_else(|| assets::url("logo.svg"));
    let in_console = screen.navigation.is_some();
    let frame = if in_console { Some("console") } else { screen.wide.then_some("wide") };
    let more_styles =
        [in_console.then(|| assets::url("console.css")), site.theme.path_of("theme.css")];
    let more_styles =
        more_styles.map(|url| url.map(|url| view! { <link rel="stylesheet" href=url /> }));

    view! {
        <!DOCTYPE html>
        <html lang=language.tag() dir=language.direction()>
            <head>
                <meta charset="utf-8" />
                <meta name="viewport" content="width=device-width, initial-scale=1" />
                <meta name="color-scheme" content="light dark" />
                <title>{format!("{} · {}", screen.title, site.app_name)}</title>
                <link rel="icon" type="image/svg+xml" href=logo.clone() />
                <link rel="stylesheet" href=assets::url("gapura.css") />
                {more_styles}
                <AutoReload options=options.clone() />
                <HydrationScripts options islands=true />
            </head>
            <body class=frame>
                <header>
                    <a class="brand" href="/">
                        <img src=logo alt="" height="36" />
                        <span>{site.app_name.clone()}</span>
                    </a>
                    {screen.navigation}
                </header>
                <main class="card" id="content">
                    <h1>{screen.title}</h1>
                    {notice}
                    {screen.body}
                </main>
                <footer>
                    {logout}
                    <nav aria-label=language.text("page-languages")>
                        {Language::all().map(|other| language_link(visit, other)).collect_view()}
                    </nav>
                </footer>
            </body>
        </html>
    }
    .into_any()
}

fn language_link(visit: &Visit, language: Language) -> impl IntoView + use<> {
    view! {
        <a href=visit.query_with("lang", Some(language.tag())) lang=language.tag() aria-current=(language == visit.language()).then_some("true")>
            {language.text("page-language-name")}
        </a>
    }
}

fn content_policy(app: &App) -> String {
    let site = &app.site;
    let nonce = use_nonce().map(|nonce| format!("'nonce-{nonce}'")).unwrap_or_default();
    // Browsers hold the redirect after a form to `form-action` too.
    let direct = app.methods.providers().filter(|(definition, _)| definition.first_class);
    let providers = direct.filter_map(|(_, server)| url::Url::parse(server).ok());
    let providers = providers.map(|issuer| issuer.origin().ascii_serialization());
    let destinations = providers
        .chain([site.public_url.clone()])
        .chain(site.allowed_origins.iter().map(|origin| origin.0.clone()));
    let destinations = destinations.collect::<Vec<_>>().join(" ");
    let reload_socket = if std::env::var_os("LEPTOS_WATCH").is_some() { " ws:" } else { "" };
    format!(
        "default-src 'none'; script-src 'self' {nonce} 'wasm-unsafe-eval'; style-src 'self'; \
         img-src 'self' https:; connect-src 'self'{reload_socket}; form-action 'self' {destinations}; \
         base-uri 'none'; frame-ancestors 'none'"
    )
}
