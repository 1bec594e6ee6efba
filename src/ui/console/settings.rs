//! This instance's settings, to read.

use leptos::prelude::*;

use super::parts::{badge, code, noted, section, table};
use crate::{
    auth::Operator,
    settings::{Shown, ShownSetting},
    ui::{
        shell::{Page, Screen},
        visit::Visit,
    },
};

pub async fn page(visit: Visit, operator: Operator) -> Page {
    let language = visit.language();
    let row = |ShownSetting { name, help, value }: &ShownSetting| {
        let value = match value {
            Shown::Plain(text) => code(text),
            Shown::Hidden => badge("plain", language.text("console-hidden")),
            Shown::Unset => badge("plain", language.text("console-default")),
        };
        vec![view! { <div lang="en">{noted(code(name), help)}</div> }.into_any(), value]
    };
    let list = |title, are_set| {
        let settings =
            operator.shown_settings().iter().filter(|it| (it.value != Shown::Unset) == are_set);
        section(
            language.text(title),
            table(language, &["field-name", "console-value"], settings.map(row)),
        )
    };
    let body = view! {
        <p class="lead">{language.text("console-settings-lead")}</p>
        {list("console-set", true)}
        {list("console-unset", false)}
    };
    Ok(Screen::new(language.text("console-settings"), body))
}
