//! Keeps series, and stray values within one, from flattening each other.

use super::{Interval, Series};

/// Series that share a pane for lack of room each fill at least this much of its height.
const LEAST_SHARE: f64 = 0.25;
const MOST_SHARING: usize = 3;

/// How many values at each end may be off the scale, among at least how many, and by how many times the others' range.
const STRAYS: usize = 3;
const FEWEST_VALUES: usize = 40;
const STRAY_DISTANCE: f64 = 3.0;

/// Beyond this, differences between values overflow.
const LARGEST: f64 = 1e300;

/// Which of the `shown` series go into each pane. Each has its own while there is `room`; otherwise those of one unit
/// and a like range share. With `overlay`, all of one unit share.
pub fn arrange(series: &[Series], shown: &[usize], room: usize, overlay: bool) -> Vec<Vec<usize>> {
    let mut panes = Vec::<Vec<usize>>::new();
    for &place in shown {
        let suits = |pane: &&mut Vec<usize>| {
            let members = || pane.iter().chain([&place]).map(|member| &series[*member]);
            let least = members().fold(f64::INFINITY, |least, own| least.min(own.least));
            let greatest = members().fold(f64::NEG_INFINITY, |greatest, own| greatest.max(own.greatest));
            let is_alike = members().all(|own| own.greatest - own.least >= LEAST_SHARE * (greatest - least));
            series[pane[0]].unit == series[place].unit
                && (overlay || (shown.len() > room && pane.len() < MOST_SHARING && is_alike))
        };
        match panes.iter_mut().find(suits) {
            Some(pane) => pane.push(place),
            None => panes.push(vec![place]),
        }
    }
    panes
}

/// The least and greatest of the values, apart from a few strays far from all the others.
pub fn value_range(values: &[f64]) -> Option<Interval> {
    // The lowest values, and the highest with their signs turned.
    let mut ends = [[f64::INFINITY; STRAYS + 1]; 2];
    for value in values.iter().map(|value| value.clamp(-LARGEST, LARGEST)) {
        for (end, mut value) in ends.iter_mut().zip([value, -value]) {
            for kept in end {
                (*kept, value) = (kept.min(value), kept.max(value));
            }
        }
    }
    let core = -ends[1][STRAYS] - ends[0][STRAYS];
    let reach = if values.len() >= FEWEST_VALUES && core > 0.0 { STRAY_DISTANCE * core } else { f64::MAX };
    let [from, to] =
        ends.map(|end| end.into_iter().find(|value| values.len() <= STRAYS || end[STRAYS] - value <= reach));
    Some(Interval { from: from?, to: -to? }).filter(|_| !values.is_empty())
}
