//! An account.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use utoipa::ToSchema;

use super::{
    AuthError, Claims, Contact, Email, Factors, Identity, Language, Phone, Provider, Result,
    StoredHash, Timestamp, text,
};

pub const DEFAULT_ROLE: &str = "customer";

#[derive(Clone, Debug, PartialEq)]
pub struct User {
    pub uid: String,
    pub email: Option<Email>,
    pub email_verified: bool,
    pub phone: Option<Phone>,
    /// Empty when none was given.
    pub name: String,
    pub photo_url: Option<String>,
    pub role: String,
    pub claims: Option<Claims>,
    pub disabled: bool,
    /// Whether they may open the console.
    pub operator: bool,
    pub language: Language,
    pub password_hash: Option<StoredHash>,
    /// Whether they have signed in by a mailed link.
    pub uses_email_link: bool,
    pub factors: Factors,
    pub credentials_version: i64,
    pub created_at: Timestamp,
    pub last_login_at: Option<Timestamp>,
    /// Tokens of other issuers from before this time no longer sign in.
    pub upstream_valid_from: Timestamp,
    pub evicted_at: Option<Timestamp>,
}

impl User {
    pub fn new(
        uid: String,
        email: Option<Email>,
        name: Name,
        language: Language,
        now: Timestamp,
    ) -> Self {
        Self {
            uid,
            email,
            email_verified: false,
            name: name.into(),
            photo_url: None,
            role: DEFAULT_ROLE.to_owned(),
            claims: None,
            evicted_at: None,
            phone: None,
            disabled: false,
            operator: false,
            language,
            password_hash: None,
            uses_email_link: false,
            factors: Factors::default(),
            credentials_version: 0,
            created_at: now,
            last_login_at: None,
            upstream_valid_from: Timestamp::default(),
        }
    }

    /// Backends that check for revocation refuse every sign-in from before this time.
    pub fn valid_since(&self) -> Timestamp {
        self.created_at.max(self.upstream_valid_from).max(self.evicted_at.unwrap_or_default())
    }

    pub fn has_address(&self, email: &Email) -> bool {
        self.email.as_ref() == Some(email)
    }

    pub fn is_reached_at(&self, contact: &Contact) -> bool {
        match contact {
            Contact::Email(email) => self.has_address(email),
            Contact::Phone(phone) => self.phone.as_ref() == Some(phone),
        }
    }

    /// Gives them an address or a number for which they have shown a link or a code.
    pub fn take_proven(&mut self, contact: &Contact) {
        match contact.clone() {
            Contact::Email(email) => {
                (self.email, self.email_verified, self.uses_email_link) = (Some(email), true, true)
            }
            Contact::Phone(phone) => self.phone = Some(phone),
        }
    }

    /// For the ways in that are kept with the user. Any other changes nothing here.
    pub fn remove_method(&mut self, method: &Provider) {
        if *method == Provider::PASSWORD {
            (self.password_hash, self.uses_email_link) = (None, false);
        } else if *method == Provider::PHONE {
            self.phone = None;
        }
    }

    /// A password is found by its address.
    pub fn has_password(&self) -> bool {
        self.password_hash.is_some() && self.email.is_some()
    }

    /// What to call the account by when it has no name.
    pub fn handle(&self) -> &str {
        let contact =
            self.email.as_ref().map(Email::as_str).or(self.phone.as_ref().map(Phone::as_str));
        contact.unwrap_or(&self.uid)
    }

    /// Replaces them all, and so the role too: claims without one take it away.
    pub fn set_claims(&mut self, claims: Option<Claims>) {
        self.role =
            claims.as_ref().and_then(Claims::role).unwrap_or_else(|| DEFAULT_ROLE.to_owned());
        self.claims = claims;
    }

    /// As an app set them, with the role as it is now. `None` if there never were any.
    pub fn custom_claims(&self) -> Option<Map<String, Value>> {
        let mut fields = self.claims.as_ref().map(Claims::fields);
        if self.role != DEFAULT_ROLE
            || fields.as_ref().is_some_and(|fields| fields.contains_key("role"))
        {
            fields.get_or_insert_default().insert("role".to_owned(), self.role.clone().into());
        }
        fields
    }

    /// What goes into a token beside Gapura's own claims.
    pub fn token_claims(&self) -> Map<String, Value> {
        let mut fields = self.claims.as_ref().map(Claims::for_token).unwrap_or_default();
        fields.insert("role".to_owned(), self.role.clone().into());
        fields
    }

    pub fn into_profile(self, provider: Provider) -> Profile {
        Profile {
            uid: self.uid,
            email: self.email.map(|email| email.to_string()),
            name: self.name,
            role: self.role,
            provider,
            photo_url: self.photo_url,
        }
    }
}

/// A user with their ways to sign in.
#[derive(Clone, Debug)]
pub struct Account {
    pub user: User,
    /// In the order of their providers' ids.
    pub identities: Vec<Identity>,
}

/// An account as the Admin API shows it.
pub struct Record {
    pub account: Account,
    pub last_used_at: Option<Timestamp>,
}

impl Account {
    pub fn providers(&self) -> Vec<Provider> {
        let by_link = self.user.uses_email_link && self.user.email.is_some();
        let password = (self.user.has_password() || by_link).then_some(Provider::PASSWORD);
        let phone = self.user.phone.as_ref().map(|_| Provider::PHONE);
        let outside = self.identities.iter().map(|identity| identity.provider.clone());
        password.into_iter().chain(phone).chain(outside).collect()
    }
}

/// The user as stored now, and how this sign-in was made.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Profile {
    pub uid: String,
    #[schema(required)]
    pub email: Option<String>,
    pub name: String,
    pub role: String,
    pub provider: Provider,
    #[serde(rename = "photoURL")]
    #[schema(required)]
    pub photo_url: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Name(String);

impl Name {
    pub const MAX_LENGTH: usize = 256;

    /// For names from other systems, where nobody is at hand to correct them.
    pub fn mend(given: &str) -> Self {
        Self(text::single_line(given, Self::MAX_LENGTH))
    }

    pub fn parse(typed: &str) -> Result<Self> {
        let name = text::trim(typed);
        if name.chars().count() > Self::MAX_LENGTH {
            return Err(AuthError::NameTooLong);
        }
        if name.chars().any(char::is_control) {
            return Err(AuthError::InvalidName);
        }
        Ok(Self(name.to_owned()))
    }
}

impl From<Name> for String {
    fn from(name: Name) -> Self {
        name.0
    }
}

/// A uid that another system chose, within Firebase's limits.
pub fn parse_uid(text: &str) -> Option<String> {
    ((1..=128).contains(&text.chars().count()) && !text.contains(char::is_control))
        .then(|| text.to_owned())
}

/// Roles go into tokens and rules, so they are plain words.
pub fn parse_role(text: &str) -> Result<String> {
    let role = text::trim(text);
    let plain = role.chars().all(|c| c.is_alphanumeric() || " _-.:".contains(c));
    (plain && (1..=64).contains(&role.chars().count()))
        .then(|| role.to_owned())
        .ok_or(AuthError::InvalidRole)
}
