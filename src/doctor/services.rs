//! The checks of what Gapura calls out to.

use super::{Check, Status};
use crate::{
    files,
    model::{Clock, Password},
    providers::GOOGLE,
    settings::{Gateway, ProviderSettings, Settings, mail::Route, providers::name_for},
    upstream::{Failure, Web, breaches, project::Project, provider::Remote, smtp, texts},
};

/// Those that are set up. Google is named even when it is not, since most apps want it.
pub async fn providers(settings: &Settings) -> Vec<Check> {
    let mut checks = futures_util::future::join_all(settings.providers.iter().map(provider)).await;
    if checks.iter().all(|check| check.name != GOOGLE.brand.slug) {
        let fix = "Set GAPURA_GOOGLE_CLIENT_ID and GAPURA_GOOGLE_CLIENT_SECRET to turn it on.";
        checks.insert(0, Check::new(GOOGLE.brand.slug, Status::Off, "not set up", fix));
    }
    checks
}

async fn provider(settings: &ProviderSettings) -> Check {
    let probe =
        async { Remote::new(settings.clone(), Web::new()?, Clock::default()).probe().await };
    let result = probe.await.map(|()| {
        format!("answers; the client must list the redirect URI {}", settings.redirect_uri)
    });
    let parts = ["CLIENT_ID"].into_iter().chain(settings.definition.secrets.iter().map(|it| it.0));
    let names: String =
        parts.map(|part| format!("GAPURA_{}, ", name_for(settings.definition, part))).collect();
    let fix = format!("Check {names}and that this machine reaches the issuer.");
    Check::of(settings.definition.brand.slug, result, &fix)
}

pub async fn firebase(settings: &Settings) -> Check {
    let Some(project) = &settings.project else {
        return Check::new(
            "firebase",
            Status::Off,
            "not set up",
            "Set GAPURA_FIREBASE_SERVICE_ACCOUNT if the app also uses Firestore or Storage.",
        );
    };
    let probe =
        async { Project::new(project.clone(), Web::new()?, Clock::default()).probe().await };
    let result =
        probe.await.map(|()| format!("the project {} answers", project.account.project_id));
    let fix = "Check that this machine reaches Google, and that GAPURA_FIREBASE_SERVICE_ACCOUNT is a live key with the role Firebase Authentication Admin.";
    Check::of("firebase", result, fix)
}

pub async fn mail(settings: &Settings) -> Check {
    let check =
        |status, detail: &dyn ToString, fix| Check::new("smtp", status, detail.to_string(), fix);
    let (relay, from) = match &settings.mail.route {
        Route::Smtp(relay) => (relay, &settings.mail.from),
        Route::Folder(folder) => {
            let fix = "Set GAPURA_SMTP_URL and GAPURA_MAIL_FROM.";
            return match files::check_writable(&folder.join("mail.eml")) {
                Ok(()) => check(
                    Status::Off,
                    &format!("mail is written to {} and reaches nobody", folder.display()),
                    fix,
                ),
                Err(cause) => check(
                    Status::Failed,
                    &format!("mail cannot be written to {}: {cause}", folder.display()),
                    fix,
                ),
            };
        }
    };
    if relay.exposes_password() {
        return check(
            Status::Failed,
            &crate::settings::mail::EXPOSED_PASSWORD,
            "Change GAPURA_SMTP_URL.",
        );
    }
    match smtp::probe(relay, &from.email).await {
        Ok(()) => check(Status::Ok, &format!("takes mail from {from}"), ""),
        Err(cause) if cause.is_about_mailbox() => check(
            Status::Warning,
            &format!("takes the sender, but not the made-up recipient of this test: {cause}"),
            "Ask for a password reset to see whether real mail arrives.",
        ),
        Err(cause) => check(
            Status::Failed,
            &cause,
            "Check the host, port, login and TLS mode in GAPURA_SMTP_URL, and the sender in GAPURA_MAIL_FROM.",
        ),
    }
}

/// Only when phones are on.
pub async fn texts(settings: &Settings) -> Option<Check> {
    let gateway = Some(&settings.texts.gateway).filter(|_| settings.site.methods.phone)?;
    Some(match (texts::probe(gateway).await, gateway) {
        (Ok(detail), Gateway::Folder(_)) => {
            Check::new("sms", Status::Off, detail, "Set GAPURA_SMS_URL.")
        }
        (result, _) => {
            Check::of("sms", result, "Check GAPURA_SMS_URL, and that this machine reaches it.")
        }
    })
}

pub async fn breach_check(settings: &Settings) -> Option<Check> {
    let url = settings.breach_check_url.as_ref()?;
    let probe = async {
        match breaches::lists(url, &Web::new()?, &Password::parse("password")?).await? {
            true => Ok("answers".to_owned()),
            false => Err::<_, Failure>("it does not list the commonest password".into()),
        }
    };
    Some(Check::of(
        "breaches",
        probe.await,
        "Check GAPURA_BREACH_CHECK_URL. Until it answers, no password can be set.",
    ))
}
