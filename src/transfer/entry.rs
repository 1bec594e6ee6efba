//! Turning the fields of one row, from any format, into an account.

use serde_json::{Map, Value};

use super::{Options, Row, values};
use crate::{
    crypto::{password, random_id},
    model::{
        Account, Claims, Email, Factors, Identity, Language, Name, Phone, Provider, StoredHash,
        User, claims, parse_photo_url, parse_role, parse_uid, text,
    },
    providers::label,
};

/// Firebase writes this when the exporter may not read hashes.
const REDACTED: &[u8] = b"REDACTED";

pub struct Entry {
    pub account: Account,
    pub format: Format,
    /// False when the row had none, and one was made up.
    pub has_uid: bool,
    /// What the file has no place for, and so cannot be said to have changed.
    pub unstated: Vec<Field>,
    /// What the row has and Gapura does not keep.
    pub losses: Vec<String>,
    /// Set by `--update` for a user who is there already.
    pub update: Option<Update>,
}

/// What `--update` takes or leaves as a whole.
#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Email,
    Password,
    Phone,
    Identities,
    Name,
    Photo,
    Role,
    Claims,
    Disabled,
}

/// The fields that changed in the other system, by what became of them.
#[derive(Default)]
pub struct Update {
    pub taken: Vec<&'static str>,
    /// Changed in Gapura too.
    pub kept: Vec<&'static str>,
    /// The new value is another user's.
    pub clashing: Vec<&'static str>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Format {
    #[default]
    Firebase,
    Gapura,
    Auth0,
    Table,
}

impl Format {
    /// It is stored with each imported user.
    pub fn letter(self) -> char {
        match self {
            Self::Firebase => 'f',
            Self::Gapura => 'g',
            Self::Auth0 => 'a',
            Self::Table => 't',
        }
    }
}

#[derive(Debug, PartialEq)]
pub enum Problem {
    /// The row is sound, but is no user that Gapura can have.
    Skipped(String),
    Rejected(String),
    NeedsHashParameters,
}

impl<T: ToString> From<T> for Problem {
    fn from(reason: T) -> Self {
        Self::Rejected(reason.to_string())
    }
}

/// Trimmed text; empty means absent.
#[derive(Default)]
pub struct Fields<'a> {
    pub format: Format,
    pub uid: &'a str,
    pub email: &'a str,
    pub email_verified: &'a str,
    pub phone: &'a str,
    pub name: &'a str,
    pub photo_url: &'a str,
    pub role: &'a str,
    /// Firebase's custom claims, as JSON.
    pub claims: &'a str,
    pub disabled: &'a str,
    pub language: &'a str,
    pub created_at: &'a str,
    pub last_login_at: &'a str,
    pub upstream_valid_from: &'a str,
    pub uses_email_link: bool,
    pub factors: Factors,
    pub hash: Hash<'a>,
    /// Each provider's id, with the user's id, email, name and photo there.
    pub identities: Vec<(&'a str, [&'a str; 4])>,
    pub losses: Vec<String>,
    pub unstated: Vec<Field>,
}

#[derive(Default)]
pub enum Hash<'a> {
    #[default]
    Absent,
    Firebase {
        hash: &'a str,
        salt: &'a str,
    },
    /// One that names its own algorithm, with the rule for which bytes it covers.
    Encoded {
        rule: &'a str,
        hash: &'a str,
    },
}

fn present(text: &str) -> Option<&str> {
    Some(text).filter(|text| !text.is_empty())
}

impl Fields<'_> {
    pub fn into_row(self, number: u64, options: &Options) -> Row {
        Row {
            number,
            label: text::single_line(present(self.uid).unwrap_or(self.email), 128),
            content: self.entry(options),
        }
    }

    fn entry(&self, options: &Options) -> Result<Entry, Problem> {
        let email = present(self.email).map(Email::parse).transpose()?;
        values::refuse_rounded(self.uid, "the uid")?;
        let uid = present(self.uid).map_or_else(|| Some(random_id()), parse_uid);
        let uid =
            uid.ok_or("the uid is longer than 128 characters or holds a control character")?;
        let time = |text, what| options.dates.read(text, what);
        let created_at = time(self.created_at, "the creation time")?.unwrap_or(options.now);
        let language = Language::from_tag(self.language)
            .unwrap_or_else(|| Language::from_stored(self.language));
        let mut user = User::new(uid, email, Name::mend(self.name), language, created_at);
        user.email_verified =
            values::flag(self.email_verified, "the verified flag")? && user.email.is_some();
        user.disabled = values::flag(self.disabled, "the disabled flag")?;
        user.last_login_at = time(self.last_login_at, "the last sign-in")?;
        user.upstream_valid_from =
            time(self.upstream_valid_from, "the revocation time")?.unwrap_or_default();
        user.photo_url = parse_photo_url(self.photo_url).ok();
        user.password_hash = self.password_hash(options)?;
        (user.uses_email_link, user.factors) = (self.uses_email_link, self.factors.clone());

        let (mut losses, mut unstated) = (self.losses.clone(), self.unstated.clone());
        user.phone = self.phone(&mut losses);
        if matches!(self.hash, Hash::Firebase { hash, .. } if values::base64(hash).is_some_and(|hash| hash == REDACTED))
        {
            unstated.push(Field::Password);
        }
        self.read_rights(&mut user, &mut losses)?;
        let identities = self.identities(&mut losses)?;
        if self.name.chars().count() > Name::MAX_LENGTH {
            losses.push("the end of its name, which is too long".into());
        }
        if user.photo_url.is_none() && !self.photo_url.is_empty() {
            losses.push("its photo, which is not an http or https URL".into());
        }
        let has_uid = !self.uid.is_empty();
        if !has_uid && user.email.is_none() && user.phone.is_none() && identities.is_empty() {
            return Err(Problem::Skipped("it has no uid, email, phone number or provider".into()));
        }
        Ok(Entry {
            account: Account { user, identities },
            format: self.format,
            has_uid,
            unstated,
            losses,
            update: None,
        })
    }

    fn phone(&self, losses: &mut Vec<String>) -> Option<Phone> {
        let written = present(self.phone)?;
        // Spreadsheets and Supabase drop the plus. Without it, a point is that of a decimal number.
        let phone = if written.starts_with('+') {
            Phone::parse(written).ok()
        } else {
            let whole = written
                .split_once('.')
                .filter(|(_, zeros)| zeros.bytes().all(|byte| byte == b'0'))
                .map_or(written, |(whole, _)| whole);
            Phone::parse(&format!("+{whole}")).ok().filter(|_| !whole.contains('.'))
        };
        match &phone {
            None => {
                losses.push("its phone number, which is not a number with its country code".into())
            }
            // A spreadsheet drops a national number's 0 too, and the two cannot be told apart.
            Some(phone) if !written.starts_with('+') => {
                losses.push(format!(
                    "a + before its phone number, which is read as {}",
                    phone.as_str()
                ));
            }
            Some(_) => {}
        }
        phone
    }

    /// A claim that cannot be kept costs the user that claim, not their account.
    fn read_rights(&self, user: &mut User, losses: &mut Vec<String>) -> Result<(), Problem> {
        if let Some(json) = present(self.claims).filter(|json| *json != "null") {
            let mut fields: Map<String, Value> = serde_json::from_str(json).map_err(|_| {
                "the custom claims are not a JSON object; in a CSV they need quotes, so prefer the JSON export"
            })?;
            let count = fields.len();
            if claims::role_in(&fields).is_err() {
                fields.remove("role");
                losses.push(
                    "its claim role, which is not one plain word; the role is the default".into(),
                );
            }
            for name in claims::RESERVED.into_iter().filter(|name| fields.remove(*name).is_some()) {
                losses.push(format!("its claim {name}, a name that tokens reserve"));
            }
            let role = claims::role_in(&fields)?;
            let json = if fields.len() == count {
                json.to_owned()
            } else {
                Value::Object(fields).to_string()
            };
            user.claims = Claims::parse(&json).ok();
            user.role = role.unwrap_or_else(|| user.role.clone());
            if user.claims.is_none() {
                losses.push(format!(
                    "its custom claims other than role, which are over {} bytes",
                    Claims::MAX_BYTES
                ));
            }
        }
        if let Some(role) = present(self.role) {
            user.role = parse_role(role)?;
        }
        Ok(())
    }

    fn identities(&self, losses: &mut Vec<String>) -> Result<Vec<Identity>, Problem> {
        if self.identities.len() > 32 {
            return Err("it has more than 32 providers".into());
        }
        let mut identities = Vec::<Identity>::new();
        for &(id, details) in &self.identities {
            let [Some(subject), email, name, photo_url] = details.map(present) else { continue };
            let Some(provider) = Provider::outside(id) else {
                losses.push("its link to a provider whose id is unreadable".into());
                continue;
            };
            let label = label(&provider).to_owned();
            if identities.iter().any(|earlier| earlier.provider == provider) {
                losses.push(format!("its second {label} account"));
                continue;
            }
            values::refuse_rounded(subject, &format!("the {label} id"))?;
            let (email, owned) = (email.and_then(|email| Email::parse(email).ok()), str::to_owned);
            let identity = Identity::new(
                provider,
                subject.to_owned(),
                email,
                name.map(owned),
                photo_url.map(owned),
            );
            identities.push(
                identity.map_err(|_| {
                    format!("the {label} id is too long or holds a control character")
                })?,
            );
        }
        identities.sort_by(|a, b| a.provider.cmp(&b.provider));
        Ok(identities)
    }

    fn password_hash(&self, options: &Options) -> Result<Option<StoredHash>, Problem> {
        let (rule, encoded) = match self.hash {
            Hash::Absent | Hash::Encoded { hash: "", .. } => return Ok(None),
            // Django's mark of an account that has no password.
            Hash::Encoded { hash, .. }
                if hash == "!" || (hash.starts_with('!') && hash.len() == 41) =>
            {
                return Ok(None);
            }
            Hash::Encoded { rule, hash } => (rule, hash.to_owned()),
            Hash::Firebase { hash, salt } => {
                let hash = values::base64(hash).ok_or("the password hash is not base64")?;
                if hash.is_empty() || hash == REDACTED {
                    return Ok(None);
                }
                let parameters =
                    options.firebase_hash.as_ref().ok_or(Problem::NeedsHashParameters)?;
                if hash.len() != parameters.signer_key.len() {
                    return Err("the password hash is not as long as --hash-key, so one of the two is wrong".into());
                }
                (
                    "raw",
                    parameters
                        .encode(&values::base64(salt).ok_or("the salt is not base64")?, &hash),
                )
            }
        };
        Ok(Some(password::adopt(rule, &encoded)?))
    }
}
