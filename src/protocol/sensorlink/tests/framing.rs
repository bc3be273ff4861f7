//! Damage, false starts, floods and CRC variants.

use super::*;
use crate::analysis::{Index, Plan};
use crate::capture::{Boundary, Capture};
use crate::model::RowKind;
use crate::protocol::{End, Settings, Window};
use crate::testkit::diagnostic_ids;
use crate::testkit::properties::rows_of;

fn stream(parts: &[&[u8]]) -> Vec<Row> {
    rows_of(&PROTOCOL, &Capture::from_bytes(parts.concat()), &Settings::default())
}

fn outline(rows: &[Row]) -> Vec<(usize, bool)> {
    rows.iter().map(|row| (row.bytes.len(), row.valid)).collect()
}

#[test]
fn any_flipped_bit_gives_one_bad_row_between_intact_neighbours() {
    let good = frame("2a00001001 2207");
    for bit in 0..good.len() * 8 {
        let mut bad = good.clone();
        bad[bit / 8] ^= 1 << (bit % 8);
        for rows in [stream(&[&good, &bad, &good]), decode_lines(&[good.clone(), bad, good.clone()], "")] {
            assert_eq!(outline(&rows), [(12, true), (12, false), (12, true)], "bit {bit}");
            assert_eq!(rows[1].kind, RowKind::Frame, "bit {bit}");
        }
    }
}

#[test]
fn a_cut_frame_swallows_no_neighbour() {
    for whole in [frame("2a00001001 306162636400"), hex("55aa0b 2a00001001 306162636400")] {
        for length in 1..whole.len() {
            let rows = stream(&[&whole, &whole[..length], &whole, &whole]);
            let intact = (whole.len(), true);
            assert_eq!(outline(&rows), [intact, (length, false), intact, intact]);
        }
    }
}

#[test]
fn miscounted_frames_keep_their_real_extent() {
    for miscount in [-2, -1, 1, 3] {
        let bad = miscounted("2a00001001 2207", miscount);
        for row in stream(&[&bad, &bad, &bad]) {
            assert_eq!((diagnostic_ids(&row), &row.bytes), (vec!["sensorlink.bad_length"], &bad));
        }
    }
}

#[test]
fn faults_of_the_header_are_named() {
    for (line, message) in [
        ("55 88 01 01", "Head 88 is not one of AA to FF"),
        ("55 cd 03 01 58 7d", "Head CD has unequal nibbles"),
        ("54 cc 03 01 58 7d", "Sync byte is 55, found 54"),
        ("55 cc 01 01", "Length 1 leaves no room for the CRC"),
        ("55 cc 09 2a 00", "Cut short: length is 9, but only 2 bytes follow"),
        ("55 aa 02 2a 00 00 10 01", "Length is 2, but 5 bytes follow"),
    ] {
        let [row] = decode_lines(&[hex(line)], "").try_into().unwrap();
        assert_eq!(row.diagnostics[0].message, message);
    }
}

#[test]
fn a_frame_wrapped_over_lines_is_one_row() {
    let lines: Vec<_> = frame("2a00001001 3455cc0301").chunks(3).map(<[u8]>::to_vec).collect();
    assert_eq!(outline(&decode_lines(&lines, "")), [(15, true)]);
}

#[test]
fn a_frame_without_crc_needs_more_signs_on_a_bus_that_has_them() {
    let (weak, checked) = (hex("55aa027071"), frame("01"));
    assert_eq!(outline(&stream(&[&weak, &weak])), [(5, true), (5, true)]);
    assert_eq!(outline(&stream(&[&checked, &weak, &checked])), [(6, true), (5, false), (6, true)]);
    assert_eq!(outline(&stream(&[&checked, &hex("55aa0101"), &checked])), [(6, true), (4, true), (6, true)]);
}

#[test]
fn a_pause_frees_frames_behind_a_false_start_but_keeps_a_partial_one() {
    let (hello, mut capture) = (frame("01"), Capture::growing());
    capture.push(&[&hex("55eeffff2a")[..], &hello, &hello[..4]].concat());
    capture.boundary(Boundary::Pause);
    let mut index = Index::build(Plan::single(&PROTOCOL, Settings::default()), &capture);
    assert_eq!(index.views(&capture).map(|row| row.bytes().len()).collect::<Vec<_>>(), [5, 6]);
    capture.push(&hello[4..]);
    index.advance(&capture, usize::MAX);
    assert_eq!(index.view(&capture, 2).unwrap().bytes(), hello);
}

/// Checking every start of the first flood would take a billion steps.
#[test]
fn floods_give_few_rows_and_lose_no_frame_behind_them() {
    for pattern in ["55eeffff", "55ccff", "55", "00", "55cc0070"] {
        let hello = frame("2a00001001 01");
        let capture = Capture::from_bytes([hex(pattern).repeat(33_000), hello.clone()].concat());
        let index = Index::build(Plan::single(&PROTOCOL, Settings::default()), &capture);
        assert!(index.len() < capture.bytes().len() / 100, "{pattern}: {} rows", index.len());
        assert_eq!(index.view(&capture, index.len() - 1).unwrap().bytes(), hello, "{pattern}");
    }
}

#[test]
fn the_longest_frame_decodes() {
    let rows = stream(&[&frame(&format!("32{}00", "78".repeat(65_531)))]);
    assert_eq!(outline(&rows), [(65_539, true)]);
}

#[test]
fn each_crc_variant_is_found_once_different_frames_agree() {
    let algorithms = [
        ("ibm-3740", &::crc::CRC_16_IBM_3740),
        ("xmodem", &::crc::CRC_16_XMODEM),
        ("kermit", &::crc::CRC_16_KERMIT),
        ("spi-fujitsu", &::crc::CRC_16_SPI_FUJITSU),
        ("ibm-sdlc", &::crc::CRC_16_IBM_SDLC),
    ];
    for ((name, algorithm), order) in algorithms.into_iter().flat_map(|each| [(each, ""), (each, "-le")]) {
        let frame = |id: u8| {
            let crc = ::crc::Crc::<u16>::new(algorithm).checksum(&[4, 0x22, id]);
            [&[0x55, 0xcc, 4, 0x22, id][..], &if order.is_empty() { crc.to_be_bytes() } else { crc.to_le_bytes() }]
                .concat()
        };
        let findings =
            |ids: [u8; 3]| (PROTOCOL.detect_variant)(&Window::closed(&ids.map(frame).concat()), &<_>::default());
        let [finding] = findings([1, 2, 3]).try_into().unwrap();
        assert_eq!(finding.value, format!("{name}{order}"));
        assert!(finding.reason.ends_with("fits 3 of 3 frames"), "{}", finding.reason);
        assert_eq!(findings([1, 1, 1]).len(), usize::from(finding.value == "ibm-3740"));
        for row in decode_lines(&[1, 2, 3].map(frame), "") {
            assert!(row.valid);
            cases::assert_round_trip(&row, &Settings::default());
        }
    }
}

#[test]
fn what_a_pause_would_wait_for_is_not_cut_before_it() {
    // A start that nothing confirms, and within it another whose end has not come.
    let bytes = [0x55, 0xbb, 8, 1, 0, 0, 0, 0x55, 0xbb, 0xaa, 1, 0, 0, 0];
    let cut = |end| {
        let mut decoder = (PROTOCOL.decoder)(&Settings::default());
        decoder.cut(&Window { bytes: &bytes, end, offset: 0, marks: &[] }).map(|cut| cut.length)
    };
    assert_eq!([End::Open, End::Pause, End::Closed].map(cut), [None, None, Some(7)]);
}
