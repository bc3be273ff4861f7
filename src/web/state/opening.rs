//! Replacing the document: reading the paste box, opening something else, and undoing that.

use std::rc::Rc;

use super::{Action, Document, Origin, Panel, Selection, State, Tab};
use crate::analysis::open::open;
use crate::analysis::saved;
use crate::input::{Loaded, Source};
use crate::model::text::{Counted, Grouped};
use crate::protocol::{Example, Protocol, Settings};

/// A protocol, where `None` is Auto, with settings.
pub(super) type Choices = (Option<&'static Protocol>, Settings);

/// A closed document with all that Undo needs to show it as it was.
pub(super) struct Replaced {
    pub document: Document,
    text: Rc<str>,
    choices: Choices,
}

impl State {
    pub(super) fn read_text(&mut self, text: Rc<str>) {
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
                let mut edited = Document::new(Origin::Text, loaded);
                let has_all_notes = edited.take_over_notes(&self.document);
                let previous = self.swap(edited);
                self.decode_again();
                if !has_all_notes {
                    self.replaced = Some(previous);
                    self.tell("A note went with the bytes that it was on.".into(), false);
                }
            }
            Ok(loaded) => self.open(Origin::Text, loaded, None),
            Err(error) => self.input_error = Some(error),
        }
        (self.format, self.text) = (format.filter(|_| !text.is_empty()), text);
    }

    pub(super) fn show_example(&mut self, example: &'static Example) {
        let settings = example.settings.iter().map(|(key, value)| ((*key).into(), (*value).into())).collect();
        self.open(Origin::Text, Loaded { settings, ..Loaded::default() }, Some(None));
        (self.panel, self.tab) = (Panel::Input, Tab::Fields);
        self.read_text(example.text.trim().into());
    }

    pub(super) fn open_file(&mut self, origin: Origin, loaded: Loaded, format: Option<&'static str>) {
        // The same bytes in another reading, such as another clock, keep their notes, unless the file has its own.
        let is_same = origin == self.document.origin && loaded.capture.bytes() == self.document.capture().bytes();
        let notes = (is_same && loaded.notes.is_empty()).then(|| std::mem::take(&mut self.document));
        let is_self_contained = loaded.protocol.is_some() || loaded.format == saved::FORMAT.id;
        self.open(origin, loaded, is_self_contained.then_some(None));
        if let Some(earlier) = notes {
            self.document.copy_notes(&earlier);
        }
        (self.format, self.panel) = (format, Panel::Input);
    }

    /// Replaces the document with one that has nothing to do with it.
    ///
    /// One that comes with a `choice` of protocol, or of Auto, is decoded with its own settings alone. The user's
    /// choices come back when it closes.
    pub(super) fn open(&mut self, origin: Origin, loaded: Loaded, choice: Option<Option<&'static Protocol>>) {
        self.end_session();
        if std::mem::take(&mut self.filter_came_with_link) || (loaded.capture.is_empty() && origin == Origin::Text) {
            self.set_filter("");
            self.columns.clear();
            self.plotted.clear();
        }
        let (settings, follows) = (loaded.settings.clone(), origin.is_live());
        let previous = self.swap(Document::new(origin, loaded));
        (self.text, self.format, self.input_error, self.notice) = ("".into(), None, None, None);
        (self.selection, self.reveals_secrets, self.follows) = (Selection::default(), false, follows);
        self.set_aside(previous);
        self.lend(choice.map(|protocol| (protocol, Settings::default())));
        for (key, value) in settings {
            if let Err(error) = self.settings.set(&key, &value) {
                self.tell(format!("A setting was left out: {error}."), true);
            }
        }
        self.decode_again();
    }

    /// Closes a document that has too many rows, or too many lines and packets, or for which memory ran out. Returns
    /// whether it did.
    pub(super) fn refuse_past(&mut self, rows: usize, marks: usize) -> bool {
        let excess = match &self.document {
            open if open.index.len() > rows => format!("{} rows", Grouped(rows as u64)),
            open if open.capture().marks().len() > marks => format!("{} lines or packets", Grouped(marks as u64)),
            open if open.capture().is_out_of_memory() => {
                Counted(open.capture().bytes().len() as u64, "byte").to_string()
            }
            _ => return false,
        };
        let title = self.document.origin.title();
        let why = format!("{title} has more than {excess}, which the page cannot hold. The command line can.");
        self.apply(Action::Clear);
        self.tell(why, true);
        true
    }

    pub(super) fn undo_replace(&mut self) {
        let Some(Replaced { mut document, text, choices }) = self.replaced.take() else { return };
        let is_rejoined = self.rejoin(&mut document);
        if !is_rejoined {
            self.end_session();
            document.loaded.capture.finish();
        }
        let previous = self.swap(document);
        (self.text, self.selection, self.notice, self.input_error) = (text, Selection::default(), None, None);
        if !is_rejoined {
            self.set_aside(previous);
            self.lend(Some(choices));
        }
        self.decode_again();
    }

    /// Brings back the user's own choices, then puts those of a document, if it has any, in their place.
    fn lend(&mut self, choices: Option<Choices>) {
        let own = self.own_choices.take().unwrap_or_else(|| (self.protocol, self.settings.clone()));
        self.own_choices = choices.as_ref().map(|_| own.clone());
        (self.protocol, self.settings) = choices.unwrap_or(own);
    }

    fn swap(&mut self, document: Document) -> Replaced {
        let document = std::mem::replace(&mut self.document, document);
        Replaced { document, text: self.text.clone(), choices: (self.protocol, self.settings.clone()) }
    }

    /// Keeps a document for Undo if closing it would lose something.
    fn set_aside(&mut self, closed: Replaced) {
        if closed.document.has_unsaved_work() && !closed.document.is_simulated {
            self.replaced = Some(closed);
        }
        if let Some(replaced) = &self.replaced {
            self.tell(format!("Closed {}.", replaced.document.origin.title()), false);
        }
    }
}
