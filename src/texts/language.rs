//! A language, by its tag.

use std::{
    collections::BTreeSet,
    sync::{Mutex, PoisonError},
};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{FILES, offered};

const RIGHT_TO_LEFT: [&str; 8] = ["ar", "dv", "fa", "he", "ps", "sd", "ur", "yi"];
/// Each tag is kept for the life of the process, so a file of made-up ones must not add without end.
const MOST_TAGS: usize = 1000;

/// One that no theme offers now reads as the default, but keeps its tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Language(&'static str);

impl Default for Language {
    fn default() -> Self {
        Self(FILES[0].0)
    }
}

fn primary(tag: &str) -> &str {
    tag.split('-').next().unwrap_or_default()
}

/// As in `jv` or `pt-BR`.
pub(super) fn is_tag(text: &str) -> bool {
    let subtag =
        |it: &str| (2..=8).contains(&it.len()) && it.bytes().all(|b| b.is_ascii_alphanumeric());
    (2..=3).contains(&primary(text).len())
        && primary(text).bytes().all(|byte| byte.is_ascii_lowercase())
        && text.len() <= 16
        && text.split('-').all(subtag)
}

impl Language {
    /// Of the commands and of the Firebase SDK's errors.
    pub const ENGLISH: Self = Self("en");

    pub fn all() -> impl Iterator<Item = Self> {
        offered().iter().map(|(language, _)| *language)
    }

    /// The one on offer for a tag such as `en` or `id-ID`.
    pub fn from_tag(tag: &str) -> Option<Self> {
        let tag = tag.trim().replace('_', "-").to_ascii_lowercase();
        // Java and older Android call Indonesian by its retired code.
        let wanted = if primary(&tag) == "in" { "id" } else { primary(&tag) };
        let mut by_likeness = [&*tag, wanted].into_iter();
        by_likeness
            .find_map(|tag| Self::all().find(|it| it.0.eq_ignore_ascii_case(tag)))
            .or_else(|| Self::all().find(|it| primary(it.0) == wanted))
    }

    /// Also one of a theme that this process has not been given.
    pub fn from_stored(tag: &str) -> Self {
        static KNOWN: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
        if let Some((built_in, _)) = FILES.iter().find(|(it, _)| *it == tag) {
            return Self(built_in);
        }
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.contains(tag) && is_tag(tag) && known.len() < MOST_TAGS {
            known.insert(tag.to_owned().leak());
        }
        known.get(tag).copied().map(Self).unwrap_or_default()
    }

    /// The one on offer that an `Accept-Language` header likes best.
    pub fn negotiate(header: &str) -> Option<Self> {
        let offers = header.split(',').filter_map(|offer| {
            let (tag, weight) = offer.split_once(';').unwrap_or((offer, "q=1"));
            let weight: f32 = weight.trim().strip_prefix("q=")?.parse().ok()?;
            (weight > 0.0).then_some((Self::from_tag(tag)?, weight))
        });
        offers.min_by(|a, b| b.1.total_cmp(&a.1)).map(|(language, _)| language)
    }

    pub fn tag(self) -> &'static str {
        self.0
    }

    /// For HTML's `dir`.
    pub fn direction(self) -> Option<&'static str> {
        RIGHT_TO_LEFT.contains(&primary(self.0)).then_some("rtl")
    }
}

impl Serialize for Language {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.tag())
    }
}

impl<'de> Deserialize<'de> for Language {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::from_stored(&String::deserialize(deserializer)?))
    }
}
