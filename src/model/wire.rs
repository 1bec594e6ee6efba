//! Forms that other people's readers insist on.

use serde_json::Value;

/// Browsers give these no origin of their own, or run them as code.
pub const REFUSED_SCHEMES: [&str; 9] =
    ["about", "blob", "data", "file", "ftp", "javascript", "vbscript", "ws", "wss"];

/// For a reader that takes a null for a value.
pub fn drop_nulls(value: &mut Value) {
    match value {
        Value::Object(fields) => {
            fields.retain(|_, field| !field.is_null());
            fields.values_mut().for_each(drop_nulls);
        }
        Value::Array(items) => items.iter_mut().for_each(drop_nulls),
        _ => {}
    }
}

/// For a reader that takes a `+` in the query for itself.
pub fn percent_encode_spaces(url: &mut url::Url) {
    url.set_query(url.query().map(|query| query.replace('+', "%20")).as_deref());
}

/// The name that serde gives a variant.
pub fn word_of(variant: &impl serde::Serialize) -> String {
    serde_json::json!(variant).as_str().unwrap_or_default().to_owned()
}

pub fn from_word<T: serde::de::DeserializeOwned>(word: &str) -> Option<T> {
    serde_json::from_value(word.into()).ok()
}

/// A spreadsheet runs a cell that begins like a formula. One that splits at `;` or `,` and not at our
/// quotes begins a cell there too.
pub fn inert_in_spreadsheets(cell: &str) -> String {
    let (mut inert, mut at_start) = (String::new(), true);
    for c in cell.chars() {
        if at_start && "=+-@＝＋－＠".contains(c) {
            inert.push('\'');
        }
        at_start = ";,\t\r\n".contains(c) || (at_start && (c.is_whitespace() || c == '"'));
        inert.push(c);
    }
    inert
}
