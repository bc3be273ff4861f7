//! Live capture: serial ports, brokers and the simulated device.

mod bar;
mod broker;
mod controls;
mod send;
mod serial;
mod stored;

use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::window;
use yew::prelude::*;

pub use send::SendButton;

use crate::protocol::{PROTOCOLS, Protocol};
use crate::web::sources::live::{demo, storage};
use crate::web::state::Panel;
use crate::web::state::live::{Broker, Kind, Phase};
use crate::web::store::{Store, use_store};

#[component]
pub fn LivePanel() -> Html {
    let store = use_store();
    // Held here, so that the form outlives its panel.
    let broker = use_state(Broker::default);
    use_storage(&store);

    let state = store.state();
    let session = state.live.session.as_ref();
    let phase = session.filter(|session| session.kind.panel() == state.panel).map(|session| &session.phase);
    let setup = match (state.panel, phase) {
        (Panel::Demo, _) => demo_picker(&store),
        (Panel::Serial, None | Some(Phase::Connecting | Phase::Interrupted(_))) => html! { <serial::SerialSetup /> },
        (Panel::Mqtt, None | Some(Phase::Connecting)) => html! { <broker::BrokerSetup {broker} /> },
        _ => Html::default(),
    };
    let is_capturing = session.is_some_and(|session| session.phase != Phase::Connecting);
    let is_blank = state.document.capture().is_empty();
    html! {
        <>
            {setup}
            if is_capturing || (state.document.origin.is_live() && state.panel != Panel::Input) { <bar::LiveBar /> }
            if is_capturing && session.is_some_and(|session| !matches!(session.kind, Kind::Demo(_))) { <send::SendBar /> }
            if let Some(why) = state.live.storage_fault.as_ref().filter(|_| state.document.origin.is_live()) {
                {controls::warning(format!("The capture is in memory only, since {why}. Export it before you close this tab."))}
            }
            if !is_capturing && !state.live.stored.is_empty() && (is_blank || state.panel != Panel::Input) {
                <stored::StoredCaptures />
            }
            if state.live.question.is_some() { <send::Confirmation /> }
        </>
    }
}

/// Offers stored captures, and has the browser ask before it closes a tab with work that is kept nowhere else.
#[hook]
fn use_storage(store: &Store) {
    let store = store.clone();
    use_effect_with((), move |()| {
        storage::list(&store);
        let options = EventListenerOptions::enable_prevent_default();
        let listener = EventListener::new_with_options(&window(), "beforeunload", options, move |event| {
            if storage::would_lose_work(&store.state()) {
                event.prevent_default();
            }
        });
        move || drop(listener)
    });
}

fn demo_picker(store: &Store) -> Html {
    let running = store.state().live.session.as_ref().map(|session| session.kind);
    let button = |protocol: &'static Protocol| {
        let store = store.clone();
        let pressed = (running == Some(Kind::Demo(protocol))).to_string();
        html! { <button class="small" aria-pressed={pressed} onclick={move |_| demo::start(&store, protocol)}>{protocol.name}</button> }
    };
    html! {
        <section class="live-row" aria-label="Simulated device">
            <span class="muted">{"Simulate"}</span>
            <div class="buttons">{for PROTOCOLS.into_iter().map(button)}</div>
            <p class="hint">{"Made-up traffic, with a fault now and then."}</p>
        </section>
    }
}
