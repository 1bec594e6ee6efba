//! Where apps send people to sign in and to log out.

use axum::{body::Bytes, response::Redirect};
use leptos::{prelude::*, server_fn::ServerFn};

use super::trip::{frontend_of, leading_on};
use crate::{
    auth::{AppRequest, Farewell, Step},
    crypto::Secret,
    model::{
        Result,
        oauth::{Parameters, with_parameters},
    },
    ui::{
        HOME,
        actions::session::AppLogout,
        components::{Form, Hidden, Submit},
        shell::{Detour, Page, Screen},
        visit::{Visit, with_query},
    },
    web::cookies,
};

pub const CONTINUE_PATH: &str = "/oauth/continue";
pub const LOGGED_OUT_PATH: &str = "/oauth/logged-out";

fn parameters(visit: &Visit) -> Parameters {
    Parameters::parse(visit.uri.query().unwrap_or_default().as_bytes())
}

/// A post from another site comes without our cookies. The browser sends them when it is led on.
pub fn posted(path: &str, body: &Bytes) -> Redirect {
    Redirect::to(&with_form_as_query(path, body))
}

pub fn with_form_as_query(path: &str, form: &[u8]) -> String {
    let pairs = url::form_urlencoded::parse(form);
    let query = url::form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish();
    format!("{path}?{query}")
}

/// The request that `next` leads back to.
pub async fn waiting_at(visit: &Visit) -> Result<Option<AppRequest>> {
    let next = visit.next().unwrap_or_default();
    match next.strip_prefix(CONTINUE_PATH).and_then(|query| query.strip_prefix("?request=")) {
        Some(handle) => visit.app.openid.waiting_request(handle).await,
        None => Ok(None),
    }
}

fn location_of(step: Step) -> String {
    let back = |handle: Secret| with_query(CONTINUE_PATH, "request", Some(handle.expose()));
    match step {
        Step::Return(url) => url,
        Step::CompleteAccount { handle } => with_query(HOME, "next", Some(&back(handle))),
        Step::SignIn { handle, register, language } => with_parameters(
            if register { "/register" } else { "/login" },
            &[("next", Some(&back(handle))), ("lang", language.map(|it| it.tag()))],
        ),
    }
}

pub async fn authorize(visit: Visit) -> Page {
    let caller = visit.caller().await?;
    let embedded = visit.headers.get("sec-fetch-dest").is_some_and(|kind| kind != "document");
    let step =
        visit.app.openid.authorize(&parameters(&visit), embedded, caller, &visit.client).await?;
    Err(Detour::Redirect(location_of(step)))
}

/// For the browser module's `signInWithGapura`.
pub async fn authorize_frontend(visit: Visit) -> Page {
    let (wishes, caller) =
        (visit.query("customParameters").unwrap_or_default(), visit.caller().await?);
    let (from, browser) = (frontend_of(&visit), visit.browser_secret());
    let step = visit.app.openid.authorize_frontend(from, &wishes, &browser, caller, &visit.client);
    Err(Detour::Redirect(location_of(step.await?)))
}

pub async fn resume(visit: Visit) -> Page {
    let (handle, caller) = (visit.query("request").unwrap_or_default(), visit.caller().await?);
    let browser = visit.cookie(&cookies::BROWSER);
    match visit.app.openid.resume(&handle, browser.as_deref(), caller, &visit.client).await? {
        Step::Return(url) => back_to_app(&visit, url),
        step => Err(Detour::Redirect(location_of(step))),
    }
}

fn back_to_app(visit: &Visit, url: String) -> Page {
    let language = visit.language();
    leading_on(visit, language.text("page-redirecting"), language.text("app-returning"), url)
}

/// Also at [`LOGGED_OUT_PATH`], where the form below leads.
pub async fn logout(visit: Visit) -> Page {
    let (language, caller) = (visit.language(), visit.caller().await?);
    let Farewell::Done(onward) =
        visit.app.openid.logout(&parameters(&visit), caller.as_ref()).await?
    else {
        let who = caller.as_ref().map_or("", |caller| caller.user.handle());
        let lead = language.text_with("app-logout-lead", &[("who", who)]);
        let request = visit.uri.query().map(str::to_owned);
        return Ok(Screen::new(
            language.text("app-logout-title"),
            view! {
                <p class="lead">{lead}</p>
                <Form action=AppLogout::PATH>
                    <Hidden name="request" value=request />
                    <Submit label=language.text("account-log-out") />
                </Form>
                <p class="aside"><a href=HOME>{language.text("app-stay")}</a></p>
            },
        ));
    };
    if caller.is_some() {
        visit.clear_cookie(&cookies::SESSION);
    }
    match onward {
        Some(url) if visit.uri.path() == LOGGED_OUT_PATH => back_to_app(&visit, url),
        onward => Err(Detour::Redirect(onward.unwrap_or_else(|| "/login".to_owned()))),
    }
}
