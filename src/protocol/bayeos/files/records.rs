//! Walks the records of a dump or spool file, and finds them again where they lose alignment.
//!
//! A record is a time, a length and a frame, with nothing to mark its start. So a place is judged by the frame there,
//! by the record after it, and by the time of the record before.

use super::super::probe::Probe;
use crate::model::Span;

/// The years 2000 to 2100 in Unix seconds.
const SPOOL_TIMES: std::ops::Range<f64> = 946_684_800.0..4_102_444_800.0;

/// The most clock ticks between records that vouch for each other: 48 days in seconds, an hour in milliseconds.
const NEAR: f64 = 4_194_304.0;

/// How much of a file is looked at to recognise it.
const SURVEYED: usize = 16 * 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Dump,
    Spool,
    BigEndianSpool,
}

impl Layout {
    /// How many bytes may have a say in whether a record starts at a place: it, one that begins inside it, and the next.
    pub fn reach(self) -> usize {
        3 * if self == Self::Dump { 5 + usize::from(u8::MAX) } else { 10 + i16::MAX as usize }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Dump => "a 4-byte time, a length byte and a frame",
            Self::Spool | Self::BigEndianSpool => "an 8-byte time, a 2-byte length and a frame",
        }
    }
}

#[derive(Clone, Copy)]
pub struct Record {
    pub start: usize,
    frame_start: usize,
    end: usize,
    /// The time as it is stored.
    pub clock: f64,
    probe: Probe,
}

impl Record {
    /// The record at `start`, if its header is possible and its frame is all there.
    pub fn at(bytes: &[u8], start: usize, layout: Layout) -> Option<Self> {
        let rest = bytes.get(start..)?;
        let (clock, length, header) = if layout == Layout::Dump {
            let (time, rest) = rest.split_first_chunk()?;
            (u32::from_le_bytes(*time).into(), usize::from(*rest.first()?), 5)
        } else {
            let (time, rest) = rest.split_first_chunk()?;
            let (time, length) = match layout {
                Layout::Spool => (f64::from_le_bytes(*time), i16::from_le_bytes(*rest.first_chunk()?)),
                _ => (f64::from_be_bytes(*time), i16::from_be_bytes(*rest.first_chunk()?)),
            };
            (SPOOL_TIMES.contains(&time).then_some(time)?, length.try_into().ok()?, 10)
        };
        let frame = rest.get(header..header + length).filter(|frame| !frame.is_empty())?;
        Some(Self { start, frame_start: start + header, end: start + header + length, clock, probe: Probe::of(frame) })
    }

    pub fn frame(&self) -> Span {
        self.frame_start..self.end
    }

    fn is_near(&self, other: &Self) -> bool {
        (self.clock - other.clock).abs() < NEAR
    }
}

pub enum Piece {
    Record(Record),
    /// Bytes that are in no record.
    Junk(Span),
}

/// What a walk must know of the one before it.
#[derive(Clone, Copy, Default)]
pub struct Resumption {
    /// The latest record with a valid frame. Only its clock is of use.
    previous: Option<Record>,
    /// Whether a record was being searched for.
    is_lost: bool,
}

/// Gives pieces that tile the bytes.
pub struct Walk<'a> {
    bytes: &'a [u8],
    layout: Layout,
    pub position: usize,
    /// No piece starts here or later.
    limit: usize,
    /// The record at `position`.
    current: Option<Record>,
    pub resumption: Resumption,
}

impl<'a> Walk<'a> {
    /// Unless `bytes` end the file, `places` must end the layout's reach before them.
    pub fn resume(bytes: &'a [u8], places: Span, layout: Layout, resumption: Resumption) -> Self {
        let current = Record::at(bytes, places.start, layout).filter(|_| !resumption.is_lost);
        Self { bytes, layout, position: places.start, limit: places.end, current, resumption }
    }

    fn after(&self, record: &Record) -> Option<Record> {
        Record::at(self.bytes, record.end, self.layout)
    }

    fn is_near_previous(&self, record: &Record) -> bool {
        self.resumption.previous.is_some_and(|previous| previous.is_near(record))
    }

    /// The first record from `places` on that is sure enough to resume at.
    fn search(&self, places: Span) -> Option<Record> {
        places.filter_map(|at| Record::at(self.bytes, at, self.layout)).find(|record| {
            let leads_on = || self.after(record).is_some_and(|next| next.probe.is_valid() && next.is_near(record));
            record.probe.is_convincing() && (self.is_near_previous(record) || leads_on())
        })
    }

    /// Whether `record`, which lies where one is due, is one. Its frame may be damaged.
    fn accepts(&self, record: &Record, next: Option<&Record>) -> bool {
        let leads_on = next.map_or(record.end == self.bytes.len(), |next| next.probe.is_valid());
        if leads_on && record.probe.is_convincing() && next.is_none_or(|next| next.is_near(record)) {
            return true;
        }
        let is_likely = leads_on || record.probe.is_convincing() || self.is_near_previous(record);
        // One that has lost bytes, or is none at all, reaches into a sure record.
        is_likely && self.search(record.start + 1..record.end).is_none_or(|inner| !self.outweighs(&inner, next, record))
    }

    /// Whether the record that begins inside `outer` is likelier than the one that follows `outer`.
    fn outweighs(&self, inner: &Record, next: Option<&Record>, outer: &Record) -> bool {
        let is_in_step = next.is_some_and(|next| next.probe.is_valid() && next.is_near(outer));
        !is_in_step && (inner.end > outer.end || !outer.probe.is_valid() || !self.is_near_previous(outer))
    }
}

impl Iterator for Walk<'_> {
    type Item = Piece;

    fn next(&mut self) -> Option<Piece> {
        let (start, end) = (self.position, self.limit);
        if start >= end {
            return None;
        }
        if let Some(record) = self.current {
            let next = self.after(&record);
            if self.accepts(&record, next.as_ref()) {
                let previous = &mut self.resumption.previous;
                *previous = Some(record).filter(|record| record.probe.is_valid()).or(*previous);
                (self.position, self.current) = (record.end, next);
                return Some(Piece::Record(record));
            }
        }
        self.current = self.search(start + usize::from(!self.resumption.is_lost)..end);
        while let Some(record) = self.current.filter(|record| !self.accepts(record, self.after(record).as_ref())) {
            self.current = self.search(record.start + 1..end);
        }
        self.resumption.is_lost = self.current.is_none();
        self.position = self.current.map_or(end, |record| record.start);
        Some(Piece::Junk(start..self.position))
    }
}

/// How well the start of a file reads as records.
#[derive(Default)]
pub struct Survey {
    /// The bytes up to the end of the last record.
    reach: usize,
    /// The bytes after that, but for filler.
    tail: usize,
    /// The bytes in records with a valid frame.
    valid: usize,
    convincing: usize,
    /// Convincing records that directly follow a valid one, a little later.
    in_step: usize,
    is_spool: bool,
}

impl Survey {
    pub fn of(bytes: &[u8], layout: Layout) -> Self {
        let head = &bytes[..bytes.len().min(SURVEYED)];
        let (mut survey, mut previous) = (Self { is_spool: layout != Layout::Dump, ..Self::default() }, None::<Record>);
        for piece in Walk::resume(head, 0..head.len(), layout, Resumption::default()) {
            let Piece::Record(record @ Record { probe, .. }) = piece else { continue };
            let follows = |earlier: Record| earlier.end == record.start && earlier.clock < record.clock;
            let is_in_step = previous.is_some_and(|earlier| follows(earlier) && earlier.is_near(&record));
            survey.reach = record.end;
            survey.valid += if probe.is_valid() { record.end - record.start } else { 0 };
            survey.convincing += usize::from(probe.is_convincing());
            survey.in_step += usize::from(probe.is_convincing() && is_in_step);
            previous = probe.is_valid().then_some(record);
        }
        // A copy of a whole flash chip or card ends in unused space.
        survey.tail = head[survey.reach..].iter().filter(|byte| !matches!(byte, 0 | 0xff)).count();
        survey
    }

    /// Enough for a file whose name says the same.
    pub fn is_likely(&self) -> bool {
        let is_all_valid = self.valid > 0 && self.valid == self.reach + self.tail;
        is_all_valid || (self.convincing > 0 && self.valid * 3 >= self.reach + self.tail)
    }

    /// Enough for a file of any name.
    pub fn is_certain(&self) -> bool {
        let size = self.reach + self.tail;
        // A spool record's time and length are evidence of their own.
        let few_suffice = self.valid == size && if self.is_spool { self.valid > 0 } else { self.in_step > 0 };
        let many_agree = (self.in_step >= 3 && self.in_step * 8 >= self.convincing) || self.is_spool;
        few_suffice || (many_agree && self.convincing > 0 && self.valid * 4 >= size * 3)
    }
}
