//! `/login` and `/register`

use leptos::{prelude::*, server_fn::ServerFn};

use super::{
    apps,
    factors::passkey_button,
    linking,
    ways_in::{code_links, provider_buttons},
};
use crate::{
    auth::AppRequest,
    model::{AuthError, LinkKind},
    ui::{
        actions::session::{Login, Register},
        components::{Field, Form, Hidden, Submit},
        shell::{Detour, Page, Screen},
        visit::{Visit, with_label, with_query},
    },
};

/// The request of the app that has sent them. Another tab may have signed them in since.
async fn app_request(visit: &Visit) -> Result<Option<AppRequest>, Detour> {
    let Some(request) = apps::waiting_at(visit).await? else { return Ok(None) };
    match visit.caller().await? {
        Some(caller) if visit.app.openid.would_answer(&request, &caller) => {
            Err(Detour::Redirect(visit.destination(visit.next().as_deref())))
        }
        _ => Ok(Some(request)),
    }
}

/// The lead that names the app or else the usual one, and the address that the app expects.
async fn greeting(visit: &Visit, for_app: &str, usual: &str) -> Result<(AnyView, String), Detour> {
    let language = visit.language();
    Ok(match app_request(visit).await? {
        Some(AppRequest { app_name, login_hint, .. }) => {
            let sentence = language.text_with(for_app, &[("app", "\0")]);
            let (before, after) = sentence.split_once('\0').unwrap_or((&sentence, ""));
            let lead = view! { {before.to_owned()}<strong>{app_name}</strong>{after.to_owned()} };
            (lead.into_any(), login_hint.unwrap_or_default())
        }
        None => (language.text(usual).into_any(), String::new()),
    })
}

pub async fn login(visit: Visit) -> Page {
    let (language, next) = (visit.language(), visit.next());
    let register_url = with_query("/register", "next", next.as_deref());
    let forgot_url = with_query("/forgot-password", "next", next.as_deref());
    let to_confirm =
        next.as_ref().is_some_and(|next| next.starts_with(LinkKind::ConfirmEmail.page()));
    let usual = if to_confirm { "login-to-confirm" } else { "login-lead" };
    let (lead, hint) = greeting(&visit, "app-login-lead", usual).await?;
    let lead = match linking::waiting_at(&visit, next.as_deref()).await? {
        Some(proof) => {
            let why = with_label(language, "login-to-link", proof.brand);
            view! { <p class="alert" role="alert">{why}</p> }.into_any()
        }
        None => view! { <p class="lead">{lead}</p> }.into_any(),
    };
    let (above, below) = other_ways(&visit, next.as_deref());
    let passkey = passkey_button(&visit, next.as_deref());
    let username = if passkey.is_some() { "username webauthn" } else { "username" };
    let with_password = visit.app.site.methods.password;
    let form = with_password.then(|| view! {
        <Form action=Login::PATH>
            <Hidden name="next" value=next />
            <Field name="email" label=language.text("field-email") autocomplete=username value=hint />
            <Field name="password" label=language.text("field-password") autocomplete="current-password" />
            <p class="forgot"><a href=forgot_url>{language.text("login-forgot")}</a></p>
            <Submit label=language.text("login-button") />
        </Form>
    });
    let aside = (with_password && !visit.app.site.sign_up.closed).then(|| {
        view! {
            <p class="aside">
                {language.text("login-no-account")} " "
                <a href=register_url>{language.text("register-button")}</a>
            </p>
        }
    });
    Ok(Screen::new(language.text("login-title"), (lead, above, form, passkey, below, aside)))
}

pub async fn register(visit: Visit) -> Page {
    let (language, next) = (visit.language(), visit.next());
    let login_url = with_query("/login", "next", next.as_deref());
    // Every other way in registers whoever is new.
    if !visit.app.site.methods.password {
        return Err(Detour::Redirect(login_url));
    }
    if visit.app.site.sign_up.closed {
        let body = view! {
            <p class="lead">{AuthError::SignUpClosed.message(language)}</p>
            <a class="button primary" href=login_url>{language.text("login-button")}</a>
        };
        return Ok(Screen::new(language.text("register-title"), body));
    }
    let (lead, hint) = greeting(&visit, "app-register-lead", "register-lead").await?;
    let (above, below) = other_ways(&visit, next.as_deref());
    Ok(Screen::new(
        language.text("register-title"),
        view! {
            <p class="lead">{lead}</p>
            {above}
            <Form action=Register::PATH>
                <Hidden name="next" value=next />
                <Field name="name" label=language.text("field-name") autocomplete="name" />
                <Field name="email" label=language.text("field-email") autocomplete="email" value=hint />
                <Field name="password" label=language.text("field-password") autocomplete="new-password" />
                <Submit label=language.text("register-button") />
            </Form>
            {below}
            <p class="aside">
                {language.text("register-has-account")} " "
                <a href=login_url>{language.text("login-button")}</a>
            </p>
        },
    ))
}

/// What stands above the password form, and what below.
fn other_ways(visit: &Visit, next: Option<&str>) -> (Option<AnyView>, Option<AnyView>) {
    let providers: Vec<_> =
        visit.app.methods.providers().map(|(definition, _)| definition).collect();
    let or = visit
        .app
        .site
        .methods
        .password
        .then(|| view! { <p class="divider">{visit.language().text("login-or-email")}</p> });
    let above = provider_buttons(visit, &providers, next).map(|buttons| (buttons, or).into_any());
    (above, code_links(visit, true, true, next))
}
