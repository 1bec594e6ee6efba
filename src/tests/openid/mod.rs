//! Gapura as an OpenID provider, with the negative cases of the Basic profile and of RFC 9700.

mod authorize;
mod endings;
mod frontends;
mod journeys;
mod tokens;

use super::support;
