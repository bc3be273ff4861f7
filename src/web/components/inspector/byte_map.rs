//! A row's bytes, coloured by the role of their fields.

use std::rc::Rc;

use yew::prelude::*;

use super::{Focus, FocusProps, Hover, swatch};
use crate::model::{Field, Role, Row, RowKind, Severity, Span, Wire};
use crate::web::browser::dom::number_near;
use crate::web::components::hooks::{use_local, use_watch};
use crate::web::components::markup::{Markup, div, list, span, tag};
use crate::web::components::virtual_list::use_virtual_list;
use crate::web::draft::Edit;

const LINE_HEIGHT: f64 = 30.0;

/// The width from which 16 bytes fit on a line, with their text.
const WIDE: f64 = 560.0;

/// How one byte is drawn.
#[derive(Clone, Copy, Default)]
struct Paint {
    role: Option<Role>,
    /// Every other neighbour of the same role is a shade darker.
    alternate: bool,
    starts: bool,
    ends: bool,
    fault: Option<Severity>,
    secret: bool,
}

fn paint(row: &Row) -> Vec<Paint> {
    let mut paints = vec![Paint::default(); row.bytes.len()];
    let mut previous = Paint::default();
    let owns_bytes = |field: &&Field| field.length > 0 && field.wire != Some(Wire::Group);
    for field in Field::walk(&row.fields).filter(owns_bytes) {
        // A bit field shares the bytes of its parent, which came first.
        let Some(bytes) = paints.get_mut(field.span()).filter(|bytes| bytes[0].role.is_none()) else { continue };
        let alternate = previous.role == Some(field.role) && !previous.alternate;
        previous = Paint { role: Some(field.role), alternate, ..Paint::default() };
        bytes.fill(previous);
        (bytes[0].starts, bytes[field.length - 1].ends) = (true, true);
    }
    for diagnostic in
        row.diagnostics.iter().filter(|diagnostic| diagnostic.severity > Severity::Note && row.kind == RowKind::Frame)
    {
        for byte in paints.get_mut(diagnostic.span()).unwrap_or_default() {
            byte.fault = byte.fault.max(Some(diagnostic.severity));
        }
    }
    for span in row.secret_spans() {
        paints.get_mut(span).unwrap_or_default().iter_mut().for_each(|byte| byte.secret = true);
    }
    paints
}

/// The spans that stand out.
struct Marks {
    selected: Span,
    hovered: Vec<Span>,
    covered: Span,
    cursor: usize,
}

#[component]
pub fn ByteMap(FocusProps { focus }: &FocusProps) -> Html {
    let view = use_virtual_list(LINE_HEIGHT, 0.0);
    let row = focus.row.clone();
    // The row is kept with its paints, so that its address cannot be used again.
    let painted = use_memo(Rc::as_ptr(&row), |_| (paint(&row), row.clone()));
    let (paints, size) = (&painted.0, row.bytes.len());
    let per_line = if view.width() >= WIDE { 16 } else { 8 };
    let view = view.with_count(size.div_ceil(per_line));

    let (selected, hovered) = (focus.field(&focus.selected), focus.field(&focus.hovered()));
    let wanted_cursor = use_local(0);
    let cursor = match selected.filter(|field| field.length > 0 && !field.span().contains(&wanted_cursor.get())) {
        Some(field) => field.offset,
        None => wanted_cursor.get().min(size.saturating_sub(1)),
    };
    let marks = Marks {
        selected: selected.map(Field::span).unwrap_or_default(),
        hovered: match &focus.hover {
            Hover::Spans(spans) => spans.clone(),
            Hover::Byte(offset) if hovered.is_none() => std::iter::once(*offset..offset + 1).collect(),
            _ => hovered.map(Field::span).into_iter().collect(),
        },
        covered: hovered.or(selected).and_then(|field| field.covers.clone()).unwrap_or_default(),
        cursor,
    };
    use_watch(cursor / per_line, view.revealing(Some(cursor / per_line)));

    let move_to = {
        let (focus, wanted_cursor) = (focus.clone(), wanted_cursor.clone());
        move |offset: usize| {
            wanted_cursor.set(offset);
            focus.on_select.emit(Field::path_to_byte(&focus.row.fields, offset));
        }
    };
    let onclick = {
        let move_to = move_to.clone();
        move |event: MouseEvent| number_near(&event, "data-offset").into_iter().for_each(&move_to)
    };
    let onkeydown = {
        let (focus, view) = (focus.clone(), view.clone());
        move |event: KeyboardEvent| {
            if let Some(digit) = hex_digit(&event).filter(|_| focus.encoder.is_some()) {
                event.prevent_default();
                wanted_cursor.set((cursor + usize::from(focus.half_typed == Some(cursor))).min(size - 1));
                return focus.on_edit.emit(Edit::Overtype(cursor, digit));
            }
            let offset = match event.key().as_str() {
                "ArrowLeft" => Some(cursor.saturating_sub(1)),
                "ArrowRight" => Some(cursor + 1),
                "Home" => Some(0),
                "End" => Some(size),
                key => view.step(key, cursor / per_line).map(|line| line * per_line + cursor % per_line),
            };
            if let Some(offset) = offset.filter(|_| size > 0) {
                event.prevent_default();
                move_to(offset.min(size - 1));
            }
        }
    };
    let onmouseover = focus
        .on_hover
        .reform(|event: MouseEvent| number_near(&event, "data-offset").map_or(Hover::Nothing, Hover::Byte));
    let lines =
        view.range().map(|number| line(focus, paints, &marks, number * per_line..size.min((number + 1) * per_line)));
    let grid = view
        .scroller("bytes", "grid", "Bytes")
        .active_descendant("byte", view.range().contains(&(cursor / per_line)).then_some(cursor))
        .onclick(onclick)
        .onkeydown(onkeydown)
        .onmouseover(onmouseover)
        .onmouseleave(focus.on_leave())
        .child(view.rows("rowgroup", list(lines)));
    div("byte-map")
        .class(row.kind.name())
        .style(format_args!("--per-line:{per_line}"))
        .child(grid)
        .child(legend(focus, paints, &marks))
        .into()
}

fn hex_digit(event: &KeyboardEvent) -> Option<u8> {
    let is_plain = !(event.ctrl_key() || event.meta_key() || event.alt_key());
    Some(event.key().parse::<char>().ok().filter(|_| is_plain)?.to_digit(16)? as u8)
}

fn line(focus: &Focus, paints: &[Paint], marks: &Marks, offsets: Span) -> Markup {
    let is_masked = |offset: usize| paints[offset].secret && !focus.reveals_secrets;
    let marked = |markup: Markup, offset: usize| {
        markup
            .attr("data-offset", offset)
            .class_if(marks.selected.contains(&offset), "selected")
            .class_if(marks.hovered.iter().any(|span| span.contains(&offset)), "hovered")
            .class_if(marks.covered.contains(&offset), "covered")
    };
    let byte = |offset: usize| {
        let Paint { role, alternate, starts, ends, fault, .. } = paints[offset];
        let is_changed = focus.changes.has_byte(offset);
        let cell = span("byte")
            .id(format_args!("byte-{offset}"))
            .role("gridcell")
            .attr("data-role", role.map(Role::name))
            .attr("data-fault", fault.map(Severity::name))
            .attr("aria-selected", marks.selected.contains(&offset))
            .class_if(alternate, "alternate")
            .class_if(starts, "starts")
            .class_if(ends, "ends")
            .class_if(offset == marks.cursor, "cursor")
            .class_if(focus.half_typed == Some(offset), "half-typed")
            .class_if(is_changed, "changed");
        let cell = if is_masked(offset) {
            cell.text("••")
        } else {
            cell.text(format_args!("{:02X}", focus.row.bytes[offset]))
        };
        marked(cell, offset).child(is_changed.then(|| tag("i").class("dot")))
    };
    let character = |offset: usize| {
        let shown = Some(focus.row.bytes[offset]).filter(|byte| (b' '..=b'~').contains(byte) && !is_masked(offset));
        marked(span(""), offset).class_if(shown.is_none(), "unprintable").text(shown.map_or('·', char::from))
    };
    div("byte-line")
        .role("row")
        .key(offsets.start)
        .child(span("offset").role("rowheader").text(format_args!("{:04X}", offsets.start)))
        .children(offsets.clone().map(byte))
        .child(span("characters").attr("aria-hidden", true).children(offsets.map(character)))
}

fn legend(focus: &Focus, paints: &[Paint], marks: &Marks) -> Markup {
    let mut roles = [None; Role::Reserved as usize + 1];
    paints.iter().filter_map(|paint| paint.role).for_each(|role| roles[role as usize] = Some(role));
    let entry = |is_there: bool, class: &str, text: &str| {
        is_there.then(|| tag("li").child(tag("i").class("swatch").class(class)).text(text))
    };
    tag("ul")
        .class("legend")
        .label("Legend")
        .children(roles.iter().flatten().map(|role| tag("li").child(swatch(*role)).text(role.name())))
        .child(entry(paints.iter().any(|paint| paint.fault.is_some()), "fault", "fault"))
        .child(entry(!marks.covered.is_empty(), "covered", "covered"))
        .child(entry(
            focus.changes.bytes[1].contains(&true),
            "changed",
            if focus.is_draft { "changed" } else { "differs" },
        ))
        .child(focus.encoder.is_some().then(|| tag("li").class("overtyping").text("Type hex digits to change a byte")))
}
