//! `gapura clients`

use clap::Subcommand;
use serde_json::{Value, json};

use super::{
    Outcome,
    output::{Output, table},
};
use crate::{
    auth::{NewClient, Operator},
    crypto::Secret,
    model::Application,
    settings::Settings,
};

#[derive(Subcommand)]
pub enum Command {
    /// Register an app, and print its id and secret; Gapura keeps only a hash of the secret
    #[command(
        after_help = "Example:\n  gapura clients create Toko --redirect-uri https://toko.example/callback"
    )]
    Create {
        /// Shown on the login page
        name: String,
        /// Where people may be sent back to; repeat it for several
        #[arg(long, value_name = "URL", required = true)]
        redirect_uri: Vec<String>,
        /// Where else they may be sent after logging out; repeat it for several
        #[arg(long, value_name = "URL")]
        post_logout_redirect_uri: Vec<String>,
        /// For an app in a browser or on a phone, which cannot keep a secret
        #[arg(long)]
        public: bool,
        /// Let its tokens pass /api/auth/verify, as those of your own frontends do
        #[arg(long)]
        trusted: bool,
    },
    /// List the clients, newest first
    #[command(after_help = "Example:\n  gapura clients list --json")]
    List,
    /// Replace a client's secret; the old one stops at once, and nobody is signed out
    #[command(after_help = "Example:\n  gapura clients new-secret Toko")]
    NewSecret {
        /// Its name or id
        client: String,
    },
    /// Delete a client, and end every sign-in to it
    #[command(after_help = "Example:\n  gapura clients delete Toko")]
    Delete {
        /// Its name or id
        client: String,
    },
}

pub async fn run(command: Command, settings: Settings, output: Output) -> Outcome {
    // Like a user, a client may be made before the first start.
    if !matches!(command, Command::Create { .. }) {
        super::require_database(&settings)?;
    }
    let issuer = settings.site.public_url.clone();
    let operator = super::open(settings).await?.operator;
    let (app, secret) = match command {
        Command::List => return list(&operator, output).await,
        Command::Delete { client } => {
            operator.delete_client(&client).await?;
            return list(&operator, output).await;
        }
        Command::NewSecret { client } => {
            operator.renew_client_secret(&client).await.map(|(app, secret)| (app, Some(secret)))?
        }
        Command::Create { name, redirect_uri, post_logout_redirect_uri, public, trusted } => {
            for address in redirect_uri.iter().chain(&post_logout_redirect_uri) {
                Application::parse_return_address(address)
                    .map_err(|rule| format!("{address}: {rule}"))?;
            }
            let (redirect_uris, logout_uris) = (&redirect_uri, &post_logout_redirect_uri);
            let new = NewClient { name: &name, redirect_uris, logout_uris, public, trusted };
            operator.create_client(new).await?
        }
    };
    let (mut json, secret) = (describe(&app), secret.as_ref().map(Secret::expose));
    json["issuer"] = json!(issuer);
    let mut lines = vec![format!("Issuer         {issuer}"), format!("Client id      {}", app.id)];
    if let Some(secret) = secret {
        json["clientSecret"] = json!(secret);
        lines.extend([format!("Client secret  {secret}"), "The secret is not shown again.".into()]);
    }
    Ok(output.print(&json, lines)?)
}

fn describe(app: &Application) -> Value {
    json!({
        "clientId": app.id,
        "name": app.name,
        "redirectUris": app.redirect_uris,
        "postLogoutRedirectUris": app.logout_uris,
        "public": app.is_public(),
        "trusted": app.trusted,
        "createdAt": app.created_at.to_rfc3339(),
    })
}

async fn list(operator: &Operator, output: Output) -> Outcome {
    let apps = operator.clients().await?;
    let rows = apps.iter().map(|app| {
        let kind = if app.is_public() { "public" } else { "confidential" };
        let kind = format!("{kind}{}", if app.trusted { ", trusted" } else { "" });
        [app.name.clone(), app.id.clone(), kind, app.redirect_uris.join(" ")]
    });
    let json = json!({ "clients": apps.iter().map(describe).collect::<Vec<_>>() });
    Ok(output.print(&json, table(["NAME", "ID", "KIND", "REDIRECT URIS"], rows))?)
}
