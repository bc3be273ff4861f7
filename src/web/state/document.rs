//! The capture on show, with its index and the rows that pass the filter.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;
use std::rc::Rc;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::analysis::detect::{Detection, detect};
use crate::analysis::filter::Filter;
use crate::analysis::{Index, Plan, RowView};
use crate::capture::{Boundary, Capture, Stamp};
use crate::input::Loaded;
use crate::model::Severity;
use crate::model::text::Spaced;
use crate::protocol::{self, Protocol, Settings};

/// The most that the page holds of one capture.
pub const MAX_CAPTURE_BYTES: u64 = 1 << 30;

/// With as many bytes, these still fit the 4 GiB of WebAssembly. A live capture stays below both.
pub const MAX_ROWS: usize = 50_000_000;
pub const MAX_MARKS: usize = 30_000_000;

/// One step of work takes a millisecond or so.
const STEP_BYTES: usize = 32 * 1024;

/// Up to this size, a live capture is looked at again whenever its line falls silent.
const YOUNG_BYTES: u64 = 2048;

/// A row keeps its note through an edit of up to this many of its bytes.
const MAX_TOUCH_UP: usize = 4;

/// The most bytes that are written back into the paste box.
const MAX_TEXT_BYTES: usize = 32 * 1024;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    /// The paste box.
    #[default]
    Text,
    File(String),
    /// A link whose capture is more than the paste box can say.
    Link,
    /// A port, broker or simulated device, by name.
    Live(String),
}

impl Origin {
    pub fn is_live(&self) -> bool {
        matches!(self, Origin::Live(_))
    }

    pub fn title(&self) -> &str {
        match self {
            Origin::Text => "the pasted text",
            Origin::Link => "Shared capture",
            Origin::File(name) | Origin::Live(name) => name,
        }
    }
}

pub struct Document {
    pub origin: Origin,
    pub loaded: Loaded,
    /// Whether the capture is the demo's, and so no loss.
    pub is_simulated: bool,
    /// While a file is being read, the share of it that has been.
    pub reading: Option<f64>,
    /// By the offset of the row's first byte in the capture.
    pub notes: BTreeMap<u64, String>,
    /// Whether the notes changed since they were opened or saved.
    has_new_notes: bool,
    /// The size of the capture when it was last saved.
    saved_at: u64,
    pub detection: Detection,
    pub index: Index,
    /// Differs between documents.
    pub id: u32,
    /// Differs whenever the rows on show have changed, other than by growing at the end.
    pub generation: u32,
    filter: Option<Rc<Filter>>,
    matches: Vec<u32>,
    /// The number of rows that the filter has seen.
    filtered: usize,
    indexing: bool,
    /// The size of the capture when its protocol was last detected.
    detected_at: u64,
}

pub(super) fn unique_number() -> u32 {
    static NEXT: AtomicU32 = AtomicU32::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Default for Document {
    fn default() -> Self {
        Self::new(Origin::Text, Loaded::default())
    }
}

/// Decoding and filtering.
impl Document {
    pub fn new(origin: Origin, mut loaded: Loaded) -> Self {
        let mut notes = BTreeMap::new();
        notes.extend(std::mem::take(&mut loaded.notes));
        Self {
            origin,
            notes,
            has_new_notes: false,
            saved_at: 0,
            index: Index::new(Plan::default(), &loaded.capture),
            loaded,
            is_simulated: false,
            reading: None,
            detection: Detection::default(),
            id: unique_number(),
            generation: unique_number(),
            filter: None,
            matches: Vec::new(),
            filtered: 0,
            indexing: false,
            detected_at: 0,
        }
    }

    pub fn capture(&self) -> &Capture {
        &self.loaded.capture
    }

    /// Detects the protocol, unless one is `chosen`, and starts decoding from the first byte.
    pub fn decode(&mut self, chosen: Option<&'static Protocol>, settings: &Settings) {
        self.detect(chosen, settings);
        self.restart();
    }

    /// Looks at a capture that has grown, and decodes it from the start again if it turns out to be something else.
    pub fn reconsider(&mut self, chosen: Option<&'static Protocol>, settings: &Settings) {
        let size = self.capture().end();
        // Waiting for an eighth more keeps the cost of all these looks linear.
        let has_news = size > self.detected_at + self.detected_at / 8 || !self.capture().is_growing();
        if !self.detection.settled && has_news {
            self.detect(chosen, settings);
            if self.detection.plan != *self.index.splitter().plan() {
                self.restart();
            }
        }
    }

    /// Makes the next `reconsider` look at a young capture, whose first rows must not wait for more bytes.
    pub fn reconsider_soon(&mut self) {
        if self.capture().end() <= YOUNG_BYTES {
            self.detected_at = 0;
        }
    }

    /// Takes the finished reading of the file that has been growing here.
    pub fn complete(&mut self, mut loaded: Loaded) {
        self.notes.extend(std::mem::take(&mut loaded.notes));
        // Lines of several protocols are told apart only in a finished capture.
        (self.loaded, self.detection.settled) = (loaded, false);
    }

    /// Lets a finished capture grow again.
    pub fn resume(&mut self) {
        self.loaded.capture.resume();
        self.detection.settled = false;
    }

    /// Decodes from the oldest byte that the capture holds.
    pub fn restart(&mut self) {
        self.index = Index::new(self.detection.plan.clone(), self.capture());
        self.filter_by(self.filter.clone());
    }

    fn detect(&mut self, chosen: Option<&'static Protocol>, settings: &Settings) {
        let given = chosen.or_else(|| protocol::by_id(self.loaded.protocol?));
        (self.detection, self.detected_at) = (detect(self.capture(), given, settings), self.capture().end());
    }

    pub fn filter_by(&mut self, filter: Option<Rc<Filter>>) {
        (self.filter, self.matches, self.filtered, self.generation) = (filter, Vec::new(), 0, unique_number());
    }

    /// Does one step. Returns whether more is left.
    pub fn work(&mut self) -> bool {
        let capture = &self.loaded.capture;
        self.indexing = match self.filter.as_ref().filter(|_| !self.is_filtering()) {
            // Once the filter has caught up, one dissection of each new row serves both.
            Some(filter) => self.index.advance_judging(capture, STEP_BYTES, &mut |row| {
                let judgement = filter.judge(row);
                self.matches.extend(judgement.matches.then_some(self.filtered as u32));
                self.filtered += 1;
                judgement.verdict
            }),
            None => self.index.advance(capture, STEP_BYTES),
        };
        if let Some(filter) = &self.filter {
            let mut budget = 2 * STEP_BYTES;
            while let Some(row) = self.index.view(capture, self.filtered).filter(|_| budget > 0) {
                if filter.matches(&row) {
                    self.matches.push(self.filtered as u32);
                }
                budget = budget.saturating_sub(row.bytes().len() + 8);
                self.filtered += 1;
            }
        }
        self.indexing || self.is_filtering()
    }

    pub fn is_opening(&self) -> bool {
        self.reading.is_some() || self.indexing
    }

    fn is_filtering(&self) -> bool {
        self.filter.is_some() && self.filtered < self.index.len()
    }

    /// While work is under way, how much of it is done, from 0 to 1.
    pub fn progress(&self) -> Option<f64> {
        let capture = self.capture();
        let indexed = (self.index.splitter().position() - capture.start()) as f64 / capture.bytes().len().max(1) as f64;
        let filtered = if self.is_filtering() { self.filtered as f64 / self.index.len() as f64 } else { 1.0 };
        let is_busy = self.is_opening() || self.is_filtering();
        is_busy.then(|| self.reading.unwrap_or(1.0) * indexed * filtered)
    }
}

/// The rows on show. A row's position in the list differs from its index under a filter.
impl Document {
    pub fn is_filtered(&self) -> bool {
        self.filter.is_some()
    }

    pub fn shown_len(&self) -> usize {
        if self.is_filtered() { self.matches.len() } else { self.index.len() }
    }

    pub fn row_at(&self, position: usize) -> Option<usize> {
        match self.is_filtered() {
            true => self.matches.get(position).map(|row| *row as usize),
            false => (position < self.index.len()).then_some(position),
        }
    }

    /// The row's position or, if it is not on show, the position that it would have.
    pub fn position_of(&self, row: usize) -> Result<usize, usize> {
        match self.is_filtered() {
            true => self.matches.binary_search(&(row as u32)),
            false if row < self.index.len() => Ok(row),
            false => Err(self.index.len()),
        }
    }

    pub fn view(&self, row: usize) -> Option<RowView<'_>> {
        self.index.view(self.capture(), row)
    }

    /// The nearest row on show that has an error, going round the end.
    pub fn next_bad_row(&self, from: Option<usize>, backwards: bool) -> Option<usize> {
        let (all, faulty) = (0..self.index.len(), self.index.faulty());
        let ahead = from.map_or(all.clone(), |row| if backwards { 0..row } else { row + 1..all.end });
        let position = |row: usize| self.position_of(row).unwrap_or_else(|position| position);
        let is_bad = |row: &usize| self.index.health(*row).is_some_and(|(_, worst)| worst == Some(Severity::Error));
        let nth = |range: Range<usize>, step: usize| if backwards { range.end - 1 - step } else { range.start + step };
        [ahead, all].into_iter().find_map(|within| {
            (0..faulty.len()).find_map(|step| {
                let rows = &faulty[nth(0..faulty.len(), step)];
                let shown = position(rows.start.max(within.start))..position(rows.end.min(within.end));
                (0..shown.len()).filter_map(|step| self.row_at(nth(shown.clone(), step))).find(is_bad)
            })
        })
    }
}

/// What the user has added.
impl Document {
    pub fn annotate(&mut self, row: Option<usize>, note: String) {
        let Some(start) = row.and_then(|row| self.view(row)).map(|row| row.start) else { return };
        self.has_new_notes = true;
        if note.is_empty() {
            self.notes.remove(&start);
        } else {
            self.notes.insert(start, note);
        }
    }

    pub fn copy_notes(&mut self, from: &Document) {
        (self.notes, self.has_new_notes) = (from.notes.clone(), from.has_new_notes);
    }

    /// Moves the notes of the text before an edit to where their rows are now. Returns whether all found a place.
    pub fn take_over_notes(&mut self, before: &Document) -> bool {
        if before.notes.is_empty() {
            return true;
        }
        let (old, new) = (before.capture().bytes(), self.loaded.capture.bytes());
        let head = old.iter().zip(new).take_while(|(one, other)| one == other).count();
        let tail =
            old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(one, other)| one == other).count();
        let changed = head..old.len() - tail;
        for row in before.index.views(before.capture()) {
            let Some(note) = before.note_on(&row) else { continue };
            let (start, length) = (row.start as usize, row.bytes().len());
            let is_touched_up = start <= changed.start && changed.len() <= MAX_TOUCH_UP.min(length - 1);
            let moved = match start {
                _ if start >= changed.end => start + new.len() - old.len(),
                _ if start + length <= changed.start || is_touched_up => start,
                _ => continue,
            };
            self.notes.insert(moved as u64, note.into());
        }
        self.has_new_notes = before.has_new_notes;
        self.notes.len() == before.notes.len()
    }

    pub fn note_on(&self, row: &RowView<'_>) -> Option<&str> {
        self.notes.get(&row.start).filter(|_| row.event.is_none()).map(String::as_str)
    }

    pub fn mark_saved(&mut self) {
        (self.has_new_notes, self.saved_at) = (false, self.capture().end());
    }

    /// Whether closing the document would lose something that exists nowhere else.
    pub fn has_unsaved_work(&self) -> bool {
        (self.origin.is_live() && self.capture().end() > self.saved_at) || self.has_new_notes
    }

    /// The capture as lines of hex, if it is small and that says all about it.
    pub fn as_hex_text(&self) -> Option<String> {
        let capture = self.capture();
        let is_plain = |mark| capture.stamp_of(mark) == Stamp::default() && mark.boundary <= Boundary::Line;
        if capture.bytes().len() > MAX_TEXT_BYTES || !capture.marks().iter().all(is_plain) {
            return None;
        }
        let (mut text, mut start) = (String::new(), capture.start());
        for end in capture.marks().iter().map(|mark| mark.offset).chain([capture.end()]) {
            if end > start {
                let _ = writeln!(text, "{}", Spaced(capture.slice(start, end)));
                start = end;
            }
        }
        text.pop();
        Some(text)
    }
}
