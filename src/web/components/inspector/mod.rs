//! The lower half of the page: the selected row's bytes beside its fields, the plot, statistics and the builder.

mod byte_map;
mod details;
mod field_tree;

use std::rc::Rc;

use yew::prelude::*;

use super::divider::{divider, use_split};
use super::editor::{BuildPanel, comparison, draft_bar, use_changes, use_comparison, use_drafts};
use super::hooks::{use_local, use_previous, use_watch};
use super::icons::Icon;
use super::insight::{PlotPanel, StatisticsPanel};
use super::markup::{Markup, button, div, fragment, p, section, tag};
use crate::model::text::Counted;
use crate::model::{Field, Role, Row, Span};
use crate::web::browser::dom;
use crate::web::draft::{Changes, Draft, Edit, Editing, Encoder, Refusal, explainable};
use crate::web::state::{Action, Tab};
use crate::web::store::{Store, use_store};
use byte_map::ByteMap;
use details::{diagnostics, field_details, row_note};
use field_tree::FieldTree;

const TABS: [(Tab, &str); 4] =
    [(Tab::Fields, "Fields"), (Tab::Plot, "Plot"), (Tab::Statistics, "Statistics"), (Tab::Build, "Build")];

/// What the pointer is over.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Hover {
    #[default]
    Nothing,
    Byte(usize),
    Field(Vec<usize>),
    /// The bytes that a diagnostic, explanation or difference speaks of.
    Spans(Vec<Span>),
}

/// A row with what is selected and hovered in it. The byte map, the tree and the details all show the same one.
#[derive(Clone)]
pub struct Focus {
    pub row: Rc<Row>,
    pub selected: Vec<usize>,
    pub hover: Hover,
    pub reveals_secrets: bool,
    /// `None` for a row that is no frame, and so cannot be edited.
    pub encoder: Option<Encoder>,
    pub is_draft: bool,
    /// A draft's original, or the row that this one is compared with.
    pub before: Option<Rc<Row>>,
    pub changes: Rc<Changes>,
    pub editing: Option<Editing>,
    pub refusal: Option<Refusal>,
    pub half_typed: Option<usize>,
    pub on_hover: Callback<Hover>,
    pub on_select: Callback<Vec<usize>>,
    pub on_edit: Callback<Edit>,
}

impl PartialEq for Focus {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.row, &other.row)
            && Rc::ptr_eq(&self.changes, &other.changes)
            && (&self.editing, &self.refusal, self.half_typed) == (&other.editing, &other.refusal, other.half_typed)
            && (&self.selected, &self.hover, self.reveals_secrets)
                == (&other.selected, &other.hover, other.reveals_secrets)
    }
}

impl Focus {
    /// The path of the field under the pointer; empty for none.
    pub fn hovered(&self) -> Vec<usize> {
        match &self.hover {
            Hover::Byte(offset) => Field::path_to_byte(&self.row.fields, *offset),
            Hover::Field(path) => path.clone(),
            Hover::Nothing | Hover::Spans(_) => Vec::new(),
        }
    }

    /// Has `markup` point at these bytes while the pointer is on it.
    pub fn pointing_at(&self, spans: Vec<Span>, markup: Markup) -> Markup {
        markup.onmouseenter(self.on_hover.reform(move |_| Hover::Spans(spans.clone())))
    }

    pub fn on_leave(&self) -> Callback<MouseEvent> {
        self.on_hover.reform(|_| Hover::Nothing)
    }

    pub fn field(&self, path: &[usize]) -> Option<&Field> {
        Field::at(&self.row.fields, path)
    }

    /// A field's display text, with a password spelled out once it is revealed.
    pub fn display(&self, field: &Field) -> String {
        match field.is_secret() && self.reveals_secrets {
            true => format!("\"{}\"", crate::model::text::Printable(field.value.to_string().as_bytes())),
            false => field.display.clone(),
        }
    }
}

#[derive(PartialEq, Properties)]
pub struct FocusProps {
    pub focus: Rc<Focus>,
}

#[component]
pub fn Inspector() -> Html {
    let store = use_store();
    let hover = use_local(Hover::Nothing);
    let split = use_split("bytes-width", 48.0);
    let (drafts, on_edit) = use_drafts(store);
    let (state, drafts) = (store.state(), drafts.borrow());
    let draft = drafts.shown();
    let comparing = use_comparison(store, draft.is_none());

    // While a large file opens, the list is drawn first and this pane with the next step, to keep each task short.
    let is_new = use_previous(state.document.id) != Some(state.document.id);
    let selected = state.selection.row.as_ref().filter(|_| !(is_new && state.document.reading.is_some()));
    let row = draft.map(|draft| &draft.row).or(selected);
    // What pointed at spans goes with its row, and cannot say that the pointer has left it.
    let left_behind = hover.clone();
    use_watch(row.map(Rc::as_ptr), move || {
        if matches!(left_behind.get(), Hover::Spans(_)) {
            left_behind.set(Hover::Nothing);
        }
    });
    let before = draft.map(|draft| &draft.source.original).or(comparing.other.as_ref());
    let changes = use_changes(before, row);
    let mut explained_at = None;
    if let Some(row) = row.filter(|row| !row.valid) {
        drafts.with_view(&state.document, row.index as usize, &mut |view| explained_at = explainable(view, row));
    }
    let focus = row.map(|row| {
        Rc::new(Focus {
            row: row.clone(),
            selected: draft.map_or(&state.selection.field, |draft| &draft.selected).clone(),
            hover: hover.get(),
            reveals_secrets: state.reveals_secrets,
            encoder: match draft {
                Some(draft) => Some(draft.source.encoder.clone()),
                None => Encoder::of_row(&state.document, row.index as usize),
            },
            is_draft: draft.is_some(),
            before: before.cloned(),
            changes: changes.clone(),
            editing: draft.and_then(|draft| draft.editing.clone()),
            refusal: draft.and_then(|draft| draft.refusal.clone()),
            half_typed: draft.and_then(|draft| draft.half_typed),
            on_hover: Callback::from(move |over| hover.change(over)),
            on_select: if draft.is_some() { on_edit.reform(Edit::Select) } else { store.on(Action::SelectField) },
            on_edit: on_edit.clone(),
        })
    });
    let tree = |otherwise: &str| {
        let Some(mut focus) = focus.clone() else { return p("nothing").text(otherwise).into() };
        if let Some(steady) = draft.map(Draft::tree).filter(|tree| !Rc::ptr_eq(tree, &focus.row)) {
            let own = Rc::make_mut(&mut focus);
            (own.row, own.changes) = (steady.clone(), Rc::default());
        }
        html! { <FieldTree {focus} /> }
    };
    let tab_panel = div("tab-panel")
        .id("tab-panel")
        .role("tabpanel")
        .attr("aria-labelledby", format_args!("tab-{}", state.tab as usize));
    let tab_panel = match state.tab {
        Tab::Fields if comparing.is_on => tab_panel.child(focus.as_deref().map(comparison)),
        Tab::Fields => tab_panel.child(tree("Select a frame to see its fields.")),
        Tab::Plot => tab_panel.child(html! { <PlotPanel /> }),
        Tab::Statistics => tab_panel.child(html! { <StatisticsPanel /> }),
        Tab::Build => {
            let template = draft.and_then(|draft| draft.source.template_place());
            tab_panel
                .child(html! { <BuildPanel focus={focus.clone()} {template} on_edit={&on_edit} /> })
                .child(tree("Choose a template, then change its values here."))
        }
    };
    let bytes = |focus: &Rc<Focus>| {
        div("pane-body")
            .child(html! { <ByteMap focus={focus.clone()} /> })
            .child(diagnostics(focus, explained_at))
            .child(field_details(store, focus))
    };
    let heading = focus.as_ref().map(|focus| row_heading(store, focus, draft));
    let bytes_pane = section("pane bytes-pane")
        .child(tag("header").child(tag("h2").text("Bytes")).child(heading))
        .child(focus.as_ref().map(bytes));
    let can_compare = draft.is_none() && row.is_some() && state.document.index.len() > 1;
    let views = tag("header").child(tabs(store, state.tab)).child(can_compare.then(|| comparing.button()));
    let panes = div("inspector")
        .style(format_args!("--split:{}%", split.get()))
        .child(bytes_pane)
        .child(divider("Width of the bytes", &split, true))
        .child(section("pane").child(views).child(tab_panel));
    fragment().child(panes).child(draft_bar(&drafts, state.selection.index(), &on_edit)).into()
}

fn row_heading(store: Store, focus: &Focus, draft: Option<&Draft>) -> Markup {
    let (row, reveals) = (&focus.row, focus.reveals_secrets);
    let size = Counted(row.bytes.len() as u64, "byte");
    let about = match draft {
        Some(_) => p("muted").text(format_args!("{size} · {}", row.summary)),
        None => p("muted").text(format_args!("Row {} · {size} at offset {}", row.index, row.offset)),
    };
    let reveal = || {
        let onclick = store.on(move |_| Action::RevealSecrets(!reveals));
        button("small").onclick(onclick).text(if reveals { "Hide password" } else { "Reveal password" })
    };
    let edit = || {
        let begin = focus.on_edit.reform(|_| {
            dom::focus("fields");
            Edit::Begin
        });
        button("small")
            .title("Make a draft of this frame, to change, copy or send")
            .onclick(begin)
            .child(Icon::Pencil)
            .text("Edit")
    };
    fragment()
        .child(draft.map(|draft| tag("strong").class("draft-badge").text(format_args!("Draft {}", draft.number))))
        .child(about)
        .child((!row.secret_spans().is_empty()).then(reveal))
        .child((draft.is_none() && !row.bytes.is_empty()).then(|| row_note(store)))
        .child((draft.is_none() && focus.encoder.is_some()).then(edit))
}

fn tabs(store: Store, current: Tab) -> Markup {
    let onkeydown = move |event: KeyboardEvent| {
        let step = match event.key().as_str() {
            "ArrowRight" => 1,
            "ArrowLeft" => TABS.len() - 1,
            _ => return,
        };
        let next = (current as usize + step) % TABS.len();
        store.dispatch(Action::ShowTab(TABS[next].0));
        dom::focus(&format!("tab-{next}"));
    };
    let tab = |&(tab, name): &(Tab, &str)| {
        button("")
            .role("tab")
            .id(format_args!("tab-{}", tab as usize))
            .attr("aria-controls", "tab-panel")
            .attr("aria-selected", tab == current)
            .attr("tabindex", if tab == current { "0" } else { "-1" })
            .onclick(store.on(move |_| Action::ShowTab(tab)))
            .text(name)
    };
    div("tabs").role("tablist").label("Views").onkeydown(onkeydown).children(TABS.iter().map(tab))
}

/// A dot in the colour of a role.
fn swatch(role: Role) -> Markup {
    tag("i").class("swatch").attr("data-role", role.name())
}
