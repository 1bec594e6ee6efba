//! The account page's forms, each folded away until it is wanted.

use leptos::{prelude::*, server_fn::ServerFn};

use super::DATA_PATH;
use crate::{
    auth::AccountView,
    ui::{
        HOME,
        actions::account::{
            AddPhone, ChangeEmail, ChangeName, ChangePassword, DeleteAccount, LinkProvider,
            RemovePhone, UnlinkProvider,
        },
        components::{Field, Folded, Hidden, Submit},
        pages::ways_in::{code_links, provider_buttons},
        visit::Visit,
    },
};

#[component]
pub fn CurrentPassword(has_password: bool, #[prop(optional)] key: String) -> impl IntoView {
    let visit = Visit::current();
    let label = visit.language().text("field-current-password");
    (has_password && visit.app.site.methods.password).then(
        || view! { <Field name="current_password" label autocomplete="current-password" key /> },
    )
}

/// With a second factor, only signing in again confirms a change.
pub fn asks_password(user: &AccountView) -> bool {
    user.has_password && user.second_factor.is_none()
}

/// For someone who cannot confirm a change with a password.
fn sign_in_again(visit: &Visit, user: &AccountView) -> Option<AnyView> {
    let why = visit.language().text("account-sign-in-again");
    if user.second_factor.is_some() || !user.passkeys.is_empty() {
        let label = visit.language().text("account-sign-in-again-button");
        return Some(view! { <div class="callout"><p>{why}</p><a class="button secondary" href=visit.keeping_next("/login")>{label}</a></div> }.into_any());
    }
    let offered = visit.app.methods.providers().map(|(definition, _)| definition);
    let linked: Vec<_> =
        offered.filter(|it| user.providers.contains(&it.brand.provider())).collect();
    let buttons = provider_buttons(visit, &linked, Some(HOME));
    // A link to an unconfirmed address would remove their other ways in.
    let links = code_links(visit, user.email_verified, user.phone_number.is_some(), Some(HOME));
    (buttons.is_some() || links.is_some())
        .then(|| view! { <div class="callout"><p>{why}</p>{buttons}{links}</div> }.into_any())
}

fn phone(visit: &Visit, user: &AccountView) -> AnyView {
    let (language, has_password) = (visit.language(), asks_password(user));
    let title = language.text(if user.phone_number.is_some() {
        "account-change-phone"
    } else {
        "account-add-phone"
    });
    let add = visit.app.site.methods.phone.then(|| {
        view! {
            <Folded title action=AddPhone::PATH>
                <Field name="phone" label=language.text("field-phone") autocomplete="tel" />
                <CurrentPassword has_password />
                <Submit label=language.text("code-send") />
            </Folded>
        }
    });
    let remove = user.phone_number.is_some().then(|| {
        view! {
            <Folded title=language.text("account-remove-phone") action=RemovePhone::PATH>
                <CurrentPassword has_password />
                <Submit label=language.text("account-remove-phone") />
            </Folded>
        }
    });
    (add, remove).into_any()
}

pub fn settings(visit: &Visit, user: &AccountView, signed_in_recently: bool) -> AnyView {
    let (language, name) = (visit.language(), user.name.clone());
    let has_one = user.has_password;
    let (has_password, passwords_on) = (asks_password(user), visit.app.site.methods.password);
    let can_confirm = signed_in_recently || (has_password && passwords_on);
    let sign_in_again = sign_in_again(visit, user).filter(|_| !can_confirm);
    let password_title = match has_one {
        true => language.text("account-change-password"),
        false => language.text("account-set-password"),
    };
    // A password is found by its address.
    let password = (passwords_on && user.email.is_some()).then(|| view! {
        <Folded title=password_title action=ChangePassword::PATH>
            <CurrentPassword has_password=has_one />
            <Field name="password" label=language.text("field-new-password") autocomplete="new-password" />
            <Submit label=language.text("account-save-password") />
        </Folded>
    });
    let email_title =
        if user.email.is_some() { "account-change-email" } else { "account-add-email" };
    view! {
        <section>
            <h2>{language.text("account-settings")}</h2>
            {sign_in_again}
            <Folded title=language.text("account-change-name") action=ChangeName::PATH>
                <Field name="name" label=language.text("field-name") autocomplete="name" value=name />
                <Submit label=language.text("account-save-name") />
            </Folded>
            <Folded title=language.text(email_title) action=ChangeEmail::PATH>
                <Field name="email" label=language.text("field-new-email") autocomplete="email" />
                <CurrentPassword has_password />
                <Submit label=language.text("account-send-confirmation") />
            </Folded>
            {password}
            {phone(visit, user)}
            {providers(visit, user, has_password)}
        </section>
    }
    .into_any()
}

/// A form for each provider that is linked, and for each that could be.
fn providers(visit: &Visit, user: &AccountView, has_password: bool) -> Vec<AnyView> {
    let language = visit.language();
    let form = |title, action, id: &str, label: &str, note| {
        let (title, id) = (language.text_with(title, &[("provider", label)]), id.to_owned());
        let label = title.clone();
        view! {
            <Folded title action note>
                <Hidden name="provider" value=Some(id) />
                <CurrentPassword has_password />
                <Submit label />
            </Folded>
        }
        .into_any()
    };
    let linked = user.identities.iter().map(|identity| {
        let label = visit.label(&identity.provider);
        let note = language
            .text_with("account-linked-to", &[("who", identity.email.as_deref().unwrap_or(label))]);
        form("account-unlink", UnlinkProvider::PATH, identity.provider.id(), label, note)
    });
    let others = visit
        .app
        .methods
        .providers()
        .map(|(definition, _)| &definition.brand)
        .filter(|brand| !user.providers.contains(&brand.provider()));
    let others = others.map(|brand| {
        let note = language.text_with("account-link-note", &[("provider", brand.label)]);
        form("account-link", LinkProvider::PATH, brand.id, brand.label, note)
    });
    linked.chain(others).collect()
}

pub fn your_data(visit: &Visit, user: &AccountView) -> AnyView {
    let (language, has_password) = (visit.language(), asks_password(user));
    let note = language.text("account-delete-note");
    view! {
        <section>
            <h2>{language.text("account-data")}</h2>
            <p class="row"><a href=DATA_PATH download>{language.text("account-download")}</a></p>
            <Folded title=language.text("account-delete") action=DeleteAccount::PATH note>
                <CurrentPassword has_password />
                <Submit label=language.text("account-delete-button") style="danger" />
            </Folded>
        </section>
    }
    .into_any()
}
