//! Cuts one stretch of bytes into numbered rows.

use super::carry::Carry;
use crate::analysis::RowView;
use crate::capture::{Capture, Event, Mark, Stamp};
use crate::model::RowKind;
use crate::protocol::{Cut, Decoder, End, Frame, MAX_FRAME, MAX_NOISE, PROTOCOLS, Protocol, Settings, Window};

pub(super) type Emit<'a> = &'a mut dyn FnMut(&RowView<'_>);

/// Bytes of one direction, in the capture or in a carry, with the marks of whichever holds them.
pub(super) struct Stretch<'a> {
    pub bytes: &'a [u8],
    pub offset: u64,
    pub marks: &'a [Mark],
    pub end: End,
    pub carry: Option<&'a Carry>,
}

pub(super) struct Cutter {
    /// In the order of the registry.
    decoders: Vec<Box<dyn Decoder>>,
    rows: u64,
    bytes: u64,
    /// Where the last search for a mark ended. The next one is usually close by.
    mark_hint: usize,
}

impl Cutter {
    pub fn new(settings: &Settings) -> Self {
        let decoders = PROTOCOLS.iter().map(|protocol| (protocol.decoder)(settings)).collect();
        Self { decoders, rows: 0, bytes: 0, mark_hint: 0 }
    }

    pub fn decoder(&self, slot: usize) -> (&'static Protocol, &dyn Decoder) {
        (PROTOCOLS[slot], &*self.decoders[slot])
    }

    pub fn forget(&mut self) {
        self.decoders.iter_mut().for_each(|decoder| decoder.forget());
    }

    /// The number of the capture's marks at or before `offset`.
    pub fn marks_after(&mut self, capture: &Capture, offset: u64) -> usize {
        let marks = capture.marks();
        let fits = |count: &usize| {
            *count <= marks.len()
                && (*count == 0 || marks[count - 1].offset <= offset)
                && marks.get(*count).is_none_or(|next| next.offset > offset)
        };
        let near = [self.mark_hint, self.mark_hint + 1].into_iter().find(fits);
        self.mark_hint = near.unwrap_or_else(|| marks.partition_point(|mark| mark.offset <= offset));
        self.mark_hint
    }

    /// Hands out the rows at the front of `stretch`, for about `budget` bytes. Returns how many bytes they hold.
    pub fn cut(
        &mut self,
        capture: &Capture,
        protocol: Option<&'static Protocol>,
        stretch: &Stretch<'_>,
        budget: usize,
        emit: Emit<'_>,
    ) -> usize {
        let slot = protocol.and_then(Protocol::slot);
        let mut passed = match stretch.carry {
            None => self.marks_after(capture, stretch.offset),
            Some(_) => 0,
        };
        let (mut taken, mut stamp, mut stamped) = (0, Stamp::default(), 0);
        let stop = stretch.bytes.len().min(budget);
        while taken < stop {
            let offset = stretch.offset + taken as u64;
            passed += stretch.marks[passed..].iter().take_while(|mark| mark.offset <= offset).count();
            let current = passed.checked_sub(1).map(|at| &stretch.marks[at]);
            let marks = &stretch.marks[passed - usize::from(current.is_some_and(|mark| mark.offset == offset))..];
            match (stretch.carry, current) {
                (Some(carry), _) => stamp = capture.stamp_of(&capture.mark_at(carry.locate(offset, 1).0)),
                (None, Some(mark)) if stamped != passed => (stamp, stamped) = (capture.stamp_of(mark), passed),
                _ => {}
            }
            // The rows that start before this have the same marks ahead, and the same stamp.
            let until = match (stretch.carry, marks.first()) {
                (Some(_), _) => taken + 1,
                (None, Some(next)) => (next.offset - stretch.offset).clamp(taken as u64 + 1, stop as u64) as usize,
                (None, None) => stop,
            };
            let mut decoder = slot.filter(|_| !stamp.junk).map(|slot| (PROTOCOLS[slot], &mut *self.decoders[slot]));
            while taken < until {
                let (rest, offset) = (&stretch.bytes[taken..], stretch.offset + taken as u64);
                let end = if rest.len() < MAX_FRAME { stretch.end } else { End::Open };
                let window = Window { bytes: &rest[..rest.len().min(MAX_FRAME)], end, offset, marks };
                let cut = match &mut decoder {
                    Some((_, decoder)) => decoder.cut(&window),
                    None => window.cut_noise(|_| None),
                };
                let Some(Cut { kind, length, tag, joined }) = checked(cut, &window) else { return taken };

                let frame = Frame { bytes: &rest[..length], row: self.rows, tag, context: 0, stamp, edited: false };
                let (start, stitched) = stretch.carry.map_or((offset, false), |carry| carry.locate(offset, length));
                let mut row =
                    RowView { kind, offset: self.bytes, start, stitched, joined, frame, decoder: None, event: None };
                if let Some((protocol, decoder)) = decoder.as_mut().filter(|_| kind != RowKind::Noise) {
                    if kind == RowKind::Frame {
                        row.frame.context = decoder.track(&row.frame);
                    }
                    row.decoder = Some((*protocol, &**decoder));
                }
                emit(&row);
                self.rows += 1;
                self.bytes += length as u64;
                taken += length;
            }
        }
        taken
    }

    /// Hands out the event with this number.
    pub fn event(&mut self, event: &Event, number: usize, emit: Emit<'_>) {
        let stamp = Stamp { time: event.time, ..Stamp::default() };
        let frame = Frame { row: self.rows, context: number as u32, stamp, ..Frame::default() };
        let (kind, offset, start, event) = (RowKind::Event, self.bytes, event.offset, Some(event));
        emit(&RowView { kind, offset, start, stitched: false, joined: false, frame, decoder: None, event });
        self.rows += 1;
    }
}

/// A framer's answer, made safe to follow.
#[inline]
fn checked(cut: Option<Cut>, window: &Window<'_>) -> Option<Cut> {
    let most = window.bytes.len();
    debug_assert!(cut.map_or(!window.is_closed(), |cut| (1..=most).contains(&cut.length)), "{cut:?} in {window:?}");
    match cut {
        // Copied in one piece, it would have to wait until the framer's writes of its parts are through.
        Some(Cut { kind, length, tag, joined }) if (1..=most).contains(&length) => {
            Some(Cut { kind, length, tag, joined })
        }
        // A framer that has seen all that it ever will and still waits must not stall the capture.
        _ => (window.is_closed() || most == MAX_FRAME).then(|| Cut::noise(most.min(MAX_NOISE))),
    }
}
