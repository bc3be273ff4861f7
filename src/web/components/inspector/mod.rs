//! The lower half of the page: the selected row's bytes beside its fields, the plot, statistics and the builder.

mod byte_map;
mod details;
mod field_tree;

use std::rc::Rc;

use yew::prelude::*;

use super::divider::{Divider, use_split};
use super::editor::{BuildPanel, comparison, draft_bar, use_changes, use_comparison, use_drafts};
use super::icons::{Icon, icon};
use super::insight::{PlotPanel, StatisticsPanel};
use crate::model::text::Counted;
use crate::model::{Field, Row, Span};
use crate::web::browser::dom;
use crate::web::draft::{Changes, Draft, Edit, Editing, Encoder, Refusal, explainable};
use crate::web::state::{Action, Tab};
use crate::web::store::{Store, use_store};
use byte_map::ByteMap;
use details::{Diagnostics, FieldDetails, RowNote};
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
    pub focus: Focus,
}

#[component]
pub fn Inspector() -> Html {
    let store = use_store();
    let hover = use_state_eq(Hover::default);
    let split = use_split("bytes-width", 48.0);
    let (drafts, on_edit) = use_drafts(&store);
    let (state, drafts) = (store.state(), drafts.borrow());
    let draft = drafts.shown();
    let comparing = use_comparison(&store, draft.is_none());

    // While a large file opens, the list is drawn first and this pane with the next step, to keep each task short.
    let is_new = use_mut_ref(|| 0).replace(state.document.id) != state.document.id;
    let selected = state.selection.row.as_ref().filter(|_| !(is_new && state.document.reading.is_some()));
    let row = draft.map(|draft| &draft.row).or(selected);
    // What pointed at spans goes with its row, and cannot say that the pointer has left it.
    let left_behind = hover.clone();
    use_effect_with(row.map(Rc::as_ptr), move |_| {
        if matches!(*left_behind, Hover::Spans(_)) {
            left_behind.set(Hover::Nothing);
        }
    });
    let before = draft.map(|draft| &draft.source.original).or(comparing.other.as_ref());
    let changes = use_changes(before, row);
    let mut explained_at = None;
    if let Some(row) = row.filter(|row| !row.valid) {
        drafts.with_view(&state.document, row.index as usize, &mut |view| explained_at = explainable(view, row));
    }
    let focus = row.map(|row| Focus {
        row: row.clone(),
        selected: draft.map_or(&state.selection.field, |draft| &draft.selected).clone(),
        hover: (*hover).clone(),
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
        on_hover: Callback::from(move |over| hover.set(over)),
        on_select: if draft.is_some() { on_edit.reform(Edit::Select) } else { store.on(Action::SelectField) },
        on_edit: on_edit.clone(),
    });
    let tree = focus.clone().map(|mut focus| {
        if let Some(steady) = draft.map(Draft::tree).filter(|tree| !Rc::ptr_eq(tree, &focus.row)) {
            (focus.row, focus.changes) = (steady.clone(), Rc::default());
        }
        html! { <FieldTree {focus} /> }
    });
    let content = match state.tab {
        Tab::Fields if comparing.is_on => focus.as_ref().map(comparison).unwrap_or_default(),
        Tab::Fields => tree.unwrap_or_else(|| nothing("Select a frame to see its fields.")),
        Tab::Plot => html! { <PlotPanel /> },
        Tab::Statistics => html! { <StatisticsPanel /> },
        Tab::Build => {
            let template = draft.and_then(|draft| draft.source.template_place());
            html! {
                <>
                    <BuildPanel focus={focus.clone()} {template} on_edit={&on_edit} />
                    {tree.unwrap_or_else(|| nothing("Choose a template, then change its values here."))}
                </>
            }
        }
    };
    let can_compare = draft.is_none() && row.is_some() && state.document.index.len() > 1;
    html! {
        <>
            <div class="inspector" style={format!("--split:{}%", *split)}>
                <section class="pane bytes-pane">
                    <header>
                        <h2>{"Bytes"}</h2>
                        if let Some(focus) = &focus { {row_heading(&store, focus, draft)} }
                    </header>
                    if let Some(focus) = &focus {
                        <div class="pane-body">
                            <ByteMap focus={focus.clone()} />
                            <Diagnostics focus={focus.clone()} {explained_at} />
                            <FieldDetails focus={focus.clone()} />
                        </div>
                    }
                </section>
                <Divider label="Width of the bytes" split={split.clone()} upright=true />
                <section class="pane">
                    <header>
                        {tabs(&store, state.tab)}
                        if can_compare { {comparing.button()} }
                    </header>
                    <div class="tab-panel" id="tab-panel" role="tabpanel" aria-labelledby={format!("tab-{}", state.tab as usize)}>
                        {content}
                    </div>
                </section>
            </div>
            {draft_bar(&drafts, state.selection.index(), &on_edit)}
        </>
    }
}

fn nothing(text: &'static str) -> Html {
    html! { <p class="nothing">{text}</p> }
}

fn row_heading(store: &Store, focus: &Focus, draft: Option<&Draft>) -> Html {
    let (row, reveals) = (&focus.row, focus.reveals_secrets);
    let size = Counted(row.bytes.len() as u64, "byte");
    let about = match draft {
        Some(_) => format!("{size} · {}", row.summary),
        None => format!("Row {} · {size} at offset {}", row.index, row.offset),
    };
    let begin = focus.on_edit.reform(|_| {
        dom::focus("fields");
        Edit::Begin
    });
    html! {
        <>
            if let Some(draft) = draft { <strong class="draft-badge">{format!("Draft {}", draft.number)}</strong> }
            <p class="muted">{about}</p>
            if !row.secret_spans().is_empty() {
                <button class="small" onclick={store.on(move |_| Action::RevealSecrets(!reveals))}>
                    {if reveals { "Hide password" } else { "Reveal password" }}
                </button>
            }
            if draft.is_none() && !row.bytes.is_empty() { <RowNote /> }
            if draft.is_none() && focus.encoder.is_some() {
                <button class="small" title="Make a draft of this frame, to change, copy or send" onclick={begin}>{icon(Icon::Pencil)}{"Edit"}</button>
            }
        </>
    }
}

fn tabs(store: &Store, current: Tab) -> Html {
    let onkeydown = {
        let store = store.clone();
        move |event: KeyboardEvent| {
            let step = match event.key().as_str() {
                "ArrowRight" => 1,
                "ArrowLeft" => TABS.len() - 1,
                _ => return,
            };
            let next = (current as usize + step) % TABS.len();
            store.dispatch(Action::ShowTab(TABS[next].0));
            dom::focus(&format!("tab-{next}"));
        }
    };
    let button = |(tab, name): (Tab, &'static str)| {
        html! {
            <button
                role="tab" id={format!("tab-{}", tab as usize)} aria-controls="tab-panel" aria-selected={(tab == current).to_string()}
                tabindex={if tab == current { "0" } else { "-1" }} onclick={store.on(move |_| Action::ShowTab(tab))}
            >
                {name}
            </button>
        }
    };
    html! { <div class="tabs" role="tablist" aria-label="Views" {onkeydown}>{for TABS.into_iter().map(button)}</div> }
}
