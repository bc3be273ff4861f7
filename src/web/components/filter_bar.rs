//! The filter box.

use yew::prelude::*;

use super::icons::{Icon, icon};
use crate::web::browser::dom::value_of;
use crate::web::state::Action;
use crate::web::store::use_store;

#[component]
pub fn FilterBar() -> Html {
    let store = use_store();
    let state = store.state();
    html! {
        <div class="filter">
            {icon(Icon::Filter)}
            <input
                id="filter" type="text" aria-label="Filter" placeholder="Filter, such as !valid or sample > 30"
                spellcheck="false" autocomplete="off" autocapitalize="off" value={state.filter_text.clone()}
                aria-invalid={state.filter_error.is_some().to_string()}
                oninput={store.on(|event: InputEvent| Action::Filter(value_of(&event)))}
            />
            if let Some(error) = &state.filter_error { <p class="fault" role="alert">{error.to_string()}</p> }
        </div>
    }
}
