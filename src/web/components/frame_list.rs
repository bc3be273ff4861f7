//! The list of rows. Only those in view are dissected.

use yew::prelude::*;

use super::hooks::use_watch;
use super::icons::Icon;
use super::markup::{Markup, button, div, fragment, list, p, section, span};
use super::virtual_list::use_virtual_list;
use crate::model::text::{Printable, Spaced};
use crate::model::{Clock, Field, FieldDef, Row, RowKind, Severity, Time};
use crate::protocol;
use crate::web::browser::dom::number_near;
use crate::web::state::{Action, Extend, State};
use crate::web::store::{Store, use_store};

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
    let view = use_virtual_list(ROW_HEIGHT, HEADER_HEIGHT);
    let state = store.state();
    let document = &state.document;
    let selected_at = state.selection.index().and_then(|row| document.position_of(row).ok());
    let held = use_mut_ref(|| None);
    let count = listed_rows(&state, selected_at, &mut held.borrow_mut());
    let waiting = if count == document.shown_len() { state.waiting_bytes() } else { Vec::new() };
    let view = view.with_count(count + usize::from(!waiting.is_empty()));

    let in_view = match state.follows {
        true => (count + usize::from(!waiting.is_empty())).checked_sub(1),
        // The row that was the latest when the user scrolled away must not pull the list back.
        false => selected_at.filter(|_| state.selection.is_chosen() || !document.origin.is_live()),
    };
    use_watch((in_view, document.generation), view.revealing(in_view));

    let (scrolled, last_top) = (view.clone(), use_mut_ref(|| 0.0));
    let onscroll = move |event: Event| {
        let top = event.target_unchecked_into::<web_sys::Element>().scroll_top();
        let went_up = last_top.replace(top) > top;
        if went_up && store.state().follows && !scrolled.is_at_end() {
            store.dispatch(Action::Follow(false));
        } else if !went_up && scrolled.is_at_end() {
            held.take();
        }
    };
    // Rows can come faster than the wheel scrolls up.
    let onwheel = move |event: WheelEvent| {
        if event.delta_y() < 0.0 && store.state().follows {
            store.dispatch(Action::Follow(false));
        }
    };
    // On the press rather than the click, since the rows of a live capture move in between.
    let onmousedown = move |event: MouseEvent| {
        if let Some(row) = number_near(&event, "data-row").filter(|_| event.button() == 0) {
            store.dispatch(Action::SelectRow(row, extension(event.shift_key(), event.ctrl_key() || event.meta_key())));
        }
    };
    let stepped = view.clone();
    let onkeydown = move |event: KeyboardEvent| {
        let row = stepped
            .step(&event.key(), selected_at.unwrap_or_default())
            .and_then(|at| store.state().document.row_at(at.min(count.checked_sub(1)?)));
        if let Some(row) = row {
            event.prevent_default();
            store.dispatch(Action::SelectRow(row, extension(event.shift_key(), false)));
        }
    };

    let rows: Vec<(usize, Row, Option<&str>)> = view
        .range()
        .filter_map(|position| {
            let cut = document.view(document.row_at(position)?)?;
            let row = if state.columns.is_empty() { cut.to_brief_row() } else { cut.to_row() };
            Some((position, row, document.note_on(&cut)))
        })
        .collect();
    let optional = Optional {
        time: rows.iter().find_map(|(_, row, _)| Some(row.time?.clock)),
        direction: rows.iter().any(|(_, row, _)| row.direction.is_some()),
        topic: rows.iter().any(|(_, row, _)| row.topic.is_some()),
    };
    let lines = rows.iter().map(|(position, row, note)| line(&state, &optional, *position, row, *note));
    let provisional = (!waiting.is_empty() && view.range().contains(&count))
        .then(|| waiting_line(&state, &optional, count, &waiting));
    let active = selected_at.filter(|at| view.range().contains(at));
    let time_characters = rows.iter().filter_map(|(_, row, _)| Some(row.time?.to_string().len())).max().unwrap_or(0);
    let is_short = !document.origin.is_live() && document.progress().is_none() && document.index.len() < 100;
    let digits = document.index.len().to_string().len().max(2);
    let grid = view
        .scroller("frames", "grid", "Frames")
        .attr("aria-multiselectable", true)
        .attr("aria-rowcount", count + 1 + usize::from(!waiting.is_empty()))
        .active_descendant("row", active)
        .style(format_args!("--digits:{digits};--time-characters:{}", time_characters.max(12)))
        .onscroll(onscroll)
        .onwheel(onwheel)
        .onmousedown(onmousedown)
        .onkeydown(onkeydown)
        .child(header(store, &state.columns, &optional))
        .child(view.rows("rowgroup", provisional.into_iter().fold(list(lines), Markup::child)));
    let is_empty = rows.is_empty() && waiting.is_empty() && document.progress().is_none();
    let why_empty = if document.is_filtered() { "No row matches the filter." } else { "No frames yet." };
    section("frames")
        .class_if(is_short, "short")
        .style(format_args!("--rows:{}", document.index.len()))
        .child(grid)
        .child(is_empty.then(|| p("nothing").text(why_empty)))
        .into()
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

fn header(store: Store, columns: &[&'static FieldDef], optional: &Optional) -> Markup {
    let heading = |class: &str| div(class).role("columnheader");
    let title = |class: &str, text: &str| heading(class).text(text);
    let added = |&def: &&'static FieldDef| {
        let remove = button("quiet")
            .label(format_args!("Remove the column {}", def.label))
            .onclick(store.on(move |_| Action::ToggleColumn(def)))
            .child(Icon::Close);
        heading("added").child(span("").title(def.id).text(def.label)).child(remove)
    };
    div("line heading")
        .role("row")
        .attr("aria-rowindex", "1")
        .child(title("number", "#"))
        .child(optional.time.map(|clock| title("time", if clock == Clock::Utc { "Time (UTC)" } else { "Time" })))
        .child(optional.direction.then(|| title("direction", "Dir")))
        .child(title("protocol-name", "Protocol"))
        .child(optional.topic.then(|| title("topic", "Topic")))
        .child(title("length", "Bytes"))
        .child(title("summary", "Summary"))
        .children(columns.iter().map(added))
        .child(title("verdict", "Status"))
}

fn cell(class: &str) -> Markup {
    div(class).role("gridcell")
}

fn row_at(position: usize) -> Markup {
    div("line").key(position).role("row").attr("aria-rowindex", position + 2)
}

fn line(state: &State, optional: &Optional, position: usize, row: &Row, note: Option<&str>) -> Markup {
    let values = |def: &&'static FieldDef| {
        let fields = Field::walk(&row.fields).filter(|field| field.id == def.id).take(VALUES_IN_COLUMN);
        cell("added").text(fields.map(|field| field.display.as_str()).collect::<Vec<_>>().join(", "))
    };
    let direction = row.direction.map_or("", |way| way.name());
    let topic = Printable(row.topic.as_deref().unwrap_or_default().as_bytes());
    row_at(position)
        .id(format_args!("row-{position}"))
        .attr("data-row", row.index as usize)
        .class(row.kind.name())
        .class_if(!row.valid, "bad")
        .attr("aria-selected", state.selection.has(row.index as usize))
        .child(cell("number").text(row.index))
        .child(optional.time.map(|_| cell("time").child(row.time.map(time_in_list))))
        .child(optional.direction.then(|| cell("direction").text(direction.to_ascii_uppercase())))
        .child(cell("protocol-name").text(row.protocol.and_then(protocol::by_id).map_or("", |protocol| protocol.name)))
        .child(optional.topic.then(|| cell("topic").text(topic)))
        .child(if row.kind == RowKind::Event { cell("length") } else { cell("length").text(row.bytes.len()) })
        .child(cell("summary").child(note.map(|note| span("note").child(Icon::Pencil).text(note))).text(&row.summary))
        .children(state.columns.iter().map(values))
        .child(cell("verdict").child(verdict(row)))
}

/// The start of a frame whose rest has not come.
fn waiting_line(state: &State, optional: &Optional, position: usize, bytes: &[u8]) -> Markup {
    let more = if bytes.len() > WAITING_BYTES_SHOWN { " …" } else { "" };
    row_at(position)
        .class("waiting")
        .child(cell("number"))
        .child(optional.time.map(|_| cell("time")))
        .child(optional.direction.then(|| cell("direction")))
        .child(cell("protocol-name"))
        .child(cell("length").text(bytes.len()))
        .child(cell("summary").text(Spaced(&bytes[..bytes.len().min(WAITING_BYTES_SHOWN)])).text(more))
        .children(state.columns.iter().map(|_| cell("added")))
        .child(cell("verdict").child(span("").child(Icon::Note).child(span("").text("waiting for the rest"))))
}

fn time_in_list(time: Time) -> Markup {
    let text = time.to_string();
    let (date, time) = text.split_once('T').unwrap_or(("", &text));
    fragment().child(span("date").text(date).text(" ")).text(time.trim_end_matches('Z'))
}

fn verdict(row: &Row) -> Markup {
    let worst = row.diagnostics.iter().rev().max_by_key(|diagnostic| diagnostic.severity);
    let (class, icon, text) = match (row.kind, worst.filter(|worst| worst.severity > Severity::Note)) {
        (RowKind::Frame, Some(worst)) => (worst.severity.name(), worst.severity.into(), worst.message.as_str()),
        (RowKind::Frame, None) => ("sound", Icon::Check, "ok"),
        (RowKind::Noise, _) => ("muted", Icon::Close, "noise"),
        (kind, Some(_)) => ("warning", Icon::Warning, kind.name()),
        (kind, None) => ("muted", Icon::Note, kind.name()),
    };
    span(class).title(format_args!("{text}")).child(icon).child(span("").text(text))
}
