//! Signing in to a Firebase app by way of a session on Gapura's pages.

use std::time::Duration;

use super::{Claim, Homecoming};
use crate::{
    auth::{
        Admission, Core, Methods,
        admission::Proof,
        ceremony::{Ceremony, end_ceremony},
    },
    crypto::Secret,
    model::{AuthError, Brand, Caller, Client, Result},
    store::Db,
};

/// What the browser module names in place of a provider.
pub const PAGES: Brand = Brand { id: "gapura", slug: "gapura", label: "Gapura" };
/// Tells the code from one of a provider's trip.
pub const PAGES_CODE_MARK: &str = "pages.";
/// The app has to load before it can spend the code.
const CODE_LIFE: Duration = Duration::from_mins(5);

impl Core {
    /// Returns the frontend's URL with a code.
    pub(in crate::auth) async fn hand_over(
        &self,
        db: &mut Db,
        Caller { user, session }: &Caller,
        home: &Homecoming,
    ) -> Result<String> {
        let code = format!("{PAGES_CODE_MARK}{}", Secret::random().expose());
        let (claim, until) =
            (Claim::of_redirect(&home.ticket, &code), self.clock.now() + CODE_LIFE);
        let ceremony = Ceremony::HandOver { session_id: session.id.clone() };
        db.insert_ceremony(claim.hash(), Some(&user.uid), &ceremony, until).await?;
        Ok(format!("{}#gapura={code}", home.url))
    }
}

impl Methods {
    pub async fn login_from_pages(&self, claim: Claim, client: &Client) -> Result<Admission> {
        let outcome = async {
            let Ceremony::HandOver { session_id } = self.ceremony(claim.handle()).await? else {
                return Err(AuthError::UnknownAttempt);
            };
            let uid = self.live_caller(&session_id).await?.user.uid;
            let (mut db, _) = self.store.edit_user(&uid).await?;
            end_ceremony(&mut db, claim.handle()).await?;
            let mut caller = self.if_live(db.caller(&session_id).await?)?;
            self.touch(&mut db, &mut caller.session, None).await?;
            self.admit(Proof::Pages { db, caller: caller.into() }, client).await
        };
        // The SDK takes an ended session for that of the user whom it has now.
        let outcome = outcome.await.map_err(|error| match error {
            AuthError::UnknownCeremony | AuthError::SessionEnded => AuthError::UnknownAttempt,
            other => other,
        });
        self.count_sign_in("pages", outcome)
    }
}
