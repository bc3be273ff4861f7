//! A state for each of a bounded number of sources.

/// The most streams, and the most downloads, that are followed at once.
const MAX_FOLLOWED: usize = 4096;

#[derive(Default)]
pub struct Followed<T> {
    sources: Sources,
    states: Vec<T>,
}

impl<T: Default> Followed<T> {
    pub fn get(&self, source: u64) -> Option<&T> {
        Some(&self.states[self.sources.slot(source).ok()?])
    }

    /// The state of one source. When there are too many, the lowest one makes room.
    pub fn entry(&mut self, source: u64) -> &mut T {
        let slot = self.sources.slot(source).unwrap_or_else(|place| {
            let slot = self.sources.admit(source, place);
            match self.states.get_mut(slot) {
                Some(state) => *state = T::default(),
                None => self.states.push(T::default()),
            }
            slot
        });
        &mut self.states[slot]
    }

    pub fn states_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.states.iter_mut()
    }
}

/// The sources in ascending order, each with the slot of its state. So a new one moves no states.
#[derive(Default)]
struct Sources(Vec<(u64, usize)>);

impl Sources {
    /// The error is the place where the source would go.
    fn slot(&self, source: u64) -> Result<usize, usize> {
        self.0.binary_search_by_key(&source, |(own, _)| *own).map(|place| self.0[place].1)
    }

    fn admit(&mut self, source: u64, place: usize) -> usize {
        let count = self.0.len();
        if count < MAX_FOLLOWED {
            self.0.insert(place, (source, count));
            return count;
        }
        let (place, (_, slot)) = (place.saturating_sub(1), self.0[0]);
        self.0.copy_within(1..place + 1, 0);
        self.0[place] = (source, slot);
        slot
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn it_keeps_what_a_map_does_that_drops_its_lowest_key() {
        let (mut followed, mut map) = (Followed::<u32>::default(), BTreeMap::<u64, u32>::new());
        let sources = (0..3 * MAX_FOLLOWED as u64).map(|step| step * step % 10_007);
        for source in sources.clone() {
            if map.len() == MAX_FOLLOWED && !map.contains_key(&source) {
                map.pop_first();
            }
            *map.entry(source).or_default() += 1;
            *followed.entry(source) += 1;
        }
        assert_eq!((map.len(), followed.states_mut().count()), (MAX_FOLLOWED, MAX_FOLLOWED));
        sources.for_each(|source| assert_eq!(followed.get(source), map.get(&source), "source {source}"));
    }
}
