//! Starts the page.

use gloo::utils::document;
use wasm_bindgen::prelude::wasm_bindgen;

use super::components::App;

/// For the page's own loader; not part of the JavaScript API.
#[wasm_bindgen(js_name = mountPage, skip_typescript)]
pub fn mount_page(root: web_sys::Element) {
    root.set_text_content(None);
    yew::set_custom_panic_hook(Box::new(|panic| show_crash(&panic.to_string())));
    yew::Renderer::<App>::with_root(root).render();
}

/// Nothing in Rust runs after a panic, so the notice is plain HTML that is there from the start.
fn show_crash(cause: &str) {
    if let Some(detail) = document().get_element_by_id("crash-cause") {
        detail.set_text_content(Some(cause));
    }
    if let Some(notice) = document().get_element_by_id("crash") {
        let _ = notice.remove_attribute("hidden");
    }
}
