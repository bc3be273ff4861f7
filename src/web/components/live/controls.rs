//! The small parts that the live panels are made of.

use yew::prelude::*;

use super::super::icons::{Icon, icon};
use super::super::select::Select;
use crate::web::browser::dom::value_of;
use crate::web::state::live::{Failure, LiveAction};
use crate::web::state::{Action, State};
use crate::web::store::Store;

pub fn on_click(store: &Store, action: fn() -> LiveAction) -> Callback<MouseEvent> {
    store.on(move |_| Action::Live(action()))
}

/// A handler that puts a control's new value into a form.
pub fn editing<T: Clone + 'static>(form: &UseStateHandle<T>, change: fn(&mut T, String)) -> Callback<String> {
    let form = form.clone();
    Callback::from(move |value| {
        let mut changed = (*form).clone();
        change(&mut changed, value);
        form.set(changed);
    })
}

pub fn button(class: &'static str, text: &'static str, onclick: Callback<MouseEvent>) -> Html {
    html! { <button type="button" {class} {onclick}>{text}</button> }
}

pub fn checkbox(label: String, checked: bool, on_change: Callback<bool>) -> Html {
    html! { <label class="check"><input type="checkbox" {checked} onchange={on_change.reform(move |_| !checked)} />{label}</label> }
}

/// A text box. Its `class` also says what it holds.
pub fn text_box(
    class: &'static str,
    label: &'static str,
    placeholder: &'static str,
    value: &str,
    on_change: Callback<String>,
) -> Html {
    html! {
        <input
            type={if class == "password" { "password" } else { "text" }} {class} aria-label={label} {placeholder} value={value.to_owned()}
            list={(class == "baud").then_some("bauds")} inputmode={matches!(class, "baud" | "number").then_some("numeric")}
            spellcheck="false" autocomplete="off" autocapitalize="off"
            oninput={on_change.reform(|event: InputEvent| value_of(&event))}
        />
    }
}

/// A text box under its label.
pub fn text_field(
    class: &'static str,
    label: &'static str,
    placeholder: &'static str,
    value: &str,
    on_change: Callback<String>,
) -> Html {
    labelled(label, text_box(class, label, placeholder, value, on_change))
}

/// A drop-down list under its label.
pub fn choice(
    label: &'static str,
    options: &[(&'static str, &'static str)],
    value: String,
    on_change: Callback<String>,
) -> Html {
    let options: Vec<_> = options.iter().map(|(value, text)| ((*value).into(), (*text).into())).collect();
    labelled(label, html! { <Select {label} {options} {value} {on_change} /> })
}

fn labelled(label: &'static str, control: Html) -> Html {
    html! { <label class="labelled"><span>{label}</span>{control}</label> }
}

pub fn warning(text: String) -> Html {
    html! { <p class="live-warning" role="alert">{icon(Icon::Warning)}<span>{text}</span></p> }
}

/// Why the source of the panel on show could not be opened.
pub fn failure(state: &State) -> Html {
    let Some((_, Failure { text, causes })) = state.live.failure.as_ref().filter(|(panel, _)| *panel == state.panel)
    else {
        return Html::default();
    };
    let part = |(at, text): (usize, &'static str)| {
        if at % 2 == 0 {
            text.into()
        } else {
            html! { <code>{text}</code> }
        }
    };
    html! {
        <div class="failure" role="alert">
            <p class="fault">{icon(Icon::Error)}<span>{text}</span></p>
            <ul>{for causes.iter().map(|cause| html! { <li>{for cause.split('`').enumerate().map(part)}</li> })}</ul>
        </div>
    }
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
