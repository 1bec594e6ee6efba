//! The forms that ask for a mailed link or a texted code, and those that spend one.

use leptos::{prelude::*, server_fn::ServerFn};

use super::{Reply, Submission, Tone, announce, arrive};
use crate::{
    auth::Answered,
    crypto::Secret,
    model::{self, AuthError, SIGN_IN_LINK_PAGE, Sequel},
    ui::{
        HOME,
        pages::codes::{CODE_PATH, EMAIL_PATH, PHONE_PATH},
        visit::{Visit, with_query},
    },
    web::cookies,
};

/// Returns the page that takes the code.
pub(super) async fn await_code(
    visit: &Visit,
    handle: model::Result<Secret>,
    next: Option<&str>,
) -> model::Result<String> {
    let handle = handle?;
    visit.set_cookie(&cookies::CHALLENGE, handle.expose());
    visit.app.methods.await_first_try(&handle).await?;
    Ok(with_query(CODE_PATH, "next", next))
}

#[server(prefix = "/_fn", endpoint = "send_link")]
pub async fn send_link(
    #[server(default)] email: String,
    next: Option<String>,
) -> Result<Reply, ServerFnError> {
    let (visit, next) = (Visit::current(), next.as_deref());
    let handle = visit.app.methods.send_link_and_code(&email, next, &visit.client).await;
    let page = with_query(EMAIL_PATH, "next", next);
    Submission { form: SendLink::PATH, page, typed: &[("email", &email)], fields: &["email"] }
        .answer(&visit, await_code(&visit, handle, next).await)
}

#[server(prefix = "/_fn", endpoint = "send_text")]
pub async fn send_text(
    #[server(default)] phone: String,
    next: Option<String>,
) -> Result<Reply, ServerFnError> {
    let (visit, next) = (Visit::current(), next.as_deref());
    let handle = visit.app.methods.send_code(&phone, next, &visit.client).await;
    let page = with_query(PHONE_PATH, "next", next);
    Submission { form: SendText::PATH, page, typed: &[("phone", &phone)], fields: &["phone"] }
        .answer(&visit, await_code(&visit, handle, next).await)
}

#[server(prefix = "/_fn", endpoint = "spend_code")]
pub async fn spend_code(
    #[server(default)] code: String,
    next: Option<String>,
) -> Result<Reply, ServerFnError> {
    let visit = Visit::current();
    let handle = visit.cookie(&cookies::CHALLENGE).unwrap_or_default();
    let outcome = async {
        follow(&visit, visit.app.methods.answer_code(&handle, &code, &visit.client).await?).await
    };
    let page = with_query(CODE_PATH, "next", next.as_deref());
    Submission { form: SpendCode::PATH, page, fields: &["code"], ..Submission::default() }
        .answer(&visit, outcome.await)
}

#[server(prefix = "/_fn", endpoint = "spend_link")]
pub async fn spend_link(
    #[server(default)] link: String,
    #[server(default)] email: String,
) -> Result<Reply, ServerFnError> {
    let visit = Visit::current();
    let page = with_query(SIGN_IN_LINK_PAGE, "oobCode", Some(&link));
    let outcome = match visit.app.methods.answer_link(&link, &email).await {
        Ok(answered) => follow(&visit, answered).await,
        // The link's page says so and offers a new one.
        Err(AuthError::InvalidLink | AuthError::ExpiredLink) => Ok(page.clone()),
        Err(error) => Err(error),
    };
    Submission { form: SpendLink::PATH, page, typed: &[("email", &email)], fields: &["email"] }
        .answer(&visit, outcome)
}

/// Does what the link or code was asked for. Returns where to go on to.
async fn follow(visit: &Visit, answered: Answered) -> model::Result<String> {
    let (app, language) = (&visit.app, visit.language());
    let destination = match answered.sequel() {
        Sequel::Page { next } => {
            let admission = app.methods.login_with_answer(&answered, &visit.client).await?;
            arrive(visit, admission, next.as_deref(), None).await?
        }
        Sequel::Link { .. } => {
            let caller = visit.caller().await?.ok_or(AuthError::UnknownChallenge)?;
            app.accounts.finish_adding_phone(caller, &answered, &visit.client).await?;
            announce(visit, Tone::Success, language.text("notice-phone-saved"));
            HOME.to_owned()
        }
        Sequel::App { .. } => return Err(AuthError::UnknownChallenge),
    };
    visit.clear_cookie(&cookies::CHALLENGE);
    Ok(destination)
}
