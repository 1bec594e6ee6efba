//! What cannot be undone: the question first, and then the deed.

use leptos::{prelude::*, server_fn::ServerFn};
use serde::{Deserialize, Serialize};

use super::{
    CLIENTS, CONFIRM, KEYS, USERS,
    credentials::show_client,
    gate::{act, say_at},
    parts::{Tick, asked, cell, user_url},
};
use crate::{
    auth::{Operator, UserChange},
    model::{
        AuthError, Language,
        oauth::with_parameters,
        wire::{from_word, word_of},
    },
    ui::{
        actions::Submission,
        components::{Form, Hidden, Submit},
        islands::Reply,
        shell::{Page, Screen},
        visit::Visit,
    },
};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Question {
    SignOut,
    RemoveTotp,
    RemovePasskeys,
    DeleteUser,
    NewSecret,
    DeleteClient,
    RevokeKey,
}

impl Question {
    pub fn url(self, id: &str) -> String {
        with_parameters(CONFIRM, &[("what", Some(&word_of(&self))), ("id", Some(id))])
    }

    pub fn title(self, language: Language) -> String {
        language.text(self.messages().0)
    }

    /// What it is called, and what comes of it.
    fn messages(self) -> (&'static str, &'static str) {
        match self {
            Self::SignOut => ("console-sign-out", "console-sign-out-note"),
            Self::RemoveTotp => ("console-remove-totp", "console-remove-factor-note"),
            Self::RemovePasskeys => ("console-remove-passkeys", "console-remove-factor-note"),
            Self::DeleteUser => ("account-delete", "account-delete-note"),
            Self::NewSecret => ("console-new-secret", "console-new-secret-note"),
            Self::DeleteClient => ("console-delete-client", "console-delete-client-note"),
            Self::RevokeKey => ("console-revoke-key", "console-revoke-key-note"),
        }
    }

    fn asked_from(self, id: &str) -> String {
        match self {
            Self::NewSecret | Self::DeleteClient => CLIENTS.to_owned(),
            Self::RevokeKey => KEYS.to_owned(),
            _ => user_url(id),
        }
    }
}

pub async fn page(visit: Visit, operator: Operator) -> Page {
    let (language, what, id) =
        (visit.language(), asked(&visit, "what"), visit.query("id").unwrap_or_default());
    let question: Question = from_word(&what).ok_or(AuthError::NotFound)?;
    // As it is stored, so that no link can put one name on the page and act on another.
    let (id, name) = match question {
        Question::NewSecret | Question::DeleteClient => {
            operator.find_client(&id).await.map(|it| (it.id, it.name))?
        }
        Question::RevokeKey => operator.find_service_key(&id).await.map(|it| (it.id, it.name))?,
        _ => operator.user(&id).await.map(|it| (it.uid.clone(), it.handle().to_owned()))?,
    };
    let (back, label) = (question.asked_from(&id), question.title(language));
    let leaked = (question == Question::RevokeKey).then(|| {
        view! { <Tick form=CarryOut::PATH name="leaked" label=language.text("console-key-leaked") /> }
    });
    let body = view! {
        <div class="question">
            <p class="name">{cell(name)}</p>
            <p class="lead">{language.text(question.messages().1)}</p>
            <Form action=CarryOut::PATH>
                <Hidden name="what" value=Some(what) />
                <Hidden name="id" value=Some(id) />
                {leaked}
                <div class="actions">
                    <Submit label style="danger" />
                    <a class="button secondary" href=back>{language.text("console-cancel")}</a>
                </div>
            </Form>
        </div>
    };
    Ok(Screen::new(question.title(language), body))
}

#[server(prefix = "/admin/_fn", endpoint = "carry_out")]
pub async fn carry_out(
    #[server(default)] what: String,
    #[server(default)] id: String,
    leaked: Option<String>,
) -> Result<Reply, ServerFnError> {
    let question = from_word::<Question>(&what);
    let page = question.map_or_else(|| USERS.to_owned(), |it| it.url(&id));
    act(
        Submission { form: CarryOut::PATH, page, ..Submission::default() },
        |visit, operator| async move {
            let (question, none) =
                (question.ok_or(AuthError::MalformedRequest)?, UserChange::default);
            let change = |change| operator.change_user(&id, change);
            match question {
                Question::SignOut => {
                    drop(change(UserChange { end_sessions: true, ..none() }).await?)
                }
                Question::RemoveTotp => {
                    drop(change(UserChange { remove_second_factor: true, ..none() }).await?)
                }
                Question::RemovePasskeys => {
                    drop(change(UserChange { remove_passkeys: true, ..none() }).await?)
                }
                Question::DeleteClient => operator.delete_client(&id).await?,
                Question::RevokeKey => operator.revoke_service_key(&id, leaked.is_some()).await?,
                Question::DeleteUser => {
                    operator.delete_user(&id).await?;
                    return Ok(say_at(&visit, "console-user-deleted", USERS.to_owned()));
                }
                Question::NewSecret => {
                    let (app, secret) = operator.renew_client_secret(&id).await?;
                    return show_client(&visit, &operator, &app, Some(secret)).await;
                }
            }
            Ok(say_at(&visit, "console-done", question.asked_from(&id)))
        },
    )
    .await
}
