//! Signing in with a passkey, with no address typed.

use serde_json::Value;

use crate::{
    auth::{
        Admission, Core, Methods,
        admission::Proof,
        ceremony::{Ceremony, end_ceremony},
    },
    crypto::{
        Secret,
        webauthn::{Begun, RelyingParty},
    },
    model::{AuthError, Client, Result},
};

impl Core {
    pub(in crate::auth) fn relying_party(&self) -> Result<&RelyingParty> {
        self.relying_party.as_ref().ok_or(AuthError::NotOffered)
    }
}

impl Methods {
    /// Returns the handle, and the options for the browser.
    pub async fn begin_passkey_sign_in(&self, client: &Client) -> Result<(Secret, Value)> {
        let Begun { options, state } = self.relying_party()?.begin_sign_in()?;
        Ok((self.begin_ceremony(None, &Ceremony::PasskeySignIn { state }, client).await?, options))
    }

    pub async fn login_with_passkey(
        &self,
        handle: &str,
        answer: &Value,
        client: &Client,
    ) -> Result<Admission> {
        let party = self.relying_party()?;
        let outcome = async {
            let Ceremony::PasskeySignIn { state } = self.ceremony(handle).await? else {
                return Err(AuthError::UnknownCeremony);
            };
            let uid = self
                .store
                .read()
                .await?
                .uid_by_passkey_handle(&party.claimed_handle(answer)?)
                .await?;
            let (mut db, user) =
                self.store.edit_user(&uid.ok_or(AuthError::PasskeyRefused)?).await?;
            let mut user = user.ok_or(AuthError::PasskeyRefused)?;
            end_ceremony(&mut db, handle).await?;
            let passkey = party.finish_sign_in(answer, &state, &mut user.factors)?;
            passkey.last_used_at = Some(self.clock.now());
            let id = passkey.id.clone();
            self.admit(Proof::Passkey { db, user, id }, client).await
        };
        self.count_sign_in("passkey", outcome.await)
    }
}
