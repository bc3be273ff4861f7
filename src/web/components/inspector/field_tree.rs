//! A row's fields as a tree.

use std::collections::BTreeMap;

use yew::prelude::*;

use super::{Focus, FocusProps, Hover};
use crate::model::{Field, RowKind, Severity, Style, Wire};
use crate::web::browser::dom::{number_near, target_of};
use crate::web::components::editor::ValueEditor;
use crate::web::components::icons::{Icon, icon};
use crate::web::components::virtual_list::use_virtual_list;
use crate::web::draft::{Control, Edit};
use crate::web::state::{Action, Extend};
use crate::web::store::{Store, use_store};

const LINE_HEIGHT: f64 = 25.0;

/// A field with more children than this starts folded.
const MOST_UNFOLDED: usize = 24;

/// The room that a refusal's message may need, in lines.
const REFUSAL_LINES: usize = 3;

/// What the user folded or unfolded, by field id and place, so that it carries over to similar frames.
type Folds = BTreeMap<(String, Vec<usize>), bool>;

/// One line of the tree.
#[derive(Clone)]
struct Node {
    path: Vec<usize>,
    /// `None` for a field without children.
    unfolded: Option<bool>,
}

fn flatten(fields: &[Field], parent: &[usize], focus: &Focus, folds: &Folds, nodes: &mut Vec<Node>) {
    for (index, field) in fields.iter().enumerate() {
        let path = [parent, &[index]].concat();
        let unfolded = (!field.children.is_empty()).then(|| {
            let holds_selection = focus.selected.len() > path.len() && focus.selected.starts_with(&path);
            let chosen = folds.get(&(field.id.to_string(), path.clone())).copied();
            holds_selection || chosen.unwrap_or(field.children.len() <= MOST_UNFOLDED && fields.len() <= MOST_UNFOLDED)
        });
        nodes.push(Node { path: path.clone(), unfolded });
        if unfolded == Some(true) {
            flatten(&field.children, &path, focus, folds, nodes);
        }
    }
}

#[component]
pub fn FieldTree(FocusProps { focus }: &FocusProps) -> Html {
    let (store, folds) = (use_store(), use_state(Folds::new));
    let list = use_virtual_list(LINE_HEIGHT, 0.0);
    let mut nodes = Vec::new();
    flatten(&focus.row.fields, &[], focus, &folds, &mut nodes);
    let room = if focus.refusal.is_some() { REFUSAL_LINES } else { 0 };
    let (list, nodes) = (list.with_count(nodes.len() + room), std::rc::Rc::new(nodes));

    let selected_at = nodes.iter().position(|node| node.path == focus.selected);
    let hovered = focus.hovered();
    let hovered_at = nodes.iter().rposition(|node| hovered.starts_with(&node.path));
    let (for_selection, for_hover) = (list.clone(), list.clone());
    use_effect_with(selected_at, move |line| line.iter().for_each(|line| for_selection.reveal(*line)));
    use_effect_with(hovered_at.filter(|_| matches!(focus.hover, Hover::Byte(_))), move |line| {
        line.iter().for_each(|line| for_hover.reveal(*line));
    });

    let refusal = place_refusal(focus, &nodes, list.page());
    let for_refusal = list.clone();
    use_effect_with(refusal.as_ref().map(|(line, _)| *line), move |line| {
        line.iter().for_each(|line| for_refusal.reveal(line + REFUSAL_LINES - 1));
    });

    let fold = {
        let focus = focus.clone();
        move |node: &Node, unfolded: bool| {
            let mut changed = (*folds).clone();
            changed.extend(focus.field(&node.path).map(|field| ((field.id.to_string(), node.path.clone()), unfolded)));
            folds.set(changed);
            focus.on_select.emit(node.path.clone());
        }
    };
    let onclick = {
        let (store, focus, nodes, fold) = (store.clone(), focus.clone(), nodes.clone(), fold.clone());
        move |event: MouseEvent| {
            let Some(node) = number_near(&event, "data-line").and_then(|line| nodes.get(line)) else { return };
            let on = |selector| is_on(&event, selector);
            match node.unfolded {
                _ if on(".value-editor") => {}
                Some(unfolded) if on(".twisty") => fold(node, !unfolded),
                _ if on(".row-link") => follow_link(&store, &focus, node),
                _ if on(".edit") || event.detail() == 2 => focus.on_edit.emit(Edit::Open(node.path.clone())),
                _ => focus.on_select.emit(node.path.clone()),
            }
        }
    };
    let onkeydown = {
        let (focus, nodes, list) = (focus.clone(), nodes.clone(), list.clone());
        move |event: KeyboardEvent| {
            if is_on(&event, ".value-editor") {
                return;
            }
            let select = |line: usize| nodes.get(line).iter().for_each(|node| focus.on_select.emit(node.path.clone()));
            match (event.key().as_str(), selected_at.map(|line| (line, &nodes[line]))) {
                ("ArrowRight", Some((_, node))) if node.unfolded == Some(false) => fold(node, true),
                ("ArrowRight", Some((line, node))) if node.unfolded == Some(true) => select(line + 1),
                ("ArrowLeft", Some((_, node))) if node.unfolded == Some(true) => fold(node, false),
                ("ArrowLeft", Some((_, node))) if node.path.len() > 1 => {
                    focus.on_select.emit(node.path[..node.path.len() - 1].to_vec())
                }
                ("Enter", Some((_, node))) if linked_row(&focus, node).is_some() => follow_link(&store, &focus, node),
                ("Enter" | "F2", Some((_, node))) => focus.on_edit.emit(Edit::Open(node.path.clone())),
                ("Escape", _) if focus.editing.is_some() => focus.on_edit.emit(Edit::Cancel),
                ("ArrowDown", None) => select(0),
                (key, _) => match list.step(key, selected_at.unwrap_or_default()) {
                    Some(line) => select(line),
                    None => return,
                },
            }
            event.prevent_default();
        }
    };
    let onmouseover = {
        let nodes = nodes.clone();
        focus.on_hover.reform(move |event: MouseEvent| {
            let node = number_near(&event, "data-line").and_then(|line| nodes.get(line));
            node.map_or(Hover::Nothing, |node| Hover::Field(node.path.clone()))
        })
    };
    let lines = list.range().filter_map(|at| {
        let (node, refusal) = (nodes.get(at)?, refusal.as_ref().filter(|(line, _)| *line == at));
        Some(line(focus, at, node, focus.field(&node.path)?, hovered_at == Some(at), refusal.map(|(_, why)| &**why)))
    });
    let active = selected_at.filter(|line| list.range().contains(line)).map(|line| format!("field-{line}"));
    html! {
        <>
            <div
                id="fields" class="scroller tree" role="tree" aria-label="Fields" tabindex="0" aria-activedescendant={active}
                ref={list.scroller.clone()} onscroll={list.on_scroll()} {onclick} {onkeydown} {onmouseover}
                onmouseleave={focus.on_hover.reform(|_| Hover::Nothing)}
            >
                {list.rows("none", lines.collect())}
            </div>
            if focus.row.kind != RowKind::Frame { <p class="nothing">{"This row is not a frame, so it has no fields."}</p> }
        </>
    }
}

fn is_on(event: &Event, selector: &str) -> bool {
    target_of(event).is_some_and(|target| target.closest(selector).is_ok_and(|found| found.is_some()))
}

/// The line that says why a typed value was refused: the one at fault, unless it is folded away or far off.
fn place_refusal(focus: &Focus, nodes: &[Node], page: usize) -> Option<(usize, String)> {
    let (refusal, line_of) =
        (focus.refusal.as_ref()?, |path: &[usize]| nodes.iter().position(|node| node.path == path));
    let typed = line_of(&focus.editing.as_ref()?.path)?;
    Some(match (line_of(&refusal.path), focus.field(&refusal.path)) {
        (Some(line), _) if line.abs_diff(typed) + REFUSAL_LINES < page => (line, refusal.message.clone()),
        (_, Some(field)) if line_of(&refusal.path) != Some(typed) => {
            (typed, format!("{}: {}", field.label, refusal.message))
        }
        _ => (typed, refusal.message.clone()),
    })
}

/// A draft's links may count the rows of a template, so they lead nowhere.
fn linked_row(focus: &Focus, node: &Node) -> Option<usize> {
    let field = focus.field(&node.path).filter(|_| !focus.is_draft)?;
    field.def.filter(|def| def.style == Style::Row).and_then(|_| field.value.as_integer()?.try_into().ok())
}

fn follow_link(store: &Store, focus: &Focus, node: &Node) {
    if let Some(row) = linked_row(focus, node) {
        store.dispatch(Action::SelectRow(row, Extend::No));
    }
}

/// A bit field's bits within its parent: `··10 ····`.
pub fn bit_pattern(field: &Field) -> Option<String> {
    let mask = field.def?.mask()?;
    let value = (field.value.as_integer()? as u64) << mask.trailing_zeros();
    // Under escaping a field has more bytes on the wire than its value has.
    let width = (mask.ilog2() as usize / 8 + 1).max(field.length.min(4)) * 8;
    let bit = |at: usize| if mask >> at & 1 == 0 { '·' } else { char::from(b'0' + (value >> at & 1) as u8) };
    Some((0..width).rev().flat_map(|at| [Some(bit(at)), (at % 4 == 0 && at > 0).then_some(' ')]).flatten().collect())
}

fn line(focus: &Focus, at: usize, node: &Node, field: &Field, is_hovered: bool, refusal: Option<&str>) -> Html {
    let concerns = |span: crate::model::Span| span.start < field.span().end && field.offset < span.end;
    let is_open_group = node.unfolded == Some(true) && field.wire == Some(Wire::Group);
    let faults = focus
        .row
        .diagnostics
        .iter()
        .filter(|diagnostic| field.length > 0 && !is_open_group && concerns(diagnostic.span()));
    let bits = bit_pattern(field);
    let fault =
        faults.map(|diagnostic| diagnostic.severity).max().filter(|worst| *worst > Severity::Note && bits.is_none());
    let place = match (field.length, bits) {
        (_, Some(bits)) => bits,
        (0, _) => String::new(),
        (1, _) => field.offset.to_string(),
        _ => format!("{}–{}", field.offset, field.span().end - 1),
    };
    let editing = focus.editing.as_ref().filter(|editing| editing.path == node.path);
    let offers_edit = (is_hovered || node.path == focus.selected)
        && focus.encoder.as_ref().is_some_and(|encoder| Control::at(&focus.row.fields, &node.path, encoder).is_some());
    let was = focus.changes.was(field).filter(|_| focus.is_draft);
    let class = classes!(
        "node",
        is_hovered.then_some("hovered"),
        was.is_some().then_some("changed"),
        (field.wire == Some(Wire::Group)).then_some("group"),
        (field.wire == Some(Wire::Derived)).then_some("derived"),
    );
    html! {
        <div
            key={at} id={format!("field-{at}")} role="treeitem" {class} data-line={at.to_string()} data-id={field.id.clone()}
            aria-level={node.path.len().to_string()} aria-expanded={node.unfolded.map(|unfolded| unfolded.to_string())}
            aria-selected={(node.path == focus.selected).to_string()} style={format!("--depth:{}", node.path.len() - 1)}
        >
            <span class="name">
                <span class="twisty">if node.unfolded.is_some() { {icon(Icon::Chevron)} }</span>
                <i class="swatch" data-role={field.role.name()} />
                <span>{field.label.clone()}</span>
            </span>
            if let Some(editing) = editing {
                <ValueEditor
                    editing={editing.clone()} unit={field.unit.clone().map(AttrValue::from)} is_refused={focus.refusal.is_some()}
                    reveals_secrets={focus.reveals_secrets} on_edit={&focus.on_edit}
                />
            } else {
                <span class="cell">
                    <span class={classes!("value", fault.map(Severity::name), linked_row(focus, node).map(|_| "row-link"))}>
                        if let Some(fault) = fault { {icon(fault.into())} }
                        {focus.display(field)}
                    </span>
                    if let Some(was) = was { <span class="was">{was}</span> }
                    if offers_edit { <span class="edit" title="Edit (Enter)" aria-hidden="true">{icon(Icon::Pencil)}{"Edit"}</span> }
                </span>
            }
            <span class="place">{place}</span>
            if let Some(why) = refusal { <p id="refusal" class="refusal" role="alert">{icon(Icon::Error)}{why}</p> }
        </div>
    }
}
