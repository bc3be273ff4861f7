//! How well one protocol explains some bytes, in bits: chance would do as well once in 2^bits times.

use std::fmt::{self, Arguments};

use super::excerpts::is_mostly_text;
use crate::analysis::{Plan, RowView, Splitter};
use crate::capture::{Boundary, Capture};
use crate::model::text::{Counted, Grouped};
use crate::model::{DiagnosticDef, Fact, FieldDef, Raw, Role, RowKind};
use crate::model::{Severity, Sink, Span, Style, Wants, Wire};

/// What a frame gains by starting and ending where a line or message does.
const FILLS_LINE: i32 = 2;
/// What a frame pays, beyond the search itself, for not following another. Lucky finds then lose bits on average.
const AFTER_SEARCH: i32 = 2;

/// What a bad frame pays, since any bytes can be cut into bad frames.
const DAMAGED: i32 = 3;

/// The bits that frames need when they lie among other bytes.
pub const BEYOND_CHANCE: i32 = 16;

/// The bits that they need when they are very few. Programs and tables are not random, and fool weak checks more often.
const BEYOND_STRUCTURE: i32 = 128;
/// The bits that each of the first few frames needs when some are bad.
const RESEMBLES: i32 = 4;

/// A row, and what speaks for it.
pub struct Weighed {
    pub start: u64,
    pub length: u64,
    pub kind: RowKind,
    pub is_valid: bool,
    /// Text that is no valid frame, such as a device's debug output.
    pub is_stray_text: bool,
    /// For a bad frame, from the checks that it still passes.
    pub bits: i32,
}

/// Weighs each row that `plan` gives.
pub fn weigh(plan: Plan, capture: &Capture, visit: &mut dyn FnMut(Weighed)) {
    Splitter::new(plan, capture).advance(capture, usize::MAX, &mut |row| visit(weigh_row(row, capture)));
}

fn weigh_row(row: &RowView<'_>, capture: &Capture) -> Weighed {
    let mut checks = Checks::default();
    row.dissect(&mut checks);
    let (start, length) = (row.start, row.bytes().len() as u64);
    let is_break = |offset: u64| {
        let mark = capture.mark_at(offset);
        let is_edge = offset == capture.start() || (offset == capture.end() && !capture.is_growing());
        is_edge || (mark.offset == offset && mark.boundary >= Boundary::Line)
    };
    // Where nothing marks the end, a framer could have tried every length up to this one.
    let fit = if is_break(start) && is_break(start + length) { FILLS_LINE } else { -log2(length) };
    let bits = if checks.has_error && row.kind == RowKind::Frame {
        let mut resemblance = Resemblance::default();
        row.dissect(&mut resemblance);
        checks.bits.max(resemblance.bits) + fit.min(0) - DAMAGED
    } else {
        checks.bits + fit
    };
    let is_stray_text = checks.has_error && is_mostly_text(row.bytes());
    Weighed { start, length, kind: row.kind, is_valid: !checks.has_error, is_stray_text, bits }
}

pub fn log2(number: u64) -> i32 {
    number.max(1).ilog2() as i32
}

#[derive(Default)]
struct Checks {
    bits: i32,
    has_error: bool,
}

impl Sink for Checks {
    fn wants(&self) -> Wants {
        Wants { facts: true, ..Wants::NOTHING }
    }

    fn diagnostic(&mut self, def: &'static DiagnosticDef, _: Span, _: Arguments<'_>) {
        self.has_error |= def.severity == Severity::Error;
    }

    fn fact(&mut self, fact: Fact<'_>) {
        if let Fact::Evidence(bits) = fact {
            self.bits += i32::from(bits);
        }
    }
}

/// How much a bad frame still looks like its protocol, by its framing bytes and known codes.
#[derive(Default)]
struct Resemblance {
    bits: i32,
}

impl Sink for Resemblance {
    fn wants(&self) -> Wants {
        Wants { fields: true, ..Wants::NOTHING }
    }

    fn diagnostic(&mut self, _: &'static DiagnosticDef, _: Span, _: Arguments<'_>) {}

    fn field(&mut self, def: &'static FieldDef, wire: Wire, _: Span, value: Raw<'_>, bytes: &[u8]) {
        let width = match wire {
            Wire::Uint(..) | Wire::FixedBytes(_) => 8 * bytes.len().min(2) as i32,
            Wire::Bits(mask) => mask.count_ones() as i32,
            _ => return,
        };
        let is_known = value.as_integer().is_some_and(|code| def.label_of(code as u64).is_some());
        self.bits += match def.style {
            Style::Enum(codes) if is_known => (width - log2(codes.len().next_power_of_two() as u64)).max(0),
            Style::Plain | Style::Hex if def.role == Role::Framing && def.bits.is_empty() => width,
            _ => 0,
        };
    }
}

/// The sum of a protocol's rows.
#[derive(Clone, Copy, Debug, Default)]
pub struct Evidence {
    /// For the best run of valid frames, so that noise elsewhere takes nothing away from it.
    pub bits: i32,
    /// The same with bad frames counted too.
    bits_with_bad: i32,
    pub valid: u64,
    pub bad: u64,
    /// The bytes in valid frames and filler, in bad frames, in stray text, and in all rows.
    explained: u64,
    damaged: u64,
    text: u64,
    pub bytes: u64,
    runs: [Run; 2],
}

#[derive(Clone, Copy, Debug, Default)]
struct Run {
    bits: i32,
    /// The places since the latest frame at which one could have been found.
    misses: u64,
}

impl Run {
    /// Returns the bits so far.
    fn add(&mut self, row: &Weighed, counts: bool) -> i32 {
        match row.kind {
            RowKind::Frame if counts => {
                let misses = std::mem::take(&mut self.misses);
                let search = if misses > 0 { log2(misses + 1) + AFTER_SEARCH } else { 0 };
                self.bits = self.bits.saturating_add(row.bits - search).max(0);
            }
            RowKind::Frame | RowKind::Noise => self.misses += row.length,
            RowKind::Idle | RowKind::Event => {}
        }
        self.bits
    }
}

impl Evidence {
    pub fn add(&mut self, row: &Weighed) {
        self.bits = self.bits.max(self.runs[0].add(row, row.is_valid));
        self.bits_with_bad = self.bits_with_bad.max(self.runs[1].add(row, true));
        self.bytes += row.length;
        self.text += if row.is_stray_text { row.length } else { 0 };
        match row.kind {
            RowKind::Frame if row.is_valid => {
                (self.valid, self.explained) = (self.valid + 1, self.explained + row.length)
            }
            RowKind::Frame => (self.bad, self.damaged) = (self.bad + 1, self.damaged + row.length),
            RowKind::Idle => self.explained += row.length,
            RowKind::Noise | RowKind::Event => {}
        }
    }

    /// What valid frames say for the protocol, scaled down to a quarter as they explain less. 0 if chance could do it.
    pub fn strength(&self) -> i32 {
        let percent = self.percent_explained() as i32;
        let needed = match percent {
            // A short message has little room for checks, but a long one without any is just bytes.
            51.. => BEYOND_CHANCE.min(log2(self.bytes) + 5),
            _ if self.explained * 10 >= self.bytes - self.text => BEYOND_CHANCE,
            _ => BEYOND_STRUCTURE,
        };
        if self.bits >= needed { (self.bits.min(1 << 20) * (100 + 3 * percent) / 400).max(1) } else { 0 }
    }

    /// What frames say for the protocol if they fill most of the bytes, bad or not. Bad ones are weaker witnesses.
    pub fn strength_with_bad(&self) -> i32 {
        let fills = self.bad > 0 && (self.explained + self.damaged) * 2 > self.bytes;
        let needed = RESEMBLES * (self.valid + self.bad).min(6) as i32;
        if fills && self.bits_with_bad >= needed { self.bits_with_bad / 2 } else { 0 }
    }

    pub fn percent_explained(&self) -> u64 {
        self.explained * 100 / self.bytes.max(1)
    }
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let frames = Counted(self.valid + self.bad, "frame");
        match (self.valid, self.bad) {
            (0, 1) => return write!(f, "{frames} has its shape, but is damaged"),
            (0, 2..) => return write!(f, "{frames} have its shape, but are damaged"),
            _ => {}
        }
        write!(f, "{} of {frames} valid, {}% of bytes explained", Grouped(self.valid), self.percent_explained())
    }
}
