//! The form for an MQTT broker.

use yew::prelude::*;

use super::controls::{action_button, choice, editing, failure, text_field};
use crate::web::components::hooks::Local;
use crate::web::components::markup::{Markup, button, div, p, tag};
use crate::web::sources::live::mqtt;
use crate::web::state::live::{Broker, Kind, LiveAction};
use crate::web::store::Store;

const QUALITIES: [(&str, &str); 2] = [("false", "0: at most once"), ("true", "1: at least once")];

pub fn broker_setup(store: Store, form: &Local<Broker>) -> Markup {
    let (broker, submitted) = (form.get(), form.clone());
    let edit = |change| editing(form, change);
    let onsubmit = move |event: Event| {
        event.prevent_default();
        mqtt::connect(store, submitted.get());
    };
    let fields = div("form")
        .child(text_field(
            "wide",
            "Broker address",
            "ws://localhost:9001",
            &broker.address,
            edit(|it, text| it.address = text),
        ))
        .child(text_field(
            "wide",
            "Topics",
            "Filters, separated by commas",
            &broker.topics,
            edit(|it, text| it.topics = text),
        ))
        .child(text_field("user", "User name", "", &broker.user, edit(|it, text| it.user = text)))
        .child(text_field("password", "Password", "", &broker.password, edit(|it, text| it.password = text)))
        .child(choice("QoS", &QUALITIES, &broker.at_least_once, edit(|it, text| it.at_least_once = text == "true")))
        .child(text_field("number", "Keep-alive (s)", "", &broker.keep_alive, edit(|it, text| it.keep_alive = text)));
    let state = store.state();
    let is_connecting = state.live.session.as_ref().is_some_and(|session| session.kind == Kind::Mqtt);
    let buttons = div("buttons")
        .child(button("primary").text(if is_connecting { "Connecting…" } else { "Connect" }))
        .child(is_connecting.then(|| action_button(store, "", "Cancel", || LiveAction::Disconnect)))
        .child(p("hint").text("The broker needs a WebSocket listener. Credentials stay in this tab's memory."));
    tag("form").class("setup").label("Broker").onsubmit(onsubmit).child(fields).child(buttons).child(failure(&state))
}
