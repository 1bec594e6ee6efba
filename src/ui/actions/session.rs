//! Registering, logging in and out, and asking who is signed in.

use leptos::{prelude::*, server_fn::ServerFn};
use serde::{Deserialize, Serialize};

use super::{Reply, Submission, Tone, announce, arrive};
use crate::{
    model::{self, Password, Profile},
    ui::{
        pages::apps::{LOGGED_OUT_PATH, with_form_as_query},
        visit::{Visit, with_query},
    },
    web::cookies,
};

#[server(prefix = "/_fn", endpoint = "register")]
pub async fn register(
    #[server(default)] email: String,
    #[server(default)] password: String,
    #[server(default)] name: String,
    next: Option<String>,
) -> Result<Reply, ServerFnError> {
    let visit = Visit::current();
    let outcome = async {
        let admission = visit.app.methods.register(&email, &password, &name, &visit.client).await?;
        let destination = arrive(&visit, admission, next.as_deref(), None).await?;
        // Without the wasm, this is the first chance to say so.
        if Password::parse(&password)?.is_common() {
            announce(&visit, Tone::Caution, visit.language().text("notice-common-password"));
        }
        Ok(destination)
    };
    Submission {
        form: Register::PATH,
        page: with_query("/register", "next", next.as_deref()),
        typed: &[("email", &email), ("name", &name)],
        fields: &["email", "password", "name"],
    }
    .answer(&visit, outcome.await)
}

#[server(prefix = "/_fn", endpoint = "login")]
pub async fn login(
    #[server(default)] email: String,
    #[server(default)] password: String,
    next: Option<String>,
) -> Result<Reply, ServerFnError> {
    let visit = Visit::current();
    let outcome = async {
        arrive(
            &visit,
            visit.app.methods.login(&email, &password, &visit.client).await?,
            next.as_deref(),
            None,
        )
        .await
    };
    Submission {
        form: Login::PATH,
        page: with_query("/login", "next", next.as_deref()),
        typed: &[("email", &email)],
        fields: &["email", "password"],
    }
    .answer(&visit, outcome.await)
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Visitor {
    SignedIn(Profile),
    Anonymous,
    /// The session could not be checked.
    Unknown,
}

#[server(prefix = "/_fn", endpoint = "verify")]
pub async fn verify() -> Result<Visitor, ServerFnError> {
    Ok(match Visit::current().caller().await {
        Ok(Some(caller)) => Visitor::SignedIn(caller.into_profile()),
        Ok(None) => Visitor::Anonymous,
        Err(_) => Visitor::Unknown,
    })
}

#[server(prefix = "/_fn", endpoint = "logout")]
pub async fn logout() -> Result<Reply, ServerFnError> {
    let visit = Visit::current();
    let outcome = leave(&visit, visit.keeping_next("/login")).await;
    Submission { form: Logout::PATH, page: crate::ui::HOME.to_owned(), ..Submission::default() }
        .answer(&visit, outcome)
}

/// `request` is the query that an app has sent the browser here with.
#[server(prefix = "/_fn", endpoint = "app_logout")]
pub async fn app_logout(#[server(default)] request: String) -> Result<Reply, ServerFnError> {
    let visit = Visit::current();
    let page = with_form_as_query(LOGGED_OUT_PATH, request.as_bytes());
    let outcome = leave(&visit, page.clone()).await;
    Submission { form: AppLogout::PATH, page, ..Submission::default() }.answer(&visit, outcome)
}

async fn leave(visit: &Visit, destination: String) -> model::Result<String> {
    if let Some(caller) = visit.caller().await? {
        visit.app.sessions.logout(&caller).await?;
    }
    visit.clear_cookie(&cookies::SESSION);
    Ok(destination)
}
