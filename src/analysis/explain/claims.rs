//! Collects the wrong claims of a row, and of the bad frames around it.

use std::fmt::Arguments;

use crate::analysis::{Index, RowView};
use crate::capture::Capture;
use crate::model::{
    Checksum, ChecksumClaim, DiagnosticDef, FieldDef, LengthClaim, Raw, RowKind, Severity, Sink, Span, Verdict, Wants,
    Wire,
};

/// Bounds on the search for other bad frames, so that the size of the capture does not matter.
const ROWS_EACH_WAY: usize = 250_000;
const MAX_DISSECTED: usize = 1024;
const MAX_DISSECTED_BYTES: usize = 128 * 1024;
const MAX_OTHERS: usize = 99;

/// The most wrong checksums, and wrong lengths, that are explained in one row.
const MAX_CLAIMS: usize = 4;

/// A row with what is wrong in it.
pub struct Suspect<'a> {
    pub row: RowView<'a>,
    pub checksums: Vec<WrongChecksum>,
    pub lengths: Vec<LengthClaim>,
    /// The fields that have bytes of their own, as offsets into the row.
    pub fields: Vec<(&'static FieldDef, Span)>,
    /// Where each byte of the frame starts in the row, and where the last ends. Empty without escapes.
    wire_offsets: Vec<usize>,
    unescaped: Option<Vec<u8>>,
    verdict: Verdict,
}

/// A `ChecksumClaim` without its bytes.
pub struct WrongChecksum {
    pub algorithm: &'static Checksum,
    pub alternatives: &'static [&'static Checksum],
    pub covered: Span,
    pub field: Span,
    pub covered_on_wire: Span,
    pub found: u32,
    pub expected: u32,
}

impl<'a> Suspect<'a> {
    pub fn of(row: RowView<'a>) -> Self {
        let (checksums, lengths, fields, wire_offsets, unescaped, verdict) = Default::default();
        let mut suspect = Self { row, checksums, lengths, fields, wire_offsets, unescaped, verdict };
        row.dissect(&mut suspect);
        suspect
    }

    /// Whether there is nothing to explain.
    pub fn is_cleared(&self) -> bool {
        self.verdict.is_valid() || (self.checksums.is_empty() && self.lengths.is_empty())
    }

    /// The bytes with escapes undone, which a checksum's spans count in.
    pub fn frame(&self) -> &[u8] {
        self.unescaped.as_deref().unwrap_or(self.row.bytes())
    }

    pub fn covered(&self, claim: &WrongChecksum) -> &[u8] {
        &self.frame()[claim.covered.clone()]
    }

    pub fn on_wire(&self, span: Span) -> Span {
        let offset = |at: usize| self.wire_offsets.get(at).copied().unwrap_or(at);
        offset(span.start)..offset(span.end)
    }

    pub fn in_frame(&self, span: Span) -> Span {
        let offset = |at: usize| match self.wire_offsets.is_empty() {
            true => at.min(self.frame().len()),
            false => self.wire_offsets.partition_point(|start| *start < at),
        };
        offset(span.start)..offset(span.end)
    }

    /// The field that holds this byte of the row.
    pub fn field_at(&self, offset: usize) -> Option<&'static FieldDef> {
        self.fields.iter().find(|(_, span)| span.contains(&offset)).map(|(def, _)| *def)
    }
}

impl Sink for Suspect<'_> {
    fn wants(&self) -> Wants {
        Wants { claims: true, fields: true, ..Wants::NOTHING }
    }

    fn diagnostic(&mut self, def: &'static DiagnosticDef, span: Span, message: Arguments<'_>) {
        self.verdict.diagnostic(def, span, message);
    }

    fn field(&mut self, def: &'static FieldDef, _: Wire, span: Span, _: Raw<'_>, _: &[u8]) {
        if !span.is_empty() && def.mask().is_none() {
            self.fields.push((def, span));
        }
    }

    fn checksum(&mut self, claim: &ChecksumClaim<'_>) {
        let ChecksumClaim { algorithm, alternatives, frame, covered, field, covered_on_wire, found, expected } =
            claim.clone();
        let in_bounds = frame.get(covered.clone()).and(frame.get(field.clone())).is_some();
        if found == expected || !in_bounds || self.checksums.len() == MAX_CLAIMS {
            return;
        }
        if self.checksums.is_empty() && frame != self.row.bytes() {
            self.wire_offsets = wire_offsets(frame, self.row.bytes());
            self.unescaped = Some(frame.to_vec());
        }
        self.checksums.push(WrongChecksum {
            algorithm,
            alternatives,
            covered,
            field,
            covered_on_wire,
            found,
            expected,
        });
    }

    fn length(&mut self, claim: &LengthClaim) {
        if claim.found != claim.expected && self.lengths.len() < MAX_CLAIMS {
            self.lengths.push(claim.clone());
        }
    }
}

/// Finds the value that, as the first of two bytes which stand for one, turns `frame` into `wire`.
fn wire_offsets(frame: &[u8], wire: &[u8]) -> Vec<usize> {
    let offsets_under = |escape: u8| {
        let mut offsets = vec![0];
        for byte in frame {
            let at = offsets[offsets.len() - 1];
            let sent = wire.get(at).filter(|sent| **sent == escape || *sent == byte)?;
            offsets.push((at + 1 + usize::from(*sent == escape)).min(wire.len()));
        }
        // A frame that was cut may end in half an escape.
        (offsets[frame.len()] + 1 >= wire.len()).then_some(offsets)
    };
    // An escaped escape differs from its frame only in the second byte.
    let differs = frame.iter().zip(wire).position(|(byte, sent)| byte != sent).unwrap_or(frame.len());
    wire.iter().take(differs + 1).rev().take(3).find_map(|escape| offsets_under(*escape)).unwrap_or_default()
}

/// The nearest frames of the same protocol with a wrong claim. No two are identical, and none equals `row`.
pub fn other_suspects<'a>(index: &'a Index, capture: &'a Capture, row: RowView<'_>) -> Vec<Suspect<'a>> {
    let here = row.index() as usize;
    let reach = ROWS_EACH_WAY.min(here.max(index.len()));
    let outwards = (1..=reach).flat_map(|distance| [here.wrapping_sub(distance), here + distance]);
    let bad = outwards.filter(|at| index.health(*at) == Some((RowKind::Frame, Some(Severity::Error))));
    let (mut others, mut bytes_left) = (Vec::<Suspect<'a>>::new(), MAX_DISSECTED_BYTES);
    for view in bad.take(MAX_DISSECTED).filter_map(|at| index.view(capture, at)) {
        let Some(left) = bytes_left.checked_sub(view.bytes().len()) else { continue };
        let is_repeat = view.bytes() == row.bytes() || others.iter().any(|other| other.row.bytes() == view.bytes());
        bytes_left = left;
        if !is_repeat && view.protocol() == row.protocol() {
            others.extend(Some(Suspect::of(view)).filter(|other| !other.is_cleared()));
        }
        if others.len() == MAX_OTHERS {
            break;
        }
    }
    others
}
