//! What can be done with the selected field: filter on it, make it a column, plot it.

use yew::prelude::*;

use super::{button, element, join};
use crate::analysis::filter::for_field;
use crate::model::{Field, FieldDef, Value, Wire};
use crate::web::state::{Action, Tab};
use crate::web::store::use_store;

#[derive(PartialEq, Properties)]
pub struct FieldActionsProps {
    pub field: Field,
}

#[component]
pub fn FieldActions(FieldActionsProps { field }: &FieldActionsProps) -> Html {
    let store = use_store();
    let (state, Some(def)) = (store.state(), field.def) else { return Html::default() };
    let is_among = |fields: &[&FieldDef]| fields.iter().any(|own| own.id == def.id);
    let (is_group, is_plotted, filter) = (field.wire == Some(Wire::Group), is_among(&state.plotted), for_field(field));
    let (label, title) = (if is_group { "Filter on this field" } else { "Filter on this value" }, filter.clone());
    let mut buttons =
        vec![button("small", &title, None, store.on(move |_| Action::Filter(filter.clone())), label.into())];
    if !is_group {
        let toggle = store.on(move |_| Action::ToggleColumn(def));
        buttons.push(button("small", "", Some(is_among(&state.columns)), toggle, "Show as a column".into()));
    }
    if !matches!(field.value, Value::Text(_)) {
        let store = store.clone();
        let toggle = Callback::from(move |_| {
            store.dispatch(Action::TogglePlotted(def));
            if !is_plotted {
                store.dispatch(Action::ShowTab(Tab::Plot));
            }
        });
        buttons.push(button("small", "", Some(is_plotted), toggle, "Plot".into()));
    }
    element("div", "field-actions", join(&buttons))
}
