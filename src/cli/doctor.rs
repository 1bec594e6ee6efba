//! `gapura doctor`: tries what the server depends on, and changes nothing.

use std::{net::SocketAddr, time::Duration};

use serde_json::json;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use super::{Outcome, output::Output, serve::listen};
use crate::{
    auth::check_keys,
    doctor::{self, Check, Status},
    files,
    model::wire::word_of,
    settings::{DatabaseUrl, Settings},
    store::{OpenError, Store},
};

pub async fn run(settings: Outcome<Settings>, output: Output) -> Outcome {
    let checks = match settings {
        Ok(settings) => {
            let store = Store::connect(&settings.database_url).await.ok();
            let (database, others) =
                tokio::join!(database(&settings), doctor::examine(&settings, store.as_ref()));
            let own = listening(&settings).await.unwrap_or_else(|| doctor::exposure(&settings));
            // The database's check may have found the key to be wrong.
            let taken = database.name;
            [own, database]
                .into_iter()
                .chain(others.into_iter().filter(|it| it.name != taken))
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
    output.print(&json!({ "ok": failed == 0, "checks": checks }), checks.iter().flat_map(lines))?;
    if failed == 0 {
        Ok(())
    } else {
        Err(format!("{failed} of {} checks failed", checks.len()).into())
    }
}

fn lines(check: &Check) -> impl Iterator<Item = String> {
    let headline = format!("{:8} {:9} {}", word_of(&check.status), check.name, check.detail);
    std::iter::once(headline).chain(check.fix.as_ref().map(|fix| format!("{:18} {fix}", "")))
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
