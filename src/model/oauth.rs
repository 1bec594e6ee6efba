//! OAuth 2's parameters, and its words for a refusal.

use url::form_urlencoded;

use super::{AuthError, Language, Result};

pub const AUTHORIZE_PAGE: &str = "/oauth/authorize";
pub const LOGOUT_PAGE: &str = "/oauth/logout";
/// Also for `state`, in which some frameworks keep a sealed record.
const LONGEST_VALUE: usize = 2048;

/// Of a query or a form. An empty one counts as missing (RFC 6749, 3.1).
pub struct Parameters(Vec<(String, String)>);

impl Parameters {
    pub fn parse(encoded: &[u8]) -> Self {
        form_urlencoded::parse(encoded).into_owned().collect()
    }

    /// For a token, which has a bound of its own.
    pub fn token(&self, name: &'static str) -> Result<Option<&str>> {
        let mut values = self.0.iter().filter(|(key, _)| key == name);
        match (values.next(), values.next()) {
            (first, None) => Ok(first.map(|(_, value)| value.as_str())),
            _ => Err(AuthError::InvalidParameter(name)),
        }
    }

    pub fn optional(&self, name: &'static str) -> Result<Option<&str>> {
        match self.token(name)? {
            Some(value) if value.len() > LONGEST_VALUE => Err(AuthError::InvalidParameter(name)),
            value => Ok(value),
        }
    }

    pub fn required(&self, name: &'static str) -> Result<&str> {
        self.optional(name)?.ok_or(AuthError::InvalidParameter(name))
    }

    /// The first of `ui_locales` that Gapura has.
    pub fn language(&self) -> Option<Language> {
        self.optional("ui_locales").ok()??.split(' ').find_map(Language::from_tag)
    }
}

impl FromIterator<(String, String)> for Parameters {
    fn from_iter<I: IntoIterator<Item = (String, String)>>(pairs: I) -> Self {
        Self(pairs.into_iter().filter(|(_, value)| !value.is_empty()).collect())
    }
}

/// Adds to an address's own query, and changes no letter of it.
pub fn with_parameters(address: &str, pairs: &[(&str, Option<&str>)]) -> String {
    let given = pairs.iter().filter_map(|&(name, value)| Some((name, value?)));
    let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(given).finish();
    match (query.is_empty(), address.contains('?')) {
        (true, _) => address.to_owned(),
        (false, has_query) => {
            format!("{address}{}{}", if has_query { '&' } else { '?' }, query.replace('+', "%20"))
        }
    }
}

/// The value of `error`.
pub fn error_code(error: AuthError) -> &'static str {
    use AuthError::*;
    match error {
        WrongClient | InvalidGrant | InvalidScope | LoginRequired | InvalidToken => error.code(),
        Unsupported(code) => code,
        SecondFactorNotEnrolled | ConfirmationRequired => "interaction_required",
        Internal => "server_error",
        _ if error.retry_after().is_some() => "temporarily_unavailable",
        _ => "invalid_request",
    }
}
