//! What ID tokens and session cookies say.

use std::{ops::RangeInclusive, time::Duration};

use serde_json::{Map, Value, json};

use super::Signed;
use crate::{
    auth::{Core, Operator},
    crypto::random_id,
    model::{Account, AuthError, Caller, Claims, Result, Session, claims::overlaid, time::days},
    settings::issuers,
};

pub(super) const COOKIE_LIFE: RangeInclusive<Duration> = Duration::from_mins(5)..=days(14);

impl Operator {
    /// It has the claims of now, and not the token's: those could carry an old role for two weeks.
    pub async fn session_cookie(&self, id_token: &str, life: Duration) -> Result<String> {
        if !COOKIE_LIFE.contains(&life) {
            return Err(AuthError::InvalidDuration);
        }
        let caller = self.caller_of(id_token).await?;
        self.check_fit_for_tokens(&caller)?;
        let Caller { user, session } = caller;
        // Its session may have stayed, and a new cookie would pass the check that the token fails.
        if let Signed::Own(token) = self.check_signature(id_token).await?
            && token.iat < user.valid_since().min(self.clock.now()).seconds()
        {
            return Err(AuthError::SessionEnded);
        }
        let mut claims = self.id_token_claims(&self.account(user).await?, &session);
        claims.insert(
            "iss".into(),
            json!(issuers::firebase_session_cookies(&self.settings.site.project_id)),
        );
        claims.insert(
            "exp".into(),
            json!(claims["iat"].as_u64().unwrap_or_default() + life.as_secs()),
        );
        self.sign(self.signing_key().await?, "JWT", claims.into()).await
    }
}

impl Core {
    /// What firebase-admin demands as `iss`.
    pub(super) fn firebase_issuer(&self) -> String {
        issuers::firebase_id_tokens(&self.settings.site.project_id)
    }

    pub(super) fn id_token_claims(
        &self,
        Account { user, identities }: &Account,
        session: &Session,
    ) -> Map<String, Value> {
        let email = user.email.as_ref().map(|email| ("email", email.as_str()));
        let phone = user.phone.as_ref().map(|phone| ("phone", phone.as_str()));
        let outside =
            identities.iter().map(|identity| (identity.provider.id(), identity.subject.as_str()));
        let identities: Value = email
            .into_iter()
            .chain(phone)
            .chain(outside)
            .map(|(kind, id)| (kind, json!([id])))
            .collect();
        let now = self.clock.now();
        let (issuer, auth_time) = match self.settings.firebase_issuer {
            // A live session was not revoked, but a backend judges that by this time alone.
            true => (self.firebase_issuer(), session.auth_time.max(user.valid_since().min(now))),
            false => (self.settings.site.public_url.clone(), session.auth_time),
        };
        let mut sign_in = json!({ "identities": identities, "sign_in_provider": session.provider });
        if let Some(factor) = &session.second_factor {
            sign_in["sign_in_second_factor"] = json!(factor.kind);
            sign_in["second_factor_identifier"] = json!(factor.id);
        }
        let own = json!({
            "iss": issuer,
            "aud": self.settings.site.project_id,
            "sub": user.uid,
            "user_id": user.uid,
            "iat": now.seconds(),
            "exp": (now + self.settings.id_token_ttl).seconds(),
            "auth_time": auth_time.seconds(),
            "jti": random_id(),
            "sid": session.id,
            "provider_id": session.is_anonymous().then_some(&session.provider),
            "email": user.email,
            "email_verified": email.map(|_| user.email_verified),
            "phone_number": user.phone,
            "name": Some(&user.name).filter(|name| !name.is_empty()),
            "picture": user.photo_url,
            "firebase": sign_in,
        });
        let mut claims = user.token_claims();
        // A role that came with a custom token would outlast a demotion.
        claims.extend(
            session.claims.iter().flat_map(Claims::for_token).filter(|(name, _)| name != "role"),
        );
        overlaid(claims, own)
    }
}
