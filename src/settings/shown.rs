//! The settings as the console shows them. A value is hidden unless it is known to be no secret.

use std::collections::BTreeMap;

const PLAIN: [&str; 27] = [
    "ADDR",
    "PUBLIC_URL",
    "APP_NAME",
    "PROJECT_ID",
    "TOKEN_ISSUER",
    "ALLOWED_ORIGINS",
    "TRUSTED_PROXIES",
    "ID_TOKEN_TTL",
    "REFRESH_ROTATION",
    "SIGN_IN_METHODS",
    "SIGN_UP",
    "SIGN_UP_DOMAINS",
    "REQUIRE_CONFIRMED_EMAIL",
    "PASSKEY_DOMAIN",
    "STRICT",
    "PASSWORD_MIN_LENGTH",
    "REJECT_COMMON_PASSWORDS",
    "HIDE_UNKNOWN_EMAIL",
    "RATE_LIMIT",
    "MAIL_FROM",
    "PHONE_COUNTRIES",
    "SMS_PER_DAY",
    "THEME_DIR",
    "METRICS_ADDR",
    "LOG_FORMAT",
    "LOG_LEVEL",
    "APPLE_TEAM_ID",
];
const PLAIN_OF_PROVIDERS: [&str; 3] = ["_CLIENT_ID", "_LABEL", "_DOMAINS"];

#[derive(Clone, Debug, PartialEq)]
pub enum Shown {
    Unset,
    Hidden,
    Plain(String),
}

#[derive(Clone, Debug)]
pub struct ShownSetting {
    pub name: String,
    pub help: String,
    pub value: Shown,
}

pub(super) fn all(given: &BTreeMap<String, String>) -> Vec<ShownSetting> {
    let general = given.keys().filter(|name| super::providers::general_name(name).is_some());
    let names = super::names().chain(general.map(|name| (name.clone(), String::new())));
    let show = |(name, help): (String, String)| {
        let plain =
            PLAIN.contains(&&*name) || PLAIN_OF_PROVIDERS.iter().any(|end| name.ends_with(end));
        let value = match given.get(&name).map(|it| super::unquoted(it.trim())) {
            None | Some("") => Shown::Unset,
            Some(value) if plain => Shown::Plain(value.to_owned()),
            Some(_) => Shown::Hidden,
        };
        ShownSetting { name: format!("{}{name}", super::PREFIX), help, value }
    };
    names.map(show).collect()
}
