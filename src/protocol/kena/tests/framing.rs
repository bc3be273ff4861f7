//! Where frames begin and end, above all damaged ones.

use proptest::prelude::*;

use super::{PROTOCOL, decode, messages};
use crate::analysis::{Index, Plan, Splitter};
use crate::capture::{Boundary, Capture};
use crate::model::RowKind::{self, Frame, Idle, Noise};
use crate::model::{Row, text::to_hex};
use crate::protocol::kena::{examples, framer};
use crate::protocol::{MAX_NOISE, Settings};
use crate::testkit::properties::rows_of;
use crate::testkit::{cases::assert_round_trip, for_seeded, hex};

fn shape(rows: &[Row]) -> Vec<(RowKind, usize, bool)> {
    rows.iter().map(|row| (row.kind, row.bytes.len(), row.valid)).collect()
}

fn stream(bytes: Vec<u8>) -> Vec<Row> {
    rows_of(&PROTOCOL, &Capture::from_bytes(bytes), &Settings::default())
}

#[test]
fn a_cut_binary_frame_gives_back_the_frames_that_its_length_swallowed() {
    let rows = stream(hex("fb a1 d9 f8 01 02  fb a1 b2 f5 fe  fb fd 48 69 fe"));
    assert_eq!(shape(&rows), [(Frame, 6, false), (Frame, 5, true), (Frame, 5, true)]);
    assert_eq!(messages(&rows[0]), ["Cut off: the next frame starts before FE"]);
    // Here the rest of the ping would pass for the end of the first frame.
    assert_eq!(shape(&stream(hex("fb d3 f8 01  fb a1 b2 f5 fe"))), [(Frame, 4, false), (Frame, 5, true)]);
}

#[test]
fn a_frame_inside_binary_data_stays_data() {
    assert_eq!(shape(&stream(hex("fb d4 f8 fb f5 fe 00 fe"))), [(Frame, 8, true)]);
    assert_eq!(shape(&stream(hex("fb 81 d3 f8 fb f5 fe fc 10 00 fe"))), [(Frame, 11, false)]);
}

#[test]
fn a_damaged_line_is_one_row_and_a_wrapped_frame_is_one_frame() {
    assert_eq!(shape(&decode("fb 88 fd 41 fe 43 fc 11 02 fe\nfb f5 fe")), [(Frame, 10, false), (Frame, 3, true)]);
    assert_eq!(shape(&decode("fb a1 d8 f8 01\nfb a1 b2")), [(Frame, 5, false), (Frame, 3, false)]);
    assert_eq!(shape(&decode("fb a1 a1 a1 a1 a1\nfb f5 fe")), [(Frame, 6, false), (Frame, 3, true)]);
    assert_eq!(shape(&decode("fb a1 d3 f8 01\nfb 02\nfe")), [(Frame, 8, true)]);
}

#[test]
fn filler_between_frames_is_no_fault() {
    let rows = stream(hex("00 01 f3 f3 fb f5 fe fe f3 fb fa fe"));
    assert_eq!(shape(&rows), [(Noise, 2, false), (Idle, 2, true), (Frame, 3, true), (Idle, 2, true), (Frame, 3, true)]);
}

#[test]
fn any_cut_or_flipped_bit_spares_the_neighbours() {
    let neighbour = hex("fb 88 91 a2 b1 ea fc 1e 0c fe");
    for frame in examples::TEMPLATES.iter().filter(|template| template.group == "Data").map(|it| hex(it.hex)) {
        let cuts = (1..frame.len()).map(|length| frame[..length].to_vec());
        let flips = (0..8 * frame.len()).map(|bit| {
            let mut flipped = frame.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            flipped
        });
        for damaged in cuts.chain(flips) {
            let capture = Capture::from_bytes([&neighbour[..], &damaged, &neighbour, &neighbour].concat());
            let index = Index::build(Plan::single(&PROTOCOL, Settings::default()), &capture);
            let intact = index.views(&capture).filter(|row| row.bytes() == neighbour).count();
            assert_eq!(intact, 3, "{}", to_hex(&damaged));
        }
    }
}

#[test]
fn hopeless_bytes_merge_into_few_rows() {
    for pattern in ["fb", "00", "ff", "fe", "f3", "fb 00", "fb af"] {
        let bytes = hex(pattern).repeat(4096 / hex(pattern).len());
        assert!(stream(bytes).len() <= 2 + 4096 / MAX_NOISE, "{pattern}");
    }
    assert!(stream(hex("fb df 7f f8").repeat(1024)).len() <= 4096 / 127);
}

#[test]
fn text_without_an_end_is_given_up_at_the_limit() {
    let rows = stream([&[0xfb, 0xfd][..], &[b'a'; framer::LONGEST_FRAME], &[0xfb, 0xf5, 0xfe]].concat());
    assert_eq!(shape(&rows), [(Frame, framer::LONGEST_FRAME, false), (Noise, 2, false), (Frame, 3, true)]);
    assert_eq!(messages(&rows[0]), ["No end flag within 65,536 bytes"]);
}

#[test]
fn a_pause_gives_up_whole_frames_and_keeps_a_partial_one() {
    let mut capture = Capture::growing();
    let mut index = Index::new(Plan::single(&PROTOCOL, Settings::default()), &capture);
    for (bytes, rows) in [("00 fb", 1), ("d1 fd 48", 1), ("69 fe", 2), ("fb 81 d3 f8 fb d9 f8 fc 10 00 fe", 3)] {
        capture.push(&hex(bytes));
        capture.boundary(Boundary::Pause);
        index.advance(&capture, usize::MAX);
        assert_eq!(index.len(), rows, "after {bytes}");
    }
}

/// Bytes drawn from those that steer the framer reach far more of it than random ones.
#[test]
fn dense_flags_give_the_same_rows_byte_by_byte_and_valid_ones_encode_again() {
    let alphabet =
        hex("fb fb fb fe fe fe f8 f7 fc fd f4 f6 f9 f2 f3 f5 ff 80 81 84 8f 91 9f a1 af cf d0 d2 d5 df 00 01 11 41");
    let boundary = prop_oneof![20 => Just(Boundary::None), 2 => Just(Boundary::Line), 1 => Just(Boundary::Pause)];
    for_seeded(400, prop::collection::vec((prop::sample::select(alphabet), boundary), 1..120), |bytes| {
        let (mut capture, mut lengths) = (Capture::growing(), Vec::new());
        let mut splitter = Splitter::new(Plan::single(&PROTOCOL, Settings::default()), &capture);
        for (byte, boundary) in bytes {
            capture.push(&[byte]);
            if boundary == Boundary::Line {
                splitter.advance(&capture, usize::MAX, &mut |row| lengths.push(row.bytes().len()));
            }
            capture.boundary(boundary);
            splitter.advance(&capture, usize::MAX, &mut |row| lengths.push(row.bytes().len()));
        }
        capture.finish();
        splitter.advance(&capture, usize::MAX, &mut |row| lengths.push(row.bytes().len()));
        let rows = rows_of(&PROTOCOL, &capture, &Settings::default());
        assert_eq!(lengths, rows.iter().map(|row| row.bytes.len()).collect::<Vec<_>>());
        for row in rows.iter().filter(|row| row.kind == Frame && row.valid) {
            assert_round_trip(row, &Settings::default());
        }
    });
}
