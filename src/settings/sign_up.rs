//! Who may sign up, and which addresses people may give themselves.

use super::{
    SettingError, Source,
    values::{Parsed, flag, list},
};
use crate::model::{AuthError, Email, Result};

#[derive(Clone, Debug)]
pub struct SignUp {
    pub closed: bool,
    /// Any, if there are none.
    pub domains: Vec<String>,
    /// No token for an account without a confirmed address.
    pub confirmed_only: bool,
}

impl SignUp {
    pub fn check_newcomer(&self, email: Option<&Email>) -> Result<()> {
        match email {
            _ if self.closed => Err(AuthError::SignUpClosed),
            Some(email) => self.check_address(email),
            None => self.domains.is_empty().then_some(()).ok_or(AuthError::DomainNotAllowed),
        }
    }

    pub fn check_address(&self, email: &Email) -> Result<()> {
        let allowed = self.domains.is_empty() || self.domains.iter().any(|it| it == email.domain());
        allowed.then_some(()).ok_or(AuthError::DomainNotAllowed)
    }
}

fn is_closed(text: &str) -> Parsed<bool> {
    match text.to_ascii_lowercase().as_str() {
        "closed" => Ok(true),
        "open" => Ok(false),
        _ => Err("expected open or closed"),
    }
}

/// In the spelling that addresses are stored in.
fn domain(text: &str) -> Parsed<String> {
    let sample = Email::parse(&format!("x@{}", text.strip_prefix('@').unwrap_or(text))).ok();
    let sample = sample.filter(|it| it.local_part() == "x").map(|it| it.domain().to_owned());
    sample.ok_or("expected whole domains, such as example.com,example.co.id")
}

impl<F: Fn(&str) -> Option<String>> Source<F> {
    pub(super) fn sign_up(&self) -> Result<SignUp, SettingError> {
        let domains = self.optional("SIGN_UP_DOMAINS", |text| match list(domain)(text)? {
            // Or a slip would open sign-up to everyone.
            none if none.is_empty() => domain("").map(|_| none),
            domains => Ok(domains),
        })?;
        let confirmed_only = self.optional("REQUIRE_CONFIRMED_EMAIL", flag)?;
        if domains.is_some() && confirmed_only == Some(false) {
            let problem = "GAPURA_SIGN_UP_DOMAINS turns it on, since anyone can type any address; unset one of them";
            return Err(SettingError::new("REQUIRE_CONFIRMED_EMAIL", problem));
        }
        Ok(SignUp {
            closed: self.or("SIGN_UP", "open", is_closed)?,
            confirmed_only: confirmed_only.unwrap_or(domains.is_some()),
            domains: domains.unwrap_or_default(),
        })
    }
}
