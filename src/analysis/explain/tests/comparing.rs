use proptest::prelude::*;

use crate::analysis::explain::align::align;
use crate::analysis::explain::compare::{Comparison, compare};
use crate::testkit::{decode, for_seeded};

fn compared(protocol: &str, left: &str, right: &str) -> Comparison {
    let rows = decode(protocol, &format!("{left}\n{right}"), &[]);
    compare(&rows[0], &rows[1])
}

fn listed(comparison: &Comparison) -> Vec<String> {
    let shown = |side: &Option<(String, _)>| side.as_ref().map_or("-".into(), |(display, _)| display.clone());
    comparison.fields.iter().map(|f| format!("{}: {} | {}", f.label, shown(&f.left), shown(&f.right))).collect()
}

#[test]
fn rows_of_one_shape_differ_place_by_place() {
    let comparison = compared("bayeos", "01 24 01 02 03", "01 24 02 03 03");
    assert_eq!((comparison.bytes, &*comparison.summary), (vec![(2..4, 2..4)], "2 fields and 2 bytes differ."));
    assert_eq!(compared("bayeos", "01 21 0000c07f", "01 21 0000c07f").summary, "The rows are identical.");
}

#[test]
fn an_inserted_property_does_not_shift_the_rest() {
    let comparison = compared("sensorlink", "55aa07 2a00001001 2207", "55aa0a 2a00001001 110064 2208");
    let expected =
        ["Length: 7 | 10", "Sleep › Property: - | 0x11 (Sleep)", "Sleep time: - | 1 s", "Acknowledgement id: 7 | 8"];
    assert_eq!(listed(&comparison), expected);
    assert_eq!(comparison.bytes, [(2..3, 2..3), (8..8, 8..11), (9..10, 12..13)]);
    assert_eq!(comparison.summary, "4 fields and 5 bytes differ. #1 is 3 bytes longer.");
}

#[test]
fn a_changed_bit_is_listed_by_its_bit_field() {
    let comparison = compared("sensorlink", "55aa02 4300", "55aa02 4380");
    assert_eq!(listed(&comparison), ["Access › Writable: no | yes"]);
}

#[test]
fn long_unrelated_rows_are_compared_with_bounded_effort() {
    let [left, right] = ["01", "17"].map(|code| format!("0124{}", code.repeat(3000)));
    let comparison = compared("bayeos", &left, &format!("{right}00"));
    assert_eq!((comparison.bytes, comparison.fields.len()), (vec![(2..3002, 2..3003)], 500));
    assert!(comparison.summary.ends_with("The first 500 fields are listed."));
}

#[test]
fn alignment_keeps_a_longest_common_subsequence() {
    let sequence = || prop::collection::vec(0..3u8, 0..14);
    for_seeded(500, (sequence(), sequence()), |(left, right)| {
        let hunks = align((0..left.len(), 0..right.len()), &|x, y| left[x] == right[y]);
        let mut patched = left.clone();
        for (ours, theirs) in hunks.iter().rev().cloned() {
            patched.splice(ours, right[theirs].iter().copied());
        }
        assert_eq!(patched, right);
        let mut longest = vec![vec![0; right.len() + 1]; left.len() + 1];
        for (x, y) in (0..left.len()).flat_map(|x| (0..right.len()).map(move |y| (x, y))) {
            let diagonal = longest[x][y] + usize::from(left[x] == right[y]);
            longest[x + 1][y + 1] = diagonal.max(longest[x][y + 1]).max(longest[x + 1][y]);
        }
        let removed: usize = hunks.iter().map(|(ours, _)| ours.len()).sum();
        assert_eq!(left.len() - removed, longest[left.len()][right.len()]);
    });
}
