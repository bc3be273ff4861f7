//! The rows of a capture at 16 bytes each. Everything else about a row is worked out when it is asked for.

use std::ops::Range;

use super::{Plan, RowView, Splitter};
use crate::capture::{Capture, Stamp};
use crate::model::{RowKind, Severity, Verdict};
use crate::protocol::{Frame, Protocol};

/// Rows are stored in blocks, so that growing never copies many. Smaller ones would make the page's memory grow often.
const BLOCK_ROWS: usize = 64 * 1024;

#[derive(Clone, Copy)]
struct Entry {
    /// Where the first byte is, from the capture's start. Captures that are indexed stay under 4 GiB.
    start: u32,
    /// The bytes in this row and all earlier ones.
    end: u32,
    context: u32,
    kind: RowKind,
    worst: Option<Severity>,
    tag: u8,
    /// The protocol's place in the registry, with the two flags below.
    slot: u8,
}

const STITCHED: u8 = 0x80;
const JOINED: u8 = 0x40;
const NO_PROTOCOL: u8 = 0x3f;
const _: () = assert!(size_of::<Entry>() == 16);

/// Running totals of rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub frames: u64,
    /// Frames with an error.
    pub bad: u64,
    pub noise_bytes: u64,
    pub bytes: u64,
}

impl Tally {
    #[inline]
    pub fn count(&mut self, kind: RowKind, length: usize, valid: bool) {
        self.frames += u64::from(kind == RowKind::Frame);
        self.bad += u64::from(kind == RowKind::Frame && !valid);
        self.noise_bytes += if kind == RowKind::Noise { length as u64 } else { 0 };
        self.bytes += length as u64;
    }
}

/// Belongs to one capture, which may grow. After discarding from the capture, build a new index.
pub struct Index {
    splitter: Splitter,
    blocks: Vec<Vec<Entry>>,
    /// For each block with an error, the rows from its first such row to its last.
    faulty: Vec<Range<usize>>,
    /// The bytes of the rows that are not in one piece in the capture, in order.
    stitched: Vec<(usize, Box<[u8]>)>,
    tally: Tally,
}

impl Index {
    pub fn new(plan: Plan, capture: &Capture) -> Self {
        let splitter = Splitter::new(plan, capture);
        Self { splitter, blocks: Vec::new(), faulty: Vec::new(), stitched: Vec::new(), tally: Tally::default() }
    }

    /// Indexes all that the capture holds.
    pub fn build(plan: Plan, capture: &Capture) -> Self {
        let mut index = Self::new(plan, capture);
        index.advance(capture, usize::MAX);
        index
    }

    /// Indexes about `budget` more bytes. Returns whether it stopped for the budget, with work left.
    pub fn advance(&mut self, capture: &Capture, budget: usize) -> bool {
        self.advance_judging(capture, budget, &mut |row| row.verdict())
    }

    /// As `advance`, for a caller that dissects each new row anyway, and so can give its verdict.
    pub fn advance_judging(
        &mut self,
        capture: &Capture,
        budget: usize,
        judge: &mut dyn FnMut(&RowView<'_>) -> Verdict,
    ) -> bool {
        let Self { splitter, blocks, faulty, stitched, tally } = self;
        let mut latest: Option<(&Protocol, u8)> = None;
        splitter.advance(capture, budget, &mut |row| {
            let verdict = judge(row);
            tally.count(row.kind, row.bytes().len(), verdict.is_valid());
            if !verdict.is_valid() {
                let number = row.index() as usize;
                match faulty.last_mut() {
                    Some(rows) if rows.start / BLOCK_ROWS == number / BLOCK_ROWS => rows.end = number + 1,
                    _ => faulty.push(number..number + 1),
                }
            }
            if row.stitched {
                stitched.push((row.index() as usize, row.bytes().into()));
            }
            let slot = match (row.protocol(), latest) {
                (None, _) => NO_PROTOCOL,
                (Some(protocol), Some((known, slot))) if std::ptr::eq(protocol, known) => slot,
                (Some(protocol), _) => latest.insert((protocol, protocol.slot().map_or(NO_PROTOCOL, |it| it as u8))).1,
            };
            let entry = Entry {
                start: (row.start - capture.start()) as u32,
                end: tally.bytes as u32,
                context: row.frame.context,
                kind: row.kind,
                worst: verdict.worst,
                tag: row.frame.tag,
                slot: slot | (STITCHED * u8::from(row.stitched)) | (JOINED * u8::from(row.joined)),
            };
            match blocks.last_mut() {
                Some(block) if block.len() < BLOCK_ROWS => block.push(entry),
                // A full block is followed by more rows, so the next one gets its room at once.
                last => {
                    let mut block = Vec::with_capacity(if last.is_some() { BLOCK_ROWS } else { 1 });
                    block.push(entry);
                    blocks.push(block);
                }
            }
        })
    }

    pub fn len(&self) -> usize {
        self.blocks.last().map_or(0, |last| (self.blocks.len() - 1) * BLOCK_ROWS + last.len())
    }

    pub fn tally(&self) -> Tally {
        self.tally
    }

    pub fn splitter(&self) -> &Splitter {
        &self.splitter
    }

    /// Stretches of rows, in order, outside which no row has an error.
    pub fn faulty(&self) -> &[Range<usize>] {
        &self.faulty
    }

    /// A row's kind and its worst diagnostic, without dissecting it.
    pub fn health(&self, row: usize) -> Option<(RowKind, Option<Severity>)> {
        self.entry(row).map(|entry| (entry.kind, entry.worst))
    }

    #[inline]
    pub fn view<'a>(&'a self, capture: &'a Capture, row: usize) -> Option<RowView<'a>> {
        let Entry { start, end, context, kind, tag, slot, .. } = self.entry(row)?;
        let offset = self.entry(row.wrapping_sub(1)).map_or(0, |previous| previous.end);
        let (start, stitched) = (capture.start() + u64::from(start), slot & STITCHED != 0);
        let bytes = if stitched {
            &*self.stitched[self.stitched.binary_search_by_key(&row, |(own, _)| *own).ok()?].1
        } else {
            capture.slice(start, start + u64::from(end - offset))
        };
        let event = match kind {
            RowKind::Event => capture.events().get(context as usize - capture.discarded().1),
            _ => None,
        };
        let stamp = match event {
            Some(event) => Stamp { time: event.time, ..Stamp::default() },
            None => capture.stamp_of(&capture.mark_at(start)),
        };
        let decoder = (slot & NO_PROTOCOL != NO_PROTOCOL).then(|| self.splitter.decoder((slot & NO_PROTOCOL).into()));
        let frame = Frame { bytes, row: row as u64, tag, context, stamp, edited: false };
        Some(RowView {
            kind,
            offset: offset.into(),
            start,
            stitched,
            joined: slot & JOINED != 0,
            frame,
            decoder,
            event,
        })
    }

    pub fn views<'a>(&'a self, capture: &'a Capture) -> impl Iterator<Item = RowView<'a>> {
        (0..self.len()).filter_map(|row| self.view(capture, row))
    }

    #[inline]
    fn entry(&self, row: usize) -> Option<Entry> {
        self.blocks.get(row / BLOCK_ROWS)?.get(row % BLOCK_ROWS).copied()
    }
}
