//! The parts that pages are made of.
//!
//! Inputs stay outside the islands. Hydration then never touches what was typed or autofilled, and
//! the nodes that password managers add cannot confuse it.

use leptos::{context::Provider, prelude::*};

use super::{
    HOME,
    islands::{CommonPasswordWarning, LiveForm, PasswordToggle, RefusalText, SubmitButton},
    visit::Visit,
};
use crate::{model::AuthError, web::assets};

#[derive(Clone, Copy)]
struct FormAction(&'static str);

/// A form that posts to a server function: by fetch once the wasm is there, plainly before.
#[component]
pub fn Form(action: &'static str, children: Children) -> impl IntoView {
    let visit = Visit::current();
    let refusal = visit.flash.refusal.clone().filter(|_| visit.flash.form == action);
    let unreachable = AuthError::Unavailable.message(visit.language());
    // The account pages have many forms, and an app may be waiting behind any of them.
    let url = if visit.uri.path().starts_with(HOME) {
        visit.keeping_next(action)
    } else {
        action.to_owned()
    };
    view! {
        <LiveForm refusal unreachable>
            // The server's messages are the only ones, in the page's language.
            <form method="post" action=url novalidate>
                <RefusalText field=None id=None />
                <Provider value=FormAction(action)>{children()}</Provider>
            </form>
        </LiveForm>
    }
    .into_any()
}

/// A form that is folded away until it is wanted.
#[component]
pub fn Folded(
    title: String,
    action: &'static str,
    #[prop(optional)] note: Option<String>,
    children: Children,
) -> impl IntoView {
    let refused = Visit::current().flash.form == action;
    view! {
        <details open=refused>
            <summary>{title}</summary>
            {note.map(|note| view! { <p class="hint">{note}</p> })}
            <Form action>{children()}</Form>
        </details>
    }
    .into_any()
}

#[component]
pub fn Submit(label: String, #[prop(default = "primary")] style: &'static str) -> impl IntoView {
    view! { <SubmitButton label style=style.to_owned() /> }.into_any()
}

#[component]
pub fn Hidden(name: &'static str, value: Option<String>) -> impl IntoView {
    value.map(|value| view! { <input type="hidden" name=name value=value /> })
}

#[component]
pub fn Field(
    name: &'static str,
    label: String,
    /// Also decides the type of the input.
    autocomplete: &'static str,
    #[prop(optional)] value: Option<String>,
    /// For a code that may have letters too.
    #[prop(optional)]
    any_keys: bool,
    /// Tells apart the inputs of forms that have the same action.
    #[prop(optional)]
    key: String,
    #[prop(optional)] may_be_empty: bool,
    /// Makes it a box of several lines.
    #[prop(optional)]
    lines: Option<u8>,
    #[prop(optional)] hint: Option<String>,
) -> impl IntoView {
    let visit = Visit::current();
    let language = visit.language();
    let form = use_context::<FormAction>().map_or("", |action| action.0);
    let id = format!("{}-{name}{key}", form.rsplit('/').next().unwrap_or_default());
    let kind = match autocomplete {
        "current-password" | "new-password" => "password",
        "email" | "username" | "username webauthn" => "email",
        "tel" => "tel",
        _ => "text",
    };
    let refused = visit.flash.form == form
        && visit
            .flash
            .refusal
            .as_ref()
            .is_some_and(|refusal| refusal.field.as_deref() == Some(name));
    let (error_id, hint_id) = (format!("{id}-error"), format!("{id}-hint"));
    let is_new_password = autocomplete == "new-password";
    let described_by = if is_new_password || hint.is_some() {
        format!("{error_id} {hint_id}")
    } else {
        error_id.clone()
    };

    let toggle = (kind == "password").then(|| {
        let (show, hide) = (language.text("field-show"), language.text("field-hide"));
        view! { <PasswordToggle input=id.clone() show hide /> }
    });
    let minimum = visit.app.site.password_policy.min_length.to_string();
    let hint = hint.or_else(|| {
        is_new_password.then(|| language.text_with("field-password-hint", &[("n", &minimum)]))
    });
    let warning = is_new_password.then(|| {
        let warning = language.text("field-common-password");
        view! { <CommonPasswordWarning input=id.clone() list_url=assets::url("common-passwords.txt") warning /> }
    });
    let value = visit.flash.typed(form, name).or(value).filter(|value| !value.is_empty());
    let control = match lines {
        // Leptos writes a textarea's children as they are.
        Some(rows) => view! {
            <textarea id=id.clone() name=name rows=rows spellcheck="false" autofocus=refused
                aria-invalid=refused.then_some("true") aria-describedby=described_by
                inner_html=value.unwrap_or_default().replace('&', "&amp;").replace('<', "&lt;")></textarea>
        }
        .into_any(),
        None => view! {
            <input
                id=id.clone()
                name=name
                type=kind
                autocomplete=autocomplete
                autocapitalize=(kind != "text").then_some("none")
                inputmode=(autocomplete == "one-time-code" && !any_keys).then_some("numeric")
                spellcheck="false"
                required=!may_be_empty
                autofocus=refused
                aria-invalid=refused.then_some("true")
                aria-describedby=described_by
                value=value
            />
        }
        .into_any(),
    };
    view! {
        <div class="field">
            <label for=id>{label}</label>
            <div class="control">{control}{toggle}</div>
            <RefusalText field=Some(name.to_owned()) id=Some(error_id) />
            {hint.map(|hint| view! { <p class="hint" id=hint_id>{hint}</p> })}
            {warning}
        </div>
    }
    .into_any()
}

#[component]
pub fn Problem(error: AuthError) -> impl IntoView {
    let language = Visit::current().language();
    view! {
        <p class="alert" role="alert">{error.message(language)}</p>
        <a class="button secondary" href="/">{language.text("page-go-to-start")}</a>
    }
}
