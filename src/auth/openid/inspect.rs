//! What a client can do with a token that it holds: ask about it, and give it up.

use serde_json::{Map, Value, json};

use super::claims::user_claims;
use crate::{
    auth::{OpenId, session::ClientToken},
    model::{Application, AuthError, ChainKind, Result, claims::overlaid, if_good, unless_outage},
};

impl OpenId {
    /// The user as stored now.
    pub async fn userinfo(&self, access_token: &str) -> Result<Map<String, Value>> {
        let found = self.access_token_holder(access_token).await;
        found.map(|(_, claims)| claims).map_err(unless_outage(AuthError::InvalidToken))
    }

    async fn access_token_holder(&self, text: &str) -> Result<(ClientToken, Map<String, Value>)> {
        let token = self.client_token(text).await?;
        let scopes = token.scope.as_ref().ok_or(AuthError::InvalidToken)?;
        let claims = user_claims(&self.holder_of(&token).await?.user, scopes);
        Ok((*token, claims))
    }

    /// `None` for all but a live token of this very client.
    pub async fn introspect(
        &self,
        app: &Application,
        text: &str,
    ) -> Result<Option<Map<String, Value>>> {
        // Anyone can name a public client.
        if app.is_public() {
            return Err(AuthError::WrongClient);
        }
        let (client_id, claims) = match if_good(self.access_token_holder(text).await)? {
            Some((token, claims)) => {
                let ClientToken { aud, scope, iat, exp, .. } = token;
                let own = json!({ "token_type": "Bearer", "aud": aud, "scope": scope, "iat": iat, "exp": exp });
                (aud, overlaid(claims, own))
            }
            None => {
                let found = if_good(self.refresh_token_holder(text).await)?;
                let Some((grant, caller, token)) = found else { return Ok(None) };
                let shown = [(&*grant.id, &token.hash(), self.clock.now())];
                let mut db = self.store.read().await?;
                if db.refresh_generations(ChainKind::Grant, &shown).await? == [None] {
                    return Ok(None);
                }
                let own = json!({ "sub": caller.user.uid, "scope": grant.terms.asked.scopes });
                (grant.client_id, overlaid(Map::new(), own))
            }
        };
        let own = json!({ "client_id": client_id, "iss": self.settings.site.public_url });
        Ok((client_id == app.id).then(|| overlaid(claims, own)))
    }

    /// Ends the grant of any of its tokens. Silent about one that stands for nothing (RFC 7009).
    pub async fn revoke(&self, app: &Application, text: &str) -> Result<()> {
        let (client_id, grant_id) = match if_good(self.client_token(text).await)? {
            Some(token) => (token.aud, token.sid),
            None => match if_good(self.refresh_token_holder(text).await)? {
                Some((grant, ..)) => (grant.client_id, grant.id),
                None => return Ok(()),
            },
        };
        if client_id != app.id {
            return Err(AuthError::InvalidGrant);
        }
        // One old token can be sent again and again, and must not cost a write each time.
        if self.store.read().await?.grant(&grant_id, self.clock.now()).await?.is_none() {
            return Ok(());
        }
        let mut db = self.store.write().await?;
        db.delete_grant(&grant_id).await?;
        db.commit().await
    }
}
