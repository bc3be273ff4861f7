//! The lower half of the page: the selected row's bytes beside its fields, the plot, statistics and the builder.

mod byte_map;
mod details;
mod field_tree;

use std::rc::Rc;

use yew::prelude::*;

use super::divider::{Divider, use_split};
use super::editor::BuildPanel;
use super::insight::{PlotPanel, StatisticsPanel};
use crate::model::text::Counted;
use crate::model::{Field, Row, Span};
use crate::web::browser::dom::focus;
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
    /// The bytes of a diagnostic.
    Span(Span),
}

/// A row with what is selected and hovered in it. The byte map, the tree and the details all show the same one.
#[derive(Clone)]
pub struct Focus {
    pub row: Rc<Row>,
    pub selected: Vec<usize>,
    pub hover: Hover,
    pub reveals_secrets: bool,
    pub on_hover: Callback<Hover>,
    pub on_select: Callback<Vec<usize>>,
}

impl PartialEq for Focus {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.row, &other.row)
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
            Hover::Nothing | Hover::Span(_) => Vec::new(),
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
    let state = store.state();
    let focus = state.selection.row.clone().map(|row| Focus {
        row,
        selected: state.selection.field.clone(),
        hover: (*hover).clone(),
        reveals_secrets: state.reveals_secrets,
        on_hover: Callback::from(move |over| hover.set(over)),
        on_select: store.on(Action::SelectField),
    });
    let content = match (state.tab, &focus) {
        (Tab::Fields, Some(focus)) => html! { <FieldTree focus={focus.clone()} /> },
        (Tab::Fields, None) => html! { <p class="nothing">{"Select a frame to see its fields."}</p> },
        (Tab::Plot, _) => html! { <PlotPanel /> },
        (Tab::Statistics, _) => html! { <StatisticsPanel /> },
        (Tab::Build, _) => html! { <BuildPanel /> },
    };
    html! {
        <div class="inspector" style={format!("--split:{}%", *split)}>
            <section class="pane bytes-pane">
                <header>
                    <h2>{"Bytes"}</h2>
                    if let Some(focus) = &focus { {row_heading(&store, focus)} }
                </header>
                if let Some(focus) = &focus {
                    <div class="pane-body">
                        <ByteMap focus={focus.clone()} />
                        <Diagnostics focus={focus.clone()} />
                        <FieldDetails focus={focus.clone()} />
                    </div>
                }
            </section>
            <Divider label="Width of the bytes" split={split.clone()} upright=true />
            <section class="pane">
                <header>{tabs(&store, state.tab)}</header>
                <div class="tab-panel" id="tab-panel" role="tabpanel" aria-labelledby={format!("tab-{}", state.tab as usize)}>
                    {content}
                </div>
            </section>
        </div>
    }
}

fn row_heading(store: &Store, focus: &Focus) -> Html {
    let (row, reveals) = (&focus.row, focus.reveals_secrets);
    html! {
        <>
            <p class="muted">{format!("Row {} · {} at offset {}", row.index, Counted(row.bytes.len() as u64, "byte"), row.offset)}</p>
            if !row.secret_spans().is_empty() {
                <button class="small" onclick={store.on(move |_| Action::RevealSecrets(!reveals))}>
                    {if reveals { "Hide password" } else { "Reveal password" }}
                </button>
            }
            if !row.bytes.is_empty() { <RowNote /> }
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
            focus(&format!("tab-{next}"));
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
