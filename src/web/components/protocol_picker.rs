//! The choice of protocol, why Auto chose as it did, and the protocols' settings.

use yew::prelude::*;

use super::hooks::use_local;
use super::icons::Icon;
use super::markup::{Markup, button, div, fragment, input, list, p, section, span, tag};
use super::popover::with_popover;
use super::select::{option, select};
use crate::analysis::detect::Confidence;
use crate::protocol::{self, PROTOCOLS, Protocol, SettingDef};
use crate::web::browser::dom::value_of;
use crate::web::state::{Action, Document};
use crate::web::store::use_store;

#[component]
pub fn ProtocolPicker() -> Html {
    let (store, open) = (use_store(), use_local(false));
    let state = store.state();
    let detection = &state.document.detection;
    let has_bytes = !state.document.capture().bytes().is_empty();
    let auto = match detection.protocols.as_slice() {
        _ if state.protocol.is_some() || !has_bytes => "Auto".into(),
        [] => "Auto: no known protocol".into(),
        [only] if detection.confidence == Confidence::Unsure => format!("Auto: {} (unsure)", only.name),
        [only] => format!("Auto: {}", only.name),
        several => format!("Auto: {} protocols", several.len()),
    };
    let options = fragment().child(option("auto", &auto)).children(PROTOCOLS.iter().map(|it| option(it.id, it.name)));
    let on_change = store.on(|id: String| Action::ChooseProtocol(protocol::by_id(&id)));
    let is_in_use = |protocol: &Protocol| {
        state.protocol.map_or(!has_bytes || detection.protocols.contains(&protocol), |chosen| chosen == protocol)
    };
    let settings = |in_use: bool| {
        let mut own = PROTOCOLS.iter().filter(|it| !it.settings.is_empty() && is_in_use(it) == in_use).peekable();
        own.peek().is_some().then(|| list(own.map(|protocol| settings_of(protocol))))
    };
    let content = || {
        let relevant = settings(true);
        let details =
            tag("details").flag("open", relevant.is_none()).child(tag("summary").text("Settings of other protocols"));
        fragment().child(relevant).child(settings(false).map(|others| details.child(others)))
    };
    let changed = state.settings.iter().count();
    let opener = button("quiet")
        .label("Settings")
        .title("Settings")
        .child(Icon::Settings)
        .child((changed > 0).then(|| span("badge").text(changed)));
    div("protocol anchor")
        .child(tag("label").attr("for", "protocol").text("Protocol"))
        .child(select(Some("protocol"), "Protocol", options, state.protocol.map_or("auto", |it| it.id), on_change))
        .child(with_popover(opener, &open, "Settings", &content))
        .into()
}

fn settings_of(protocol: &'static Protocol) -> Markup {
    let setting = |def| fragment().child(html! { <Setting {def} /> });
    section("settings").child(tag("h2").text(protocol.name)).children(protocol.settings.iter().map(setting))
}

#[derive(Properties)]
struct SettingProps {
    def: &'static SettingDef,
}

impl PartialEq for SettingProps {
    fn eq(&self, other: &Self) -> bool {
        self.def.key == other.def.key
    }
}

#[component]
fn Setting(&SettingProps { def }: &SettingProps) -> Html {
    let store = use_store();
    // Text that does not pass the setting's check yet, with the reason.
    let refusal = use_local(None::<(String, String)>);
    let (state, refused) = (store.state(), refusal.get());
    let value = refused.as_ref().map_or(state.settings.get(def), |(text, _)| text);
    let control = match def.free_text {
        None => {
            let options = list(def.choices.iter().map(|(value, label)| option(value, label)));
            select(Some(def.key), def.label, options, value, store.on(|value| Action::Set(def.key, value)))
        }
        Some((sample, check)) => {
            let oninput = move |event| {
                let text = value_of(&event);
                let fault = check(&text).err().filter(|_| text != def.default);
                if fault.is_none() {
                    store.dispatch(Action::Set(def.key, text.clone()));
                }
                refusal.set(fault.map(|why| (text, why)));
            };
            input("text")
                .id(def.key)
                .attr("placeholder", sample)
                .attr("spellcheck", false)
                .value(value)
                .oninput(oninput)
        }
    };
    div("setting")
        .child(tag("label").attr("for", def.key).text(def.label))
        .child(control)
        .child(refused.as_ref().map(|(_, why)| p("fault").role("alert").text(why)))
        .child(p("hint").text(def.help))
        .into()
}

/// What detection found in the document's bytes and why, in a line.
pub fn detection_line(document: &Document) -> Option<Markup> {
    let detection = &document.detection;
    let names = detection.protocols.iter().map(|protocol| protocol.name).collect::<Vec<_>>().join(", ");
    let mut parts = Vec::new();
    match detection.confidence {
        Confidence::Given => {}
        Confidence::Sure => parts.push(format!("{names}: {}", detection.reason)),
        Confidence::Unsure => parts.push(format!("Unsure, perhaps {names}: {}", detection.reason)),
        Confidence::Unknown => parts.push(format!("No known protocol: {}", detection.reason)),
    }
    detection.findings.iter().for_each(|finding| parts.push(finding.reason.clone()));
    if let Some((protocol, why)) = &detection.runner_up {
        parts.push(format!("Runner-up {}: {why}", protocol.name));
    } else if detection.confidence == Confidence::Sure && detection.protocols.len() == 1 {
        parts.push("No other protocol fits".into());
    }
    let is_doubtful = matches!(detection.confidence, Confidence::Unsure | Confidence::Unknown);
    let text = Some(parts.join(" · ")).filter(|text| !text.is_empty() && !document.capture().bytes().is_empty())?;
    let icon = if is_doubtful { Icon::Warning } else { Icon::Check };
    Some(p("detection").class_if(is_doubtful, "doubtful").title(&text).child(icon).child(span("").text(&text)))
}
