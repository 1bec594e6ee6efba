//! The audit log, as a page and as CSV.

use axum::{
    body::Body,
    http::header,
    response::{IntoResponse, Response},
};
use futures_util::stream;
use leptos::prelude::*;

use super::{
    AUDIT_DOWNLOAD,
    parts::{
        asked, button, cell, filter_choice, filter_input, filters, link, moment, noted, pager,
        place, table, user_url,
    },
};
use crate::{
    auth::{Desk, Operator},
    model::{
        Action, AuditEntry, AuditFilter, AuthError, Door, Place, Result, Timestamp,
        time::days,
        wire::{from_word, inert_in_spreadsheets, word_of},
    },
    ui::{
        shell::{Page, Screen},
        visit::Visit,
    },
};

/// With the mark by which Excel knows UTF-8.
const CSV_HEADER: &str = "\u{feff}at,door,actor,address,action,uid,subject,detail\r\n";

fn filter_of(visit: &Visit) -> AuditFilter {
    AuditFilter {
        text: asked(visit, "q"),
        action: from_word(&asked(visit, "action")),
        door: from_word(&asked(visit, "door")),
        from: Timestamp::of_date(&asked(visit, "from")),
        until: Timestamp::of_date(&asked(visit, "to")).map(|start| start + days(1)),
    }
}

pub async fn page(visit: Visit, operator: Operator) -> Page {
    let (language, found) =
        (visit.language(), operator.audit_log(&filter_of(&visit), &place(&visit)).await?);
    let controls = vec![
        filter_input(&visit, "q", "console-search-audit", "search"),
        filter_choice(
            &visit,
            "action",
            "console-what",
            Action::all().map(|it| (word_of(&it), it.label(language))),
        ),
        filter_choice(
            &visit,
            "door",
            "console-through",
            Door::ALL.map(|it| (word_of(&it), it.label(language))),
        ),
        filter_input(&visit, "from", "console-from-day", "date"),
        filter_input(&visit, "to", "console-to-day", "date"),
    ];
    let row = |entry: &AuditEntry| {
        let subject = match &entry.uid {
            Some(uid) => link(user_url(uid), &entry.subject),
            None => cell(&entry.subject),
        };
        vec![
            moment(entry.at.to_rfc3339()),
            cell(&entry.actor.name),
            noted(cell(entry.action.label(language)), &entry.detail),
            subject,
            noted(
                cell(entry.actor.door.label(language)),
                entry.actor.address.clone().unwrap_or_default(),
            ),
        ]
    };
    let download = format!("{AUDIT_DOWNLOAD}{}", visit.query_with("page", None));
    let headings =
        ["console-when", "console-who", "console-what", "console-concerns", "console-from"];
    let body = (
        view! { <p class="actions">{button(download, language.text("console-download-csv"), "secondary")}</p> },
        filters(&visit, controls),
        table(language, &headings, found.rows.iter().map(row)),
        pager(&visit, &found),
    );
    Ok(Screen::new(language.text("console-audit"), body))
}

/// A page at a time, so that neither memory nor a connection is held for the whole of it.
pub fn download(Desk { operator, .. }: Desk, visit: &Visit) -> Result<Response> {
    let start = (operator, filter_of(visit), Some(Place::First));
    let pages = stream::try_unfold(start, async |(operator, filter, place)| {
        let Some(place) = place else { return Ok::<_, AuthError>(None) };
        let found = operator.audit_log(&filter, &place).await?;
        let header = if place == Place::First { CSV_HEADER } else { "" };
        let next = found.next.filter(|_| !found.rows.is_empty());
        Ok(Some((
            lines(header, found.rows).map_err(AuthError::internal)?,
            (operator, filter, next),
        )))
    });
    let headers = [
        (header::CONTENT_TYPE, "text/csv; charset=utf-8"),
        (header::CONTENT_DISPOSITION, "attachment; filename=audit.csv"),
    ];
    Ok((headers, Body::from_stream(pages)).into_response())
}

fn lines(header: &str, entries: Vec<AuditEntry>) -> csv::Result<Vec<u8>> {
    let mut style = csv::WriterBuilder::new();
    style.terminator(csv::Terminator::CRLF).quote_style(csv::QuoteStyle::Always);
    let mut writer = style.from_writer(header.as_bytes().to_vec());
    for AuditEntry { at, actor, action, uid, subject, detail, .. } in entries {
        let cells = [
            at.to_rfc3339(),
            word_of(&actor.door),
            actor.name,
            actor.address.unwrap_or_default(),
            word_of(&action),
            uid.unwrap_or_default(),
            subject,
            detail,
        ];
        writer.write_record(cells.map(|cell| inert_in_spreadsheets(&cell)))?;
    }
    Ok(writer.into_inner().map_err(|error| error.into_error())?)
}
