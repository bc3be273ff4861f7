//! Where a dissector's findings go. A tree is one sink; indexing, filtering and plotting are others.

use std::fmt::{self, Arguments};
use std::ops::Range;

use super::check::{ChecksumClaim, LengthClaim};
use super::definition::FieldDef;
use super::diagnostic::{DiagnosticDef, Severity};
use super::text::Printable;
use super::time::Time;
use super::value::Raw;
use super::wire::Wire;

/// Offsets into a row's bytes.
pub type Span = Range<usize>;

/// What a sink listens to. The cursor skips the rest, and dissectors may skip the work behind it.
/// Diagnostics and topics are always reported.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
// Padded to one word, it is copied in one move.
#[repr(align(8))]
pub struct Wants {
    pub fields: bool,
    /// Notes on fields, which only people read.
    pub notes: bool,
    pub summary: bool,
    /// Samples and the frame's own time.
    pub samples: bool,
    pub source: bool,
    pub facts: bool,
    /// Checksum and length claims.
    pub claims: bool,
}

impl Wants {
    pub const NOTHING: Self = Self {
        fields: false,
        notes: false,
        summary: false,
        samples: false,
        source: false,
        facts: false,
        claims: false,
    };
}

/// A detail of the field or group that was reported last.
#[derive(Clone, Debug)]
pub enum Note<'a> {
    Label(Arguments<'a>),
    Display(Arguments<'a>),
    Unit(&'a str),
    /// The bytes that this checksum or length covers.
    Covers(Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel<'a> {
    Number(u32),
    /// Meant as UTF-8, but not checked.
    Name(&'a [u8]),
}

impl fmt::Display for Channel<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Channel::Number(number) => write!(f, "{number}"),
            Channel::Name(name) => write!(f, "{}", Printable(name)),
        }
    }
}

/// One measurement, from the source that was reported last.
#[derive(Clone, Debug)]
pub struct Reading<'a> {
    pub channel: Channel<'a>,
    pub value: Raw<'a>,
    pub unit: Option<&'a str>,
    /// With `None`, the row's time applies.
    pub time: Option<Time>,
    pub span: Span,
}

/// What a frame reveals about the source that was reported last, or about itself.
#[derive(Clone, Copy, Debug)]
pub enum Fact<'a> {
    Name(Arguments<'a>),
    Type(Arguments<'a>),
    Firmware(Arguments<'a>),
    /// Anything else worth a place in the device's line, by title. The latest value stands.
    Detail(&'static str, Arguments<'a>),
    /// This many sequence numbers are missing before this frame.
    Lost(u32),
    /// This frame asks for an answer that is known not to have come.
    Unanswered,
    /// This frame asks for an answer; it is unanswered until a later frame reports `Answers` with its row.
    Asks,
    Answers(u64),
    /// Sending this frame erases, resets or flashes a device. Completes "This frame …".
    Destructive(&'static str),
    /// Random bytes would pass one of the frame's checks once in 2^n times. Detection adds these up.
    Evidence(u8),
}

/// Receives what a dissector finds, in the order of the bytes. Spans are wire bytes, also under escaping.
pub trait Sink {
    fn wants(&self) -> Wants;

    fn diagnostic(&mut self, def: &'static DiagnosticDef, span: Span, message: Arguments<'_>);

    /// Whether another diagnostic could still matter. To a sink that only judges a row, none does after an error.
    fn wants_diagnostics(&self) -> bool {
        true
    }

    /// Asked before a field that takes work to spell out, if the sink wants fields at all.
    fn wants_field(&self, _def: &'static FieldDef) -> bool {
        true
    }

    /// `wire` is the layout as read, and `bytes` are what it was read from, with escapes undone.
    fn field(&mut self, _def: &'static FieldDef, _wire: Wire, _span: Span, _value: Raw<'_>, _bytes: &[u8]) {}

    /// Fields up to the matching `leave` are children of the field that was reported last.
    fn enter(&mut self) {}

    fn leave(&mut self) {}

    fn note(&mut self, _note: Note<'_>) {}

    /// A further piece of the summary line.
    fn summary(&mut self, _text: Arguments<'_>) {}

    /// The device that this frame is from or about.
    fn source(&mut self, _name: Arguments<'_>) {}

    /// The time that the frame itself states.
    fn time(&mut self, _time: Time) {}

    /// The topic that the frame itself states, as an MQTT packet does.
    fn topic(&mut self, _name: &str) {}

    /// Asked before a run of little-endian float32 samples. A sink that has no use for any of them saves a call for each.
    fn wants_floats(&self, _floats: &[[u8; 4]]) -> bool {
        true
    }

    fn sample(&mut self, _reading: &Reading<'_>) {}

    fn fact(&mut self, _fact: Fact<'_>) {}

    fn checksum(&mut self, _claim: &ChecksumClaim<'_>) {}

    fn length(&mut self, _claim: &LengthClaim) {}
}

/// The cheapest sink: keeps only the worst severity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Verdict {
    pub worst: Option<Severity>,
}

impl Verdict {
    pub fn is_valid(self) -> bool {
        self.worst != Some(Severity::Error)
    }
}

impl Sink for Verdict {
    fn wants(&self) -> Wants {
        Wants::NOTHING
    }

    fn diagnostic(&mut self, def: &'static DiagnosticDef, _: Span, _: Arguments<'_>) {
        self.worst = self.worst.max(Some(def.severity));
    }

    fn wants_diagnostics(&self) -> bool {
        self.is_valid()
    }
}
