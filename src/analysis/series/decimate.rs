//! Reduces a series to the points that decide how it looks.

use super::{Axis, Interval, Point};

/// A point with its place on the axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mark {
    pub x: f64,
    pub point: Point,
    /// A line leads here from the mark before.
    pub joined: bool,
}

#[derive(Clone, Copy)]
struct Candidate {
    x: f64,
    value: f64,
    at: usize,
    piece: usize,
}

/// The first, lowest, highest and last point in each of `columns` across `window`, from left to right. A line
/// through them covers the same pixels as one through all points. The nearest point beyond each edge is included.
pub fn decimate(points: &[Point], axis: &Axis, window: Interval, columns: usize) -> Vec<Mark> {
    let (scale, mut piece) = (columns as f64 / window.length(), 0);
    let mut kept = vec![None::<[Candidate; 4]>; columns + 2];
    for (at, point) in points.iter().enumerate() {
        let Some(x) = axis.x_of(point, &mut piece) else { continue };
        let column = match x {
            _ if x < window.from => 0,
            _ if x > window.to => columns + 1,
            _ => (((x - window.from) * scale) as usize + 1).min(columns),
        };
        let own = Candidate { x, value: point.value, at, piece };
        let [first, low, high, last] = kept[column].get_or_insert([own; 4]);
        if x < first.x {
            *first = own;
        }
        if x >= last.x {
            *last = own;
        }
        if own.value < low.value {
            *low = own;
        } else if own.value > high.value {
            *high = own;
        }
    }
    let (mut marks, mut previous) = (Vec::new(), None::<Candidate>);
    for (column, candidates) in kept.into_iter().enumerate() {
        let Some(mut candidates @ [_, low, high, _]) = candidates else { continue };
        if (high.x, high.at) < (low.x, low.at) {
            candidates.swap(1, 2);
        }
        let wanted = match column {
            0 => 3..4,
            _ if column > columns => 0..1,
            _ => 0..4,
        };
        for own in candidates[wanted].iter().copied() {
            let before = previous.replace(own);
            if before.is_none_or(|before| before.at != own.at) {
                let point = points[own.at];
                let joined = before.is_some_and(|before| before.piece == own.piece) && !point.breaks();
                marks.push(Mark { x: own.x, point, joined });
            }
        }
    }
    marks
}
