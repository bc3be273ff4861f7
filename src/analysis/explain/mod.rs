//! Says why a checksum or length is wrong, repairs the frame, and compares two rows. It knows protocols only by the
//! claims that their dissectors make, and runs only when asked.

mod align;
mod catalogue;
mod checksum;
mod claims;
mod compare;
mod flip;
mod length;
mod odds;
mod range;
mod recipe;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

pub use compare::compare;
pub use odds::Confidence;

use claims::Suspect;
use odds::Support;

use super::encode::encode;
use super::{Index, RowView};
use crate::capture::Capture;
use crate::model::Span;
use crate::protocol::Settings;

/// The most causes that one explanation lists.
const MAX_CAUSES: usize = 4;

/// One wrong checksum or length. Spans are offsets into the row's bytes, and all text is safe to show.
#[derive(Clone, Debug, PartialEq)]
pub struct Explanation {
    /// "Wrong checksum" or "Wrong length".
    pub title: &'static str,
    /// The bytes that hold the wrong value.
    pub field: Span,
    /// The bytes that a checksum covers.
    pub covered: Option<Span>,
    /// For a small table: ("Algorithm", "CRC-16/M17"), ("Covers", …), ("Expected", "7DB5"), ("Found", "1234").
    pub facts: Vec<(&'static str, String)>,
    /// The mistakes that fit, best first.
    pub causes: Vec<Cause>,
    /// What to make of them, in a sentence or two.
    pub verdict: String,
}

/// A mistake that would give the value that was found.
#[derive(Clone, Debug, PartialEq)]
pub struct Cause {
    pub mistake: Mistake,
    /// "The checksum's two bytes are swapped."
    pub sentence: String,
    /// "Fits 41 of 41 different bad frames. Luck would do that less than once in a million times."
    pub evidence: String,
    pub confidence: Confidence,
    /// The bytes that the sentence speaks of.
    pub spans: Vec<Span>,
    support: Support,
    /// The row with the bit flipped back, if it is known which.
    flipped_back: Option<Vec<u8>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mistake {
    SwappedBytes,
    /// Another of the protocol's algorithms, or a simple sum.
    OtherAlgorithm,
    CataloguedCrc,
    /// Another start value, reflection or final XOR.
    Parameters,
    Range,
    AfterEscaping,
    /// The same value in every frame.
    Constant,
    FlippedBit,
    /// A length that counts or leaves out a part of the frame.
    Miscount,
    OffByOne,
}

/// Explains each wrong checksum and length of `row`, which may be a draft. The best explained comes first.
/// Ideas are tested on the nearest other bad frames of `index`.
pub fn explain(index: &Index, capture: &Capture, row: RowView<'_>) -> Vec<Explanation> {
    let suspect = Suspect::of(row);
    if suspect.is_cleared() {
        return Vec::new();
    }
    let others = claims::other_suspects(index, capture, row);
    let lengths = suspect.lengths.iter().map(|claim| length::explain(&suspect, claim, &others));
    let checksums = suspect.checksums.iter().map(|claim| checksum::explain(&suspect, claim, &others));
    let mut explanations: Vec<_> = lengths.chain(checksums).collect();
    let best = explanations.iter().map(|each| each.causes.first().map(|cause| cause.confidence));
    if let Some((at, _)) = best.enumerate().rev().max_by_key(|(_, confidence)| *confidence) {
        explanations[..=at].rotate_right(1);
    }
    explanations
}

impl Explanation {
    /// What `repair` will do, for its button.
    pub fn repair_hint(&self) -> &'static str {
        match self.flipped_back() {
            Some(_) => "Flips the bit back.",
            None => "Keeps the content, and computes lengths and checksums afresh.",
        }
    }

    /// The bytes that should have been sent, or why they cannot be told.
    pub fn repair(&self, row: RowView<'_>, settings: &Settings) -> Result<Vec<u8>, String> {
        if let Some(bytes) = self.flipped_back() {
            return Ok(bytes.clone());
        }
        let protocol = row.protocol().ok_or("Only a frame can be repaired.")?;
        let bytes = encode(protocol, &row.to_row().fields, settings, false)
            .map_err(|error| format!("The frame has another fault that must be mended first: {error}"))?;
        match Suspect::of(row.with_bytes(&bytes)).is_cleared() {
            true => Ok(bytes),
            false => Err("Too little of the frame can be read to rebuild it.".into()),
        }
    }

    /// A guess never changes the content.
    fn flipped_back(&self) -> Option<&Vec<u8>> {
        self.causes.first().filter(|cause| cause.confidence > Confidence::Weak)?.flipped_back.as_ref()
    }
}

impl Cause {
    fn new(mistake: Mistake, sentence: String, spans: Vec<Span>, support: Support) -> Self {
        let (evidence, confidence) = (support.sentence(), support.confidence());
        Self { mistake, sentence, evidence, confidence, spans, support, flipped_back: None }
    }
}

/// Keeps the causes that are worth reading, best first, and sums them up. Equal ones stay in their order.
fn rank(mut fitting: Vec<Cause>, if_none: String, if_weak: &str) -> (Vec<Cause>, String) {
    let mut causes: Vec<Cause> = Vec::new();
    while causes.len() < MAX_CAUSES {
        let merit = |at: &usize| {
            (fitting[*at].confidence, fitting[*at].mistake != Mistake::FlippedBit, fitting[*at].support.fits)
        };
        let Some(best) = (0..fitting.len()).rev().max_by_key(merit) else { break };
        causes.push(fitting.remove(best));
    }
    let Some((confidence, fits)) = causes.first().map(|best| (best.confidence, best.support.fits)) else {
        return (causes, if_none);
    };
    if confidence == Confidence::Confident {
        causes.retain(|cause| cause.confidence == confidence && cause.support.fits >= fits);
    }
    let verdict = match (confidence, causes.len()) {
        (Confidence::Confident, 1) => "This is very likely the cause.",
        (Confidence::Confident, _) => "One of these is very likely the cause; this capture cannot tell them apart.",
        (Confidence::Plausible, _) => "This may be the cause, but luck is not ruled out.",
        (Confidence::Weak, _) => if_weak,
    };
    (causes, verdict.into())
}
