//! The way to a provider and back.

use axum::{body::Bytes, http::header, response::Redirect};
use leptos::{prelude::*, server_fn::ServerFn};
use serde_json::Value;

use crate::{
    auth::{Callback, Claim, Homecoming, Purpose, Wishes},
    crypto::Secret,
    model::{AuthError, Brand, Name},
    providers::{Definition, is_first_class},
    ui::{
        HOME,
        actions::{account::LinkProvider, announce, provider::sign_in},
        flash::{Flash, Tone},
        islands::{CloseWindow, Refusal},
        shell::{Detour, Page, Screen},
        visit::{Visit, append_header, with_label, with_query},
    },
    web::cookies,
};

pub fn failed_path(brand: &Brand) -> String {
    format!("{}/failed", brand.path())
}

pub fn onward_path(brand: &Brand) -> String {
    format!("{}/onward", brand.path())
}

/// Where a form should send the browser, so that it gets to `url` at the provider.
pub fn lead_to(visit: &Visit, brand: &Brand, url: String) -> String {
    if is_first_class(brand.id) {
        return url;
    }
    visit.set_cookie(&cookies::FLASH, &Flash { onward: Some(url), ..Flash::default() }.encode());
    onward_path(brand)
}

pub async fn onward(visit: Visit, brand: &'static Brand) -> Page {
    let url = visit.flash.onward.clone().filter(|url| url.starts_with("http"));
    let (language, url) = (visit.language(), url.ok_or(AuthError::UnknownAttempt)?);
    let [title, lead] =
        ["provider-button", "provider-connecting"].map(|id| with_label(language, id, brand));
    leading_on(&visit, title, lead, url)
}

/// A page in place of a redirect. Browsers hold each redirect after a form to `form-action`, and
/// nobody can list where a provider or an app redirects to.
pub fn leading_on(visit: &Visit, title: String, lead: String, url: String) -> Page {
    let refresh = format!("0; url={url}").try_into().map_err(|_| AuthError::UnknownAttempt)?;
    append_header((header::REFRESH, refresh));
    let label = visit.language().text("account-continue");
    Ok(Screen::new(
        title,
        view! { <p class="lead">{lead}</p><a class="button secondary" href=url>{label}</a> },
    ))
}

pub async fn start(visit: Visit, brand: &'static Brand) -> Page {
    let (browser, next) = (visit.browser_secret(), visit.next());
    let claim = visit.query("attempt").map(|attempt| Claim::of_page(&browser, &attempt));
    let in_popup = claim.is_some();
    Err(
        match visit
            .app
            .methods
            .begin_attempt(brand, claim, next.clone(), &browser, &visit.client)
            .await
        {
            Ok(url) if in_popup => Detour::Redirect(url),
            Ok(url) => Detour::Redirect(lead_to(&visit, brand, url)),
            Err(error) if in_popup || error == AuthError::ProviderNotConfigured(brand) => {
                error.into()
            }
            Err(error) => back_to_login(&visit, brand, error, next.as_deref()),
        },
    )
}

/// Where a frontend wants its tab back, and the page that the tab has come from.
pub fn frontend_of(visit: &Visit) -> (Homecoming, &str) {
    let [url, ticket] = ["url", "ticket"].map(|name| visit.query(name).unwrap_or_default());
    let referrer = visit.headers.get(header::REFERER).and_then(|value| value.to_str().ok());
    (Homecoming { url, ticket }, referrer.unwrap_or_default())
}

/// For the Firebase SDK's redirect.
pub async fn start_for_frontend(visit: Visit, brand: &'static Brand) -> Page {
    let [scopes, parameters] =
        ["scopes", "customParameters"].map(|name| visit.query(name).unwrap_or_default());
    let (wishes, browser) = (Wishes::parse(&scopes, &parameters)?, visit.browser_secret());
    let url = visit
        .app
        .methods
        .begin_frontend_redirect(brand, frontend_of(&visit), wishes, &browser, &visit.client)
        .await?;
    Err(Detour::Redirect(url))
}

/// A post from another site comes without our cookies. The browser sends them when it is led on.
pub fn posted_callback(brand: &Brand, body: Bytes) -> Redirect {
    let mut callback: Callback = serde_urlencoded::from_bytes(&body).unwrap_or_default();
    // Apple gives the name here, and only the first time.
    let user = url::form_urlencoded::parse(&body).find(|(name, _)| name == "user");
    callback.name =
        user.and_then(|(_, json)| serde_json::from_str::<Value>(&json).ok()).map(|user| {
            let parts = ["firstName", "lastName"]
                .map(|part| user["name"][part].as_str().unwrap_or_default());
            Name::mend(&parts.join(" ")).into()
        });
    let query = serde_urlencoded::to_string(callback).unwrap_or_default();
    Redirect::to(&format!("{}?{query}", brand.callback_path()))
}

pub async fn callback(visit: Visit, definition: &'static Definition) -> Page {
    match finish(visit, &definition.brand).await {
        Err(Detour::Redirect(url)) if definition.adds_fragment && !url.contains('#') => {
            Err(Detour::Redirect(url + "#"))
        }
        other => other,
    }
}

async fn finish(visit: Visit, brand: &'static Brand) -> Page {
    let language = visit.language();
    let browser = Secret::from(visit.cookie(&cookies::BROWSER).ok_or(AuthError::UnknownAttempt)?);
    let callback =
        serde_urlencoded::from_str(visit.uri.query().unwrap_or_default()).unwrap_or_default();
    match visit.app.methods.finish_attempt(brand, callback, &browser).await? {
        (Purpose::Redirect { next }, outcome) => {
            let signed_in = async { sign_in(&visit, &outcome?, next.as_deref()).await };
            Err(signed_in.await.map_or_else(
                |error| back_to_login(&visit, brand, error, next.as_deref()),
                Detour::Redirect,
            ))
        }
        (Purpose::Link { session_id }, outcome) => {
            let caller = visit.caller().await?.ok_or(AuthError::UnknownAttempt)?;
            let linked = async {
                visit
                    .app
                    .accounts
                    .finish_linking(caller, &session_id, &outcome?, &visit.client)
                    .await
            };
            match linked.await {
                Ok(_) => {
                    announce(&visit, Tone::Success, with_label(language, "notice-linked", brand))
                }
                Err(error) => leave_refusal(&visit, LinkProvider::PATH, error),
            }
            Err(Detour::Redirect(HOME.to_owned()))
        }
        (Purpose::Frontend(home), _) => Err(Detour::Redirect(home.url)),
        (Purpose::Popup, _) => Ok(Screen::new(
            language.text("provider-done-title"),
            view! {
                <p class="lead">{language.text("provider-done")}</p>
                <CloseWindow />
            },
        )),
    }
}

/// Where a frontend's popup ends when it cannot go on to the provider.
pub async fn failed(visit: Visit, brand: &'static Brand) -> Page {
    let message = visit.flash.refusal.clone().ok_or(AuthError::UnknownAttempt)?.message;
    let title = with_label(visit.language(), "provider-button", brand);
    Ok(Screen::new(title, view! { <p class="alert" role="alert">{message}</p> }))
}

fn leave_refusal(visit: &Visit, form: &str, error: AuthError) {
    let refusal = Some(Refusal { field: None, message: error.message(visit.language()) });
    visit.set_cookie(
        &cookies::FLASH,
        &Flash { form: form.to_owned(), refusal, ..Flash::default() }.encode(),
    );
}

fn back_to_login(visit: &Visit, brand: &Brand, error: AuthError, next: Option<&str>) -> Detour {
    leave_refusal(visit, &brand.path(), error);
    Detour::Redirect(with_query("/login", "next", next))
}
