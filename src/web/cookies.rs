//! Gapura's cookies. All are HttpOnly and SameSite=Lax.

use std::time::Duration;

use axum::http::{HeaderMap, HeaderName, HeaderValue, header};
use cookie::{Cookie, SameSite};

use crate::{
    auth::{LONGEST_SESSION, REQUEST_LIFE},
    model::time::days,
    settings::Site,
};

pub const SESSION: Kind = Kind { name: "gapura_session", life: LONGEST_SESSION };
pub const LANGUAGE: Kind = Kind { name: "gapura_language", life: days(365) };
/// Carries the result of a form to the next page, so that nothing typed goes into a URL.
pub const FLASH: Kind = Kind { name: "gapura_flash", life: Duration::from_mins(1) };

/// Binds trips to a provider, and Firebase apps' requests, to the browser that began them.
pub const BROWSER: Kind = Kind { name: "gapura_browser", life: REQUEST_LIFE };

/// The handle of the link or code that this browser last asked for.
pub const CHALLENGE: Kind = Kind { name: "gapura_challenge", life: Duration::from_hours(1) };

/// The handle of the step that this browser is in the middle of.
pub const CEREMONY: Kind = Kind { name: "gapura_ceremony", life: Duration::from_mins(10) };

pub type SetCookie = (HeaderName, HeaderValue);

pub struct Kind {
    name: &'static str,
    life: Duration,
}

impl Kind {
    /// The public URL decides, not the connection: a proxy may have ended TLS, and Safari drops
    /// Secure cookies on plain localhost.
    fn name(&self, site: &Site) -> String {
        format!("{}{}", if site.is_https() { "__Host-" } else { "" }, self.name)
    }

    pub fn read(&self, headers: &HeaderMap, site: &Site) -> Option<String> {
        let name = self.name(site);
        headers.get_all(header::COOKIE).iter().find_map(|line| {
            // Another app on this host may have set a cookie that is not ASCII.
            let line = String::from_utf8_lossy(line.as_bytes());
            let mut cookies = Cookie::split_parse_encoded(line).flatten();
            cookies.find(|cookie| cookie.name() == name).map(|cookie| cookie.value().to_owned())
        })
    }

    pub fn set(&self, value: &str, site: &Site) -> SetCookie {
        self.header(value, self.life, site)
    }

    pub fn clear(&self, site: &Site) -> SetCookie {
        self.header("", Duration::ZERO, site)
    }

    fn header(&self, value: &str, life: Duration, site: &Site) -> SetCookie {
        let cookie = Cookie::build((self.name(site), value))
            .path("/")
            .http_only(true)
            .same_site(SameSite::Lax)
            .secure(site.is_https())
            .max_age(life.try_into().unwrap_or_default());
        // Percent-encoding leaves nothing that a header cannot hold.
        let value = HeaderValue::try_from(cookie.build().encoded().to_string());
        (header::SET_COOKIE, value.unwrap_or(HeaderValue::from_static("")))
    }
}
