//! Puts the pieces of a saved capture back in the order of their bytes.
//!
//! Rows are out of that order where the two directions of a link overlap. A piece that seems left out may come at any
//! time, so the ones behind it wait for it, if need be until the file ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::packing::Unpacker;
use super::records;
use crate::capture::Boundary;
use crate::input::{InputError, Loaded};

/// Sections follow one another, as they do when files are concatenated.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub section: u64,
    pub offset: u64,
}

/// Bytes that lay together in the capture, or an event.
pub struct Piece<'a> {
    pub place: Place,
    pub bytes: &'a [u8],
    pub description: &'a [u8],
}

/// What follows a piece's offset and length.
pub struct Description<'a> {
    ending: Boundary,
    notes: Vec<(u64, &'a str)>,
    records: &'a [u8],
}

impl<'a> Description<'a> {
    pub fn take(input: &mut Unpacker<'a>) -> Option<Self> {
        let ending = records::boundary_of(input.size()?)?;
        let notes = (0..input.number()?).map(|_| Some((input.number()?, input.text()?))).collect::<Option<_>>()?;
        Some(Self { ending, notes, records: input.bytes()? })
    }
}

/// The fields are in the order of sorting.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    place: Place,
    /// An event comes before the bytes at its place.
    has_bytes: bool,
    arrival: u64,
    length: usize,
    /// The bytes, then the description.
    content: Vec<u8>,
}

#[derive(Default)]
pub struct Order {
    waiting: BinaryHeap<Reverse<Waiting>>,
    arrivals: u64,
    /// Where the latest restored piece ends.
    expected: Option<Place>,
    pub damaged: u64,
}

impl Order {
    pub fn add(&mut self, piece: Piece<'_>, loaded: &mut Loaded) -> Result<(), InputError> {
        let section = piece.place.section;
        if self.waiting.is_empty() && self.is_due(piece.place, section) {
            self.restore(piece, loaded);
            return Ok(());
        }
        let (Piece { place, bytes, description }, mut content) = (piece, Vec::new());
        if content.try_reserve_exact(bytes.len() + description.len()).and(self.waiting.try_reserve(1)).is_err() {
            self.waiting = BinaryHeap::new();
            return Err(InputError::out_of_memory());
        }
        content.extend_from_slice(bytes);
        content.extend_from_slice(description);
        self.arrivals += 1;
        let (has_bytes, arrival, length) = (!bytes.is_empty(), self.arrivals, bytes.len());
        self.waiting.push(Reverse(Waiting { place, has_bytes, arrival, length, content }));
        // A few at a time, so that one late piece does not set off a long stretch of work.
        self.release(16, section, loaded);
        Ok(())
    }

    /// Restores at most `count` pieces that are due when the file has reached `section`. Returns whether any wait.
    pub fn release(&mut self, count: usize, section: u64, loaded: &mut Loaded) -> bool {
        for _ in 0..count {
            let is_due = self.waiting.peek().is_some_and(|Reverse(next)| self.is_due(next.place, section));
            let Some(Reverse(next)) = is_due.then(|| self.waiting.pop()).flatten() else { break };
            let (bytes, description) = next.content.split_at(next.length);
            self.restore(Piece { place: next.place, bytes, description }, loaded);
        }
        !self.waiting.is_empty()
    }

    fn is_due(&self, place: Place, section: u64) -> bool {
        place <= self.expected.unwrap_or_default().max(Place { section, offset: 0 })
    }

    fn restore(&mut self, Piece { place, bytes, description }: Piece<'_>, Loaded { capture, notes, .. }: &mut Loaded) {
        let start = capture.end();
        // Where rows were left out, their neighbours must not grow together.
        let follows = self.expected.is_none_or(|expected| expected == place);
        let mark = capture.mark_at(start);
        if !follows && (mark.offset, mark.boundary) != (start, Boundary::Message) {
            capture.boundary(Boundary::Gap);
        }
        let description = Description::take(&mut Unpacker(description));
        let Some(description) = description.filter(|it| records::restore(capture, bytes, it.records).is_some()) else {
            return self.damaged += 1;
        };
        if description.ending != Boundary::None {
            capture.boundary(description.ending);
        }
        let within = description.notes.iter().filter(|(at, _)| *at < bytes.len() as u64);
        notes.extend(within.map(|(at, text)| (start + at, (*text).to_owned())));
        self.expected = Some(Place { offset: place.offset.wrapping_add(bytes.len() as u64), ..place });
    }
}
