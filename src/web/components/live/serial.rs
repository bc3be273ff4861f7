//! Choosing a port and its line settings.

use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::SerialPort;
use yew::prelude::*;

use super::controls::{checkbox, choice, failure, plain_button, text_field};
use super::send::acknowledge_switch;
use crate::protocol::{Link, PROTOCOLS, Protocol};
use crate::web::browser::dom::{focus, listen, message_of, name_of};
use crate::web::browser::port;
use crate::web::components::hooks::{Local, use_local, use_watch};
use crate::web::components::icons::Icon;
use crate::web::components::markup::{Markup, button, div, p, section, tag};
use crate::web::components::select::option;
use crate::web::sources::live::serial::{connect, ids_of, remembered_line};
use crate::web::state::Action;
use crate::web::state::live::{Line, adapter_maker};
use crate::web::store::{Store, use_store};

const COMMON_BAUDS: [u32; 9] = [9_600, 19_200, 38_400, 57_600, 115_200, 230_400, 460_800, 921_600, 1_000_000];

/// The form once the user has changed it, with the baud rate as typed.
type Edited = Option<(Line, String)>;

#[component]
pub fn SerialSetup() -> Html {
    let (store, ports, edited) = (use_store(), use_granted_ports(), use_local(Edited::None));
    let setup = section("setup").label("Port");
    if port::serial().is_none() {
        let why = "Web Serial needs a page on https or localhost, and Chrome, Edge or Opera, or Firefox from version 151, \
            on a desktop. Everything else works, so you can log the port with another program and open the file.";
        return setup
            .child(tag("h2").text("This browser cannot open serial ports here"))
            .child(p("muted").text(why))
            .into();
    }
    let state = store.state();
    let detected = state.document.detection.protocols.first().copied().filter(|_| !state.document.capture().is_empty());
    let usual = Line::usual_for(state.protocol.or(detected));
    let (line, baud) = edited.get().unwrap_or_else(|| {
        let line = ports.first().and_then(remembered_line).unwrap_or(usual);
        (line, line.baud.to_string())
    });
    let is_sound = Line::read_baud(&baud).is_some();
    let chosen = edited.get().is_some().then_some(line);

    let granted = |port: &SerialPort| {
        let line = chosen.or_else(|| remembered_line(port)).unwrap_or(usual);
        let maker = port::usb_ids(port).map_or("Built-in or Bluetooth", |(vendor, _)| adapter_maker(vendor));
        let name = format!("{maker} {} ", ids_of(port).as_deref().unwrap_or("port"));
        let port = port.clone();
        button("primary")
            .flag("disabled", !is_sound)
            .onclick(move |_| connect(store, port.clone(), line))
            .child(Icon::Serial)
            .text(&name)
            .child(tag("small").text(line))
    };
    let choose = plain_button("", "Choose a port…")
        .class_if(ports.is_empty(), "primary")
        .onclick(move |_| if is_sound { choose_port(store, chosen, usual) } else { focus("baud-fault") });
    let baud_fault = || {
        p("fault")
            .id("baud-fault")
            .role("alert")
            .attr("tabindex", "-1")
            .text("The baud rate is a whole number above 0.")
    };
    let hint =
        "Opening a port raises DTR and RTS for a moment, which resets some boards. Nothing is sent unless you ask.";
    setup
        .child(line_form(line, &baud, &edited))
        .child((!is_sound).then(baud_fault))
        .child(div("buttons").children(ports.iter().map(granted)).child(choose).child(acknowledge_switch(store)))
        .child(p("hint").text(hint))
        .child(failure(&state))
        .into()
}

#[hook]
fn use_granted_ports() -> Vec<SerialPort> {
    let ports = use_local(Vec::new());
    let listed = ports.clone();
    let is_connecting = use_store().state().live.session.is_some();
    // A port that was just granted but failed to open is on the list from then on.
    use_watch(is_connecting, move || {
        let refresh = move || {
            let listed = listed.clone();
            spawn_local(async move { listed.set(port::granted().await) });
        };
        refresh();
        let serial = port::serial()?;
        let refresh_on = |name| {
            let refresh = refresh.clone();
            listen(&serial, name, move |_| refresh())
        };
        Some([refresh_on("connect"), refresh_on("disconnect")])
    });
    ports.get()
}

fn choose_port(store: Store, chosen: Option<Line>, usual: Line) {
    let Some(request) = port::serial().map(|serial| JsFuture::from(serial.request_port())) else { return };
    spawn_local(async move {
        match request.await {
            Ok(port) => connect(store, port.clone(), chosen.or_else(|| remembered_line(&port)).unwrap_or(usual)),
            // The user chose nothing.
            Err(error) if name_of(&error) == "NotFoundError" => {}
            Err(error) => store.dispatch(Action::Fault(format!("No port can be chosen: {}", message_of(&error)))),
        }
    });
}

fn line_form(line: Line, baud: &str, edited: &Local<Edited>) -> Markup {
    let edit = |change: fn(&mut Line, &str)| {
        let (edited, baud) = (edited.clone(), baud.to_owned());
        Callback::from(move |value: String| {
            let mut line = line;
            change(&mut line, &value);
            edited.set(Some((line, baud.clone())));
        })
    };
    let toggle = |change| edit(change).reform(|_| String::new());
    let typed = edited.clone();
    let type_baud =
        move |text: String| typed.set(Some((Line { baud: Line::read_baud(&text).unwrap_or(line.baud), ..line }, text)));
    let set_parity = edit(|line, parity| line.parity = parity.chars().next().unwrap_or('N'));
    let set_flow = edit(|line, flow| line.hardware_flow = flow == "true");
    let set_data_bits = edit(|line, bits| line.data_bits = bits.parse().unwrap_or(8));
    let set_stop_bits = edit(|line, bits| line.stop_bits = bits.parse().unwrap_or(1));
    div("form")
        .child(text_field("baud", "Baud rate", "", baud, type_baud.into()))
        .child(choice("Data bits", &[("8", "8"), ("7", "7")], &line.data_bits, set_data_bits))
        .child(choice("Parity", &[("N", "None"), ("E", "Even"), ("O", "Odd")], &line.parity, set_parity))
        .child(choice("Stop bits", &[("1", "1"), ("2", "2")], &line.stop_bits, set_stop_bits))
        .child(choice("Flow control", &[("false", "None"), ("true", "RTS/CTS")], &line.hardware_flow, set_flow))
        .child(checkbox("DTR", line.dtr, toggle(|line, _| line.dtr ^= true)))
        .child((!line.hardware_flow).then(|| checkbox("RTS", line.rts, toggle(|line, _| line.rts ^= true))))
        .child(tag("datalist").id("bauds").children(COMMON_BAUDS.iter().map(baud_option)))
}

/// With the protocols that usually run at it.
fn baud_option(&rate: &u32) -> Markup {
    let uses_it =
        |protocol: &&&Protocol| matches!(protocol.link, Link::Serial { baud } | Link::Bus { baud } if baud == rate);
    let names: Vec<_> = PROTOCOLS.iter().filter(uses_it).map(|protocol| protocol.name).collect();
    option(&rate.to_string(), &names.join(", "))
}
