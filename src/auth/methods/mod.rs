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

pub use crate::upstream::provider::Wishes;
