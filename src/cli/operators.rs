//! `gapura operators`

use clap::Subcommand;
use serde_json::json;

use super::{
    Outcome,
    output::{Output, table},
};
use crate::{model::User, settings::Settings};

#[derive(Subcommand)]
pub enum Command {
    /// Let a user open the console at /admin
    #[command(after_help = "Example:\n  gapura operators add sari@example.com")]
    Add {
        /// An email, a phone number or a uid
        user: String,
    },
    /// List the operators
    #[command(after_help = "Example:\n  gapura operators list --json")]
    List,
    /// Close the console to a user from their next request on; the account stays
    #[command(after_help = "Example:\n  gapura operators remove sari@example.com")]
    Remove {
        /// An email, a phone number or a uid
        user: String,
    },
}

pub async fn run(command: Command, settings: Settings, output: Output) -> Outcome {
    let console = format!("{}/admin", settings.site.public_url);
    let operator = super::open_existing(settings).await?.operator;
    let mut advice = None;
    if let Command::Add { user } | Command::Remove { user } = &command {
        let adds = matches!(command, Command::Add { .. });
        let user = operator.set_operator(&operator.find_user(user).await?.uid, adds).await?;
        if adds && !user.email_verified {
            eprintln!(
                "Note: this account has no confirmed address. Be sure that it was made by the person you mean."
            );
        }
        advice = adds.then(|| format!("{} can now open {console}", user.handle()));
    }
    let all = operator.operators().await?;
    let has_factor = |user: &User| user.factors.if_any().is_some();
    let describe = |it: &User| json!({ "uid": it.uid, "email": it.email, "name": it.name, "hasFactor": has_factor(it) });
    let rows = all.iter().map(|it| {
        let factor = if has_factor(it) { "yes" } else { "not yet" };
        [it.uid.clone(), it.handle().to_owned(), factor.to_owned(), it.name.clone()]
    });
    let json = json!({ "operators": all.iter().map(describe).collect::<Vec<_>>() });
    Ok(output
        .print(&json, table(["UID", "EMAIL", "FACTOR", "NAME"], rows).into_iter().chain(advice))?)
}
