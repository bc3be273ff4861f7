//! The line that says what is being captured and how fast, with the controls of the capture.

use gloo::timers::callback::Interval;
use gloo::utils::document;
use yew::prelude::*;

use super::controls::{action_button, choice, plain_button, size, warning};
use crate::model::text::{Counted, Grouped, Printable};
use crate::web::browser::dom::focus;
use crate::web::browser::tasks::now;
use crate::web::components::hooks::{use_local, use_watch};
use crate::web::components::icons::line_icon;
use crate::web::components::markup::{Markup, button, div, fragment, p, section, span, tag};
use crate::web::components::popover::with_popover;
use crate::web::components::protocol_picker::detection_line;
use crate::web::state::live::{Kind, Limit, LiveAction, Phase};
use crate::web::state::{Action, State};
use crate::web::store::{Store, use_store};

/// Rates are taken over this many seconds.
const RATE_SECONDS: usize = 3;

const LIMITS: [(&str, &str); 4] = [("1", "1 MiB"), ("16", "16 MiB"), ("128", "128 MiB"), ("512", "512 MiB")];

#[component]
pub fn LiveBar() -> Html {
    let (store, shows_limit) = (use_store(), use_local(false));
    let rates = use_rates(store);
    let state = store.state();
    let session = state.live.session.as_ref().filter(|session| session.phase != Phase::Connecting);
    // The button that was pressed to connect or disconnect is gone.
    use_watch(session.map(|session| session.id), || {
        if document().active_element().is_none_or(|focused| focused.tag_name() == "BODY") {
            focus("frames");
        }
    });

    let (class, condition) = match session.map(|session| &session.phase) {
        Some(Phase::Open) => ("open", "Capturing"),
        Some(_) => ("interrupted", "Interrupted"),
        None => ("", "Stopped"),
    };
    let mut figures = size(state.document.capture().bytes().len() as u64);
    if let Some((bytes, frames)) = rates.filter(|_| state.live.open_session().is_some()) {
        figures += &format!(" · {}/s · {}/s", size(bytes), Counted(frames, "frame"));
    }
    let line_errors = session.map_or(0, |session| session.line_errors);
    let follows = state.follows;
    let stop = if session.is_some_and(|session| matches!(session.kind, Kind::Demo(_))) { "Stop" } else { "Disconnect" };
    let follow = || {
        button("quiet")
            .onclick(store.on(move |_| Action::Follow(!follows)))
            .child(line_icon(if follows { "M5.5 3.5v9M10.5 3.5v9" } else { "M8 2.5v8M5 7.5l3 3 3-3M4 13.5h8" }))
            .text(if follows { "Pause view" } else { "Follow" })
    };
    let buttons = match session {
        Some(_) => fragment()
            .child(follow())
            .child(with_popover(button("quiet").text("Limit"), &shows_limit, "Size limit", &|| {
                limit_form(store, &state)
            }))
            .child(action_button(store, "quiet", "Clear", || LiveAction::StartOver))
            .child(action_button(store, "", stop, || LiveAction::Disconnect)),
        None => plain_button("quiet", "Clear").onclick(store.on(|_| Action::Clear)),
    };
    let bar = section("live-row live-bar")
        .label("Capture")
        .child(span("condition").class(class).text(condition))
        .child(tag("strong").text(Printable(state.document.origin.title().as_bytes())))
        .child(span("figures").text(&figures))
        .child((line_errors > 0).then(|| span("error").text(Counted(line_errors, "line error"))))
        .child(div("how").child(detection_line(&state.document)))
        .child(div("buttons anchor").child(buttons));
    fragment().child(bar).child(warnings(&state)).into()
}

fn warnings(state: &State) -> Markup {
    let interruption = state.live.session.as_ref().and_then(|session| match &session.phase {
        Phase::Interrupted(remedy) => Some(warning(remedy)),
        _ => None,
    });
    let limit = state.live.limit.mebibytes;
    let doubt = || warning(&"Almost nothing decodes. Check the baud rate, the parity and the protocol.");
    let nearly_full = || {
        warning(&format_args!(
            "The capture will stop soon, at its limit of {limit} MiB. Under Limit, you can have it go on."
        ))
    };
    fragment()
        .child(interruption)
        .child(state.doubts_line_settings().then(doubt))
        .child(state.is_near_limit().then(nearly_full))
}

fn limit_form(store: Store, state: &State) -> Markup {
    let limit = state.live.limit;
    let set = |change: fn(Limit, &str) -> Limit| {
        store.on(move |value: String| Action::Live(LiveAction::SetLimit(change(limit, &value))))
    };
    let when_full = [("false", "Stop and keep everything"), ("true", "Drop the oldest rows (ring)")];
    let set_size = set(|limit, size| Limit { mebibytes: size.parse().unwrap_or(limit.mebibytes), ..limit });
    let share = Grouped(state.document.footprint() * 100 / limit.bytes());
    let set_ring = set(|limit, ring| Limit { is_ring: ring == "true", ..limit });
    let form = div("form").child(choice("Keep up to", &LIMITS, &limit.mebibytes, set_size)).child(choice(
        "When full",
        &when_full,
        &limit.is_ring,
        set_ring,
    ));
    fragment().child(form).child(p("hint").text(share).text("% used by bytes, times and rows."))
}

/// Bytes and frames a second.
#[hook]
fn use_rates(store: Store) -> Option<(u64, u64)> {
    let rates = use_local(None);
    let (generation, latest) = (store.state().document.generation, rates.clone());
    // Counts start again when the rows do.
    use_watch(generation, move || {
        let sample =
            move || (now(), store.state().document.capture().end(), store.state().document.index.tally().frames);
        let mut samples = [sample(); RATE_SECONDS];
        Interval::new(1000, move || {
            let (newest, oldest) = (sample(), samples[RATE_SECONDS - 1]);
            let rate =
                |new: u64, old: u64| (new.saturating_sub(old) as f64 * 1000.0 / (newest.0 - oldest.0)).round() as u64;
            latest.set(Some((rate(newest.1, oldest.1), rate(newest.2, oldest.2))));
            samples.copy_within(..RATE_SECONDS - 1, 1);
            samples[0] = newest;
        })
    });
    rates.get()
}
