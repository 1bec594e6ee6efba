//! The server functions. Each is a public route under `/_fn`, open to same-origin posts only.

pub mod account;
pub mod codes;
pub mod factors;
pub mod links;
pub mod provider;
pub mod session;

use axum::http::header;
use leptos::prelude::ServerFnError;

use super::{
    HOME,
    flash::{Flash, Notice, Tone},
    islands::{Refusal, Reply},
    pages::factors::SECOND_FACTOR_PATH,
    visit::{Visit, redirect, with_query},
};
use crate::{
    auth::{Admission, Arrival, SignIn},
    model::{AuthError, Result},
    web::cookies,
};

/// What a cookie can hold beside the refusal, even if every character needs an escape.
const TYPED_BYTES: usize = 1300;

/// A submitted form, and the way back to it.
#[derive(Default)]
pub(super) struct Submission<'a> {
    pub form: &'a str,
    pub page: String,
    /// What to put back into the inputs after a refusal. Never a password.
    pub typed: &'a [(&'a str, &'a str)],
    /// The inputs that a refusal can be shown beside.
    pub fields: &'static [&'static str],
}

impl Submission<'_> {
    /// Leads on to the location in `outcome`, or back to the form with the refusal.
    pub fn answer(self, visit: &Visit, outcome: Result<String>) -> Result<Reply, ServerFnError> {
        let accept = visit.headers.get(header::ACCEPT).and_then(|value| value.to_str().ok());
        let plain_post = accept.is_some_and(|accept| accept.contains("text/html"));
        let reply =
            outcome.map_or_else(|error| Reply::Refused(self.refusal(visit, error)), Reply::Go);
        match &reply {
            Reply::Go(location) if plain_post => redirect(location),
            Reply::Refused(refusal) if plain_post => {
                let share = TYPED_BYTES / self.typed.len().max(1);
                let keep = |&(name, text): &(&str, &str)| {
                    let text = text.replace(|c: char| c.is_control() && c != '\n', "");
                    (name.to_owned(), text[..text.floor_char_boundary(share)].to_owned())
                };
                let (form, refusal) = (self.form.to_owned(), Some(refusal.clone()));
                let flash = Flash {
                    form,
                    refusal,
                    typed: self.typed.iter().map(keep).collect(),
                    ..Flash::default()
                };
                visit.set_cookie(&cookies::FLASH, &flash.encode());
                redirect(&self.page);
            }
            _ => {}
        }
        Ok(reply)
    }

    fn refusal(&self, visit: &Visit, error: AuthError) -> Refusal {
        use AuthError::*;
        let field = match error {
            EmailRequired | InvalidEmail | NonAsciiEmail | EmailTaken | UnknownEmail
            | LinkOfAnotherAddress | DomainNotAllowed => Some("email"),
            NameRequired | InvalidName | NameTooLong | InvalidClientName | ClientNameTaken
            | InvalidKeyName | KeyNameTaken => Some("name"),
            InvalidRole => Some("role"),
            InvalidClaims | ClaimsTooLarge | ReservedClaim(_) => Some("claims"),
            InvalidPhone | CountryNotServed | PhoneTaken => Some("phone"),
            CodeRequired | WrongCode | WrongSecondFactor => Some("code"),
            WrongCurrentPassword => Some("current_password"),
            PasswordRequired | PasswordTooShort(_) | PasswordTooLong | PasswordTooCommon => {
                Some("password")
            }
            _ => None,
        };
        let field = field.filter(|field| self.fields.contains(field)).map(str::to_owned);
        Refusal { field, message: error.message(visit.language()) }
    }
}

/// Shows `text` on the next page.
pub(super) fn announce(visit: &Visit, tone: Tone, text: String) {
    let notice = Some(Notice { tone, text });
    visit.set_cookie(&cookies::FLASH, &Flash { notice, ..Flash::default() }.encode());
}

/// Gives the browser its new session, and ends the one that the cookie stood for until now.
async fn adopt(visit: &Visit, sign_in: SignIn) -> Result<()> {
    if let Some(earlier) = visit.caller().await? {
        visit.app.sessions.replace(earlier, &sign_in.caller).await?;
    }
    visit.set_cookie(&cookies::SESSION, sign_in.cookie.expose());
    Ok(())
}

/// Takes what admission has decided, and returns where to go on to. `if_reclaimed` is the notice for a
/// proof that has put an earlier holder out.
async fn arrive(
    visit: &Visit,
    admission: Admission,
    next: Option<&str>,
    if_reclaimed: Option<String>,
) -> Result<String> {
    if let Admission::NeedsSecondFactor(pending) = admission {
        visit.set_cookie(
            &cookies::CEREMONY,
            visit.app.methods.hold(pending, &visit.client).await?.expose(),
        );
        return Ok(with_query(SECOND_FACTOR_PATH, "next", next));
    }
    let sign_in = admission.signed_in()?;
    let is_fit = visit.app.sessions.lack_of(&sign_in.caller).is_none();
    let reclaimed = sign_in.arrival == Arrival::Reclaimed;
    adopt(visit, sign_in).await?;
    let destination = visit.destination(next);
    if !reclaimed && is_fit {
        return Ok(destination);
    }
    if reclaimed {
        let usual = || visit.language().text("notice-address-reclaimed-by-link");
        announce(visit, Tone::Caution, if_reclaimed.unwrap_or_else(usual));
    }
    // By way of the dashboard, since another site could not show the notice.
    Ok(with_query(
        HOME,
        "next",
        Some(destination.as_str()).filter(|destination| *destination != HOME),
    ))
}
