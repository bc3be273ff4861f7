//! Choosing a port and its line settings.

use gloo::events::EventListener;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::SerialPort;
use yew::prelude::*;

use super::super::icons::{Icon, icon};
use super::controls::{button, checkbox, choice, failure, text_field};
use super::send::acknowledge_switch;
use crate::protocol::{Link, PROTOCOLS, Protocol};
use crate::web::browser::dom::{focus, message_of, name_of};
use crate::web::browser::port;
use crate::web::sources::live::serial::{connect, ids_of, remembered_line};
use crate::web::state::Action;
use crate::web::state::live::{Line, adapter_maker};
use crate::web::store::{Store, use_store};

const COMMON_BAUDS: [u32; 9] = [9_600, 19_200, 38_400, 57_600, 115_200, 230_400, 460_800, 921_600, 1_000_000];

/// The form once the user has changed it, with the baud rate as typed.
type Edited = Option<(Line, String)>;

#[component]
pub fn SerialSetup() -> Html {
    let (store, ports, edited) = (use_store(), use_granted_ports(), use_state(Edited::default));
    if port::serial().is_none() {
        return html! {
            <section class="setup" aria-label="Port">
                <h2>{"This browser cannot open serial ports here"}</h2>
                <p class="muted">{"Web Serial needs a page on https or localhost, and Chrome, Edge or Opera, or Firefox from version 151, \
                    on a desktop. Everything else works, so you can log the port with another program and open the file."}</p>
            </section>
        };
    }
    let state = store.state();
    let detected = state.document.detection.protocols.first().copied().filter(|_| !state.document.capture().is_empty());
    let usual = Line::usual_for(state.protocol.or(detected));
    let (line, baud) = (*edited).clone().unwrap_or_else(|| {
        let line = ports.first().and_then(remembered_line).unwrap_or(usual);
        (line, line.baud.to_string())
    });
    let is_sound = Line::read_baud(&baud).is_some();
    let chosen = edited.is_some().then_some(line);

    let granted = |port: &SerialPort| {
        let line = chosen.or_else(|| remembered_line(port)).unwrap_or(usual);
        let maker = port::usb_ids(port).map_or("Built-in or Bluetooth", |(vendor, _)| adapter_maker(vendor));
        let name = format!("{maker} {}", ids_of(port).as_deref().unwrap_or("port"));
        let (store, port) = (store.clone(), port.clone());
        html! {
            <button class="primary" disabled={!is_sound} onclick={move |_| connect(&store, port.clone(), line)}>
                {icon(Icon::Serial)}{name}{" "}<small>{line.to_string()}</small>
            </button>
        }
    };
    let choose = {
        let store = store.clone();
        Callback::from(move |_| if is_sound { choose_port(&store, chosen, usual) } else { focus("baud-fault") })
    };
    html! {
        <section class="setup" aria-label="Port">
            <div class="form">{for line_fields(line, &baud, &edited)}<datalist id="bauds">{for baud_options()}</datalist></div>
            if !is_sound { <p id="baud-fault" class="fault" role="alert" tabindex="-1">{"The baud rate is a whole number above 0."}</p> }
            <div class="buttons">
                {for ports.iter().map(granted)}
                {button(if ports.is_empty() { "primary" } else { "" }, "Choose a port…", choose)}
                {acknowledge_switch(&store)}
            </div>
            <p class="hint">{"Opening a port raises DTR and RTS for a moment, which resets some boards. Nothing is sent unless you ask."}</p>
            {failure(&state)}
        </section>
    }
}

#[hook]
fn use_granted_ports() -> UseStateHandle<Vec<SerialPort>> {
    let ports = use_state(Vec::new);
    let setter = ports.setter();
    let is_connecting = use_store().state().live.session.is_some();
    // A port that was just granted but failed to open is on the list from then on.
    use_effect_with(is_connecting, move |_| {
        let refresh = move || {
            let setter = setter.clone();
            spawn_local(async move { setter.set(port::granted().await) });
        };
        refresh();
        let listeners = port::serial().map(|serial| {
            ["connect", "disconnect"].map(|name| {
                let refresh = refresh.clone();
                EventListener::new(&serial, name, move |_| refresh())
            })
        });
        move || drop(listeners)
    });
    ports
}

fn choose_port(store: &Store, chosen: Option<Line>, usual: Line) {
    let Some(request) = port::serial().map(|serial| JsFuture::from(serial.request_port())) else { return };
    let store = store.clone();
    spawn_local(async move {
        match request.await {
            Ok(port) => connect(&store, port.clone(), chosen.or_else(|| remembered_line(&port)).unwrap_or(usual)),
            // The user chose nothing.
            Err(error) if name_of(&error) == "NotFoundError" => {}
            Err(error) => store.dispatch(Action::Fault(format!("No port can be chosen: {}", message_of(&error)))),
        }
    });
}

fn line_fields(line: Line, baud: &str, edited: &UseStateHandle<Edited>) -> [Html; 7] {
    let edit = |change: fn(&mut Line, &str)| {
        let (edited, baud) = (edited.setter(), baud.to_owned());
        Callback::from(move |value: String| {
            let mut line = line;
            change(&mut line, &value);
            edited.set(Some((line, baud.clone())));
        })
    };
    let toggle = |change| edit(change).reform(|_| String::new());
    let setter = edited.setter();
    let type_baud = move |text: String| {
        setter.set(Some((Line { baud: Line::read_baud(&text).unwrap_or(line.baud), ..line }, text)))
    };
    let set_parity = edit(|line, parity| line.parity = parity.chars().next().unwrap_or('N'));
    let set_flow = edit(|line, flow| line.hardware_flow = flow == "true");
    [
        text_field("baud", "Baud rate", "", baud, type_baud.into()),
        choice(
            "Data bits",
            &[("8", "8"), ("7", "7")],
            line.data_bits.to_string(),
            edit(|line, bits| line.data_bits = bits.parse().unwrap_or(8)),
        ),
        choice("Parity", &[("N", "None"), ("E", "Even"), ("O", "Odd")], line.parity.into(), set_parity),
        choice(
            "Stop bits",
            &[("1", "1"), ("2", "2")],
            line.stop_bits.to_string(),
            edit(|line, bits| line.stop_bits = bits.parse().unwrap_or(1)),
        ),
        choice("Flow control", &[("false", "None"), ("true", "RTS/CTS")], line.hardware_flow.to_string(), set_flow),
        checkbox("DTR".into(), line.dtr, toggle(|line, _| line.dtr ^= true)),
        if line.hardware_flow {
            Html::default()
        } else {
            checkbox("RTS".into(), line.rts, toggle(|line, _| line.rts ^= true))
        },
    ]
}

/// Each with the protocols that usually run at it.
fn baud_options() -> impl Iterator<Item = Html> {
    COMMON_BAUDS.into_iter().map(|rate| {
        let uses_it =
            |protocol: &&Protocol| matches!(protocol.link, Link::Serial { baud } | Link::Bus { baud } if baud == rate);
        let names: Vec<_> = PROTOCOLS.into_iter().filter(uses_it).map(|protocol| protocol.name).collect();
        html! { <option value={rate.to_string()}>{names.join(", ")}</option> }
    })
}
