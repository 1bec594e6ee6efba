//! `gapura doctor`: tries what the server depends on, and changes nothing.

mod services;

use std::{net::SocketAddr, time::Duration};

use serde::Serialize;
use serde_json::json;
use services::{breach_check, firebase, mail, providers, texts};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use super::{Outcome, output::Output, serve::listen};
use crate::{
    auth::check_keys,
    files,
    settings::{DatabaseUrl, Settings},
    store::{Db, OpenError, Store},
};

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Status {
    Ok,
    Off,
    Warning,
    Failed,
}

#[derive(Serialize)]
struct Check {
    name: &'static str,
    status: Status,
    detail: String,
    fix: Option<String>,
}

impl Check {
    fn new(name: &'static str, status: Status, detail: impl ToString, fix: &str) -> Self {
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

    fn lines(&self) -> impl Iterator<Item = String> {
        let status = json!(self.status);
        let headline =
            format!("{:8} {:9} {}", status.as_str().unwrap_or_default(), self.name, self.detail);
        std::iter::once(headline).chain(self.fix.as_ref().map(|fix| format!("{:18} {fix}", "")))
    }
}

pub async fn run(settings: Outcome<Settings>, output: Output) -> Outcome {
    let checks = match settings {
        Ok(settings) => {
            let (database, providers, firebase, mail, texts) = tokio::join!(
                database(&settings),
                providers(&settings),
                firebase(&settings),
                mail(&settings),
                texts(&settings)
            );
            let secrets = secrets(&settings).filter(|_| database.name != "secrets");
            let own = listening(&settings).await.unwrap_or_else(|| exposure(&settings));
            [own, database]
                .into_iter()
                .chain(providers)
                .chain([firebase, mail])
                .chain(texts)
                .chain(secrets)
                .chain(breach_check(&settings).await)
                .chain(backends(&settings).await)
                .chain(clients(&settings).await)
                .collect()
        }
        Err(cause) => vec![Check::new(
            "settings",
            Status::Failed,
            cause,
            "Correct that setting, then run this again for the other checks.",
        )],
    };
    let failed = checks.iter().filter(|check| check.status == Status::Failed).count();
    output.print(
        &json!({ "ok": failed == 0, "checks": checks }),
        checks.iter().flat_map(Check::lines),
    )?;
    if failed == 0 {
        Ok(())
    } else {
        Err(format!("{failed} of {} checks failed", checks.len()).into())
    }
}

/// `None` when the addresses are free, or a Gapura is serving on them.
async fn listening(settings: &Settings) -> Option<Check> {
    let metrics = settings.site.metrics_addr.map(|address| ("METRICS_ADDR", address));
    let addresses = [("ADDR", settings.addr)].into_iter().chain(metrics);
    let cause = addresses
        .map(|(name, address)| listen(name, address))
        .collect::<Result<Vec<_>, _>>()
        .err()?;
    let fix = "Stop the program that holds the port, or choose another.";
    (!gapura_answers(settings.addr).await)
        .then(|| Check::new("settings", Status::Failed, cause, fix))
}

async fn gapura_answers(address: SocketAddr) -> bool {
    let ask = async {
        // Only ever a port of this machine: an address of another one cannot be bound at all.
        std::net::TcpListener::bind((address.ip(), 0))?;
        let mut stream = TcpStream::connect(address).await?;
        stream.write_all(b"GET /api/auth HTTP/1.0\r\n\r\n").await?;
        let mut answer = String::new();
        stream
            .take(4096)
            .read_to_string(&mut answer)
            .await
            .map(|_| answer.contains("auth-error-code"))
    };
    matches!(tokio::time::timeout(Duration::from_secs(3), ask).await, Ok(Ok(true)))
}

fn exposure(settings: &Settings) -> Check {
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

async fn database(settings: &Settings) -> Check {
    let url = &settings.database_url;
    let fix = "Mend that, or GAPURA_DATABASE_URL. The start would fail in the same way.";
    let warn = |detail: &dyn ToString, fix| {
        Check::new("database", Status::Warning, detail.to_string(), fix)
    };
    let pending = async {
        url.sqlite_file().map_or(Ok(()), files::check_writable)?;
        if super::require_database(settings).is_err() {
            return Ok(None);
        }
        let store = Store::connect(url).await?;
        let pending = store.pending_migrations().await?;
        if pending == 0 {
            check_keys(&store.unlock(&settings.secret_keys).await?).await?;
        }
        Ok::<_, OpenError>(Some(pending))
    };
    match (pending.await, url, super::require_database(settings)) {
        (Err(cause @ (OpenError::KeyMissing | OpenError::KeyWrong)), ..) => Check::new(
            "secrets",
            Status::Failed,
            super::cannot_open(cause),
            "The start would fail in the same way.",
        ),
        (Err(cause), ..) => Check::new("database", Status::Failed, super::cannot_open(cause), fix),
        (.., Err(missing)) => {
            warn(&missing, "The first start makes it. If there should be one, check the path.")
        }
        (_, DatabaseUrl::Postgres { caution: Some(caution), .. }, _) => {
            warn(&format!("answers, but {caution}"), "Change GAPURA_DATABASE_URL.")
        }
        (Ok(Some(0) | None), ..) => {
            Check::new("database", Status::Ok, "answers, and is up to date", "")
        }
        (Ok(Some(pending)), ..) => Check::new(
            "database",
            Status::Ok,
            format!("answers; the next start applies {pending} migrations"),
            "",
        ),
    }
}

/// For the checks that have nothing to say when the database does not answer.
async fn reader(settings: &Settings) -> Option<Db> {
    Store::connect(&settings.database_url).await.ok()?.read().await.ok()
}

/// Only where there are any.
async fn clients(settings: &Settings) -> Option<Check> {
    let apps = reader(settings).await?.applications().await.ok().filter(|all| !all.is_empty())?;
    let on_the_web =
        apps.iter().flat_map(|app| &app.redirect_uris).any(|it| it.starts_with("https:"));
    let issuer = &settings.site.public_url;
    Some(match on_the_web && !settings.site.is_https() {
        true => Check::new(
            "clients",
            Status::Warning,
            format!("most OpenID clients refuse the issuer {issuer}, which is not HTTPS"),
            "Put Gapura behind HTTPS and set GAPURA_PUBLIC_URL.",
        ),
        false => Check::new(
            "clients",
            Status::Ok,
            format!("{} registered; their issuer is {issuer}", apps.len()),
            "",
        ),
    })
}

/// Only where there are service keys, or their issuer is on.
async fn backends(settings: &Settings) -> Option<Check> {
    let keys = async { reader(settings).await?.service_keys().await.ok() };
    let live = keys.await.unwrap_or_default().iter().filter(|key| key.revoked_at.is_none()).count();
    let (status, detail, fix) = match (live, settings.firebase_issuer) {
        (0, false) => return None,
        (0, true) => (
            Status::Warning,
            "there is no service key, so the Admin API admits nobody".to_owned(),
            "Run gapura service-keys create NAME.",
        ),
        (_, false) => (
            Status::Warning,
            "firebase-admin will refuse every ID token".into(),
            "Set GAPURA_TOKEN_ISSUER=firebase.",
        ),
        (_, true) => (Status::Ok, format!("live service keys: {live}"), ""),
    };
    Some(Check::new("backends", status, detail, fix))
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
