//! The frontends that may call Gapura, and where people may be sent on to.

use url::{Position, Url};

use super::{Site, values::Parsed};
use crate::model::wire::REFUSED_SCHEMES;

/// As in `https://app.example`, `capacitor://localhost` or `https://*.toko.example`.
#[derive(Clone, Debug, PartialEq)]
pub struct AllowedOrigin(pub String);

/// Unlike `Url::origin`, also for an app's own scheme.
pub fn origin_of(url: &Url) -> Option<String> {
    let plain = url.username().is_empty()
        && url.password().is_none()
        && !REFUSED_SCHEMES.contains(&url.scheme());
    url.host().filter(|_| plain).map(|_| url[..Position::AfterPort].to_ascii_lowercase())
}

/// Nothing but an origin, and none that could break out of the content security policy.
fn bare_origin(text: &str) -> Option<String> {
    let url =
        Url::parse(text).ok().filter(|url| matches!(&url[Position::BeforePath..], "" | "/"))?;
    origin_of(&url).filter(|origin| !origin.contains([';', ',', '\'', '"']))
}

pub fn public_url(text: &str) -> Parsed<String> {
    let on_the_web =
        |origin: &String| origin.starts_with("http://") || origin.starts_with("https://");
    bare_origin(text)
        .filter(|origin| on_the_web(origin) && !origin.contains('*'))
        .ok_or("expected an origin with no path or wildcard, such as https://auth.example.com")
}

/// `None` for an IP address.
pub fn domain_of(origin: &str) -> Option<String> {
    Some(Url::parse(origin).ok()?.domain()?.trim_end_matches('.').to_owned())
}

impl AllowedOrigin {
    pub fn parse(text: &str) -> Parsed<Self> {
        let origin = bare_origin(text).ok_or(
            "expected origins with no path, such as https://app.example.com or capacitor://localhost",
        )?;
        if !origin.contains('*') {
            return Ok(Self(origin));
        }
        let (_, parent) = origin
            .split_once("://*.")
            .filter(|(_, parent)| !parent.contains('*'))
            .ok_or("a * must be the whole first label, as in https://*.toko.example")?;
        // Under a public suffix, each label is another owner's.
        let child = format!("x.{}", parent.split(':').next().unwrap_or_default());
        match psl::domain_str(&child) {
            Some(owned) if owned != child => Ok(Self(origin)),
            _ => Err(
                "a * directly under a public suffix would admit strangers' sites; put it under a domain of yours",
            ),
        }
    }

    fn admits(&self, origin: &str) -> bool {
        let Some((before, after)) = self.0.split_once('*') else { return self.0 == origin };
        let label = origin.strip_prefix(before).and_then(|rest| rest.strip_suffix(after));
        label.is_some_and(|label| {
            !label.is_empty()
                && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
        })
    }
}

impl Site {
    pub fn allows_origin(&self, origin: &str) -> bool {
        origin == self.public_url || self.lists(origin)
    }

    fn lists(&self, origin: &str) -> bool {
        self.allowed_origins.iter().any(|allowed| allowed.admits(origin))
    }

    /// Gapura's own origin counts only if it is listed as it stands.
    pub fn is_frontend(&self, url: &Url) -> bool {
        origin_of(url).is_some_and(|origin| match origin == self.public_url {
            true => self.allowed_origins.contains(&AllowedOrigin(origin)),
            false => self.lists(&origin),
        })
    }

    pub fn allowed_origin_of(&self, url: &Url) -> Option<String> {
        origin_of(url).filter(|origin| self.allows_origin(origin))
    }

    /// Any app on a phone can claim a scheme, and many people can deploy under a wildcard.
    pub fn may_receive_codes(&self, url: &str) -> bool {
        let url = Url::parse(url).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        let origin = url.as_ref().and_then(origin_of);
        origin.is_some_and(|origin| self.allowed_origins.contains(&AllowedOrigin(origin)))
    }

    /// Gapura's own comes first. The others are those that may receive codes, for the same reasons.
    pub fn passkey_origins(&self) -> Vec<&str> {
        let listed = self.allowed_origins.iter().map(|origin| origin.0.as_str());
        let frontends =
            listed.filter(|origin| !origin.contains('*') && self.may_receive_codes(origin));
        std::iter::once(self.public_url.as_str()).chain(frontends).collect()
    }

    /// Where a person may be sent on to: a local path, or a URL at an allowed origin.
    pub fn safe_destination(&self, wanted: &str) -> Option<String> {
        // Browsers read `\` as `/`, and drop tabs and line ends.
        if wanted.len() > 2048
            || wanted.contains(|c: char| c == '\\' || c.is_control())
            || wanted.starts_with("//")
        {
            return None;
        }
        let (url, start) = match wanted.starts_with('/') {
            true => (Url::parse(&self.public_url).ok()?.join(wanted).ok()?, Position::BeforePath),
            false => (Url::parse(wanted).ok()?, Position::BeforeScheme),
        };
        let own = self.allowed_origin_of(&url)? == self.public_url;
        // The start of a frontend's redirect trusts the page that a browser comes from.
        if own && url.path().starts_with("/auth/") && url.path().ends_with("/redirect") {
            return None;
        }
        // `/.//host` only becomes `//host` once it is resolved.
        Some(url[start..].to_owned()).filter(|destination| !destination.starts_with("//"))
    }
}
