//! A row's bytes, coloured by the role of their fields.

use std::rc::Rc;

use yew::prelude::*;

use super::{Focus, FocusProps, Hover};
use crate::model::{Field, Role, Row, RowKind, Severity, Span, Wire};
use crate::web::browser::dom::number_near;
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
    let list = use_virtual_list(LINE_HEIGHT, 0.0);
    let row = focus.row.clone();
    // The row is kept with its paints, so that its address cannot be used again.
    let painted = use_memo(Rc::as_ptr(&row), |_| (paint(&row), row.clone()));
    let (paints, size) = (&painted.0, row.bytes.len());
    let per_line = if list.width() >= WIDE { 16 } else { 8 };
    let list = list.with_count(size.div_ceil(per_line));

    let (selected, hovered) = (focus.field(&focus.selected), focus.field(&focus.hovered()));
    let wanted_cursor = use_state_eq(|| 0);
    let cursor = match selected.filter(|field| field.length > 0 && !field.span().contains(&wanted_cursor)) {
        Some(field) => field.offset,
        None => (*wanted_cursor).min(size.saturating_sub(1)),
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
    let revealing = list.clone();
    use_effect_with(cursor / per_line, move |line| revealing.reveal(*line));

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
        let (focus, list) = (focus.clone(), list.clone());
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
                key => list.step(key, cursor / per_line).map(|line| line * per_line + cursor % per_line),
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
        list.range().map(|number| line(focus, paints, &marks, number * per_line..size.min((number + 1) * per_line)));
    let active = list.range().contains(&(cursor / per_line)).then(|| format!("byte-{cursor}"));
    html! {
        <div class={classes!("byte-map", row.kind.name())} style={format!("--per-line:{per_line}")}>
            <div
                id="bytes" class="scroller" role="grid" aria-label="Bytes" tabindex="0" aria-activedescendant={active}
                ref={list.scroller.clone()} onscroll={list.on_scroll()} {onclick} {onkeydown} {onmouseover}
                onmouseleave={focus.on_hover.reform(|_| Hover::Nothing)}
            >
                {list.rows("rowgroup", lines.collect())}
            </div>
            {legend(focus, paints, &marks)}
        </div>
    }
}

fn hex_digit(event: &KeyboardEvent) -> Option<u8> {
    let is_plain = !(event.ctrl_key() || event.meta_key() || event.alt_key());
    Some(event.key().parse::<char>().ok().filter(|_| is_plain)?.to_digit(16)? as u8)
}

fn line(focus: &Focus, paints: &[Paint], marks: &Marks, span: Span) -> Html {
    let is_masked = |offset: usize| paints[offset].secret && !focus.reveals_secrets;
    let state_of = |offset: usize| {
        classes!(
            marks.selected.contains(&offset).then_some("selected"),
            marks.hovered.iter().any(|span| span.contains(&offset)).then_some("hovered"),
            marks.covered.contains(&offset).then_some("covered"),
        )
    };
    let byte = |offset: usize| {
        let Paint { role, alternate, starts, ends, fault, .. } = paints[offset];
        let flags = [
            (alternate, "alternate"),
            (starts, "starts"),
            (ends, "ends"),
            (offset == marks.cursor, "cursor"),
            (focus.half_typed == Some(offset), "half-typed"),
            (focus.changes.has_byte(offset), "changed"),
        ];
        let flags: Classes = flags.into_iter().filter_map(|(holds, name)| holds.then_some(name)).collect();
        let text = if is_masked(offset) { "••".into() } else { format!("{:02X}", focus.row.bytes[offset]) };
        html! {
            <span
                id={format!("byte-{offset}")} role="gridcell" data-offset={offset.to_string()} data-role={role.map(Role::name)}
                data-fault={fault.map(Severity::name)} aria-selected={marks.selected.contains(&offset).to_string()}
                class={classes!("byte", flags, state_of(offset))}
            >
                {text}
                if focus.changes.has_byte(offset) { <i class="dot" /> }
            </span>
        }
    };
    let character = |offset: usize| {
        let shown = Some(focus.row.bytes[offset]).filter(|byte| (b' '..=b'~').contains(byte) && !is_masked(offset));
        let class = classes!(state_of(offset), shown.is_none().then_some("unprintable"));
        html! { <span {class} data-offset={offset.to_string()}>{shown.map_or('·', char::from)}</span> }
    };
    html! {
        <div class="byte-line" role="row" key={span.start}>
            <span class="offset" role="rowheader">{format!("{:04X}", span.start)}</span>
            {for span.clone().map(byte)}
            <span class="characters" aria-hidden="true">{for span.map(character)}</span>
        </div>
    }
}

fn legend(focus: &Focus, paints: &[Paint], marks: &Marks) -> Html {
    let mut roles = [None; Role::Reserved as usize + 1];
    paints.iter().filter_map(|paint| paint.role).for_each(|role| roles[role as usize] = Some(role));
    let entry = |role: Role| html! { <li><i class="swatch" data-role={role.name()} />{role.name()}</li> };
    html! {
        <ul class="legend" aria-label="Legend">
            {for roles.into_iter().flatten().map(entry)}
            if paints.iter().any(|paint| paint.fault.is_some()) { <li><i class="swatch fault" />{"fault"}</li> }
            if !marks.covered.is_empty() { <li><i class="swatch covered" />{"covered"}</li> }
            if focus.changes.bytes[1].contains(&true) { <li><i class="swatch changed" />{if focus.is_draft { "changed" } else { "differs" }}</li> }
            if focus.encoder.is_some() { <li class="overtyping">{"Type hex digits to change a byte"}</li> }
        </ul>
    }
}
