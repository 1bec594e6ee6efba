//! The forms that add and change users.

use leptos::{prelude::*, server_fn::ServerFn};

use super::{
    NEW_USER,
    gate::{act, say_at},
    parts::user_url,
};
use crate::{
    auth::UserChange,
    model::{self, Claims, text::is_blank},
    ui::{
        actions::{Submission, account::Then},
        islands::Reply,
    },
};

fn given(text: &str) -> Option<&str> {
    (!is_blank(text)).then_some(text)
}

/// For a form on the user's own page.
async fn change(
    submission: Submission<'_>,
    uid: &str,
    change: model::Result<UserChange<'_>>,
) -> Result<Reply, ServerFnError> {
    act(Submission { page: user_url(uid), ..submission }, |visit, operator| async move {
        operator.change_user(uid, change?).await?;
        Ok(Then::Say(visit.language().text("console-saved")))
    })
    .await
}

#[server(prefix = "/admin/_fn", endpoint = "create_user")]
pub async fn create_user(
    #[server(default)] email: String,
    #[server(default)] name: String,
    #[server(default)] role: String,
    #[server(default)] password: String,
    #[server(default)] confirmed: String,
) -> Result<Reply, ServerFnError> {
    let fields = UserChange {
        email: Some(&email),
        email_verified: Some(!confirmed.is_empty()),
        name: Some(&name),
        role: given(&role),
        password: given(&password),
        ..UserChange::default()
    };
    let submission = Submission {
        form: CreateUser::PATH,
        page: NEW_USER.to_owned(),
        typed: &[("email", &email), ("name", &name), ("role", &role), ("confirmed", &confirmed)],
        fields: &["email", "name", "role", "password"],
    };
    act(submission, |visit, operator| async move {
        let user = operator.create_user(None, fields).await?;
        Ok(say_at(&visit, "console-user-created", user_url(&user.uid)))
    })
    .await
}

#[server(prefix = "/admin/_fn", endpoint = "invite_user")]
pub async fn invite_user(
    #[server(default)] email: String,
    #[server(default)] name: String,
    #[server(default)] role: String,
) -> Result<Reply, ServerFnError> {
    let (email, fields) = (
        email.as_str(),
        UserChange { name: given(&name), role: given(&role), ..UserChange::default() },
    );
    let submission = Submission {
        form: InviteUser::PATH,
        page: NEW_USER.to_owned(),
        typed: &[("email", email), ("name", &name), ("role", &role)],
        fields: &["name", "role"],
    };
    act(submission, |visit, operator| async move {
        let user = operator.invite(email, fields, visit.language()).await?;
        Ok(say_at(&visit, "console-invitation-sent", user_url(&user.uid)))
    })
    .await
}

#[server(prefix = "/admin/_fn", endpoint = "edit_user")]
pub async fn edit_user(
    #[server(default)] uid: String,
    #[server(default)] name: String,
    #[server(default)] email: String,
    #[server(default)] phone: String,
    #[server(default)] confirmed: String,
) -> Result<Reply, ServerFnError> {
    let edits = UserChange {
        name: Some(&name),
        email: given(&email),
        // Unticked, an address that stays keeps its standing, and a new one has none.
        email_verified: given(&confirmed).map(|_| true),
        phone: Some(phone.trim()),
        ..UserChange::default()
    };
    let submission = Submission {
        form: EditUser::PATH,
        typed: &[("name", &name), ("email", &email), ("phone", &phone), ("confirmed", &confirmed)],
        fields: &["name", "email", "phone"],
        ..Submission::default()
    };
    change(submission, &uid, Ok(edits)).await
}

#[server(prefix = "/admin/_fn", endpoint = "set_role")]
pub async fn set_role(
    #[server(default)] uid: String,
    #[server(default)] role: String,
) -> Result<Reply, ServerFnError> {
    let submission = Submission {
        form: SetRole::PATH,
        typed: &[("role", &role)],
        fields: &["role"],
        ..Submission::default()
    };
    change(submission, &uid, Ok(UserChange { role: Some(&role), ..UserChange::default() })).await
}

#[server(prefix = "/admin/_fn", endpoint = "set_claims")]
pub async fn set_claims(
    #[server(default)] uid: String,
    #[server(default)] claims: String,
) -> Result<Reply, ServerFnError> {
    let submission = Submission {
        form: SetClaims::PATH,
        typed: &[("claims", &claims)],
        fields: &["claims"],
        ..Submission::default()
    };
    let parsed = Claims::parse(given(&claims).unwrap_or("{}"));
    change(
        submission,
        &uid,
        parsed.map(|it| UserChange { claims: Some(it), ..UserChange::default() }),
    )
    .await
}

#[server(prefix = "/admin/_fn", endpoint = "set_disabled")]
pub async fn set_disabled(
    #[server(default)] uid: String,
    disabled: Option<String>,
) -> Result<Reply, ServerFnError> {
    let switch = UserChange { disabled: Some(disabled.is_some()), ..UserChange::default() };
    change(Submission { form: SetDisabled::PATH, ..Submission::default() }, &uid, Ok(switch)).await
}

#[server(prefix = "/admin/_fn", endpoint = "send_reset")]
pub async fn send_reset(#[server(default)] uid: String) -> Result<Reply, ServerFnError> {
    let submission =
        Submission { form: SendReset::PATH, page: user_url(&uid), ..Submission::default() };
    act(submission, |visit, operator| async move {
        operator.send_reset(&uid).await?;
        Ok(Then::Say(visit.language().text("console-reset-sent")))
    })
    .await
}
