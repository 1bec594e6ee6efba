//! Custom tokens, and a session's first ID and refresh token.

use std::time::Duration;

use serde::Deserialize;
use serde_json::json;

use crate::{
    auth::{Arrival, Core, Sessions, SignIn},
    crypto::{
        RefreshToken, Secret,
        jwt::{self, CUSTOM_TOKEN_AUDIENCE},
    },
    model::{Account, AuthError, Caller, Client, Result, ServiceKey, Session, User, text},
    settings::ProjectSettings,
};

pub(in crate::auth) const CUSTOM_TOKEN_LIFE: Duration = Duration::from_mins(10);
/// How long a spent token still works, for other tabs and for replies that got lost.
pub(super) const GRACE: Duration = Duration::from_mins(1);

/// Between the generations of two chains of one session: more than any chain reaches.
const BRANCH_GAP: i64 = 1 << 24;

pub struct Tokens {
    pub uid: String,
    pub id_token: String,
    pub refresh_token: Secret,
    pub expires_in: u64,
}

#[derive(Deserialize)]
struct CustomClaims {
    exp: i64,
    claims: SessionClaim,
}

#[derive(Deserialize)]
struct SessionClaim {
    sid: String,
}

pub(in crate::auth) fn required(token: &str) -> Result<&str> {
    Some(text::trim_all_marks(token))
        .filter(|token| !token.is_empty())
        .ok_or(AuthError::TokenRequired)
}

fn custom_token_issuer(project_id: &str) -> String {
    format!("gapura@{project_id}.invalid")
}

impl Sessions {
    /// Why a session gets no tokens. It still opens Gapura's own pages, where its user can mend that.
    pub fn lack_of(&self, caller: &Caller) -> Option<AuthError> {
        self.check_fit_for_tokens(caller).err()
    }

    /// The answer to a registration always has one, even if it is good only once the address is confirmed.
    pub async fn custom_token_of_newcomer(&self, caller: &Caller) -> Result<String> {
        match self.check_fit_for_tokens(caller) {
            // Under our own key, since Firebase would take the project's at once.
            Err(AuthError::ConfirmationRequired) => self.sign_custom_token(caller, None).await,
            _ => self.custom_token(caller).await,
        }
    }

    /// Beside a Firebase project its service account signs, so that Firebase takes the token.
    pub async fn custom_token(&self, caller: &Caller) -> Result<String> {
        self.check_fit_for_tokens(caller)?;
        self.sign_custom_token(caller, self.settings.project.as_ref()).await
    }

    async fn sign_custom_token(
        &self,
        Caller { user, session }: &Caller,
        project: Option<&ProjectSettings>,
    ) -> Result<String> {
        let mut carried = user.token_claims();
        carried.extend(
            session
                .second_factor
                .as_ref()
                .map(|factor| ("second_factor".into(), json!(factor.kind))),
        );
        carried.extend([
            ("provider".into(), json!(session.provider)),
            ("sid".into(), json!(session.id)),
        ]);
        let claims = |issuer: &str| {
            let now = self.clock.now();
            json!({
                "iss": issuer,
                "sub": issuer,
                "aud": CUSTOM_TOKEN_AUDIENCE,
                "iat": now.seconds(),
                "exp": (now + CUSTOM_TOKEN_LIFE).seconds(),
                "uid": user.uid,
                "claims": carried,
            })
        };
        if let Some(project) = project {
            self.copy_before_sign_in(&user.uid).await;
            return project.account.key.sign(&claims(&project.account.email));
        }
        let mut claims = claims(&custom_token_issuer(&self.settings.site.project_id));
        // The token seeds the first refresh token, so a copy of the database must not suffice to make it again.
        claims["jti"] = json!(Secret::random().expose());
        self.sign(self.signing_key().await?, "JWT", claims).await
    }

    /// Takes one of Gapura's own, which stands for a session, or a backend's, which opens one.
    pub async fn exchange_custom_token(
        &self,
        token: &str,
        client: &Client,
    ) -> Result<(Tokens, Arrival)> {
        let token = required(token)?;
        if ServiceKey::id_in(&jwt::claimed_issuer(token)?).is_some() {
            let sign_in = self.login_with_backends_token(token, client).await?.signed_in()?;
            let arrival = sign_in.arrival;
            return Ok((self.tokens_for(sign_in, client).await?, arrival));
        }
        self.keys.current().await?;
        let kid = jwt::claimed_kid(token)?;
        let account = self.settings.project.as_ref().map(|project| &project.account);
        let (claims, in_force): (CustomClaims, _) = match account
            .filter(|account| account.key.kid == kid)
        {
            Some(account) => (
                account.key.public.verify(token, &[&account.email], &[CUSTOM_TOKEN_AUDIENCE])?,
                true,
            ),
            None => {
                let key = self.keys.known_by_kid(&kid).ok_or(AuthError::InvalidToken)?;
                let [issuer, earlier] = self.audiences().map(custom_token_issuer);
                (
                    key.signer.public.verify(
                        token,
                        &[&issuer, &earlier],
                        &[CUSTOM_TOKEN_AUDIENCE],
                    )?,
                    self.key_in_force(&key),
                )
            }
        };
        let caller = self.live_caller(&claims.claims.sid).await?;
        self.check_age(claims.exp, in_force)?;
        Ok((self.first_tokens(caller, token, client).await?, Arrival::Returning))
    }

    /// For clients that skip the custom token.
    pub async fn tokens_for(&self, sign_in: SignIn, client: &Client) -> Result<Tokens> {
        self.first_tokens(sign_in.caller, Secret::random().expose(), client).await
    }

    async fn first_tokens(
        &self,
        mut caller: Caller,
        seed: &str,
        client: &Client,
    ) -> Result<Tokens> {
        // First, so that a refusal does not spend the custom token.
        self.check_fit_for_tokens(&caller)?;
        let now = self.clock.now();
        let refresh_token = RefreshToken::derive(caller.session.chain(), seed);
        let mut db = self.store.write_for(&caller.user.uid).await?;
        self.touch(&mut db, &mut caller.session, Some(client)).await?;
        if db.first_exchange(&caller.session.id, now).await?.is_none_or(|first| first + GRACE < now)
        {
            return Err(AuthError::InvalidToken);
        }
        db.insert_refresh_token(caller.session.chain(), 0, refresh_token.hash()).await?;
        db.commit().await?;
        self.tokens(caller, refresh_token).await
    }
}

impl Core {
    pub(in crate::auth) fn lacks_confirmation(&self, user: &User) -> bool {
        self.settings.site.sign_up.confirmed_only && !user.email_verified
    }

    pub(in crate::auth) fn check_fit_for_tokens(&self, caller: &Caller) -> Result<()> {
        self.check_fit(&caller.user, &caller.session)
    }

    pub(super) fn check_fit(&self, user: &User, session: &Session) -> Result<()> {
        // A backend that signs someone in answers for them itself.
        if session.service_key.is_some() {
            return Ok(());
        }
        if self.lacks_confirmation(user) {
            return Err(AuthError::ConfirmationRequired);
        }
        (session.second_factor.is_some() || !self.requires_second_factor())
            .then_some(())
            .ok_or(AuthError::SecondFactorNotEnrolled)
    }

    /// A refresh token cannot be made again from its hash, so this starts another chain in the same
    /// session. The earlier chain works until the new one is used.
    pub(in crate::auth) async fn branch_tokens(
        &self,
        mut caller: Caller,
        client: &Client,
    ) -> Result<Tokens> {
        let refresh_token = RefreshToken::derive(caller.session.chain(), Secret::random().expose());
        let mut db = self.store.write_for(&caller.user.uid).await?;
        self.touch(&mut db, &mut caller.session, Some(client)).await?;
        let generation = db.newest_generation(caller.session.chain()).await? + BRANCH_GAP;
        db.insert_refresh_token(caller.session.chain(), generation, refresh_token.hash()).await?;
        db.commit().await?;
        self.tokens(caller, refresh_token).await
    }

    async fn tokens(&self, caller: Caller, refresh_token: RefreshToken) -> Result<Tokens> {
        self.check_fit_for_tokens(&caller)?;
        let Caller { user, session } = caller;
        let account = self.store.read().await?.account(user).await?;
        self.keys.current().await?;
        self.tokens_of(&account, &session, refresh_token).await
    }

    /// For a request that has caught up with the keys.
    pub(super) async fn tokens_of(
        &self,
        account: &Account,
        session: &Session,
        refresh_token: RefreshToken,
    ) -> Result<Tokens> {
        let claims = self.id_token_claims(account, session).into();
        Ok(Tokens {
            id_token: self.sign(self.known_signing_key()?, "JWT", claims).await?,
            uid: account.user.uid.clone(),
            refresh_token: refresh_token.into_secret(),
            expires_in: self.settings.id_token_ttl.as_secs(),
        })
    }
}
