//! What the HTTP doors share: cookies, guards, the client's address, and assets.

pub mod assets;
pub mod body;
pub mod client;
pub mod cookies;
mod guard;
mod refusal;

use std::sync::Arc;

pub use guard::{
    BodyLimit, REQUEST_ID, guard_alone, guarded, guarded_behind, guarded_with_cors,
    require_same_origin, wants_cors,
};
pub use refusal::{CODE_HEADER, Person, Wording};

use crate::auth::Public;

pub type App = Arc<Public>;
