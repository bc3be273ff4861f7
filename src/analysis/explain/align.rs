//! Lines up two sequences by the fewest insertions and removals (Myers' algorithm), within a bounded effort.

use crate::model::Span;

/// Past either bound, all between the common start and the common end counts as one difference.
const MAX_EDITS: usize = 256;
const MAX_STEPS: usize = 1 << 20;

/// A stretch of the left sequence, and what the right one has in its place. One of them may be empty.
pub type Hunk = (Span, Span);

/// The differences between these stretches of two sequences, in order.
pub fn align((mut left, mut right): Hunk, same: &dyn Fn(usize, usize) -> bool) -> Vec<Hunk> {
    while !left.is_empty() && !right.is_empty() && same(left.start, right.start) {
        (left.start, right.start) = (left.start + 1, right.start + 1);
    }
    while !left.is_empty() && !right.is_empty() && same(left.end - 1, right.end - 1) {
        (left.end, right.end) = (left.end - 1, right.end - 1);
    }
    let Some(edits) = shortest_edit(left.len(), right.len(), &|x, y| same(left.start + x, right.start + y)) else {
        return vec![(left, right)];
    };
    let mut hunks = Vec::new();
    for (x, y, is_insertion) in edits.into_iter().rev() {
        let (x, y) = (left.start + x, right.start + y);
        extend(&mut hunks, (x..x + usize::from(!is_insertion), y..y + usize::from(is_insertion)));
    }
    hunks
}

/// Appends a hunk, joined to the last one if they touch.
pub fn extend(hunks: &mut Vec<Hunk>, (left, right): Hunk) {
    match hunks.last_mut().filter(|last| (last.0.end, last.1.end) == (left.start, right.start)) {
        Some(last) => (last.0.end, last.1.end) = (left.end, right.end),
        None => hunks.push((left, right)),
    }
}

/// Each edit's place in both sequences and whether it is an insertion, the last one first.
fn shortest_edit(
    width: usize,
    height: usize,
    same: &dyn Fn(usize, usize) -> bool,
) -> Option<Vec<(usize, usize, bool)>> {
    // `reached[d][i]` is the furthest x after d edits of which i are removals; y is then x + d - 2i.
    let mut reached: Vec<Vec<usize>> = Vec::new();
    let by_insertion = |before: &[usize], i: usize| i == 0 || before.get(i).is_some_and(|x| *x > before[i - 1]);
    let mut steps = 0;
    for edits in 0..=MAX_EDITS {
        let mut row = Vec::with_capacity(edits + 1);
        for mut i in 0..=edits {
            let mut x = match reached.last() {
                None => 0,
                Some(before) if by_insertion(before, i) => before[i],
                Some(before) => before[i - 1] + 1,
            };
            let y = |x: usize| x + edits - 2 * i;
            while x < width && y(x) < height && same(x, y(x)) {
                (x, steps) = (x + 1, steps + 1);
            }
            if (x, y(x)) == (width, height) {
                let step_back = |(earlier, before): (usize, &Vec<usize>)| {
                    let is_insertion = by_insertion(before, i);
                    i -= usize::from(!is_insertion);
                    (before[i], before[i] + earlier - 2 * i, is_insertion)
                };
                return Some(reached.iter().enumerate().rev().map(step_back).collect());
            } else if steps > MAX_STEPS {
                return None;
            }
            row.push(x);
        }
        reached.push(row);
    }
    None
}
