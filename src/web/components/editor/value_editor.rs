//! The control in which a field's value is changed.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::web::browser::dom::{self, target_of, value_of};
use crate::web::components::hooks::{use_node, use_watch};
use crate::web::components::icons::Icon;
use crate::web::components::inspector::FocusProps;
use crate::web::components::markup::{Markup, button, input, list, span};
use crate::web::components::select::{option, select};
use crate::web::draft::{Control, Edit, Editing};

const ID: &str = "new-value";
const LABEL: &str = "New value";
const OTHER: &str = "other";

/// For the field that `focus` is editing.
#[component]
pub fn ValueEditor(FocusProps { focus }: &FocusProps) -> Html {
    let text_box = use_node();
    let selected = text_box.clone();
    use_watch(focus.editing.as_ref().map(|editing| editing.control), move || {
        dom::focus(ID);
        selected.cast::<HtmlInputElement>().iter().for_each(HtmlInputElement::select);
    });
    let Some(Editing { control, text, path, .. }) = &focus.editing else { return Html::default() };
    let is_refused = focus.refusal.is_some();
    let close = focus.on_edit.reform(move |accepts: bool| {
        dom::focus(if accepts && is_refused { ID } else { "fields" });
        if accepts { Edit::Accept } else { Edit::Cancel }
    });
    let onkeydown = {
        let close = close.clone();
        move |event: KeyboardEvent| {
            let is_on_button = target_of(&event).is_some_and(|target| target.tag_name() == "BUTTON");
            let key = event.key();
            if !event.is_composing() && (key == "Escape" || (key == "Enter" && !is_on_button)) {
                event.prevent_default();
                close.emit(key == "Enter");
            }
        }
    };
    let (kind, unit) = match control {
        Control::Flag => ("checkbox", Some(if text == "true" { "yes" } else { "no" })),
        Control::Time { .. } => ("datetime-local", Some("UTC")),
        Control::Password if !focus.reveals_secrets => ("password", None),
        Control::Choice(_) => ("", None),
        _ => ("text", focus.field(path).and_then(|field| field.unit.as_deref())),
    };
    let step = match control {
        Control::Time { nanos_per_tick: 1_000_000_000.., .. } => Some("1"),
        Control::Time { .. } => Some("0.001"),
        _ => None,
    };
    let oninput = focus.on_edit.reform(move |event: Event| {
        let is_checked = event.target_unchecked_into::<HtmlInputElement>().checked();
        Edit::Type(if kind == "checkbox" { is_checked.to_string() } else { value_of(&event) })
    });
    let entry = match control {
        Control::Choice(codes) => {
            let choose = |code: String| if code == OTHER { Edit::OtherCode } else { Edit::Type(code) };
            select(Some(ID), LABEL, options(codes, text), text, focus.on_edit.reform(choose))
        }
        _ => input(kind)
            .id(ID)
            .bind(&text_box)
            .attr("step", step)
            .class_if(*control == Control::Hex, "hex")
            .label(LABEL)
            .attr("aria-invalid", is_refused)
            .attr("aria-describedby", is_refused.then_some("refusal"))
            .verbatim()
            .value(text)
            .checked(text == "true")
            .oninput(oninput),
    };
    let closing = |label: &'static str, icon: Icon, accepts: bool| {
        button("quiet").label(label).title(label).onclick(close.reform(move |_| accepts)).child(icon)
    };
    span("value-editor")
        .onkeydown(onkeydown)
        .child(entry)
        .child(span("muted").text(unit.unwrap_or_default()))
        .child(closing("Accept", Icon::Check, true))
        .child(closing("Cancel the edit", Icon::Close, false))
        .into()
}

fn options(codes: &[(u64, &str)], current: &str) -> Markup {
    let is_unlisted = codes.iter().all(|(code, _)| code.to_string() != current);
    list(codes.iter().map(|(code, label)| option(&code.to_string(), label)))
        .child(is_unlisted.then(|| option(current, &format!("code {current}"))))
        .child(option(OTHER, "Other code…"))
}
