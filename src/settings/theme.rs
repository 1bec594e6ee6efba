//! `GAPURA_THEME_DIR`: an operator's logo, styles and texts. All of it is read and checked at start.

use std::{collections::BTreeMap, fs, io::ErrorKind, path::Path};

use crate::{crypto::TokenHash, model::text::printable, texts::Locale};

/// A line, and what is wrong there.
type Flaw = (usize, String);

#[derive(Debug, Default)]
pub struct Theme {
    files: BTreeMap<&'static str, ThemeFile>,
    /// The variables that the styles set outside any condition.
    variables: BTreeMap<String, String>,
    pub locales: Vec<Locale>,
}

#[derive(Debug)]
struct ThemeFile {
    bytes: Vec<u8>,
    version: String,
}

impl Theme {
    pub(super) fn read(folder: &str) -> Result<Self, String> {
        let (folder, mut theme) = (Path::new(folder), Self::default());
        fs::read_dir(folder).map_err(|cause| format!("expected a readable folder: {cause}"))?;
        if let Some(svg) = read_file(folder, "logo.svg", |bytes| check_svg(decode(bytes)?))? {
            theme.add("logo.svg", svg.into());
        }
        if let Some(png) = read_file(folder, "logo.png", check_png)? {
            theme.add("logo.png", png);
        }
        let styles = |bytes: &[u8]| decode(bytes).and_then(|css| Ok((variables_in(&css)?, css)));
        if let Some((variables, css)) = read_file(folder, "theme.css", styles)? {
            theme.variables = variables;
            theme.add("theme.css", css.into());
        }
        for name in locale_files(folder)? {
            let parse = |bytes: &[u8]| Locale::parse(&name[..name.len() - 4], decode(bytes)?);
            theme.locales.extend(read_file(folder, &format!("locales/{name}"), parse)?);
        }
        Ok(theme)
    }

    fn add(&mut self, name: &'static str, bytes: Vec<u8>) {
        let version = String::from(TokenHash::of(&hex::encode(&bytes)))[..12].to_owned();
        self.files.insert(name, ThemeFile { bytes, version });
    }

    pub fn file(&self, name: &str) -> Option<&[u8]> {
        self.files.get(name).map(|file| &*file.bytes)
    }

    /// Changes with the content.
    pub fn path_of(&self, name: &str) -> Option<String> {
        self.files.get(name).map(|file| format!("/theme/{name}?v={}", file.version))
    }

    /// For mail, which can use no variable: only a colour that is spelled out.
    pub fn colour(&self, variable: &str) -> Option<&str> {
        let plain = |c: char| c.is_ascii_alphanumeric() || "#(),.%/ ".contains(c);
        let value = self.variables.get(variable).map(String::as_str);
        value.filter(|it| !it.is_empty() && it.chars().all(plain) && !it.contains("url"))
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.locales.iter().flat_map(|Locale { tag, unknown, .. }| {
            unknown.iter().map(move |(line, id)| {
                format!("locales/{tag}.ftl, line {line}: Gapura has no message {id}")
            })
        })
    }
}

/// `None` when it is not there.
fn read_file<T>(
    folder: &Path,
    name: &str,
    parse: impl FnOnce(&[u8]) -> Result<T, Flaw>,
) -> Result<Option<T>, String> {
    let refusal = match fs::read(folder.join(name)).map(|bytes| parse(&bytes)) {
        Ok(Ok(parsed)) => return Ok(Some(parsed)),
        Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(None),
        Err(cause) => format!("{name}: {cause}"),
        Ok(Err((line, problem))) => format!("{name}, line {line}: {problem}"),
    };
    Err(printable(&refusal))
}

/// In order, and without the hidden copies that editors and macOS leave.
fn locale_files(folder: &Path) -> Result<Vec<String>, String> {
    let entries = match fs::read_dir(folder.join("locales")) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        other => other.map_err(|cause| format!("locales: {cause}"))?,
    };
    let names = entries.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned());
    let mut names: Vec<_> = names
        .filter(|it| it.to_ascii_lowercase().ends_with(".ftl") && !it.starts_with('.'))
        .collect();
    names.sort();
    Ok(names)
}

/// UTF-8, or UTF-16 with its mark.
pub fn decode(bytes: &[u8]) -> Result<String, Flaw> {
    let (text, _, is_broken) = encoding_rs::UTF_8.decode(bytes);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let is_bad = |line: &str| line.contains('\0') || (is_broken && line.contains('\u{fffd}'));
    match text.lines().position(is_bad) {
        Some(index) => Err((index + 1, "it is not UTF-8; save it as UTF-8".to_owned())),
        None => Ok(text),
    }
}

fn check_svg(text: String) -> Result<String, Flaw> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let parsed = roxmltree::Document::parse_with_options(&text, options);
    let root = parsed.map_err(|error| (error.pos().row as usize, error.to_string()))?;
    match root.root_element().has_tag_name(("http://www.w3.org/2000/svg", "svg")) {
        true => Ok(text.clone()),
        false => Err((1, r#"expected <svg xmlns="http://www.w3.org/2000/svg">"#.to_owned())),
    }
}

fn check_png(bytes: &[u8]) -> Result<Vec<u8>, Flaw> {
    bytes.starts_with(b"\x89PNG").then(|| bytes.to_vec()).ok_or((1, "it is no PNG".to_owned()))
}

/// Browsers skip what they cannot read, so this refuses only what would take the rest of the file
/// with it: a brace, a bracket, a string or a comment that is never closed.
pub fn variables_in(css: &str) -> Result<BTreeMap<String, String>, Flaw> {
    let flaw =
        |at: usize, problem: &str| Err((css[..at].matches('\n').count() + 1, problem.to_owned()));
    let (mut variables, mut open) = (BTreeMap::new(), Vec::new());
    let (mut piece, mut in_root, mut rest) = (String::new(), false, css.char_indices());
    while let Some((at, c)) = rest.next() {
        match c {
            '\\' => _ = rest.next(),
            '/' if css[at..].starts_with("/*") => match css[at + 2..].find("*/") {
                Some(length) => _ = rest.find(|(end, _)| *end == at + length + 3),
                None => return flaw(at, "this comment is never closed"),
            },
            '"' | '\'' => loop {
                match rest.next() {
                    Some((_, '\\')) => _ = rest.next(),
                    Some((_, end)) if end == c => break,
                    None | Some((_, '\n')) => return flaw(at, "this string is never closed"),
                    Some(_) => {}
                }
            },
            '{' | ';' | '}' => {
                if let (true, 1, Some((name, value))) = (in_root, open.len(), piece.split_once(':'))
                {
                    variables.insert(name.trim().to_owned(), value.trim().to_owned());
                }
                if c == '{' && open.is_empty() {
                    in_root = piece.trim() == ":root";
                }
                piece.clear();
            }
            _ => piece.push(c),
        }
        match (c, open.last()) {
            ('{' | '(' | '[', _) => open.push((at, c)),
            ('}', Some((_, '{'))) | (')', Some((_, '('))) | (']', Some((_, '['))) => _ = open.pop(),
            ('}' | ')' | ']', None) => return flaw(at, "this closes nothing"),
            ('}' | ')' | ']', Some(_)) => break,
            _ => {}
        }
    }
    open.last().map_or(Ok(variables), |&(at, c)| flaw(at, &format!("this {c} is never closed")))
}
