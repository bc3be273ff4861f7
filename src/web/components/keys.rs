//! The keys that work anywhere, and the list of all keys.

use gloo::utils::document;
use wasm_bindgen::JsCast;
use yew::prelude::*;

use super::hooks::{Local, use_local, use_watch};
use super::icons::Icon;
use super::markup::{button, div, fragment, tag};
use super::popover::with_popover;
use crate::web::browser::dom::{click, focus, is_typing, listen};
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
    let (store, open) = (use_store(), use_local(false));
    let shows_keys = open.clone();
    use_watch((), move || {
        listen(&document(), "keydown", move |event| {
            if event.dyn_ref::<KeyboardEvent>().is_some_and(|event| handle(store, event, &shows_keys)) {
                event.prevent_default();
            }
        })
    });
    let line = |(keys, meaning): &(&str, &str)| {
        fragment()
            .child(tag("dt").children(keys.split(' ').map(|key| tag("kbd").text(key))))
            .child(tag("dd").text(*meaning))
    };
    let content = || fragment().child(tag("h2").text("Keys")).child(tag("dl").children(KEYS.iter().map(line)));
    let opener = button("quiet").label("Keys").title("Keys (?)").child(Icon::Keys);
    div("anchor keys").child(with_popover(opener, &open, "Keys", &content)).into()
}

/// Returns whether the key was one of ours.
fn handle(store: Store, event: &KeyboardEvent, shows_keys: &Local<bool>) -> bool {
    if event.default_prevented() || event.ctrl_key() || event.meta_key() || event.alt_key() {
        return false;
    }
    match event.key().as_str() {
        "Escape" if is_typing(event) && document().query_selector(".popover").is_ok_and(|open| open.is_none()) => {
            focus("frames")
        }
        _ if is_typing(event) => return false,
        "?" => shows_keys.set(true),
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
