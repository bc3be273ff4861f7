//! Pairing, learning, and what marks and times add.

use super::super::commands::{COMMANDS, Command};
use super::*;
use crate::analysis::{Index, Plan};
use crate::capture::{Boundary, Stamp};
use crate::model::{Clock, Direction, Field, RowKind, Time, Value};
use crate::testkit::{diagnostic_ids, value};

fn remarks(rows: &[Row]) -> Vec<String> {
    rows.iter().map(|row| diagnostic_ids(row).join(" ").replace("turag.", "")).collect()
}

fn samples(row: &Row) -> Vec<String> {
    row.samples.iter().map(|sample| format!("{}={}", sample.channel, sample.value)).collect()
}

#[test]
fn unanswered_requests_retries_and_orphans_are_marked() {
    let rows = talk("06, 06, 06, 86, 86, 05, 87", &[]);
    assert_eq!(remarks(&rows), ["unanswered", "unanswered retry", "retry", "", "orphan", "unanswered", "orphan"]);
    assert_eq!((value(&rows[2], "turag.attempt"), value(&rows[2], "turag.retry_of")), (&3.into(), &1.into()));
    assert_eq!(value(&rows[3], "turag.request"), &Value::from(2));
}

#[test]
fn silence_after_a_broadcast_is_normal() {
    assert_eq!(remarks(&talk("000003, 000000, 000000, 000101, 05, 85", &[])), [""; 6]);
}

#[test]
fn a_damaged_response_keeps_its_fields_and_gives_no_samples() {
    let rows = split(&hex("0501a5 852ffb6e 0501a5 852efb6e"), FLEXIBLE);
    assert_eq!(remarks(&rows), ["", "bad_checksum", "retry", ""]);
    assert_eq!((value(&rows[1], "turag.raw"), samples(&rows[1]).len()), (&Value::from(-1233), 0));
    assert_eq!(samples(&rows[3]), ["key 1=-1234"]);
}

#[test]
fn a_flipped_bit_anywhere_leaves_a_damaged_packet_between_intact_ones() {
    let packets = ["0597", "85b1", "05000199", "851f1800009e", "05000971", "8578563412c6"].map(hex);
    for (index, bit) in [2, 3].into_iter().flat_map(|index| (0..32).map(move |bit| (index, bit))) {
        let mut packets = packets.clone();
        packets[index][bit / 8] ^= 1 << (bit % 8);
        let rows = split(&packets.concat(), &[]);
        assert_eq!(bytes_of(&rows), packets);
        assert_eq!(diagnostic_ids(&rows[index])[0], "turag.bad_checksum", "{packets:02x?}");
    }
}

#[test]
fn a_response_of_the_wrong_length_says_what_was_expected() {
    let rows = talk("050001, 851f18", &[]);
    assert_eq!((rows[1].valid, rows[1].diagnostics[0].message.as_str()), (false, "2 data bytes, expected 4"));
    let rows = talk("0501000000, 8500020000003e, 0501, 8507", FLEXIBLE);
    assert_eq!(remarks(&rows)[3], "unexpected_length");
    assert!(!talk("05000a, 8500050450007365", &[])[1].valid);
}

#[test]
fn each_row_keeps_the_factor_and_name_of_its_time() {
    let first = "0501000000, 8500020000003e, 0501030303, 8561, 0501, 851000";
    let rows = talk(&format!("{first}, 0501000000, 85000200000040, 0501030303, 8562, 0501, 851000"), FLEXIBLE);
    assert_eq!([samples(&rows[5]), samples(&rows[11])], [["a=2"], ["b=32"]]);
}

#[test]
fn another_device_at_an_address_does_not_get_the_factors_of_the_last() {
    let after = |change: &str| {
        let first = "0500, 850102890e00785634123200, 0501000000, 8500020000003e";
        samples(talk(&format!("{first}, {change}, 0501, 851000"), FLEXIBLE).last().unwrap())
    };
    // By device info, by the UUID command, and by an address that is accepted.
    for change in ["0500, 850102890e00UUID3200", "050009, 85UUID", "000003, 000000UUID0005, 8001"] {
        assert_eq!(after(&change.replace("UUID", "78563412")), ["key 1=2"], "{change}");
        assert_eq!(after(&change.replace("UUID", "11111111")), ["key 1=16"], "{change}");
    }
    assert_eq!(after("000000111111110005, 8000"), ["key 1=2"]);
}

#[test]
fn a_device_that_turns_into_its_bootloader_is_learned_anew() {
    let info = |protocol: u8| format!("0500, 850{protocol}02890e00785634123200");
    let named = format!("{}, 0501030303, 8561, 0501, 85930a", info(1));
    let rows = talk(&format!("{named}, {}, 0501, 85930a, {}, 0501, 85930a", info(4), info(1)), SIMPLE);
    assert_eq!(value(&rows[9], "turag.mcu_id"), &Value::from(0x0a93));
    assert_eq!([samples(&rows[5]), samples(&rows[13])], [["a=2707"], ["key 1=2707"]]);
}

#[test]
fn what_was_not_learned_is_not_guessed() {
    assert_eq!(remarks(&talk("0501, 852efb", &[])), ["not_learned", ""]);
    let rows = talk("0504, 8500004841", FLEXIBLE);
    assert!(rows[1].samples.is_empty() && rows[1].diagnostics[0].message.ends_with("12.5 as a float"));
    let rows = talk("10f7, 9000, 10ff, 9005000002", SIMPLE);
    assert_eq!(samples(&rows[3]), ["analog input 1=5", "analog input 2=512"]);
}

#[test]
fn refusals_and_impossible_arguments_are_warnings() {
    let rows = talk("0000004200feca0080, 8000, 00000421, 05000e, 05000c00", &[]);
    let unknown = "unknown_command unanswered";
    assert_eq!(remarks(&rows), ["bad_argument", "refused", "bad_argument", unknown, "unknown_command"]);
    assert_eq!(rows[4].diagnostics[0].message, "No form of \"read storage\" has 3 data bytes");
}

#[test]
fn the_mixed_mode_takes_either_byte_order_and_is_detected() {
    let long = [&[0x85, 0][..], &[0x5a; 29]].concat();
    let crc = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740).checksum(&long);
    for (crc, high_first) in [(crc.to_le_bytes(), false), (crc.to_be_bytes(), true)] {
        let bytes = [sealed(&hex("05000c000000001d00")), long.clone(), crc.to_vec(), hex("059785b1")].concat();
        let rows = decode("turag", &to_hex(&bytes), &[]);
        assert_eq!(remarks(&rows), [""; 4]);
        assert_eq!(value(&rows[1], "turag.high_byte_first"), &Value::from(high_first));
        crate::testkit::cases::assert_round_trip(&rows[1], &settings(&[]));
        // With no detection, the device's own info switches the mode from the next block on.
        let info = [sealed(&hex("0500")), sealed(&hex("8501028a0e00785634123200"))].concat();
        assert_eq!(remarks(&split(&[info, hex("059785b1").repeat(110), bytes].concat(), &[])), [""; 226]);
    }
    assert!(!decode("turag", &to_hex(&sealed(&long)), &[("turag.checksum", "mixed")])[0].valid);
}

#[test]
fn xor_is_detected_only_where_the_crc_fails() {
    assert_eq!(remarks(&decode("turag", "05 05\n85 85", &[])), ["", ""]);
    assert_eq!(remarks(&decode("turag", "05 05", &[])), ["bad_checksum"]);
    let both = "05 97\n85 b1\n09 09\n89 89";
    assert_eq!(remarks(&decode("turag", both, &[]))[2..], ["bad_checksum"; 2]);
    assert_eq!(remarks(&decode("turag", both, &[("turag.xor-devices", "9")])), [""; 4]);
}

#[test]
fn lines_are_a_hint() {
    let rows = decode("turag", "05 97 85 b1 05 00\n01 99 85 1f 18\n00 00 9e", &[]);
    assert_eq!(remarks(&rows), ["", "", "frame.joined", "frame.joined"]);
    let rows = decode("turag", "05 97\n68 65 6c 6c 6f\n07 00 01 98\n05 97", &[]);
    assert_eq!(remarks(&rows)[1..3], ["capture.noise", "bad_checksum"]);
}

#[test]
fn a_trailing_zero_that_could_go_either_way_is_marked() {
    // What follows shows that this 00 starts a broadcast.
    let bytes = [sealed(&hex("050000")), sealed(&hex("8561")), sealed(&[0]), hex("059785b1")].concat();
    assert_eq!(remarks(&split(&bytes, &[])), [""; 5]);
    // This one ends a value of unknown size, or is noise before more noise.
    let bytes = [sealed(&hex("0501")), sealed(&hex("8561")), hex("00 7777 059785b1")].concat();
    assert_eq!(remarks(&split(&bytes, FLEXIBLE))[1], "close_rival");
}

/// Packets at 500,000 baud; each `.` is one more byte time of silence.
fn timed(text: &str, pairs: Pairs) -> Vec<Row> {
    let (mut capture, mut nanos) = (Capture::new(), 0);
    for word in text.split(' ') {
        if word != "." {
            capture.stamp(Stamp { time: Some(Time::new(nanos, Clock::Elapsed)), ..Stamp::default() });
            capture.push(&hex(word));
        }
        nanos += 20_000;
    }
    rows_of(&PROTOCOL, &capture, &settings(pairs))
}

#[test]
fn per_byte_times_split_packets_and_show_wrong_gaps() {
    let baud = &[("turag.baud", "500000")];
    assert_eq!(bytes_of(&timed("05 97 00 . . 06 b0", baud))[0], hex("059700"));
    assert_eq!(bytes_of(&timed("05 97 . . 00 . . 06 b0", baud))[0], hex("0597"));
    // A device may answer in pieces, and needs no gap before its own next request.
    assert_eq!(remarks(&timed("05 97 . . 85 . . b1 05 97 . . 85 b1", baud)), [""; 4]);
    let wrong = "05 00 . 01 99 . . 85 1f 18 00 00 9e . 10 33 . . 90 15 . . 00 00 03 2a 05 97";
    assert_eq!(remarks(&timed(wrong, baud)), ["gap_inside", "", "gap_missing", "", "", "gap_missing"]);
    assert_eq!(remarks(&timed(wrong, &[])), [""; 6]);
}

#[test]
fn a_pause_gives_up_whole_packets_and_keeps_a_partial_one() {
    let mut capture = Capture::growing();
    let mut index = Index::new(Plan::single(&PROTOCOL, settings(&[])), &capture);
    for (chunk, rows) in [("0500", 0), ("0199", 1), ("851f18", 1), ("00", 1), ("009e", 2), ("06b0", 3), ("0597", 4)] {
        capture.push(&hex(chunk));
        capture.boundary(Boundary::Pause);
        index.advance(&capture, usize::MAX);
        assert_eq!(index.len(), rows, "after {chunk}");
    }
    let rows: Vec<_> = index.views(&capture).map(|row| row.to_row()).collect();
    assert_eq!(remarks(&rows), ["", "", "", "after_unanswered"]);
}

#[test]
fn an_adapters_echo_is_no_retry() {
    let mut capture = Capture::new();
    for (direction, bytes) in [(Direction::Tx, "0597"), (Direction::Rx, "059785b1")] {
        capture.stamp(Stamp { direction: Some(direction), ..Stamp::default() });
        capture.push(&hex(bytes));
    }
    let rows = rows_of(&PROTOCOL, &capture, &settings(&[]));
    assert_eq!(remarks(&rows), [""; 3]);
    assert_eq!([value(&rows[1], "turag.echo_of"), value(&rows[2], "turag.request")], [&Value::from(0); 2]);
}

#[test]
fn nothing_pairs_across_lost_bytes() {
    let mut capture = Capture::new();
    capture.push(&hex("0597"));
    capture.event(None, "Overrun", true);
    capture.push(&hex("85b1"));
    let rows = rows_of(&PROTOCOL, &capture, &settings(&[]));
    assert_eq!((rows[1].kind, remarks(&rows)[2].as_str()), (RowKind::Event, "orphan"));
}

#[test]
fn every_published_command_has_a_template_that_fits_its_layout() {
    let mut missing: Vec<_> = COMMANDS.iter().filter(|command| command.is_known()).collect();
    for template in PROTOCOL.templates {
        let row = decode("turag", template.hex, template.settings).pop().unwrap();
        assert_eq!(Field::find(&row.fields, "turag.data").is_some(), template.title.starts_with("Raw data"));
        let command = Command::named(value(&row, "turag.command").as_str().unwrap()).unwrap();
        let title = template.title.to_lowercase();
        assert!(!command.is_known() || title.starts_with(&command.spec().name.to_lowercase()), "{title}");
        missing.retain(|other| **other != command);
    }
    assert_eq!(missing, [&Command::Ping; 0]);
}
