//! All that the page shows, and the named actions that change it.

mod document;
pub mod live;
mod opening;
mod selection;
mod sharing;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

use std::rc::Rc;

pub use document::{Document, MAX_CAPTURE_BYTES, Origin};
use document::{MAX_MARKS, MAX_ROWS};
pub use selection::{Extend, Selection};
pub use sharing::Scope;

use self::live::{Live, LiveAction};
use self::opening::{Choices, Replaced};
use crate::analysis::filter::{Filter, FilterError};
use crate::input::{InputError, Loaded};
use crate::model::FieldDef;
use crate::protocol::{Example, Protocol, Settings};

/// What shows under the toolbar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Panel {
    /// The paste box, or the name of the open file.
    #[default]
    Input,
    Serial,
    Mqtt,
    Demo,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tab {
    #[default]
    Fields,
    Plot,
    Statistics,
    Build,
}

/// A message across the top of the page.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    pub text: String,
    pub is_fault: bool,
    /// Offers to bring back the document that was just replaced.
    pub offers_undo: bool,
}

pub enum Action {
    /// The paste box now holds this text.
    Type(String),
    /// Read the paste box in this format, or in the one that fits.
    ReadAs(Option<&'static str>),
    ShowExample(&'static Example),
    /// Follow the part of an address after `#`.
    OpenLink(String),
    /// Show a file, which was read in this format or in the one that fits. Its capture may still be growing.
    OpenFile(Origin, Box<Loaded>, Option<&'static str>),
    /// A file could not be read to its end. What was read of it stays, and another format can be chosen.
    FileFailed(Origin, Option<&'static str>, String),
    /// More of the open document has arrived.
    Grow(Box<dyn FnOnce(&mut Document)>),
    Live(LiveAction),
    Clear,
    /// Stop the long work that is under way: close a file that is still opening, or drop the filter.
    Cancel,
    UndoReplace,
    ChooseProtocol(Option<&'static Protocol>),
    Set(&'static str, String),
    Filter(String),
    ToggleColumn(&'static FieldDef),
    /// Add a numeric field to the plot, or take it out.
    TogglePlotted(&'static FieldDef),
    SelectRow(usize, Extend),
    /// By the child indexes that lead to it.
    SelectField(Vec<usize>),
    NextBadRow {
        backwards: bool,
    },
    /// Keep the end of a live capture in view, or stop doing so.
    Follow(bool),
    /// Attach this note to the selected row.
    Annotate(String),
    /// The whole capture has been saved to a file.
    Saved,
    RevealSecrets(bool),
    ShowPanel(Panel),
    ShowTab(Tab),
    Tell(String),
    Fault(String),
    Dismiss,
}

#[derive(Default)]
pub struct State {
    pub document: Document,
    /// What `UndoReplace` brings back.
    replaced: Option<Replaced>,
    pub text: Rc<str>,
    pub format: Option<&'static str>,
    /// Why the text cannot be read. The last good document stays, dimmed.
    pub input_error: Option<InputError>,
    /// `None` is Auto.
    pub protocol: Option<&'static Protocol>,
    pub settings: Settings,
    /// The user's own protocol and settings, while an example, link or file has put its own in their place.
    own_choices: Option<Choices>,
    filter_came_with_link: bool,
    pub filter_text: Rc<str>,
    /// Why the filter cannot be read. The last good one stays in force.
    pub filter_error: Option<FilterError>,
    filter: Option<Rc<Filter>>,
    pub columns: Vec<&'static FieldDef>,
    /// Fields that the plot shows.
    pub plotted: Vec<&'static FieldDef>,
    pub selection: Selection,
    pub follows: bool,
    pub reveals_secrets: bool,
    pub panel: Panel,
    pub tab: Tab,
    pub notice: Option<Notice>,
    pub live: Live,
}

impl State {
    pub fn apply(&mut self, action: Action) {
        match action {
            Action::Type(text) => self.read_text(text.into()),
            Action::ReadAs(format) => {
                self.format = format;
                self.read_text(self.text.clone());
            }
            Action::ShowExample(example) => self.show_example(example),
            Action::OpenLink(fragment) => self.open_link(&fragment),
            Action::OpenFile(origin, loaded, format) => self.open_file(origin, *loaded, format),
            Action::FileFailed(origin, format, why) => {
                if self.document.origin == origin && self.document.reading.take().is_some() {
                    self.document.loaded.capture.finish();
                } else {
                    self.open_file(origin, Loaded::default(), format);
                }
                self.tell(why, true);
            }
            Action::Grow(grow) => {
                grow(&mut self.document);
                self.document.reconsider(self.protocol, &self.settings);
            }
            Action::Live(action) => self.apply_live(action),
            Action::Clear => {
                self.open(Origin::Text, Loaded::default(), None);
                (self.panel, self.tab) = (Panel::Input, Tab::Fields);
            }
            Action::Cancel if self.document.is_opening() => self.apply(Action::Clear),
            Action::Cancel => self.set_filter(""),
            Action::UndoReplace => self.undo_replace(),
            Action::ChooseProtocol(protocol) => {
                self.protocol = protocol;
                self.own_choices.iter_mut().for_each(|own| own.0 = protocol);
                self.decode_again();
            }
            Action::Set(key, value) => match self.settings.set(key, &value) {
                Ok(()) => {
                    self.own_choices.iter_mut().for_each(|own| drop(own.1.set(key, &value)));
                    self.decode_again();
                }
                Err(error) => self.tell(error.to_string(), true),
            },
            Action::Filter(text) => {
                self.filter_came_with_link = false;
                self.set_filter(&text);
            }
            Action::ToggleColumn(def) => toggle(&mut self.columns, def),
            Action::TogglePlotted(def) => toggle(&mut self.plotted, def),
            Action::SelectRow(row, extend) => self.select_row(row, extend),
            Action::SelectField(path) => (self.selection.field, self.follows) = (path, false),
            Action::NextBadRow { backwards } => match self.document.next_bad_row(self.selection.index(), backwards) {
                Some(row) => self.select_row(row, Extend::No),
                None => self.tell("No row in the list has an error.".into(), false),
            },
            Action::Follow(follows) => self.follows = follows,
            Action::Annotate(note) => {
                // Otherwise each letter would land on another row.
                self.follows = false;
                self.document.annotate(self.selection.index(), note);
            }
            Action::Saved => self.document.mark_saved(),
            Action::RevealSecrets(reveals) => self.reveals_secrets = reveals,
            Action::ShowPanel(panel) => self.panel = panel,
            Action::ShowTab(tab) => self.tab = tab,
            Action::Tell(text) => self.tell(text, false),
            Action::Fault(text) => self.tell(text, true),
            Action::Dismiss => (self.notice, self.replaced) = (None, None),
        }
    }

    /// Does a small step of indexing or filtering. Returns whether more is left.
    pub fn work(&mut self) -> bool {
        let has_more = self.document.work();
        !self.refuse_past(MAX_ROWS, MAX_MARKS) && has_more
    }

    /// Brings the selection in line with the rows, after work.
    pub fn settle_selection(&mut self) {
        self.selection.settle(&self.document, self.follows);
    }

    fn select_row(&mut self, row: usize, extend: Extend) {
        self.follows = false;
        self.selection.select(&self.document, row, extend);
    }

    fn tell(&mut self, text: String, is_fault: bool) {
        self.notice = Some(Notice { text, is_fault, offers_undo: self.replaced.is_some() });
    }

    fn decode_again(&mut self) {
        self.document.decode(self.protocol, &self.settings);
        self.document.filter_by(self.filter.clone());
    }

    fn set_filter(&mut self, text: &str) {
        self.filter_text = text.into();
        match (!text.trim().is_empty()).then(|| Filter::parse(text)).transpose() {
            Ok(filter) => {
                (self.filter, self.filter_error) = (filter.map(Rc::new), None);
                self.document.filter_by(self.filter.clone());
            }
            Err(error) => self.filter_error = Some(error),
        }
    }
}

fn toggle(fields: &mut Vec<&'static FieldDef>, def: &'static FieldDef) {
    match fields.iter().position(|field| field.id == def.id) {
        Some(at) => drop(fields.remove(at)),
        None => fields.push(def),
    }
}
