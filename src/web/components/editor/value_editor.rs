//! The control in which a field's value is changed.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::web::browser::dom::{focus, target_of, value_of};
use crate::web::components::icons::{Icon, icon};
use crate::web::components::select::Select;
use crate::web::draft::{Control, Edit, Editing};

const ID: &str = "new-value";
const LABEL: &str = "New value";
const OTHER: &str = "other";

#[derive(PartialEq, Properties)]
pub struct ValueEditorProps {
    pub editing: Editing,
    pub unit: Option<AttrValue>,
    pub is_refused: bool,
    pub reveals_secrets: bool,
    pub on_edit: Callback<Edit>,
}

#[component]
pub fn ValueEditor(props: &ValueEditorProps) -> Html {
    let (Editing { control, text, .. }, is_refused) = (&props.editing, props.is_refused);
    let input = use_node_ref();
    let selected = input.clone();
    use_effect_with(*control, move |_| {
        focus(ID);
        selected.cast::<HtmlInputElement>().iter().for_each(HtmlInputElement::select);
    });
    let close = props.on_edit.reform(move |accepts: bool| {
        focus(if accepts && is_refused { ID } else { "fields" });
        if accepts { Edit::Accept } else { Edit::Cancel }
    });
    let onkeydown = {
        let close = close.clone();
        move |event: KeyboardEvent| {
            let is_on_button = target_of(&event).is_some_and(|target| target.tag_name() == "BUTTON");
            let key = event.key();
            if !event.is_composing() && (key == "Escape" || (key == "Enter" && !is_on_button)) {
                event.prevent_default();
                close.emit(key == "Enter");
            }
        }
    };
    let (kind, unit) = match control {
        Control::Flag => ("checkbox", Some(if text == "true" { "yes" } else { "no" }.into())),
        Control::Time { .. } => ("datetime-local", Some("UTC".into())),
        Control::Password if !props.reveals_secrets => ("password", None),
        Control::Choice(_) => ("", None),
        _ => ("text", props.unit.clone()),
    };
    let step = match control {
        Control::Time { nanos_per_tick: 1_000_000_000.., .. } => Some("1"),
        Control::Time { .. } => Some("0.001"),
        _ => None,
    };
    let oninput = props.on_edit.reform(move |event: InputEvent| {
        let is_checked = event.target_unchecked_into::<HtmlInputElement>().checked();
        Edit::Type(if kind == "checkbox" { is_checked.to_string() } else { value_of(&event) })
    });
    let button = |label: &'static str, glyph: Icon, accepts: bool| {
        html! { <button class="quiet" aria-label={label} title={label} onclick={close.reform(move |_| accepts)}>{icon(glyph)}</button> }
    };
    html! {
        <span class="value-editor" {onkeydown}>
            if let Control::Choice(codes) = control {
                <Select
                    id={ID} label={LABEL} options={options(codes, text)} value={text.clone()}
                    on_change={props.on_edit.reform(|code: String| if code == OTHER { Edit::OtherCode } else { Edit::Type(code) })}
                />
            } else {
                <input
                    id={ID} ref={input} type={kind} {step} class={classes!((*control == Control::Hex).then_some("hex"))}
                    aria-label={LABEL} aria-invalid={is_refused.to_string()} aria-describedby={is_refused.then_some("refusal")}
                    autocomplete="off" autocapitalize="off" spellcheck="false"
                    value={text.clone()} checked={text == "true"} {oninput}
                />
            }
            <span class="muted">{unit}</span>
            {button("Accept", Icon::Check, true)}
            {button("Cancel the edit", Icon::Close, false)}
        </span>
    }
}

fn options(codes: &[(u64, &'static str)], current: &str) -> Vec<(AttrValue, AttrValue)> {
    let mut options: Vec<(AttrValue, AttrValue)> =
        codes.iter().map(|(code, label)| (code.to_string().into(), (*label).into())).collect();
    if options.iter().all(|(code, _)| code != current) {
        options.push((current.to_owned().into(), format!("code {current}").into()));
    }
    options.push((OTHER.into(), "Other code…".into()));
    options
}
