//! The values that every layer shares. Each is checked once, where it is made. No I/O.

mod activity;
mod application;
mod challenge;
pub mod claims;
mod client;
mod email;
mod error;
mod factors;
mod grant;
mod identity;
mod letter;
mod link;
pub mod oauth;
mod password;
mod phone;
mod project;
mod provider;
mod service_key;
mod session;
pub mod text;
pub mod time;
mod user;
pub mod wire;

pub use activity::{Activity, Event, describe_browser};
pub use application::Application;
pub use challenge::{Challenge, Contact, Sequel, TextMessage};
pub use claims::Claims;
pub use client::Client;
pub use email::Email;
pub use error::{AuthError, Result};
pub use factors::{FactorKind, Factors, Passkey, SecondFactor, Totp};
pub use grant::{Asked, Grant, GrantedApp, Scopes, Terms};
pub use identity::{Assertion, Credential, Identity, ProviderProof, Source, parse_photo_url};
pub use letter::{Letter, Recipient};
pub use link::{Link, LinkKind, SIGN_IN_LINK_PAGE, sign_in_url};
pub use password::{Password, PasswordPolicy, StoredHash};
pub use phone::{Country, Phone};
pub use project::{ProjectChange, Removals};
pub use provider::{Brand, Provider};
pub use service_key::ServiceKey;
pub use session::{Caller, Chain, ChainKind, Session, Standing};
pub use time::{Clock, Timestamp};
pub use user::{Account, DEFAULT_ROLE, Name, Profile, Record, User, parse_role, parse_uid};

pub use crate::texts::Language;
