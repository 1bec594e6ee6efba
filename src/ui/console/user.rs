//! One user: all that is known of them, and what can be done.

use leptos::{prelude::*, server_fn::ServerFn};

use super::{
    AUDIT,
    confirm::Question,
    parts::{Tick, button, cell, code, link, method_label, moment, noted, section, table},
    user_actions::{EditUser, InviteUser, SendReset, SetClaims, SetDisabled, SetRole},
    users::badges,
};
use crate::{
    auth::{AccountView, ActivityView, AppView, Operator, Report, SessionView},
    model::Language,
    ui::{
        components::{Field, Folded, Form, Hidden, Submit},
        shell::{Page, Screen},
        visit::{Visit, with_query},
    },
};

pub async fn page(visit: Visit, operator: Operator) -> Page {
    let (language, stored) =
        (visit.language(), operator.user(&visit.query("uid").unwrap_or_default()).await?);
    let (title, state) = (stored.handle().to_owned(), badges(language, &stored));
    let is_invited = operator.is_still_invited(&stored).await?;
    let Report { user, sessions, apps, activity } = operator.report_of(stored).await?;
    let history = link(
        with_query(AUDIT, "q", Some(&user.uid)),
        language.text("console-changes-by-operators"),
    );
    let body = view! {
        <p class="lead">{state}</p>
        <div class="columns">
            {section(language.text("console-facts"), facts(language, &user))}
            {section(language.text("console-change"), (forms(language, &user), buttons(&visit, &user, is_invited)))}
        </div>
        {section(language.text("console-ways-in"), ways_in(&visit, &user))}
        {section(language.text("account-devices"), devices(&visit, sessions))}
        {(!apps.is_empty()).then(|| section(language.text("console-apps"), signed_in_apps(language, apps)))}
        {section(language.text("account-activity"), (events(language, activity), view! { <p class="hint">{history}</p> }))}
    };
    Ok(Screen::new(title, body))
}

fn claims_of(user: &AccountView) -> Option<String> {
    user.custom_claims.as_ref().map(|claims| serde_json::json!(claims).to_string())
}

fn facts(language: Language, user: &AccountView) -> AnyView {
    let all = [
        ("field-name", Some(&user.name).filter(|name| !name.is_empty()).map(cell)),
        ("field-email", user.email.as_ref().map(cell)),
        ("field-phone", user.phone_number.as_ref().map(cell)),
        ("console-uid", Some(code(&user.uid))),
        ("account-role", Some(cell(&user.role))),
        ("console-claims", claims_of(user).map(code)),
        ("page-languages", Some(cell(user.language))),
        ("console-created", Some(moment(user.created_at.clone()))),
        ("console-last-sign-in", user.last_login_at.clone().map(moment)),
    ];
    let fact = |(label, value): (&str, Option<AnyView>)| {
        value.map(|value| view! { <div><dt>{language.text(label)}</dt><dd>{value}</dd></div> })
    };
    view! { <dl class="facts">{all.map(fact)}</dl> }.into_any()
}

fn forms(language: Language, user: &AccountView) -> AnyView {
    let whom = || view! { <Hidden name="uid" value=Some(user.uid.clone()) /> };
    let save = move || view! { <Submit label=language.text("console-save") /> };
    let (for_details, for_role, for_claims) = (whom(), whom(), whom());
    let (name, role, claims) =
        (user.name.clone(), user.role.clone(), claims_of(user).unwrap_or_default());
    let [email, phone] = [&user.email, &user.phone_number].map(|it| it.clone().unwrap_or_default());
    view! {
        <Folded title=language.text("console-edit") action=EditUser::PATH note=language.text("console-edit-note")>
            {for_details}
            <Field name="name" label=language.text("field-name") autocomplete="off" value=name may_be_empty=true />
            <Field name="email" label=language.text("field-email") autocomplete="off" value=email may_be_empty=true />
            <Tick form=EditUser::PATH name="confirmed" label=language.text("console-mark-confirmed") />
            <Field name="phone" label=language.text("field-phone") autocomplete="off" value=phone may_be_empty=true hint=language.text("console-phone-hint") />
            {save()}
        </Folded>
        <Folded title=language.text("console-set-role") action=SetRole::PATH>
            {for_role}
            <Field name="role" label=language.text("account-role") autocomplete="off" value=role />
            {save()}
        </Folded>
        <Folded title=language.text("console-set-claims") action=SetClaims::PATH>
            {for_claims}
            <Field name="claims" label=language.text("console-claims") autocomplete="off" value=claims lines=4 hint=language.text("console-claims-hint") />
            {save()}
        </Folded>
    }
    .into_any()
}

fn buttons(visit: &Visit, user: &AccountView, is_invited: bool) -> AnyView {
    let language = visit.language();
    let post = |action, label, fields: Vec<(&'static str, Option<String>)>| {
        let fields =
            fields.into_iter().map(|(name, value)| view! { <Hidden name value /> }).collect_view();
        let label = language.text(label);
        view! { <Form action>{fields}<Submit label style="secondary small" /></Form> }
    };
    let uid = || ("uid", Some(user.uid.clone()));
    let mail = match is_invited {
        true => Some(post(
            InviteUser::PATH,
            "console-invite-again",
            vec![("email", user.email.clone())],
        )),
        false => (user.email.is_some() && visit.app.site.methods.password)
            .then(|| post(SendReset::PATH, "console-send-reset", vec![uid()])),
    };
    let switch = post(
        SetDisabled::PATH,
        if user.disabled { "console-enable" } else { "console-disable" },
        vec![uid(), ("disabled", (!user.disabled).then(|| "on".to_owned()))],
    );
    let questions = [
        (true, Question::SignOut),
        (user.second_factor.is_some(), Question::RemoveTotp),
        (!user.passkeys.is_empty(), Question::RemovePasskeys),
        (true, Question::DeleteUser),
    ];
    let questions = questions.map(|(applies, it)| {
        applies.then(|| button(it.url(&user.uid), it.title(language), "danger"))
    });
    view! { <div class="actions">{mail}{switch}{questions}</div> }.into_any()
}

fn ways_in(visit: &Visit, user: &AccountView) -> AnyView {
    let language = visit.language();
    let row = |id: &str, detail: AnyView| vec![cell(method_label(visit, id)), detail];
    let own = user.providers.iter().filter_map(|provider| match provider.id() {
        "password" if user.has_password => Some(row("password", cell(user.email.clone()?))),
        "password" => Some(row("email-link", cell(user.email.clone()?))),
        "phone" => Some(row("phone", cell(user.phone_number.clone()?))),
        _ => None,
    });
    let outside = user.identities.iter().map(|it| {
        row(it.provider.id(), noted(code(&it.sub), it.email.clone().unwrap_or_default()))
    });
    let passkeys = user
        .passkeys
        .iter()
        .map(|it| row("passkey", noted(moment(it.created_at.clone()), &it.name)));
    let totp = user.second_factor.iter().map(|it| {
        let left =
            language.text_with("console-codes-left", &[("n", &it.recovery_codes_left.to_string())]);
        row("second-factor", noted(moment(it.enrolled_at.clone()), left))
    });
    table(
        language,
        &["console-method", "console-detail"],
        own.chain(outside).chain(passkeys).chain(totp),
    )
}

fn devices(visit: &Visit, sessions: Vec<SessionView>) -> AnyView {
    let language = visit.language();
    let row = |it: SessionView| {
        let browser = it.browser.unwrap_or_else(|| language.text("account-unknown-device"));
        vec![
            noted(cell(browser), it.address),
            cell(method_label(visit, it.provider.id())),
            moment(it.last_used_at),
        ]
    };
    table(
        language,
        &["console-device", "console-method", "console-last-used"],
        sessions.into_iter().map(row),
    )
}

fn signed_in_apps(language: Language, apps: Vec<AppView>) -> AnyView {
    let rows = apps.into_iter().map(|app| vec![cell(app.name), moment(app.last_used_at)]);
    table(language, &["field-name", "console-last-used"], rows)
}

fn events(language: Language, activity: Vec<ActivityView>) -> AnyView {
    let row = |it: ActivityView| {
        let from =
            noted(cell(it.by.or(it.browser).unwrap_or_default()), it.address.unwrap_or_default());
        vec![
            moment(it.at),
            noted(cell(it.event.label(language)), it.detail.unwrap_or_default()),
            from,
        ]
    };
    table(
        language,
        &["console-when", "console-what", "console-from"],
        activity.into_iter().map(row),
    )
}
