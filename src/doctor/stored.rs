//! The checks of what the database holds. They have nothing to say when it does not answer.

use super::{Check, Status};
use crate::{
    settings::Settings,
    store::{Db, Queue, Store},
};

async fn reader(store: Option<&Store>) -> Option<Db> {
    store?.read().await.ok()
}

/// Only where there are any.
pub async fn clients(settings: &Settings, store: Option<&Store>) -> Option<Check> {
    let apps = reader(store).await?.applications().await.ok().filter(|all| !all.is_empty())?;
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
pub async fn backends(settings: &Settings, store: Option<&Store>) -> Option<Check> {
    let keys = async { reader(store).await?.service_keys().await.ok() };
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

/// Only where there are any.
pub async fn operators(store: Option<&Store>) -> Option<Check> {
    let (all, unguarded) =
        reader(store).await?.count_operators().await.ok().filter(|it| it.0 > 0)?;
    Some(match unguarded {
        0 => Check::new("operators", Status::Ok, format!("{all}, each with a factor"), ""),
        _ => Check::new(
            "operators",
            Status::Warning,
            format!(
                "{unguarded} of {all} have no factor yet; whoever has such a password can enrol one"
            ),
            "Have them open /admin now. gapura operators list names them.",
        ),
    })
}

/// It calls nobody: a receiver could take a probe for an event.
pub async fn webhooks(settings: &Settings, store: Option<&Store>) -> Option<Check> {
    settings.webhook.as_ref()?;
    let mut db = reader(store).await?;
    let waiting = db.backlog(Queue::Webhooks).await.ok()?;
    Some(match db.last_error(Queue::Webhooks).await.ok()?.filter(|_| waiting > 0) {
        Some((at, cause)) => Check::new(
            "webhooks",
            Status::Warning,
            format!("{waiting} waiting; the last error, at {}: {cause}", at.to_rfc3339()),
            "Check GAPURA_WEBHOOK_URL, and that the receiver has the same secret.",
        ),
        None => Check::new("webhooks", Status::Ok, format!("{waiting} waiting"), ""),
    })
}
