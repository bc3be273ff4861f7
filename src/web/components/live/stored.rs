//! Offers the captures that the browser has stored.

use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::super::popover::set_to;
use super::controls::size;
use crate::model::text::Printable;
use crate::web::sources::live::storage::{Fate, decide};
use crate::web::state::live::Header;
use crate::web::store::use_store;

#[component]
pub fn StoredCaptures() -> Html {
    let store = use_store();
    // Both by key.
    let (doomed, busy) = (use_state(|| None::<String>), use_state(|| None::<String>));
    let state = store.state();
    let entry = |(key, header): &(String, Header)| {
        let id = format!("stored-{key}");
        let button = |class: &'static str, text: &'static str, onclick: Callback<MouseEvent>| {
            html! { <button class={classes!("small", class)} disabled={busy.is_some()} aria-describedby={id.clone()} {onclick}>{text}</button> }
        };
        let seal = |fate: Fate| {
            let (store, key, busy) = (store.clone(), key.clone(), busy.setter());
            Callback::from(move |_| {
                let (store, key, busy) = (store.clone(), key.clone(), busy.clone());
                busy.set(Some(key.clone()));
                spawn_local(async move {
                    decide(&store, key, fate).await;
                    busy.set(None);
                });
            })
        };
        // The second press of a double click lands on Keep.
        let buttons = match doomed.as_ref() == Some(key) {
            true => [
                button("error", "Discard for good", seal(Fate::Discard)),
                button("quiet", "Keep", set_to(&doomed, None)),
            ],
            false => [
                button("", "Restore", seal(Fate::Restore)),
                button("quiet", "Discard", set_to(&doomed, Some(key.clone()))),
            ],
        };
        let until =
            String::from(js_sys::Date::new(&(header.until as f64).into()).to_locale_string("sv", &Default::default()));
        html! {
            <li key={key.as_str()}>
                <p id={id.clone()}>
                    <strong>{Printable(header.name.as_bytes()).to_string()}</strong>{" "}
                    <span class="muted">{format!("{}, until {until}", size(header.bytes))}</span>
                </p>
                if busy.as_ref() == Some(key) { <progress aria-label="Working" /> }
                {for buttons}
            </li>
        }
    };
    html! {
        <details class="stored" open={state.document.capture().is_empty()}>
            <summary>{format!("Captures stored in this browser ({})", state.live.stored.len())}</summary>
            <ul>{for state.live.stored.iter().map(entry)}</ul>
        </details>
    }
}
