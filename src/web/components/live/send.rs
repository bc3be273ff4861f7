//! Sending: typed hex, the selected frame or a built one, once or again and again.

use web_sys::HtmlDialogElement;
use yew::prelude::*;

use super::controls::{button, checkbox, editing, on_click, text_box};
use crate::input::{self, Source};
use crate::model::text::{Printable, Spaced};
use crate::protocol::{self, Protocol};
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
    let (store, typed_topic) = (use_store(), use_state(String::new));
    let kind = store.state().live.open_session().map(|session| session.kind);
    let protocol = *protocol;
    let usual = || bytes.as_ref().and_then(|bytes| usual_topic(Some(protocol), bytes)).unwrap_or_default();
    let topic = kind
        .is_some_and(Kind::has_topics)
        .then(|| if typed_topic.is_empty() { usual() } else { (*typed_topic).clone() });
    let outgoing = bytes.clone().filter(|_| kind.is_some()).map(|bytes| Outgoing {
        bytes,
        topic: topic.clone(),
        ..Outgoing::default()
    });
    let disabled = outgoing.is_none();
    let onclick = move |_| outgoing.iter().for_each(|outgoing| ask_or_send(&store, outgoing.clone(), Some(protocol)));
    html! {
        <>
            {for topic.map(|topic| text_box("topic", "Topic for this frame", "Topic", &topic, typing_into(&typed_topic)))}
            <button {disabled} title={kind.is_none().then_some("Connect a port or a broker first")} {onclick}>{"Send frame"}</button>
        </>
    }
}

fn typing_into(text: &UseStateHandle<String>) -> Callback<String> {
    let setter = text.setter();
    Callback::from(move |text| setter.set(text))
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
    fn outgoing(&self, store: &Store, takes_selected: bool) -> Result<(Outgoing, Option<&'static Protocol>), String> {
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

    fn send(&self, store: &Store, takes_selected: bool) {
        match self.outgoing(store, takes_selected) {
            Ok((outgoing, protocol)) => ask_or_send(store, outgoing, protocol),
            Err(why) => store.dispatch(Action::Fault(format!("Nothing was sent: {why}"))),
        }
    }
}

#[component]
pub fn SendBar() -> Html {
    let (store, form) = (use_store(), use_state(Form::default));
    let state = store.state();
    let Some(session) = &state.live.session else { return Html::default() };
    let edit = |change| editing(&form, change);
    let send = |takes_selected: bool| {
        let (store, form) = (store.clone(), form.clone());
        Callback::from(move |()| form.send(&store, takes_selected))
    };
    let onsubmit = send(false).reform(|event: SubmitEvent| event.prevent_default());
    // While the list follows, the selection moves under the user's hand.
    let has_selected = !state.follows && state.selection.row.as_ref().is_some_and(|row| !row.bytes.is_empty());
    let is_open = state.live.open_session().is_some();
    html! {
        <form class="live-row send-bar" aria-label="Send" {onsubmit}>
            {text_box("hex", "Hex to send", "Hex to send", &form.hex, edit(|form, text| form.hex = text))}
            if session.kind.has_topics() { {text_box("topic", "Topic to publish to", "Topic", &form.topic, edit(|form, text| form.topic = text))} }
            <button disabled={!is_open}>{"Send"}</button>
            <button type="button" disabled={!is_open || !has_selected} title="Send the selected row again" onclick={send(true).reform(drop)}>{"Resend"}</button>
            if session.repeat.is_some() {
                {button("primary", "Stop repeating", on_click(&store, || LiveAction::Repeat(false)))}
            } else {
                <label class="check muted">{"every"}{text_box("number", "Repeat every (ms)", "–", &form.interval, edit(|form, text| form.interval = text))}{"ms"}</label>
            }
            <div class="buttons">
                if let Kind::Serial(line) = session.kind {
                    {acknowledge_switch(&store)}
                    {signal_buttons(line, is_open)}
                } else {
                    {checkbox("Retain".into(), form.retain, edit(|form, _| form.retain ^= true).reform(|_| String::new()))}
                }
            </div>
        </form>
    }
}

pub fn acknowledge_switch(store: &Store) -> Html {
    let state = store.state();
    let on_change = store.on(|is_on| Action::Live(LiveAction::Acknowledge(is_on)));
    let label = acknowledged_protocol(state.protocol).map(|protocol| format!("Acknowledge {} frames", protocol.name));
    label.map(|label| checkbox(label, state.live.acknowledges, on_change)).unwrap_or_default()
}

fn signal_buttons(Line { dtr, rts, hardware_flow, .. }: Line, is_open: bool) -> Html {
    let switch = |name: &'static str, is_on: Option<bool>, is_free: bool, wanted: Signal| {
        let (pressed, disabled) = (is_on.map(|is_on| is_on.to_string()), !is_open || !is_free);
        html! { <button type="button" class="small" aria-pressed={pressed} {disabled} onclick={move |_| signal(wanted)}>{name}</button> }
    };
    let switches = [
        switch("DTR", Some(dtr), true, Signal::Levels { dtr: !dtr, rts }),
        switch("RTS", Some(rts), !hardware_flow, Signal::Levels { dtr, rts: !rts }),
        switch("Break", None, true, Signal::Break),
    ];
    html! { <div class="signals">{for switches}</div> }
}

#[component]
pub fn Confirmation() -> Html {
    let (store, dialog) = (use_store(), use_node_ref());
    use_effect_with(dialog.clone(), |dialog| {
        drop(dialog.cast::<HtmlDialogElement>().map(|dialog| dialog.show_modal()))
    });
    let state = store.state();
    let (Some((harm, outgoing)), Some(session)) = (&state.live.question, &state.live.session) else {
        return Html::default();
    };
    let reply = |is_confirmed: bool| {
        let (store, dialog) = (store.clone(), dialog.clone());
        Callback::from(move |()| {
            // Closing, unlike removing, gives the focus back.
            dialog.cast::<HtmlDialogElement>().iter().for_each(HtmlDialogElement::close);
            answer(&store, is_confirmed);
        })
    };
    let (quoted, rest) = outgoing.bytes.split_at(outgoing.bytes.len().min(QUOTED_BYTES));
    let target = Printable(outgoing.topic.as_ref().unwrap_or(&session.name).as_bytes());
    let how_often = outgoing.every_millis.map(|millis| format!(" every {millis} ms")).unwrap_or_default();
    html! {
        <dialog class="confirmation" role="alertdialog" aria-labelledby="harm" ref={dialog.clone()} oncancel={reply(false).reform(drop)}>
            <h2 id="harm">{format!("This frame {harm}.")}</h2>
            <p><code>{format!("{}{}", Spaced(quoted), if rest.is_empty() { "" } else { " …" })}</code></p>
            <p class="muted">{format!("Send it to {target}{how_often}?")}</p>
            <div class="buttons">
                {button("", "Cancel", reply(false).reform(drop))}
                {button("primary", "Send anyway", reply(true).reform(drop))}
            </div>
        </dialog>
    }
}
