//! The bar across the top: sources, protocol, export and share.

use gloo::utils::{document_element, window};
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::icons::Icon;
use super::insight::ExportMenu;
use super::keys::KeysButton;
use super::markup::{Markup, button, div, input, tag};
use super::protocol_picker::ProtocolPicker;
use super::share::ShareButton;
use crate::protocol::PROTOCOLS;
use crate::web::browser::{dom, preferences, tasks};
use crate::web::sources::file;
use crate::web::sources::live::demo;
use crate::web::state::{Action, Panel};
use crate::web::store::Store;

pub fn toolbar(store: Store) -> Markup {
    let source = |panel: Panel, icon: Icon, name: &str| {
        let onclick = store.on(move |_| show(store, panel));
        button("quiet").attr("aria-pressed", store.state().panel == panel).onclick(onclick).child(icon).text(name)
    };
    let open_file = move |event: Event| {
        let chooser: HtmlInputElement = event.target_unchecked_into();
        if let Some(chosen) = chooser.files().and_then(|files| files.get(0)) {
            file::open(store, chosen, None);
        }
        // Otherwise choosing the same file again would do nothing.
        chooser.set_value("");
    };
    let logo = tag("img").attr("src", "icon.svg").attr("alt", "").attr("width", "22").attr("height", "22");
    let sources = tag("nav")
        .label("Sources")
        .child(source(Panel::Input, Icon::Paste, "Paste"))
        .child(button("quiet").id("open").onclick(|_| dom::click("chooser")).child(Icon::Open).text("Open"))
        .child(input("file").id("chooser").flag("hidden", true).onchange(open_file))
        .child(source(Panel::Serial, Icon::Serial, "Serial"))
        .child(source(Panel::Mqtt, Icon::Broker, "MQTT"))
        .child(source(Panel::Demo, Icon::Play, "Demo"));
    let actions = div("actions")
        .child(
            button("quiet").label("Switch theme").title("Light or dark").onclick(|_| switch_theme()).child(Icon::Theme),
        )
        .child(html! { <KeysButton /> })
        .child(html! { <ExportMenu /> })
        .child(html! { <ShareButton /> });
    tag("header")
        .class("toolbar")
        .child(tag("h1").child(logo).text("Framescope"))
        .child(sources)
        .child(html! { <ProtocolPicker /> })
        .child(actions)
}

fn show(store: Store, panel: Panel) -> Action {
    // One click shows live mode, but never at the cost of a capture that is running.
    if panel == Panel::Demo && store.state().live.session.is_none() {
        let protocol = store.state().protocol.unwrap_or(PROTOCOLS[0]);
        demo::start(store, protocol);
    }
    if panel == Panel::Input {
        wasm_bindgen_futures::spawn_local(async {
            tasks::yield_now().await;
            dom::focus("input");
        });
    }
    Action::ShowPanel(panel)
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
