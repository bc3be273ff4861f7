//! One draft: its versions, and the edits that make new ones.

use std::rc::Rc;

use super::control::{Control, set_value};
use super::source::Source;
use crate::model::{EncodeError, Field, Row, UNREAD};
use crate::web::state::Document;

/// How many steps can be undone.
const MOST_STEPS: usize = 200;

/// Bytes rather than a tree, which is a hundred times their size.
#[derive(Clone, PartialEq)]
struct Version {
    bytes: Vec<u8>,
    /// Lengths and checksums stay as they are, right or wrong.
    keeps_computed: bool,
}

/// A value that is being typed.
#[derive(Clone, Debug, PartialEq)]
pub struct Editing {
    pub path: Vec<usize>,
    pub control: Control,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Refusal {
    /// The field at fault; empty for the frame as a whole.
    pub path: Vec<usize>,
    pub message: String,
}

pub struct Draft {
    pub number: usize,
    pub source: Source,
    /// The bytes as they stand, dissected.
    pub row: Rc<Row>,
    pub selected: Vec<usize>,
    pub editing: Option<Editing>,
    pub refusal: Option<Refusal>,
    /// The byte whose first digit has been overtyped.
    pub half_typed: Option<usize>,
    versions: Vec<Version>,
    at: usize,
    /// `versions[at]`, dissected.
    settled: Rc<Row>,
    /// What typing has made of `versions[at]` so far. Each key starts from that version again, and all become one step.
    trial: Option<Version>,
}

/// Versions.
impl Draft {
    pub fn new(number: usize, source: Source) -> Self {
        let row = source.original.clone();
        Self {
            number,
            source,
            selected: Vec::new(),
            editing: None,
            refusal: None,
            half_typed: None,
            versions: vec![Version { bytes: row.bytes.clone(), keeps_computed: false }],
            at: 0,
            settled: row.clone(),
            trial: None,
            row,
        }
    }

    pub fn keeps_computed(&self) -> bool {
        self.trial.as_ref().unwrap_or(&self.versions[self.at]).keeps_computed
    }

    pub fn can_undo(&self) -> bool {
        self.at > 0 || self.trial.is_some()
    }

    pub fn can_redo(&self) -> bool {
        self.at + 1 < self.versions.len() && self.trial.is_none()
    }

    /// Whether it holds nothing of the user's.
    pub fn is_untouched(&self) -> bool {
        self.versions.len() == 1 && self.trial.is_none() && self.refusal.is_none()
    }

    /// The row for the tree. A field that is being typed stays in place, even if its value makes it move or vanish.
    pub fn tree(&self) -> &Rc<Row> {
        let moved = self.editing.as_ref().is_some_and(|editing| {
            let [now, before] = [&self.row, &self.settled].map(|row| Field::at(&row.fields, &editing.path));
            now.map(|field| &field.id) != before.map(|field| &field.id)
        });
        if moved { &self.settled } else { &self.row }
    }

    /// Ends typing, and makes a step of what it changed.
    pub fn settle(&mut self) {
        (self.editing, self.refusal, self.half_typed) = (None, None, None);
        if let Some(version) = self.trial.take() {
            self.versions.truncate(self.at + 1);
            self.versions.push(version);
            self.versions.drain(..self.versions.len().saturating_sub(MOST_STEPS + 1));
            self.at = self.versions.len() - 1;
        }
        self.show(self.row.clone());
    }

    /// Drops what typing has changed.
    pub fn revert(&mut self) {
        (self.trial, self.row) = (None, self.settled.clone());
    }

    pub fn step(&mut self, back: bool, document: &Document) {
        self.settle();
        self.at = if back { self.at.saturating_sub(1) } else { (self.at + 1).min(self.versions.len() - 1) };
        self.show(self.source.dissect(&self.versions[self.at].bytes, document));
    }

    /// The selected field stays selected if the row has the same one in the same place.
    fn show(&mut self, row: Rc<Row>) {
        let id_in = |row: &Row| Field::at(&row.fields, &self.selected).map(|field| field.id.clone());
        if id_in(&row).is_none() || (self.trial.is_none() && id_in(&row) != id_in(&self.row)) {
            self.selected.clear();
        }
        (self.settled, self.row) = (row.clone(), row);
    }

    fn attempt(&mut self, bytes: Vec<u8>, keeps_computed: bool, document: &Document) {
        self.row = self.source.dissect(&bytes, document);
        self.trial = Some(Version { bytes, keeps_computed }).filter(|trial| *trial != self.versions[self.at]);
    }

    pub fn replace(&mut self, bytes: Vec<u8>, keeps_computed: bool, document: &Document) {
        self.settle();
        self.attempt(bytes, keeps_computed, document);
        self.settle();
    }
}

/// Edits.
impl Draft {
    pub fn edit(&mut self, path: Vec<usize>) {
        self.settle();
        let fields = &self.row.fields;
        let found = Control::at(fields, &path, &self.source.encoder).zip(Field::at(fields, &path));
        self.editing =
            found.map(|(control, field)| Editing { path: path.clone(), control, text: control.text_of(field) });
        self.selected = path;
    }

    pub fn type_value(&mut self, text: String, document: &Document) {
        self.revert();
        let keeps_computed = self.keeps_computed();
        let Some(editing) = &mut self.editing else { return };
        editing.text = text;
        let (path, mut fields) = (editing.path.clone(), self.settled.fields.clone());
        let keeps_computed = keeps_computed || is_computed(&fields, &path);
        let encoded = editing.control.value_of(&editing.text).map_err(EncodeError::general).and_then(|value| {
            set_value(&mut fields, &path, value);
            self.source.encoder.encode(&fields, keeps_computed)
        });
        self.refusal = match encoded {
            Ok(bytes) => {
                self.attempt(bytes, keeps_computed, document);
                None
            }
            Err(error) => {
                // An encoder that blames an integer means the bit field in it that was changed.
                let path = if path.starts_with(&error.path) { path } else { error.path };
                Some(Refusal { path, message: error.message })
            }
        };
    }

    /// The first digit replaces the byte's high nibble, and the second its low one.
    pub fn overtype(&mut self, offset: usize, digit: u8, document: &Document) {
        let high = self.row.bytes.get(offset).map(|byte| byte & 0xf0).filter(|_| self.half_typed == Some(offset));
        if high.is_none() {
            self.settle();
        }
        let Version { mut bytes, keeps_computed } = self.versions[self.at].clone();
        let Some(byte) = bytes.get_mut(offset) else { return };
        *byte = high.map_or(digit << 4 | *byte & 0xf, |high| high | digit);
        let fields = &self.settled.fields;
        let keeps_computed = keeps_computed || is_computed(fields, &Field::path_to_byte(fields, offset));
        let recomputed = if keeps_computed { None } else { self.recomputed(&bytes, document) };
        let recomputed = recomputed.filter(|again| again.get(offset) == bytes.get(offset));
        self.attempt(recomputed.unwrap_or(bytes), keeps_computed, document);
        let cursor = match high {
            Some(_) => {
                self.settle();
                (offset + 1).min(self.row.bytes.len() - 1)
            }
            None => *self.half_typed.insert(offset),
        };
        self.selected = Field::path_to_byte(&self.row.fields, cursor);
    }

    /// The bytes with fresh lengths and checksums, if nothing else about them would change.
    fn recomputed(&self, bytes: &[u8], document: &Document) -> Option<Vec<u8>> {
        let (row, encoder) = (self.source.dissect(bytes, document), &self.source.encoder);
        let is_whole =
            Field::find(&row.fields, UNREAD.id).is_none() && encoder.encode(&row.fields, true).ok()? == bytes;
        encoder.encode(&row.fields, false).ok().filter(|_| is_whole)
    }

    pub fn reshape(&mut self, fields: &[Field], document: &Document) {
        self.settle();
        match self.source.encoder.encode(fields, self.keeps_computed()) {
            Ok(bytes) => {
                self.replace(bytes, self.keeps_computed(), document);
                self.selected.clear();
            }
            Err(error) => self.refusal = Some(Refusal { path: Vec::new(), message: error.to_string() }),
        }
    }

    /// Switching it off works the lengths and checksums out again.
    pub fn keep_computed(&mut self, keeps: bool, document: &Document) {
        self.settle();
        let bytes = self.row.bytes.clone();
        let encoded = if keeps { Ok(bytes.clone()) } else { self.source.encoder.encode(&self.row.fields, false) };
        self.replace(encoded.clone().unwrap_or(bytes), keeps, document);
        self.refusal = encoded.err().map(|error| Refusal { path: error.path, message: error.message });
    }
}

/// Whoever types a length or checksum wants to keep it.
fn is_computed(fields: &[Field], path: &[usize]) -> bool {
    (1..=path.len())
        .any(|depth| Field::at(fields, &path[..depth]).and_then(|field| field.def).is_some_and(|def| def.computed))
}
