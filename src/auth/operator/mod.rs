//! What an operator can do to anyone's account. Each change shows in the user's activity.

mod changes;
mod clients;
mod finding;
mod import;
mod links;
mod service_keys;
mod sign_out;
mod update;

pub use changes::UserChange;
pub use clients::NewClient;
pub use finding::Lookup;
pub use import::ImportMode;
pub use service_keys::bearer;
