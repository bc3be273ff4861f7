//! What stands under the byte map: the row's diagnostics, and the explanation of one field.

use yew::prelude::*;

use super::field_tree::bit_pattern;
use super::{Focus, FocusProps, Hover};
use crate::model::text::Counted;
use crate::model::{Diagnostic, Field, Severity, Span, Value, Wire};
use crate::web::browser::dom::value_of;
use crate::web::components::editor::Explain;
use crate::web::components::icons::icon;
use crate::web::components::insight::FieldActions;
use crate::web::state::Action;
use crate::web::store::use_store;

/// The most diagnostics of one row that are listed.
const MOST_LISTED: usize = 50;

fn bytes_named(span: &Span) -> String {
    match span.len() {
        0 => String::new(),
        1 => format!("byte {}", span.start),
        _ => format!("bytes {}–{}", span.start, span.end - 1),
    }
}

#[derive(PartialEq, Properties)]
pub struct DiagnosticsProps {
    pub focus: Focus,
    /// The diagnostic that offers to explain and repair.
    pub explained_at: Option<usize>,
}

#[component]
pub fn Diagnostics(DiagnosticsProps { focus, explained_at }: &DiagnosticsProps) -> Html {
    let item = |(at, diagnostic): (usize, &Diagnostic)| {
        let (span, path) = (diagnostic.span(), Field::path_to_byte(&focus.row.fields, diagnostic.offset));
        let place = bytes_named(&span);
        html! {
            <li
                class={diagnostic.severity.name()}
                onmouseenter={focus.on_hover.reform(move |_| Hover::Spans(vec![span.clone()]))}
                onmouseleave={focus.on_hover.reform(|_| Hover::Nothing)}
            >
                {icon(diagnostic.severity.into())}
                <p title={diagnostic.id}>{&diagnostic.message}</p>
                if !place.is_empty() { <button class="link" onclick={focus.on_select.reform(move |_| path.clone())}>{place}</button> }
                if *explained_at == Some(at) { <Explain focus={focus.clone()} /> }
            </li>
        }
    };
    let mut listed: Vec<(usize, &Diagnostic)> = Vec::new();
    for severity in [Severity::Error, Severity::Warning, Severity::Note] {
        listed.extend(focus.row.diagnostics.iter().enumerate().filter(|(_, it)| it.severity == severity));
    }
    let unlisted = listed.len().saturating_sub(MOST_LISTED);
    html! {
        if !listed.is_empty() {
            <ul class="diagnostics" aria-label="Diagnostics">
                {for listed.into_iter().take(MOST_LISTED).map(item)}
                if unlisted > 0 { <li class="note"><p>{format!("and {unlisted} more")}</p></li> }
            </ul>
        }
    }
}

#[component]
pub fn FieldDetails(FocusProps { focus }: &FocusProps) -> Html {
    let hovered = focus.hovered();
    let path = if hovered.is_empty() { &focus.selected } else { &hovered };
    let Some(field) = focus.field(path) else {
        return html! {
            if !focus.row.fields.is_empty() { <p class="field-details hint">{"Point at a byte or a field to see what it means."}</p> }
        };
    };
    let is_hidden = field.is_secret() || focus.field(&path[..path.len() - 1]).is_some_and(Field::is_secret);
    let number = match field.value {
        Value::Integer(number) if number > 9 => Some(format!("{number} = 0x{number:X}")),
        Value::Integer(number) => Some(number.to_string()),
        _ => None,
    };
    let facts = [
        Some(if field.length == 0 && field.wire == Some(Wire::Derived) {
            "derived".into()
        } else {
            bytes_named(&field.span())
        }),
        bit_pattern(field),
        number.filter(|number| !is_hidden && *number != field.display),
        field
            .covers
            .as_ref()
            .map(|span| format!("covers {} ({})", bytes_named(span), Counted(span.len() as u64, "byte"))),
    ];
    html! {
        <section class="field-details" aria-label="Field details">
            <h3>
                <i class="swatch" data-role={field.role.name()} />
                {field.label.clone()}
                <span class="value">{focus.display(field)}</span>
            </h3>
            <p>{field.def.map_or("", |def| def.help)}</p>
            <p class="facts">
                <code>{field.id.clone()}</code>
                {for facts.into_iter().flatten().filter(|fact| !fact.is_empty()).map(|fact| html! { <span>{fact}</span> })}
            </p>
            if *path == focus.selected && !is_hidden { <FieldActions field={field.clone()} /> }
        </section>
    }
}

/// The user's own note on the selected row.
#[component]
pub fn RowNote() -> Html {
    let store = use_store();
    let state = store.state();
    let row = state.selection.index().and_then(|row| state.document.view(row));
    let value = row.and_then(|row| state.document.note_on(&row)).unwrap_or_default().to_owned();
    let oninput = store.on(|event: InputEvent| Action::Annotate(value_of(&event)));
    html! { <input class="row-note" type="text" aria-label="Note" placeholder="Add a note" {value} {oninput} /> }
}
