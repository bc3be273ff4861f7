//! Small choices that outlive a visit, such as the theme. Without storage they last until the page closes.

use gloo::utils::window;

fn stored_key(name: &str) -> String {
    format!("framescope.v1.{name}")
}

pub fn get(name: &str) -> Option<String> {
    window().local_storage().ok()??.get_item(&stored_key(name)).ok()?
}

pub fn set(name: &str, value: &str) {
    if let Ok(Some(storage)) = window().local_storage() {
        let _ = storage.set_item(&stored_key(name), value);
    }
}

#[cfg(test)]
mod tests {
    use wasm_bindgen_test::wasm_bindgen_test;

    #[wasm_bindgen_test]
    fn a_preference_is_stored_under_a_versioned_key() {
        super::set("theme", "dark");
        let storage = gloo::utils::window().local_storage().unwrap().unwrap();
        assert_eq!(storage.get_item("framescope.v1.theme").unwrap().as_deref(), Some("dark"));
        assert_eq!((super::get("theme").as_deref(), super::get("unset")), (Some("dark"), None));
    }
}
