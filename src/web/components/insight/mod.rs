//! Views of a whole capture: plot, statistics and export.

mod export;
mod field_actions;
mod plot;
mod scan;
mod statistics;

pub use export::ExportMenu;
pub use field_actions::FieldActions;
pub use plot::PlotPanel;
pub use statistics::StatisticsPanel;

use yew::prelude::*;

/// `pressed` makes it a toggle.
fn button(
    class: &'static str,
    title: &str,
    pressed: Option<bool>,
    onclick: Callback<MouseEvent>,
    content: Html,
) -> Html {
    let title = (!title.is_empty()).then(|| title.to_owned());
    html! { <button {class} {title} aria-pressed={pressed.map(|pressed| pressed.to_string())} {onclick}>{content}</button> }
}

fn element(tag: &'static str, class: &'static str, content: Html) -> Html {
    html! { <@{tag} {class}>{content}</@> }
}

fn text(tag: &'static str, class: &'static str, text: &str) -> Html {
    element(tag, class, text.into())
}

fn join(parts: &[Html]) -> Html {
    parts.iter().cloned().collect()
}
