//! The Build tab: a template to start from, and the optional parts of the frame on show.

use std::rc::Rc;

use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use crate::protocol::{self, Change, PROTOCOLS, Protocol, Reshape, Template};
use crate::web::browser::dom::{number_near, target_of};
use crate::web::components::hooks::{use_local, use_watch};
use crate::web::components::icons::line_icon;
use crate::web::components::inspector::Focus;
use crate::web::components::markup::{Markup, button, div, fragment, list, span, tag};
use crate::web::components::select::{option, select};
use crate::web::draft::Edit;

#[derive(PartialEq, Properties)]
pub struct BuildProps {
    pub focus: Option<Rc<Focus>>,
    /// The place among its protocol's templates of the one that the draft on show was made from.
    pub template: Option<usize>,
    pub on_edit: Callback<Edit>,
}

#[component]
pub fn BuildPanel(BuildProps { focus, template, on_edit }: &BuildProps) -> Html {
    let on_show = focus.as_ref().and_then(|focus| focus.encoder.as_ref()).map(|encoder| encoder.protocol);
    let chosen = use_local(None);
    let follow = chosen.clone();
    use_watch(on_show, move || on_show.iter().for_each(|_| follow.change(on_show)));
    let protocol: &'static Protocol = chosen.get().or(on_show).unwrap_or(PROTOCOLS[0]);
    let protocols = list(PROTOCOLS.iter().map(|it| option(it.id, it.name)));
    let choose = Callback::from(move |id: String| chosen.set(protocol::by_id(&id)));
    let template = template.filter(|_| on_show == Some(protocol));
    let starts = div("starts")
        .child(span("muted").text("Start from"))
        .child(select(None, "Build for", protocols, protocol.id, choose))
        .child(template_choice(protocol, template, on_edit.clone()));

    // The row is kept with its parts, so that its address cannot be used again.
    let row = focus.as_ref().map(|focus| focus.row.clone());
    let parts = use_memo(row.as_ref().map(Rc::as_ptr), |_| {
        let reshapes = on_show.zip(row.as_ref()).map(|(protocol, row)| (protocol.reshapes)(&row.fields));
        let mut reshapes = reshapes.unwrap_or_default();
        let additions: Vec<_> = reshapes.extract_if(.., |reshape| reshape.change == Change::Add).collect();
        reshapes.extend(additions);
        (Rc::new(reshapes), row.clone())
    });
    div("builder").child(starts).child((!parts.0.is_empty()).then(|| parts_menu(&parts.0, on_edit))).into()
}

fn template_choice(protocol: &'static Protocol, chosen: Option<usize>, on_edit: Callback<Edit>) -> Markup {
    let build = move |place: String| {
        if let Some(template) = place.parse().ok().and_then(|at: usize| protocol.templates.get(at)) {
            on_edit.emit(Edit::Build(protocol, template));
        }
    };
    let mut places = 0_usize..;
    let group = |templates: &[Template]| {
        let options = templates.iter().zip(&mut places).map(|(template, at)| option(&at.to_string(), template.title));
        tag("optgroup").attr("label", templates[0].group).children(options)
    };
    let options = fragment()
        .child(option("", "Choose a template…").flag("disabled", true))
        .children(protocol.templates.chunk_by(|one, next| one.group == next.group).map(group));
    select(None, "Template", options, &chosen.map(|at| at.to_string()).unwrap_or_default(), build.into())
}

fn parts_menu(parts: &Rc<Vec<Reshape>>, on_edit: &Callback<Edit>) -> Markup {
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
        button("small")
            .role("menuitem")
            .class_if(reshape.change == Change::Remove, "present")
            .attr("data-part", at)
            .attr("tabindex", if at == 0 { "0" } else { "-1" })
            .label(&name)
            .title(&name)
            .child(line_icon(path))
            .text(&reshape.part)
    };
    let menu = div("").role("menubar").label("Optional parts").onclick(onclick).onkeydown(onkeydown);
    div("parts").child(span("muted").text("Parts")).child(menu.children(parts.iter().enumerate().map(item)))
}
