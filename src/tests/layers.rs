//! Modules import one way.

use super::support::*;

/// From the bottom. A module may import those of earlier layers alone.
const LAYERS: &[&[&str]] = &[
    &["files", "heap", "texts"],
    &["model"],
    &["crypto", "providers"],
    &["settings"],
    &["store", "transfer", "upstream"],
    &["doctor"],
    &["auth"],
    &["web"],
    &["api", "firebase", "openid", "ui"],
    &["server"],
    &["cli", "invariants"],
    &["lib", "main"],
];
const DOORS: [&str; 6] = ["web", "api", "firebase", "openid", "ui", "server"];

fn layer(module: &str) -> usize {
    LAYERS
        .iter()
        .position(|layer| layer.contains(&module))
        .unwrap_or_else(|| panic!("{module} is in no layer"))
}

/// The first name of each path that begins with `crate::`, also inside braces.
fn imports(source: &str) -> Vec<String> {
    let first_word = |text: &str| {
        text.trim_start().chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect()
    };
    let mut found = Vec::new();
    for rest in source.split("crate::").skip(1) {
        let mut depth = 0;
        for (at, c) in rest.char_indices() {
            depth += i32::from(c == '{') - i32::from(c == '}');
            match (depth, c) {
                (0, _) => break,
                (1, '{' | ',') => found.push(first_word(&rest[at + 1..])),
                _ => {}
            }
        }
        found.push(first_word(rest));
    }
    found.retain(|name: &String| !name.is_empty());
    found
}

#[test]
fn each_module_imports_only_lower_layers_and_no_door_reaches_past_auth() {
    assert_eq!(imports("use crate::{a::{B, c}, d}; crate::e::f()"), ["a", "d", "e"]);
    for (path, source) in source_files() {
        let module = path.split(['/', '.']).next().unwrap();
        for other in imports(&source).into_iter().filter(|other| other != module) {
            assert!(layer(&other) < layer(module), "{path} imports {other}");
            let past_auth = DOORS.contains(&module) && ["store", "upstream"].contains(&&*other);
            assert!(!past_auth, "{path} imports {other}");
        }
        // These would lead out of the module without `crate::`.
        let depth = path.matches('/').count() + usize::from(!path.ends_with("mod.rs"));
        assert!(!source.contains(&"super::".repeat(depth)), "{path}");
    }
}

#[test]
fn rules_store_and_model_name_no_provider_but_by_its_id_and_released_names() {
    let released = [
        "Provider::GOOGLE",
        "const GOOGLE",
        "\"google",
        "`google.com`",
        "\"event-google-",
        "GoogleLinked",
        "GoogleUnlinked",
        "\"GoogleFailed\"",
        "\"GoogleUnavailable\"",
        "google: ",
    ];
    for (path, source) in source_files() {
        if ["auth/", "store/", "model/"].iter().any(|module| path.starts_with(module)) {
            let rest = released.iter().fold(source, |source, name| source.replace(name, ""));
            assert!(!rest.to_lowercase().contains("google"), "{path}");
        }
    }
}
