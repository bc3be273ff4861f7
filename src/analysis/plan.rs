//! Which protocol decodes which bytes, with which settings.

use crate::protocol::{Protocol, Settings};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    /// Each protocol applies from its offset up to the next. Bytes under none are noise.
    pub stretches: Vec<(u64, Option<&'static Protocol>)>,
    /// The user's settings, and what detection chose for those on `auto`.
    pub settings: Settings,
}

impl Plan {
    pub fn single(protocol: &'static Protocol, settings: Settings) -> Self {
        Self { stretches: vec![(0, Some(protocol))], settings }
    }

    /// The protocol at `offset`, and where the next stretch starts.
    pub(super) fn at(&self, offset: u64) -> (Option<&'static Protocol>, u64) {
        let next = self.stretches.partition_point(|(start, _)| *start <= offset);
        let protocol = next.checked_sub(1).and_then(|current| self.stretches[current].1);
        (protocol, self.stretches.get(next).map_or(u64::MAX, |(start, _)| *start))
    }
}
