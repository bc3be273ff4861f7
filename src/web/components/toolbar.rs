//! The bar across the top: sources, protocol, export and share.

use gloo::utils::{document_element, window};
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::icons::{Icon, icon};
use super::insight::ExportMenu;
use super::keys::KeysButton;
use super::protocol_picker::ProtocolPicker;
use super::share::ShareButton;
use crate::protocol::PROTOCOLS;
use crate::web::browser::{dom, preferences, tasks};
use crate::web::sources::file;
use crate::web::sources::live::demo;
use crate::web::state::{Action, Panel};
use crate::web::store::use_store;

#[component]
pub fn Toolbar() -> Html {
    let store = use_store();
    let chooser = use_node_ref();
    let source = |panel: Panel, glyph: Icon, name: &'static str| {
        let sources = store.clone();
        let onclick = store.on(move |_| {
            // One click shows live mode, but never at the cost of a capture that is running.
            if panel == Panel::Demo && sources.state().live.session.is_none() {
                let protocol = sources.state().protocol.unwrap_or(PROTOCOLS[0]);
                demo::start(&sources, protocol);
            }
            if panel == Panel::Input {
                wasm_bindgen_futures::spawn_local(async {
                    tasks::yield_now().await;
                    dom::focus("input");
                });
            }
            Action::ShowPanel(panel)
        });
        let pressed = (store.state().panel == panel).to_string();
        html! { <button class="quiet" aria-pressed={pressed} {onclick}>{icon(glyph)}{name}</button> }
    };
    let choose_file = {
        let chooser = chooser.clone();
        move |_| chooser.cast::<HtmlInputElement>().iter().for_each(|chooser| chooser.click())
    };
    let open_file = {
        let store = store.clone();
        move |event: Event| {
            let chooser: HtmlInputElement = event.target_unchecked_into();
            if let Some(chosen) = chooser.files().and_then(|files| files.get(0)) {
                file::open(&store, chosen, None);
            }
            // Otherwise choosing the same file again would do nothing.
            chooser.set_value("");
        }
    };
    html! {
        <header class="toolbar">
            <h1><img src="icon.svg" alt="" width="22" height="22" />{"Framescope"}</h1>
            <nav aria-label="Sources">
                {source(Panel::Input, Icon::Paste, "Paste")}
                <button class="quiet" id="open" onclick={choose_file}>{icon(Icon::Open)}{"Open"}</button>
                <input type="file" hidden=true ref={chooser} onchange={open_file} />
                {source(Panel::Serial, Icon::Serial, "Serial")}
                {source(Panel::Mqtt, Icon::Broker, "MQTT")}
                {source(Panel::Demo, Icon::Play, "Demo")}
            </nav>
            <ProtocolPicker />
            <div class="actions">
                <button class="quiet" aria-label="Switch theme" title="Light or dark" onclick={|_| switch_theme()}>
                    {icon(Icon::Theme)}
                </button>
                <KeysButton />
                <ExportMenu />
                <ShareButton />
            </div>
        </header>
    }
}

/// Choosing the system's own theme goes back to following the system.
fn switch_theme() {
    let root = document_element();
    let prefers_dark = window().match_media("(prefers-color-scheme: dark)").ok().flatten().is_some_and(|q| q.matches());
    let system = if prefers_dark { "dark" } else { "light" };
    let current = root.get_attribute("data-theme").filter(|theme| !theme.is_empty());
    let other = if current.as_deref().unwrap_or(system) == "dark" { "light" } else { "dark" };
    let theme = if other == system { "" } else { other };
    let _ = root.set_attribute("data-theme", theme);
    preferences::set("theme", theme);
}
