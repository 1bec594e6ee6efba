//! Trying what the server depends on, for `gapura doctor` and for the console. It changes nothing.

mod services;
mod stored;

use serde::Serialize;

use crate::{
    settings::{Settings, mail::Route},
    store::Store,
};

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Ok,
    Off,
    Warning,
    Failed,
}

#[derive(Clone, Serialize)]
pub struct Check {
    pub name: &'static str,
    pub status: Status,
    pub detail: String,
    pub fix: Option<String>,
}

impl Check {
    pub fn new(name: &'static str, status: Status, detail: impl ToString, fix: &str) -> Self {
        Self {
            name,
            status,
            detail: detail.to_string(),
            fix: Some(fix.to_owned()).filter(|_| status != Status::Ok),
        }
    }

    fn of(name: &'static str, result: Result<String, impl ToString>, fix: &str) -> Self {
        match result {
            Ok(detail) => Self::new(name, Status::Ok, detail, fix),
            Err(cause) => Self::new(name, Status::Failed, cause, fix),
        }
    }
}

/// All but the checks of whether a server could start. `store` is `None` when it does not answer.
pub async fn examine(settings: &Settings, store: Option<&Store>) -> Vec<Check> {
    let (providers, firebase, mail, texts, breaches) = tokio::join!(
        services::providers(settings),
        services::firebase(settings),
        services::mail(settings),
        services::texts(settings),
        services::breach_check(settings)
    );
    let where_they_apply = [
        texts,
        secrets(settings),
        breaches,
        stored::backends(settings, store).await,
        stored::clients(settings, store).await,
        stored::operators(store).await,
        stored::webhooks(settings, store).await,
        sign_up(settings),
        theme(settings),
    ];
    providers
        .into_iter()
        .chain([firebase, mail])
        .chain(where_they_apply.into_iter().flatten())
        .collect()
}

pub fn exposure(settings: &Settings) -> Check {
    let warn = |detail, fix| Check::new("settings", Status::Warning, detail, fix);
    if !settings.site.is_https() && !settings.addr.ip().is_loopback() {
        warn(
            "other machines reach Gapura over plain HTTP",
            "Put it behind HTTPS and set GAPURA_PUBLIC_URL.",
        )
    } else if settings.site.is_https() && settings.site.trusted_proxies.is_empty() {
        warn(
            "behind a proxy, all users seem to share its address",
            "Name the proxy in GAPURA_TRUSTED_PROXIES.",
        )
    } else if !settings.rate_limit {
        warn("passwords can be guessed without limit", "Unset GAPURA_RATE_LIMIT.")
    } else {
        Check::new(
            "settings",
            Status::Ok,
            format!("listens on {} for {}", settings.addr, settings.site.public_url),
            "",
        )
    }
}

/// A site on plain HTTP is someone's own machine, which needs no key.
fn secrets(settings: &Settings) -> Option<Check> {
    let (status, detail, fix) = match settings.secret_keys.len() {
        0 if !settings.site.is_https() => return None,
        0 => (
            Status::Warning,
            "a copy of the database is enough to forge tokens",
            "Set GAPURA_SECRET_KEY to the output of openssl rand -base64 32, and keep it apart from backups.",
        ),
        _ => (Status::Ok, "the server encrypts them with GAPURA_SECRET_KEY", ""),
    };
    Some(Check::new("secrets", status, detail, fix))
}

/// Only where confirmations would reach nobody.
fn sign_up(settings: &Settings) -> Option<Check> {
    let unsent = matches!(settings.mail.route, Route::Folder(_));
    (unsent && settings.site.sign_up.confirmed_only).then(|| {
        let detail = "addresses must be confirmed, but no mail is sent";
        Check::new("sign-up", Status::Warning, detail, "Set GAPURA_SMTP_URL.")
    })
}

/// A broken theme stops the start, so only its unknown messages are left to tell of.
fn theme(settings: &Settings) -> Option<Check> {
    let detail = settings.site.theme.warnings().collect::<Vec<_>>().join("; ");
    (!detail.is_empty()).then(|| {
        Check::new("theme", Status::Warning, detail, "Correct the id, or remove the line.")
    })
}
