//! All that the page shows, and the named actions that change it.

mod document;
pub mod live;
mod selection;
mod sharing;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

use std::rc::Rc;

pub use document::{Document, MAX_CAPTURE_BYTES, Origin};
pub use selection::{Extend, Selection};
pub use sharing::Scope;

use self::live::{Live, LiveAction};
use crate::analysis::filter::{Filter, FilterError};
use crate::analysis::open::open;
use crate::input::{InputError, Loaded, Source};
use crate::model::FieldDef;
use crate::protocol::{self, Example, Protocol, Settings};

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
    /// A file could not be read to its end. What was read of it stays.
    FileFailed(String),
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
    replaced: Option<Document>,
    pub text: Rc<str>,
    pub format: Option<&'static str>,
    /// Why the text cannot be read. The last good document stays, dimmed.
    pub input_error: Option<InputError>,
    /// `None` is Auto.
    pub protocol: Option<&'static Protocol>,
    pub settings: Settings,
    /// The keys of the settings that an example, link or file brought, which leave with it.
    borrowed_settings: Vec<String>,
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
            Action::OpenFile(origin, loaded, format) => {
                self.open(origin, *loaded);
                (self.format, self.panel) = (format, Panel::Input);
            }
            Action::FileFailed(why) => {
                if self.document.reading.take().is_some() {
                    self.document.loaded.capture.finish();
                }
                self.tell(why, true);
            }
            Action::Grow(grow) => {
                grow(&mut self.document);
                self.document.reconsider(self.protocol, &self.settings);
            }
            Action::Live(action) => self.apply_live(action),
            Action::Clear => {
                self.open(Origin::Text, Loaded::default());
                (self.panel, self.tab) = (Panel::Input, Tab::Fields);
            }
            Action::Cancel if self.document.is_opening() => self.apply(Action::Clear),
            Action::Cancel => self.set_filter(""),
            Action::UndoReplace => self.undo_replace(),
            Action::ChooseProtocol(protocol) => {
                self.protocol = protocol;
                self.decode_again();
            }
            Action::Set(key, value) => match self.settings.set(key, &value) {
                Ok(()) => {
                    self.borrowed_settings.retain(|borrowed| borrowed != key);
                    self.decode_again();
                }
                Err(error) => self.tell(error.to_string(), true),
            },
            Action::Filter(text) => self.set_filter(&text),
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
        self.document.work()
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

    fn read_text(&mut self, text: Rc<str>) {
        let format = self.format.filter(|_| !self.text.is_empty());
        let read = match text.trim() {
            "" => Ok(Loaded::default()),
            _ => open(Source { bytes: text.as_bytes(), name: None }, format),
        };
        match read {
            // An edit keeps the selection, the filter and the settings.
            Ok(loaded) if self.document.origin == Origin::Text && !loaded.capture.is_empty() => {
                self.notice.take_if(|notice| !notice.offers_undo);
                self.input_error = None;
                self.show(Document::new(Origin::Text, loaded));
            }
            Ok(loaded) => self.open(Origin::Text, loaded),
            Err(error) => self.input_error = Some(error),
        }
        (self.format, self.text) = (format.filter(|_| !text.is_empty()), text);
    }

    fn show_example(&mut self, example: &'static Example) {
        self.open(Origin::Text, Loaded::default());
        (self.protocol, self.panel, self.tab) = (None, Panel::Input, Tab::Fields);
        self.borrow_settings(example.settings.iter().copied());
        self.read_text(example.text.trim().into());
    }

    /// Replaces the document with one that has nothing to do with it.
    fn open(&mut self, origin: Origin, loaded: Loaded) {
        self.end_session();
        (self.text, self.format, self.input_error, self.notice) = ("".into(), None, None, None);
        (self.selection, self.reveals_secrets, self.follows) = (Selection::default(), false, origin.is_live());
        for key in std::mem::take(&mut self.borrowed_settings) {
            self.settings.reset(&key);
        }
        self.borrow_settings(loaded.settings.iter().map(|(key, value)| (key.as_str(), value.as_str())));
        if loaded.protocol.and_then(protocol::by_id).is_some() {
            self.protocol = None;
        }
        if loaded.capture.is_empty() && origin == Origin::Text {
            self.set_filter("");
            self.columns.clear();
            self.plotted.clear();
        }
        let previous = self.show(Document::new(origin, loaded));
        self.set_aside(previous);
    }

    /// Keeps a document for Undo if closing it would lose something.
    fn set_aside(&mut self, document: Document) {
        if document.has_unsaved_work() && !document.is_simulated {
            self.replaced = Some(document);
        }
        if let Some(replaced) = &self.replaced {
            self.tell(format!("Closed {}.", replaced.origin.title()), false);
        }
    }

    fn undo_replace(&mut self) {
        if let Some(mut document) = self.replaced.take() {
            let is_rejoined = self.rejoin(&mut document);
            if !is_rejoined {
                self.end_session();
                document.loaded.capture.finish();
            }
            (self.selection, self.notice, self.input_error) = (Selection::default(), None, None);
            self.text = if document.origin == Origin::Text {
                document.as_hex_text().unwrap_or_default().into()
            } else {
                "".into()
            };
            let previous = self.show(document);
            if !is_rejoined {
                self.set_aside(previous);
            }
        }
    }

    fn borrow_settings<'a>(&mut self, settings: impl Iterator<Item = (&'a str, &'a str)>) {
        for (key, value) in settings {
            match self.settings.set(key, value) {
                Ok(()) => self.borrowed_settings.push(key.into()),
                Err(error) => self.tell(format!("A setting was left out: {error}."), true),
            }
        }
    }

    /// Returns the document that was shown before.
    fn show(&mut self, document: Document) -> Document {
        let previous = std::mem::replace(&mut self.document, document);
        self.decode_again();
        previous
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
