//! What an app asks for when it sends someone here.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{
    auth::{Core, Homecoming},
    crypto::is_identifier,
    model::{
        Application, Asked, AuthError, Caller, Email, Language, Result, Scopes, Timestamp,
        oauth::{Parameters, error_code, with_parameters},
        unless_outage,
    },
};

/// SHA-256 in base64url.
const CHALLENGE_LENGTH: usize = 43;

#[derive(Serialize, Deserialize)]
pub struct AppRequest {
    pub app_name: String,
    pub login_hint: Option<String>,
    pub language: Option<Language>,
    pub(super) prompt: Option<Prompt>,
    pub(super) asker: Asker,
    /// In seconds.
    max_age: Option<u32>,
    /// Whom the app expects.
    subject: Option<String>,
    asked_at: Timestamp,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Prompt {
    /// No page may be shown.
    None,
    Login,
    Create,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Asker {
    Client {
        id: String,
        state: Option<String>,
        asked: Asked,
    },
    /// A Firebase app has no `state` to check, so its request is bound to the browser.
    Frontend {
        home: Homecoming,
        browser_hash: String,
    },
}

impl Prompt {
    fn parse(text: &str) -> Result<Option<Self>> {
        let words: Vec<_> = text.split_whitespace().collect();
        // Operators register every client, so consent has been given.
        let known = |word| ["login", "create", "consent", "select_account"].contains(word);
        match words[..] {
            ["none"] => Ok(Some(Self::None)),
            _ if !words.iter().all(known) => Err(AuthError::InvalidParameter("prompt")),
            _ if words.contains(&"create") => Ok(Some(Self::Create)),
            _ => Ok(words.iter().any(|word| *word != "consent").then_some(Self::Login)),
        }
    }
}

impl Asker {
    pub fn of_client(app: &Application, redirect_uri: &str, given: &Parameters) -> Result<Self> {
        let refused =
            [("request", "request_not_supported"), ("request_uri", "request_uri_not_supported")];
        for (name, code) in refused {
            if given.token(name)?.is_some() {
                return Err(AuthError::Unsupported(code));
            }
        }
        if given.required("response_type")? != "code" {
            return Err(AuthError::Unsupported("unsupported_response_type"));
        }
        if given.optional("response_mode")?.is_some_and(|mode| mode != "query") {
            return Err(AuthError::InvalidParameter("response_mode"));
        }
        let asked = Asked {
            redirect_uri: redirect_uri.to_owned(),
            scopes: Scopes::parse(given.optional("scope")?.unwrap_or_default())?,
            nonce: given.optional("nonce")?.map(str::to_owned),
            code_challenge: code_challenge(app, given)?,
        };
        let state = given.optional("state")?.map(str::to_owned);
        Ok(Self::Client { id: app.id.clone(), state, asked })
    }
}

fn code_challenge(app: &Application, given: &Parameters) -> Result<Option<String>> {
    let is_hash = |text: &str| text.len() == CHALLENGE_LENGTH && is_identifier(text);
    match (given.optional("code_challenge")?, given.optional("code_challenge_method")?) {
        (None, None) if !app.is_public() => Ok(None),
        (Some(challenge), Some("S256")) if is_hash(challenge) => Ok(Some(challenge.to_owned())),
        (Some(_), None | Some("plain")) => {
            Err(AuthError::InvalidParameter("code_challenge_method"))
        }
        _ => Err(AuthError::InvalidParameter("code_challenge")),
    }
}

impl AppRequest {
    /// Whether this session has come about since the app asked.
    pub(super) fn has_led_to(&self, caller: &Caller) -> bool {
        caller.session.created_at > self.asked_at
    }

    pub(super) fn takes(&self, caller: &Caller, now: Timestamp) -> bool {
        let recent = |most: u32| now < caller.session.auth_time + Duration::from_secs(most.into());
        let earlier_will_do = !matches!(self.prompt, Some(Prompt::Login | Prompt::Create))
            && self.max_age.is_none_or(recent);
        self.subject.as_ref().is_none_or(|uid| *uid == caller.user.uid)
            && (earlier_will_do || self.has_led_to(caller))
    }
}

impl Core {
    pub(super) async fn read_request(
        &self,
        app_name: String,
        asker: Asker,
        given: &Parameters,
    ) -> Result<AppRequest> {
        let mut subject = None;
        if let Some(hint) = given.token("id_token_hint")? {
            let refusal = AuthError::InvalidParameter("id_token_hint");
            let token = self.client_token(hint).await.map_err(unless_outage(refusal))?;
            let is_askers = matches!(&asker, Asker::Client { id, .. } if *id == token.aud);
            subject =
                Some((is_askers && token.scope.is_none()).then_some(token.sub).ok_or(refusal)?);
        }
        let seconds = |text: &str| text.parse().map(|age: u64| age.try_into().unwrap_or(u32::MAX));
        let max_age = given.optional("max_age")?.map(seconds).transpose();
        // It only fills in an input, so one that is no address is dropped.
        let login_hint = given.optional("login_hint")?.and_then(|hint| Email::parse(hint).ok());
        Ok(AppRequest {
            app_name,
            login_hint: login_hint.map(|email| email.to_string()),
            language: given.language(),
            prompt: Prompt::parse(given.optional("prompt")?.unwrap_or_default())?,
            asker,
            max_age: max_age.map_err(|_| AuthError::InvalidParameter("max_age"))?,
            subject,
            asked_at: self.clock.now(),
        })
    }

    /// A listed return address, with a code or a refusal.
    pub(super) fn answer_at(
        &self,
        address: &str,
        state: Option<&str>,
        outcome: Result<String>,
    ) -> String {
        let refusal = outcome.as_ref().err();
        let description = refusal.map(|error| error.fixed_message(Language::ENGLISH));
        let answer = [
            ("code", outcome.as_deref().ok()),
            ("error", refusal.copied().map(error_code)),
            ("error_description", description.as_deref()),
            ("state", state),
            ("iss", Some(self.settings.site.public_url.as_str())),
        ];
        with_parameters(address, &answer)
    }
}
