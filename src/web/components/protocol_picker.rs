//! The choice of protocol, why Auto chose as it did, and the protocols' settings.

use yew::prelude::*;

use super::icons::{Icon, icon};
use super::popover::{Popover, set_to};
use super::select::Select;
use crate::analysis::detect::{Confidence, Detection};
use crate::protocol::{self, PROTOCOLS, Protocol, SettingDef};
use crate::web::browser::dom::value_of;
use crate::web::state::Action;
use crate::web::store::use_store;

#[component]
pub fn ProtocolPicker() -> Html {
    let (store, open) = (use_store(), use_state_eq(|| false));
    let state = store.state();
    let detection = &state.document.detection;
    let has_bytes = !state.document.capture().bytes().is_empty();
    let auto = match (state.protocol, detection.protocols.as_slice()) {
        (Some(_), _) => "Auto".into(),
        _ if !has_bytes => "Auto".into(),
        (_, []) => "Auto: no known protocol".into(),
        (_, [only]) if detection.confidence == Confidence::Unsure => format!("Auto: {} (unsure)", only.name),
        (_, [only]) => format!("Auto: {}", only.name),
        (_, several) => format!("Auto: {} protocols", several.len()),
    };
    let named = PROTOCOLS.iter().map(|protocol| (protocol.id.into(), protocol.name.into()));
    let options: Vec<_> = std::iter::once(("auto".into(), auto.into())).chain(named).collect();
    let in_use = |protocol: &&Protocol| {
        state.protocol.map_or(!has_bytes || detection.protocols.contains(protocol), |chosen| chosen == *protocol)
    };
    let (relevant, others): (Vec<_>, Vec<_>) =
        PROTOCOLS.into_iter().filter(|p| !p.settings.is_empty()).partition(in_use);
    let changed = state.settings.iter().count();
    html! {
        <div class="protocol anchor">
            <label for="protocol">{"Protocol"}</label>
            <Select
                id="protocol" label="Protocol" {options} value={state.protocol.map_or("auto", |protocol| protocol.id)}
                on_change={store.on(|id: String| Action::ChooseProtocol(protocol::by_id(&id)))}
            />
            <button class="quiet" aria-label="Settings" title="Settings" aria-expanded={open.to_string()} onclick={set_to(&open, !*open)}>
                {icon(Icon::Settings)}
                if changed > 0 { <span class="badge">{changed}</span> }
            </button>
            if *open {
                <Popover label="Settings" on_close={set_to(&open, false)}>
                    {for relevant.iter().copied().map(settings_of)}
                    if !others.is_empty() {
                        <details open={relevant.is_empty()}>
                            <summary>{"Settings of other protocols"}</summary>
                            {for others.iter().copied().map(settings_of)}
                        </details>
                    }
                </Popover>
            }
        </div>
    }
}

fn settings_of(protocol: &'static Protocol) -> Html {
    html! {
        <section class="settings">
            <h2>{protocol.name}</h2>
            {for protocol.settings.iter().map(|def| html! { <Setting def={Def(def)} /> })}
        </section>
    }
}

#[derive(Clone, Copy)]
struct Def(&'static SettingDef);

impl PartialEq for Def {
    fn eq(&self, other: &Self) -> bool {
        self.0.key == other.0.key
    }
}

#[derive(PartialEq, Properties)]
struct SettingProps {
    def: Def,
}

#[component]
fn Setting(&SettingProps { def: Def(def) }: &SettingProps) -> Html {
    let store = use_store();
    // Text that does not pass the setting's check yet, with the reason.
    let refused = use_state_eq(|| None::<(String, String)>);
    let value = store.state().settings.get(def).to_owned();
    let control = match def.free_text {
        None => {
            let options: Vec<_> = def.choices.iter().map(|(value, label)| ((*value).into(), (*label).into())).collect();
            html! { <Select id={def.key} label={def.label} {options} {value} on_change={store.on(|value| Action::Set(def.key, value))} /> }
        }
        Some((sample, check)) => {
            let value = refused.as_ref().map_or(value, |(text, _)| text.clone());
            let refused = refused.clone();
            let oninput = move |event: InputEvent| {
                let text = value_of(&event);
                let fault = check(&text).err().filter(|_| text != def.default);
                if fault.is_none() {
                    store.dispatch(Action::Set(def.key, text.clone()));
                }
                refused.set(fault.map(|why| (text, why)));
            };
            html! { <input type="text" id={def.key} placeholder={sample} spellcheck="false" {value} {oninput} /> }
        }
    };
    html! {
        <div class="setting">
            <label for={def.key}>{def.label}</label>
            {control}
            if let Some((_, why)) = &*refused { <p class="fault" role="alert">{why}</p> }
            <p class="hint">{def.help}</p>
        </div>
    }
}

/// What detection found and why, in a line.
pub fn detection_line(detection: &Detection) -> Html {
    let names = detection.protocols.iter().map(|protocol| protocol.name).collect::<Vec<_>>().join(", ");
    let mut parts = match detection.confidence {
        Confidence::Given => Vec::new(),
        Confidence::Sure => vec![format!("{names}: {}", detection.reason)],
        Confidence::Unsure => vec![format!("Unsure, perhaps {names}: {}", detection.reason)],
        Confidence::Unknown => vec![format!("No known protocol: {}", detection.reason)],
    };
    parts.extend(detection.findings.iter().map(|finding| finding.reason.clone()));
    parts.extend(detection.runner_up.iter().map(|(protocol, why)| format!("Runner-up {}: {why}", protocol.name)));
    if detection.confidence == Confidence::Sure && detection.runner_up.is_none() && detection.protocols.len() == 1 {
        parts.push("No other protocol fits".into());
    }
    let is_doubtful = matches!(detection.confidence, Confidence::Unsure | Confidence::Unknown);
    let text = parts.join(" · ");
    html! {
        if !text.is_empty() {
            <p class={classes!("detection", is_doubtful.then_some("doubtful"))} title={text.clone()}>
                {icon(if is_doubtful { Icon::Warning } else { Icon::Check })}<span>{text}</span>
            </p>
        }
    }
}
