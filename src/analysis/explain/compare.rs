//! Which fields and bytes differ between two rows.

use super::align::{Hunk, align, extend};
use crate::model::text::Counted;
use crate::model::{Field, Row, Span, Value, Wire};

/// The most differing fields that are listed.
const MAX_LISTED: usize = 500;

#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    /// "2 fields and 3 bytes differ. #7 is 1 byte longer."
    pub summary: String,
    pub fields: Vec<FieldDifference>,
    /// Each differing stretch of the left row's bytes, with what the right row has in its place. One may be empty.
    pub bytes: Vec<(Span, Span)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FieldDifference {
    /// With its group, where that tells more: "Channel 2 › Value".
    pub label: String,
    /// The display text and the bytes in each row that has the field. Passwords stay masked.
    pub left: Option<(String, Span)>,
    pub right: Option<(String, Span)>,
}

/// A field that is no group, with the label of the group that it is in.
type Leaf<'a> = (&'a str, &'a Field);

pub fn compare(left: &Row, right: &Row) -> Comparison {
    let bytes = differing_bytes(&left.bytes, &right.bytes);
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    flatten(&left.fields, "", &mut ours);
    flatten(&right.fields, "", &mut theirs);
    let pairs = differing_fields(&ours, &theirs);

    let byte_count: usize = bytes.iter().map(|(left, right)| left.len().max(right.len())).sum();
    let (field_count, byte_count) = (Counted(pairs.len() as u64, "field"), Counted(byte_count as u64, "byte"));
    let mut summary = match (field_count.0, byte_count.0) {
        (0, 0) => "The rows are identical.".into(),
        (_, 0) => format!("The bytes are identical, but their context changes {field_count}."),
        (0, 1) => "1 byte differs.".into(),
        (0, _) => format!("{byte_count} differ."),
        _ => format!("{field_count} and {byte_count} differ."),
    };
    if let excess @ 1.. = left.bytes.len().abs_diff(right.bytes.len()) {
        let longer = if left.bytes.len() > right.bytes.len() { left } else { right };
        summary += &format!(" #{} is {} longer.", longer.index, Counted(excess as u64, "byte"));
    }
    if pairs.len() > MAX_LISTED {
        summary += &format!(" The first {MAX_LISTED} fields are listed.");
    }
    Comparison { summary, fields: pairs.into_iter().take(MAX_LISTED).filter_map(difference).collect(), bytes }
}

/// Rows of one length are compared place by place, since a byte that recurs nearby is then a coincidence.
fn differing_bytes(left: &[u8], right: &[u8]) -> Vec<Hunk> {
    if left.len() != right.len() {
        return align((0..left.len(), 0..right.len()), &|x, y| left[x] == right[y]);
    }
    let mut hunks = Vec::new();
    (0..left.len()).filter(|at| left[*at] != right[*at]).for_each(|at| extend(&mut hunks, (at..at + 1, at..at + 1)));
    hunks
}

/// Bit fields stand in for the integer that they fill.
fn flatten<'a>(fields: &'a [Field], group: &'a str, leaves: &mut Vec<Leaf<'a>>) {
    for field in fields {
        let masks = field.children.iter().filter_map(|child| child.def?.mask()).fold(0, |all, mask| all | mask);
        let is_filled = masks != 0 && field.value.as_integer().is_some_and(|value| value as u64 & !masks == 0);
        if field.wire != Some(Wire::Group) && !is_filled {
            leaves.push((group, field));
        }
        flatten(&field.children, &field.label, leaves);
    }
}

type Pair<'a> = (Option<Leaf<'a>>, Option<Leaf<'a>>);

/// Lines up the fields that are equal, then within each gap those that are at least the same field.
fn differing_fields<'a>(left: &[Leaf<'a>], right: &[Leaf<'a>]) -> Vec<Pair<'a>> {
    let same_field = |x: usize, y: usize| {
        let ((our_group, ours), (their_group, theirs)) = (left[x], right[y]);
        ours.id == theirs.id && ours.label == theirs.label && our_group == their_group
    };
    let equal = |x: usize, y: usize| same_field(x, y) && same_value(&left[x].1.value, &right[y].1.value);
    let whole = (0..left.len(), 0..right.len());
    let same_shape = left.len() == right.len() && (0..left.len()).all(|at| same_field(at, at));
    let gaps = if same_shape { vec![whole] } else { align(whole, &equal) };

    let mut pairs = Vec::new();
    let mut pair_up = |(ours, theirs): Hunk| {
        for step in 0..ours.len().max(theirs.len()) {
            match (ours.clone().nth(step), theirs.clone().nth(step)) {
                (Some(x), Some(y)) if equal(x, y) => {}
                (Some(x), Some(y)) if left[x].1.id == right[y].1.id => pairs.push((Some(left[x]), Some(right[y]))),
                (x, y) => {
                    pairs.extend(x.map(|x| (Some(left[x]), None)));
                    pairs.extend(y.map(|y| (None, Some(right[y]))));
                }
            }
        }
    };
    for gap in gaps {
        let (mut x, mut y) = (gap.0.start, gap.1.start);
        for (ours, theirs) in align(gap.clone(), &same_field) {
            pair_up((x..ours.start, y..theirs.start));
            (x, y) = (ours.end, theirs.end);
            pair_up((ours, theirs));
        }
        pair_up((x..gap.0.end, y..gap.1.end));
    }
    pairs
}

fn same_value(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Number(left), Value::Number(right)) => left.to_bits() == right.to_bits(),
        _ => left == right,
    }
}

fn difference((left, right): Pair<'_>) -> Option<FieldDifference> {
    let (group, field) = left.or(right)?;
    let label = match field.label.starts_with(group) {
        true => field.label.to_string(),
        false => format!("{group} › {}", field.label),
    };
    let side = |(_, field): Leaf<'_>| (field.display.clone(), field.span());
    Some(FieldDifference { label, left: left.map(side), right: right.map(side) })
}
