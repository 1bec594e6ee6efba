//! What an operator can do to anyone's account. Each change shows in the audit log.

mod audit;
mod changes;
mod clients;
mod finding;
mod import;
mod invitations;
mod links;
mod rights;
mod service_keys;
mod sign_out;
mod update;

pub(super) use audit::at_the_command_line;
pub use changes::UserChange;
pub use clients::NewClient;
pub use finding::Lookup;
pub use import::ImportMode;
pub use service_keys::bearer;
