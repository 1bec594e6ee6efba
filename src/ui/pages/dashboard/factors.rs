//! The account page's forms for an authenticator app and for passkeys.

use leptos::{prelude::*, server_fn::ServerFn};

use super::changes::{CurrentPassword, asks_password};
use crate::{
    auth::{AccountView, PasskeyView},
    ui::{
        actions::factors::{
            RemovePasskey, RemoveTotp, RenamePasskey, RenewRecoveryCodes, StartPasskey, StartTotp,
        },
        components::{Field, Folded, Form, Hidden, Submit},
        islands::Moment,
        visit::Visit,
    },
};

pub fn section(visit: &Visit, user: &AccountView) -> AnyView {
    let (language, has_password) = (visit.language(), asks_password(user));
    let add = visit.app.site.methods.passkey.then(|| view! {
        <Folded title=language.text("passkey-add") action=StartPasskey::PATH note=language.text("passkey-lead")>
            <CurrentPassword has_password />
            <Submit label=language.text("account-continue") />
        </Folded>
    });
    let passkeys: Vec<_> =
        user.passkeys.iter().map(|it| passkey(visit, it.clone(), has_password)).collect();
    view! {
        <section id="security">
            <h2>{language.text("account-security")}</h2>
            {authenticator(visit, user)}
            {passkeys}
            {add}
        </section>
    }
    .into_any()
}

fn authenticator(visit: &Visit, user: &AccountView) -> AnyView {
    let (language, has_password) = (visit.language(), user.has_password);
    let Some(factor) = &user.second_factor else {
        return view! {
            <Folded title=language.text("factor-enrol") action=StartTotp::PATH note=language.text("factor-enrol-note")>
                <CurrentPassword has_password />
                <Submit label=language.text("account-continue") />
            </Folded>
        }
        .into_any();
    };
    let note =
        language.text_with("factor-codes-left", &[("n", &factor.recovery_codes_left.to_string())]);
    view! {
        <Folded title=language.text("factor-renew") action=RenewRecoveryCodes::PATH note>
            <Submit label=language.text("factor-renew") />
        </Folded>
        <Folded title=language.text("factor-remove") action=RemoveTotp::PATH>
            <Submit label=language.text("factor-remove") style="danger" />
        </Folded>
    }
    .into_any()
}

fn passkey(
    visit: &Visit,
    PasskeyView { id, name, created_at, last_used_at }: PasskeyView,
    has_password: bool,
) -> AnyView {
    let language = visit.language();
    let since = if last_used_at.is_some() { "account-last-used" } else { "passkey-made" };
    let refused = [RenamePasskey::PATH, RemovePasskey::PATH].contains(&visit.flash.form.as_str());
    let (title, same_id) = (language.text_with("passkey-named", &[("name", &name)]), id.clone());
    view! {
        <details open=refused>
            <summary>{title}</summary>
            <p class="hint">{language.text(since)} " " <Moment at=last_used_at.unwrap_or(created_at) /></p>
            <Form action=RenamePasskey::PATH>
                <Hidden name="id" value=Some(id.clone()) />
                <Field name="name" label=language.text("field-passkey-name") autocomplete="off" value=name key=id />
                <Submit label=language.text("account-save-name") style="secondary" />
            </Form>
            <div class="apart">
                <Form action=RemovePasskey::PATH>
                    <Hidden name="id" value=Some(same_id.clone()) />
                    <CurrentPassword has_password key=same_id />
                    <Submit label=language.text("passkey-remove") style="danger" />
                </Form>
            </div>
        </details>
    }
    .into_any()
}
