//! Drafts: frames that the user edits or builds, beside the capture, which they never alter.

mod changes;
mod claims;
mod control;
mod history;
mod notation;
mod source;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

pub use changes::{Changes, Difference};
pub use claims::explainable;
pub use control::Control;
pub use history::{Draft, Editing, Refusal};
pub use notation::NOTATIONS;
pub use source::Encoder;

use super::state::Document;
use crate::analysis::RowView;
use crate::model::Field;
use crate::protocol::{Protocol, Template};
use source::Source;

/// A change applies to the draft on show or, if there is none, to a new draft of the selected row.
#[derive(Clone)]
pub enum Edit {
    /// Make a draft without changing anything yet.
    Begin,
    Build(&'static Protocol, &'static Template),
    /// Show the draft with this number, or the capture.
    Show(Option<usize>),
    Discard,
    /// By the child indexes that lead to the field.
    Select(Vec<usize>),
    /// Open the field's control.
    Open(Vec<usize>),
    /// The open control now holds this text.
    Type(String),
    /// Turn the open list of codes into a number box, for a code that it lacks.
    OtherCode,
    /// Close the control, unless its value is refused.
    Accept,
    Cancel,
    /// A hex digit was typed on the byte at this offset.
    Overtype(usize, u8),
    Reshape(Vec<Field>),
    /// Take these bytes, which correct a length or checksum.
    Repair(Vec<u8>),
    KeepComputed(bool),
    Undo,
    Redo,
}

#[derive(Default)]
pub struct Drafts {
    pub all: Vec<Draft>,
    /// The number of the draft on show.
    shown: Option<usize>,
    /// That draft was made only to open a control, and goes with it unless something was changed.
    is_tentative: bool,
}

impl Drafts {
    pub fn shown(&self) -> Option<&Draft> {
        self.all.iter().find(|draft| Some(draft.number) == self.shown)
    }

    /// Lends out the draft on show or, if there is none, this row of the document.
    pub fn with_view(&self, document: &Document, row: usize, read: &mut dyn FnMut(RowView<'_>)) {
        match self.shown() {
            Some(draft) => draft.source.with_view(&draft.row.bytes, document, read),
            None => document.view(row).into_iter().for_each(read),
        }
    }

    /// `row` is the selected row of the document.
    pub fn apply(&mut self, edit: Edit, document: &Document, row: Option<usize>) {
        match edit {
            Edit::Build(protocol, template) => self.add(Source::of_template(protocol, template, document)),
            Edit::Show(number) => self.show(number),
            Edit::Discard => {
                self.all.retain(|draft| Some(draft.number) != self.shown);
                self.show(if row.is_some() { None } else { self.all.last().map(|draft| draft.number) });
            }
            Edit::Begin | Edit::Open(_) | Edit::Overtype(..) | Edit::Reshape(_) | Edit::Repair(_)
                if self.shown.is_none() =>
            {
                self.add(row.and_then(|row| Source::of_row(document, row)));
                self.is_tentative = matches!(edit, Edit::Open(_));
                self.change(edit, document);
            }
            _ => self.change(edit, document),
        }
    }

    fn change(&mut self, edit: Edit, document: &Document) {
        let Some(draft) = self.all.iter_mut().find(|draft| Some(draft.number) == self.shown) else { return };
        let is_refused = draft.editing.is_some() && draft.refusal.is_some();
        match edit {
            Edit::Select(path) => {
                if !is_refused && draft.editing.as_ref().is_none_or(|editing| editing.path != path) {
                    draft.settle();
                }
                draft.selected = path;
            }
            Edit::Open(path) => draft.edit(path),
            Edit::Type(text) => draft.type_value(text, document),
            Edit::OtherCode => draft.editing.iter_mut().for_each(|editing| editing.control = Control::Number),
            Edit::Accept if !is_refused => draft.settle(),
            Edit::Cancel => {
                draft.revert();
                draft.settle();
            }
            Edit::Overtype(offset, digit) => draft.overtype(offset, digit, document),
            Edit::Reshape(fields) => draft.reshape(&fields, document),
            Edit::Repair(bytes) => draft.replace(bytes, false, document),
            Edit::KeepComputed(keeps) => draft.keep_computed(keeps, document),
            Edit::Undo => draft.step(true, document),
            Edit::Redo => draft.step(false, document),
            Edit::Accept | Edit::Begin | Edit::Build(..) | Edit::Show(_) | Edit::Discard => {}
        }
        if self.is_tentative && draft.editing.is_none() && draft.is_untouched() {
            self.show(None);
        }
    }

    fn add(&mut self, source: Option<Source>) {
        let Some(source) = source else { return };
        self.show(None);
        let number = self.all.last().map_or(1, |last| last.number + 1);
        self.all.push(Draft::new(number, source));
        self.shown = Some(number);
    }

    /// A draft that leaves the screen is kept, unless nothing was done to it.
    fn show(&mut self, number: Option<usize>) {
        self.all.retain(|draft| Some(draft.number) == number || !draft.is_untouched());
        (self.shown, self.is_tentative) = (number, false);
    }
}
