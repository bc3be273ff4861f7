//! Sending: typed hex, the selected frame or a built one, once or again and again.

use web_sys::HtmlDialogElement;
use yew::prelude::*;

use super::controls::{action_button, checkbox, editing, plain_button, text_box};
use crate::input::{self, Source};
use crate::model::text::{Printable, Spaced};
use crate::protocol::{self, Protocol};
use crate::web::components::hooks::{use_local, use_node, use_watch};
use crate::web::components::markup::{Markup, button, div, fragment, p, tag};
use crate::web::sources::live::serial::{Signal, signal};
use crate::web::sources::live::{answer, ask_or_send};
use crate::web::state::Action;
use crate::web::state::live::{Kind, Line, LiveAction, Outgoing, acknowledged_protocol, usual_topic};
use crate::web::store::{Store, use_store};

const SHORTEST_REPEAT_MILLIS: u32 = 10;
const LONGEST_REPEAT_MILLIS: u32 = 86_400_000;

/// How much of a frame the question quotes.
const QUOTED_BYTES: usize = 48;

#[derive(PartialEq, Properties)]
pub struct SendProps {
    /// `None` while there is nothing sound to send.
    pub bytes: Option<Vec<u8>>,
    pub protocol: &'static Protocol,
}

/// Sends a frame to the open port or broker, and asks first if it erases, resets or flashes a device.
#[component]
pub fn SendButton(SendProps { bytes, protocol }: &SendProps) -> Html {
    let (store, typed_topic) = (use_store(), use_local(String::new()));
    let kind = store.state().live.open_session().map(|session| session.kind);
    let protocol = *protocol;
    let usual = || bytes.as_ref().and_then(|bytes| usual_topic(Some(protocol), bytes)).unwrap_or_default();
    let topic = kind
        .is_some_and(Kind::has_topics)
        .then(|| Some(typed_topic.get()).filter(|typed| !typed.is_empty()).unwrap_or_else(usual));
    let outgoing = bytes.clone().filter(|_| kind.is_some()).map(|bytes| Outgoing {
        bytes,
        topic: topic.clone(),
        ..Outgoing::default()
    });
    let typing = editing(&typed_topic, |topic, text| *topic = text);
    let send = button("")
        .flag("disabled", outgoing.is_none())
        .title(kind.is_none().then_some("Connect a port or a broker first"))
        .onclick(move |_| outgoing.iter().for_each(|outgoing| ask_or_send(store, outgoing.clone(), Some(protocol))))
        .text("Send frame");
    fragment()
        .child(topic.map(|topic| text_box("topic", "Topic for this frame", "Topic", &topic, typing)))
        .child(send)
        .into()
}

/// The send bar as it is filled in.
#[derive(Clone, Default)]
struct Form {
    hex: String,
    topic: String,
    interval: String,
    retain: bool,
}

impl Form {
    /// What to send: the selected row, or else the typed bytes.
    fn outgoing(&self, store: Store, takes_selected: bool) -> Result<(Outgoing, Option<&'static Protocol>), String> {
        let state = store.state();
        let row = state.selection.row.as_deref().filter(|_| takes_selected);
        let bytes = match row {
            Some(row) => row.bytes.clone(),
            None if self.hex.trim().is_empty() => Vec::new(),
            None => {
                let typed = input::read(Source { bytes: self.hex.as_bytes(), name: None }, Some("hex"), &[]);
                let typed = typed.map_err(|error| error.to_string())?;
                // What a paste may pass over could be a typing error here.
                if let Some((_, text)) = typed.ignored.first() {
                    return Err(format!("\"{}\" is not hex.", Printable(text.as_bytes())));
                }
                typed.capture.bytes().to_vec()
            }
        };
        if bytes.is_empty() {
            return Err("there are no bytes. Type them as hex, or select a frame.".into());
        }
        let every_millis = match self.interval.trim() {
            "" => None,
            text => Some(text.parse().ok().filter(|millis| (SHORTEST_REPEAT_MILLIS..=LONGEST_REPEAT_MILLIS).contains(millis)).ok_or(
                "the interval is a whole number of milliseconds, from 10 up to a day. Leave it empty to send once.",
            )?),
        };
        let protocol = row.and_then(|row| protocol::by_id(row.protocol?)).or(state.protocol);
        let topic = state.live.session.as_ref().filter(|session| session.kind.has_topics()).map(|_| {
            let typed = Some(self.topic.clone()).filter(|topic| !topic.is_empty());
            typed.or_else(|| row?.topic.clone()).or_else(|| usual_topic(protocol, &bytes)).unwrap_or_default()
        });
        Ok((Outgoing { bytes, topic, retain: self.retain, every_millis }, protocol))
    }

    fn send(&self, store: Store, takes_selected: bool) {
        match self.outgoing(store, takes_selected) {
            Ok((outgoing, protocol)) => ask_or_send(store, outgoing, protocol),
            Err(why) => store.dispatch(Action::Fault(format!("Nothing was sent: {why}"))),
        }
    }
}

#[component]
pub fn SendBar() -> Html {
    let (store, form) = (use_store(), use_local(Form::default()));
    let (state, filled) = (store.state(), form.get());
    let Some(session) = &state.live.session else { return Html::default() };
    let edit = |change| editing(&form, change);
    let (submitted, resent) = (form.clone(), form.clone());
    // While the list follows, the selection moves under the user's hand.
    let has_selected = !state.follows && state.selection.row.as_ref().is_some_and(|row| !row.bytes.is_empty());
    let is_open = state.live.open_session().is_some();
    let topic =
        || text_box("topic", "Topic to publish to", "Topic", &filled.topic, edit(|form, text| form.topic = text));
    let resend = plain_button("", "Resend")
        .flag("disabled", !is_open || !has_selected)
        .title("Send the selected row again")
        .onclick(move |_| resent.get().send(store, true));
    let repeat = match session.repeat {
        Some(_) => action_button(store, "primary", "Stop repeating", || LiveAction::Repeat(false)),
        None => tag("label")
            .class("check muted")
            .text("every")
            .child(text_box(
                "number",
                "Repeat every (ms)",
                "–",
                &filled.interval,
                edit(|form, text| form.interval = text),
            ))
            .text("ms"),
    };
    let switches = match session.kind {
        Kind::Serial(line) => fragment().child(acknowledge_switch(store)).child(signal_buttons(line, is_open)),
        _ => checkbox("Retain", filled.retain, edit(|form, _| form.retain ^= true).reform(|_| String::new())),
    };
    tag("form")
        .class("live-row send-bar")
        .label("Send")
        .onsubmit(move |event: Event| {
            event.prevent_default();
            submitted.get().send(store, false);
        })
        .child(text_box("hex", "Hex to send", "Hex to send", &filled.hex, edit(|form, text| form.hex = text)))
        .child(session.kind.has_topics().then(topic))
        .child(button("").flag("disabled", !is_open).text("Send"))
        .child(resend)
        .child(repeat)
        .child(div("buttons").child(switches))
        .into()
}

pub fn acknowledge_switch(store: Store) -> Option<Markup> {
    let state = store.state();
    let (protocol, is_on) = (acknowledged_protocol(state.protocol)?, state.live.acknowledges);
    let on_toggle = store.on(move |_| Action::Live(LiveAction::Acknowledge(!is_on)));
    Some(checkbox(&format!("Acknowledge {} frames", protocol.name), is_on, on_toggle))
}

fn signal_buttons(Line { dtr, rts, hardware_flow, .. }: Line, is_open: bool) -> Markup {
    let switch = |name: &str, is_on: Option<bool>, is_free: bool, wanted: Signal| {
        plain_button("small", name)
            .attr("aria-pressed", is_on)
            .flag("disabled", !is_open || !is_free)
            .onclick(move |_| signal(wanted))
    };
    div("signals")
        .child(switch("DTR", Some(dtr), true, Signal::Levels { dtr: !dtr, rts }))
        .child(switch("RTS", Some(rts), !hardware_flow, Signal::Levels { dtr, rts: !rts }))
        .child(switch("Break", None, true, Signal::Break))
}

#[component]
pub fn Confirmation() -> Html {
    let (store, dialog) = (use_store(), use_node());
    let shown = dialog.clone();
    use_watch((), move || drop(shown.cast::<HtmlDialogElement>().map(|dialog| dialog.show_modal())));
    let state = store.state();
    let (Some((harm, outgoing)), Some(session)) = (&state.live.question, &state.live.session) else {
        return Html::default();
    };
    let closed = dialog.clone();
    let reply = Callback::from(move |is_confirmed: bool| {
        // Closing, unlike removing, gives the focus back.
        closed.cast::<HtmlDialogElement>().iter().for_each(HtmlDialogElement::close);
        answer(store, is_confirmed);
    });
    let choice = |class: &str, text: &str, is_confirmed: bool| {
        plain_button(class, text).onclick(reply.reform(move |_| is_confirmed))
    };
    let (quoted, rest) = outgoing.bytes.split_at(outgoing.bytes.len().min(QUOTED_BYTES));
    let target = Printable(outgoing.topic.as_ref().unwrap_or(&session.name).as_bytes());
    let how_often = outgoing.every_millis.map(|millis| format!(" every {millis} ms")).unwrap_or_default();
    tag("dialog")
        .class("confirmation")
        .role("alertdialog")
        .attr("aria-labelledby", "harm")
        .bind(&dialog)
        .oncancel(reply.reform(|_| false))
        .child(tag("h2").id("harm").text(format_args!("This frame {harm}.")))
        .child(p("").child(tag("code").text(Spaced(quoted)).text(if rest.is_empty() { "" } else { " …" })))
        .child(p("muted").text(format_args!("Send it to {target}{how_often}?")))
        .child(div("buttons").child(choice("", "Cancel", false)).child(choice("primary", "Send anyway", true)))
        .into()
}
