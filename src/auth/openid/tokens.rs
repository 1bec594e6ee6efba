//! Exchanging a code or a refresh token.

use std::time::Duration;

use crate::{
    auth::{OpenId, session::LONGEST_IDLE},
    crypto::{RefreshToken, Secret, TokenHash},
    model::{
        Application, AuthError, Caller, ChainKind, Grant, Result, Scopes, oauth::Parameters,
        unless_outage,
    },
};

pub(super) const CODE_LIFE: Duration = Duration::from_mins(1);

pub struct ClientTokens {
    pub access_token: String,
    pub id_token: String,
    pub refresh_token: Option<Secret>,
    pub scopes: Scopes,
    pub expires_in: u64,
}

/// A verifier without a challenge is refused too: someone may have cut the challenge from the request.
fn answers_challenge(challenge: Option<&str>, verifier: Option<&str>) -> bool {
    let unguessable = |text: &str| {
        (43..=128).contains(&text.len())
            && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._~".contains(&byte))
    };
    match (challenge, verifier) {
        (Some(challenge), Some(verifier)) => {
            unguessable(verifier) && TokenHash::of(verifier).matches(challenge)
        }
        (challenge, verifier) => challenge.is_none() && verifier.is_none(),
    }
}

impl OpenId {
    pub async fn exchange(&self, app: &Application, given: &Parameters) -> Result<ClientTokens> {
        match given.required("grant_type")? {
            "authorization_code" => self.redeem(app, given).await,
            "refresh_token" => self.refresh(app, given).await,
            _ => Err(AuthError::Unsupported("unsupported_grant_type")),
        }
    }

    /// Codes and refresh tokens both begin with the id of their grant.
    async fn grant_named_in(&self, text: &str) -> Result<(Grant, Caller)> {
        let id = RefreshToken::claimed_chain(text).ok_or(AuthError::InvalidGrant)?;
        self.live_grant(id).await.map_err(unless_outage(AuthError::InvalidGrant))
    }

    async fn redeem(&self, app: &Application, given: &Parameters) -> Result<ClientTokens> {
        let (code, address) = (given.required("code")?, given.required("redirect_uri")?);
        let verifier = given.optional("code_verifier")?;
        let (grant, caller) = self.grant_named_in(code).await?;
        if !TokenHash::of(code).matches(&grant.code_hash) {
            return Err(AuthError::InvalidGrant);
        }
        let (asked, now) = (&grant.terms.asked, self.clock.now());
        let as_asked = grant.client_id == app.id
            && asked.redirect_uri == address
            && answers_challenge(asked.code_challenge.as_deref(), verifier);
        let mut db = self.store.write_for(&caller.user.uid).await?;
        if !as_asked {
            // A spent code stays in logs and in the browser's history, and must not end anything alone.
            db.delete_unredeemed_grant(&grant.id).await?;
            return db.commit().await.and(Err(AuthError::InvalidGrant));
        }
        if !db.redeem_grant(&grant.id, now, now + LONGEST_IDLE).await? {
            db.delete_grant(&grant.id).await?;
            db.commit().await?;
            tracing::warn!(uid = caller.user.uid, "a code was used twice; its grant is ended");
            return Err(AuthError::InvalidGrant);
        }
        let refresh_token = (asked.scopes.has("offline_access"))
            .then(|| RefreshToken::derive(grant.chain(), Secret::random().expose()));
        if let Some(token) = &refresh_token {
            db.insert_refresh_token(grant.chain(), 0, token.hash()).await?;
        }
        db.commit().await?;
        self.issue(
            &grant,
            &caller.user,
            asked.scopes.clone(),
            asked.nonce.as_deref(),
            refresh_token,
        )
        .await
    }

    /// For a refresh token that was ever issued for a grant that is live.
    pub(super) async fn refresh_token_holder(
        &self,
        text: &str,
    ) -> Result<(Grant, Caller, RefreshToken)> {
        let (grant, caller) = self.grant_named_in(text).await?;
        let token = RefreshToken::issued_for(grant.chain(), text).ok_or(AuthError::InvalidGrant)?;
        Ok((grant, caller, token))
    }

    async fn refresh(&self, app: &Application, given: &Parameters) -> Result<ClientTokens> {
        let (grant, mut caller, token) =
            self.refresh_token_holder(given.required("refresh_token")?).await?;
        if grant.client_id != app.id {
            return Err(AuthError::InvalidGrant);
        }
        let granted = &grant.terms.asked.scopes;
        let scopes = given
            .optional("scope")?
            .map_or(Ok(granted.clone()), |asked| granted.narrowed(asked))?;
        let (mut db, now) = (self.store.write_for(&caller.user.uid).await?, self.clock.now());
        // The address stays: this one may be that of the app's server.
        let held = self.touch(&mut db, &mut caller.session, None).await;
        held.map_err(unless_outage(AuthError::InvalidGrant))?;
        if !db.touch_grant(&grant.id, now, now + LONGEST_IDLE).await? {
            return Err(AuthError::InvalidGrant);
        }
        // Nothing else shows that a public client's token has been stolen (RFC 9700, 4.14).
        let rotates = self.settings.refresh_rotation || app.is_public();
        let (spending, next) = self.spending(grant.chain(), token, rotates);
        if db.spend_refresh_tokens(ChainKind::Grant, &[(&grant.id, &spending)]).await? != [true] {
            db.delete_grant(&grant.id).await?;
            db.commit().await?;
            tracing::warn!(
                uid = caller.user.uid,
                "a spent refresh token came back; its grant is ended"
            );
            return Err(AuthError::InvalidGrant);
        }
        db.commit().await?;
        self.issue(&grant, &caller.user, scopes, None, Some(next)).await
    }
}
