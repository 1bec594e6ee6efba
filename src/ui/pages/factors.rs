//! Asking for the second factor, and the pages that enrol one. See public/passkeys.js for their script.

use axum::{http::header, response::IntoResponse};
use leptos::{prelude::*, server_fn::ServerFn};

use crate::{
    crypto::totp,
    model::{AuthError, Caller, Result, describe_browser},
    ui::{
        HOME,
        actions::factors::{FinishPasskey, FinishTotp, PassSecondFactor, PasskeyLogin},
        components::{Field, Form, Hidden, Submit},
        shell::{Detour, Page, Screen, set_status},
        visit::{Visit, with_query},
    },
    web::assets,
};

pub const SECOND_FACTOR_PATH: &str = "/login/second-factor";
pub const TOTP_PATH: &str = "/dashboard/totp";
pub const QR_PATH: &str = "/dashboard/totp.svg";
pub const RECOVERY_PATH: &str = "/dashboard/recovery-codes";
pub const PASSKEY_PATH: &str = "/dashboard/passkey";

/// Hidden until the script finds that the browser can do it.
pub fn passkey_button(visit: &Visit, next: Option<&str>) -> Option<AnyView> {
    let (language, next) = (visit.language(), next.map(str::to_owned));
    visit.app.site.methods.passkey.then(|| {
        view! {
            <div id="passkey" class="others" hidden>
                <p class="alert" role="alert" data-problem hidden>{language.text("passkey-not-used")}</p>
                <Form action=PasskeyLogin::PATH>
                    <Hidden name="next" value=next />
                    <input type="hidden" name="handle" />
                    <input type="hidden" name="credential" />
                    <button type="button" class="button secondary">{language.text("login-by-passkey")}</button>
                </Form>
            </div>
            <script type="module" src=assets::url("passkeys.js")></script>
        }
        .into_any()
    })
}

pub async fn second_factor(visit: Visit) -> Page {
    let (language, next) = (visit.language(), visit.next());
    let (title, login_url) =
        (language.text("factor-title"), with_query("/login", "next", next.as_deref()));
    match visit.app.methods.held(&visit.ceremony()).await {
        Err(error @ AuthError::UnknownCeremony) => {
            set_status(error.status());
            let body = view! {
                <p class="alert" role="alert">{error.message(language)}</p>
                <a class="button primary" href=login_url>{language.text("reset-back")}</a>
            };
            return Ok(Screen::new(title, body));
        }
        other => other?,
    };
    Ok(Screen::new(
        title,
        view! {
            <p class="lead">{language.text("factor-lead")}</p>
            <Form action=PassSecondFactor::PATH>
                <Hidden name="next" value=next />
                <Field name="code" label=language.text("field-factor-code") autocomplete="one-time-code" any_keys=true />
                <Submit label=language.text("account-continue") />
            </Form>
            <p class="aside"><a href=login_url>{language.text("reset-back")}</a></p>
        },
    ))
}

async fn caller(visit: &Visit) -> Result<Caller, Detour> {
    visit.caller().await?.ok_or_else(|| Detour::Redirect(visit.keeping_next("/login")))
}

/// A step that has run out is begun again from the dashboard.
fn or_home<T>(visit: &Visit, step: Result<T>) -> Result<T, Detour> {
    step.map_err(|error| {
        if error == AuthError::UnknownCeremony {
            Detour::Redirect(visit.keeping_next(HOME))
        } else {
            error.into()
        }
    })
}

pub async fn enrol_totp(visit: Visit) -> Page {
    let language = visit.language();
    let enrolment = or_home(
        &visit,
        visit.app.accounts.enrolment(&caller(&visit).await?, &visit.ceremony()).await,
    )?;
    let home = visit.keeping_next(HOME);
    let groups: Vec<_> =
        enrolment.secret.as_bytes().chunks(4).map(String::from_utf8_lossy).collect();
    Ok(Screen::signed_in(
        language.text("factor-enrol"),
        view! {
            <p class="lead">{language.text("factor-scan")}</p>
            <img class="qr" src=QR_PATH alt=language.text("factor-qr") width="200" height="200" />
            <p class="hint">{language.text("factor-key")}</p>
            <p class="key"><code>{groups.join(" ")}</code></p>
            <Form action=FinishTotp::PATH>
                <Field name="code" label=language.text("field-code") autocomplete="one-time-code" />
                <Submit label=language.text("factor-turn-on") />
            </Form>
            <p class="aside"><a href=home>{language.text("provider-link-later")}</a></p>
        },
    ))
}

pub async fn qr_code(visit: Visit) -> Result<impl IntoResponse> {
    let caller = visit.caller().await?.ok_or(AuthError::UnknownCeremony)?;
    let enrolment = visit.app.accounts.enrolment(&caller, &visit.ceremony()).await?;
    Ok(([(header::CONTENT_TYPE, "image/svg+xml")], totp::qr_code(&enrolment.uri)?))
}

pub async fn recovery_codes(visit: Visit) -> Page {
    let (language, codes) = (visit.language(), visit.flash.recovery_codes.clone());
    caller(&visit).await?;
    let home = visit.keeping_next(HOME);
    if codes.is_empty() {
        return Err(Detour::Redirect(home));
    }
    Ok(Screen::signed_in(
        language.text("factor-codes-title"),
        view! {
            <p class="lead">{language.text("factor-codes-lead")}</p>
            <ul class="key">{codes.into_iter().map(|code| view! { <li><code>{code}</code></li> }).collect_view()}</ul>
            <a class="button primary" href=home>{language.text("factor-codes-kept")}</a>
        },
    ))
}

pub async fn make_passkey(visit: Visit) -> Page {
    let language = visit.language();
    let options = or_home(
        &visit,
        visit.app.accounts.passkey_options(&caller(&visit).await?, &visit.ceremony()).await,
    )?;
    let home = visit.keeping_next(HOME);
    let name = describe_browser(&visit.client.user_agent).unwrap_or_default();
    Ok(Screen::signed_in(
        language.text("passkey-add"),
        view! {
            <p class="lead">{language.text("passkey-lead")}</p>
            <p class="alert" id="no-passkeys">{language.text("passkey-unsupported")}</p>
            <div id="passkey" data-options=options.to_string() hidden>
                <p class="alert" role="alert" data-problem hidden>{language.text("passkey-not-made")}</p>
                <Form action=FinishPasskey::PATH>
                    <input type="hidden" name="credential" />
                    <Field name="name" label=language.text("field-passkey-name") autocomplete="off" value=name />
                    <button type="button" class="button primary">{language.text("passkey-make")}</button>
                </Form>
            </div>
            <script type="module" src=assets::url("passkeys.js")></script>
            <p class="aside"><a href=home>{language.text("provider-link-later")}</a></p>
        },
    ))
}
