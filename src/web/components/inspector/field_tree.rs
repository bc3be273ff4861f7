//! A row's fields as a tree.

use std::rc::Rc;

use yew::prelude::*;

use super::{Focus, FocusProps, Hover, swatch};
use crate::model::{Field, RowKind, Severity, Style, Wire};
use crate::web::browser::dom::{number_near, target_of};
use crate::web::components::editor::ValueEditor;
use crate::web::components::hooks::{Local, use_local, use_watch};
use crate::web::components::icons::Icon;
use crate::web::components::markup::{Markup, div, fragment, list, p, span};
use crate::web::components::virtual_list::{VirtualList, use_virtual_list};
use crate::web::draft::{Control, Edit};
use crate::web::state::{Action, Extend};
use crate::web::store::{Store, use_store};

const LINE_HEIGHT: f64 = 25.0;

/// A field with more children than this starts folded.
const MOST_UNFOLDED: usize = 24;

/// The room that a refusal's message may need, in lines.
const REFUSAL_LINES: usize = 3;

/// What the user folded or unfolded, by field id and place, so that it carries over to similar frames.
#[derive(Clone)]
struct Fold {
    id: String,
    path: Vec<usize>,
    unfolded: bool,
}

/// One line of the tree.
struct Node {
    path: Vec<usize>,
    /// `None` for a field without children.
    unfolded: Option<bool>,
}

fn flatten(fields: &[Field], parent: &[usize], focus: &Focus, folds: &[Fold], nodes: &mut Vec<Node>) {
    for (index, field) in fields.iter().enumerate() {
        let path = [parent, &[index]].concat();
        let unfolded = (!field.children.is_empty()).then(|| {
            let holds_selection = focus.selected.len() > path.len() && focus.selected.starts_with(&path);
            let chosen = folds.iter().find(|fold| fold.path == path && fold.id == field.id).map(|fold| fold.unfolded);
            holds_selection || chosen.unwrap_or(field.children.len() <= MOST_UNFOLDED && fields.len() <= MOST_UNFOLDED)
        });
        nodes.push(Node { path: path.clone(), unfolded });
        if unfolded == Some(true) {
            flatten(&field.children, &path, focus, folds, nodes);
        }
    }
}

/// The tree as it is drawn, for its event handlers.
struct Tree {
    store: Store,
    focus: Rc<Focus>,
    nodes: Vec<Node>,
    folds: Local<Vec<Fold>>,
    view: VirtualList,
    selected_at: Option<usize>,
}

impl Tree {
    fn node_at(&self, event: &Event) -> Option<&Node> {
        self.nodes.get(number_near(event, "data-line")?)
    }

    fn select(&self, path: &[usize]) {
        self.focus.on_select.emit(path.to_vec());
    }

    fn edit(&self, node: &Node) {
        self.focus.on_edit.emit(Edit::Open(node.path.clone()));
    }

    fn fold(&self, node: &Node, unfolded: bool) {
        let Some(field) = self.focus.field(&node.path) else { return };
        self.folds.update(|folds| {
            folds.retain(|fold| fold.path != node.path || fold.id != field.id);
            folds.push(Fold { id: field.id.to_string(), path: node.path.clone(), unfolded });
        });
        self.select(&node.path);
    }

    fn click(&self, event: &MouseEvent) {
        let Some(node) = self.node_at(event) else { return };
        let on = |selector| is_on(event, selector);
        match node.unfolded {
            _ if on(".value-editor") => {}
            Some(unfolded) if on(".twisty") => self.fold(node, !unfolded),
            _ if on(".row-link") => follow_link(self.store, &self.focus, node),
            _ if on(".edit") || event.detail() == 2 => self.edit(node),
            _ => self.select(&node.path),
        }
    }

    fn press(&self, event: &KeyboardEvent) {
        if is_on(event, ".value-editor") {
            return;
        }
        let focus = &*self.focus;
        let select = |line: usize| self.nodes.get(line).iter().for_each(|node| self.select(&node.path));
        match (event.key().as_str(), self.selected_at.map(|line| (line, &self.nodes[line]))) {
            ("ArrowRight", Some((_, node))) if node.unfolded == Some(false) => self.fold(node, true),
            ("ArrowRight", Some((line, node))) if node.unfolded == Some(true) => select(line + 1),
            ("ArrowLeft", Some((_, node))) if node.unfolded == Some(true) => self.fold(node, false),
            ("ArrowLeft", Some((_, node))) if node.path.len() > 1 => self.select(&node.path[..node.path.len() - 1]),
            ("Enter", Some((_, node))) if linked_row(focus, node).is_some() => follow_link(self.store, focus, node),
            ("Enter" | "F2", Some((_, node))) => self.edit(node),
            ("Escape", _) if focus.editing.is_some() => focus.on_edit.emit(Edit::Cancel),
            ("ArrowDown", None) => select(0),
            (key, _) => match self.view.step(key, self.selected_at.unwrap_or_default()) {
                Some(line) => select(line),
                None => return,
            },
        }
        event.prevent_default();
    }

    fn hover(&self, event: &MouseEvent) {
        self.focus.on_hover.emit(self.node_at(event).map_or(Hover::Nothing, |node| Hover::Field(node.path.clone())));
    }

    fn on<E: 'static>(self: &Rc<Self>, handle: fn(&Self, &E)) -> Callback<E> {
        let tree = self.clone();
        Callback::from(move |event| handle(&tree, &event))
    }
}

#[component]
pub fn FieldTree(FocusProps { focus }: &FocusProps) -> Html {
    let (store, folds) = (use_store(), use_local(Vec::new()));
    let mut nodes = Vec::new();
    flatten(&focus.row.fields, &[], focus, &folds.get(), &mut nodes);
    let room = if focus.refusal.is_some() { REFUSAL_LINES } else { 0 };
    let view = use_virtual_list(LINE_HEIGHT, 0.0).with_count(nodes.len() + room);
    let selected_at = nodes.iter().position(|node| node.path == focus.selected);
    let tree = Rc::new(Tree { store, focus: focus.clone(), nodes, folds, view, selected_at });
    let Tree { nodes, view, .. } = &*tree;

    let hovered = focus.hovered();
    let hovered_at = nodes.iter().rposition(|node| hovered.starts_with(&node.path));
    let refusal = place_refusal(focus, nodes, view.page());
    let pointed_at = hovered_at.filter(|_| matches!(focus.hover, Hover::Byte(_)));
    let refusal_end = refusal.as_ref().map(|(line, _)| line + REFUSAL_LINES - 1);
    use_watch(selected_at, view.revealing(selected_at));
    use_watch(pointed_at, view.revealing(pointed_at));
    use_watch(refusal_end, view.revealing(refusal_end));

    let lines = view.range().filter_map(|at| {
        let (node, refusal) = (nodes.get(at)?, refusal.as_ref().filter(|(line, _)| *line == at));
        Some(line(focus, at, node, focus.field(&node.path)?, hovered_at == Some(at), refusal.map(|(_, why)| &**why)))
    });
    let scroller = view
        .scroller("fields", "tree", "Fields")
        .class("tree")
        .active_descendant("field", selected_at.filter(|line| view.range().contains(line)))
        .onclick(tree.on(Tree::click))
        .onkeydown(tree.on(Tree::press))
        .onmouseover(tree.on(Tree::hover))
        .onmouseleave(focus.on_leave())
        .child(view.rows("none", list(lines)));
    let no_fields = || p("nothing").text("This row is not a frame, so it has no fields.");
    fragment().child(scroller).child((focus.row.kind != RowKind::Frame).then(no_fields)).into()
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

fn follow_link(store: Store, focus: &Focus, node: &Node) {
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

fn line(focus: &Rc<Focus>, at: usize, node: &Node, field: &Field, is_hovered: bool, refusal: Option<&str>) -> Markup {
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
    let is_edited = focus.editing.as_ref().is_some_and(|editing| editing.path == node.path);
    let offers_edit = (is_hovered || node.path == focus.selected)
        && focus.encoder.as_ref().is_some_and(|encoder| Control::at(&focus.row.fields, &node.path, encoder).is_some());
    let was = focus.changes.was(field).filter(|_| focus.is_draft);
    let name = span("name")
        .child(span("twisty").child(node.unfolded.map(|_| Icon::Chevron)))
        .child(swatch(field.role))
        .child(span("").text(&*field.label));
    let cell = || {
        let value = span("value")
            .class(fault.map_or("", Severity::name))
            .class_if(linked_row(focus, node).is_some(), "row-link")
            .child(fault.map(Icon::from))
            .text(focus.display(field));
        let edit = || span("edit").title("Edit (Enter)").attr("aria-hidden", true).child(Icon::Pencil).text("Edit");
        span("cell").child(value).child(was.as_ref().map(|was| span("was").text(was))).child(offers_edit.then(edit))
    };
    div("node")
        .key(at)
        .id(format_args!("field-{at}"))
        .role("treeitem")
        .class_if(is_hovered, "hovered")
        .class_if(was.is_some(), "changed")
        .class_if(field.wire == Some(Wire::Group), "group")
        .class_if(field.wire == Some(Wire::Derived), "derived")
        .attr("data-line", at)
        .attr("data-id", format_args!("{}", field.id))
        .attr("aria-level", node.path.len())
        .attr("aria-expanded", node.unfolded)
        .attr("aria-selected", node.path == focus.selected)
        .style(format_args!("--depth:{}", node.path.len() - 1))
        .child(name)
        .child(if is_edited {
            html! { <ValueEditor focus={focus.clone()} /> }
        } else {
            cell().into()
        })
        .child(span("place").text(&place))
        .child(refusal.map(|why| p("refusal").id("refusal").role("alert").child(Icon::Error).text(why)))
}
