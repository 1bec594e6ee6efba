//! The forms for an authenticator app and for passkeys: signing in with them, and looking after them.

use leptos::{prelude::*, server_fn::ServerFn};

use super::{
    Reply, Submission,
    account::{Then, form, owner, signed_in},
    arrive,
};
use crate::{
    crypto::Secret,
    model::AuthError,
    ui::{
        flash::Flash,
        pages::factors::{PASSKEY_PATH, RECOVERY_PATH, SECOND_FACTOR_PATH, TOTP_PATH},
        visit::{Visit, with_query},
    },
    web::cookies,
};

fn credential_in(json: &str) -> Result<serde_json::Value, AuthError> {
    serde_json::from_str(json).map_err(|_| AuthError::PasskeyRefused)
}

fn go_on(visit: &Visit, handle: &Secret, page: &str) -> Then {
    visit.set_cookie(&cookies::CEREMONY, handle.expose());
    Then::Go(visit.keeping_next(page))
}

fn show_once(visit: &Visit, codes: &[Secret]) -> Then {
    let recovery_codes = codes.iter().map(|code| code.expose().to_owned()).collect();
    visit.set_cookie(&cookies::FLASH, &Flash { recovery_codes, ..Flash::default() }.encode());
    Then::Go(visit.keeping_next(RECOVERY_PATH))
}

#[server(prefix = "/_fn", endpoint = "second_factor")]
pub async fn pass_second_factor(
    #[server(default)] code: String,
    next: Option<String>,
) -> Result<Reply, ServerFnError> {
    let (visit, next) = (Visit::current(), next.as_deref());
    let outcome = async {
        let admission =
            visit.app.methods.finish_held(&visit.ceremony(), &code, &visit.client).await?;
        visit.clear_cookie(&cookies::CEREMONY);
        arrive(&visit, admission, next, None).await
    };
    let page = with_query(SECOND_FACTOR_PATH, "next", next);
    Submission { form: PassSecondFactor::PATH, page, fields: &["code"], ..Submission::default() }
        .answer(&visit, outcome.await)
}

#[server(prefix = "/_fn", endpoint = "passkey_login")]
pub async fn passkey_login(
    #[server(default)] handle: String,
    #[server(default)] credential: String,
    next: Option<String>,
) -> Result<Reply, ServerFnError> {
    let (visit, next) = (Visit::current(), next.as_deref());
    let outcome = async {
        let admission = visit
            .app
            .methods
            .login_with_passkey(&handle, &credential_in(&credential)?, &visit.client)
            .await?;
        arrive(&visit, admission, next, None).await
    };
    let page = with_query("/login", "next", next);
    Submission { form: PasskeyLogin::PATH, page, ..Submission::default() }
        .answer(&visit, outcome.await)
}

#[server(prefix = "/_fn", endpoint = "start_totp")]
pub async fn start_totp(current_password: Option<String>) -> Result<Reply, ServerFnError> {
    signed_in(form(StartTotp::PATH, &["current_password"]), |visit, caller| async move {
        let (handle, ..) =
            visit.app.accounts.begin_totp(&owner(&visit, caller, current_password).await?).await?;
        Ok(go_on(&visit, &handle, TOTP_PATH))
    })
    .await
}

#[server(prefix = "/_fn", endpoint = "finish_totp")]
pub async fn finish_totp(#[server(default)] code: String) -> Result<Reply, ServerFnError> {
    let submission = Submission { page: TOTP_PATH.to_owned(), ..form(FinishTotp::PATH, &["code"]) };
    signed_in(submission, |visit, caller| async move {
        let (_, codes) = visit
            .app
            .accounts
            .finish_totp(caller, &visit.ceremony(), [&code, ""], &visit.client)
            .await?;
        Ok(show_once(&visit, &codes))
    })
    .await
}

#[server(prefix = "/_fn", endpoint = "renew_recovery_codes")]
pub async fn renew_recovery_codes() -> Result<Reply, ServerFnError> {
    signed_in(form(RenewRecoveryCodes::PATH, &[]), |visit, caller| async move {
        Ok(show_once(
            &visit,
            &visit.app.accounts.renew_recovery_codes(&owner(&visit, caller, None).await?).await?,
        ))
    })
    .await
}

#[server(prefix = "/_fn", endpoint = "remove_totp")]
pub async fn remove_totp() -> Result<Reply, ServerFnError> {
    signed_in(form(RemoveTotp::PATH, &[]), |visit, caller| async move {
        visit.app.accounts.remove_totp(&owner(&visit, caller, None).await?, None).await?;
        Ok(Then::Say(visit.language().text("notice-totp-removed")))
    })
    .await
}

#[server(prefix = "/_fn", endpoint = "start_passkey")]
pub async fn start_passkey(current_password: Option<String>) -> Result<Reply, ServerFnError> {
    signed_in(form(StartPasskey::PATH, &["current_password"]), |visit, caller| async move {
        let handle = visit
            .app
            .accounts
            .begin_passkey(&owner(&visit, caller, current_password).await?)
            .await?;
        Ok(go_on(&visit, &handle, PASSKEY_PATH))
    })
    .await
}

#[server(prefix = "/_fn", endpoint = "finish_passkey")]
pub async fn finish_passkey(
    #[server(default)] credential: String,
    #[server(default)] name: String,
) -> Result<Reply, ServerFnError> {
    let submission =
        Submission { page: PASSKEY_PATH.to_owned(), ..form(FinishPasskey::PATH, &["name"]) };
    signed_in(submission, |visit, caller| async move {
        let answer = credential_in(&credential)?;
        visit
            .app
            .accounts
            .finish_passkey(&caller, &visit.ceremony(), &answer, &name, &visit.client)
            .await?;
        Ok(Then::Say(visit.language().text("notice-passkey-added")))
    })
    .await
}

#[server(prefix = "/_fn", endpoint = "rename_passkey")]
pub async fn rename_passkey(
    #[server(default)] id: String,
    #[server(default)] name: String,
) -> Result<Reply, ServerFnError> {
    signed_in(form(RenamePasskey::PATH, &[]), |visit, caller| async move {
        visit.app.accounts.rename_passkey(&caller, &id, &name).await?;
        Ok(Then::Say(visit.language().text("notice-passkey-renamed")))
    })
    .await
}

#[server(prefix = "/_fn", endpoint = "remove_passkey")]
pub async fn remove_passkey(
    #[server(default)] id: String,
    current_password: Option<String>,
) -> Result<Reply, ServerFnError> {
    signed_in(form(RemovePasskey::PATH, &[]), |visit, caller| async move {
        visit
            .app
            .accounts
            .remove_passkey(&owner(&visit, caller, current_password).await?, &id)
            .await?;
        Ok(Then::Say(visit.language().text("notice-passkey-removed")))
    })
    .await
}
