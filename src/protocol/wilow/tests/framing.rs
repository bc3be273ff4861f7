use proptest::prelude::*;
use proptest::sample::Index as Pick;

use super::{PROTOCOL, lines, rows, stream, template, unmarked, valid_frames};
use crate::analysis::{Index, Plan};
use crate::capture::{Boundary, Capture};
use crate::model::RowKind;
use crate::protocol::Settings;
use crate::testkit::{cases, diagnostic_ids, for_seeded, hex};

/// Every template, and every valid frame of the cases.
fn corpus() -> Vec<Vec<u8>> {
    let cases = cases::of(&PROTOCOL).into_iter().filter_map(|case| Some(hex(case.json["frames"][0].as_str()?)));
    PROTOCOL.templates.iter().map(|known| template(known.title)).chain(cases).collect()
}

#[test]
fn messages_back_to_back_split_by_their_own_lengths() {
    let corpus = corpus();
    assert_eq!(valid_frames(&unmarked(&corpus)), corpus);
    assert_eq!(valid_frames(&lines([corpus.concat()])), corpus);
    assert_eq!(valid_frames(&lines(corpus.concat().chunks(16))), corpus);
}

#[test]
fn noise_and_cut_frames_lose_no_neighbour() {
    let corpus: Vec<_> = PROTOCOL.templates.iter().map(|known| template(known.title)).collect();
    let noise = prop::collection::vec(any::<u8>(), 1..300);
    for_seeded(150, (any::<[Pick; 4]>(), noise, 0..3), |([before, victim, after, at], noise, damage)| {
        let (before, victim, after) = (before.get(&corpus), victim.get(&corpus), after.get(&corpus));
        let at = 1 + at.index(victim.len() - 1);
        // A cut that leaves room for exactly the next message cannot be seen without a checksum, and an OTAC
        // without its MAC borrows one from the message before it.
        let between = match damage {
            0 if victim.len() - at != after.len() => victim[..at].to_vec(),
            1 if at > 8 && victim.len() > 40 => victim[at..].to_vec(),
            _ => noise,
        };
        let valid = valid_frames(&unmarked(&[before.clone(), between, after.clone()]));
        assert_eq!((valid.first(), valid.last()), (Some(before), Some(after)));
    });
}

#[test]
fn a_damaged_length_gives_one_row_between_its_neighbours() {
    for (title, at) in [("System profile", 0), ("System profile", 16), ("Clock", 8)] {
        let mut damaged = template(title);
        damaged[at] ^= 0x40;
        let rows = unmarked(&[stream(0), damaged.clone(), stream(1)]);
        assert_eq!((rows.len(), &rows[1].bytes), (3, &damaged), "{title}");
        assert_eq!(diagnostic_ids(&rows[1]), ["wilow.length"]);
        assert_eq!(rows[1].diagnostics[0].offset, at);
    }
}

#[test]
fn samples_that_look_like_readings_are_noise() {
    // 0.257 g is 01 01 00, and 0.096 g begins with the top byte of a time in 2021.
    let tail = hex(&"010100 e80300 600000".repeat(40));
    let rows = unmarked(&[tail[1..].to_vec(), stream(1)]);
    assert_eq!(valid_frames(&rows), [stream(1)]);
}

#[test]
fn a_short_line_does_not_swallow_a_whole_one() {
    let (reading, frame) = (template("Low duty cycle reading"), stream(0));
    let rows = lines([&frame[..frame.len() - reading.len()], &reading]);
    assert_eq!(rows.iter().map(|row| row.valid).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn a_wrapped_message_is_one_row_even_if_damaged() {
    let mut frame = template("Broker profile");
    assert_eq!(diagnostic_ids(&lines(frame.chunks(16))[0]), ["frame.joined"]);
    frame.pop();
    let rows = lines(frame.chunks(16).chain([&stream(0)[..]]));
    assert_eq!((rows.len(), diagnostic_ids(&rows[0])[0], rows[1].valid), (2, "wilow.too_short", true));
}

#[test]
fn a_pause_gives_up_whole_frames_and_keeps_a_partial_one() {
    let (whole, parted) = (template("Reset"), stream(0));
    let mut capture = Capture::growing();
    let mut index = Index::new(Plan::single(&PROTOCOL, Settings::default()), &capture);
    for (piece, frames) in [(&whole[..], 1), (&parted[..5], 1), (&parted[5..40], 1), (&parted[40..], 2)] {
        capture.push(piece);
        capture.boundary(Boundary::Pause);
        index.advance(&capture, usize::MAX);
        assert_eq!(index.len(), frames);
    }
    assert_eq!(valid_frames(&rows(&capture)), [whole, parted]);
}

#[test]
fn a_line_with_a_byte_too_many_is_not_rescued_by_the_next() {
    let rows = lines([hex("aaaaaaaaaaaaaaaaaa029002"), template("Reset")]);
    assert_eq!(rows.iter().map(|row| row.valid).collect::<Vec<_>>(), [false, true]);
}

/// Unlike the shared property, this one breaks lines anywhere.
#[test]
fn damaged_and_wrapped_bytes_give_the_same_rows_in_any_chunks() {
    let corpus: Vec<_> = corpus().into_iter().filter(|frame| frame.len() < 150).collect();
    let pieces = prop::collection::vec((any::<Pick>(), any::<Pick>(), 0..8), 1..8);
    for_seeded(300, (pieces, 5..200usize, 1..60usize), |(pieces, width, chunk)| {
        let mut bytes = Vec::new();
        for (frame, at, damage) in pieces {
            let mut frame = frame.get(&corpus).clone();
            let at = at.index(frame.len());
            match damage {
                0 => frame.truncate(at),
                1 => frame[at % 20] ^= 1 << (width % 8),
                2 => _ = frame.remove(at),
                _ => {}
            }
            bytes.extend(frame);
        }
        let outline = |chunk: Option<usize>| {
            let mut capture = Capture::growing();
            let mut index = Index::new(Plan::single(&PROTOCOL, Settings::default()), &capture);
            for (at, byte) in (1..).zip(&bytes) {
                capture.push(&[*byte]);
                if chunk.is_some_and(|chunk| at % chunk == 0) {
                    index.advance(&capture, usize::MAX);
                }
                if at % width == 0 {
                    capture.boundary(Boundary::Line);
                }
            }
            capture.finish();
            index.advance(&capture, usize::MAX);
            index.views(&capture).map(|row| (row.kind, row.bytes().len(), row.joined)).collect::<Vec<_>>()
        };
        assert_eq!(outline(Some(chunk)), outline(None));
    });
}

#[test]
fn hopeless_bytes_give_few_rows() {
    for pattern in ["00", "ff", "30", "ff4f01", "0303", "ffffff4f01"] {
        let rows = unmarked(&[hex(&pattern.repeat(8192 / pattern.len()))]);
        assert!(rows.len() <= 17 && rows.iter().all(|row| row.kind == RowKind::Noise), "{pattern}: {}", rows.len());
    }
}

#[test]
fn huge_lengths_cost_no_more_than_the_bytes_that_are_there() {
    let mut header = stream(0)[..29].to_vec();
    header[17..19].copy_from_slice(&7000u16.to_le_bytes());
    let capture = Capture::from_bytes(header.repeat(4000));
    let index = Index::build(Plan::single(&PROTOCOL, Settings::default()), &capture);
    assert_eq!((index.len(), index.tally().bad), (4000, 4000));
}

#[test]
fn how_a_later_line_ends_does_not_change_the_first() {
    let lengths = |last: Boundary| {
        let mut capture = Capture::new();
        capture.boundary(Boundary::Gap);
        // Two stray bytes, and a command that ends with its line.
        capture.push(&hex("0000 02a1b2c3d4e50000029000"));
        capture.boundary(Boundary::Line);
        capture.push(&hex("02a1b2c3d4e50000029000"));
        capture.boundary(last);
        let rows = crate::testkit::properties::rows_of(&PROTOCOL, &capture, &Settings::default());
        rows.iter().map(|row| row.bytes.len()).collect::<Vec<_>>()
    };
    assert_eq!([Boundary::Line, Boundary::Message].map(lengths), [[2, 11, 11]; 2]);
}
