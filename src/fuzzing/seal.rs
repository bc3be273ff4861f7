//! Puts the right lengths and checksums into mutated frames, so that they reach the code behind those checks.

use std::fmt::Arguments;

use super::frames::Piece;
use crate::analysis::{Plan, RowView, Splitter};
use crate::capture::{Capture, Stamp};
use crate::model::{ChecksumClaim, DiagnosticDef, Field, LengthClaim, Role, Sink, Span, Wants};
use crate::protocol::{Protocol, Settings};

/// The wrong values that a dissector reports, each as found and as expected.
#[derive(Default)]
struct Claims {
    lengths: Vec<(Span, u64, u64)>,
    checksums: Vec<(u64, u64)>,
}

impl Sink for Claims {
    fn wants(&self) -> Wants {
        Wants { claims: true, ..Wants::NOTHING }
    }

    fn diagnostic(&mut self, _: &'static DiagnosticDef, _: Span, _: Arguments<'_>) {}

    fn checksum(&mut self, claim: &ChecksumClaim<'_>) {
        self.checksums.extend((claim.found != claim.expected).then(|| (claim.found.into(), claim.expected.into())));
    }

    fn length(&mut self, claim: &LengthClaim) {
        let (found, expected) = (claim.found as u64, claim.expected as u64);
        self.lengths.extend((found != expected).then(|| (claim.field.clone(), found, expected)));
    }
}

/// Mends the pieces that ask for it. A mended length or inner checksum changes the outer one, so it takes rounds.
pub fn seal(protocol: &'static Protocol, settings: &Settings, pieces: &mut [Piece]) {
    for _ in 0..3 {
        let mut capture = Capture::new();
        let sealed = pieces.iter().filter(|piece| piece.is_sealed);
        sealed.for_each(|piece| capture.push_message(Stamp::default(), &piece.bytes));
        let mut bytes = Vec::new();
        let mut splitter = Splitter::new(Plan::single(protocol, settings.clone()), &capture);
        splitter.advance(&capture, usize::MAX, &mut |row| bytes.extend(mended(row)));
        if bytes == capture.bytes() {
            return;
        }
        for piece in pieces.iter_mut().filter(|piece| piece.is_sealed) {
            piece.bytes = bytes.drain(..piece.bytes.len()).collect();
        }
    }
}

fn mended(row: &RowView<'_>) -> Vec<u8> {
    let (mut claims, mut bytes) = (Claims::default(), row.bytes().to_vec());
    row.dissect(&mut claims);
    for (span, found, expected) in claims.lengths {
        overwrite(&mut bytes[span], found, expected);
    }
    if let Some((found, expected)) = claims.checksums.first() {
        let fields = row.to_row().fields;
        Field::walk(&fields).filter(holds_checksum).any(|field| overwrite(&mut bytes[field.span()], *found, *expected));
    }
    bytes
}

fn holds_checksum(field: &&Field) -> bool {
    field.role == Role::Checksum && field.length > 0 && field.def.is_some_and(|def| def.computed)
}

/// Finds the layout in which `field` holds `found`, in whole bytes or their low bits, and writes `expected` in it.
fn overwrite(field: &mut [u8], found: u64, expected: u64) -> bool {
    let length = field.len();
    for (bits, high_first) in [(8, false), (8, true), (4, true), (4, false), (7, true), (7, false)] {
        let mask = u8::MAX >> (8 - bits);
        let digit = |number: u64, at: usize| {
            let place = if high_first { length - 1 - at } else { at };
            number.checked_shr((bits * place) as u32).unwrap_or(0) as u8 & mask
        };
        if field.iter().enumerate().all(|(at, byte)| byte & mask == digit(found, at)) {
            field.iter_mut().enumerate().for_each(|(at, byte)| *byte = *byte & !mask | digit(expected, at));
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Index;
    use crate::protocol::PROTOCOLS;
    use crate::testkit::{decode, settings};

    #[test]
    fn a_damaged_checksum_is_mended_in_every_protocol_that_has_one() {
        for protocol in PROTOCOLS {
            let (mut tried, mut restored) = (0, 0);
            for template in protocol.templates.iter().filter(|template| !template.hex.contains('\n')) {
                let row = decode(protocol.id, template.hex, template.settings).remove(0);
                let Some(holder) = Field::walk(&row.fields).filter(holds_checksum).last() else { continue };
                let mut damaged = row.bytes.clone();
                damaged[holder.span().end - 1] ^= 1;
                let capture = Capture::from_bytes(row.bytes.clone());
                let index = Index::build(Plan::single(protocol, settings(template.settings)), &capture);
                tried += 1;
                restored += u32::from(mended(&index.view(&capture, 0).unwrap().with_bytes(&damaged)) == row.bytes);
            }
            assert!(restored * 10 >= tried * 9, "{}: {restored} of {tried}", protocol.id);
            assert_eq!(tried == 0, protocol.id == "wilow", "{}", protocol.id);
        }
    }
}
