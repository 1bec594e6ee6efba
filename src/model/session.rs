//! One sign-in. The page cookie and every token stand for a session and end with it.

use std::sync::Arc;

use super::{Account, Claims, FactorKind, Profile, Provider, SecondFactor, Timestamp, User};

#[derive(Clone, Debug)]
pub struct Session {
    pub id: String,
    pub provider: Provider,
    /// Tells a mailed link from a password.
    pub by_mail: bool,
    pub second_factor: Option<SecondFactor>,
    pub cookie_hash: String,
    pub refresh_salt: String,
    pub auth_time: Timestamp,
    pub created_at: Timestamp,
    pub last_used_at: Timestamp,
    pub expires_at: Timestamp,
    pub address: String,
    pub user_agent: String,
    /// For one from a backend's custom token: the id of the key that signed it, and its claims.
    pub service_key: Option<String>,
    pub claims: Option<Claims>,
    /// For a Firebase app's: the session on the pages that it was opened from.
    pub parent: Option<String>,
    /// Whether this request has shown its cookie, which no app ever sees. Not stored.
    pub cookie_shown: bool,
}

/// What a line of refresh tokens belongs to.
#[derive(Clone, Copy)]
pub struct Chain<'a> {
    pub kind: ChainKind,
    pub id: &'a str,
    pub salt: &'a str,
}

#[derive(Clone, Copy)]
pub enum ChainKind {
    Session,
    Grant,
}

/// Someone whose session was live when their request was checked.
#[derive(Clone, Debug)]
pub struct Caller {
    pub user: User,
    pub session: Session,
}

impl Session {
    pub fn is_anonymous(&self) -> bool {
        self.provider == Provider::ANONYMOUS
    }

    pub fn chain(&self) -> Chain<'_> {
        Chain { kind: ChainKind::Session, id: &self.id, salt: &self.refresh_salt }
    }

    /// How its user signed in, in the words of RFC 8176 where it has any.
    pub fn amr(&self) -> Vec<String> {
        let first: &[_] = match &self.provider {
            _ if self.by_mail => &["email"],
            it if *it == Provider::PASSWORD => &["pwd"],
            it if *it == Provider::PHONE => &["sms"],
            it if *it == Provider::PASSKEY => &["pop", "user"],
            _ => &["fed"],
        };
        let second: &[_] = match self.second_factor.as_ref().map(|factor| factor.kind) {
            None => &[],
            Some(FactorKind::Passkey) => &["mfa"],
            Some(FactorKind::Totp | FactorKind::RecoveryCode) => &["otp", "mfa"],
        };
        first.iter().chain(second).map(|&word| word.to_owned()).collect()
    }
}

impl Caller {
    /// Whether they have nothing but this session to show who they are.
    pub fn is_guest(&self) -> bool {
        self.session.is_anonymous() && self.user.email.is_none() && self.user.phone.is_none()
    }

    pub fn into_profile(self) -> Profile {
        self.user.into_profile(self.session.provider)
    }
}

/// A session with all that its tokens say.
#[derive(Clone)]
pub struct Holder {
    pub account: Account,
    pub session: Session,
    /// Read along, so that a withdrawn key fails at once.
    pub newest_key_serial: i64,
}

impl Holder {
    pub fn into_caller(self) -> Caller {
        Caller { user: self.account.user, session: self.session }
    }
}

/// As little of a session and its user as `verify` needs.
#[derive(Clone, Debug)]
pub struct Standing {
    pub profile: Arc<Profile>,
    pub disabled: bool,
    pub newest_key_serial: i64,
    pub expires_at: Timestamp,
}
