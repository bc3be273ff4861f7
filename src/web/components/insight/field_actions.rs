//! What can be done with the selected field: filter on it, make it a column, plot it.

use crate::analysis::filter::for_field;
use crate::model::{Field, FieldDef, Value, Wire};
use crate::web::components::markup::{Markup, button, div};
use crate::web::state::{Action, Tab};
use crate::web::store::Store;

pub fn field_actions(store: Store, field: &Field) -> Option<Markup> {
    let (state, def) = (store.state(), field.def?);
    let is_among = |fields: &[&FieldDef]| fields.iter().any(|own| own.id == def.id);
    let (is_group, is_plotted, filter) = (field.wire == Some(Wire::Group), is_among(&state.plotted), for_field(field));
    let filter = button("small")
        .title(&filter)
        .onclick(store.on(move |_| Action::Filter(filter.clone())))
        .text(if is_group { "Filter on this field" } else { "Filter on this value" });
    let column = || {
        let toggle = store.on(move |_| Action::ToggleColumn(def));
        button("small").attr("aria-pressed", is_among(&state.columns)).onclick(toggle).text("Show as a column")
    };
    let plot = || {
        let toggle = move |_| {
            store.dispatch(Action::TogglePlotted(def));
            if !is_plotted {
                store.dispatch(Action::ShowTab(Tab::Plot));
            }
        };
        button("small").attr("aria-pressed", is_plotted).onclick(toggle).text("Plot")
    };
    let is_number = !matches!(field.value, Value::Text(_));
    Some(div("field-actions").child(filter).child((!is_group).then(column)).child(is_number.then(plot)))
}
