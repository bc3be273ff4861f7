//! The address bar. It holds data only while the page shows what a link brought.

use gloo::utils::window;
use wasm_bindgen::JsValue;

use crate::web::state::Action;
use crate::web::store::Store;

/// The page's own address, without a fragment.
pub fn page_address() -> String {
    let address = window().location().href().unwrap_or_default();
    address.split('#').next().unwrap_or_default().to_owned()
}

/// Opens the link in the address bar, if there is one.
pub fn open(store: Store) {
    let hash = window().location().hash().unwrap_or_default();
    if let Some(fragment) = hash.strip_prefix('#').filter(|fragment| !fragment.is_empty()) {
        store.dispatch(Action::OpenLink(fragment.into()));
    }
}

/// Takes the link out of the address bar, so that a reload or a copied address cannot mislead.
pub fn forget() {
    if let (Ok(history), Ok(false)) = (window().history(), window().location().hash().map(|hash| hash.is_empty())) {
        let _ = history.replace_state_with_url(&JsValue::NULL, "", Some(&page_address()));
    }
}
