//! One request for a page or a server function.

use std::sync::Arc;

use axum::{
    extract::FromRequestParts,
    http::{HeaderMap, Uri, request::Parts},
};
use leptos::prelude::{expect_context, use_context};
use leptos_axum::ResponseOptions;
use url::form_urlencoded;

use super::{HOME, flash::Flash};
use crate::{
    crypto::{Secret, is_identifier},
    model::{AuthError, Brand, Caller, Client, Language, Provider, Result, if_good},
    providers::{self, GOOGLE},
    web::{App, cookies},
};

#[derive(Clone)]
pub struct Visit {
    pub app: App,
    pub client: Client,
    pub uri: Uri,
    pub headers: Arc<HeaderMap>,
    pub flash: Arc<Flash>,
}

impl FromRequestParts<App> for Visit {
    type Rejection = AuthError;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self> {
        let flash = cookies::FLASH.read(&request.headers, &app.site);
        Ok(Self {
            app: app.clone(),
            client: Client::from_request_parts(request, app).await?,
            uri: request.uri.clone(),
            headers: Arc::new(request.headers.clone()),
            flash: Arc::new(flash.and_then(|cookie| Flash::decode(&cookie)).unwrap_or_default()),
        })
    }
}

impl Visit {
    /// Inside a page or a server function, where the router has provided it.
    pub fn current() -> Self {
        expect_context()
    }

    pub fn language(&self) -> Language {
        self.client.language.unwrap_or_default()
    }

    pub fn query(&self, name: &str) -> Option<String> {
        let mut pairs = form_urlencoded::parse(self.uri.query()?.as_bytes());
        pairs.find(|(key, _)| key == name).map(|(_, value)| value.into_owned())
    }

    /// This page's query from its `?` on, with one parameter replaced or left out.
    pub fn query_with(&self, name: &str, value: Option<&str>) -> String {
        let others = form_urlencoded::parse(self.uri.query().unwrap_or_default().as_bytes());
        form_urlencoded::Serializer::for_suffix("?".to_owned(), 1)
            .extend_pairs(others.filter(|(key, _)| key != name))
            .extend_pairs(value.map(|value| (name, value)))
            .finish()
    }

    /// `?next=`, if it is a place where people may be sent.
    pub fn next(&self) -> Option<String> {
        self.app.site.safe_destination(&self.query("next")?)
    }

    pub fn keeping_next(&self, path: &str) -> String {
        with_query(path, "next", self.next().as_deref())
    }

    /// Where a sign-in leads.
    pub fn destination(&self, next: Option<&str>) -> String {
        next.and_then(|next| self.app.site.safe_destination(next))
            .unwrap_or_else(|| HOME.to_owned())
    }

    pub fn cookie(&self, kind: &cookies::Kind) -> Option<String> {
        kind.read(&self.headers, &self.app.site)
    }

    pub fn set_cookie(&self, kind: &cookies::Kind, value: &str) {
        append_header(kind.set(value, &self.app.site));
    }

    pub fn clear_cookie(&self, kind: &cookies::Kind) {
        append_header(kind.clear(&self.app.site));
    }

    /// The handle of the step that this browser is in the middle of; empty if there is none.
    pub fn ceremony(&self) -> String {
        self.cookie(&cookies::CEREMONY).unwrap_or_default()
    }

    /// One for all of a browser's attempts, so that two tabs do not undo each other.
    pub fn browser_secret(&self) -> Secret {
        let secret = self
            .cookie(&cookies::BROWSER)
            .filter(|cookie| is_identifier(cookie))
            .map_or_else(Secret::random, Secret::from);
        self.set_cookie(&cookies::BROWSER, secret.expose());
        secret
    }

    /// The provider that a form names. Forms without the field are Google's, as their paths say.
    pub fn named_brand(&self, id: Option<&str>) -> Result<&'static Brand> {
        self.app.methods.brand(id.unwrap_or(GOOGLE.brand.id))
    }

    /// What people call a provider.
    pub fn label<'a>(&self, provider: &'a Provider) -> &'a str {
        self.app
            .methods
            .offered(provider.id())
            .map_or(providers::label(provider), |brand| brand.label)
    }

    /// Who is signed in. An outage is an error, so that it never looks like a logout.
    pub async fn caller(&self) -> Result<Option<Caller>> {
        let Some(cookie) = self.cookie(&cookies::SESSION) else {
            return Ok(None);
        };
        if_good(self.app.sessions.caller_by_cookie(&cookie, &self.client).await)
    }
}

pub fn append_header((name, value): cookies::SetCookie) {
    if let Some(response) = use_context::<ResponseOptions>() {
        response.append_header(name, value);
    }
}

/// `path?name=value`, or the bare path when there is no value.
pub fn with_query(path: &str, name: &str, value: Option<&str>) -> String {
    match value.filter(|value| !value.is_empty()) {
        Some(value) => format!(
            "{path}?{}",
            form_urlencoded::Serializer::new(String::new()).append_pair(name, value).finish()
        ),
        None => path.to_owned(),
    }
}

pub fn redirect(location: &str) {
    if let (Some(response), Ok(location)) = (use_context::<ResponseOptions>(), location.try_into())
    {
        response.set_status(axum::http::StatusCode::SEE_OTHER);
        response.insert_header(axum::http::header::LOCATION, location);
    }
}

/// A message that names a provider.
pub fn with_label(language: Language, id: &str, brand: &Brand) -> String {
    language.text_with(id, &[("provider", brand.label)])
}
