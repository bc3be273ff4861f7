//! Remembers in little memory which times have values, and where the clock went back.

use crate::model::{Clock, Time};

pub(super) const MAX_LAPS: usize = 24;
/// Of the silences in a lap, the longest are kept.
const MAX_SPANS: usize = 32;

#[derive(Default)]
pub(super) struct Timeline {
    pub laps: Vec<Lap>,
    /// The clock went back more often than there are laps.
    pub is_erratic: bool,
    /// The kind of the first time.
    pub clock: Option<Clock>,
}

/// The rows from one jump back to the next.
#[derive(Default)]
pub(super) struct Lap {
    pub first_row: u32,
    /// First and last times, in order and apart.
    pub spans: Vec<(i64, i64)>,
    /// The longest silence that lies within a span.
    bridged: u64,
}

impl Timeline {
    /// Times with and without a date cannot share an axis, so the kind that came first stands.
    pub fn accepts(&mut self, time: Time) -> bool {
        (*self.clock.get_or_insert(time.clock) != Clock::Elapsed) == time.has_date()
    }

    /// A series has an earlier time in `row` than it had in `latest_row`. Others that follow it share its lap.
    pub fn go_back(&mut self, latest_row: u32, row: u32) {
        if self.laps.last().is_some_and(|lap| lap.first_row <= latest_row) {
            self.is_erratic |= self.laps.len() == MAX_LAPS;
            if !self.is_erratic {
                self.laps.push(Lap { first_row: row, ..Lap::default() });
            }
        }
    }

    pub fn add(&mut self, nanos: i64) {
        match self.laps.last_mut() {
            Some(lap) => lap.add(nanos),
            None => self.laps.push(Lap { spans: vec![(nanos, nanos)], ..Lap::default() }),
        }
    }
}

impl Lap {
    fn add(&mut self, nanos: i64) {
        let spans = &mut self.spans;
        let after = match spans.last() {
            Some((from, _)) if *from <= nanos => spans.len(),
            _ => spans.partition_point(|(from, _)| *from <= nanos),
        };
        if let Some((_, to)) = spans[..after].last_mut()
            && (nanos <= *to || nanos.abs_diff(*to) <= self.bridged)
        {
            return *to = nanos.max(*to);
        }
        spans.insert(after, (nanos, nanos));
        if spans.len() > MAX_SPANS
            && let Some((silence, at)) = (1..spans.len()).map(|at| (spans[at].0.abs_diff(spans[at - 1].1), at)).min()
        {
            spans[at - 1].1 = spans.remove(at).1;
            self.bridged = self.bridged.max(silence);
        }
    }
}
