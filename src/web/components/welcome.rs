//! What the empty page says.

use yew::prelude::*;

use crate::protocol::{Example, PROTOCOLS, Protocol};
use crate::web::state::{Action, Tab};
use crate::web::store::use_store;

#[component]
pub fn Introduction() -> Html {
    html! {
        <div class="introduction">
            <h2>{"See what every byte means."}</h2>
            <p>{"Paste bytes in any notation, drop a capture or connect a device; nothing leaves your machine."}</p>
        </div>
    }
}

#[component]
pub fn Examples() -> Html {
    let store = use_store();
    let card = |protocol: &'static Protocol| {
        let button = |example: &'static Example| {
            html! { <li><button class="link" onclick={store.on(move |_| Action::ShowExample(example))}>{example.title}</button></li> }
        };
        html! {
            <section class="card" aria-label={format!("{} examples", protocol.name)}>
                <h3>{protocol.name}</h3>
                <p>{protocol.about}</p>
                <ul>{for protocol.examples.iter().map(button)}</ul>
            </section>
        }
    };
    html! {
        <div class="examples">
            <h2>{"Or start from an example"}</h2>
            <div class="cards">
                {for PROTOCOLS.into_iter().map(card)}
                <section class="card" aria-label="Your own frame">
                    <h3>{"Your own frame"}</h3>
                    <p>{"Start from a template; lengths and checksums are worked out for you"}</p>
                    <ul><li><button class="link" onclick={store.on(|_| Action::ShowTab(Tab::Build))}>{"Build a frame"}</button></li></ul>
                </section>
            </div>
        </div>
    }
}
