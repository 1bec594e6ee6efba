//! `gapura users`

use clap::{Args, Subcommand, value_parser};
use serde_json::json;

use super::{
    Outcome,
    output::{Output, table},
    prompt::{confirm_deletion, read_password},
};
use crate::{
    auth::{AccountView, Operator, Report, UserChange},
    model::{AuthError, Claims, Language, User, claims},
    settings::Settings,
};

#[derive(Args)]
pub struct Who {
    /// An email, a phone number or a uid
    user: String,
}

impl Who {
    async fn change(&self, operator: &Operator, change: UserChange<'_>) -> Outcome<User> {
        Ok(operator.change_user(&operator.find_user(&self.user).await?.uid, change).await?)
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// List users by email
    #[command(after_help = "Example:\n  gapura users list --search example.com --page 2")]
    List {
        /// Only those whose email, name, phone number or uid holds this text
        #[arg(long, default_value = "")]
        search: String,
        /// Users on a page
        #[arg(long, default_value_t = 50, value_parser = value_parser!(u32).range(1..=10_000))]
        limit: u32,
        #[arg(long, default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
        page: u32,
    },
    /// Show a user with their devices and recent activity
    #[command(after_help = "Example:\n  gapura users show sari@example.com")]
    Show(Who),
    /// Make a user; the password comes from a prompt or from standard input
    #[command(
        after_help = "Example:\n  gapura users create sari@example.com --name Sari --role agent"
    )]
    Create {
        email: String,
        #[arg(long, default_value = "")]
        name: String,
        /// [default: customer]
        #[arg(long)]
        role: Option<String>,
        /// Count the address as proven
        #[arg(long)]
        verified: bool,
        /// Leave the password for the user to set through "forgot password"
        #[arg(long)]
        no_password: bool,
    },
    /// Make a user, and mail them a link to choose a password; asked again, it mails a new link
    #[command(after_help = "Example:\n  gapura users invite budi@example.com --role agent")]
    Invite {
        email: String,
        #[arg(long, default_value = "")]
        name: String,
        /// [default: customer]
        #[arg(long)]
        role: Option<String>,
        /// Of the mail
        #[arg(long, default_value = "id")]
        language: String,
    },
    /// Change a user's role
    #[command(after_help = "Example:\n  gapura users set-role sari@example.com agent")]
    SetRole {
        #[command(flatten)]
        who: Who,
        role: String,
    },
    /// Replace a user's custom claims, which go into their ID tokens; `role` is one of them
    #[command(
        after_help = "Example:\n  gapura users set-claims sari@example.com '{\"role\":\"agent\",\"team\":\"a\"}'"
    )]
    SetClaims {
        #[command(flatten)]
        who: Who,
        /// A JSON object of up to 1000 bytes; {} removes them all
        claims: String,
    },
    /// Refuse a user's sign-ins and tokens
    #[command(after_help = "Example:\n  gapura users disable sari@example.com")]
    Disable(Who),
    /// Let a disabled user sign in again
    #[command(after_help = "Example:\n  gapura users enable sari@example.com")]
    Enable(Who),
    /// Delete a user for good, after asking
    #[command(after_help = "Example:\n  gapura users delete sari@example.com")]
    Delete {
        #[command(flatten)]
        who: Who,
        /// Do not ask
        #[arg(long, short)]
        yes: bool,
    },
    /// End all of a user's sessions, or everyone's
    #[command(after_help = "Example:\n  gapura users logout sari@example.com")]
    Logout {
        /// An email, a phone number or a uid
        #[arg(required_unless_present = "all")]
        user: Option<String>,
        /// Every user; guests lose their accounts
        #[arg(long, conflicts_with = "user")]
        all: bool,
    },
    /// Remove a lost authenticator app and its recovery codes, end all sessions, and mail the owner
    #[command(after_help = "Example:\n  gapura users remove-factor sari@example.com")]
    RemoveFactor {
        #[command(flatten)]
        who: Who,
        /// Remove the user's passkeys too
        #[arg(long)]
        passkeys: bool,
    },
}

pub async fn run(command: Command, settings: Settings, output: Output) -> Outcome {
    if !matches!(command, Command::Create { .. } | Command::Invite { .. }) {
        super::require_database(&settings)?;
    }
    let operator = super::open(settings).await?.operator;
    let none = UserChange::default;
    let (user, result) = match command {
        Command::List { search, limit, page } => {
            return list(&operator, &search, limit, page, output).await;
        }
        Command::Show(who) => {
            let report = operator.report(&who.user).await?;
            let mut json = json!(report.user);
            (json["sessions"], json["activity"]) = (json!(report.sessions), json!(report.activity));
            json["apps"] = json!(report.apps);
            return Ok(output.print(&json, describe(report))?);
        }
        Command::Create { email, name, role, verified, no_password } => {
            let password = (!no_password).then(read_password).transpose()?;
            let fields = UserChange {
                email: Some(&email),
                name: Some(&name),
                role: role.as_deref(),
                email_verified: Some(verified),
                password: password.as_deref(),
                ..none()
            };
            (operator.create_user(None, fields).await?, "is created".into())
        }
        Command::Invite { email, name, role, language } => {
            let language = Language::from_tag(&language)
                .ok_or("Gapura and its theme have no such language")?;
            let fields = UserChange {
                name: Some(&*name).filter(|it| !it.is_empty()),
                role: role.as_deref(),
                ..none()
            };
            (
                operator.invite(&email, fields, language).await?,
                "is invited; the server sends the mail".into(),
            )
        }
        Command::SetRole { who, role } => (
            who.change(&operator, UserChange { role: Some(&role), ..none() }).await?,
            format!("has the role {role}"),
        ),
        Command::SetClaims { who, claims } => {
            let claims = Claims::parse(&claims)?;
            for name in claims::OWN.into_iter().filter(|name| claims.fields().contains_key(*name)) {
                eprintln!("Note: the claim {name} is stored, but tokens have Gapura's own.");
            }
            let user = who.change(&operator, UserChange { claims: Some(claims), ..none() }).await?;
            let result = format!("has these claims, and the role {}", user.role);
            (user, result)
        }
        Command::Disable(who) => (
            who.change(&operator, UserChange { disabled: Some(true), ..none() }).await?,
            "is disabled".into(),
        ),
        Command::Enable(who) => (
            who.change(&operator, UserChange { disabled: Some(false), ..none() }).await?,
            "is enabled".into(),
        ),
        Command::RemoveFactor { who, passkeys } => {
            let factors = operator.find_user(&who.user).await?.factors;
            if factors.totp.is_none() && (!passkeys || factors.passkeys.is_empty()) {
                return Err(AuthError::NoSecondFactor.into());
            }
            let change =
                UserChange { remove_second_factor: true, remove_passkeys: passkeys, ..none() };
            (
                who.change(&operator, change).await?,
                "has no second factor now, and is signed out everywhere".into(),
            )
        }
        Command::Logout { user: None, .. } => {
            let count = operator.sign_everyone_out().await?;
            return Ok(output.print(
                &json!({ "users": count }),
                [format!("All {count} users are signed out everywhere.")],
            )?);
        }
        Command::Logout { user: Some(user), .. } => (
            Who { user }.change(&operator, UserChange { end_sessions: true, ..none() }).await?,
            "is signed out everywhere".into(),
        ),
        Command::Delete { who, yes } => {
            let user = operator.find_user(&who.user).await?;
            if !yes {
                confirm_deletion(&user)?;
            }
            (operator.delete_user(&user.uid).await?, "is deleted".into())
        }
    };
    let line = format!("{} ({}) {result}.", user.handle(), user.uid);
    Ok(output.print(&AccountView::from(operator.account(user).await?), [line])?)
}

async fn list(operator: &Operator, search: &str, limit: u32, page: u32, output: Output) -> Outcome {
    let mut found = operator
        .search_users(search, i64::from(page - 1) * i64::from(limit), i64::from(limit) + 1)
        .await?;
    let next_page = (found.len() > limit as usize).then(|| u64::from(page) + 1);
    found.truncate(limit as usize);
    let mut users = Vec::new();
    for user in found {
        users.push(AccountView::from(operator.account(user).await?));
    }
    let json = json!({ "users": users, "nextPage": next_page });
    let rows = users.into_iter().map(|user| {
        [
            user.uid.clone(),
            user.email.clone().or(user.phone_number.clone()).unwrap_or_default(),
            user.role.clone(),
            state(&user),
            user.name,
        ]
    });
    let more = next_page.map(|page| format!("There are more: add --page {page}"));
    Ok(output.print(
        &json,
        table(["UID", "EMAIL", "ROLE", "STATE", "NAME"], rows).into_iter().chain(more),
    )?)
}

fn state(user: &AccountView) -> String {
    let state = match (user.disabled, user.email_verified) {
        (true, _) => "disabled",
        _ if user.email.is_none() => "no email",
        (false, true) => "confirmed",
        (false, false) => "unconfirmed",
    };
    state.to_owned()
}

fn describe(Report { user, sessions, apps, activity }: Report) -> Vec<String> {
    let methods: Vec<_> = user.providers.iter().map(|provider| provider.id()).collect();
    let facts = [
        ("state", state(&user)),
        ("uid", user.uid),
        ("email", user.email.unwrap_or_default()),
        ("phone", user.phone_number.unwrap_or_default()),
        ("name", user.name),
        ("role", user.role),
        ("claims", user.custom_claims.map(|claims| json!(claims).to_string()).unwrap_or_default()),
        ("signs in by", methods.join(", ")),
        (
            "2nd factor",
            user.second_factor.map_or("none".to_owned(), |it| {
                format!("an authenticator app, {} recovery codes", it.recovery_codes_left)
            }),
        ),
        ("passkeys", user.passkeys.len().to_string()),
        ("apps", apps.into_iter().map(|app| app.name).collect::<Vec<_>>().join(", ")),
        ("created", user.created_at),
        ("last login", user.last_login_at.unwrap_or_else(|| "never".to_owned())),
    ];
    let sessions = sessions.into_iter().map(|session| {
        [session.last_used_at, session.address, session.browser.unwrap_or_default()]
    });
    let activity = activity.into_iter().map(|entry| {
        [
            entry.at,
            entry.event.label(Language::ENGLISH),
            entry.detail.unwrap_or_default(),
            entry.by.unwrap_or_default(),
        ]
    });
    let facts = facts.map(|(name, value)| format!("{name:12} {value}")).to_vec();
    [
        facts,
        table(["SESSION LAST USED", "ADDRESS", "BROWSER"], sessions),
        table(["TIME", "ACTIVITY", "DETAIL", "BY"], activity),
    ]
    .join(&String::new())
}
