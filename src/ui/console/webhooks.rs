//! The webhooks of the last days, and sending one again.

use leptos::{prelude::*, server_fn::ServerFn};

use super::{
    WEBHOOKS,
    gate::act,
    parts::{
        asked, badge, code, filter_choice, filters, link, moment, noted, pager, place, table,
        user_url,
    },
};
use crate::{
    auth::Operator,
    model::webhook::Delivery,
    ui::{
        actions::{Submission, account::Then},
        components::{Form, Hidden, Submit},
        islands::Reply,
        shell::{Page, Screen},
        visit::Visit,
    },
};

pub async fn page(visit: Visit, operator: Operator) -> Page {
    let (language, waiting_only) = (visit.language(), !asked(&visit, "waiting").is_empty());
    let title = language.text("console-webhooks");
    let Some(found) = operator.webhooks(waiting_only, &place(&visit)).await? else {
        return Ok(Screen::new(
            title,
            view! { <p class="empty">{language.text("console-webhooks-off")}</p> },
        ));
    };
    let row = |Delivery { id, body, tries, next_try, .. }: &Delivery| {
        let text = |value: &serde_json::Value| value.as_str().map(str::to_owned);
        let uid = text(&body["data"]["uid"]).unwrap_or_default();
        let state = match next_try {
            None => badge("good", language.text("console-delivered")),
            Some(_) => badge("caution", language.text("console-waiting")),
        };
        let (again, label) = (id.clone(), language.text("console-send-again"));
        vec![
            moment(text(&body["timestamp"]).unwrap_or_default()),
            noted(code(text(&body["type"]).unwrap_or_default()), id),
            link(user_url(&uid), text(&body["data"]["email"]).unwrap_or(uid)),
            noted(state, language.text_with("console-tries", &[("n", &tries.to_string())])),
            view! { <Form action=SendAgain::PATH><Hidden name="id" value=Some(again) /><Submit label style="secondary small" /></Form> }.into_any(),
        ]
    };
    let waiting = [("1".to_owned(), language.text("console-waiting"))];
    let headings =
        ["console-when", "console-what", "console-user", "console-state", "console-change"];
    let body = (
        filters(&visit, vec![filter_choice(&visit, "waiting", "console-state", waiting)]),
        table(language, &headings, found.rows.iter().map(row)),
        pager(&visit, &found),
    );
    Ok(Screen::new(title, body))
}

#[server(prefix = "/admin/_fn", endpoint = "send_webhook_again")]
pub async fn send_again(#[server(default)] id: String) -> Result<Reply, ServerFnError> {
    let submission =
        Submission { form: SendAgain::PATH, page: WEBHOOKS.to_owned(), ..Submission::default() };
    act(submission, |visit, operator| async move {
        operator.send_webhook_again(&id).await?;
        Ok(Then::Say(visit.language().text("console-webhook-queued")))
    })
    .await
}
