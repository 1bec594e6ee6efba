//! An operator's own texts and languages.

use fluent_bundle::FluentResource;

use super::{FILES, Language, THEMED, bundle, format, language::is_tag};

const ENGLISH: &str = FILES[1].1;

#[derive(Clone, Debug)]
pub struct Locale {
    pub tag: String,
    source: String,
    /// Lines of messages that Gapura does not have. A later release may drop one, so they stop nothing.
    pub unknown: Vec<(usize, String)>,
}

/// Each message's line, id and first line of text.
fn messages(source: &str) -> impl Iterator<Item = (usize, &str, &str)> {
    source.lines().zip(1..).filter_map(|(line, number)| {
        let (id, text) = line.split_once('=')?;
        line.starts_with(|c: char| c.is_ascii_alphabetic()).then_some((number, id.trim_end(), text))
    })
}

fn built_in(tag: &str) -> Option<&'static str> {
    FILES.iter().find(|(it, _)| *it == tag).map(|(_, source)| *source)
}

impl Locale {
    /// Fails with a line and its problem.
    pub fn parse(tag: &str, source: String) -> Result<Self, (usize, String)> {
        if !is_tag(tag) {
            return Err((
                1,
                "its name is no language tag; expected one such as jv.ftl or pt-BR.ftl".into(),
            ));
        }
        if let Err((_, errors)) = FluentResource::try_new(source.clone())
            && let Some(error) = errors.first()
        {
            // Fluent notices an open brace only on the next line, so the entry's start is named.
            let start = error.slice.as_ref().unwrap_or(&error.pos).start;
            let line = source.bytes().take(start).filter(|byte| *byte == b'\n').count() + 1;
            return Err((line, error.kind.to_string()));
        }
        let (whole, mut unknown) = (bundle(tag, &[ENGLISH, &source]), Vec::new());
        for (line, id, _) in messages(&source) {
            let Some((.., original)) = messages(ENGLISH).find(|(_, known, _)| *known == id) else {
                unknown.push((line, id.to_owned()));
                continue;
            };
            let names = original.split("{ $").skip(1).filter_map(|rest| rest.split(' ').next());
            let values: Vec<_> = names.map(|name| (name, "1")).collect();
            format(&whole, id, &values).map_err(|problem| (line, format!("{id}: {problem}")))?;
        }
        Ok(Self { tag: tag.to_owned(), source, unknown })
    }
}

/// For the whole process, once.
pub fn install(locales: &[Locale]) {
    if locales.is_empty() {
        return;
    }
    let own = |tag| locales.iter().find(|it| it.tag == tag).map_or("", |it| it.source.as_str());
    let added = locales.iter().map(|it| it.tag.as_str()).filter(|tag| built_in(tag).is_none());
    let themed = FILES.iter().map(|(tag, _)| *tag).chain(added).map(|tag| {
        let layered = match built_in(tag) {
            Some(source) => bundle(tag, &[source, own(tag)]),
            None => {
                bundle(tag, &[ENGLISH, own("en"), &format!("page-language-name = {tag}"), own(tag)])
            }
        };
        (Language::from_stored(tag), layered)
    });
    _ = THEMED.set(themed.collect());
}
