//! The small parts that the live panels are made of.

use std::fmt::Display;

use yew::prelude::*;

use crate::web::browser::dom::value_of;
use crate::web::components::hooks::Local;
use crate::web::components::icons::Icon;
use crate::web::components::markup::{Markup, button, div, fragment, input, list, p, span, tag};
use crate::web::components::select::{option, select};
use crate::web::state::live::{Failure, LiveAction};
use crate::web::state::{Action, State};
use crate::web::store::Store;

/// A handler that puts a control's new value into a form.
pub fn editing<T: Clone + 'static>(form: &Local<T>, change: fn(&mut T, String)) -> Callback<String> {
    let form = form.clone();
    Callback::from(move |value| form.update(|form| change(form, value)))
}

/// A button that does not submit its form.
pub fn plain_button(class: &str, text: &str) -> Markup {
    button(class).attr("type", "button").text(text)
}

pub fn action_button(store: Store, class: &str, text: &str, action: fn() -> LiveAction) -> Markup {
    plain_button(class, text).onclick(store.on(move |_| Action::Live(action())))
}

pub fn checkbox(label: &str, checked: bool, on_toggle: Callback<Event>) -> Markup {
    tag("label").class("check").child(input("checkbox").checked(checked).onchange(on_toggle)).text(label)
}

/// A text box. Its `class` also says what it holds.
pub fn text_box(
    class: &str,
    label: &'static str,
    placeholder: &'static str,
    value: &str,
    on_change: Callback<String>,
) -> Markup {
    input(if class == "password" { "password" } else { "text" })
        .class(class)
        .label(label)
        .attr("placeholder", placeholder)
        .value(value)
        .attr("list", (class == "baud").then_some("bauds"))
        .attr("inputmode", matches!(class, "baud" | "number").then_some("numeric"))
        .verbatim()
        .oninput(on_change.reform(|event| value_of(&event)))
}

/// A text box under its label.
pub fn text_field(
    class: &str,
    label: &'static str,
    placeholder: &'static str,
    value: &str,
    on_change: Callback<String>,
) -> Markup {
    labelled(label, text_box(class, label, placeholder, value, on_change))
}

/// A drop-down list under its label.
pub fn choice(
    label: &'static str,
    options: &[(&str, &str)],
    value: &dyn Display,
    on_change: Callback<String>,
) -> Markup {
    let options = list(options.iter().map(|(value, text)| option(value, text)));
    labelled(label, select(None, label, options, &value.to_string(), on_change))
}

fn labelled(label: &str, control: Markup) -> Markup {
    tag("label").class("labelled").child(span("").text(label)).child(control)
}

pub fn warning(text: &dyn Display) -> Markup {
    p("live-warning").role("alert").child(Icon::Warning).child(span("").text(text))
}

/// Why the source of the panel on show could not be opened.
pub fn failure(state: &State) -> Option<Markup> {
    let (_, Failure { text, causes }) = state.live.failure.as_ref().filter(|(panel, _)| *panel == state.panel)?;
    let part = |(at, text): (usize, &str)| if at % 2 == 0 { fragment() } else { tag("code") }.text(text);
    let causes = causes.iter().map(|cause| tag("li").children(cause.split('`').enumerate().map(part)));
    let fault = p("fault").child(Icon::Error).child(span("").text(text));
    Some(div("failure").role("alert").child(fault).child(tag("ul").children(causes)))
}

/// `812 B`, `4.2 kB`, `72.0 MB`.
pub fn size(bytes: u64) -> String {
    let (tenths, unit) = match bytes {
        0..1_000 => return format!("{bytes} B"),
        1_000..1_000_000 => (bytes / 100, "kB"),
        _ => (bytes / 100_000, "MB"),
    };
    format!("{}.{} {unit}", tenths / 10, tenths % 10)
}
