//! The bounds-checked cursor that dissectors read through. Reading a field reports it.

use std::fmt::Arguments;

use super::check::{Checksum, ChecksumClaim, LengthClaim};
use super::definition::FieldDef;
use super::diagnostic::{DiagnosticDef, common};
use super::sink::{Channel, Fact, Note, Reading, Sink, Span, Wants};
use super::text::Counted;
use super::time::Time;
use super::value::Raw;
use super::wire::Wire;

/// Dissecting cannot go on. The error has been reported, and a tree shows the rest as unread.
#[derive(Clone, Copy, Debug)]
pub struct Stop(());

pub type Outcome<T = ()> = Result<T, Stop>;

/// Positions and spans given to a cursor count in its own bytes; it reports them as wire bytes.
pub struct Cursor<'bytes, 'sink> {
    bytes: &'bytes [u8],
    position: usize,
    end: usize,
    /// Under escaping, where each byte starts on the wire, and where the last one ends.
    wire_offsets: Option<&'bytes [u16]>,
    sink: &'sink mut dyn Sink,
    wants: Wants,
}

/// Moving and looking.
impl<'bytes, 'sink> Cursor<'bytes, 'sink> {
    #[inline]
    pub fn new(bytes: &'bytes [u8], sink: &'sink mut dyn Sink) -> Self {
        Self { bytes, position: 0, end: bytes.len(), wire_offsets: None, wants: sink.wants(), sink }
    }

    /// A cursor over the whole frame with its escapes undone. `wire_offsets` is one longer than `bytes`.
    #[inline]
    pub fn unescaped<'new>(&mut self, bytes: &'new [u8], wire_offsets: &'new [u16]) -> Cursor<'new, '_> {
        let (wants, wire_offsets) = (self.wants, Some(wire_offsets));
        Cursor { bytes, position: 0, end: bytes.len(), wire_offsets, sink: self.sink, wants }
    }

    #[inline]
    pub fn wants(&self) -> Wants {
        self.wants
    }

    /// Whether the sink has all that it wants but a topic, so that dissecting may stop.
    #[inline]
    pub fn is_satisfied(&self) -> bool {
        self.wants == Wants::NOTHING && !self.sink.wants_diagnostics()
    }

    /// All bytes, read or not.
    #[inline]
    pub fn frame(&self) -> &'bytes [u8] {
        self.bytes
    }

    #[inline]
    pub fn position(&self) -> usize {
        self.position
    }

    /// The unread bytes within the current limit.
    #[inline]
    pub fn rest(&self) -> &'bytes [u8] {
        &self.bytes[self.position..self.end]
    }

    #[inline]
    pub fn remaining(&self) -> usize {
        self.end - self.position
    }

    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.rest().first().copied()
    }

    /// The span from `start` to the current position.
    #[inline]
    pub fn since(&self, start: usize) -> Span {
        start..self.position
    }

    /// The span of the last `length` bytes read.
    #[inline]
    pub fn last(&self, length: usize) -> Span {
        self.since(self.position.saturating_sub(length))
    }

    #[inline]
    pub fn rest_span(&self) -> Span {
        self.position..self.end
    }

    /// Passes over bytes without reporting them: a shortcut for when the sink wants nothing from them.
    #[inline]
    pub fn skip(&mut self, length: usize) {
        self.position += length.min(self.remaining());
    }

    /// Runs `read` with at most `length` bytes in reach, then moves behind them whatever the outcome.
    #[inline]
    pub fn within<T>(&mut self, length: usize, read: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let (outer_end, inner_end) = (self.end, self.position + length.min(self.remaining()));
        self.end = inner_end;
        let outcome = read(self);
        (self.position, self.end) = (inner_end, outer_end);
        outcome
    }

    #[inline]
    fn on_wire(&self, span: Span) -> Span {
        let end = span.end.min(self.bytes.len());
        let start = span.start.min(end);
        self.wire_offsets.map_or(start..end, |offsets| offsets[start].into()..offsets[end].into())
    }
}

/// Reading fields. A frame that ends inside one gets an error.
impl<'bytes> Cursor<'bytes, '_> {
    /// Reads a field by its own layout. Text and bytes without a fixed size take all that is left.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn read(&mut self, def: &'static FieldDef) -> Outcome<Raw<'bytes>> {
        self.read_as(def, def.wire)
    }

    /// Reads a `Wire::Varying` field.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn read_as(&mut self, def: &'static FieldDef, wire: Wire) -> Outcome<Raw<'bytes>> {
        self.read_unscaled(def, wire).map(|raw| def.scale(raw))
    }

    /// Reads an unsigned integer of up to 8 bytes, and returns it unscaled.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn uint(&mut self, def: &'static FieldDef) -> Outcome<u64> {
        self.int(def).map(|number| number as u64)
    }

    /// Reads a signed integer of up to 8 bytes, and returns it unscaled.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn int(&mut self, def: &'static FieldDef) -> Outcome<i64> {
        Ok(self.read_unscaled(def, def.wire)?.as_integer().unwrap_or_default() as i64)
    }

    /// Reads a `Wire::U8` field, and returns it unscaled.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn byte(&mut self, def: &'static FieldDef) -> Outcome<u8> {
        debug_assert_eq!(def.wire, Wire::U8, "{}", def.id);
        let bytes = self.advance(def, 1)?;
        if self.wants.fields {
            self.report_read(def, def.wire, bytes);
        }
        Ok(bytes[0])
    }

    /// Reads an enum, and warns of a code that it does not list.
    #[inline]
    pub fn code(&mut self, def: &'static FieldDef) -> Outcome<u64> {
        let start = self.position;
        let code = self.uint(def)?;
        self.check_code(def, code, self.since(start));
        Ok(code)
    }

    /// Warns if the enum `def` does not list `code`.
    #[inline]
    pub fn check_code(&mut self, def: &'static FieldDef, code: u64, span: Span) {
        if def.label_of(code).is_none() {
            self.report(&common::UNKNOWN_CODE, span, format_args!("{} 0x{code:02X} is not a known code", def.label));
        }
    }

    /// Reads `length` bytes as a `Wire::Text` or `Wire::Bytes` field.
    #[inline]
    pub fn take(&mut self, def: &'static FieldDef, length: usize) -> Outcome<&'bytes [u8]> {
        let bytes = self.advance(def, length)?;
        if self.wants.fields {
            self.report_field(def, def.wire, bytes, def.wire.decode(bytes));
        }
        Ok(bytes)
    }

    /// Reads all that is left as a `Wire::Text` or `Wire::Bytes` field, which may be empty.
    #[inline]
    pub fn take_rest(&mut self, def: &'static FieldDef) -> &'bytes [u8] {
        self.take(def, self.remaining()).unwrap_or_default()
    }

    /// Reads `length` bytes as a `Wire::Varying` field whose value the protocol has worked out itself.
    #[inline]
    pub fn take_with<'v>(&mut self, def: &'static FieldDef, length: usize, value: impl Into<Raw<'v>>) -> Outcome {
        let bytes = self.advance(def, length)?;
        if self.wants.fields {
            self.report_field(def, Wire::Varying, bytes, value.into());
        }
        Ok(())
    }

    /// Reports a field that has no bytes.
    #[inline]
    pub fn derive<'v>(&mut self, def: &'static FieldDef, value: impl Into<Raw<'v>>) {
        if self.wants.fields {
            self.report_field(def, Wire::Derived, &[], value.into());
        }
    }

    /// Reports a text field that has no bytes.
    #[inline]
    pub fn derive_text(&mut self, def: &'static FieldDef, text: Arguments<'_>) {
        if self.wants.fields && self.sink.wants_field(def) {
            self.derive(def, text.to_string().as_str());
        }
    }

    /// Makes the fields that `read` reports the children of a `Wire::Group` field.
    #[inline]
    pub fn group<T>(&mut self, def: &'static FieldDef, read: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.wants.fields {
            self.report_field(def, Wire::Group, &[], Raw::None);
            self.sink.enter();
        }
        let outcome = read(self);
        if self.wants.fields {
            self.sink.leave();
        }
        outcome
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn read_unscaled(&mut self, def: &'static FieldDef, wire: Wire) -> Outcome<Raw<'bytes>> {
        let length = match wire.size() {
            Some(size) => size,
            None if wire == Wire::TerminatedText => self.terminated_length(def)?,
            None => self.remaining(),
        };
        let bytes = self.advance(def, length)?;
        if self.wants.fields {
            self.report_read(def, wire, bytes);
        }
        Ok(wire.decode(bytes))
    }

    fn terminated_length(&mut self, def: &'static FieldDef) -> Outcome<usize> {
        memchr::memchr(0, self.rest()).map(|nul| nul + 1).ok_or_else(|| {
            self.fail(&common::TRUNCATED, self.rest_span(), format_args!("{} has no NUL to end it", def.label))
        })
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn advance(&mut self, def: &'static FieldDef, length: usize) -> Outcome<&'bytes [u8]> {
        let Some(bytes) = self.rest().get(..length) else { return Err(self.cut_short(def, length)) };
        self.position += length;
        Ok(bytes)
    }

    #[cold]
    fn cut_short(&mut self, def: &'static FieldDef, length: usize) -> Stop {
        let (label, needed) = (def.label, Counted(length as u64, "byte"));
        match self.remaining() {
            0 => self.fail(&common::TRUNCATED, self.last(1), format_args!("{label} is missing: it needs {needed}")),
            left => {
                let verb = if left == 1 { "is" } else { "are" };
                let message = format_args!("{label} needs {needed}, but only {left} {verb} left");
                self.fail(&common::TRUNCATED, self.rest_span(), message)
            }
        }
    }

    #[inline(never)]
    fn report_read(&mut self, def: &'static FieldDef, wire: Wire, bytes: &[u8]) {
        self.report_field(def, wire, bytes, def.scale(wire.decode(bytes)));
    }

    #[inline(never)]
    fn report_field(&mut self, def: &'static FieldDef, wire: Wire, bytes: &[u8], value: Raw<'_>) {
        let span = self.on_wire(self.last(bytes.len()));
        self.sink.field(def, wire, span.clone(), value, bytes);
        if let (false, Some(parent)) = (def.bits.is_empty(), value.as_integer()) {
            self.sink.enter();
            for bits in def.bits {
                let number = bits.extract(parent as u64);
                let value = if matches!(bits.wire, Wire::Flag(_)) { Raw::Bool(number != 0) } else { number.into() };
                self.sink.field(bits, bits.wire, span.clone(), value, bytes);
            }
            self.sink.leave();
        }
    }
}

/// Reporting everything but fields. Device text in any of it goes through `Printable`.
impl Cursor<'_, '_> {
    /// Replaces the label of the last field or group.
    #[inline]
    pub fn relabel(&mut self, label: Arguments<'_>) {
        self.note(Note::Label(label));
    }

    /// Replaces the display text of the last field or group.
    #[inline]
    pub fn describe(&mut self, display: Arguments<'_>) {
        self.note(Note::Display(display));
    }

    /// Gives the last field a unit that its definition cannot know.
    #[inline]
    pub fn set_unit(&mut self, unit: &str) {
        self.note(Note::Unit(unit));
    }

    /// Says which bytes the last field, a length or checksum, covers.
    #[inline]
    pub fn covers(&mut self, span: Span) {
        if self.wants.notes {
            self.sink.note(Note::Covers(self.on_wire(span)));
        }
    }

    #[inline]
    fn note(&mut self, note: Note<'_>) {
        if self.wants.notes {
            self.sink.note(note);
        }
    }

    /// Appends to the summary line.
    #[inline]
    pub fn summary(&mut self, text: Arguments<'_>) {
        if self.wants.summary {
            self.sink.summary(text);
        }
    }

    /// Names the device, before its samples and facts.
    #[inline]
    pub fn source(&mut self, name: Arguments<'_>) {
        if self.wants.source {
            self.sink.source(name);
        }
    }

    /// Gives the time that the frame itself states. It is the row's time unless the capture has one.
    #[inline]
    pub fn time(&mut self, time: Time) {
        if self.wants.samples || self.wants.summary {
            self.sink.time(time);
        }
    }

    /// Gives the topic that the frame itself states. It is the row's topic unless the capture has one.
    pub fn topic(&mut self, name: &str) {
        self.sink.topic(name);
    }

    /// Whether any of these little-endian float32 values needs reporting as a sample.
    #[inline]
    pub fn wants_floats(&self, values: &[u8]) -> bool {
        self.sink.wants_floats(values.as_chunks().0)
    }

    #[inline(always)]
    pub fn sample(&mut self, channel: Channel<'_>, value: Raw<'_>, unit: Option<&str>, time: Option<Time>, span: Span) {
        if self.wants.samples {
            self.sink.sample(&Reading { channel, value, unit, time, span: self.on_wire(span) });
        }
    }

    #[inline]
    pub fn fact(&mut self, fact: Fact<'_>) {
        if self.wants.facts {
            self.sink.fact(fact);
        }
    }

    #[inline]
    pub fn report(&mut self, def: &'static DiagnosticDef, span: Span, message: Arguments<'_>) {
        self.sink.diagnostic(def, self.on_wire(span), message);
    }

    /// Reports an error after which nothing more can be read.
    #[cold]
    pub fn fail(&mut self, def: &'static DiagnosticDef, span: Span, message: Arguments<'_>) -> Stop {
        self.report(def, span, message);
        Stop(())
    }

    /// States the checksum that was just read at `field`, right or wrong, with the `(found, expected)` values.
    /// The protocol reports a mismatch itself.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn claim_checksum(
        &mut self,
        algorithm: &'static Checksum,
        alternatives: &'static [&'static Checksum],
        covered: Span,
        field: Span,
        (found, expected): (u32, u32),
    ) {
        self.covers(covered.clone());
        if found == expected {
            self.fact(Fact::Evidence(algorithm.width));
        }
        if self.wants.claims {
            let (frame, covered_on_wire) = (self.bytes, self.on_wire(covered.clone()));
            let claim =
                ChecksumClaim { algorithm, alternatives, frame, covered, field, covered_on_wire, found, expected };
            self.sink.checksum(&claim);
        }
    }

    /// States a length field, with the `(found, expected)` values. The protocol reports a mismatch itself.
    #[inline]
    pub fn claim_length(&mut self, field: Span, (found, expected): (usize, usize), mistakes: &[(&'static str, isize)]) {
        if self.wants.claims {
            self.sink.length(&LengthClaim { field: self.on_wire(field), found, expected, mistakes: mistakes.to_vec() });
        }
    }
}
