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
