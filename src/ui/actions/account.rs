//! The forms of the account page.

use leptos::{prelude::*, server_fn::ServerFn};

use super::{Reply, Submission, Tone, announce, codes::await_code};
use crate::{
    auth::{Owner, ProfileChange},
    model::{self, AuthError, Caller, Provider, text::is_blank},
    ui::{HOME, pages::trip::lead_to, visit::Visit},
    web::cookies,
};

/// What became of a form: a notice, or a place to go to.
pub(in crate::ui) enum Then {
    Say(String),
    Go(String),
}

pub(super) fn form<'a>(form: &'static str, fields: &'static [&'static str]) -> Submission<'a> {
    Submission { form, fields, page: HOME.to_owned(), ..Submission::default() }
}

/// Runs `change` for whoever is signed in, and sends anyone else to the login page.
pub(super) async fn signed_in<F>(
    mut submission: Submission<'_>,
    change: impl FnOnce(Visit, Caller) -> F,
) -> Result<Reply, ServerFnError>
where
    F: Future<Output = model::Result<Then>>,
{
    let visit = Visit::current();
    submission.page = visit.keeping_next(&submission.page);
    let outcome = async {
        let Some(caller) = visit.caller().await? else { return Ok(visit.keeping_next("/login")) };
        Ok(match change(visit.clone(), caller).await? {
            Then::Go(location) => location,
            Then::Say(text) => {
                announce(&visit, Tone::Success, text);
                visit.keeping_next(HOME)
            }
        })
    };
    submission.answer(&visit, outcome.await)
}

pub(super) async fn owner(
    visit: &Visit,
    caller: Caller,
    password: Option<String>,
) -> model::Result<Owner> {
    visit.app.accounts.owner(caller, &password.unwrap_or_default(), &visit.client).await
}

#[server(prefix = "/_fn", endpoint = "change_name")]
pub async fn change_name(#[server(default)] name: String) -> Result<Reply, ServerFnError> {
    let name = name.as_str();
    signed_in(
        Submission { typed: &[("name", name)], ..form(ChangeName::PATH, &["name"]) },
        |visit, caller| async move {
            if is_blank(name) {
                return Err(AuthError::NameRequired);
            }
            visit
                .app
                .accounts
                .update_profile(&caller, ProfileChange { name: Some(name), photo_url: None })
                .await?;
            Ok(Then::Say(visit.language().text("notice-name-changed")))
        },
    )
    .await
}

#[server(prefix = "/_fn", endpoint = "change_password")]
pub async fn change_password(
    #[server(default)] password: String,
    current_password: Option<String>,
) -> Result<Reply, ServerFnError> {
    signed_in(
        form(ChangePassword::PATH, &["password", "current_password"]),
        |visit, caller| async move {
            visit
                .app
                .accounts
                .change_password(&owner(&visit, caller, current_password).await?, &password)
                .await?;
            Ok(Then::Say(visit.language().text("notice-password-changed")))
        },
    )
    .await
}

#[server(prefix = "/_fn", endpoint = "change_email")]
pub async fn change_email(
    #[server(default)] email: String,
    current_password: Option<String>,
) -> Result<Reply, ServerFnError> {
    let email = email.as_str();
    let submission = Submission {
        typed: &[("email", email)],
        ..form(ChangeEmail::PATH, &["email", "current_password"])
    };
    signed_in(submission, |visit, caller| async move {
        visit
            .app
            .accounts
            .request_email_change(&owner(&visit, caller, current_password).await?, email, None)
            .await?;
        Ok(Then::Say(visit.language().text("notice-email-change-requested")))
    })
    .await
}

#[server(prefix = "/_fn", endpoint = "send_confirmation")]
pub async fn send_confirmation() -> Result<Reply, ServerFnError> {
    signed_in(form(SendConfirmation::PATH, &[]), |visit, caller| async move {
        visit
            .app
            .accounts
            .request_confirmation(&caller, visit.next().as_deref(), &visit.client)
            .await?;
        Ok(Then::Say(visit.language().text("notice-confirmation-sent")))
    })
    .await
}

#[server(prefix = "/_fn", endpoint = "link_google")]
pub async fn link_provider(
    provider: Option<String>,
    current_password: Option<String>,
) -> Result<Reply, ServerFnError> {
    signed_in(form(LinkProvider::PATH, &["current_password"]), |visit, caller| async move {
        let owner = owner(&visit, caller, current_password).await?;
        let brand = visit.named_brand(provider.as_deref())?;
        let url = visit.app.accounts.begin_linking(&owner, brand, &visit.browser_secret()).await?;
        Ok(Then::Go(lead_to(&visit, brand, url)))
    })
    .await
}

#[server(prefix = "/_fn", endpoint = "unlink_google")]
pub async fn unlink_provider(
    provider: Option<String>,
    current_password: Option<String>,
) -> Result<Reply, ServerFnError> {
    signed_in(form(UnlinkProvider::PATH, &["current_password"]), |visit, caller| async move {
        let provider = provider.map_or(Provider::GOOGLE, Provider::from_stored);
        visit
            .app
            .accounts
            .unlink(&owner(&visit, caller, current_password).await?, provider.id())
            .await?;
        Ok(Then::Say(
            visit.language().text_with("notice-unlinked", &[("provider", visit.label(&provider))]),
        ))
    })
    .await
}

#[server(prefix = "/_fn", endpoint = "add_phone")]
pub async fn add_phone(
    #[server(default)] phone: String,
    current_password: Option<String>,
) -> Result<Reply, ServerFnError> {
    let phone = phone.as_str();
    let submission = Submission {
        typed: &[("phone", phone)],
        ..form(AddPhone::PATH, &["phone", "current_password"])
    };
    signed_in(submission, |visit, caller| async move {
        let owner = owner(&visit, caller, current_password).await?;
        let handle = visit.app.accounts.begin_adding_phone(&owner, phone).await;
        await_code(&visit, handle, None).await.map(Then::Go)
    })
    .await
}

#[server(prefix = "/_fn", endpoint = "remove_phone")]
pub async fn remove_phone(current_password: Option<String>) -> Result<Reply, ServerFnError> {
    signed_in(form(RemovePhone::PATH, &["current_password"]), |visit, caller| async move {
        let owner = owner(&visit, caller, current_password).await?;
        visit.app.accounts.unlink(&owner, Provider::PHONE.id()).await?;
        Ok(Then::Say(visit.language().text("notice-phone-removed")))
    })
    .await
}

#[server(prefix = "/_fn", endpoint = "end_session")]
pub async fn end_session(
    #[server(default)] id: String,
    current_password: Option<String>,
) -> Result<Reply, ServerFnError> {
    signed_in(form(EndSession::PATH, &[]), |visit, caller| async move {
        match visit
            .app
            .accounts
            .end_session(&caller, &id, &current_password.unwrap_or_default(), &visit.client)
            .await
        {
            // The page was older than the session's end; the device is signed out either way.
            Ok(()) | Err(AuthError::UnknownSession) => {
                Ok(Then::Say(visit.language().text("notice-device-signed-out")))
            }
            Err(error) => Err(error),
        }
    })
    .await
}

#[server(prefix = "/_fn", endpoint = "sign_out_app")]
pub async fn sign_out_app(#[server(default)] id: String) -> Result<Reply, ServerFnError> {
    signed_in(form(SignOutApp::PATH, &[]), |visit, caller| async move {
        match visit.app.accounts.sign_out_app(&caller, &id, &visit.client).await {
            // The page was older than the client's deletion.
            Ok(()) | Err(AuthError::UnknownClient) => {
                Ok(Then::Say(visit.language().text("notice-app-signed-out")))
            }
            Err(error) => Err(error),
        }
    })
    .await
}

#[server(prefix = "/_fn", endpoint = "end_other_sessions")]
pub async fn end_other_sessions(current_password: Option<String>) -> Result<Reply, ServerFnError> {
    signed_in(form(EndOtherSessions::PATH, &["current_password"]), |visit, caller| async move {
        visit
            .app
            .accounts
            .end_other_sessions(&caller, &current_password.unwrap_or_default(), &visit.client)
            .await?;
        Ok(Then::Say(visit.language().text("notice-devices-signed-out")))
    })
    .await
}

#[server(prefix = "/_fn", endpoint = "delete_account")]
pub async fn delete_account(current_password: Option<String>) -> Result<Reply, ServerFnError> {
    signed_in(form(DeleteAccount::PATH, &["current_password"]), |visit, caller| async move {
        visit.app.accounts.delete_account(&owner(&visit, caller, current_password).await?).await?;
        visit.clear_cookie(&cookies::SESSION);
        announce(&visit, Tone::Success, visit.language().text("notice-account-deleted"));
        Ok(Then::Go("/login".to_owned()))
    })
    .await
}
