//! The x axis: rows, or time with the clock's jumps closed so that they do not squeeze the data.

use std::ops::Range;

use super::ticks::duration;
use super::timeline::{Lap, MAX_LAPS};
use super::{Interval, PARTS, Point, SeriesSet};
use crate::model::Clock;
use crate::model::text::Counted;

const MAX_CLOSED: usize = 16;
/// With fewer values than this for each, silences are the data's own rhythm, unless they are out of all proportion.
const VALUES_PER_JUMP: usize = 8;
const OUT_OF_PROPORTION: f64 = 1000.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AxisChoice {
    /// Time with its jumps closed, or rows where time is of no use.
    #[default]
    Auto,
    Time,
    Row,
}

/// A stretch of the axis in which time runs evenly.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    rows: Range<u32>,
    pub(super) from: i64,
    pub(super) to: i64,
    /// Where it lies on the axis, in seconds.
    pub place: Interval,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    /// None on a row axis.
    pub pieces: Vec<Piece>,
    pub clock: Clock,
    /// Holds every point, and is never empty.
    pub extent: Interval,
    /// What was done to the clock and what is left out, in sentences.
    pub notes: Vec<String>,
}

pub(super) fn seconds(from: i64, to: i64) -> f64 {
    to.abs_diff(from) as f64 / 1e9
}

impl Axis {
    pub fn new(set: &SeriesSet, choice: AxisChoice) -> Self {
        let (timeline, mut notes) = (&set.timeline, Vec::new());
        let spans = || timeline.laps.iter().flat_map(|lap| &lap.spans);
        let period = spans().map(|span| span.0).min().zip(spans().map(|span| span.1).max());
        let mut pieces = match (choice, period) {
            (AxisChoice::Row, _) => Vec::new(),
            (AxisChoice::Time, Some((from, to))) => vec![Piece::new(0..u32::MAX, from, to)],
            (AxisChoice::Time, None) => {
                notes.push("No value has a time, so the axis counts rows.".into());
                Vec::new()
            }
            (AxisChoice::Auto, _) if period.is_none_or(|(from, to)| from == to) => Vec::new(),
            (AxisChoice::Auto, _) if set.untimed > set.values / 10 => {
                notes.push("Some values have no time, so the axis counts rows.".into());
                Vec::new()
            }
            (AxisChoice::Auto, _) if timeline.is_erratic => {
                notes.push(format!("The clock goes back {MAX_LAPS} times or more, so the axis counts rows."));
                Vec::new()
            }
            (AxisChoice::Auto, _) => {
                let longest = set.series.iter().map(|series| series.points.len()).max().unwrap_or(0);
                cut_at_jumps(&timeline.laps, longest)
            }
        };
        notes.extend(describe_jumps(&pieces));
        if set.untimed > 0 && !pieces.is_empty() {
            notes.push(format!("Left out: {} without a time.", Counted(set.untimed, "value")));
        }
        let (from, to) = line_up(&mut pieces).or(set.rows).unwrap_or_default();
        let extent = if from < to { Interval { from, to } } else { Interval { from: from - 1.0, to: to + 1.0 } };
        Self { pieces, clock: timeline.clock.unwrap_or(Clock::Utc), extent, notes }
    }

    /// Where a point lies, if it has a place. `piece` is tried first, and is left at the piece that holds the point.
    #[inline]
    pub fn x_of(&self, point: &Point, piece: &mut usize) -> Option<f64> {
        let Some(mut own) = self.pieces.get(*piece) else {
            return Some(f64::from(point.row) + f64::from(point.part & PARTS) / f64::from(PARTS));
        };
        if !own.holds(point) {
            *piece = self.pieces.iter().position(|other| other.holds(point))?;
            own = &self.pieces[*piece];
        }
        Some(own.x_of(point.nanos))
    }
}

impl Piece {
    fn new(rows: Range<u32>, from: i64, to: i64) -> Self {
        Self { rows, from, to, place: Interval::default() }
    }

    #[inline]
    fn holds(&self, point: &Point) -> bool {
        (self.from..=self.to).contains(&point.nanos) && self.rows.contains(&point.row)
    }

    #[inline]
    pub(super) fn x_of(&self, nanos: i64) -> f64 {
        self.place.from + seconds(self.from, nanos)
    }
}

/// Cuts wherever the clock went back, and at each silence that is longer than all that remains.
fn cut_at_jumps(laps: &[Lap], values: usize) -> Vec<Piece> {
    let (mut silences, mut rest) = (Vec::<f64>::new(), 0.0);
    for lap in laps {
        rest += lap.spans.iter().map(|(from, to)| seconds(*from, *to)).sum::<f64>();
        for silence in lap.spans.windows(2).map(|pair| seconds(pair[0].1, pair[1].0)) {
            silences.insert(silences.partition_point(|other| *other < silence), silence);
        }
    }
    let mut shortest_closed = f64::INFINITY;
    for (at, silence) in silences.iter().enumerate() {
        let closed = silences.len() - at;
        let factor = if closed * VALUES_PER_JUMP <= values { 1.0 } else { OUT_OF_PROPORTION };
        if closed <= MAX_CLOSED && rest > 0.0 && *silence > rest * factor {
            shortest_closed = *silence;
            break;
        }
        rest += silence;
    }
    let mut pieces = Vec::<Piece>::new();
    for (at, lap) in laps.iter().enumerate() {
        let rows = lap.first_row..laps.get(at + 1).map_or(u32::MAX, |next| next.first_row);
        for &(from, to) in &lap.spans {
            match pieces.last_mut() {
                Some(last) if last.rows == rows && seconds(last.to, from) < shortest_closed => last.to = to,
                _ => pieces.push(Piece::new(rows.clone(), from, to)),
            }
        }
    }
    pieces
}

/// Puts the pieces side by side, and returns where they start and end.
fn line_up(pieces: &mut [Piece]) -> Option<(f64, f64)> {
    let total: f64 = pieces.iter().map(|piece| seconds(piece.from, piece.to)).sum();
    // A power of two seldom changes as a live capture grows, so a zoomed view stays put.
    let space =
        if total > 0.0 { 2f64.powi((total / (32 + 2 * pieces.len()) as f64).log2().round() as i32) } else { 1.0 };
    let mut from = 0.0;
    for piece in pieces.iter_mut() {
        piece.place = Interval { from, to: from + seconds(piece.from, piece.to) };
        from = piece.place.to + space;
    }
    Some((0.0, pieces.last()?.place.to))
}

fn describe_jumps(pieces: &[Piece]) -> Option<String> {
    let jump = match pieces {
        [] | [_] => return None,
        [before, after] if after.from < before.to => format!("goes back {}", duration(seconds(before.to, after.from))),
        [before, after] => format!("skips {}", duration(seconds(before.to, after.from))),
        _ => format!("jumps {} times", pieces.len() - 1),
    };
    Some(format!("The clock {jump}; the axis is cut there."))
}
