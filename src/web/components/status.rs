//! The count of frames and faults, and the progress of long work.

use yew::prelude::*;

use super::icons::{Icon, icon};
use crate::model::text::{Counted, Grouped};
use crate::web::state::Action;
use crate::web::store::use_store;

#[component]
pub fn Status() -> Html {
    let store = use_store();
    let state = store.state();
    let document = &state.document;
    let (tally, progress) = (document.index.tally(), document.progress().filter(|_| !document.origin.is_live()));
    // A screen reader should not read out every step of a count that is running.
    let is_running = progress.is_some() || document.capture().is_growing();
    html! {
        <>
            <p class="status" role="status" aria-live={if is_running { "off" } else { "polite" }}>
                <strong>{Counted(tally.frames, "frame").to_string()}</strong>
                if tally.bad > 0 { {" · "}<span class="error">{format!("{} bad", Grouped(tally.bad))}</span> }
                if tally.noise_bytes > 0 { {format!(" · {}", Counted(tally.noise_bytes, "noise byte"))} }
                if document.is_filtered() { {format!(" · {} shown", Counted(document.shown_len() as u64, "row"))} }
            </p>
            if let Some(done) = progress {
                <progress aria-label="Decoding" max="1000" value={((done * 1000.0) as u32).to_string()} />
                <button onclick={store.on(|_| Action::Cancel)}>{"Cancel"}</button>
            } else if tally.bad + tally.noise_bytes > 0 {
                <button class="quiet" title="Go to the next bad frame (n)" onclick={store.on(|_| Action::NextBadRow { backwards: false })}>
                    {icon(Icon::Error)}{"Next fault"}
                </button>
            }
        </>
    }
}
