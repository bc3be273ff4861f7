//! Editing, building and the encoder's refusals.

use proptest::prelude::*;

use super::{PROTOCOL, one, stream};
use crate::analysis::encode::encode;
use crate::model::text::to_hex;
use crate::model::{EncodeError, Field, Value};
use crate::protocol::Change;
use crate::testkit::cases::assert_round_trip;
use crate::testkit::{for_seeded, hex, settings};

fn edit(frame: &str, id: &str, value: impl Into<Value>, keep_computed: bool) -> Result<String, EncodeError> {
    let mut fields = one(frame).fields;
    Field::find_mut(&mut fields, id).unwrap().value = value.into();
    encode(&PROTOCOL, &fields, &settings(&[]), keep_computed).map(|bytes| to_hex(&bytes))
}

#[test]
fn an_edit_brings_fresh_lengths_checksums_and_escapes() {
    assert_eq!(edit("7e0301012401d8", "bayeos.value", 0x5b, false).unwrap(), "7e030101245b7d5e");
    assert_eq!(edit("0b0141 012409", "bayeos.name", "Tür", false).unwrap(), "0b0454c3bc72012409");
    // The inner sum is 0F + 01 + 24 + 02 = 36; the outer adds 0F, C9 and FF to it.
    assert_eq!(edit("0f0f012401cafff2fd", "bayeos.value", 2, false).unwrap(), "0f0f012402c9fff2fd");
}

#[test]
fn values_follow_a_new_number_format() {
    assert_eq!(edit("012409", "bayeos.format", "Int16", false).unwrap(), "01230900");
}

#[test]
fn wrong_values_can_be_kept() {
    assert_eq!(edit("7e0301012401d8", "bayeos.length", 9, true).unwrap(), "7e0901012401d8");
    assert_eq!(edit("7e0301012401d8", "bayeos.link_checksum", 0x7e, true).unwrap(), "7e03010124017d5e");
    assert_eq!(edit("0f012401020304c1ff", "bayeos.checksum", 0, true).unwrap(), "0f0124010203040000");
}

#[test]
fn a_refusal_names_its_field() {
    let long = "x".repeat(256);
    for (frame, id, value, blamed, reason) in [
        ("012409", "bayeos.value", Value::from(256), "bayeos.value", "outside the range 0 to 255"),
        ("012409", "bayeos.mode", "Indexed".into(), "bayeos.value", "call for bayeos.index"),
        ("012409", "bayeos.format", 6.into(), "bayeos.value", "no known layout"),
        ("012409", "bayeos.type", "Message".into(), "bayeos.value_type", "call for bayeos.text"),
        ("0124", "bayeos.mode", "Offset".into(), "bayeos.value_type", "Channel offset is missing"),
        ("0b0141012409", "bayeos.name", long.as_str().into(), "bayeos.name", "only 255 fit"),
        ("7e02010441b9", "bayeos.text", long.as_str().into(), "bayeos.length", "1 to 255 bytes"),
        ("7e02010441b9", "bayeos.start", 1.into(), "bayeos.start", "0x7E"),
        ("7e030101245b7d5e", "bayeos.escapes", "5e".into(), "bayeos.escapes", "start byte"),
        ("1101012409", "bayeos.type", 0x0f.into(), "bayeos.type", "must end with a bayeos.checksum"),
    ] {
        let error = edit(frame, id, value, false).unwrap_err();
        assert!(error.field.as_deref() == Some(blamed) && error.message.contains(reason), "{id}: {error}");
    }
}

#[test]
fn any_choice_of_escapes_survives_the_round_trip() {
    let value = prop::sample::select(&[0x7e, 0x7d, 0x5d, 0x11, 0x13, 0x0a, 0x0d, 0x41][..]);
    let choices = prop::collection::vec(prop::bool::weighted(0.3), 16);
    for_seeded(200, (prop::collection::vec(value, 0..10), choices), |(values, choices)| {
        let sum = values.iter().fold(0x26u8, |sum, byte| sum.wrapping_add(*byte));
        let body = [&[values.len() as u8 + 2, 1, 1, 0x24], &values[..], &[0xff - sum]].concat();
        let escape = |(byte, chosen): (u8, bool)| match matches!(byte, 0x7e | 0x7d) || (chosen && byte != 0x5e) {
            true => vec![0x7d, byte ^ 0x20],
            false => vec![byte],
        };
        let wire: Vec<u8> = [0x7e].into_iter().chain(body.into_iter().zip(choices).flat_map(escape)).collect();
        let rows = stream(&wire);
        assert!(rows.len() == 1 && rows[0].valid);
        assert_round_trip(&rows[0], &settings(&[]));
    });
}

#[test]
fn optional_parts_come_and_go() {
    for (frame, change, part, result) in [
        ("012401020304", Change::Add, "Checksummed wrapper", "0f012401020304c1ff"),
        ("0f012401020304c1ff", Change::Remove, "Checksummed wrapper", "012401020304"),
        ("01245b", Change::Add, "BaySerial packet", "7e030101245b7d5e"),
        ("7e030101245b7d5e", Change::Remove, "BaySerial packet", "01245b"),
        ("01040409", Change::Add, "Channel 6", "0104040900"),
        ("0144 0107 0208", Change::Add, "Channel 3", "0144010702080300"),
        ("0144 0107 0208", Change::Remove, "Channel 1", "01440208"),
        ("0214", Change::Add, "Start position", "021400000000"),
        ("0230010105", Change::Remove, "Argument", "02300101"),
    ] {
        let reshapes = (PROTOCOL.reshapes)(&one(frame).fields);
        let reshape = reshapes.iter().find(|reshape| (reshape.change, &*reshape.part) == (change, part)).expect(part);
        assert_eq!(encode(&PROTOCOL, &reshape.fields, &settings(&[]), false), Ok(hex(result)), "{part}");
    }
}
