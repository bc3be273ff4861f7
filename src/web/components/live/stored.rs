//! Offers the captures that the browser has stored.

use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::controls::size;
use crate::model::text::Printable;
use crate::web::components::hooks::use_local;
use crate::web::components::markup::{button, fragment, p, span, tag};
use crate::web::sources::live::storage::{Fate, decide};
use crate::web::state::live::Header;
use crate::web::store::use_store;

#[component]
pub fn StoredCaptures() -> Html {
    let store = use_store();
    // Both by key.
    let (doomed, busy) = (use_local(None::<String>), use_local(None::<String>));
    let (state, doomed_key, busy_key) = (store.state(), doomed.get(), busy.get());
    let entry = |(key, header): &(String, Header)| {
        let id = format!("stored-{key}");
        let choice = |class: &str, text: &str, onclick: Callback<MouseEvent>| {
            button("small")
                .class(class)
                .flag("disabled", busy_key.is_some())
                .attr("aria-describedby", &id)
                .onclick(onclick)
                .text(text)
        };
        let seal = |fate: Fate| {
            let (key, busy) = (key.clone(), busy.clone());
            Callback::from(move |_| {
                let (key, busy) = (key.clone(), busy.clone());
                busy.set(Some(key.clone()));
                spawn_local(async move {
                    decide(store, key, fate).await;
                    busy.set(None);
                });
            })
        };
        // The second press of a double click lands on Keep.
        let choices = match doomed_key.as_ref() == Some(key) {
            true => fragment().child(choice("error", "Discard for good", seal(Fate::Discard))).child(choice(
                "quiet",
                "Keep",
                doomed.set_to(None),
            )),
            false => fragment().child(choice("", "Restore", seal(Fate::Restore))).child(choice(
                "quiet",
                "Discard",
                doomed.set_to(Some(key.clone())),
            )),
        };
        let until =
            String::from(js_sys::Date::new(&(header.until as f64).into()).to_locale_string("sv", &Default::default()));
        let name = p("")
            .id(&id)
            .child(tag("strong").text(Printable(header.name.as_bytes())))
            .text(" ")
            .child(span("muted").text(format_args!("{}, until {until}", size(header.bytes))));
        let working = (busy_key.as_ref() == Some(key)).then(|| tag("progress").label("Working"));
        tag("li").key(key).child(name).child(working).child(choices)
    };
    tag("details")
        .class("stored")
        .flag("open", state.document.capture().is_empty())
        .child(tag("summary").text(format_args!("Captures stored in this browser ({})", state.live.stored.len())))
        .child(tag("ul").children(state.live.stored.iter().map(entry)))
        .into()
}
