//! Tries the usual mistakes on a wrong length.

use super::claims::Suspect;
use super::odds::Support;
use super::{Cause, Explanation, Mistake, flip, rank};
use crate::model::LengthClaim;
use crate::model::text::Grouped;

/// Lost and stray bytes make small differences common, so a length that fits is worth only 4 bits.
const LUCK_EACH: f64 = 1.0 / 16.0;

/// Beside the protocol's own: one more, one less, swapped bytes and a flipped bit.
const GENERAL_IDEAS: usize = 4;

pub fn explain(suspect: &Suspect<'_>, claim: &LengthClaim, others: &[Suspect<'_>]) -> Explanation {
    let def = suspect.field_at(claim.field.start);
    let mut witnesses = Vec::new();
    for other in others {
        witnesses.extend(other.lengths.iter().find(|its| other.field_at(its.field.start) == def));
    }
    let luck_here = (claim.mistakes.len() + GENERAL_IDEAS) as f64 * LUCK_EACH;
    let support = |fits: &dyn Fn(&LengthClaim) -> bool, luck_each: f64| {
        fits(claim).then(|| Support::new(luck_here, luck_each, witnesses.iter().map(|other| fits(other))))
    };
    let cause = |mistake, sentence: String, fits: &dyn Fn(&LengthClaim) -> bool| {
        Some(Cause::new(mistake, sentence, vec![claim.field.clone()], support(fits, LUCK_EACH)?))
    };
    let direction = if excess(claim) > 0 { "high" } else { "low" };
    let off_by = format!("{} too {direction}", Grouped(excess(claim).unsigned_abs()));

    let mut causes = Vec::new();
    for (name, _) in &claim.mistakes {
        // What a part adds may differ from frame to frame.
        let fits = |its: &LengthClaim| its.mistakes.iter().any(|(same, by)| same == name && *by as i64 == excess(its));
        causes.extend(cause(Mistake::Miscount, format!("The length is {off_by}: it {name}."), &fits));
    }
    let is_off_by_one = |its: &LengthClaim| excess(its).abs() == 1 && excess(its) == excess(claim);
    causes.extend(cause(Mistake::OffByOne, format!("The length is off by one: {off_by}."), &is_off_by_one));
    let is_swapped =
        |its: &LengthClaim| its.field.len() == 2 && usize::from((its.found as u16).swap_bytes()) == its.expected;
    causes.extend(cause(Mistake::SwappedBytes, "The length's two bytes are swapped.".into(), &is_swapped));
    if let Some(support) = support(&|its| (its.found ^ its.expected).is_power_of_two(), 1.0) {
        let bit = flip::every_bit(claim.field.clone()).find(|bit| flip::mends(suspect, *bit));
        causes.extend(bit.map(|bit| flip::cause(suspect, &[bit], support)));
    }

    let lost = if excess(claim) > 0 { "The frame may be cut short" } else { "The frame may hold stray bytes" };
    let if_none = format!("The length is {off_by}, which no usual mistake explains. {lost}.");
    let (causes, verdict) = rank(causes, if_none, &format!("This is only a guess on so few frames. {lost} instead."));
    let facts = vec![("Expected", claim.expected.to_string()), ("Found", claim.found.to_string())];
    Explanation { title: "Wrong length", field: claim.field.clone(), covered: None, facts, causes, verdict }
}

fn excess(claim: &LengthClaim) -> i64 {
    claim.found as i64 - claim.expected as i64
}
