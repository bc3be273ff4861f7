//! What stands under the byte map: the row's diagnostics, and the explanation of one field.

use std::rc::Rc;

use yew::prelude::*;

use super::field_tree::bit_pattern;
use super::{Focus, swatch};
use crate::model::text::Counted;
use crate::model::{Diagnostic, Field, Severity, Span, Value, Wire};
use crate::web::browser::dom::value_of;
use crate::web::components::editor::Explain;
use crate::web::components::icons::Icon;
use crate::web::components::insight::field_actions;
use crate::web::components::markup::{Markup, button, input, p, section, span, tag};
use crate::web::state::Action;
use crate::web::store::Store;

/// The most diagnostics of one row that are listed.
const MOST_LISTED: usize = 50;

fn bytes_named(span: &Span) -> String {
    match span.len() {
        0 => String::new(),
        1 => format!("byte {}", span.start),
        _ => format!("bytes {}–{}", span.start, span.end - 1),
    }
}

/// The one `explained_at` offers to explain and repair.
pub fn diagnostics(focus: &Rc<Focus>, explained_at: Option<usize>) -> Option<Markup> {
    let item = |&(at, diagnostic): &(usize, &Diagnostic)| {
        let (span, path) = (diagnostic.span(), Field::path_to_byte(&focus.row.fields, diagnostic.offset));
        let place = bytes_named(&span);
        let link = || button("link").onclick(focus.on_select.reform(move |_| path.clone())).text(&place);
        focus
            .pointing_at(vec![span], tag("li"))
            .class(diagnostic.severity.name())
            .onmouseleave(focus.on_leave())
            .child(Icon::from(diagnostic.severity))
            .child(p("").title(diagnostic.id).text(&diagnostic.message))
            .child((!place.is_empty()).then(link))
            .child((explained_at == Some(at)).then(|| html! { <Explain focus={focus.clone()} /> }))
    };
    let mut listed: Vec<(usize, &Diagnostic)> = Vec::new();
    for severity in [Severity::Error, Severity::Warning, Severity::Note] {
        listed.extend(focus.row.diagnostics.iter().enumerate().filter(|(_, it)| it.severity == severity));
    }
    let unlisted = listed.len().saturating_sub(MOST_LISTED);
    let more = (unlisted > 0).then(|| tag("li").class("note").child(p("").text(format_args!("and {unlisted} more"))));
    (!listed.is_empty()).then(|| {
        tag("ul")
            .class("diagnostics")
            .label("Diagnostics")
            .children(listed.iter().take(MOST_LISTED).map(item))
            .child(more)
    })
}

pub fn field_details(store: Store, focus: &Focus) -> Option<Markup> {
    let hovered = focus.hovered();
    let path = if hovered.is_empty() { &focus.selected } else { &hovered };
    let Some(field) = focus.field(path) else {
        let hint = || p("field-details hint").text("Point at a byte or a field to see what it means.");
        return (!focus.row.fields.is_empty()).then(hint);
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
    let facts = facts.iter().flatten().filter(|fact| !fact.is_empty()).map(|fact| span("").text(fact));
    let details = section("field-details")
        .label("Field details")
        .child(tag("h3").child(swatch(field.role)).text(&*field.label).child(span("value").text(focus.display(field))))
        .child(p("").text(field.def.map_or("", |def| def.help)))
        .child(p("facts").child(tag("code").text(&*field.id)).children(facts))
        .child((*path == focus.selected && !is_hidden).then(|| field_actions(store, field)));
    Some(details)
}

/// The user's own note on the selected row.
pub fn row_note(store: Store) -> Markup {
    let state = store.state();
    let row = state.selection.index().and_then(|row| state.document.view(row));
    input("text")
        .class("row-note")
        .label("Note")
        .attr("placeholder", "Add a note")
        .value(row.and_then(|row| state.document.note_on(&row)).unwrap_or_default())
        .oninput(store.on(|event| Action::Annotate(value_of(&event))))
}
