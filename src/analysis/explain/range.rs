//! The wrong bytes that a sender may run the right algorithm over.

use super::claims::{Suspect, WrongChecksum};
use crate::model::text::Counted;
use crate::model::{FieldDef, Role, Span};

/// How many single fields are tried in or out of the range, and among how many they are looked for.
const FIELDS_TRIED: usize = 8;
const FIELDS_SEARCHED: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Front {
    /// So many bytes later; earlier if negative.
    Moved(isize),
    FrameStart,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Back {
    Right,
    OneShort,
    /// Takes in the byte that follows the checksum, such as an end delimiter.
    Trailer,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Range {
    Edges(Front, Back),
    /// The first such field is left out if it is covered, and taken in if it is not.
    Toggled(&'static FieldDef),
}

impl Range {
    /// The ranges worth trying on this frame. No two give the same bytes.
    pub fn candidates(suspect: &Suspect<'_>, claim: &WrongChecksum) -> Vec<Self> {
        let fronts = [0, -1, -2, -3, -4, 1, 2].map(Front::Moved).into_iter().chain([Front::FrameStart]);
        let edges =
            fronts.flat_map(|front| [Back::Right, Back::OneShort, Back::Trailer].map(|b| Self::Edges(front, b)));
        let mut toggled = Vec::new();
        for (def, _) in suspect.fields.iter().take(FIELDS_SEARCHED) {
            let is_structure = matches!(def.role, Role::Framing | Role::Length | Role::Control | Role::Address);
            if is_structure && toggled.len() < FIELDS_TRIED && !toggled.contains(&Self::Toggled(def)) {
                toggled.push(Self::Toggled(def));
            }
        }
        let mut seen = vec![vec![claim.covered.clone()]];
        let is_new = |range: &Self| {
            range.pieces(suspect, claim).filter(|pieces| !seen.contains(pieces)).map(|new| seen.push(new)).is_some()
        };
        edges.chain(toggled).filter(is_new).collect()
    }

    pub fn bytes(self, suspect: &Suspect<'_>, claim: &WrongChecksum) -> Option<Vec<u8>> {
        Some(self.pieces(suspect, claim)?.into_iter().map(|piece| &suspect.frame()[piece]).collect::<Vec<_>>().concat())
    }

    /// The sentence, and the bytes of the row that are wrongly in or out.
    pub fn describe(self, suspect: &Suspect<'_>, claim: &WrongChecksum) -> (String, Vec<Span>) {
        let (used, right) = (self.pieces(suspect, claim).unwrap_or_default(), [claim.covered.clone()]);
        let (mut clauses, mut spans) = (Vec::new(), Vec::new());
        for (verb, wrong) in [("includes", without(&used, &right)), ("omits", without(&right, &used))] {
            let names: Vec<_> = wrong.iter().map(|span| name(suspect, span.clone())).collect();
            clauses.extend((!names.is_empty()).then(|| format!("{verb} {}", names.join(" and "))));
            spans.extend(wrong.into_iter().map(|span| suspect.on_wire(span)));
        }
        (format!("The sender's range {}.", clauses.join(", and ")), spans)
    }

    /// The stretches of the frame that are summed, in order.
    fn pieces(self, suspect: &Suspect<'_>, claim: &WrongChecksum) -> Option<Vec<Span>> {
        let Span { start, end } = claim.covered;
        let pieces = match self {
            Self::Edges(front, back) => {
                let start = if let Front::Moved(by) = front { start.checked_add_signed(by)? } else { 0 };
                match back {
                    Back::Right => [start..end, 0..0],
                    Back::OneShort => [start..end.checked_sub(1)?, 0..0],
                    Back::Trailer => [start..end, claim.field.end..claim.field.end + 1],
                }
            }
            Self::Toggled(def) => {
                let (_, span) = suspect.fields.iter().find(|(known, _)| std::ptr::eq(*known, def))?;
                match suspect.in_frame(span.clone()) {
                    field if field.end == start => [field.start..end, 0..0],
                    field if field.end < start => [field, start..end],
                    field if field.start >= end => [start..end, field],
                    field => [start..field.start, field.end..end],
                }
            }
        };
        let is_within = pieces.iter().all(|piece| suspect.frame().get(piece.clone()).is_some());
        let pieces: Vec<_> = pieces.into_iter().filter(|piece| !piece.is_empty()).collect();
        (is_within && !pieces.is_empty()).then_some(pieces)
    }
}

/// The parts of `spans` that are in none of `removed`.
fn without(spans: &[Span], removed: &[Span]) -> Vec<Span> {
    removed.iter().fold(spans.to_vec(), |spans, cut| {
        let around = |span: Span| [span.start..span.end.min(cut.start), span.start.max(cut.end)..span.end];
        spans.into_iter().flat_map(around).filter(|span| !span.is_empty()).collect()
    })
}

/// "byte 1 (Head)", "bytes 0 to 1 (Sync, Head)".
fn name(suspect: &Suspect<'_>, span: Span) -> String {
    let span = suspect.on_wire(span);
    let overlapping = suspect.fields.iter().filter(|(_, field)| field.start < span.end && span.start < field.end);
    match overlapping.map(|(def, _)| def.label).take(6).collect::<Vec<_>>() {
        labels if labels.is_empty() => place(&span),
        labels => format!("{} ({})", place(&span), labels.join(", ")),
    }
}

/// "byte 3", "bytes 2 to 9".
pub fn place(span: &Span) -> String {
    match span.len() {
        0 => Counted(0, "byte").to_string(),
        1 => format!("byte {}", span.start),
        _ => format!("bytes {} to {}", span.start, span.end - 1),
    }
}
