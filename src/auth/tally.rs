//! Counting sign-ups, sign-ins and failures for the console.
//!
//! Counts wait in memory for a few seconds, so that no login has to wait for a row that all share.

use std::{
    collections::BTreeMap,
    sync::{Mutex, MutexGuard, PoisonError},
};

use super::{Admission, Arrival, Core};
use crate::model::{AuthError, Result, TallyKey, TallyKind};

#[derive(Default)]
pub(super) struct Unsaved(Mutex<BTreeMap<TallyKey, i64>>);

impl Unsaved {
    pub fn counts(&self) -> MutexGuard<'_, BTreeMap<TallyKey, i64>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Core {
    pub(super) fn tally(&self, kind: TallyKind, method: &str) {
        let key = TallyKey { day: self.clock.now().day(), kind, method: method.to_owned() };
        *self.tallies.counts().entry(key).or_default() += 1;
    }

    /// `method` is its name in the metrics.
    pub(super) fn count_sign_in(
        &self,
        method: &'static str,
        outcome: Result<Admission>,
    ) -> Result<Admission> {
        let code = match &outcome {
            Ok(Admission::SignedIn(sign_in)) => {
                let (session, is_new) =
                    (&sign_in.caller.session, sign_in.arrival == Arrival::Registered);
                let by = if session.by_mail { "email-link" } else { session.provider.id() };
                self.tally(if is_new { TallyKind::SignUp } else { TallyKind::SignIn }, by);
                "success"
            }
            Ok(Admission::NeedsLinking) => AuthError::EmailTaken.code(),
            Ok(Admission::NeedsSecondFactor(_)) => AuthError::SecondFactorRequired.code(),
            Err(error) => {
                let provider =
                    self.providers.iter().map(|it| it.brand()).find(|it| it.slug == method);
                let own = if method == "register" { "password" } else { method };
                self.tally(TallyKind::Failure, provider.map_or(own, |brand| brand.id));
                error.code()
            }
        };
        metrics::counter!("gapura_sign_ins_total", "method" => method, "outcome" => code)
            .increment(1);
        outcome
    }

    pub(super) async fn save_tallies(&self) -> Result<()> {
        let counts = self.tallies.counts().clone();
        if counts.is_empty() {
            return Ok(());
        }
        let mut db = self.store.write().await?;
        // In the order of their keys, so that two instances cannot wait for each other.
        for (key, count) in &counts {
            db.add_to_tally(key, *count).await?;
        }
        db.commit().await?;
        self.tallies.counts().retain(|key, count| {
            *count -= counts.get(key).unwrap_or(&0);
            *count > 0
        });
        Ok(())
    }
}
