//! Telling packets, bare frames and noise apart.

use proptest::prelude::*;

use super::{PROTOCOL, one, outline, serial, stream};
use crate::analysis::{Plan, Splitter};
use crate::capture::{Boundary, Capture};
use crate::model::{Field, RowKind};
use crate::testkit::properties::rows_of;
use crate::testkit::{decode, diagnostic_ids, for_seeded, hex, settings};

fn lines(text: &str) -> Vec<String> {
    outline(&decode("bayeos", text, &[]))
}

#[test]
fn the_shortcut_for_data_frames_passes_over_no_remark() {
    let frames =
        (0..=255).flat_map(|value_type| (0..10).map(move |size| [vec![1, value_type], vec![7; size]].concat()));
    let faultless: Vec<_> = frames.filter(|frame| super::super::data::Faultless::of(frame).is_some()).collect();
    // Sizes of 4, 4, 2 and 1 fit 3, 3, 5 and 10 of the lengths, and one fewer of 1 behind an offset.
    assert_eq!(faultless.len(), 21 + 20);
    assert!(faultless.iter().all(|frame| super::super::tree_of(frame).diagnostics.is_empty()));
}

#[test]
fn one_paste_may_mix_the_framings() {
    let text = "012409\n7e010201fc\n7e000389010075\n0f012401020304c1ff\n7e030101245b7d5e";
    assert_eq!(lines(text), text.lines().map(|line| format!("ok {line}")).collect::<Vec<_>>());
}

#[test]
fn the_setting_rules_out_the_other_framings() {
    let valid = |link| {
        let rows = decode("bayeos", "012409\n7e010201fc\n7e000389010075", &[("bayeos.link", link)]);
        rows.iter().map(|row| row.valid).collect::<Vec<_>>()
    };
    assert_eq!(valid("bare"), [true, false, false]);
    assert_eq!(valid("bayserial"), [false, true, false]);
    assert_eq!(valid("xbee"), [false, false, true]);
}

#[test]
fn a_wrapped_frame_is_one_row() {
    assert_eq!(lines("7e0b010101\n000080a941\n0080a94128"), ["ok 7e0b010101000080a9410080a94128"]);
    assert_eq!(lines("7e0b010101\n000080a941\n0080a94129"), ["bad 7e0b010101000080a9410080a94129"]);
    assert_eq!(lines("01210000ac\n4100005d42"), ["ok 01210000ac4100005d42"]);
}

#[test]
fn a_damaged_line_is_one_row_and_takes_no_neighbour() {
    for (damaged, fault) in [
        ("7e0b0101010000", "bayeos.cut_off"),
        ("7e0201012401d8", "bayeos.bad_length"),
        ("7e0401012401d8", "bayeos.bad_length"),
        ("7e0341012401d8", "bayeos.bad_link_checksum"),
        ("7e03010124017d", "bayeos.cut_off"),
        ("7e", "bayeos.cut_off"),
        ("01210000ac", "frame.truncated"),
        ("88130000", "bayeos.unknown_type"),
    ] {
        for next in ["ok 012409", "ok 7e010201fc", "bad 0f012401020304d0ff"] {
            let rows = decode("bayeos", &format!("{damaged}\n{}", next.split_once(' ').unwrap().1), &[]);
            assert_eq!(outline(&rows), [&format!("bad {damaged}"), next]);
            assert_eq!(rows[0].diagnostics[0].id, fault, "{damaged}");
        }
    }
}

#[test]
fn a_length_that_is_too_small_is_found_in_a_stream() {
    let rows = stream(&hex("7e0201012401d8 7e010201fc"));
    assert_eq!(outline(&rows), ["bad 7e0201012401d8", "ok 7e010201fc"]);
    assert_eq!(rows[0].diagnostics[0].message, "Length is 3, found 2");
}

#[test]
fn the_tail_of_a_packet_is_no_bare_frame() {
    assert_eq!(lines("0441287e0102\n01fc"), ["noise 044128", "ok 7e010201fc"]);
    assert_eq!(outline(&stream(&hex("044128 7e010201fc"))), ["noise 044128", "ok 7e010201fc"]);
}

#[test]
fn silence_sets_off_only_a_convincing_bare_frame() {
    let mut capture = Capture::new();
    for piece in ["7e010201fc", "04c128", "012409"] {
        capture.push(&hex(piece));
        capture.boundary(Boundary::Pause);
    }
    assert_eq!(outline(&rows_of(&PROTOCOL, &capture, &settings(&[]))), ["ok 7e010201fc", "noise 04c128", "ok 012409"]);
}

#[test]
fn plain_text_is_noise() {
    for text in ["\nready to go\n", "\r\nradio ok, 1 of 2 ~ fine\r\n", "\tKühl\tund\tfeucht", "~/logs"] {
        assert!(stream(text.as_bytes()).iter().all(|row| row.kind == RowKind::Noise), "{text:?}");
    }
}

#[test]
fn a_packet_after_boot_text_needs_no_pause_to_appear() {
    let (mut capture, mut rows) = (Capture::growing(), Vec::new());
    capture.push(b"\r\nboot ~ ok\r\n\x7e\x01\x02\x01\xfc");
    let mut splitter = Splitter::new(Plan::single(&PROTOCOL, settings(&[])), &capture);
    splitter.advance(&capture, usize::MAX, &mut |row| rows.push(row.to_row()));
    assert_eq!(rows.last().unwrap().summary, "ACK");
}

#[test]
fn hopeless_bytes_make_few_rows() {
    for pattern in [&[0x7e][..], &[0], &[0x7d], &[0x0f], &[0x7e, 0xff], &[0x7e, 0x7d], &[0x7e, 0], &[0x7e, 0, 0xff]] {
        let rows = stream(&pattern.repeat(6000 / pattern.len()));
        assert!(rows.len() <= 6000 / 256 + 2 && rows.iter().all(|row| !row.valid), "{pattern:?}: {}", rows.len());
    }
}

#[test]
fn a_field_spans_its_escapes() {
    let row = one("7e 03 01 01 24 7d 5e 5b");
    let value = Field::find(&row.fields, "bayeos.value").unwrap();
    assert_eq!((value.span(), value.value.clone(), row.valid), (5..7, 0x7e.into(), true));
}

#[test]
fn the_largest_packet_decodes() {
    let rows = stream(&serial(&[&[1, 0x24], &[0x7e; 253][..]].concat()));
    assert_eq!((rows.len(), rows[0].samples.len(), diagnostic_ids(&rows[0])), (1, 253, vec![]));
}

#[test]
fn no_damage_costs_an_intact_neighbour() {
    let packet = serial(&hex("01 21 0000ac41 7e7d1113"));
    let special = prop::sample::select(&[0x7e, 0x7d, 0, 1, 2, 5, 0xff][..]);
    for_seeded(300, prop::collection::vec(prop_oneof![special, any::<u8>()], 1..30), |junk| {
        let rows = stream(&[&packet[..], &junk, &packet].concat());
        assert_eq!(rows.iter().filter(|row| row.valid && row.bytes == packet).count(), 2);
    });
}

#[test]
fn chunking_changes_nothing_among_special_bytes_and_mixed_boundaries() {
    let bytes =
        ["7e", "7d", "00", "01", "04", "0f", "41", "7e0301", "012409", "7e010201fc", "7e000389010075", "7e7d2a01"];
    let long = (any::<u8>(), 1..300usize).prop_map(|(byte, count)| vec![byte; count]);
    let piece = prop_oneof![20 => prop::sample::select(bytes.map(hex).to_vec()), 1 => long];
    let marked = prop::sample::select(&[Boundary::Line, Boundary::Line, Boundary::Pause, Boundary::Message][..]);
    let boundary = prop_oneof![4 => Just(Boundary::None), 1 => marked];
    for_seeded(120, prop::collection::vec((piece, boundary), 1..40), |pieces| {
        let (mut capture, mut rows) = (Capture::growing(), Vec::new());
        let mut splitter = Splitter::new(Plan::single(&PROTOCOL, settings(&[])), &capture);
        for (bytes, boundary) in &pieces {
            splitter.advance(&capture, usize::MAX, &mut |row| rows.push(row.to_brief_row()));
            capture.push(bytes);
            capture.boundary(*boundary);
        }
        capture.finish();
        splitter.advance(&capture, usize::MAX, &mut |row| rows.push(row.to_brief_row()));
        assert_eq!(outline(&rows), outline(&rows_of(&PROTOCOL, &capture, &settings(&[]))));
    });
}

#[test]
fn only_a_whole_data_packet_is_acknowledged() {
    let answer = |packet: &str| PROTOCOL.acknowledge.unwrap()(&hex(packet), one(packet).valid);
    assert_eq!(answer("7e0301012401d8"), Some(&hex("7e010201fc")[..]));
    assert_eq!(answer("7e0301012401d9"), Some(&hex("7e010202fb")[..]));
    assert_eq!(answer("7e01018876"), Some(&hex("7e010201fc")[..]), "the link is sound, though the frame is not");
    for unanswered in ["7e010201fc", "7e03010124", "012409", "7e000801010001000124 05d2"] {
        assert_eq!(answer(unanswered), None, "{unanswered}");
    }
}
