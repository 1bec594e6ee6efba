//! What the console's pages are made of.

use leptos::prelude::*;

use super::USER;
use crate::{
    model::{Language, Listing, Place, text},
    ui::{
        islands::Moment,
        visit::{Visit, with_query},
    },
};

pub fn user_url(uid: &str) -> String {
    with_query(USER, "uid", Some(uid))
}

/// A filter's value: one line, and empty when there is none.
pub fn asked(visit: &Visit, name: &str) -> String {
    text::single_line(&visit.query(name).unwrap_or_default(), 256)
}

pub fn place(visit: &Visit) -> Place {
    Place::parse(&visit.query("page").unwrap_or_default())
}

/// Text that someone else has typed, kept from turning its neighbours around.
pub fn cell(text: impl Into<String>) -> AnyView {
    view! { <bdi>{text.into()}</bdi> }.into_any()
}

pub fn code(text: impl Into<String>) -> AnyView {
    view! { <code>{text.into()}</code> }.into_any()
}

pub fn link(url: String, text: impl Into<String>) -> AnyView {
    view! { <a href=url>{cell(text)}</a> }.into_any()
}

/// With a line of small print below.
pub fn noted(main: AnyView, note: impl Into<String>) -> AnyView {
    let note = Some(note.into()).filter(|note| !note.is_empty());
    view! { {main} {note.map(|note| view! { <span class="hint">{cell(note)}</span> })} }.into_any()
}

pub fn moment(at: String) -> AnyView {
    view! { <Moment at /> }.into_any()
}

/// `tone` is `good`, `caution`, `bad` or `plain`.
pub fn badge(tone: &str, text: String) -> AnyView {
    view! { <span class=format!("badge {tone}")>{text}</span> }.into_any()
}

pub fn button(url: String, label: String, style: &str) -> AnyView {
    view! { <a class=format!("button small {style}") href=url>{label}</a> }.into_any()
}

pub fn section(title: String, body: impl IntoView + 'static) -> AnyView {
    view! { <section><h2>{title}</h2>{body}</section> }.into_any()
}

/// With the marks between thousands that the language uses.
pub fn figure(language: Language, number: i64) -> String {
    let digits = number.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(&language.text("console-thousands"))
}

/// `headings` are messages. On a phone each row becomes a card, whose cells show their `data-label`.
pub fn table(
    language: Language,
    headings: &[&str],
    rows: impl IntoIterator<Item = Vec<AnyView>>,
) -> AnyView {
    let headings: Vec<_> = headings.iter().map(|id| language.text(id)).collect();
    let row = |cells: Vec<AnyView>| {
        let cells = cells.into_iter().zip(&headings);
        let cells =
            cells.map(|(it, label)| view! { <td data-label=label.clone()><div>{it}</div></td> });
        view! { <tr>{cells.collect_view()}</tr> }
    };
    let rows: Vec<_> = rows.into_iter().map(row).collect();
    if rows.is_empty() {
        return view! { <p class="empty">{language.text("console-nothing")}</p> }.into_any();
    }
    let headings =
        headings.into_iter().map(|it| view! { <th scope="col">{it}</th> }).collect_view();
    view! { <table><thead><tr>{headings}</tr></thead><tbody>{rows}</tbody></table> }.into_any()
}

pub fn pager<T>(visit: &Visit, Listing { previous, next, .. }: &Listing<T>) -> Option<AnyView> {
    let steps = [
        (previous.as_ref().map(|_| Place::First), "console-first"),
        (previous.clone(), "console-previous"),
        (next.clone(), "console-next"),
        (next.as_ref().map(|_| Place::Last), "console-last"),
    ];
    let language = visit.language();
    let steps = steps.map(|(place, label)| {
        Some(button(
            visit.query_with("page", place?.as_text().as_deref()),
            language.text(label),
            "secondary",
        ))
    });
    (previous.is_some() || next.is_some()).then(|| {
        view! { <nav class="pager" aria-label=language.text("console-pages")>{steps}</nav> }
            .into_any()
    })
}

/// They change nothing, so they go in the URL, where they can be shared.
pub fn filters(visit: &Visit, controls: Vec<AnyView>) -> AnyView {
    view! {
        <form class="filters" method="get" role="search">
            {controls}
            <button class="button secondary">{visit.language().text("console-search")}</button>
        </form>
    }
    .into_any()
}

/// `kind` is the input's type.
pub fn filter_input(visit: &Visit, name: &'static str, label: &str, kind: &'static str) -> AnyView {
    let input =
        view! { <input id=name name=name type=kind value=asked(visit, name) autocomplete="off" /> };
    labelled(visit, name, label, input.into_any())
}

/// Each choice is a value and what it is called.
pub fn filter_choice(
    visit: &Visit,
    name: &'static str,
    label: &str,
    choices: impl IntoIterator<Item = (String, String)>,
) -> AnyView {
    let (any, chosen) = ((String::new(), visit.language().text("console-any")), asked(visit, name));
    let option = |(value, text): (String, String)| {
        let selected = value == chosen;
        view! { <option value=value selected=selected>{text}</option> }
    };
    let options = std::iter::once(any).chain(choices).map(option).collect_view();
    labelled(visit, name, label, view! { <select id=name name=name>{options}</select> }.into_any())
}

fn labelled(visit: &Visit, name: &'static str, label: &str, control: AnyView) -> AnyView {
    let label = visit.language().text(label);
    view! { <div class="field"><label for=name>{label}</label><div class="control">{control}</div></div> }.into_any()
}

/// Its server function gets `Some` when it is ticked.
#[component]
pub fn Tick(form: &'static str, name: &'static str, label: String) -> impl IntoView {
    let was_ticked = Visit::current().flash.typed(form, name).is_some_and(|it| !it.is_empty());
    view! { <label class="tick"><input type="checkbox" name=name value="on" checked=was_ticked />{label}</label> }.into_any()
}

/// What people call a way in, by its provider's id or its name in the tallies.
pub fn method_label(visit: &Visit, id: &str) -> String {
    let own = match id {
        "password" => "field-password",
        "phone" => "field-phone",
        "passkey" => "console-method-passkey",
        "email-link" => "console-method-link",
        "anonymous" => "console-method-guest",
        "custom" => "console-method-custom",
        "second-factor" => "console-method-second-factor",
        "pages" => "console-method-pages",
        _ => return visit.label(&crate::model::Provider::from_stored(id.to_owned())).to_owned(),
    };
    visit.language().text(own)
}
