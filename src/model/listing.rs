//! Asking for a part of a long list.

use super::Provider;

pub const PAGE_SIZE: usize = 50;

/// By a row's key and not by an offset, so that the last page is as quick as the first.
#[derive(Clone, Default, PartialEq)]
pub enum Place {
    #[default]
    First,
    After(String),
    Before(String),
    Last,
}

impl Place {
    /// Whatever is no place is the first.
    pub fn parse(text: &str) -> Self {
        match text.split_once(':').filter(|_| !text.contains(char::is_control)) {
            Some(("after", key)) => Self::After(key.to_owned()),
            Some(("before", key)) => Self::Before(key.to_owned()),
            _ if text == "last" => Self::Last,
            _ => Self::First,
        }
    }

    /// `None` for the first.
    pub fn as_text(&self) -> Option<String> {
        match self {
            Self::First => None,
            Self::After(key) => Some(format!("after:{key}")),
            Self::Before(key) => Some(format!("before:{key}")),
            Self::Last => Some("last".to_owned()),
        }
    }
}

pub struct Listing<T> {
    pub rows: Vec<T>,
    pub previous: Option<Place>,
    pub next: Option<Place>,
}

#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum UserState {
    Disabled,
    Unconfirmed,
    Factor,
    Operator,
}

/// `None` and empty text let everyone through.
#[derive(Default)]
pub struct UserFilter {
    pub text: String,
    /// Look inside names and addresses too, which reads every user.
    pub everywhere: bool,
    pub state: Option<UserState>,
    pub role: String,
    pub method: Option<Provider>,
}
