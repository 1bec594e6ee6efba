//! Gapura, a self-hosted authentication server.
//!
//! The product's interface is its routes, settings and commands; this library only holds the
//! entry points of the binary and of the wasm.

#![recursion_limit = "256"]

#[cfg(feature = "ssr")]
mod api;
#[cfg(feature = "ssr")]
mod auth;
#[cfg(feature = "ssr")]
mod cli;
#[cfg(feature = "ssr")]
mod crypto;
#[cfg(feature = "ssr")]
mod doctor;
#[cfg(feature = "ssr")]
mod files;
#[cfg(feature = "ssr")]
mod firebase;
#[cfg(feature = "ssr")]
mod heap;
#[cfg(feature = "ssr")]
mod model;
#[cfg(feature = "ssr")]
mod openid;
#[cfg(feature = "ssr")]
mod providers;
#[cfg(feature = "ssr")]
mod server;
#[cfg(feature = "ssr")]
mod settings;
#[cfg(feature = "ssr")]
mod store;
#[cfg(feature = "ssr")]
mod texts;
#[cfg(feature = "ssr")]
mod transfer;
#[cfg(feature = "ssr")]
mod ui;
#[cfg(feature = "ssr")]
mod upstream;
#[cfg(feature = "ssr")]
mod web;

#[cfg(all(any(test, fuzzing), feature = "ssr"))]
pub mod invariants;
#[cfg(test)]
#[cfg(feature = "ssr")]
mod tests;

// The browser needs the islands and nothing else of `ui`.
#[cfg(not(feature = "ssr"))]
#[path = "ui/islands/mod.rs"]
mod islands;

#[cfg(feature = "ssr")]
pub use cli::run;

/// Brings the islands of a server-rendered page to life.
#[cfg(feature = "hydrate")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn hydrate() {
    leptos::mount::hydrate_islands();
    if let Some(root) = leptos::prelude::document().document_element() {
        // The styles reveal the controls that need the wasm by this mark.
        _ = root.set_attribute("data-hydrated", "");
    }
}
