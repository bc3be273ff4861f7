//! Views of a whole capture: plot, statistics and export.

use yew::prelude::*;

use crate::model::Field;

#[component]
pub fn PlotPanel() -> Html {
    Html::default()
}

#[component]
pub fn StatisticsPanel() -> Html {
    Html::default()
}

#[component]
pub fn ExportMenu() -> Html {
    Html::default()
}

#[derive(PartialEq, Properties)]
pub struct FieldActionsProps {
    pub field: Field,
}

/// What can be done with the selected field: filter on it, make it a column, plot it.
#[component]
pub fn FieldActions(_: &FieldActionsProps) -> Html {
    Html::default()
}
