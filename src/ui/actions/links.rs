//! The forms that send and spend mail links.

use leptos::{prelude::*, server_fn::ServerFn};

use super::{Reply, Submission, Tone, announce};
use crate::{
    auth::Presenter,
    model::{AuthError, LinkKind},
    ui::{
        HOME,
        visit::{Visit, with_query},
    },
};

#[server(prefix = "/_fn", endpoint = "forgot_password")]
pub async fn forgot_password(
    #[server(default)] email: String,
    next: Option<String>,
) -> Result<Reply, ServerFnError> {
    let visit = Visit::current();
    let page = with_query("/forgot-password", "next", next.as_deref());
    let outcome = async {
        visit
            .app
            .accounts
            .request_password_reset(&email, next.as_deref(), false, &visit.client)
            .await?;
        announce(&visit, Tone::Success, visit.language().text("notice-reset-sent"));
        Ok(page.clone())
    };
    let outcome = outcome.await;
    Submission { form: ForgotPassword::PATH, page, typed: &[("email", &email)], fields: &["email"] }
        .answer(&visit, outcome)
}

#[server(prefix = "/_fn", endpoint = "reset_password")]
pub async fn reset_password(
    #[server(default)] code: String,
    #[server(default)] password: String,
) -> Result<Reply, ServerFnError> {
    let visit = Visit::current();
    let page = with_query(LinkKind::ResetPassword.page(), "oobCode", Some(&code));
    let outcome = match visit.app.accounts.reset_password(&code, &password, &visit.client).await {
        Ok(link) => {
            announce(&visit, Tone::Success, visit.language().text("notice-password-reset"));
            Ok(with_query("/login", "next", link.continue_url.as_deref()))
        }
        // The link's page says so and offers a new one.
        Err(AuthError::InvalidLink | AuthError::ExpiredLink) => Ok(page.clone()),
        Err(error) => Err(error),
    };
    Submission { form: ResetPassword::PATH, page, fields: &["password"], ..Submission::default() }
        .answer(&visit, outcome)
}

#[server(prefix = "/_fn", endpoint = "confirm_email")]
pub async fn confirm_email(#[server(default)] code: String) -> Result<Reply, ServerFnError> {
    let visit = Visit::current();
    let page = with_query(LinkKind::ConfirmEmail.page(), "oobCode", Some(&code));
    let outcome = async {
        let Some(caller) = visit.caller().await? else { return Ok(page.clone()) };
        match visit
            .app
            .accounts
            .confirm_email(&code, Presenter::SignedIn(&caller), &visit.client)
            .await
        {
            Ok(link) => {
                announce(&visit, Tone::Success, visit.language().text("notice-email-confirmed"));
                Ok(with_query(HOME, "next", link.continue_url.as_deref()))
            }
            Err(AuthError::InvalidLink | AuthError::ExpiredLink) => Ok(page.clone()),
            Err(error) => Err(error),
        }
    };
    let outcome = outcome.await;
    Submission { form: ConfirmEmail::PATH, page, ..Submission::default() }.answer(&visit, outcome)
}

#[server(prefix = "/_fn", endpoint = "recover_email")]
pub async fn recover_email(#[server(default)] code: String) -> Result<Reply, ServerFnError> {
    let visit = Visit::current();
    let page = with_query(LinkKind::RecoverEmail.page(), "oobCode", Some(&code));
    let outcome = match visit.app.accounts.recover_email(&code, &visit.client).await {
        Ok(_) => {
            announce(&visit, Tone::Success, visit.language().text("notice-email-restored"));
            Ok("/forgot-password".to_owned())
        }
        Err(AuthError::InvalidLink | AuthError::ExpiredLink) => Ok(page.clone()),
        Err(error) => Err(error),
    };
    Submission { form: RecoverEmail::PATH, page, ..Submission::default() }.answer(&visit, outcome)
}
