//! `/docs`: the OpenAPI document as a page, with no script and no outside asset.

use leptos::prelude::*;
use serde_json::Value;
use utoipa::openapi::OpenApi;

use crate::{
    model::{AuthError, Language},
    ui::{
        shell::{Page, Screen},
        visit::Visit,
    },
};

/// The document's tags. A test checks that no route is left out.
const TASKS: [(&str, &str); 9] = [
    ("core", "reference-task-core"),
    ("tokens", "reference-task-tokens"),
    ("ways", "reference-task-ways"),
    ("links", "reference-task-links"),
    ("account", "reference-task-account"),
    ("linking", "reference-task-linking"),
    ("factors", "reference-task-factors"),
    ("openid", "reference-task-openid"),
    ("admin", "reference-task-admin"),
];
/// In the order of use. The others keep that of the alphabet.
const FIRST: [&str; 5] = ["/register", "/login", "/verify", "/token", "/refresh"];

pub async fn reference(visit: Visit, document: OpenApi) -> Page {
    let language = visit.language();
    let document = serde_json::to_value(document).map_err(AuthError::internal)?;
    let routes = entries(&document["paths"]).flat_map(|(path, item)| {
        entries(item).map(move |(method, operation)| (path, method, operation))
    });
    let mut routes: Vec<_> = routes.collect();
    routes.sort_by_key(|(path, ..)| {
        FIRST.iter().position(|end| path.ends_with(end)).unwrap_or(FIRST.len())
    });
    let routes = TASKS.map(|(tag, title)| {
        let own = routes.iter().filter(|(.., operation)| operation["tags"][0] == tag);
        let own = own
            .map(|(path, method, operation)| route(language, &document, path, method, operation));
        view! { <section><h2>{language.text(title)}</h2>{own.collect_view()}</section> }
    });
    let failure = fields(&document, &document["components"]["schemas"]["Failure"]);
    let body = view! {
        <div class="reference">
            <p class="lead">{language.text("reference-lead")} " " <a href="/openapi.json">{language.text("reference-document")}</a></p>
            {routes}
            <section>
                <h2>{language.text("reference-failures")}</h2>
                <p class="hint">{language.text("reference-failure-body")}</p>
                {failure}
            </section>
        </div>
    };
    Ok(Screen { wide: true, ..Screen::new(visit.language().text("reference-title"), body) })
}

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

fn words(value: &Value) -> String {
    value.as_str().unwrap_or_default().to_owned()
}

fn route(
    language: Language,
    document: &Value,
    path: &str,
    method: &str,
    operation: &Value,
) -> AnyView {
    let part = |title: &'static str, message: &Value| {
        let schema = &entries(&message["content"]).next()?.1["schema"];
        let has_fields =
            ["$ref", "oneOf", "items", "properties"].iter().any(|key| schema.get(key).is_some());
        has_fields.then(
            || view! { <p class="part">{language.text(title)}</p> {fields(document, schema)} },
        )
    };
    let bearer = operation.get("security").map(|security| {
        let need = match entries(&security[0]).next().map(|(scheme, _)| scheme.as_str()) {
            Some("serviceKey") => "reference-service-key",
            Some("accessToken") => "reference-access-token",
            Some("clientSecret") => "reference-client-secret",
            _ => "reference-bearer",
        };
        view! { <p class="hint">{language.text(need)}</p> }
    });
    view! {
        <details>
            <summary><code>{format!("{} {path}", method.to_uppercase())}</code></summary>
            <p lang="en">{words(&operation["summary"])}</p>
            {bearer}
            {part("reference-takes", &operation["requestBody"])}
            {part("reference-returns", &operation["responses"]["200"])}
        </details>
    }
    .into_any()
}

/// Follows references, and looks through the `oneOf` that marks a value as optional.
fn resolve<'a>(document: &'a Value, schema: &'a Value) -> &'a Value {
    let referred = schema["$ref"]
        .as_str()
        .and_then(|reference| document.pointer(reference.trim_start_matches('#')));
    let optional = || schema["oneOf"].as_array()?.iter().find(|choice| choice["type"] != "null");
    referred.or_else(optional).map_or(schema, |inner| resolve(document, inner))
}

fn fields(document: &Value, schema: &Value) -> AnyView {
    let schema = resolve(document, schema);
    let schema = schema.get("items").map_or(schema, |items| resolve(document, items));
    let field = |(name, declared): (&String, &Value)| {
        let inner = resolve(document, declared);
        let choices = inner["enum"].as_array().or(inner["type"].as_array());
        let kind = choices.map_or_else(
            || words(&inner["type"]),
            |choices| choices.iter().map(words).collect::<Vec<_>>().join(" | "),
        );
        let required = schema["required"]
            .as_array()
            .is_some_and(|names| names.contains(&name.as_str().into()));
        let note = format!(
            " {kind}{} {}",
            if required { "." } else { ", optional." },
            words(&declared["description"])
        );
        view! { <li><code>{name.clone()}</code><span class="hint">{note}</span>{fields(document, inner)}</li> }
    };
    let items: Vec<_> = entries(&schema["properties"]).map(field).collect();
    (!items.is_empty()).then(|| view! { <ul lang="en">{items}</ul> }).into_any()
}
