//! Which rows and which field are selected.

use std::rc::Rc;

use super::Document;
use crate::model::{Direction, Field, Row, RowKind};

/// The most rows that one range selects.
const MAX_RANGE: usize = 100_000;

/// How far from the top or end of the list to look for a frame to show, past noise and events.
const LOOK_FOR_FRAME: usize = 32;

/// How a click or key adds to the selection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extend {
    No,
    Toggle,
    Range,
}

#[derive(Clone, Default)]
pub struct Selection {
    /// The row in the byte map and the tree.
    pub row: Option<Rc<Row>>,
    /// That row and any others selected with it, in order.
    pub rows: Vec<usize>,
    /// The child indexes that lead to the selected field; empty for none.
    pub field: Vec<usize>,
    /// The row that the user chose, which may not have been indexed yet.
    chosen: Option<usize>,
    anchor: usize,
    /// The document's generation when `row` was built.
    generation: u32,
}

impl Selection {
    /// A selection that takes effect once the row exists.
    pub fn awaiting(row: Option<usize>, field: Vec<usize>) -> Self {
        Self { chosen: row, anchor: row.unwrap_or_default(), field, ..Self::default() }
    }

    pub fn index(&self) -> Option<usize> {
        self.row.as_ref().map(|row| row.index as usize)
    }

    pub fn has(&self, row: usize) -> bool {
        self.rows.binary_search(&row).is_ok()
    }

    /// Whether the row was asked for, rather than shown for want of another.
    pub fn is_chosen(&self) -> bool {
        self.chosen.is_some()
    }

    pub fn select(&mut self, document: &Document, row: usize, extend: Extend) {
        if row >= document.index.len() {
            return;
        }
        let mut shown = row;
        match extend {
            Extend::No => self.select_only(Some(row)),
            Extend::Toggle if self.rows.len() > 1 && self.has(row) => {
                self.rows.retain(|other| *other != row);
                shown = self.rows.last().copied().unwrap_or(row);
            }
            Extend::Toggle => {
                self.add(row);
                self.anchor = row;
            }
            Extend::Range => {
                let [from, to] = [self.anchor, row].map(|row| document.position_of(row).unwrap_or_else(|near| near));
                let positions = (from.min(to)..=from.max(to)).take(MAX_RANGE);
                self.rows.clear();
                self.rows.extend(positions.filter_map(|position| document.row_at(position)));
                self.add(row);
            }
        }
        self.chosen = Some(shown);
        self.load(document, Some(shown));
    }

    /// Keeps the user's choice while its row is on show. Otherwise shows the first frame, or the latest when following.
    pub fn settle(&mut self, document: &Document, follows: bool) {
        let is_current = self.generation == document.generation;
        let kept = self.chosen.or(self.index().filter(|_| is_current)).filter(|_| !follows);
        let wanted = match kept {
            Some(row) if document.position_of(row).is_ok() || (is_current && self.index() == kept) => kept,
            Some(_) if document.progress().is_some() => return self.load(document, None),
            _ => {
                let count = document.shown_len();
                let near = (0..count.min(LOOK_FOR_FRAME)).map(|step| if follows { count - 1 - step } else { step });
                let mut rows = near.filter_map(|position| document.row_at(position)).peekable();
                let nearest = rows.peek().copied();
                let mut frames =
                    rows.filter(|row| document.index.health(*row).is_some_and(|(kind, _)| kind == RowKind::Frame));
                let frame = frames.next();
                // Where every frame is acknowledged, the latest would always be the acknowledgement.
                let is_sent =
                    |row: usize| document.view(row).is_some_and(|row| row.frame.stamp.direction == Some(Direction::Tx));
                let answered =
                    frames.next().filter(|before| follows && frame.is_some_and(is_sent) && !is_sent(*before));
                answered.or(frame).or(nearest)
            }
        };
        if follows {
            self.chosen = None;
        }
        if wanted != self.index() || !is_current {
            self.select_only(wanted);
            self.load(document, wanted);
        }
    }

    fn add(&mut self, row: usize) {
        if let Err(place) = self.rows.binary_search(&row) {
            self.rows.insert(place, row);
        }
    }

    fn select_only(&mut self, row: Option<usize>) {
        self.rows.clear();
        self.rows.extend(row);
        self.anchor = row.unwrap_or_default();
    }

    /// The selected field stays selected if the new row has the same one in the same place.
    fn load(&mut self, document: &Document, row: Option<usize>) {
        let id_in = |row: &Row| Field::at(&row.fields, &self.field).map(|field| field.id.clone());
        let new = row.and_then(|row| document.view(row)).map(|row| Rc::new(row.to_row()));
        let id = new.as_deref().map(id_in);
        if id.is_some_and(|id| id.is_none() || self.row.as_deref().is_some_and(|old| id_in(old) != id)) {
            self.field.clear();
        }
        (self.row, self.generation) = (new, document.generation);
    }
}
