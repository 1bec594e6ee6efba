//! What mailed links and texted codes share: making one, checking a code, and signing in with it.

use crate::{
    auth::{Admission, Core, Methods, admission::Proof, require, throttle::Limit},
    crypto::{Secret, TokenHash, random_id},
    model::{AuthError, Challenge, Client, Contact, Event, Result, Sequel, TallyKind, text},
    store::{ChallengeKeys, Db},
};

const TRIES: i64 = 5;

/// A challenge that someone has met. It is spent only with the change that it brings about.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub struct Answered(pub(super) Challenge);

impl Answered {
    pub fn contact(&self) -> &Contact {
        &self.0.to
    }

    pub fn sequel(&self) -> &Sequel {
        &self.0.sequel
    }
}

/// A new challenge with its secrets. Whoever asked keeps the handle, and the recipient gets the rest.
pub(in crate::auth) struct Issued {
    pub challenge: Challenge,
    pub handle: Secret,
    pub code: Secret,
    pub link: Secret,
}

fn method_of(to: &Contact) -> &'static str {
    if matches!(to, Contact::Email(_)) { "email-link" } else { "phone" }
}

fn code_hash(handle: &str, code: &str) -> TokenHash {
    TokenHash::of(&format!("{handle} {code}"))
}

impl Core {
    /// In the transaction that lets it into this account.
    pub(in crate::auth) async fn spend_answer(
        &self,
        db: &mut Db,
        Answered(challenge): &Answered,
        uid: &str,
    ) -> Result<()> {
        if !db.delete_challenge(&challenge.id).await? {
            return Err(challenge.gone());
        }
        if challenge.actor.is_some() {
            // The account may be younger than the link.
            self.record_by(
                db,
                uid,
                Event::LinkMadeByOperator,
                Some("signIn"),
                challenge.actor.clone(),
            )
            .await?;
        }
        Ok(())
    }

    pub(super) fn require_method_for(&self, to: &Contact) -> Result<()> {
        let methods = self.settings.site.methods;
        require(if matches!(to, Contact::Email(_)) { methods.email_link } else { methods.phone })
    }

    /// Begins the transaction that sends a challenge, within the limits.
    pub(super) async fn begin_sending(&self, to: &Contact, client: &Client) -> Result<Db> {
        let asker = self.asker(&mut self.store.read().await?, to, client).await?;
        let mut db = self.store.write().await?;
        for limit in Limit::challenges(&asker) {
            self.spend(&mut db, limit).await?;
        }
        Ok(db)
    }

    pub(in crate::auth) async fn issue_challenge(
        &self,
        db: &mut Db,
        to: Contact,
        sequel: Sequel,
        actor: Option<String>,
    ) -> Result<Issued> {
        self.require_method_for(&to)?;
        let (handle, code, link) = (Secret::random(), Secret::six_digits(), Secret::random());
        let keys = ChallengeKeys {
            handle: handle.hash(),
            code: code_hash(handle.expose(), code.expose()),
            link: matches!(to, Contact::Email(_)).then(|| link.hash()),
        };
        let valid_until = self.clock.now() + Challenge::LIFE;
        let challenge =
            Challenge { id: random_id(), to, sequel, actor, undelivered: false, valid_until };
        db.insert_challenge(keys, &challenge).await?;
        Ok(Issued { challenge, handle, code, link })
    }
}

impl Methods {
    /// The challenge that the holder of this handle has asked for.
    pub async fn open_challenge(&self, handle: &str) -> Result<Challenge> {
        let found = self.store.read().await?.challenge_by_handle(TokenHash::of(handle)).await?;
        let challenge = found.ok_or(AuthError::UnknownChallenge)?;
        self.require_method_for(&challenge.to)?;
        (self.clock.now() < challenge.valid_until)
            .then_some(challenge)
            .ok_or(AuthError::ExpiredCode)
    }

    pub async fn answer_code(
        &self,
        handle: &str,
        typed: &str,
        client: &Client,
    ) -> Result<Answered> {
        let code = text::bare_code(typed);
        if code.is_empty() {
            return Err(AuthError::CodeRequired);
        }
        let challenge = self.open_challenge(handle).await?;
        let asker = self.asker(&mut self.store.read().await?, &challenge.to, client).await?;
        // Counted as wrong before it is looked at, so that guesses sent at once cannot outrun the count.
        let mut db = self.store.write().await?;
        let stored =
            db.count_wrong_try(&challenge.id, TRIES).await?.ok_or(AuthError::ExpiredCode)?;
        for limit in Limit::wrong_codes(&asker) {
            self.spend(&mut db, limit).await?;
        }
        if code_hash(handle, &code).matches(&stored) {
            return Ok(Answered(challenge));
        }
        self.tally(TallyKind::Failure, method_of(&challenge.to));
        db.commit().await.and(Err(AuthError::WrongCode))
    }

    pub async fn login_with_answer(
        &self,
        answered: &Answered,
        client: &Client,
    ) -> Result<Admission> {
        self.count_sign_in(
            method_of(answered.contact()),
            self.admit(Proof::Contact(answered), client).await,
        )
    }

    /// For showing who one is once more: it makes no account.
    pub async fn login_with_known_answer(
        &self,
        answered: &Answered,
        client: &Client,
    ) -> Result<Admission> {
        self.store
            .read()
            .await?
            .user_by_contact(answered.contact())
            .await?
            .ok_or(AuthError::UnknownUser)?;
        self.login_with_answer(answered, client).await
    }
}
