//! The command line.

mod backup;
mod clients;
mod doctor;
mod import;
mod keys;
mod logging;
mod operators;
mod output;
mod prompt;
mod serve;
mod service_keys;
mod sources;
mod users;

use std::{io, process::ExitCode};

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use output::Output;
use sources::Values;

use crate::{
    auth::{Auth, Operator},
    model::{Clock, text::printable},
    settings::{SettingError, Settings},
    store::{OpenError, Store},
    transfer::export,
};

/// What stops a command. It is printed as one line.
type Failure = Box<dyn std::error::Error + Send + Sync>;
type Outcome<T = ()> = Result<T, Failure>;

/// A self-hosted authentication server.
///
/// Each setting comes from its flag, the environment or a .env file, in that order. With _FILE after
/// its name, it is read from that file. The commands work while the server runs.
#[derive(Parser)]
#[command(
    name = "gapura",
    version,
    after_help = "Example:\n  gapura users set-role sari@example.com agent"
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// Print the result as JSON
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Run the server; also what `gapura` alone does
    #[command(after_help = "Example:\n  gapura serve --addr 0.0.0.0:8080")]
    Serve,
    /// Find, make and change users
    #[command(subcommand, after_help = "Example:\n  gapura users show sari@example.com")]
    Users(users::Command),
    /// Name who may open the console at /admin
    #[command(subcommand, after_help = "Example:\n  gapura operators add sari@example.com")]
    Operators(operators::Command),
    /// List, rotate and withdraw the keys that sign tokens
    #[command(subcommand, after_help = "Example:\n  gapura keys rotate")]
    Keys(keys::Command),
    /// Make and revoke the keys with which backends call the Admin API
    #[command(
        subcommand,
        after_help = "Example:\n  gapura service-keys create shop > shop-key.json"
    )]
    ServiceKeys(service_keys::Command),
    /// Register the apps that sign people in with OpenID Connect
    #[command(
        subcommand,
        after_help = "Example:\n  gapura clients create Toko --redirect-uri https://toko.example/callback"
    )]
    Clients(clients::Command),
    /// Add users from an export of Firebase or Auth0, a CSV with a header, or `gapura export`
    #[command(
        after_help = "Example:\n  gapura import users.json --hash-key KEY --salt-separator Bw== --rounds 8 --mem-cost 14"
    )]
    Import(import::Arguments),
    /// Write every user, with their password hash and factors, to standard output as JSON
    #[command(after_help = "Example:\n  (umask 077; gapura export > users.json)")]
    Export,
    /// Make a consistent copy of a live SQLite database
    #[command(after_help = "Example:\n  gapura backup backups/gapura.db")]
    Backup {
        /// The file to make; one that exists is not overwritten
        file: std::path::PathBuf,
    },
    /// Check the settings, the database, providers, Firebase and SMTP
    #[command(after_help = "Example:\n  gapura doctor")]
    Doctor,
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  gapura completions bash > /etc/bash_completion.d/gapura")]
    Completions { shell: clap_complete::Shell },
}

pub(crate) fn command() -> clap::Command {
    Cli::command().args(sources::setting_flags())
}

/// Runs the `gapura` command with the arguments of this process.
pub fn run() -> ExitCode {
    let matches = command().get_matches();
    let Err(failure) = try_run(&matches) else { return ExitCode::SUCCESS };
    // A reader such as `head` has had enough.
    if failure
        .downcast_ref::<io::Error>()
        .is_none_or(|error| error.kind() != io::ErrorKind::BrokenPipe)
    {
        let message = printable(&failure.to_string());
        if matches.get_flag("json") {
            eprintln!("{}", serde_json::json!({ "error": message }));
        } else {
            eprintln!("gapura: {message}");
        }
    }
    ExitCode::FAILURE
}

fn try_run(matches: &ArgMatches) -> Outcome {
    let cli = Cli::from_arg_matches(matches)?;
    let (output, settings) = (Output { json: cli.json }, || Values::gather(matches)?.settings());
    let chosen = cli.command.unwrap_or(Command::Serve);
    if !matches!(chosen, Command::Serve | Command::Doctor) {
        logging::for_commands();
    }
    tokio::runtime::Runtime::new()?.block_on(async {
        match chosen {
            Command::Serve => serve::run(settings()?).await,
            Command::Users(command) => users::run(command, settings()?, output).await,
            Command::Operators(command) => operators::run(command, settings()?, output).await,
            Command::Keys(command) => {
                keys::run(command, &open_existing(settings()?).await?.operator, output).await
            }
            Command::ServiceKeys(command) => service_keys::run(command, settings, output).await,
            Command::Clients(command) => clients::run(command, settings()?, output).await,
            Command::Import(arguments) => {
                import::run(arguments, Values::gather(matches)?, output).await
            }
            Command::Export => export_users(&open_existing(settings()?).await?.operator).await,
            Command::Backup { file } => backup::run(&file, &settings()?, output).await,
            Command::Doctor => doctor::run(settings(), output).await,
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut command(), "gapura", &mut script);
                Ok(io::Write::write_all(&mut io::stdout(), &script)?)
            }
        }
    })
}

async fn export_users(operator: &Operator) -> Outcome {
    let mut writer = export::Writer::start(io::BufWriter::new(io::stdout()))?;
    operator.each_account::<Failure>(|account| Ok(writer.add(&account)?)).await?;
    eprintln!("Exported {} users.", writer.finish()?);
    Ok(())
}

async fn open(settings: Settings) -> Outcome<Auth> {
    let store = async {
        Store::open(&settings.database_url).await?.unlock_or_begin(&settings.secret_keys).await
    };
    let store = store.await.map_err(cannot_open)?;
    start(settings, store).await
}

/// Only a server encrypts what is there: a command that did would shut a running one out.
async fn open_to_serve(settings: Settings) -> Outcome<Auth> {
    let store = async {
        Store::open(&settings.database_url).await?.unlock_and_seal(&settings.secret_keys).await
    };
    let store = store.await.map_err(cannot_open)?;
    let auth = start(settings, store).await?;
    auth.upkeep.publish_features().await?;
    Ok(auth)
}

async fn start(settings: Settings, store: Store) -> Outcome<Auth> {
    for warning in settings.warnings() {
        tracing::warn!("{}", printable(&warning.to_string()));
    }
    Ok(Auth::start(settings, store, Clock::default()).await?)
}

fn cannot_open(cause: OpenError) -> SettingError {
    let cure = match &cause {
        OpenError::KeyMissing | OpenError::KeyWrong => {
            return SettingError::new("SECRET_KEY", cause);
        }
        OpenError::Database(cause) if cause.to_string().contains("certificate") => {
            "; check that sslrootcert names its authority, and that the host is the one in its certificate"
        }
        OpenError::Database(_) => {
            "; check the URL, that the database is up, and that this user may read and write it"
        }
        _ => "",
    };
    SettingError::new("DATABASE_URL", format!("cannot open the database: {cause}{cure}"))
}

/// Run from the wrong directory, a command must not quietly work on a new, empty database.
fn require_database(settings: &Settings) -> Result<(), SettingError> {
    match settings.database_url.sqlite_file() {
        Some(file) if !file.exists() => Err(SettingError::new(
            "DATABASE_URL",
            format!("there is no database at {}", file.display()),
        )),
        _ => Ok(()),
    }
}

async fn open_existing(settings: Settings) -> Outcome<Auth> {
    require_database(&settings)?;
    open(settings).await
}
