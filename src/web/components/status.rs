//! The count of frames and faults, and the progress of long work.

use super::icons::Icon;
use super::markup::{Markup, button, fragment, p, span, tag};
use crate::model::text::{Counted, Grouped};
use crate::web::state::Action;
use crate::web::store::Store;

pub fn status(store: Store) -> Markup {
    let state = store.state();
    let document = &state.document;
    let (tally, progress) = (document.index.tally(), document.progress().filter(|_| !document.origin.is_live()));
    // A screen reader should not read out every step of a count that is running.
    let is_running = progress.is_some() || document.capture().is_growing();
    let also = || fragment().text(" · ");
    let counts = p("status")
        .role("status")
        .attr("aria-live", if is_running { "off" } else { "polite" })
        .child(tag("strong").text(Counted(tally.frames, "frame")))
        .child((tally.bad > 0).then(|| also().child(span("error").text(format_args!("{} bad", Grouped(tally.bad))))))
        .child((tally.noise_bytes > 0).then(|| also().text(Counted(tally.noise_bytes, "noise byte"))))
        .child(document.is_filtered().then(|| also().text(Counted(document.shown_len() as u64, "row")).text(" shown")));
    let cancel = |done: f64| {
        fragment()
            .child(progress_bar("Decoding", done))
            .child(button("").onclick(store.on(|_| Action::Cancel)).text("Cancel"))
    };
    let next_fault = || {
        button("quiet")
            .title("Go to the next bad frame (n)")
            .onclick(store.on(|_| Action::NextBadRow { backwards: false }))
            .child(Icon::Error)
            .text("Next fault")
    };
    let has_faults = tally.bad + tally.noise_bytes > 0;
    fragment().child(counts).child(progress.map(cancel).or_else(|| has_faults.then(next_fault)))
}

/// `done` runs from 0 to 1.
pub fn progress_bar(label: &'static str, done: f64) -> Markup {
    tag("progress").label(label).attr("max", "1000").attr("value", (done * 1000.0) as usize)
}
