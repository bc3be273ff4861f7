//! Two rows side by side: the fields and bytes in which they differ.

use std::rc::Rc;

use yew::prelude::*;

use crate::model::{Row, Span};
use crate::web::browser::dom;
use crate::web::components::hooks::use_local;
use crate::web::components::icons::line_icon;
use crate::web::components::inspector::Focus;
use crate::web::components::markup::{Markup, button, div, fragment, p, tag};
use crate::web::draft::{Changes, Difference};
use crate::web::state::{Action, Extend, Tab};
use crate::web::store::Store;

const MOST_BYTES: usize = 256;
const BYTES_BEFORE_FIRST: usize = 16;

pub struct Comparing {
    pub is_on: bool,
    /// The row that the one on show is compared with.
    pub other: Option<Rc<Row>>,
    toggle: Callback<MouseEvent>,
}

/// Two selected rows are compared. So is a row that the button pinned, with whichever is selected after it.
#[hook]
pub fn use_comparison(store: Store, is_allowed: bool) -> Comparing {
    let state = store.state();
    let (selection, document) = (&state.selection, &state.document);
    let pin = use_local(None::<(u32, Rc<Row>)>);
    let second =
        selection.rows.iter().find(|row| Some(**row) != selection.index()).filter(|_| selection.rows.len() == 2);
    let second =
        use_memo((second.copied(), document.generation), |(row, _)| Some(Rc::new(document.view((*row)?)?.to_row())));
    let pinned = pin.get().filter(|(id, _)| *id == document.id).map(|(_, row)| row);
    let other = (*second).clone().or(pinned).filter(|_| is_allowed && state.tab == Tab::Fields);
    let is_on = other.is_some();
    let (shown, id) = (selection.row.clone(), document.id);
    let has_two = second.is_some();
    let toggle = Callback::from(move |_| {
        pin.set(shown.clone().filter(|_| !is_on && !has_two).map(|row| (id, row)));
        store.dispatch(Action::ShowTab(Tab::Fields));
        if let Some(row) = shown.as_ref().filter(|_| is_on || !has_two) {
            store.dispatch(Action::SelectRow(row.index as usize, Extend::No));
            dom::focus("frames");
        }
    });
    Comparing { is_on, other: other.filter(|other| Some(other.index as usize) != selection.index()), toggle }
}

impl Comparing {
    pub fn button(&self) -> Markup {
        button("small compare")
            .attr("aria-pressed", self.is_on)
            .title("Compare this row with another; Ctrl-click selects two")
            .onclick(self.toggle.clone())
            .child(line_icon("M2.5 5.5h10m-2.5-2.5 2.5 2.5-2.5 2.5M13.5 10.5h-10M6 8l-2.5 2.5L6 13"))
            .text("Compare")
    }
}

/// The changes from one row to another, or none if either is missing.
#[hook]
pub fn use_changes(before: Option<&Rc<Row>>, after: Option<&Rc<Row>>) -> Rc<Changes> {
    let pair = before.zip(after);
    // The rows are kept with their changes, so that their addresses cannot be used again.
    let found = use_memo(pair.map(|(before, after)| [before, after].map(Rc::as_ptr)), |_| {
        let changes = pair.map(|(before, after)| Changes::between(before, after));
        (Rc::new(changes.unwrap_or_default()), before.cloned(), after.cloned())
    });
    found.0.clone()
}

pub fn comparison(focus: &Focus) -> Markup {
    let Some(other) = &focus.before else {
        return p("nothing").text(format_args!("Select another row to compare with row {}.", focus.row.index));
    };
    let (rows, changes) = ([other, &focus.row], &focus.changes);
    let left = usize::from(other.index >= focus.row.index);
    let line =
        |first: Markup, cell: &dyn Fn(usize) -> Markup| tag("tr").child(first).child(cell(left)).child(cell(1 - left));
    let heading = |scope: &'static str| tag("th").attr("scope", scope);
    let difference = |(label, sides): &Difference| {
        let spans: Vec<Span> = sides[1].iter().map(|(_, span)| span.clone()).collect();
        let cell = |side: usize| match &sides[side] {
            Some((shown, _)) => tag("td").text(shown),
            None => tag("td").class("muted").text("absent"),
        };
        focus.pointing_at(spans, line(heading("row").text(label), &cell))
    };
    let column = |side: usize| heading("col").text(format_args!("Row {}", rows[side].index));
    let strip =
        |side: usize| tag("td").class("strip").child(bytes(rows[side], &changes.bytes[side], focus.reveals_secrets));
    let table = tag("table")
        .label("Differences")
        .child(tag("thead").child(line(tag("td").text(&changes.summary), &column)))
        .child(
            tag("tbody")
                .children(changes.fields.iter().map(difference))
                .child(line(heading("row").text("Bytes"), &strip)),
        );
    div("comparison")
        .role("region")
        .label("Comparison")
        .attr("tabindex", "0")
        .onmouseleave(focus.on_leave())
        .child(table)
}

/// A long row is shown from just before its first difference.
fn bytes(row: &Row, differs: &[bool], reveals_secrets: bool) -> Markup {
    let (size, secrets) = (row.bytes.len(), if reveals_secrets { Vec::new() } else { row.secret_spans() });
    let first = differs.iter().position(|differs| *differs).unwrap_or(0);
    let start = first.saturating_sub(BYTES_BEFORE_FIRST).min(size.saturating_sub(MOST_BYTES));
    let end = size.min(start + MOST_BYTES);
    let byte = |offset: usize| {
        let is_masked = secrets.iter().any(|span| span.contains(&offset));
        let text = if is_masked { "••".into() } else { format!("{:02X}", row.bytes[offset]) };
        fragment().child(if differs[offset] { tag("mark") } else { fragment() }.text(&text)).text(" ")
    };
    fragment().text(if start > 0 { "… " } else { "" }).children((start..end).map(byte)).text(if end < size {
        "…"
    } else {
        ""
    })
}
