//! An app that an operator has registered: a client, in OpenID Connect's words.

use url::{Host, Position, Url};

use super::{AuthError, Name, Result, Timestamp, wire::REFUSED_SCHEMES};

const LONGEST_NAME: usize = 64;
const LONGEST_ADDRESS: usize = 1024;

#[derive(Clone)]
pub struct Application {
    pub id: String,
    pub name: String,
    /// `None` for a public client, which could not keep a secret.
    pub secret_hash: Option<String>,
    pub redirect_uris: Vec<String>,
    pub logout_uris: Vec<String>,
    /// Whether its tokens pass `verify`.
    pub trusted: bool,
    pub created_at: Timestamp,
}

impl Application {
    pub fn parse_name(typed: &str) -> Result<String> {
        let name = Name::parse(typed).map(String::from).ok();
        name.filter(|name| (1..=LONGEST_NAME).contains(&name.chars().count()))
            .ok_or(AuthError::InvalidClientName)
    }

    /// It is kept as it is written, because it is compared so.
    pub fn parse_return_address(text: &str) -> Result<String> {
        let plain = text.len() <= LONGEST_ADDRESS
            && text.bytes().all(|byte| byte.is_ascii_graphic() && !b"#*\\\"<>".contains(&byte));
        let safe = |url: Url| {
            let private = match url.scheme() {
                "http" => is_on_device(&url),
                scheme => !REFUSED_SCHEMES.contains(&scheme),
            };
            // A browser reads `https:host` as a path, and `localhost:3000` is a slip for a URL.
            let start = if url.is_special() { "://" } else { ":/" };
            private
                && text[url.scheme().len()..].starts_with(start)
                && !url.authority().contains('@')
        };
        (plain && Url::parse(text).is_ok_and(safe))
            .then(|| text.to_owned())
            .ok_or(AuthError::InvalidReturnAddress)
    }

    pub fn is_public(&self) -> bool {
        self.secret_hash.is_none()
    }

    pub fn takes_codes_at(&self, address: &str) -> bool {
        self.redirect_uris.iter().any(|listed| is_same_address(listed, address))
    }

    pub fn takes_farewells_at(&self, address: &str) -> bool {
        self.takes_codes_at(address)
            || self.logout_uris.iter().any(|listed| is_same_address(listed, address))
    }
}

/// Not the names under `localhost`, which some systems look up in DNS: a code must not leave the device.
fn is_on_device(url: &Url) -> bool {
    match url.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    }
}

/// A native app listens on whichever port is free (RFC 8252).
fn is_same_address(listed: &str, given: &str) -> bool {
    listed == given || around_port(listed).is_some_and(|parts| around_port(given) == Some(parts))
}

/// What stands before and after the port of a loopback address, to the letter.
fn around_port(address: &str) -> Option<(&str, &str)> {
    let url = Url::parse(address).ok().filter(|url| url.scheme() == "http" && is_on_device(url))?;
    let start = &url[..Position::AfterHost];
    let rest = address.strip_prefix(start)?;
    let after = rest
        .strip_prefix(':')
        .map_or(rest, |rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
    Some((&address[..start.len()], after))
}
