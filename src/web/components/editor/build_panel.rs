//! The Build tab: a template to start from, and the optional parts of the frame on show.

use std::rc::Rc;

use wasm_bindgen::JsCast;
use web_sys::{HtmlElement, HtmlSelectElement};
use yew::prelude::*;

use crate::protocol::{self, Change, PROTOCOLS, Protocol, Reshape, Template};
use crate::web::browser::dom::{number_near, target_of, value_of};
use crate::web::components::icons::line_icon;
use crate::web::components::inspector::Focus;
use crate::web::components::select::Select;
use crate::web::draft::Edit;

#[derive(PartialEq, Properties)]
pub struct BuildProps {
    pub focus: Option<Focus>,
    /// The place among its protocol's templates of the one that the draft on show was made from.
    pub template: Option<usize>,
    pub on_edit: Callback<Edit>,
}

#[component]
pub fn BuildPanel(BuildProps { focus, template, on_edit }: &BuildProps) -> Html {
    let on_show = focus.as_ref().and_then(|focus| focus.encoder.as_ref()).map(|encoder| encoder.protocol);
    let chosen = use_state_eq(|| None);
    let follow = chosen.setter();
    use_effect_with(on_show, move |protocol| protocol.iter().for_each(|protocol| follow.set(Some(*protocol))));
    let protocol: &'static Protocol = chosen.or(on_show).unwrap_or(PROTOCOLS[0]);

    let list = use_node_ref();
    let value = template.filter(|_| on_show == Some(protocol)).map(|at| at.to_string()).unwrap_or_default();
    let element = list.clone();
    use_effect(move || element.cast::<HtmlSelectElement>().iter().for_each(|list| list.set_value(&value)));
    let onchange = {
        let on_edit = on_edit.clone();
        move |event: Event| {
            if let Some(template) = value_of(&event).parse().ok().and_then(|at: usize| protocol.templates.get(at)) {
                on_edit.emit(Edit::Build(protocol, template));
            }
        }
    };
    let mut places = 0..;
    let group = |templates: &[Template]| {
        let options = templates.iter().zip(&mut places);
        html! {
            <optgroup label={templates[0].group}>
                {for options.map(|(template, at)| html! { <option value={at.to_string()}>{template.title}</option> })}
            </optgroup>
        }
    };
    let groups: Html = protocol.templates.chunk_by(|one, next| one.group == next.group).map(group).collect();
    let protocols: Vec<(AttrValue, AttrValue)> = PROTOCOLS.iter().map(|it| (it.id.into(), it.name.into())).collect();

    // The row is kept with its parts, so that its address cannot be used again.
    let row = focus.as_ref().map(|focus| focus.row.clone());
    let parts = use_memo(row.as_ref().map(Rc::as_ptr), |_| {
        let reshapes = on_show.zip(row.as_ref()).map(|(protocol, row)| (protocol.reshapes)(&row.fields));
        let mut reshapes = reshapes.unwrap_or_default();
        let additions: Vec<_> = reshapes.extract_if(.., |reshape| reshape.change == Change::Add).collect();
        reshapes.extend(additions);
        (Rc::new(reshapes), row.clone())
    });
    html! {
        <div class="builder">
            <div class="starts">
                <span class="muted">{"Start from"}</span>
                <Select label="Build for" options={protocols} value={protocol.id} on_change={move |id: String| chosen.set(protocol::by_id(&id))} />
                <select ref={list} aria-label="Template" {onchange}>
                    <option value="" disabled=true>{"Choose a template…"}</option>
                    {groups}
                </select>
            </div>
            if !parts.0.is_empty() { {parts_menu(&parts.0, on_edit)} }
        </div>
    }
}

fn parts_menu(parts: &Rc<Vec<Reshape>>, on_edit: &Callback<Edit>) -> Html {
    let (offered, on_edit) = (parts.clone(), on_edit.clone());
    let onclick = move |event: MouseEvent| {
        if let Some(reshape) = number_near(&event, "data-part").and_then(|at| offered.get(at)) {
            on_edit.emit(Edit::Reshape(reshape.fields.clone()));
        }
    };
    let onkeydown = |event: KeyboardEvent| {
        let next = target_of(&event).and_then(|item| match event.key().as_str() {
            "ArrowRight" | "ArrowDown" => item.next_element_sibling(),
            "ArrowLeft" | "ArrowUp" => item.previous_element_sibling(),
            _ => None,
        });
        if next.is_some_and(|next| next.unchecked_ref::<HtmlElement>().focus().is_ok()) {
            event.prevent_default();
        }
    };
    let item = |(at, reshape): (usize, &Reshape)| {
        let (verb, path) = match reshape.change {
            Change::Add => ("Add", "M8 4v8M4 8h8"),
            Change::Remove => ("Remove", "M4 8h8"),
        };
        let name = format!("{verb} {}", reshape.part);
        html! {
            <button
                role="menuitem" class={classes!("small", (reshape.change == Change::Remove).then_some("present"))}
                data-part={at.to_string()} tabindex={if at == 0 { "0" } else { "-1" }} aria-label={name.clone()} title={name}
            >
                {line_icon(path)}{&reshape.part}
            </button>
        }
    };
    html! {
        <div class="parts">
            <span class="muted">{"Parts"}</span>
            <div role="menubar" aria-label="Optional parts" {onclick} {onkeydown}>{for parts.iter().enumerate().map(item)}</div>
        </div>
    }
}
