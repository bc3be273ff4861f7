//! A drop-down list.

use web_sys::HtmlSelectElement;
use yew::prelude::*;

use super::hooks::{use_after_render, use_node};
use super::markup::{Markup, fragment, tag};
use crate::web::browser::dom::value_of;

pub fn option(value: &str, label: &str) -> Markup {
    tag("option").attr("value", format_args!("{value}")).text(label)
}

/// A select that always shows `value`, which the `selected` attribute alone does not ensure once the user has chosen.
pub fn select(
    id: Option<&'static str>,
    label: &'static str,
    options: Markup,
    value: &str,
    on_change: Callback<String>,
) -> Markup {
    fragment()
        .child(html! { <Select {id} {label} options={Html::from(options)} value={value.to_owned()} {on_change} /> })
}

#[derive(Properties)]
struct SelectProps {
    id: Option<&'static str>,
    label: &'static str,
    options: Html,
    value: String,
    on_change: Callback<String>,
}

/// Every render of the parent sets the value again.
impl PartialEq for SelectProps {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

#[component]
fn Select(props: &SelectProps) -> Html {
    let select = use_node();
    let (element, value) = (select.clone(), props.value.clone());
    use_after_render(move || element.cast::<HtmlSelectElement>().iter().for_each(|select| select.set_value(&value)));
    tag("select")
        .bind(&select)
        .id(props.id)
        .label(props.label)
        .onchange(props.on_change.reform(|event| value_of(&event)))
        .child(props.options.clone())
        .into()
}
