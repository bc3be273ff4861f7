//! A drop-down list.

use web_sys::HtmlSelectElement;
use yew::prelude::*;

use crate::web::browser::dom::value_of;

#[derive(PartialEq, Properties)]
pub struct SelectProps {
    pub label: AttrValue,
    /// Each value with its label.
    pub options: Vec<(AttrValue, AttrValue)>,
    pub value: AttrValue,
    pub on_change: Callback<String>,
    #[prop_or_default]
    pub id: Option<AttrValue>,
}

/// A select that always shows `value`, which the `selected` attribute alone does not ensure once the user has chosen.
#[component]
pub fn Select(props: &SelectProps) -> Html {
    let select = use_node_ref();
    let (element, value) = (select.clone(), props.value.clone());
    use_effect(move || element.cast::<HtmlSelectElement>().iter().for_each(|select| select.set_value(&value)));
    let onchange = props.on_change.reform(|event: Event| value_of(&event));
    html! {
        <select ref={select} id={props.id.clone()} aria-label={&props.label} {onchange}>
            {for props.options.iter().map(|(value, label)| html! { <option {value}>{label}</option> })}
        </select>
    }
}
