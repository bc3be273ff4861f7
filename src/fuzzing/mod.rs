//! The fuzz targets. `scripts/fuzz` runs them under libFuzzer, and the tests run them on their seeds.
//!
//! A target reads its choices from the first bytes of its input, and panics if an invariant does not hold.

mod analyses;
mod frames;
pub(crate) mod invariants;
mod readers;
mod seal;
mod seeds;

pub use seeds::seeds;

use crate::protocol::{PROTOCOLS, by_id};

/// The names that `run` takes.
pub fn targets() -> Vec<&'static str> {
    PROTOCOLS.iter().map(|protocol| protocol.id).chain(["text", "files", "filter", "link"]).collect()
}

/// Runs one target on one input.
pub fn run(target: &str, input: &[u8]) {
    let input = Input(input);
    match (target, by_id(target)) {
        (_, Some(protocol)) => frames::run(protocol, input),
        ("text", _) => readers::text(input),
        ("files", _) => readers::files(input),
        ("filter", _) => readers::filter(input),
        ("link", _) => readers::link(input),
        _ => panic!("there is no target \"{target}\"; there are {}", targets().join(", ")),
    }
}

/// The bytes that are still to be read.
struct Input<'a>(&'a [u8]);

impl Input<'_> {
    /// Zero once they have run out.
    fn choice(&mut self) -> usize {
        self.0.split_off_first().map_or(0, |byte| usize::from(*byte))
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.choice() % choices.len()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_target_passes_a_spread_of_its_seeds() {
        for target in targets() {
            let seeds = seeds(target);
            assert!(seeds.len() >= 10, "{target} has {} seeds", seeds.len());
            seeds.iter().step_by(seeds.len() / 10).for_each(|seed| run(target, seed));
        }
    }
}
