//! The first page: how many come in, and whether anything is wrong.

use leptos::prelude::*;

use super::{
    chart::{Series, chart},
    parts::{badge, cell, code, figure, moment, noted, section, table},
};
use crate::{
    auth::{DAYS_SHOWN, Operator, QueueState},
    doctor::{Check, Status},
    model::{Language, TallyKind},
    ui::{
        shell::{Page, Screen},
        visit::Visit,
    },
};

const KINDS: [(TallyKind, &str); 3] = [
    (TallyKind::SignUp, "console-sign-ups"),
    (TallyKind::SignIn, "console-sign-ins"),
    (TallyKind::Failure, "console-failures"),
];

pub async fn page(visit: Visit, operator: Operator) -> Page {
    let (language, overview) = (visit.language(), operator.overview().await?);
    let tile =
        |label, value: String| view! { <div><dt>{language.text(label)}</dt><dd>{value}</dd></div> };
    let about = if overview.users_are_estimated { "≈ " } else { "" };
    let users = tile("console-users", format!("{about}{}", figure(language, overview.users)));
    let totals = KINDS.map(|(kind, label)| {
        tile(label, figure(language, Series::of(&overview, Some(kind)).total()))
    });
    let charts = KINDS.map(|(kind, label)| chart(&visit, &overview, kind, language.text(label)));
    let findings = match overview.findings {
        Some(checks) => findings(language, checks),
        None => view! { <p class="empty">{language.text("console-checking")}</p> }.into_any(),
    };
    let body = view! {
        <p class="lead">{language.text_with("console-overview-lead", &[("n", &DAYS_SHOWN.to_string())])}</p>
        <dl class="tiles">{users}{totals}</dl>
        <div class="charts">{charts}</div>
        {section(language.text("console-findings"), findings)}
        {section(language.text("console-queues"), queues(language, overview.queues))}
    };
    Ok(Screen::new(language.text("console-overview"), body))
}

fn findings(language: Language, checks: Vec<Check>) -> AnyView {
    let row = |Check { name, status, detail, fix }| {
        let (tone, word) = match status {
            Status::Ok => ("good", "console-status-ok"),
            Status::Off => ("plain", "console-status-off"),
            Status::Warning => ("caution", "console-status-warning"),
            Status::Failed => ("bad", "console-status-failed"),
        };
        // In English, as the command has them.
        let detail = view! { <div lang="en">{noted(cell(detail), fix.unwrap_or_default())}</div> };
        vec![code(name), badge(tone, language.text(word)), detail.into_any()]
    };
    table(
        language,
        &["console-check", "console-state", "console-detail"],
        checks.into_iter().map(row),
    )
}

fn queues(language: Language, queues: Vec<QueueState>) -> AnyView {
    let row = |QueueState { noun, waiting, last_error }| {
        let name = match noun {
            "mail" => "console-queue-mail",
            "text" => "console-queue-texts",
            _ => "console-webhooks",
        };
        let error = last_error.map(|(at, cause)| noted(moment(at.to_rfc3339()), cause));
        let error = error.unwrap_or_else(|| cell(language.text("console-none")));
        vec![cell(language.text(name)), cell(figure(language, waiting)), error]
    };
    table(
        language,
        &["console-queue", "console-waiting", "console-last-error"],
        queues.into_iter().map(row),
    )
}
