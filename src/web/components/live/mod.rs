//! Live capture: serial ports, brokers and the simulated device.

mod bar;
mod broker;
mod controls;
mod send;
mod serial;
mod stored;

use gloo::utils::window;
use yew::prelude::*;

pub use send::SendButton;

use super::hooks::{use_local, use_watch};
use super::markup::{Markup, button, div, fragment, p, section, span};
use crate::protocol::{PROTOCOLS, Protocol};
use crate::web::browser::dom::listen;
use crate::web::sources::live::{demo, storage};
use crate::web::state::Panel;
use crate::web::state::live::{Broker, Kind, Phase};
use crate::web::store::{Store, use_store};

#[component]
pub fn LivePanel() -> Html {
    let store = use_store();
    // Held here, so that the form outlives its panel.
    let broker = use_local(Broker::default());
    use_storage(store);

    let state = store.state();
    let session = state.live.session.as_ref();
    let phase = session.filter(|session| session.kind.panel() == state.panel).map(|session| &session.phase);
    let setup = match (state.panel, phase) {
        (Panel::Demo, _) => demo_picker(store).into(),
        (Panel::Serial, None | Some(Phase::Connecting | Phase::Interrupted(_))) => html! { <serial::SerialSetup /> },
        (Panel::Mqtt, None | Some(Phase::Connecting)) => broker::broker_setup(store, &broker).into(),
        _ => Html::default(),
    };
    let is_capturing = session.is_some_and(|session| session.phase != Phase::Connecting);
    let is_blank = state.document.capture().is_empty();
    let is_live = state.document.origin.is_live();
    let has_bar = is_capturing || (is_live && state.panel != Panel::Input);
    let can_send = is_capturing && session.is_some_and(|session| !matches!(session.kind, Kind::Demo(_)));
    let offers_stored = !is_capturing && !state.live.stored.is_empty() && (is_blank || state.panel != Panel::Input);
    let unstored = |why: &String| {
        controls::warning(&format_args!(
            "The capture is in memory only, since {why}. Export it before you close this tab."
        ))
    };
    fragment()
        .child(setup)
        .child(has_bar.then(|| html! { <bar::LiveBar /> }))
        .child(can_send.then(|| html! { <send::SendBar /> }))
        .child(state.live.storage_fault.as_ref().filter(|_| is_live).map(unstored))
        .child(offers_stored.then(|| html! { <stored::StoredCaptures /> }))
        .child(state.live.question.is_some().then(|| html! { <send::Confirmation /> }))
        .into()
}

/// Offers stored captures, and has the browser ask before it closes a tab with work that is kept nowhere else.
#[hook]
fn use_storage(store: Store) {
    use_watch((), move || {
        storage::list(store);
        listen(&window(), "beforeunload", move |event| {
            if storage::would_lose_work(&store.state()) {
                event.prevent_default();
            }
        })
    });
}

fn demo_picker(store: Store) -> Markup {
    let running = store.state().live.session.as_ref().map(|session| session.kind);
    let start = |&protocol: &&'static Protocol| {
        button("small")
            .attr("aria-pressed", running == Some(Kind::Demo(protocol)))
            .onclick(move |_| demo::start(store, protocol))
            .text(protocol.name)
    };
    section("live-row")
        .label("Simulated device")
        .child(span("muted").text("Simulate"))
        .child(div("buttons").children(PROTOCOLS.iter().map(start)))
        .child(p("hint").text("Made-up traffic, with a fault now and then."))
}
