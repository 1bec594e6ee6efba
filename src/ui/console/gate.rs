//! Letting operators in, and telling everyone else what stands in their way.

use axum::{
    Json,
    extract::Request,
    http::{StatusCode, header},
    response::{IntoResponse, Response},
    routing::MethodRouter,
};
use leptos::{prelude::*, server_fn::ServerFn};

use super::{AUDIT, CLIENTS, KEYS, PATH, SETTINGS, USER, USERS, WEBHOOKS};
use crate::{
    auth::{Access, Console, Desk, Operator},
    model::{AuthError, Result},
    ui::{
        HOME,
        actions::{Submission, account::Then, announce, session::Logout},
        call_server_function,
        components::{Form, Submit},
        flash::Tone,
        islands::{Refusal, Reply},
        shell::{self, Detour, Page, Screen, set_status},
        visit::{Visit, with_query},
    },
    web::{App, require_same_origin},
};

const SECTIONS: [(&str, &str); 7] = [
    (PATH, "console-overview"),
    (USERS, "console-users"),
    (CLIENTS, "console-clients"),
    (KEYS, "console-keys"),
    (AUDIT, "console-audit"),
    (WEBHOOKS, "console-webhooks"),
    (SETTINGS, "console-settings"),
];

pub async fn desk(console: &Console, visit: &Visit) -> Result<Desk> {
    match console.access(visit.caller().await?, &visit.client).await? {
        Access::Granted(desk) => Ok(desk),
        Access::NeedsSignIn | Access::Stranger => Err(AuthError::RecentFactorRequired),
        Access::NoOperatorYet | Access::Refused | Access::NeedsEnrolment => {
            Err(AuthError::NotOperator)
        }
    }
}

pub fn page<F: Future<Output = Page> + Send + 'static>(
    console: &Console,
    load: fn(Visit, Operator) -> F,
) -> MethodRouter<App> {
    let console = console.clone();
    shell::page(move |visit: Visit| {
        let console = console.clone();
        async move {
            match console.access(visit.caller().await?, &visit.client).await? {
                Access::Granted(desk) => {
                    Ok(framed(&visit, &desk, load(visit.clone(), desk.operator.clone()).await?))
                }
                refused => obstacle(&visit, &refused),
            }
        }
    })
}

fn here(visit: &Visit) -> Option<&str> {
    visit.uri.path_and_query().map(|it| it.as_str())
}

fn obstacle(visit: &Visit, access: &Access) -> Page {
    let (language, login) = (visit.language(), with_query("/login", "next", here(visit)));
    let (lead, label, url) = match access {
        Access::Stranger => return Err(Detour::Redirect(login)),
        Access::NoOperatorYet => {
            let body = view! {
                <p class="lead">{language.text("console-no-operator")}</p>
                <p class="key"><code>"gapura operators add you@example.com"</code></p>
                <a class="button primary" href=PATH>{language.text("account-continue")}</a>
                <p class="aside">{language.text("login-no-account")} " " <a href=with_query("/register", "next", Some(PATH))>{language.text("register-button")}</a></p>
            };
            return Ok(Screen::new(language.text("console-title"), body));
        }
        Access::NeedsEnrolment => (
            "console-needs-enrolment",
            "console-enrol",
            with_query(HOME, "next", Some(PATH)) + "#security",
        ),
        Access::NeedsSignIn => ("console-needs-sign-in", "account-sign-in-again-button", login),
        Access::Refused | Access::Granted(_) => return Err(AuthError::NotOperator.into()),
    };
    set_status(403);
    let body = view! { <p class="lead">{language.text(lead)}</p><a class="button primary" href=url>{language.text(label)}</a> };
    Ok(Screen::signed_in(language.text("console-title"), body))
}

fn framed(visit: &Visit, desk: &Desk, screen: Screen) -> Screen {
    let (language, path) = (visit.language(), visit.uri.path());
    let current = if path.starts_with(USER) { USERS } else { path };
    let links = SECTIONS.map(|(url, label)| {
        view! { <a href=url aria-current=(url == current).then_some("page")>{language.text(label)}</a> }
    });
    let navigation = view! {
        <a class="skip" href="#content">{language.text("console-skip")}</a>
        <nav aria-label=language.text("console-title")>{links}</nav>
        <div class="operator">
            <a href=HOME>{desk.name.clone()}</a>
            <Form action=Logout::PATH><Submit label=language.text("account-log-out") style="secondary small" /></Form>
        </div>
    };
    let stale = (!desk.may_change).then(|| view! {
        <p class="notice caution">
            {language.text("console-read-only")} " "
            <a href=with_query("/login", "next", here(visit))>{language.text("account-sign-in-again-button")}</a>
        </p>
    });
    Screen {
        navigation: Some(navigation.into_any()),
        body: (stale, screen.body).into_any(),
        ..screen
    }
}

pub async fn server_function(
    console: &Console,
    visit: Visit,
    request: Request,
) -> Result<Response> {
    require_same_origin(request.headers(), &visit.app.site)?;
    let by_script =
        request.headers().get(header::ACCEPT).is_some_and(|it| it == "application/json");
    match desk(console, &visit).await {
        Ok(desk) => {
            let context = move || {
                provide_context(visit.clone());
                provide_context(desk.clone());
            };
            call_server_function(context, request).await
        }
        // In the form that the page's script can show.
        Err(error) if by_script && !error.is_outage() => {
            let refusal = Refusal { field: None, message: error.message(visit.language()) };
            Ok((StatusCode::FORBIDDEN, Json(Reply::Refused(refusal))).into_response())
        }
        Err(error) => Err(error),
    }
}

/// Inside a server function: runs `change` if the operator's sign-in is recent.
pub async fn act<F: Future<Output = Result<Then>>>(
    submission: Submission<'_>,
    change: impl FnOnce(Visit, Operator) -> F,
) -> Result<Reply, ServerFnError> {
    let visit = Visit::current();
    let outcome = match use_context::<Desk>().filter(|desk| desk.may_change) {
        Some(desk) => change(visit.clone(), desk.operator).await,
        None => Err(AuthError::RecentFactorRequired),
    };
    let outcome = outcome.map(|then| match then {
        Then::Go(location) => location,
        Then::Say(text) => {
            announce(&visit, Tone::Success, text);
            submission.page.clone()
        }
    });
    submission.answer(&visit, outcome)
}

/// Says so on another page than the form's.
pub fn say_at(visit: &Visit, notice: &str, location: String) -> Then {
    announce(visit, Tone::Success, visit.language().text(notice));
    Then::Go(location)
}
