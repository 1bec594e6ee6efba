//! OpenID clients and service keys, and the one look at a new secret.

use leptos::{prelude::*, server_fn::ServerFn};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};

use super::{
    CLIENTS, KEYS, SECRET,
    confirm::Question,
    gate::act,
    parts::{Tick, badge, button, cell, code, moment, noted, table},
};
use crate::{
    auth::{NewClient, Operator},
    crypto::Secret,
    model::{self, Application, AuthError, ServiceKey},
    ui::{
        actions::{Submission, account::Then},
        components::{Field, Folded, Submit},
        islands::Reply,
        shell::{Detour, Page, Screen},
        visit::Visit,
    },
    web::cookies,
};

#[derive(Serialize, Deserialize)]
enum Shown {
    Client { name: String, id: String, secret: Option<String> },
    Key { name: String, file: String },
}

pub async fn clients(visit: Visit, operator: Operator) -> Page {
    let (language, all) = (visit.language(), operator.clients().await?);
    let row = |app: Application| {
        let kind = badge(
            "plain",
            language.text(if app.is_public() { "console-public" } else { "console-confidential" }),
        );
        let trusted = app.trusted.then(|| badge("caution", language.text("console-trusted")));
        let ask = |it: Question, style| button(it.url(&app.id), it.title(language), style);
        let (renew, delete) = (
            (!app.is_public()).then(|| ask(Question::NewSecret, "secondary")),
            ask(Question::DeleteClient, "danger"),
        );
        let addresses = app.redirect_uris.into_iter().chain(app.logout_uris);
        vec![
            noted(cell(app.name), app.id),
            view! { <span class="badges">{kind}{trusted}</span> }.into_any(),
            addresses.map(|it| view! { <p>{code(it)}</p> }).collect_view().into_any(),
            view! { <div class="actions">{renew}{delete}</div> }.into_any(),
        ]
    };
    let headings = ["field-name", "console-kind", "console-return-addresses", "console-change"];
    let list = table(language, &headings, all.into_iter().map(row));
    let body = view! {
        <p class="lead">{language.text("console-clients-lead")} " " {code(&visit.app.site.public_url)}</p>
        {list}
        <Folded title=language.text("console-add-client") action=CreateClient::PATH>
            <Field name="name" label=language.text("field-name") autocomplete="off" hint=language.text("console-client-name-hint") />
            <Field name="redirect_uris" label=language.text("console-return-addresses") autocomplete="off" lines=2 hint=language.text("console-one-a-line") />
            <Field name="logout_uris" label=language.text("console-logout-addresses") autocomplete="off" lines=2 may_be_empty=true />
            <Tick form=CreateClient::PATH name="public" label=language.text("console-public-note") />
            <Tick form=CreateClient::PATH name="trusted" label=language.text("console-trusted-note") />
            <Submit label=language.text("console-create") />
        </Folded>
    };
    Ok(Screen::new(language.text("console-clients"), body))
}

pub async fn keys(visit: Visit, operator: Operator) -> Page {
    let (language, all) = (visit.language(), operator.service_keys().await?);
    let row = |key: ServiceKey| {
        let (question, state) =
            (Question::RevokeKey, key.revoked_at.map(|at| moment(at.to_rfc3339())));
        let state =
            state.map(|at| (badge("bad", language.text("console-revoked")), " ", at).into_any());
        let state = state
            .unwrap_or_else(|| button(question.url(&key.id), question.title(language), "danger"));
        vec![noted(cell(key.name), key.id), moment(key.created_at.to_rfc3339()), state]
    };
    let list = table(
        language,
        &["field-name", "console-created", "console-state"],
        all.into_iter().map(row),
    );
    let body = view! {
        <p class="lead">{language.text("console-keys-lead")}</p>
        {list}
        <Folded title=language.text("console-add-key") action=CreateKey::PATH>
            <Field name="name" label=language.text("field-name") autocomplete="off" hint=AuthError::InvalidKeyName.message(language) />
            <Submit label=language.text("console-create") />
        </Folded>
    };
    Ok(Screen::new(language.text("console-keys"), body))
}

pub async fn secret(visit: Visit, operator: Operator) -> Page {
    let language = visit.language();
    let json = match operator.show_once(visit.ceremony().into()).await {
        Err(AuthError::UnknownCeremony) => {
            let body = view! { <p class="lead">{language.text("console-shown-already")}</p> };
            return Ok(Screen::new(language.text("console-secret"), body));
        }
        other => other?,
    };
    let shown =
        serde_json::from_str(&json).map_err(|_| Detour::Failed(AuthError::UnknownCeremony))?;
    let (title, back, is_secret, content) = match shown {
        Shown::Client { name, id, secret } => {
            let is_secret = secret.is_some();
            let facts = [
                ("console-issuer", Some(visit.app.site.public_url.clone())),
                ("console-client-id", Some(id)),
                ("console-secret", secret),
            ];
            let facts = facts.map(|(label, value)| {
                Some(view! { <div><dt>{language.text(label)}</dt><dd>{code(value?)}</dd></div> })
            });
            (name, CLIENTS, is_secret, view! { <dl class="facts">{facts}</dl> }.into_any())
        }
        Shown::Key { name, file } => {
            let url =
                format!("data:application/json,{}", utf8_percent_encode(&file, NON_ALPHANUMERIC));
            let content = view! {
                <p class="actions"><a class="button primary" href=url download=format!("{name}-key.json")>{language.text("console-download-key")}</a></p>
                <pre class="key">{file}</pre>
            };
            (name, KEYS, true, content.into_any())
        }
    };
    let body = view! {
        {is_secret.then(|| view! { <p class="notice caution">{language.text("console-shown-once")}</p> })}
        {content}
        <p class="actions"><a class="button secondary" href=back>{language.text("account-continue")}</a></p>
    };
    Ok(Screen::new(title, body))
}

async fn show(visit: &Visit, operator: &Operator, shown: Shown) -> model::Result<Then> {
    let handle = operator.keep_to_show(&serde_json::json!(shown).to_string()).await?;
    visit.set_cookie(&cookies::CEREMONY, handle.expose());
    Ok(Then::Go(SECRET.to_owned()))
}

pub async fn show_client(
    visit: &Visit,
    operator: &Operator,
    app: &Application,
    secret: Option<Secret>,
) -> model::Result<Then> {
    let secret = secret.map(|it| it.expose().to_owned());
    show(visit, operator, Shown::Client { name: app.name.clone(), id: app.id.clone(), secret })
        .await
}

#[server(prefix = "/admin/_fn", endpoint = "create_client")]
pub async fn create_client(
    #[server(default)] name: String,
    #[server(default)] redirect_uris: String,
    #[server(default)] logout_uris: String,
    #[server(default)] public: String,
    #[server(default)] trusted: String,
) -> Result<Reply, ServerFnError> {
    let [returns, farewells] = [&redirect_uris, &logout_uris]
        .map(|text| text.split_whitespace().map(str::to_owned).collect::<Vec<_>>());
    let new = NewClient {
        name: &name,
        redirect_uris: &returns,
        logout_uris: &farewells,
        public: !public.is_empty(),
        trusted: !trusted.is_empty(),
    };
    let submission = Submission {
        form: CreateClient::PATH,
        page: CLIENTS.to_owned(),
        typed: &[
            ("name", &name),
            ("redirect_uris", &redirect_uris),
            ("logout_uris", &logout_uris),
            ("public", &public),
            ("trusted", &trusted),
        ],
        fields: &["name"],
    };
    act(submission, |visit, operator| async move {
        let (app, secret) = operator.create_client(new).await?;
        show_client(&visit, &operator, &app, secret).await
    })
    .await
}

#[server(prefix = "/admin/_fn", endpoint = "create_key")]
pub async fn create_key(#[server(default)] name: String) -> Result<Reply, ServerFnError> {
    let name = name.trim();
    let submission = Submission {
        form: CreateKey::PATH,
        page: KEYS.to_owned(),
        typed: &[("name", name)],
        fields: &["name"],
    };
    act(submission, |visit, operator| async move {
        let file = operator.create_service_key(name).await?.expose_secret().to_owned();
        show(&visit, &operator, Shown::Key { name: name.to_owned(), file }).await
    })
    .await
}
