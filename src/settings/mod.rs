//! The operator's settings, checked once at start.

mod database;
pub mod env_file;
pub mod issuers;
pub mod mail;
mod methods;
mod origins;
mod project;
pub mod providers;
mod shown;
mod sign_up;
mod strict;
pub mod theme;
mod values;
mod webhook;

use std::{
    cell::RefCell, collections::BTreeMap, net::SocketAddr, path::Path, sync::Arc, time::Duration,
};

pub use database::DatabaseUrl;
use ipnet::IpNet;
use leptos::config::{LeptosOptions, get_config_from_str};
use mail::{MailSettings, Relay, Route};
pub use methods::{Gateway, SignInMethods, TextSettings, Twilio};
pub use origins::AllowedOrigin;
pub use shown::{Shown, ShownSetting};
pub use sign_up::SignUp;
pub use strict::Strictness;
use theme::Theme;
pub use values::unquoted;
pub use webhook::Receiver;

pub use project::{ProjectSettings, ServiceAccount};
pub use providers::ProviderSettings;

use crate::{crypto::SecretKey, model::PasswordPolicy};

pub const DEFAULT_PROJECT_ID: &str = "gapura";
pub const PREFIX: &str = "GAPURA_";

#[rustfmt::skip]
const NAMES: &[(&str, &str)] = &[
    ("ADDR", "Address to listen on [default: 127.0.0.1:3000]"),
    ("PUBLIC_URL", "The URL that browsers reach Gapura at [default: http://localhost:<port>]"),
    ("DATABASE_URL", "sqlite://PATH or postgres://… [default: sqlite://data/gapura.db]"),
    ("APP_NAME", "The name on pages and in mail [default: Gapura]"),
    ("PROJECT_ID", "The audience of ID tokens [default: gapura]"),
    ("TOKEN_ISSUER", "url, or firebase for the iss that firebase-admin demands [default: url]"),
    ("ALLOWED_ORIGINS", "Frontends that may call Gapura, separated by commas"),
    ("TRUSTED_PROXIES", "Address ranges whose X-Forwarded-For is believed"),
    ("ID_TOKEN_TTL", "Seconds that an ID token lasts [default: 3600]"),
    ("REFRESH_ROTATION", "Replace the refresh token at each use [default: true]"),
    ("SIGN_IN_METHODS", "Some of password, passkey, anonymous, email-link and phone, or none [default: password,passkey]"),
    ("SIGN_UP", "open, or closed so that only operators, invitations, imports and backends add users [default: open]"),
    ("SIGN_UP_DOMAINS", "The only domains whose addresses may sign up, separated by commas [default: any]"),
    ("REQUIRE_CONFIRMED_EMAIL", "Give no token to an account without a confirmed address [default: false]"),
    ("PASSKEY_DOMAIN", "The domain that passkeys belong to, for good: the public URL's host or a parent [default: that host]"),
    ("SECRET_KEY", "32 bytes in base64, which encrypt the secrets in the database; in a list, the first encrypts and all decrypt"),
    ("STRICT", "true for the stricter rules that OWASP ASVS asks for, or second-factor to also require one of everyone [default: false]"),
    ("BREACH_CHECK_URL", "Refuses new passwords that this range API lists, such as https://api.pwnedpasswords.com/range"),
    ("PASSWORD_MIN_LENGTH", "The shortest new password, 6 or more [default: 6]"),
    ("REJECT_COMMON_PASSWORDS", "Refuse common passwords instead of warning [default: false]"),
    ("HIDE_UNKNOWN_EMAIL", "Answer an unknown email like a wrong password [default: false]"),
    ("RATE_LIMIT", "Limit guesses, registrations and mail [default: true]"),
    ("FIREBASE_SERVICE_ACCOUNT", "Path of a service account's key file; turns on working beside its project"),
    ("FIREBASE_JWKS_URL", "Where the keys of Firebase's ID tokens are, for tests [default: Google's]"),
    ("FIREBASE_API_URL", "Where Firebase's admin API is, for tests [default: Google's]"),
    ("SMTP_URL", "smtps://USER:PASSWORD@HOST; unset, mail is written to the data directory"),
    ("MAIL_FROM", "The sender of mail [default: no-reply at the public URL's host]"),
    ("PHONE_COUNTRIES", "Calling codes that may get texts, such as 62,65; the first needs no +"),
    ("SMS_URL", "A gateway's URL, or twilio://SID:TOKEN@api.twilio.com?from=NUMBER; unset, texts are written to the data directory"),
    ("SMS_SECRET", "Signs the calls to that gateway: whsec_ and base64"),
    ("SMS_PER_DAY", "The most texts in a day [default: 1000]"),
    ("WEBHOOK_URL", "Gets a Standard Webhook when a user is created, updated or deleted, or signs in"),
    ("WEBHOOK_SECRET", "Signs those calls: whsec_ and base64"),
    ("THEME_DIR", "A folder that may hold logo.svg, theme.css and locales/<language>.ftl"),
    ("METRICS_ADDR", "Address for Prometheus metrics at /metrics [default: off]"),
    ("LOG_FORMAT", "text or json [default: text]"),
    ("LOG_LEVEL", "error, warn, info or debug; info logs each request [default: info]"),
];

/// Each name, after [`PREFIX`], with its line in `--help`.
pub fn names() -> impl Iterator<Item = (String, String)> {
    NAMES.iter().map(|&(name, help)| (name.to_owned(), help.to_owned())).chain(providers::names())
}

/// Those of OpenID providers too, whose names the operator chooses.
pub fn is_setting(name: &str) -> bool {
    providers::general_name(name).is_some() || names().any(|(known, _)| known == name)
}

/// What the HTTP doors may know. None of it is a secret.
#[derive(Clone, Debug)]
pub struct Site {
    /// An origin: no path and no trailing slash.
    pub public_url: String,
    pub app_name: String,
    pub project_id: String,
    pub allowed_origins: Vec<AllowedOrigin>,
    pub trusted_proxies: Vec<IpNet>,
    pub methods: SignInMethods,
    pub strict: Strictness,
    pub sign_up: SignUp,
    pub theme: Arc<Theme>,
    pub password_policy: PasswordPolicy,
    pub hide_unknown_email: bool,
    pub metrics_addr: Option<SocketAddr>,
    pub leptos: LeptosOptions,
}

impl Site {
    pub fn is_https(&self) -> bool {
        self.public_url.starts_with("https:")
    }
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub site: Site,
    pub addr: SocketAddr,
    pub database_url: DatabaseUrl,
    pub id_token_ttl: Duration,
    /// ID tokens name Firebase as their issuer, and not the public URL.
    pub firebase_issuer: bool,
    pub refresh_rotation: bool,
    pub rate_limit: bool,
    pub providers: Vec<ProviderSettings>,
    pub project: Option<ProjectSettings>,
    pub mail: MailSettings,
    pub texts: TextSettings,
    pub webhook: Option<Receiver>,
    /// `None` at an IP address, where browsers make no passkeys.
    pub passkey_domain: Option<String>,
    pub secret_keys: Vec<SecretKey>,
    pub breach_check_url: Option<String>,
    pub json_logs: bool,
    pub log_level: tracing::Level,
    pub shown: Vec<ShownSetting>,
}

/// Names the setting and never its value, which may be a secret.
#[derive(Debug, thiserror::Error)]
#[error("{PREFIX}{name}: {problem}")]
pub struct SettingError {
    name: String,
    problem: String,
}

impl SettingError {
    pub fn new(name: &str, problem: impl ToString) -> Self {
        Self { name: name.to_owned(), problem: problem.to_string() }
    }
}

struct Source<F>(F);

impl<F: Fn(&str) -> Option<String>> Source<F> {
    /// An empty value counts as unset.
    fn optional<T, E: ToString>(
        &self,
        name: &str,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<Option<T>, SettingError> {
        let written = (self.0)(name).unwrap_or_default();
        Some(values::unquoted(written.trim()))
            .filter(|value| !value.is_empty())
            .map(parse)
            .transpose()
            .map_err(|problem| SettingError::new(name, problem))
    }

    fn or<T, E: ToString>(
        &self,
        name: &str,
        default: &str,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> Result<T, SettingError> {
        match self.optional(name, &parse)? {
            Some(value) => Ok(value),
            None => parse(default).map_err(|problem| SettingError::new(name, problem)),
        }
    }

    fn mail(
        &self,
        Site { app_name, public_url, .. }: &Site,
        data_directory: &Path,
    ) -> Result<MailSettings, SettingError> {
        let route = self
            .optional("SMTP_URL", |url| Relay::parse(url, public_url))?
            .map_or_else(|| Route::Folder(data_directory.join("mail")), Route::Smtp);
        let host = origins::domain_of(public_url);
        let default = format!("no-reply@{}", host.as_deref().unwrap_or("localhost"));
        let mut from = self.or("MAIL_FROM", &default, mail::mailbox)?;
        from.name.get_or_insert_with(|| app_name.to_owned());
        Ok(MailSettings { route, from })
    }
}

impl Settings {
    #[cfg(any(test, fuzzing))]
    pub fn read(lookup: impl Fn(&str) -> Option<String>) -> Result<Self, SettingError> {
        Self::read_among(&[], lookup)
    }

    /// `lookup` gets each name without its prefix. `given`, the names that are set, tell of OpenID providers.
    pub fn read_among(
        given: &[&str],
        lookup: impl Fn(&str) -> Option<String>,
    ) -> Result<Self, SettingError> {
        use values::{flag, list, number};
        let seen = RefCell::new(BTreeMap::new());
        let source = Source(|name: &str| {
            lookup(name)
                .inspect(|value| _ = seen.borrow_mut().insert(name.to_owned(), value.clone()))
        });
        let leptos = get_config_from_str(include_str!("../../Leptos.toml")).map_err(|problem| {
            SettingError::new("ADDR", format!("a LEPTOS_ variable is wrong: {problem}"))
        })?;
        let addr = source.or("ADDR", &leptos.site_addr.to_string(), values::socket_address)?;
        let public_url = source.or(
            "PUBLIC_URL",
            &format!("http://localhost:{}", addr.port()),
            origins::public_url,
        )?;
        let database_url =
            source.or("DATABASE_URL", "sqlite://data/gapura.db", DatabaseUrl::parse)?;
        let app_name = source.or("APP_NAME", "Gapura", values::label)?;
        let project_id = source.or("PROJECT_ID", DEFAULT_PROJECT_ID, values::slug)?;
        let strict = source.or("STRICT", "false", Strictness::parse)?;
        let host = origins::domain_of(&public_url);
        let passkey_domain = source.passkey_domain(host.as_deref())?;
        let mut methods = source.or("SIGN_IN_METHODS", "password,passkey", SignInMethods::parse)?;
        methods.passkey &= passkey_domain.is_some();
        let site = Site {
            password_policy: source
                .password_policy(strict, &[&app_name, &project_id, &host.unwrap_or_default()])?,
            public_url,
            app_name,
            project_id,
            allowed_origins: source.or("ALLOWED_ORIGINS", "", list(AllowedOrigin::parse))?,
            trusted_proxies: source.or("TRUSTED_PROXIES", "", list(values::network))?,
            methods,
            strict,
            sign_up: source.sign_up()?,
            theme: source.optional("THEME_DIR", Theme::read)?.unwrap_or_default().into(),
            hide_unknown_email: source.tightening("HIDE_UNKNOWN_EMAIL", strict)?,
            metrics_addr: source.optional("METRICS_ADDR", values::socket_address)?,
            leptos,
        };
        let project = source.project()?;
        let firebase_issuer = source.or("TOKEN_ISSUER", "url", values::is_firebase)?;
        if firebase_issuer && site.project_id == DEFAULT_PROJECT_ID {
            let problem = "firebase needs GAPURA_PROJECT_ID: your own Firebase project's id, or one that Google \
                gives to nobody, such as toko_local";
            return Err(SettingError::new("TOKEN_ISSUER", problem));
        }
        if firebase_issuer && project.is_some() {
            let problem = "beside a Firebase project Google issues the tokens; unset this, or GAPURA_FIREBASE_SERVICE_ACCOUNT";
            return Err(SettingError::new("TOKEN_ISSUER", problem));
        }
        if site.methods.guests && project.is_some() {
            let problem = "beside a Firebase project, guests would pass its rules as full users; take anonymous out";
            return Err(SettingError::new("SIGN_IN_METHODS", problem));
        }
        if site.methods.guests && strict == Strictness::SecondFactor {
            return Err(SettingError::new(
                "SIGN_IN_METHODS",
                "guests can have no second factor, which GAPURA_STRICT requires; take anonymous out",
            ));
        }
        let data = database_url.sqlite_file().and_then(Path::parent).unwrap_or(Path::new("data"));
        Ok(Self {
            firebase_issuer,
            passkey_domain,
            secret_keys: source.or("SECRET_KEY", "", list(SecretKey::parse))?,
            breach_check_url: source.optional("BREACH_CHECK_URL", values::upstream_url)?,
            addr,
            mail: source.mail(&site, data)?,
            texts: source.texts(site.methods.phone, data)?,
            webhook: source.webhook()?,
            database_url,
            id_token_ttl: Duration::from_secs(source.or(
                "ID_TOKEN_TTL",
                "3600",
                number(1..=2_592_000),
            )?),
            refresh_rotation: source.or("REFRESH_ROTATION", "true", flag)?,
            rate_limit: source.or("RATE_LIMIT", "true", flag)?,
            providers: source.providers(given, &site.public_url)?,
            project,
            json_logs: source.or("LOG_FORMAT", "text", values::is_json)?,
            log_level: source.or("LOG_LEVEL", "info", values::log_level)?,
            // Last, once every setting has been read.
            shown: shown::all(&seen.borrow()),
            site,
        })
    }

    /// What does not stop the start, but is likely a mistake.
    pub fn warnings(&self) -> Vec<SettingError> {
        let mut warnings = Vec::new();
        if matches!(&self.mail.route, Route::Smtp(relay) if relay.exposes_password()) {
            warnings.push(SettingError::new("SMTP_URL", mail::EXPOSED_PASSWORD));
        }
        if let DatabaseUrl::Postgres { caution: Some(caution), .. } = &self.database_url {
            warnings.push(SettingError::new("DATABASE_URL", caution));
        }
        if !self.site.methods.phone && !self.texts.countries.is_empty() {
            let problem = "no text is sent until GAPURA_SIGN_IN_METHODS has phone";
            warnings.push(SettingError::new("PHONE_COUNTRIES", problem));
        }
        let SignUp { closed, confirmed_only, .. } = self.site.sign_up;
        if self.site.methods.guests && (closed || confirmed_only) {
            let problem = "no guest gets in while sign-up is closed or needs a confirmed address";
            warnings.push(SettingError::new("SIGN_IN_METHODS", problem));
        }
        warnings.extend(self.site.theme.warnings().map(|it| SettingError::new("THEME_DIR", it)));
        warnings
    }
}
