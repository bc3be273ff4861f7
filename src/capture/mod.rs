//! A capture: append-only bytes, with marks for time, direction, topic and boundaries, and events between them.

mod labels;
mod mark;
mod room;

pub use mark::{Boundary, Event, Mark, Stamp};
pub use room::make_room;

use labels::Labels;

/// About what the text of an event takes.
const EVENT_BYTES: usize = 96;

/// Offsets count from the start of the capture, also after its oldest bytes were discarded.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Capture {
    bytes: Vec<u8>,
    /// In order, at most one for an offset. The first is at or before `start`.
    marks: Vec<Mark>,
    events: Vec<Event>,
    labels: Labels,
    start: u64,
    marks_discarded: usize,
    events_discarded: usize,
    open: bool,
    is_out_of_memory: bool,
}

/// Writing. Describe the bytes that follow with `stamp`, `push` them, then say with `boundary` how they end.
impl Capture {
    /// A capture that holds all that it ever will, once its reader is done.
    pub fn new() -> Self {
        Self::default()
    }

    /// A capture that is decoded while it grows. Its last bytes may wait for more until `finish`.
    pub fn growing() -> Self {
        Self { open: true, ..Self::default() }
    }

    #[cfg(all(test, not(target_arch = "wasm32")))]
    pub fn from_bytes(bytes: Vec<u8>) -> Self {
        Self { bytes, ..Self::default() }
    }

    #[inline]
    pub fn push(&mut self, bytes: &[u8]) {
        self.is_out_of_memory = self.is_out_of_memory || !make_room(&mut self.bytes, bytes.len(), 0);
        if !self.is_out_of_memory {
            self.bytes.extend_from_slice(bytes);
        }
    }

    /// Makes room for exactly this many more bytes, or reports that there is none.
    pub fn reserve(&mut self, additional: usize) -> Result<(), std::collections::TryReserveError> {
        self.bytes.try_reserve_exact(additional)
    }

    /// Makes room, if there is any, for growing `times` as much as since the capture had this many bytes and marks.
    /// Growing step by step would take up to twice the memory, and copy much of it.
    pub fn reserve_as_since(&mut self, (bytes, marks): (usize, usize), times: f64) {
        let to_come = |now: usize, then: usize| (now.saturating_sub(then) as f64 * times) as usize;
        _ = self.bytes.try_reserve_exact(to_come(self.bytes.len(), bytes));
        _ = self.marks.try_reserve_exact(to_come(self.marks.len(), marks));
    }

    /// Describes the bytes pushed from now on. A new direction or topic is at least a line break.
    pub fn stamp(&mut self, stamp: Stamp<'_>) {
        let Some(label) = (!self.is_out_of_memory).then(|| self.labels.intern(stamp.topic, stamp.sender)).flatten()
        else {
            return self.is_out_of_memory = true;
        };
        let end = self.end();
        let previous = self.marks.iter().rfind(|mark| mark.offset < end);
        let turns =
            end > 0 && previous.map_or((None, 0), |mark| (mark.direction, mark.label)) != (stamp.direction, label);
        let mark = self.mark_at_end();
        mark.set_time(stamp.time);
        (mark.direction, mark.label, mark.junk) = (stamp.direction, label, stamp.junk);
        if turns {
            mark.boundary = mark.boundary.max(Boundary::Line);
        }
    }

    /// Says how the bytes pushed so far end. The strongest boundary at an offset stands.
    pub fn boundary(&mut self, boundary: Boundary) {
        let mark = self.mark_at_end();
        mark.boundary = mark.boundary.max(boundary);
    }

    /// Appends one whole message, such as an MQTT payload or a logger's record.
    pub fn push_message(&mut self, stamp: Stamp<'_>, bytes: &[u8]) {
        self.boundary(Boundary::Message);
        self.stamp(stamp);
        self.push(bytes);
        self.boundary(Boundary::Message);
    }

    /// Records something that happened after the bytes pushed so far. No frame reaches across it.
    pub fn event(&mut self, time: Option<crate::model::Time>, text: impl Into<String>, loses_bytes: bool) {
        self.boundary(Boundary::Gap);
        self.is_out_of_memory = self.is_out_of_memory || !make_room(&mut self.events, 1, EVENT_BYTES);
        if !self.is_out_of_memory {
            self.events.push(Event { offset: self.end(), time, text: text.into(), loses_bytes });
        }
    }

    /// Says that no more bytes will come.
    pub fn finish(&mut self) {
        self.open = false;
    }

    /// Says that more bytes will come, which may complete the last frame. For use before decoding starts.
    pub fn keep_growing(&mut self) {
        self.open = true;
    }

    /// Lets a finished capture grow again. No frame reaches across the pause.
    pub fn resume(&mut self) {
        self.boundary(Boundary::Gap);
        self.open = true;
    }

    /// Frees what lies before `offset`.
    pub fn discard_before(&mut self, offset: u64) {
        let offset = offset.clamp(self.start, self.end());
        self.bytes.drain(..(offset - self.start) as usize);
        self.start = offset;
        let marks = self.marks.partition_point(|mark| mark.offset <= offset).saturating_sub(1);
        self.marks_discarded += self.marks.drain(..marks).count();
        let events = self.events.partition_point(|event| event.offset < offset);
        self.events_discarded += self.events.drain(..events).count();
    }

    fn mark_at_end(&mut self) -> &mut Mark {
        let (offset, last) = (self.end(), self.marks.last());
        if last.is_none_or(|last| last.offset != offset) {
            self.marks.push(last.copied().unwrap_or_default().continued_at(offset));
            // No byte is taken without room for the mark after it.
            self.is_out_of_memory |= !make_room(&mut self.marks, 1, 0);
        }
        let last = self.marks.len() - 1;
        &mut self.marks[last]
    }
}

/// Reading.
impl Capture {
    /// The offset of the oldest byte still held.
    pub fn start(&self) -> u64 {
        self.start
    }

    pub fn end(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }

    /// Whether there are neither bytes nor events.
    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty() && self.events.is_empty()
    }

    /// As `is_empty`, counting what was discarded.
    pub fn has_been_empty(&self) -> bool {
        self.start == 0 && self.is_empty()
    }

    /// Whether something was not taken for want of memory. From then on, nothing is.
    pub fn is_out_of_memory(&self) -> bool {
        self.is_out_of_memory
    }

    pub fn is_growing(&self) -> bool {
        self.open
    }

    /// All bytes still held.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    #[inline]
    pub fn slice(&self, start: u64, end: u64) -> &[u8] {
        &self.bytes[(start - self.start) as usize..(end - self.start) as usize]
    }

    pub fn marks(&self) -> &[Mark] {
        &self.marks
    }

    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// How many marks and events were discarded from the front of `marks` and `events`.
    pub fn discarded(&self) -> (usize, usize) {
        (self.marks_discarded, self.events_discarded)
    }

    /// The mark that describes the byte at `offset`.
    pub fn mark_at(&self, offset: u64) -> Mark {
        let after = match self.marks.last() {
            Some(last) if last.offset <= offset => self.marks.len(),
            _ => self.marks.partition_point(|mark| mark.offset <= offset),
        };
        after.checked_sub(1).map(|at| self.marks[at]).unwrap_or_default()
    }

    #[inline]
    pub fn stamp_of(&self, mark: &Mark) -> Stamp<'_> {
        let (topic, sender) = self.labels.get(mark.label);
        Stamp { time: mark.time(), direction: mark.direction, topic, sender, junk: mark.junk }
    }
}
