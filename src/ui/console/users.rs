//! The list of users, and the forms that add one.

use leptos::{prelude::*, server_fn::ServerFn};

use super::{
    NEW_USER,
    parts::{
        Tick, asked, badge, button, cell, filter_choice, filter_input, filters, link, method_label,
        moment, noted, pager, place, section, table, user_url,
    },
    user_actions::{CreateUser, InviteUser},
};
use crate::{
    auth::Operator,
    model::{
        DEFAULT_ROLE, Language, Provider, User, UserFilter, UserState,
        wire::{from_word, word_of},
    },
    ui::{
        components::{Field, Form, Submit},
        shell::{Page, Screen},
        visit::Visit,
    },
};

const STATES: [(UserState, &str); 4] = [
    (UserState::Disabled, "console-disabled"),
    (UserState::Unconfirmed, "console-unconfirmed"),
    (UserState::Factor, "console-has-factor"),
    (UserState::Operator, "console-operator"),
];

pub fn badges(language: Language, user: &User) -> AnyView {
    let all = [
        (user.disabled, "bad", "console-disabled"),
        (!user.disabled && (user.email_verified || user.email.is_none()), "good", "console-active"),
        (user.email.is_some() && !user.email_verified, "caution", "console-unconfirmed"),
        (user.operator, "plain", "console-operator"),
    ];
    let held =
        all.into_iter().filter(|it| it.0).map(|(_, tone, word)| badge(tone, language.text(word)));
    view! { <span class="badges">{held.collect_view()}</span> }.into_any()
}

pub async fn list(visit: Visit, operator: Operator) -> Page {
    let language = visit.language();
    let filter = UserFilter {
        text: asked(&visit, "q"),
        everywhere: visit.query("everywhere").is_some(),
        state: from_word(&asked(&visit, "state")),
        role: asked(&visit, "role"),
        method: Some(asked(&visit, "method"))
            .filter(|id| !id.is_empty())
            .map(Provider::from_stored),
    };
    let (found, looked_everywhere) = operator.browse_users(filter, &place(&visit)).await?;
    let providers = visit.app.methods.providers().map(|(definition, _)| definition.brand.id);
    let methods = ["password", "phone"].into_iter().chain(providers);
    let controls = vec![
        filter_input(&visit, "q", "console-search-users", "search"),
        filter_choice(
            &visit,
            "state",
            "console-state",
            STATES.map(|(it, word)| (word_of(&it), language.text(word))),
        ),
        filter_choice(
            &visit,
            "method",
            "console-method",
            methods.map(|id| (id.to_owned(), method_label(&visit, id))),
        ),
        filter_input(&visit, "role", "account-role", "text"),
    ];
    let wider = (!looked_everywhere).then(|| {
        let url = format!("{}&everywhere=1", visit.query_with("page", None));
        view! { <p class="hint">{language.text("console-found-by-start")} " " <a href=url>{language.text("console-search-everywhere")}</a></p> }
    });
    let row = |user: &User| {
        let last = user.last_login_at.map(|at| moment(at.to_rfc3339()));
        vec![
            noted(link(user_url(&user.uid), user.handle()), &user.name),
            cell(&user.role),
            badges(language, user),
            moment(user.created_at.to_rfc3339()),
            last.unwrap_or_else(|| cell(language.text("console-never"))),
        ]
    };
    let headings = [
        "console-user",
        "account-role",
        "console-state",
        "console-created",
        "console-last-sign-in",
    ];
    let body = (
        view! { <p class="actions">{button(NEW_USER.to_owned(), language.text("console-add-user"), "primary")}</p> },
        filters(&visit, controls),
        wider,
        table(language, &headings, found.rows.iter().map(row)),
        pager(&visit, &found),
    );
    Ok(Screen::new(language.text("console-users"), body))
}

pub async fn new(visit: Visit, _: Operator) -> Page {
    let language = visit.language();
    let about = move || {
        view! {
            <Field name="email" label=language.text("field-email") autocomplete="off" />
            <Field name="name" label=language.text("field-name") autocomplete="off" may_be_empty=true />
            <Field name="role" label=language.text("account-role") autocomplete="off" value=DEFAULT_ROLE.to_owned() />
        }
    };
    let invite = view! {
        <p class="hint">{language.text("console-invite-note")}</p>
        <Form action=InviteUser::PATH>{about()}<Submit label=language.text("console-send-invitation") /></Form>
    };
    let create = view! {
        <p class="hint">{language.text("console-create-note")}</p>
        <Form action=CreateUser::PATH>
            {about()}
            <Field name="password" label=language.text("field-password") autocomplete="new-password" may_be_empty=true />
            <Tick form=CreateUser::PATH name="confirmed" label=language.text("console-mark-confirmed") />
            <Submit label=language.text("console-create-user") />
        </Form>
    };
    let body = view! {
        <div class="columns">
            {section(language.text("console-invite"), invite)}
            {section(language.text("console-create"), create)}
        </div>
    };
    Ok(Screen::new(language.text("console-add-user"), body))
}
