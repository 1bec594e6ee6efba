//! Password hashing, signing keys and token formats, all on top of library primitives.

pub mod derived;
pub mod firebase_scrypt;
mod hasher;
pub mod jwt;
pub mod password;
mod refresh;
mod seal;
mod secret;
mod signers;
pub mod totp;
pub mod webauthn;

pub use hasher::Hasher;
pub use refresh::RefreshToken;
pub use seal::{SecretKey, Vault};
pub use secret::{Secret, TokenHash, is_identifier, random_id, sha256};
pub use signers::Signers;
