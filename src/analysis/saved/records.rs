//! The marks and events of a stretch of a capture, packed.

use std::ops::Range;

use super::packing::{Unpacker, put_bytes, put_number};
use crate::capture::{Boundary, Capture, Event, Stamp};
use crate::model::{Clock, Direction, Numbering, Time};

// A code is a place in one of these tables, so their order is part of the stored formats.
const BOUNDARIES: [Boundary; 5] = [Boundary::None, Boundary::Line, Boundary::Pause, Boundary::Message, Boundary::Gap];
const DIRECTIONS: [Option<Direction>; 3] = [None, Some(Direction::Rx), Some(Direction::Tx)];
const CLOCKS: [Option<Clock>; 4] = [None, Some(Clock::Utc), Some(Clock::Local), Some(Clock::Elapsed)];

// The kinds of record that follow the five kinds of mark.
const INHERITED: u64 = 5;
const EVENT: u64 = 6;
const LOSS: u64 = 7;

const DIRECTION_SHIFT: u32 = 3;
const CLOCK_SHIFT: u32 = 5;
const NEW_LABEL: u64 = 1 << 7;
const JUNK: u64 = 1 << 8;
const IN_NANOS: u64 = 1 << 9;
const NANOS_PER_MILLI: i64 = 1_000_000;

/// A topic and a sender.
type Label<'a> = [Option<&'a str>; 2];

fn code_in<T: PartialEq>(table: &[T], value: T) -> u64 {
    table.iter().position(|known| *known == value).unwrap_or_default() as u64
}

pub fn boundary_code(boundary: Boundary) -> u64 {
    code_in(&BOUNDARIES, boundary)
}

pub fn boundary_of(code: usize) -> Option<Boundary> {
    BOUNDARIES.get(code).copied()
}

/// Packs the marks within `stretch` and the events. Events lie within it too, and get their marks when restored.
pub fn pack(capture: &Capture, stretch: Range<u64>, events: &[Event], out: &mut Vec<u8>) {
    let mut packer = Packer { out, offset: stretch.start, nanos: 0, label: [None; 2], labels: Numbering::default() };
    let (before, marks) = capture.marks().split_at(capture.marks().partition_point(|mark| mark.offset < stretch.start));
    let starts_unmarked = !stretch.is_empty() && marks.first().is_none_or(|mark| mark.offset > stretch.start);
    if let Some(mark) = before.last().filter(|_| starts_unmarked) {
        packer.record(INHERITED, stretch.start, capture.stamp_of(mark));
    }
    let mut events = events.iter().peekable();
    for mark in marks.iter().take_while(|mark| mark.offset < stretch.end) {
        while let Some(event) = events.next_if(|event| event.offset < mark.offset) {
            packer.event(event);
        }
        packer.record(boundary_code(mark.boundary), mark.offset, capture.stamp_of(mark));
    }
    events.for_each(|event| packer.event(event));
}

/// Offsets, times and labels are written as changes from the record before.
struct Packer<'a> {
    out: &'a mut Vec<u8>,
    offset: u64,
    nanos: i64,
    label: Label<'a>,
    labels: Numbering,
}

impl<'a> Packer<'a> {
    fn event(&mut self, event: &Event) {
        let [topic, sender] = self.label;
        let stamp = Stamp { time: event.time, topic, sender, ..Stamp::default() };
        self.record(if event.loses_bytes { LOSS } else { EVENT }, event.offset, stamp);
        put_bytes(self.out, event.text.as_bytes());
    }

    fn record(&mut self, kind: u64, offset: u64, stamp: Stamp<'a>) {
        let label = [stamp.topic, stamp.sender];
        let step = stamp.time.map_or(0, |time| time.nanos.wrapping_sub(self.nanos));
        let in_nanos = step % NANOS_PER_MILLI != 0;
        let head = kind
            | code_in(&DIRECTIONS, stamp.direction) << DIRECTION_SHIFT
            | code_in(&CLOCKS, stamp.time.map(|time| time.clock)) << CLOCK_SHIFT
            | (NEW_LABEL * u64::from(label != self.label))
            | (JUNK * u64::from(stamp.junk))
            | (IN_NANOS * u64::from(in_nanos));
        put_number(self.out, head);
        put_number(self.out, offset - self.offset);
        self.offset = offset;
        if let Some(time) = stamp.time {
            let step = if in_nanos { step } else { step / NANOS_PER_MILLI };
            put_number(self.out, ((step << 1) ^ (step >> 63)) as u64);
            self.nanos = time.nanos;
        }
        if label != self.label {
            self.change_label(label);
        }
    }

    fn change_label(&mut self, label: Label<'a>) {
        let unused = self.labels.len();
        let number = self.labels.number_of_pair(label);
        put_number(self.out, number as u64);
        if number == unused {
            put_number(self.out, u64::from(label[0].is_some()) | u64::from(label[1].is_some()) << 1);
            label.iter().flatten().for_each(|text| put_bytes(self.out, text.as_bytes()));
        }
        self.label = label;
    }
}

struct Record<'a> {
    kind: u64,
    /// From the start of the stretch.
    at: usize,
    stamp: Stamp<'a>,
    text: &'a str,
}

/// Appends `bytes` with their packed records. If those are damaged, the capture stays as it was.
pub fn restore(capture: &mut Capture, bytes: &[u8], packed: &[u8]) -> Option<()> {
    count(packed, bytes.len())?;
    let mut pushed = 0;
    unpack(packed, bytes.len(), &mut |Record { kind, at, stamp, text }| {
        capture.push(&bytes[pushed..at]);
        pushed = at;
        match kind {
            EVENT | LOSS => capture.event(stamp.time, text, kind == LOSS),
            // A mark of its own would claim that this very byte came at that time.
            INHERITED if capture.stamp_of(&capture.mark_at(capture.end())) == stamp => {}
            INHERITED => capture.stamp(stamp),
            _ => {
                capture.stamp(stamp);
                capture.boundary(BOUNDARIES[kind as usize]);
            }
        }
    })?;
    capture.push(&bytes[pushed..]);
    Some(())
}

/// How many records there are for `length` bytes, unless they are damaged.
pub fn count(packed: &[u8], length: usize) -> Option<usize> {
    let mut count = 0;
    unpack(packed, length, &mut |_| count += 1).map(|()| count)
}

/// A record takes two bytes packed and fifty times that unpacked, so they are visited and never collected.
fn unpack(packed: &[u8], length: usize, visit: &mut dyn FnMut(Record<'_>)) -> Option<()> {
    let mut input = Unpacker(packed);
    let (mut at, mut nanos, mut label, mut labels) = (0_usize, 0_i64, [None; 2], Vec::<Label<'_>>::new());
    while !input.is_done() {
        let head = input.number().filter(|head| *head < IN_NANOS << 1)?;
        at = at.checked_add(input.size()?).filter(|at| *at <= length)?;
        let clock = CLOCKS[(head >> CLOCK_SHIFT & 3) as usize];
        if clock.is_some() {
            let zigzag = input.number()?;
            let step = (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64);
            nanos = nanos.wrapping_add(if head & IN_NANOS == 0 { step.checked_mul(NANOS_PER_MILLI)? } else { step });
        }
        if head & NEW_LABEL != 0 {
            let number = input.size()?;
            if number == labels.len() {
                let present = input.number()?;
                let mut part = |bit: u64| if present & bit == 0 { Some(None) } else { input.text().map(Some) };
                labels.push([part(1)?, part(2)?]);
            }
            label = *labels.get(number)?;
        }
        let stamp = Stamp {
            time: clock.map(|clock| Time::new(nanos, clock)),
            direction: *DIRECTIONS.get((head >> DIRECTION_SHIFT & 3) as usize)?,
            topic: label[0],
            sender: label[1],
            junk: head & JUNK != 0,
        };
        let kind = head & 7;
        visit(Record { kind, at, stamp, text: if kind >= EVENT { input.text()? } else { "" } });
    }
    Some(())
}
