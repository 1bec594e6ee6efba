//! The account page's lists of devices, apps and activity.

use leptos::{prelude::*, server_fn::ServerFn};

use super::changes::CurrentPassword;
use crate::{
    auth::{ActivityView, AppView, SessionView},
    model::Language,
    ui::{
        actions::account::{EndOtherSessions, EndSession, SignOutApp},
        components::{Form, Hidden, Submit},
        islands::Moment,
    },
};

pub fn devices(
    sessions: Vec<SessionView>,
    asks_password: bool,
    asks_for_each: bool,
    language: Language,
) -> AnyView {
    let end_others = (sessions.len() > 1).then(|| {
        let label = language.text("account-end-others");
        view! { <Form action=EndOtherSessions::PATH><CurrentPassword has_password=asks_password /><Submit label style="secondary" /></Form> }
    });
    let device = |session: SessionView| {
        let browser = session.browser.unwrap_or_else(|| language.text("account-unknown-device"));
        let facts = format!("{} · {} ", session.address, language.text("account-last-used"));
        let control = if session.current {
            view! { <span class="badge">{language.text("account-this-device")}</span> }.into_any()
        } else {
            view! {
                <Form action=EndSession::PATH>
                    <Hidden name="id" value=Some(session.id.clone()) />
                    <CurrentPassword has_password=asks_for_each key=session.id />
                    <Submit label=language.text("account-end-session") style="secondary small" />
                </Form>
            }
            .into_any()
        };
        view! { <li class="row"><div><p>{browser}</p><p class="hint">{facts}<Moment at=session.last_used_at /></p></div>{control}</li> }
    };
    view! {
        <section>
            <h2>{language.text("account-devices")}</h2>
            <ul>{sessions.into_iter().map(device).collect_view()}</ul>
            {end_others}
        </section>
    }
    .into_any()
}

pub fn apps(apps: Vec<AppView>, language: Language) -> Option<AnyView> {
    let app = |AppView { client_id, name, last_used_at }| {
        view! {
            <li class="row">
                <div><p>{name}</p><p class="hint">{language.text("account-last-used")} " " <Moment at=last_used_at /></p></div>
                <Form action=SignOutApp::PATH>
                    <Hidden name="id" value=Some(client_id) />
                    <Submit label=language.text("account-end-session") style="secondary small" />
                </Form>
            </li>
        }
    };
    let rows: Vec<_> = apps.into_iter().map(app).collect();
    (!rows.is_empty()).then(|| {
        view! { <section><h2>{language.text("account-apps")}</h2><ul>{rows}</ul></section> }
            .into_any()
    })
}

pub fn activity(entries: Vec<ActivityView>, language: Language) -> AnyView {
    let entry = |entry: ActivityView| {
        let facts = [entry.detail, entry.by, entry.browser, entry.address].into_iter().flatten();
        let facts: String = facts.map(|fact| format!(" · {fact}")).collect();
        view! { <li class="row"><div><p>{entry.event.label(language)}</p><p class="hint"><Moment at=entry.at />{facts}</p></div></li> }
    };
    view! {
        <section>
            <h2>{language.text("account-activity")}</h2>
            <ul>{entries.into_iter().map(entry).collect_view()}</ul>
        </section>
    }
    .into_any()
}
