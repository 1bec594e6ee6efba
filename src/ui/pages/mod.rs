//! One function for each page.

pub mod apps;
pub mod codes;
pub mod dashboard;
pub mod factors;
pub mod frontend_popup;
pub mod linking;
pub mod links;
pub mod reference;
pub mod sign_in;
pub mod trip;
mod ways_in;

use leptos::prelude::*;

use super::{
    shell::{Page, Screen, set_status},
    visit::Visit,
};

pub async fn not_found(visit: Visit) -> Page {
    let language = visit.language();
    set_status(404);
    Ok(Screen::new(
        language.text("page-not-found-title"),
        view! {
            <p class="lead">{language.text("page-not-found")}</p>
            <a class="button primary" href="/">{language.text("page-go-to-start")}</a>
        },
    ))
}
