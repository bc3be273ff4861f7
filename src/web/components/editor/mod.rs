//! Editing, building, explaining and comparing frames.

use yew::prelude::*;

#[component]
pub fn BuildPanel() -> Html {
    Html::default()
}
