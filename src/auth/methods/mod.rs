//! The ways in. Each checks what a person presents, and hands admission a proof.

mod attempts;
mod challenge;
mod claim;
mod custom;
mod email_link;
mod guest;
mod pages;
mod passkey;
mod password;
mod phone;
mod provider;

pub use attempts::{Callback, Homecoming, Purpose};
pub use challenge::Answered;
pub use claim::Claim;
pub(super) use custom::BackendProof;
pub use pages::{PAGES, PAGES_CODE_MARK};

use super::Admission;
use crate::model::{AuthError, Result};
pub use crate::upstream::provider::Wishes;

pub(super) fn count_sign_in(method: &'static str, outcome: Result<Admission>) -> Result<Admission> {
    let code = match &outcome {
        Ok(Admission::SignedIn(_)) => "success",
        Ok(Admission::NeedsLinking) => AuthError::EmailTaken.code(),
        Ok(Admission::NeedsSecondFactor(_)) => AuthError::SecondFactorRequired.code(),
        Err(error) => error.code(),
    };
    metrics::counter!("gapura_sign_ins_total", "method" => method, "outcome" => code).increment(1);
    outcome
}
