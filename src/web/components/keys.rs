//! The keys that work anywhere, and the list of all keys.

use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::document;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use super::icons::{Icon, icon};
use super::popover::{Popover, set_to};
use crate::web::browser::dom::{focus, is_typing};
use crate::web::state::{Action, Tab};
use crate::web::store::{Store, use_store};

const KEYS: &[(&str, &str)] = &[
    ("?", "This list"),
    ("i", "Go to the input"),
    ("/", "Go to the filter"),
    ("l", "Go to the list of frames; Esc does so from a text box"),
    ("b", "Go to the bytes"),
    ("t", "Go to the field tree"),
    ("n N", "Next or previous bad frame"),
    ("↑ ↓", "Move; with Shift, select several frames. Two are compared"),
    ("← →", "Fold or unfold a field; move between bytes"),
    ("Enter F2", "Edit the selected field"),
    ("0–9 a–f", "Overtype the selected byte"),
    ("Ctrl+Z", "Undo an edit; with Shift, redo"),
    ("1 2 3 4", "Fields, Plot, Statistics, Build"),
    ("o", "Open a file"),
    ("s", "Copy a link"),
];

#[component]
pub fn KeysButton() -> Html {
    let (store, open) = (use_store(), use_state_eq(|| false));
    let show = set_to(&open, true);
    use_effect_with((), move |()| {
        let options = EventListenerOptions::enable_prevent_default();
        let listener = EventListener::new_with_options(&document(), "keydown", options, move |event| {
            if event.dyn_ref::<KeyboardEvent>().is_some_and(|event| handle(&store, event, &show)) {
                event.prevent_default();
            }
        });
        move || drop(listener)
    });
    let line = |(keys, meaning): &(&'static str, &'static str)| {
        html! { <><dt>{for keys.split(' ').map(|key| html! { <kbd>{key}</kbd> })}</dt><dd>{*meaning}</dd></> }
    };
    html! {
        <div class="anchor keys">
            <button class="quiet" aria-label="Keys" title="Keys (?)" aria-expanded={open.to_string()} onclick={set_to(&open, !*open)}>
                {icon(Icon::Keys)}
            </button>
            if *open {
                <Popover label="Keys" on_close={set_to(&open, false)}>
                    <h2>{"Keys"}</h2>
                    <dl>{for KEYS.iter().map(line)}</dl>
                </Popover>
            }
        </div>
    }
}

/// Returns whether the key was one of ours.
fn handle(store: &Store, event: &KeyboardEvent, show_keys: &Callback<()>) -> bool {
    let click =
        |id| document().get_element_by_id(id).iter().for_each(|button| button.unchecked_ref::<HtmlElement>().click());
    if event.default_prevented() || event.ctrl_key() || event.meta_key() || event.alt_key() {
        return false;
    }
    match event.key().as_str() {
        "Escape" if is_typing(event) && document().query_selector(".popover").is_ok_and(|open| open.is_none()) => {
            focus("frames")
        }
        _ if is_typing(event) => return false,
        "?" => show_keys.emit(()),
        "i" => focus("input"),
        "/" => focus("filter"),
        "l" => focus("frames"),
        "b" => focus("bytes"),
        "t" => focus("fields"),
        "o" => click("open"),
        "s" => click("share"),
        key @ ("n" | "N") => store.dispatch(Action::NextBadRow { backwards: key == "N" }),
        "1" => store.dispatch(Action::ShowTab(Tab::Fields)),
        "2" => store.dispatch(Action::ShowTab(Tab::Plot)),
        "3" => store.dispatch(Action::ShowTab(Tab::Statistics)),
        "4" => store.dispatch(Action::ShowTab(Tab::Build)),
        _ => return false,
    }
    true
}
