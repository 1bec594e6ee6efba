//! Every sentence of pages, mail and errors: one Fluent file for each language, and a theme's on top.

mod language;
mod theme;

use std::sync::{LazyLock, OnceLock};

use fluent_bundle::{FluentArgs, FluentResource, FluentValue, concurrent::FluentBundle};
pub use language::Language;
pub use theme::{Locale, install};

/// The first is the default.
pub const FILES: &[(&str, &str)] =
    &[("id", include_str!("id.ftl")), ("en", include_str!("en.ftl"))];

type Bundle = FluentBundle<FluentResource>;
type Bundles = Vec<(Language, Bundle)>;

static BUILT_IN: LazyLock<Bundles> = LazyLock::new(|| {
    FILES
        .iter()
        .map(|&(tag, source)| (Language::from_stored(tag), bundle(tag, &[source])))
        .collect()
});
static THEMED: OnceLock<Bundles> = OnceLock::new();

fn offered() -> &'static Bundles {
    THEMED.get().unwrap_or(&BUILT_IN)
}

/// A later source replaces an earlier one's messages. Each has been checked to parse.
fn bundle(tag: &str, sources: &[&str]) -> Bundle {
    let mut bundle = FluentBundle::new_concurrent(tag.parse().into_iter().collect());
    // Its invisible marks around each value would change the API's fixed messages.
    bundle.set_use_isolating(false);
    for &source in sources {
        bundle.add_resource_overriding(
            FluentResource::try_new(source.to_owned()).unwrap_or_else(|(readable, _)| readable),
        );
    }
    bundle
}

/// Fails with Fluent's first complaint.
fn format(bundle: &Bundle, id: &str, values: &[(&str, &str)]) -> Result<String, String> {
    // `n` is a number, so that a language can choose its plural by it.
    let value = |name, text| if name == "n" { FluentValue::try_number(text) } else { text.into() };
    let values: FluentArgs = values.iter().map(|&(name, text)| (name, value(name, text))).collect();
    let pattern = bundle.get_message(id).and_then(|message| message.value());
    let mut errors = Vec::new();
    let text = bundle.format_pattern(pattern.ok_or("it has no text")?, Some(&values), &mut errors);
    errors.first().map_or_else(|| Ok(text.into()), |error| Err(error.to_string()))
}

impl Language {
    pub fn text(self, id: &str) -> String {
        self.text_with(id, &[])
    }

    pub fn text_with(self, id: &str, values: &[(&str, &str)]) -> String {
        self.text_among(offered(), id, values)
    }

    /// For what programs compare, which no theme may change.
    pub fn fixed_text(self, id: &str, values: &[(&str, &str)]) -> String {
        self.text_among(&BUILT_IN, id, values)
    }

    fn text_among(self, bundles: &Bundles, id: &str, values: &[(&str, &str)]) -> String {
        let (_, bundle) = bundles.iter().find(|(it, _)| *it == self).unwrap_or(&bundles[0]);
        let text = format(bundle, id, values);
        debug_assert!(text.is_ok() || THEMED.get().is_some(), "{id}: {text:?}");
        // A theme's text can fail in a variant that its check did not choose.
        text.or_else(|_| format(&BUILT_IN[1].1, id, values)).unwrap_or_else(|_| id.to_owned())
    }
}
