//! Looks for the one flipped bit that would explain a wrong checksum or length.

use super::catalogue::Crc;
use super::checksum::Witness;
use super::claims::{Suspect, WrongChecksum};
use super::odds::Support;
use super::{Cause, Mistake};
use crate::model::Span;

/// A byte's offset, and the number of a bit in it; 0 is the lowest.
pub type Bit = (usize, u8);

/// A checksum that is no CRC is searched by trying every bit, which takes quadratic time.
const MAX_TRIED_BYTES: usize = 512;

/// The steps that the search may take in all other frames together.
const WITNESS_STEPS: usize = 2 << 20;

/// How many bytes may be dissected to see which candidates give a valid frame.
const MAX_VERIFIED_BYTES: usize = 256 * 1024;

pub fn is_searchable(claim: &WrongChecksum) -> bool {
    Crc::of(claim.algorithm).is_some() || claim.covered.len() <= MAX_TRIED_BYTES
}

pub fn in_checksum(suspect: &Suspect<'_>, claim: &WrongChecksum, witnesses: &[Witness<'_>]) -> Option<Cause> {
    let (in_data, reachable) = search(suspect, claim);
    // Flipping the last byte of an escape flips the same bit of the byte that it stands for.
    let on_wire = |(at, bit): Bit| (suspect.on_wire(at..at + 1).end - 1, bit);
    let mut bits: Vec<Bit> = in_data.into_iter().map(on_wire).collect();
    let difference = claim.found ^ claim.expected;
    if difference.is_power_of_two() {
        // A checksum may be sent in bytes or in nibbles, and in either order.
        let bit = (difference.trailing_zeros() % 4) as u8;
        let candidates = claim.field.clone().flat_map(|at| [(at, bit), (at, bit + 4)]).map(on_wire);
        bits.extend(candidates.filter(|bit| mends(suspect, *bit)).take(1));
    }
    if bits.len() > 1 && bits.len() * suspect.row.bytes().len() <= MAX_VERIFIED_BYTES {
        let mending: Vec<Bit> = bits.iter().copied().filter(|bit| mends(suspect, *bit)).collect();
        bits = if mending.is_empty() { bits } else { mending };
    }

    let mut steps_left = WITNESS_STEPS;
    let affordable = witnesses.iter().filter(|(_, claim)| {
        let length = claim.covered.len();
        let steps = (8 * length).saturating_mul(if Crc::of(claim.algorithm).is_some() { 1 } else { length });
        steps_left.checked_sub(steps).map(|left| steps_left = left).is_some()
    });
    let fits = |(other, claim): &Witness<'_>| {
        (claim.found ^ claim.expected).is_power_of_two() || !search(other, claim).0.is_empty()
    };
    let width = claim.algorithm.width;
    // Each frame has a flip of its own, so the others show a noisy line but do not vouch for this one.
    let luck = (reachable + usize::from(width)) as f64 / (1u64 << width) as f64;
    (!bits.is_empty()).then(|| cause(suspect, &bits, Support::new(luck, 1.0, affordable.map(fits))))
}

/// The covered bits whose flipping gives the value that was found, and how many values any flip can give.
fn search(suspect: &Suspect<'_>, claim: &WrongChecksum) -> (Vec<Bit>, usize) {
    let (covered, in_frame) = (suspect.covered(claim), |(at, bit): Bit| (claim.covered.start + at, bit));
    if let Some(crc) = Crc::of(claim.algorithm) {
        return (crc.flips(covered.len(), claim.found ^ claim.expected).map(in_frame).collect(), 8 * covered.len());
    }
    let (mut bytes, mut bits, mut values) = (covered.to_vec(), Vec::new(), Vec::new());
    for (at, bit) in every_bit(0..bytes.len()).filter(|_| is_searchable(claim)) {
        bytes[at] ^= 1 << bit;
        let value = (claim.algorithm.compute)(&bytes);
        bytes[at] ^= 1 << bit;
        bits.extend((value == claim.found).then(|| in_frame((at, bit))));
        if let Err(place) = values.binary_search(&value) {
            values.insert(place, value);
        }
    }
    (bits, values.len())
}

pub fn every_bit(span: Span) -> impl Iterator<Item = Bit> {
    span.flat_map(|at| (0..8).map(move |bit| (at, bit)))
}

fn flipped(suspect: &Suspect<'_>, (at, bit): Bit) -> Vec<u8> {
    let mut bytes = suspect.row.bytes().to_vec();
    if let Some(byte) = bytes.get_mut(at) {
        *byte ^= 1 << bit;
    }
    bytes
}

/// Whether flipping this bit of the row makes it valid.
pub fn mends(suspect: &Suspect<'_>, bit: Bit) -> bool {
    suspect.row.with_bytes(&flipped(suspect, bit)).verdict().is_valid()
}

/// Any one of `bits`, of which there is at least one, was flipped.
pub fn cause(suspect: &Suspect<'_>, bits: &[Bit], support: Support) -> Cause {
    let (at, bit) = bits[0];
    let sentence = match bits.len() {
        1 => {
            let field = suspect.field_at(at).map(|def| format!(" ({})", def.label)).unwrap_or_default();
            format!("One bit flipped on the way: bit {bit} of byte {at}{field}.")
        }
        count if bits.iter().all(|other| other.1 == bit) => {
            format!("One bit flipped on the way: bit {bit} of one of {count} bytes. The checksum cannot tell which.")
        }
        count => format!("One bit flipped on the way: one of {count} bits. The checksum cannot tell which."),
    };
    let flipped_back = (bits.len() == 1 && mends(suspect, bits[0])).then(|| flipped(suspect, bits[0]));
    let spans = bits.iter().map(|(at, _)| *at..at + 1).collect();
    Cause { flipped_back, ..Cause::new(Mistake::FlippedBit, sentence, spans, support) }
}
