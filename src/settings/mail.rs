//! `GAPURA_SMTP_URL` and `GAPURA_MAIL_FROM`

use std::path::PathBuf;

use lettre::{
    message::Mailbox,
    transport::smtp::{authentication::Credentials, extension::ClientId},
};
use percent_encoding::percent_decode_str;
use url::{Host, Url};

use super::values::{PERCENT_ENCODE, Parsed, is_loopback, password_spills};

const EXPECTED: &str =
    "expected smtps://USER:PASSWORD@HOST, or smtp://USER:PASSWORD@HOST:587?tls=required";

pub const EXPOSED_PASSWORD: &str =
    "the password may cross the network without TLS; use smtps://, or add ?tls=required";

#[derive(Clone, Debug)]
pub struct MailSettings {
    pub route: Route,
    pub from: Mailbox,
}

#[derive(Clone, Debug)]
pub enum Route {
    Smtp(Relay),
    Folder(PathBuf),
}

#[derive(Clone, Debug)]
pub struct Relay {
    pub host: Host,
    pub port: u16,
    pub encryption: Encryption,
    pub login: Option<Credentials>,
    /// What Gapura calls itself.
    pub greeting: ClientId,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encryption {
    None,
    IfOffered,
    StartTls,
    FromTheStart,
}

impl Relay {
    pub fn parse(text: &str, public_url: &str) -> Parsed<Self> {
        if password_spills(text) {
            return Err(PERCENT_ENCODE);
        }
        let url = Url::parse(text).ok().filter(|url| url.fragment().is_none()).ok_or(EXPECTED)?;
        let (encryption, usual_port) = match (url.scheme(), url.query().unwrap_or_default()) {
            ("smtp", "") => (Encryption::None, 25),
            ("smtp", "tls=opportunistic") => (Encryption::IfOffered, 587),
            ("smtp", "tls=required") => (Encryption::StartTls, 587),
            ("smtps", "" | "tls=required" | "tls=opportunistic") => (Encryption::FromTheStart, 465),
            ("smtp" | "smtps", _) => {
                return Err(
                    "it has an unknown parameter; the only ones are ?tls=required and ?tls=opportunistic",
                );
            }
            _ => return Err(EXPECTED),
        };
        let decode =
            |part| percent_decode_str(part).decode_utf8().map(String::from).map_err(|_| EXPECTED);
        let login = match (url.username(), url.password()) {
            ("", None) => None,
            (user, Some(password)) => Some(Credentials::new(decode(user)?, decode(password)?)),
            (_, None) => return Err("it has a user and no password; give both or neither"),
        };
        let greeting = match url.path().trim_matches('/') {
            "" => own_name(public_url),
            name => ClientId::Domain(name.to_owned()),
        };
        let host = url.host_str().and_then(|host| Host::parse(host).ok()).ok_or(EXPECTED)?;
        Ok(Self { host, port: url.port().unwrap_or(usual_port), encryption, login, greeting })
    }

    pub fn exposes_password(&self) -> bool {
        let maybe_plain = matches!(self.encryption, Encryption::None | Encryption::IfOffered);
        self.login.is_some() && maybe_plain && !is_loopback(&self.host)
    }
}

/// Strict relays refuse a name with no dot.
fn own_name(public_url: &str) -> ClientId {
    match Url::parse(public_url).ok().as_ref().and_then(Url::host) {
        Some(Host::Domain(name)) if name.contains('.') => ClientId::Domain(name.to_owned()),
        Some(Host::Ipv4(address)) => ClientId::Ipv4(address),
        Some(Host::Ipv6(address)) => ClientId::Ipv6(address),
        _ => ClientId::Ipv4(std::net::Ipv4Addr::LOCALHOST),
    }
}

/// People write the name as it reads, without the quotes that a comma or a dot needs in a header.
pub fn mailbox(text: &str) -> Parsed<Mailbox> {
    let as_written = || {
        let (name, address) = text.strip_suffix('>')?.split_once('<')?;
        let name = Some(name.trim().to_owned()).filter(|name| !name.contains(char::is_control))?;
        Some(Mailbox::new(Some(name), address.trim().parse().ok()?))
    };
    let mailbox = text.parse().ok().or_else(as_written);
    mailbox.ok_or("expected an address, or a name and an address as in Toko <no-reply@example.com>")
}
