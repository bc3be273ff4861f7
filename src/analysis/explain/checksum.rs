//! Tries the usual mistakes on a wrong checksum.

use super::claims::{Suspect, WrongChecksum};
use super::odds::{Confidence, Support};
use super::range::place;
use super::recipe::{Recipe, hex};
use super::{Cause, Explanation, flip, rank};
use crate::model::text::Counted;

pub type Witness<'a> = (&'a Suspect<'a>, &'a WrongChecksum);

pub fn explain(suspect: &Suspect<'_>, claim: &WrongChecksum, others: &[Suspect<'_>]) -> Explanation {
    let witnesses = witnesses((suspect, claim), others);
    let (fitting, ideas) = try_usual(suspect, claim);
    let luck_each = 1.0 / (1u64 << claim.algorithm.width) as f64;
    let cause = |recipe: Recipe, swapped: bool, luck_here: f64| {
        let fits = |(other, claim): &Witness<'_>| recipe.value(other, claim) == Some(sent(claim, swapped));
        let (mistake, mut sentence, spans) = recipe.describe(suspect, claim);
        if swapped && !matches!(recipe, Recipe::Right) {
            sentence.push_str(" Its two bytes are swapped as well.");
        }
        Cause::new(mistake, sentence, spans, Support::new(luck_here, luck_each, witnesses.iter().map(fits)))
    };
    let ideas_luck = ideas as f64 * luck_each;
    let mut causes: Vec<_> = fitting.into_iter().map(|(recipe, swapped)| cause(recipe, swapped, ideas_luck)).collect();

    // This frame is no evidence for a parameter that was solved from it, so the others must speak for it.
    let most_fits = causes.iter().map(|cause| cause.support.fits).max().unwrap_or(1);
    let solved = Recipe::solved(claim).map(|recipe| cause(recipe, false, ideas as f64));
    causes.extend(
        solved.into_iter().filter(|cause| cause.support.fits > most_fits && cause.confidence > Confidence::Weak),
    );
    causes.extend(flip::in_checksum(suspect, claim, &witnesses));

    let flips = if flip::is_searchable(claim) {
        "nor does one flipped bit"
    } else {
        "and the frame is too long to search for a flipped bit"
    };
    let if_none = format!(
        "None of {ideas} usual mistakes gives this value, {flips}. Several bits may be damaged, or bytes lost."
    );
    let if_weak =
        format!("This is only a guess: a match of {} bits on so few frames proves little.", claim.algorithm.width);
    let (causes, verdict) = rank(causes, if_none, &if_weak);

    let escaped = if claim.covered_on_wire.len() == claim.covered.len() { "" } else { " with escapes undone" };
    let covers =
        format!("{} ({}{escaped})", place(&claim.covered_on_wire), Counted(claim.covered.len() as u64, "byte"));
    let facts = vec![
        ("Algorithm", claim.algorithm.name.into()),
        ("Covers", covers),
        ("Expected", hex(claim, claim.expected)),
        ("Found", hex(claim, claim.found)),
    ];
    let (field, covered) = (suspect.on_wire(claim.field.clone()), Some(claim.covered_on_wire.clone()));
    Explanation { title: "Wrong checksum", field, covered, facts, causes, verdict }
}

/// The recipes that fit, each with whether its bytes are swapped, and the number of ideas that were tried.
fn try_usual(suspect: &Suspect<'_>, claim: &WrongChecksum) -> (Vec<(Recipe, bool)>, usize) {
    let (mut fitting, mut ideas) = (Vec::<(Recipe, bool)>::new(), 0);
    for recipe in Recipe::usual(suspect, claim) {
        let value = recipe.value(suspect, claim);
        let orders = if claim.algorithm.width == 16 && recipe.may_be_swapped() { &[false, true][..] } else { &[false] };
        ideas += orders.len();
        let is_same = |known: Recipe| {
            let known = if matches!(known, Recipe::Right) { Recipe::Algorithm(claim.algorithm) } else { known };
            known.is_same_algorithm(recipe, claim)
        };
        let order = orders.iter().find(|swapped| value == Some(sent(claim, **swapped)));
        if let Some(swapped) = order.filter(|_| !fitting.iter().any(|(known, _)| is_same(*known))) {
            fitting.push((recipe, *swapped));
        }
    }
    (fitting, ideas)
}

fn sent(claim: &WrongChecksum, swapped: bool) -> u32 {
    if swapped { (claim.found as u16).swap_bytes().into() } else { claim.found }
}

/// The other wrong checksums of this algorithm. The same value over the same bytes counts once, whatever lies around.
fn witnesses<'a>(own: Witness<'a>, others: &'a [Suspect<'a>]) -> Vec<Witness<'a>> {
    let mut witnesses = vec![own];
    for other in others {
        for claim in other.checksums.iter().filter(|claim| std::ptr::eq(claim.algorithm, own.1.algorithm)) {
            let repeats =
                |(known, its): &Witness<'_>| its.found == claim.found && known.covered(its) == other.covered(claim);
            if !witnesses.iter().any(repeats) {
                witnesses.push((other, claim));
            }
        }
    }
    witnesses.split_off(1)
}
