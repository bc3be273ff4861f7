//! A small panel under the button that opened it.

use gloo::events::EventListener;
use gloo::utils::document;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use crate::web::browser::dom::target_of;

#[derive(PartialEq, Properties)]
pub struct PopoverProps {
    pub label: AttrValue,
    pub on_close: Callback<()>,
    pub children: Html,
}

/// Put it beside its button in an element of class `anchor`. Escape or a click elsewhere closes it, and the focus
/// goes back to where it was.
#[component]
pub fn Popover(props: &PopoverProps) -> Html {
    let panel = use_node_ref();
    let on_close = use_mut_ref(Callback::default);
    on_close.replace(props.on_close.clone());
    use_effect_with(panel.clone(), move |panel| {
        let opener = document().active_element().and_then(|element| element.dyn_into::<HtmlElement>().ok());
        let panel = panel.cast::<HtmlElement>();
        let anchor = panel.as_ref().and_then(|panel| panel.focus().ok().and(panel.parent_element()));
        let listeners = ["pointerdown", "keydown"].map(|name| {
            let (anchor, on_close) = (anchor.clone(), on_close.clone());
            EventListener::new(&document(), name, move |event| {
                let closes = match event.dyn_ref::<KeyboardEvent>() {
                    Some(key) => key.key() == "Escape",
                    None => !anchor.as_ref().is_some_and(|anchor| anchor.contains(target_of(event).as_deref())),
                };
                if closes {
                    on_close.borrow().emit(());
                }
            })
        });
        move || {
            drop(listeners);
            let focused = document().active_element();
            let is_inside = panel.is_some_and(|panel| panel.contains(focused.as_deref()));
            if let Some(opener) = opener.filter(|_| is_inside || focused.is_none_or(|e| e.tag_name() == "BODY")) {
                let _ = opener.focus();
            }
        }
    });
    html! {
        <div class="popover" role="dialog" aria-label={&props.label} tabindex="-1" ref={panel}>
            {props.children.clone()}
        </div>
    }
}

/// A handler that sets a component's state to `value`.
pub fn set_to<T: Clone + 'static, E>(state: &UseStateHandle<T>, value: T) -> Callback<E> {
    let state = state.setter();
    Callback::from(move |_| state.set(value.clone()))
}
