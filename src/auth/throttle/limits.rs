//! Each limit: what it counts, for whom, and how many in what time.

use std::time::Duration;

use super::Limit;
use crate::{
    crypto::TokenHash,
    model::{Client, Contact, Email, Recipient, Session, User, time::days},
    store::CounterKey,
};

const QUARTER_HOUR: Duration = Duration::from_mins(15);
const HOUR: Duration = Duration::from_hours(1);
const DAY: Duration = days(1);

/// Changes that shut everyone else out. Repeated without end, they would let an intruder keep the
/// owner from logging in or resetting the password.
#[derive(Clone, Copy)]
pub(in crate::auth) enum Lockout {
    ChangePassword,
    Unlink,
    EndSessions,
    ChangeFactor,
}

/// Addresses that are nobody's account get counted too, so they are not kept readable.
fn account_key(email: &Email) -> String {
    TokenHash::of(email.as_str()).into()
}

impl Limit {
    fn new(
        kind: &'static str,
        account: Option<&Email>,
        client: Option<&Client>,
        most: i64,
        window: Duration,
    ) -> Self {
        let account = account.map(account_key).unwrap_or_default();
        let address = client.map(Client::network).unwrap_or_default();
        Self { key: CounterKey { kind, account, address }, most, window }
    }

    pub fn registrations(client: &Client) -> Self {
        Self::new("register", None, Some(client), 100, HOUR)
    }

    pub fn failed_logins(client: &Client) -> Self {
        Self::new("password", None, Some(client), 300, QUARTER_HOUR)
    }

    pub fn provider_attempts(client: &Client) -> Self {
        Self::new("provider", None, Some(client), 300, QUARTER_HOUR)
    }

    pub fn address_lookups(client: &Client) -> Self {
        Self::new("lookup", None, Some(client), 300, QUARTER_HOUR)
    }

    pub fn mail_requests(client: &Client) -> Self {
        Self::new("mail", None, Some(client), 100, HOUR)
    }

    pub fn resets(to: &Email) -> Self {
        Self::new("mail", Some(to), None, 5, HOUR)
    }

    /// Apart from the resets that anyone can ask for, and so use up.
    pub fn operators_mails(to: &Email) -> Self {
        Self::new("operator mail", Some(to), None, 10, HOUR)
    }

    /// Each account has its own, so that no other can use them up.
    pub fn confirmations_by(user: &User, to: &Email) -> Self {
        let key =
            CounterKey { kind: "confirm", account: account_key(to), address: user.uid.clone() };
        Self { key, most: 5, window: HOUR }
    }

    /// Against a flood from many accounts.
    pub fn confirmations(to: &Email) -> Self {
        Self::new("confirm", Some(to), None, 50, HOUR)
    }

    pub fn changes_of_address(to: &Email) -> Self {
        Self::new("change email", Some(to), None, 50, HOUR)
    }

    /// One provider's token can be presented again and again, and costs no hash.
    pub fn provider_sessions(client: &Client) -> Self {
        Self::new("provider session", None, Some(client), 300, QUARTER_HOUR)
    }

    /// Per user, since a backend may exchange everyone's tokens from one address.
    pub fn custom_sessions(user: &User) -> Self {
        let key = CounterKey {
            kind: "custom session",
            account: user.uid.clone(),
            address: String::new(),
        };
        Self { key, most: 300, window: QUARTER_HOUR }
    }

    /// Each is a webhook, and everyone else's wait behind it.
    pub fn profile_changes(user: &User) -> Self {
        let key = CounterKey { kind: "profile", account: user.uid.clone(), address: String::new() };
        Self { key, most: 100, window: HOUR }
    }

    pub fn app_requests(client: &Client) -> Self {
        Self::new("app request", None, Some(client), 1000, QUARTER_HOUR)
    }

    /// For each session and app, so that no other of either can use them up.
    pub fn app_sign_ins(session: &Session, app: &str) -> Self {
        let key = CounterKey {
            kind: "app sign-in",
            account: session.id.clone(),
            address: app.to_owned(),
        };
        Self { key, most: 300, window: QUARTER_HOUR }
    }

    pub fn guests(client: &Client) -> Self {
        Self::new("guest", None, Some(client), 100, HOUR)
    }

    /// What sending a link or a code counts against.
    pub fn challenges(asker: &Asker) -> Vec<Self> {
        match asker.to {
            Contact::Email(_) => {
                let mail = Self::mail_requests(asker.client);
                [mail].into_iter().chain(asker.limits("sign-in link", [5, 20], HOUR)).collect()
            }
            Contact::Phone(_) => {
                let own =
                    [asker.at_large("text", 60, HOUR), asker.at_large("daily text", 100, DAY)];
                [own, asker.limits("text", [5, 10], HOUR), asker.limits("daily text", [8, 20], DAY)]
                    .into_iter()
                    .flatten()
                    .collect()
            }
        }
    }

    pub fn wrong_codes(asker: &Asker) -> Vec<Self> {
        // Or a few guesses at each of many accounts would add up.
        let everyones = (!asker.familiar).then(|| asker.at_large("code", 200, DAY));
        everyones.into_iter().chain(asker.limits("code", [10, 30], DAY)).collect()
    }

    /// Each view of the login page begins one for autofill. Those must not use up a user's own.
    pub fn ceremonies(uid: Option<&str>, client: &Client) -> Self {
        let (account, address) = (uid.unwrap_or_default().to_owned(), client.network());
        Self {
            key: CounterKey { kind: "ceremony", account, address },
            most: if uid.is_some() { 60 } else { 3000 },
            window: QUARTER_HOUR,
        }
    }

    /// Familiar networks are counted apart, so that whoever has the password cannot shut those out.
    pub fn wrong_second_factors(user: &User, familiar: bool) -> [Self; 2] {
        [("second factor", 10, QUARTER_HOUR), ("daily second factor", 30, DAY)].map(
            |(kind, most, window)| {
                let address = if familiar { "familiar" } else { "" }.to_owned();
                Self { key: CounterKey { kind, account: user.uid.clone(), address }, most, window }
            },
        )
    }

    pub fn lockouts(change: Lockout, user: &User) -> Self {
        let kind = match change {
            Lockout::ChangePassword => "change password",
            Lockout::Unlink => "unlink",
            Lockout::EndSessions => "end sessions",
            Lockout::ChangeFactor => "change factor",
        };
        let key = CounterKey { kind, account: user.uid.clone(), address: String::new() };
        Self { key, most: 10, window: HOUR }
    }

    /// Counted apart from links, and from what squatters cause, so that neither can silence them.
    pub fn notices(to: &Recipient) -> Self {
        let kind = if to.confirmed { "notice" } else { "unconfirmed notice" };
        Self::new(kind, Some(to.email), None, 20, HOUR)
    }

    pub(super) fn wrong_passwords_from(email: &Email, client: &Client) -> Self {
        Self::new("password", Some(email), Some(client), 10, QUARTER_HOUR)
    }

    pub(super) fn all_texts(most: i64) -> Self {
        Self::new("all texts", None, None, most, DAY)
    }

    pub(super) fn wrong_passwords(email: &Email) -> Self {
        Self::new("password", Some(email), None, 100, HOUR)
    }
}

/// Someone who has codes sent to an address or number, or types them.
pub(in crate::auth) struct Asker<'a> {
    pub(super) to: &'a Contact,
    pub(super) client: &'a Client,
    /// The recipient's account has signed in from this network.
    pub(super) familiar: bool,
}

impl Asker<'_> {
    /// For this recipient: one for the asker's network, and a higher one that networks share. So one
    /// stranger cannot use it up, and no number of them can use up that of the familiar networks.
    fn limits(&self, kind: &'static str, [own, shared]: [i64; 2], window: Duration) -> [Limit; 2] {
        let group = if self.familiar { "familiar" } else { "" };
        let own_network = if self.familiar { self.client.network() } else { self.client.site() };
        [(own_network, own), (group.to_owned(), shared)].map(|(address, most)| {
            let account = TokenHash::of(self.to.as_str()).into();
            Limit { key: CounterKey { kind, account, address }, most, window }
        })
    }

    /// For all recipients together.
    fn at_large(&self, kind: &'static str, most: i64, window: Duration) -> Limit {
        Limit {
            key: CounterKey { kind, account: String::new(), address: self.client.site() },
            most,
            window,
        }
    }
}
