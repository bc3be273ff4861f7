//! The line that says what is being captured and how fast, with the controls of the capture.

use std::collections::VecDeque;

use gloo::timers::callback::Interval;
use gloo::utils::document;
use yew::prelude::*;

use super::super::icons::line_icon;
use super::super::popover::{Popover, set_to};
use super::super::protocol_picker::detection_line;
use super::controls::{button, choice, on_click, size, warning};
use crate::model::text::{Counted, Grouped, Printable};
use crate::web::browser::dom::focus;
use crate::web::browser::tasks::now;
use crate::web::state::live::{Kind, Limit, LiveAction, Phase};
use crate::web::state::{Action, State};
use crate::web::store::{Store, use_store};

/// Rates are taken over this many seconds.
const RATE_SECONDS: usize = 3;

const LIMITS: [(&str, &str); 4] = [("1", "1 MiB"), ("16", "16 MiB"), ("128", "128 MiB"), ("512", "512 MiB")];

#[component]
pub fn LiveBar() -> Html {
    let (store, shows_limit) = (use_store(), use_state_eq(|| false));
    let rates = use_rates(&store);
    let state = store.state();
    let session = state.live.session.as_ref().filter(|session| session.phase != Phase::Connecting);
    // The button that was pressed to connect or disconnect is gone.
    use_effect_with(session.map(|session| session.id), |_| {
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
    html! {
        <>
            <section class="live-row live-bar" aria-label="Capture">
                <span class={classes!("condition", class)}>{condition}</span>
                <strong>{Printable(state.document.origin.title().as_bytes()).to_string()}</strong>
                <span class="figures">{figures}</span>
                if line_errors > 0 { <span class="error">{Counted(line_errors, "line error").to_string()}</span> }
                <div class="how">if !state.document.capture().bytes().is_empty() { {detection_line(&state.document.detection)} }</div>
                <div class="buttons anchor">
                    if session.is_some() {
                        <button class="quiet" onclick={store.on(move |_| Action::Follow(!follows))}>
                            {line_icon(if follows { "M5.5 3.5v9M10.5 3.5v9" } else { "M8 2.5v8M5 7.5l3 3 3-3M4 13.5h8" })}
                            {if follows { "Pause view" } else { "Follow" }}
                        </button>
                        <button class="quiet" aria-expanded={shows_limit.to_string()} onclick={set_to(&shows_limit, !*shows_limit)}>{"Limit"}</button>
                        if *shows_limit { <Popover label="Size limit" on_close={set_to(&shows_limit, false)}>{limit_form(&store, &state)}</Popover> }
                        {button("quiet", "Clear", on_click(&store, || LiveAction::StartOver))}
                        {button("", stop, on_click(&store, || LiveAction::Disconnect))}
                    } else {
                        {button("quiet", "Clear", store.on(|_| Action::Clear))}
                    }
                </div>
            </section>
            {for warnings(&state).into_iter().flatten().map(warning)}
        </>
    }
}

fn warnings(state: &State) -> [Option<String>; 3] {
    let interruption = state.live.session.as_ref().and_then(|session| match &session.phase {
        Phase::Interrupted(remedy) => Some(remedy.clone()),
        _ => None,
    });
    let limit = state.live.limit.mebibytes;
    [
        interruption,
        state
            .doubts_line_settings()
            .then(|| "Almost nothing decodes. Check the baud rate, the parity and the protocol.".into()),
        state.is_near_limit().then(|| {
            format!("The capture will stop soon, at its limit of {limit} MiB. Under Limit, you can have it go on.")
        }),
    ]
}

fn limit_form(store: &Store, state: &State) -> Html {
    let limit = state.live.limit;
    let set = |change: fn(Limit, &str) -> Limit| {
        store.on(move |value: String| Action::Live(LiveAction::SetLimit(change(limit, &value))))
    };
    let when_full = [("false", "Stop and keep everything"), ("true", "Drop the oldest rows (ring)")];
    let set_size = set(|limit, size| Limit { mebibytes: size.parse().unwrap_or(limit.mebibytes), ..limit });
    let share = Grouped(state.document.footprint() * 100 / limit.bytes());
    html! {
        <>
            <div class="form">
                {choice("Keep up to", &LIMITS, limit.mebibytes.to_string(), set_size)}
                {choice("When full", &when_full, limit.is_ring.to_string(), set(|limit, ring| Limit { is_ring: ring == "true", ..limit }))}
            </div>
            <p class="hint">{format!("{share}% used by bytes, times and rows.")}</p>
        </>
    }
}

/// Bytes and frames a second.
#[hook]
fn use_rates(store: &Store) -> Option<(u64, u64)> {
    let rates = use_state_eq(|| None);
    let (generation, store, setter) = (store.state().document.generation, store.clone(), rates.setter());
    // Counts start again when the rows do.
    use_effect_with(generation, move |_| {
        let sample =
            move || (now(), store.state().document.capture().end(), store.state().document.index.tally().frames);
        let mut samples = VecDeque::from([sample()]);
        let timer = Interval::new(1000, move || {
            let (newest, oldest) = (sample(), samples[samples.len() - 1]);
            let rate =
                |new: u64, old: u64| (new.saturating_sub(old) as f64 * 1000.0 / (newest.0 - oldest.0)).round() as u64;
            setter.set(Some((rate(newest.1, oldest.1), rate(newest.2, oldest.2))));
            samples.push_front(newest);
            samples.truncate(RATE_SECONDS);
        });
        move || drop(timer)
    });
    *rates
}
