//! The handle between two panes.

use yew::prelude::*;

use super::hooks::{Local, use_local, use_watch};
use super::markup::{Markup, div};
use crate::web::browser::dom::target_of;
use crate::web::browser::preferences;

const LEAST: f64 = 15.0;
const MOST: f64 = 80.0;
const KEY_STEP: f64 = 3.0;

/// The first pane's share in percent, remembered under `name`.
#[hook]
pub fn use_split(name: &'static str, default: f64) -> Local<f64> {
    let stored =
        use_ref(|| preferences::get(name)?.parse::<u8>().ok().map(|share| f64::from(share).clamp(LEAST, MOST)));
    let split = use_local(stored.unwrap_or(default));
    let share = split.get().round() as u32;
    use_watch(share, move || preferences::set(name, &share.to_string()));
    split
}

/// It is `upright` between panes that are side by side.
pub fn divider(label: &'static str, split: &Local<f64>, upright: bool) -> Markup {
    let (dragged, stepped) = (split.clone(), split.clone());
    div("divider")
        .role("separator")
        .attr("tabindex", "0")
        .label(label)
        .attr("aria-orientation", if upright { "vertical" } else { "horizontal" })
        .attr("aria-valuenow", split.get() as usize)
        .onpointerdown(|event: PointerEvent| {
            event.prevent_default();
            target_of(&event).map(|handle| handle.set_pointer_capture(event.pointer_id()));
        })
        .onpointermove(move |event: PointerEvent| {
            let handle = target_of(&event).filter(|handle| handle.has_pointer_capture(event.pointer_id()));
            if let Some(panes) = handle.and_then(|handle| Some(handle.parent_element()?.get_bounding_client_rect())) {
                let share = match upright {
                    true => (event.client_x() - panes.left()) / panes.width(),
                    false => (event.client_y() - panes.top()) / panes.height(),
                };
                resize(&dragged, 100.0 * share);
            }
        })
        .onkeydown(move |event: KeyboardEvent| match event.key().as_str() {
            "ArrowLeft" | "ArrowUp" => resize(&stepped, stepped.get() - KEY_STEP),
            "ArrowRight" | "ArrowDown" => resize(&stepped, stepped.get() + KEY_STEP),
            _ => {}
        })
}

fn resize(split: &Local<f64>, share: f64) {
    split.change(share.clamp(LEAST, MOST));
}
