//! Small jobs on the document.

use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::{document, window};
use js_sys::Reflect;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Element, Event, EventTarget, HtmlElement};

/// The value of the input, text area or select that an event happened on.
pub fn value_of(event: &Event) -> String {
    event.target().and_then(|target| Reflect::get(&target, &"value".into()).ok()?.as_string()).unwrap_or_default()
}

pub fn target_of(event: &Event) -> Option<Element> {
    event.target()?.dyn_into().ok()
}

/// The number in `attribute` of the nearest element around the event's target that has one.
pub fn number_near(event: &Event, attribute: &str) -> Option<usize> {
    target_of(event)?.closest(&format!("[{attribute}]")).ok()??.get_attribute(attribute)?.parse().ok()
}

/// Whether the event belongs to a control that takes text.
pub fn is_typing(event: &Event) -> bool {
    let selector = "textarea, select, input:not([type=checkbox], [type=radio], [type=file])";
    target_of(event).is_some_and(|target| target.matches(selector).unwrap_or_default())
}

/// Listens until the result is dropped. The handler may prevent the default.
pub fn listen(target: &EventTarget, name: &'static str, handle: impl FnMut(&Event) + 'static) -> EventListener {
    EventListener::new_with_options(target, name, EventListenerOptions::enable_prevent_default(), handle)
}

fn by_id(id: &str) -> Option<HtmlElement> {
    document().get_element_by_id(id)?.dyn_into().ok()
}

pub fn focus(id: &str) {
    by_id(id).iter().for_each(|element| drop(element.focus()));
}

pub fn click(id: &str) {
    by_id(id).iter().for_each(HtmlElement::click);
}

/// Returns whether it worked. There is no clipboard on a page that is not served securely.
pub async fn copy(text: &str) -> bool {
    let clipboard = window().navigator().clipboard();
    !clipboard.is_undefined() && JsFuture::from(clipboard.write_text(text)).await.is_ok()
}

/// The kind of an exception, such as `NetworkError`.
pub fn name_of(error: &JsValue) -> String {
    Reflect::get(error, &"name".into()).ok().and_then(|name| name.as_string()).unwrap_or_default()
}

/// The words of an exception.
pub fn message_of(error: &JsValue) -> String {
    let message = Reflect::get(error, &"message".into()).ok().and_then(|message| message.as_string());
    message.or_else(|| error.as_string()).unwrap_or_else(|| "the browser gave no reason".into())
}
