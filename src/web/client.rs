//! Working out who is asking: their address behind proxies, their browser and their language.

use std::{
    net::{IpAddr, SocketAddr},
    sync::Once,
};

use axum::{
    extract::{ConnectInfo, FromRequestParts},
    http::{HeaderMap, header, request::Parts},
};

use super::{App, cookies};
use crate::{
    model::{AuthError, Client, Language, Result, oauth::Parameters, text},
    settings::Site,
};

impl FromRequestParts<App> for Client {
    type Rejection = AuthError;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self> {
        let peer = request.extensions.get::<ConnectInfo<SocketAddr>>();
        let peer = peer.ok_or_else(|| AuthError::internal("a request has no peer address"))?;
        let user_agent =
            request.headers.get(header::USER_AGENT).and_then(|value| value.to_str().ok());
        Ok(Self {
            address: address(peer.ip().to_canonical(), &request.headers, &app.site),
            user_agent: text::single_line(user_agent.unwrap_or_default(), 300),
            language: language(request, &app.site),
        })
    }
}

/// The rightmost hop that is not one of our proxies. Whatever stands left of it, the client wrote.
fn address(peer: IpAddr, headers: &HeaderMap, site: &Site) -> IpAddr {
    static WARNING: Once = Once::new();
    let trusted =
        |address: IpAddr| site.trusted_proxies.iter().any(|range| range.contains(&address));
    let lines = headers.get_all("x-forwarded-for");
    if !trusted(peer) && lines.iter().next().is_some() {
        WARNING.call_once(|| {
            tracing::warn!(%peer, "X-Forwarded-For is ignored; if this peer is your proxy, add it to GAPURA_TRUSTED_PROXIES");
        });
    }
    let mut hops = lines.iter().rev().flat_map(|line| line.as_bytes().rsplit(|&byte| byte == b','));
    let mut client = peer;
    while trusted(client)
        && let Some(hop) = hops.next().and_then(parse_hop)
    {
        client = hop;
    }
    client
}

pub fn parse_hop(hop: &[u8]) -> Option<IpAddr> {
    let hop = str::from_utf8(hop).ok()?.trim();
    let with_port = hop.parse::<SocketAddr>().map(|socket| socket.ip());
    with_port
        .or_else(|_| hop.trim_matches(['[', ']']).parse())
        .ok()
        .map(|address| address.to_canonical())
}

pub fn asked_language(request: &Parts) -> Option<Language> {
    let mut query = url::form_urlencoded::parse(request.uri.query()?.as_bytes());
    Language::from_tag(&query.find(|(name, _)| name == "lang")?.1)
}

pub fn language(request: &Parts, site: &Site) -> Option<Language> {
    let header = |name| request.headers.get(name)?.to_str().ok();
    asked_language(request)
        .or_else(|| Parameters::parse(request.uri.query()?.as_bytes()).language())
        .or_else(|| Language::from_tag(&cookies::LANGUAGE.read(&request.headers, site)?))
        .or_else(|| Language::from_tag(header("x-firebase-locale")?))
        .or_else(|| Language::negotiate(header("accept-language")?))
}
