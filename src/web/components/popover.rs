//! A small panel under the button that opened it.

use gloo::events::EventListener;
use gloo::utils::document;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use super::hooks::{Local, use_node, use_watch};
use super::markup::{Markup, div, fragment};
use crate::web::browser::dom::{listen, target_of};

/// Put it beside its button in an element of class `anchor`. Escape or a click elsewhere closes it, and the focus
/// goes back to where it was. With another `step` it takes the focus again, from a button that has just gone.
pub fn popover(label: &'static str, step: u32, on_close: Callback<()>, content: Markup) -> Markup {
    fragment().child(html! { <Popover key={step} {label} {on_close} content={Html::from(content)} /> })
}

/// Makes `opener` open and close a popover, which follows it.
pub fn with_popover(opener: Markup, open: &Local<bool>, label: &'static str, content: &dyn Fn() -> Markup) -> Markup {
    let is_open = open.get();
    fragment()
        .child(opener.attr("aria-expanded", is_open).onclick(open.set_to(!is_open)))
        .child(is_open.then(|| popover(label, 0, open.set_to(false), content())))
}

#[derive(Properties)]
struct PopoverProps {
    label: &'static str,
    on_close: Callback<()>,
    content: Html,
}

/// Each render makes a new `on_close`, so comparing the content would be for nothing.
impl PartialEq for PopoverProps {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

#[component]
fn Popover(props: &PopoverProps) -> Html {
    let panel = use_node();
    let (element, on_close) = (panel.clone(), props.on_close.clone());
    use_watch((), move || element.cast().map(|panel| Opened::new(panel, &on_close)));
    div("popover")
        .role("dialog")
        .label(props.label)
        .attr("tabindex", "-1")
        .bind(&panel)
        .child(props.content.clone())
        .into()
}

/// Holds the focus until it is dropped.
struct Opened {
    panel: HtmlElement,
    opener: Option<HtmlElement>,
    _listeners: [EventListener; 2],
}

impl Opened {
    fn new(panel: HtmlElement, on_close: &Callback<()>) -> Self {
        let opener = document().active_element().and_then(|element| element.dyn_into().ok());
        let anchor = panel.focus().ok().and(panel.parent_element());
        let close_on = |name: &'static str| {
            let (anchor, on_close) = (anchor.clone(), on_close.clone());
            listen(&document(), name, move |event| {
                let closes = match event.dyn_ref::<KeyboardEvent>() {
                    Some(key) => key.key() == "Escape",
                    None => !anchor.as_ref().is_some_and(|anchor| anchor.contains(target_of(event).as_deref())),
                };
                if closes {
                    on_close.emit(());
                }
            })
        };
        Self { panel, opener, _listeners: [close_on("pointerdown"), close_on("keydown")] }
    }
}

impl Drop for Opened {
    fn drop(&mut self) {
        let focused = document().active_element();
        let is_ours = self.panel.contains(focused.as_deref()) || focused.is_none_or(|it| it.tag_name() == "BODY");
        if let Some(opener) = self.opener.as_ref().filter(|_| is_ours) {
            let _ = opener.focus();
        }
    }
}
