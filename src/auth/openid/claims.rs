//! What a client is told of a user.

use serde_json::{Map, Value, json};

use super::ClientTokens;
use crate::{
    auth::OpenId,
    crypto::{RefreshToken, random_id},
    model::{Grant, Result, Scopes, User, claims::overlaid},
};

/// A custom claim of one of these names would speak for an access token, or for a scope.
const KEPT_FROM_CUSTOM: [&str; 3] = ["scope", "client_id", "phone_number_verified"];

pub(super) fn user_claims(user: &User, scopes: &Scopes) -> Map<String, Value> {
    let mut claims = user.token_claims();
    claims.retain(|name, _| !KEPT_FROM_CUSTOM.contains(&name.as_str()));
    let email = user.email.as_ref().filter(|_| scopes.has("email"));
    let phone = user.phone.as_ref().filter(|_| scopes.has("phone"));
    let profile = scopes.has("profile").then_some(user);
    let own = json!({
        "sub": user.uid,
        "email": email,
        "email_verified": email.map(|_| user.email_verified),
        "phone_number": phone,
        "phone_number_verified": phone.map(|_| true),
        "name": profile.map(|user| &user.name).filter(|name| !name.is_empty()),
        "picture": profile.map(|user| &user.photo_url),
        "locale": profile.map(|user| user.language),
    });
    overlaid(claims, own)
}

impl OpenId {
    pub(super) async fn issue(
        &self,
        grant: &Grant,
        user: &User,
        scopes: Scopes,
        nonce: Option<&str>,
        refresh_token: Option<RefreshToken>,
    ) -> Result<ClientTokens> {
        let (key, now, life) =
            (self.signing_key().await?, self.clock.now(), self.settings.id_token_ttl);
        let about_sign_in = json!({
            "iss": self.settings.site.public_url,
            "aud": grant.client_id,
            "iat": now.seconds(),
            "exp": (now + life).seconds(),
            "auth_time": grant.terms.auth_time.seconds(),
            "amr": grant.terms.amr,
            "sid": grant.id,
        });
        let shared = overlaid(user_claims(user, &scopes), about_sign_in);
        let access = json!({ "client_id": grant.client_id, "scope": scopes, "jti": random_id() });
        let (access_token, id_token) = tokio::try_join!(
            self.sign(key.clone(), "at+jwt", overlaid(shared.clone(), access).into()),
            self.sign(key, "JWT", overlaid(shared, json!({ "nonce": nonce })).into())
        )?;
        Ok(ClientTokens {
            access_token,
            id_token,
            refresh_token: refresh_token.map(RefreshToken::into_secret),
            scopes,
            expires_in: life.as_secs(),
        })
    }
}
