//! Both sides of a full-duplex link may speak at once, so that their frames interrupt each other in the capture.

use proptest::prelude::*;

use super::{PROTOCOL, values};
use crate::analysis::{Plan, Splitter};
use crate::capture::{Boundary, Capture, Stamp};
use crate::model::Direction::{self, Rx, Tx};
use crate::model::{Row, RowKind, Time, text::to_hex};
use crate::protocol::Settings;
use crate::protocol::kena::examples::TEMPLATES;
use crate::testkit::properties::rows_of;
use crate::testkit::{for_seeded, hex};

/// Each piece is stamped with its index in seconds.
fn stamp(index: usize, direction: Direction) -> Stamp<'static> {
    Stamp { time: Time::unix_seconds(index as i64), direction: Some(direction), ..Stamp::default() }
}

/// The rows, which are the same whether the capture is whole or grows by `step` bytes and drops its old ones.
fn rows(pieces: &[(Direction, Vec<u8>)], step: usize, after_piece: Boundary) -> Vec<Row> {
    let (mut whole, mut growing, mut grown) = (Capture::new(), Capture::growing(), Vec::new());
    let mut splitter = Splitter::new(Plan::single(&PROTOCOL, Settings::default()), &growing);
    let mut catch_up = |capture: &mut Capture| {
        while splitter.advance(capture, 5, &mut |row| grown.push(row.to_row())) {}
        splitter.forget();
        capture.discard_before(splitter.needs_from());
    };
    for (index, (direction, bytes)) in pieces.iter().enumerate() {
        whole.stamp(stamp(index, *direction));
        whole.push(bytes);
        whole.boundary(after_piece);
        growing.stamp(stamp(index, *direction));
        for chunk in bytes.chunks(step) {
            growing.push(chunk);
            catch_up(&mut growing);
        }
        growing.boundary(after_piece);
        catch_up(&mut growing);
    }
    growing.finish();
    catch_up(&mut growing);
    let rows = rows_of(&PROTOCOL, &whole, &Settings::default());
    assert_eq!(grown, rows);
    rows
}

fn outline(rows: &[Row]) -> Vec<(Direction, String, bool)> {
    rows.iter().map(|row| (row.direction.unwrap(), to_hex(&row.bytes), row.valid)).collect()
}

#[test]
fn an_interrupted_frame_is_put_together_and_the_other_is_kept() {
    let pieces = [(Rx, hex("fb 88 91 a2")), (Tx, hex("fb a1 b2 f5 fe")), (Rx, hex("b1 ea fc 1e 0c fe fb a2 b1 fa fe"))];
    for (step, boundary) in [(1, Boundary::None), (3, Boundary::Line), (100, Boundary::Pause)] {
        let rows = rows(&pieces, step, boundary);
        let wanted = [(Tx, "fba1b2f5fe"), (Rx, "fb8891a2b1eafc1e0cfe"), (Rx, "fba2b1fafe")];
        assert_eq!(outline(&rows), wanted.map(|(direction, hex)| (direction, hex.into(), true)));
        assert_eq!(rows.iter().map(|row| row.time.unwrap().seconds()).collect::<Vec<_>>(), [1.0, 0.0, 2.0]);
        assert_eq!(values(&rows[2], "kena.answers"), "0");
    }
}

#[test]
fn frames_that_never_go_on_are_rows_at_the_end() {
    let rows = rows(&[(Rx, hex("fb a2 b1")), (Tx, hex("fb f5 fe fb a1")), (Rx, hex("fd 48"))], 1, Boundary::None);
    let wanted = [(Tx, "fbf5fe", true), (Rx, "fba2b1fd48", false), (Tx, "fba1", false)];
    assert_eq!(outline(&rows), wanted.map(|(direction, hex, valid)| (direction, hex.into(), valid)));
}

#[test]
fn any_interleaving_keeps_every_frame_of_both_directions() {
    let long = [&[0xfb, 0xfd][..], &[b'x'; 700], &[0xfe]].concat();
    let corpus: Vec<_> = TEMPLATES.iter().map(|template| hex(template.hex)).chain([long]).collect();
    let frames = || prop::collection::vec(prop::sample::select(corpus.clone()), 1..8);
    let turns = prop::collection::vec(prop_oneof![4 => 1..12usize, 1 => 200..400usize], 1..8);
    let boundary = prop::sample::select(&[Boundary::None, Boundary::Line, Boundary::Pause][..]);
    for_seeded(120, (frames(), frames(), turns, 1..40usize, boundary), |(received, sent, turns, step, boundary)| {
        let (mut left, mut pieces) = ([received.concat(), sent.concat()], Vec::new());
        for (turn, length) in turns.iter().cycle().enumerate() {
            let side = &mut left[turn % 2];
            if !side.is_empty() {
                pieces.push(([Rx, Tx][turn % 2], side.drain(..side.len().min(*length)).collect()));
            } else if left.iter().all(Vec::is_empty) {
                break;
            }
        }
        let rows = rows(&pieces, step, boundary);
        assert!(rows.iter().all(|row| row.kind == RowKind::Frame && row.valid));
        for (direction, frames) in [(Rx, received), (Tx, sent)] {
            let found = rows.iter().filter(|row| row.direction == Some(direction)).map(|row| row.bytes.clone());
            assert_eq!(found.collect::<Vec<_>>(), frames);
        }
    });
}
