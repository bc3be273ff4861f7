//! The handle between two panes.

use web_sys::Element;
use yew::prelude::*;

use crate::web::browser::preferences;

const LEAST: f64 = 15.0;
const MOST: f64 = 80.0;
const KEY_STEP: f64 = 3.0;

/// The first pane's share in percent, remembered under `name`.
#[hook]
pub fn use_split(name: &'static str, default: f64) -> UseStateHandle<f64> {
    let stored = || preferences::get(name)?.parse::<u8>().ok().map(|share| f64::from(share).clamp(LEAST, MOST));
    let split = use_state_eq(|| stored().unwrap_or(default));
    use_effect_with(split.round() as u8, move |share| preferences::set(name, &share.to_string()));
    split
}

#[derive(PartialEq, Properties)]
pub struct DividerProps {
    pub label: &'static str,
    pub split: UseStateHandle<f64>,
    /// The panes are side by side.
    #[prop_or_default]
    pub upright: bool,
}

#[component]
pub fn Divider(props: &DividerProps) -> Html {
    let (handle, upright, share) = (use_node_ref(), props.upright, *props.split);
    let resize = {
        let split = props.split.clone();
        move |share: f64| split.set(share.clamp(LEAST, MOST))
    };
    let onpointerdown = {
        let handle = handle.clone();
        move |event: PointerEvent| {
            event.prevent_default();
            handle.cast::<Element>().map(|handle| handle.set_pointer_capture(event.pointer_id()));
        }
    };
    let onpointermove = {
        let (handle, resize) = (handle.clone(), resize.clone());
        move |event: PointerEvent| {
            let dragged = handle.cast::<Element>().filter(|handle| handle.has_pointer_capture(event.pointer_id()));
            if let Some(panes) = dragged.and_then(|handle| Some(handle.parent_element()?.get_bounding_client_rect())) {
                resize(match upright {
                    true => 100.0 * (event.client_x() - panes.left()) / panes.width(),
                    false => 100.0 * (event.client_y() - panes.top()) / panes.height(),
                });
            }
        }
    };
    let onkeydown = move |event: KeyboardEvent| match event.key().as_str() {
        "ArrowLeft" | "ArrowUp" => resize(share - KEY_STEP),
        "ArrowRight" | "ArrowDown" => resize(share + KEY_STEP),
        _ => {}
    };
    html! {
        <div
            ref={handle} class="divider" role="separator" tabindex="0" aria-label={props.label}
            aria-orientation={if upright { "vertical" } else { "horizontal" }} aria-valuenow={(share as u8).to_string()}
            {onpointerdown} {onpointermove} {onkeydown}
        />
    }
}
