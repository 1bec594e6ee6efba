//! `GAPURA_SIGN_IN_METHODS`, and the settings of text messages.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use secrecy::SecretString;
use url::Url;

use super::{
    SettingError, Source,
    values::{self, PERCENT_ENCODE, Parsed, list, number},
    webhook::{self, Receiver},
};
use crate::model::Country;

/// Which of Gapura's own ways in are on.
#[derive(Clone, Copy, Debug, Default)]
pub struct SignInMethods {
    pub password: bool,
    pub guests: bool,
    pub email_link: bool,
    pub phone: bool,
    pub passkey: bool,
}

impl SignInMethods {
    pub(super) fn parse(text: &str) -> Parsed<Self> {
        let mut methods = Self::default();
        let text = text.to_ascii_lowercase();
        for name in text.split(',').map(str::trim).filter(|name| !name.is_empty()) {
            match name {
                "password" => methods.password = true,
                "anonymous" => methods.guests = true,
                "email-link" => methods.email_link = true,
                "phone" => methods.phone = true,
                "passkey" => methods.passkey = true,
                "none" if text == "none" => {}
                _ => {
                    return Err(
                        "expected some of password, passkey, anonymous, email-link and phone, or none. \
                        A provider is turned on by its own settings",
                    );
                }
            }
        }
        Ok(methods)
    }
}

#[derive(Clone, Debug)]
pub struct TextSettings {
    pub gateway: Gateway,
    pub countries: Vec<Country>,
    pub per_day: i64,
}

#[derive(Clone, Debug)]
pub enum Gateway {
    Folder(PathBuf),
    Webhook(Receiver),
    Twilio(Twilio),
}

#[derive(Clone, Debug)]
pub struct Twilio {
    pub origin: String,
    pub account: String,
    pub token: SecretString,
    pub from: String,
}

impl Twilio {
    fn parse(text: &str) -> Parsed<Self> {
        const EXPECTED: &str =
            "expected twilio://ACCOUNT_SID:AUTH_TOKEN@api.twilio.com?from=NUMBER";
        if values::password_spills(text) {
            return Err(PERCENT_ENCODE);
        }
        let url = Url::parse(&text.replacen("twilio", "https", 1)).map_err(|_| EXPECTED)?;
        // Not read as a form, which would turn the number's + into a space.
        let from = url.query().and_then(|query| query.strip_prefix("from="));
        let from = from.filter(|from| !from.is_empty() && !from.contains('&') && url.path() == "/");
        let (Some(from), Some(token), Some(host)) = (from, url.password(), url.host()) else {
            return Err(EXPECTED);
        };
        let decode = |part| percent_decode_str(part).decode_utf8_lossy().into_owned();
        let scheme = if values::is_loopback(&host) { "http" } else { "https" };
        let port = url.port().map(|port| format!(":{port}")).unwrap_or_default();
        Ok(Self {
            origin: format!("{scheme}://{host}{port}"),
            account: values::slug(url.username())
                .ok()
                .filter(|it| !it.is_empty())
                .ok_or(EXPECTED)?,
            token: decode(token).into(),
            from: decode(from),
        })
    }
}

fn country(text: &str) -> Parsed<Country> {
    Country::of_calling_code(text).ok_or("expected calling codes, such as 62,65")
}

impl<F: Fn(&str) -> Option<String>> Source<F> {
    pub(super) fn passkey_domain(
        &self,
        host: Option<&str>,
    ) -> Result<Option<String>, SettingError> {
        let given = self.optional("PASSKEY_DOMAIN", |text| {
            let domain = text.to_ascii_lowercase();
            let is_parent = |host: &str| {
                host.ends_with(&format!(".{domain}")) && psl::domain_str(&domain).is_some()
            };
            let fits = host.is_some_and(|host| host == domain || is_parent(host));
            fits.then_some(domain)
                .ok_or("expected the host of GAPURA_PUBLIC_URL, or a domain of yours above it")
        })?;
        Ok(given.or(host.map(str::to_owned)))
    }

    pub(super) fn texts(&self, phone: bool, data: &Path) -> Result<TextSettings, SettingError> {
        let countries = self.or("PHONE_COUNTRIES", "", list(country))?;
        if phone && countries.is_empty() {
            let problem =
                "needed with the method phone: the calling codes that may get texts, such as 62,65";
            return Err(SettingError::new("PHONE_COUNTRIES", problem));
        }
        let wrong = |name, problem| SettingError::new(name, problem);
        let gateway = match (
            self.optional("SMS_URL", values::word)?,
            self.optional("SMS_SECRET", webhook::signing_key)?,
        ) {
            (None, None) => Gateway::Folder(data.join("texts")),
            (Some(url), None) if url.starts_with("twilio:") => {
                Gateway::Twilio(Twilio::parse(&url).map_err(|problem| wrong("SMS_URL", problem))?)
            }
            (Some(url), key) if !url.starts_with("twilio:") => {
                values::upstream_url(&url).map_err(|problem| wrong("SMS_URL", problem))?;
                let needed =
                    || wrong("SMS_SECRET", "needed with GAPURA_SMS_URL, to sign each call");
                Gateway::Webhook(Receiver { url: url.into(), key: key.ok_or_else(needed)? })
            }
            _ => {
                return Err(wrong(
                    "SMS_SECRET",
                    "it only signs calls to an https GAPURA_SMS_URL; set that, or unset this",
                ));
            }
        };
        Ok(TextSettings {
            gateway,
            countries,
            per_day: self.or("SMS_PER_DAY", "1000", number(1..=100_000_000))?,
        })
    }
}
