//! The list of rows. Only those in view are dissected.

use yew::prelude::*;

use super::icons::{Icon, icon};
use super::virtual_list::use_virtual_list;
use crate::model::text::{Printable, Spaced};
use crate::model::{Clock, Field, FieldDef, Row, RowKind, Severity, Time};
use crate::protocol;
use crate::web::browser::dom::number_near;
use crate::web::state::{Action, Extend, State};
use crate::web::store::use_store;

const ROW_HEIGHT: f64 = 26.0;
const HEADER_HEIGHT: f64 = 27.0;

/// The most values of one field that a column lists.
const VALUES_IN_COLUMN: usize = 8;

const WAITING_BYTES_SHOWN: usize = 32;

/// About where the list becomes too tall for the browser.
const PROPORTIONAL_FROM: usize = 300_000;

/// The columns that are there only when the capture has something for them.
struct Optional {
    time: Option<Clock>,
    direction: bool,
    topic: bool,
}

#[component]
pub fn FrameList() -> Html {
    let store = use_store();
    let list = use_virtual_list(ROW_HEIGHT, HEADER_HEIGHT);
    let state = store.state();
    let document = &state.document;
    let selected_at = state.selection.index().and_then(|row| document.position_of(row).ok());
    let held = use_mut_ref(|| None);
    let count = listed_rows(&state, selected_at, &mut held.borrow_mut());
    let waiting = if count == document.shown_len() { state.waiting_bytes() } else { Vec::new() };
    let list = list.with_count(count + usize::from(!waiting.is_empty()));

    let in_view = match state.follows {
        true => (count + usize::from(!waiting.is_empty())).checked_sub(1),
        // The row that was the latest when the user scrolled away must not pull the list back.
        false => selected_at.filter(|_| state.selection.is_chosen() || !document.origin.is_live()),
    };
    let revealing = list.clone();
    use_effect_with((in_view, document.generation), move |(position, _)| {
        position.iter().for_each(|at| revealing.reveal(*at))
    });

    let onscroll = {
        let (store, list) = (store.clone(), list.clone());
        let last_top = use_mut_ref(|| 0.0);
        move |event: Event| {
            list.measure();
            let top = event.target_unchecked_into::<web_sys::Element>().scroll_top();
            let went_up = last_top.replace(top) > top;
            if went_up && store.state().follows && !list.is_at_end() {
                store.dispatch(Action::Follow(false));
            } else if !went_up && list.is_at_end() {
                held.take();
            }
        }
    };
    // Rows can come faster than the wheel scrolls up.
    let onwheel = {
        let store = store.clone();
        move |event: WheelEvent| {
            if event.delta_y() < 0.0 && store.state().follows {
                store.dispatch(Action::Follow(false));
            }
        }
    };
    // On the press rather than the click, since the rows of a live capture move in between.
    let onmousedown = {
        let store = store.clone();
        move |event: MouseEvent| {
            if let Some(row) = number_near(&event, "data-row").filter(|_| event.button() == 0) {
                store.dispatch(Action::SelectRow(
                    row,
                    extension(event.shift_key(), event.ctrl_key() || event.meta_key()),
                ));
            }
        }
    };
    let onkeydown = {
        let (store, list) = (store.clone(), list.clone());
        move |event: KeyboardEvent| {
            let row = list
                .step(&event.key(), selected_at.unwrap_or_default())
                .and_then(|at| store.state().document.row_at(at.min(count.checked_sub(1)?)));
            if let Some(row) = row {
                event.prevent_default();
                store.dispatch(Action::SelectRow(row, extension(event.shift_key(), false)));
            }
        }
    };

    let rows: Vec<(usize, Row, Option<&str>)> = list
        .range()
        .filter_map(|position| {
            let view = document.view(document.row_at(position)?)?;
            let row = if state.columns.is_empty() { view.to_brief_row() } else { view.to_row() };
            Some((position, row, document.note_on(&view)))
        })
        .collect();
    let optional = Optional {
        time: rows.iter().find_map(|(_, row, _)| Some(row.time?.clock)),
        direction: rows.iter().any(|(_, row, _)| row.direction.is_some()),
        topic: rows.iter().any(|(_, row, _)| row.topic.is_some()),
    };
    let lines = rows.iter().map(|(position, row, note)| line(&state, &optional, *position, row, *note));
    let provisional = (!waiting.is_empty() && list.range().contains(&count))
        .then(|| waiting_line(&state, &optional, count, &waiting));
    let active = selected_at.filter(|at| list.range().contains(at)).map(|at| format!("row-{at}"));
    let time_characters = rows.iter().filter_map(|(_, row, _)| Some(row.time?.to_string().len())).max().unwrap_or(0);
    let is_short = !document.origin.is_live() && document.progress().is_none() && document.index.len() < 100;
    let digits = document.index.len().to_string().len().max(2);
    html! {
        <section class={classes!("frames", is_short.then_some("short"))} style={format!("--rows:{}", document.index.len())}>
            <div
                id="frames" class="scroller" role="grid" aria-label="Frames" tabindex="0" aria-multiselectable="true"
                aria-rowcount={(count + 1 + usize::from(!waiting.is_empty())).to_string()} aria-activedescendant={active}
                style={format!("--digits:{digits};--time-characters:{}", time_characters.max(12))} ref={list.scroller.clone()} {onscroll} {onwheel} {onmousedown} {onkeydown}
            >
                {header(&state.columns, &optional, store.on(Action::ToggleColumn))}
                {list.rows("rowgroup", lines.chain(provisional).collect())}
            </div>
            if rows.is_empty() && waiting.is_empty() && document.progress().is_none() {
                <p class="nothing">{if document.is_filtered() { "No row matches the filter." } else { "No frames yet." }}</p>
            }
        </section>
    }
}

/// A very long list scrolls in proportion to its length, so a paused one keeps its length, or it would drift.
/// `held` is that length, with the generation that it belongs to.
fn listed_rows(state: &State, selected_at: Option<usize>, held: &mut Option<(u32, usize)>) -> usize {
    let (document, shown) = (&state.document, state.document.shown_len());
    if state.follows || state.live.session.is_none() || shown < PROPORTIONAL_FROM {
        *held = None;
        return shown;
    }
    held.take_if(|(generation, count)| *generation != document.generation || selected_at >= Some(*count - 1));
    held.get_or_insert((document.generation, shown)).1
}

fn extension(range: bool, toggle: bool) -> Extend {
    match (range, toggle) {
        (true, _) => Extend::Range,
        (_, true) => Extend::Toggle,
        _ => Extend::No,
    }
}

fn cell(role: &'static str, class: &'static str, content: impl Into<Html>) -> Html {
    html! { <div {role} {class}>{content.into()}</div> }
}

fn header(columns: &[&'static FieldDef], optional: &Optional, remove: Callback<&'static FieldDef>) -> Html {
    let title = |class: &'static str, text: &'static str| cell("columnheader", class, text);
    let added = |def: &&'static FieldDef| {
        let def = *def;
        let onclick = remove.reform(move |_| def);
        let button = html! { <button class="quiet" aria-label={format!("Remove the column {}", def.label)} {onclick}>{icon(Icon::Close)}</button> };
        cell("columnheader", "added", html! { <><span title={def.id}>{def.label}</span>{button}</> })
    };
    html! {
        <div class="line heading" role="row" aria-rowindex="1">
            {title("number", "#")}
            if let Some(clock) = optional.time { {title("time", if clock == Clock::Utc { "Time (UTC)" } else { "Time" })} }
            if optional.direction { {title("direction", "Dir")} }
            {title("protocol-name", "Protocol")}
            if optional.topic { {title("topic", "Topic")} }
            {title("length", "Bytes")}
            {title("summary", "Summary")}
            {for columns.iter().map(added)}
            {title("verdict", "Status")}
        </div>
    }
}

fn line(state: &State, optional: &Optional, position: usize, row: &Row, note: Option<&str>) -> Html {
    let text = |class: &'static str, text: String| cell("gridcell", class, text);
    let values = |def: &&'static FieldDef| {
        let fields = Field::walk(&row.fields).filter(|field| field.id == def.id).take(VALUES_IN_COLUMN);
        text("added", fields.map(|field| field.display.as_str()).collect::<Vec<_>>().join(", "))
    };
    let summary = html! {
        <>
            if let Some(note) = note { <span class="note">{icon(Icon::Pencil)}{note}</span> }
            {&row.summary}
        </>
    };
    let is_selected = state.selection.rows.contains(&(row.index as usize));
    html! {
        <div
            key={position} id={format!("row-{position}")} role="row" data-row={row.index.to_string()}
            class={classes!("line", row.kind.name(), (!row.valid).then_some("bad"))}
            aria-rowindex={(position + 2).to_string()} aria-selected={is_selected.to_string()}
        >
            {text("number", row.index.to_string())}
            if optional.time.is_some() { {cell("gridcell", "time", row.time.map(time_in_list).unwrap_or_default())} }
            if optional.direction { {text("direction", row.direction.map_or("", |way| way.name()).to_uppercase())} }
            {cell("gridcell", "protocol-name", row.protocol.and_then(protocol::by_id).map_or("", |protocol| protocol.name))}
            if optional.topic { {text("topic", Printable(row.topic.as_deref().unwrap_or_default().as_bytes()).to_string())} }
            {text("length", if row.kind == RowKind::Event { String::new() } else { row.bytes.len().to_string() })}
            {cell("gridcell", "summary", summary)}
            {for state.columns.iter().map(values)}
            {cell("gridcell", "verdict", verdict(row))}
        </div>
    }
}

/// The start of a frame whose rest has not come.
fn waiting_line(state: &State, optional: &Optional, position: usize, bytes: &[u8]) -> Html {
    let more = if bytes.len() > WAITING_BYTES_SHOWN { " …" } else { "" };
    let hex = format!("{}{more}", Spaced(&bytes[..bytes.len().min(WAITING_BYTES_SHOWN)]));
    let columns = [
        ("number", true),
        ("time", optional.time.is_some()),
        ("direction", optional.direction),
        ("protocol-name", true),
    ];
    let blank = |class: &'static str| cell("gridcell", class, "");
    html! {
        <div key={position} role="row" class="line waiting" aria-rowindex={(position + 2).to_string()}>
            {for columns.into_iter().filter(|(_, is_there)| *is_there).map(|(class, _)| blank(class))}
            {cell("gridcell", "length", bytes.len().to_string())}
            {cell("gridcell", "summary", hex)}
            {for state.columns.iter().map(|_| blank("added"))}
            {cell("gridcell", "verdict", html! { <span>{icon(Icon::Note)}<span>{"waiting for the rest"}</span></span> })}
        </div>
    }
}

fn time_in_list(time: Time) -> Html {
    let text = time.to_string();
    let (date, time) = text.split_once('T').unwrap_or(("", &text));
    html! { <><span class="date">{date}{" "}</span>{time.trim_end_matches('Z')}</> }
}

fn verdict(row: &Row) -> Html {
    let worst = row.diagnostics.iter().rev().max_by_key(|diagnostic| diagnostic.severity);
    let (class, glyph, text) = match (row.kind, worst.filter(|worst| worst.severity > Severity::Note)) {
        (RowKind::Frame, Some(worst)) => (worst.severity.name(), worst.severity.into(), worst.message.clone()),
        (RowKind::Frame, None) => ("sound", Icon::Check, "ok".into()),
        (RowKind::Noise, _) => ("muted", Icon::Close, "noise".into()),
        (kind, Some(_)) => ("warning", Icon::Warning, kind.name().into()),
        (kind, None) => ("muted", Icon::Note, kind.name().into()),
    };
    html! { <span {class} title={text.clone()}>{icon(glyph)}<span>{text}</span></span> }
}
