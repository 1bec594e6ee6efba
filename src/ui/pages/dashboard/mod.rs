//! `/dashboard`: the account page.

mod changes;
mod factors;
mod security;

use axum::{
    Json,
    http::header,
    response::{IntoResponse, Redirect, Response},
};
pub use changes::CurrentPassword;
use leptos::{prelude::*, server_fn::ServerFn};

use crate::{
    auth::{ALL_ACTIVITY, RECENT_ACTIVITY},
    model::{AuthError, Language, Profile},
    ui::{
        actions::{
            account::SendConfirmation,
            session::{Logout, Visitor, verify},
        },
        components::{Form, Submit},
        console,
        shell::{Detour, Page, Screen},
        visit::Visit,
    },
};

pub const DATA_PATH: &str = "/dashboard/data";

pub async fn dashboard(visit: Visit) -> Page {
    let (profile, caller) = match (verify().await, visit.caller().await?) {
        (Ok(Visitor::SignedIn(profile)), Some(caller)) => (profile, caller),
        (Ok(Visitor::Unknown) | Err(_), _) => return Err(AuthError::Unavailable.into()),
        _ => return Err(Detour::Redirect(visit.keeping_next("/login"))),
    };
    let (language, signed_in_recently) =
        (visit.language(), visit.app.accounts.signed_in_recently(&caller));
    let asks_password = visit.app.accounts.ending_other_sessions_needs_owner()
        && caller.user.password_hash.is_some()
        && caller.user.factors.totp.is_none();
    let lack = visit.app.sessions.lack_of(&caller);
    let lacks_factor = lack == Some(AuthError::SecondFactorNotEnrolled);
    let demand = lack.map(|_| {
        let text = match caller.user.email {
            _ if lacks_factor => "account-must-enrol",
            Some(_) => "account-must-confirm",
            None => "account-must-add-email",
        };
        view! { <p class="notice caution">{language.text(text)}</p> }
    });
    // A new passkey counts once it has been signed in with.
    let by_login = lacks_factor && !caller.user.factors.passkeys.is_empty();
    let (handle, is_operator) = (caller.user.handle().to_owned(), caller.user.operator);
    let report = visit.app.accounts.report(caller, RECENT_ACTIVITY).await?;
    let onward = visit.next().filter(|_| by_login || !lacks_factor).map(|next| {
        let next = if by_login { visit.keeping_next("/login") } else { next };
        view! { <a class="button primary onward" href=next>{language.text("account-continue")}</a> }
    });
    let to_console = is_operator.then(|| {
        view! { <p class="row"><a href=console::PATH>{language.text("account-open-console")}</a></p> }
    });
    let body = (
        demand,
        onward,
        to_console,
        summary(profile, handle, report.user.phone_number.clone(), language),
        (report.user.email.is_some() && !report.user.email_verified).then(|| unconfirmed(language)),
        changes::settings(&visit, &report.user, signed_in_recently),
        factors::section(&visit, &report.user),
        security::devices(
            report.sessions,
            asks_password,
            asks_password && visit.app.site.strict.is_on() && !signed_in_recently,
            language,
        ),
        security::apps(report.apps, language),
        security::activity(report.activity, language),
        changes::your_data(&visit, &report.user),
    );
    Ok(Screen { wide: true, ..Screen::new(language.text("account-title"), body) })
}

pub async fn download(visit: Visit) -> Result<Response, AuthError> {
    let Some(caller) = visit.caller().await? else {
        return Ok(Redirect::to("/login").into_response());
    };
    let report = visit.app.accounts.report(caller, ALL_ACTIVITY).await?;
    Ok(([(header::CONTENT_DISPOSITION, "attachment; filename=account.json")], Json(report))
        .into_response())
}

fn unconfirmed(language: Language) -> AnyView {
    let text = language.text("account-unconfirmed");
    view! {
        <div class="callout">
            <p>{text}</p>
            <Form action=SendConfirmation::PATH>
                <Submit label=language.text("account-send-again") style="secondary" />
            </Form>
        </div>
    }
    .into_any()
}

fn summary(profile: Profile, handle: String, phone: Option<String>, language: Language) -> AnyView {
    let name = if profile.name.is_empty() { handle } else { profile.name };
    let avatar = match profile.photo_url {
        Some(url) => {
            view! { <img class="avatar" src=url alt="" referrerpolicy="no-referrer" /> }.into_any()
        }
        None => {
            let initial = name
                .chars()
                .skip_while(|c| *c == '+')
                .take(1)
                .flat_map(char::to_uppercase)
                .collect::<String>();
            view! { <span class="avatar" aria-hidden="true">{initial}</span> }.into_any()
        }
    };
    view! {
        <div class="person">{avatar} <p class="name"><bdi>{name}</bdi></p></div>
        <dl class="facts">
            {profile.email.map(|email| view! { <div><dt>{language.text("field-email")}</dt><dd>{email}</dd></div> })}
            {phone.map(|phone| view! { <div><dt>{language.text("field-phone")}</dt><dd>{phone}</dd></div> })}
            <div><dt>{language.text("account-role")}</dt><dd>{profile.role}</dd></div>
            <div><dt>{language.text("account-signed-in-with")}</dt><dd>{profile.provider.id().to_owned()}</dd></div>
        </dl>
        <Form action=Logout::PATH>
            <Submit label=language.text("account-log-out") style="secondary" />
        </Form>
    }
    .into_any()
}
