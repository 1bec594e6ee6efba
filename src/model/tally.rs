//! How many signed up, signed in or failed to.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TallyKind {
    SignUp,
    SignIn,
    Failure,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct TallyKey {
    /// Since 1970, in UTC.
    pub day: i64,
    pub kind: TallyKind,
    pub method: String,
}
