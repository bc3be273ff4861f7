//! The form for an MQTT broker.

use yew::prelude::*;

use super::controls::{button, choice, editing, failure, on_click, text_field};
use crate::web::sources::live::mqtt;
use crate::web::state::live::{Broker, Kind, LiveAction};
use crate::web::store::use_store;

#[derive(PartialEq, Properties)]
pub struct BrokerProps {
    pub broker: UseStateHandle<Broker>,
}

#[component]
pub fn BrokerSetup(BrokerProps { broker }: &BrokerProps) -> Html {
    let store = use_store();
    let edit = |change| editing(broker, change);
    let onsubmit = {
        let (store, broker) = (store.clone(), broker.clone());
        move |event: SubmitEvent| {
            event.prevent_default();
            mqtt::connect(&store, (*broker).clone());
        }
    };
    let qualities = [("false", "0: at most once"), ("true", "1: at least once")];
    let fields = [
        text_field(
            "wide",
            "Broker address",
            "ws://localhost:9001",
            &broker.address,
            edit(|broker, text| broker.address = text),
        ),
        text_field(
            "wide",
            "Topics",
            "Filters, separated by commas",
            &broker.topics,
            edit(|broker, text| broker.topics = text),
        ),
        text_field("user", "User name", "", &broker.user, edit(|broker, text| broker.user = text)),
        text_field("password", "Password", "", &broker.password, edit(|broker, text| broker.password = text)),
        choice(
            "QoS",
            &qualities,
            broker.at_least_once.to_string(),
            edit(|broker, text| broker.at_least_once = text == "true"),
        ),
        text_field("number", "Keep-alive (s)", "", &broker.keep_alive, edit(|broker, text| broker.keep_alive = text)),
    ];
    let state = store.state();
    let is_connecting = state.live.session.as_ref().is_some_and(|session| session.kind == Kind::Mqtt);
    html! {
        <form class="setup" aria-label="Broker" {onsubmit}>
            <div class="form">{for fields}</div>
            <div class="buttons">
                <button class="primary">{if is_connecting { "Connecting…" } else { "Connect" }}</button>
                if is_connecting { {button("", "Cancel", on_click(&store, || LiveAction::Disconnect))} }
                <p class="hint">{"The broker needs a WebSocket listener. Credentials stay in this tab's memory."}</p>
            </div>
            {failure(&state)}
        </form>
    }
}
