//! Editing and building frames.

use proptest::prelude::*;

use super::{PROTOCOL, decode, values};
use crate::analysis::encode::encode;
use crate::model::text::{Spaced, to_hex};
use crate::model::{EncodeError, Field, Value};
use crate::protocol::{Change, Settings};
use crate::testkit::for_seeded;

fn encoded(fields: &[Field], keep_computed: bool) -> Result<String, EncodeError> {
    encode(&PROTOCOL, fields, &Settings::default(), keep_computed)
        .map(|bytes| Spaced(&bytes).to_string().to_lowercase())
}

fn with(frame: &str, id: &str, value: impl Into<Value>) -> Vec<Field> {
    let mut fields = decode(frame).remove(0).fields;
    Field::find_mut(&mut fields, id).unwrap().value = value.into();
    fields
}

fn edited(frame: &str, id: &str, value: impl Into<Value>) -> String {
    encoded(&with(frame, id, value), false).unwrap()
}

fn refusal(fields: &[Field]) -> String {
    encoded(fields, false).unwrap_err().to_string()
}

#[test]
fn a_value_that_needs_the_extended_form_gets_it() {
    assert_eq!(edited("fb a1 f5 fe", "kena.from", 14), "fb ae f5 fe");
    assert_eq!(edited("fb a1 f5 fe", "kena.from", 15), "fb af 0f f5 fe");
    assert_eq!(edited("fb af 20 f5 fe", "kena.from", 2), "fb af 02 f5 fe");
    assert_eq!(edited("fb d1 fd 41 fe", "kena.text", "A".repeat(15)), format!("fb df 0f fd {}fe", "41 ".repeat(15)));
}

#[test]
fn a_changed_code_brings_or_drops_what_goes_with_it() {
    let summed = "fb 81 fd 31 32 33 34 35 36 37 38 39 fc 15 07 fe";
    assert!(edited(summed, "kena.checksum_type", "CRC-12 6sub8").ends_with("39 fc 29 10 07 fe"));
    assert!(edited(summed, "kena.checksum_type", "none").ends_with("38 39 fe"));
    assert_eq!(edited("fb 80 f5 fe", "kena.checksum_type", "8-bit sum"), "fb 81 f5 fc 17 02 fe");
    assert_eq!(edited("fb ca fe", "kena.connection", "custom"), "fb cf 00 fe");
    assert_eq!(edited("fb ef 01 fe", "kena.error_control", "ack"), "fb ea fe");
    assert_eq!(edited("fb d1 fd 41 fe", "kena.data_type", "binary"), "fb d1 f8 41 fe");
    assert_eq!(edited("fb f2 00 fe", "kena.features.from", true), "fb f2 04 fe");
    assert_eq!(edited("fb a1 f5 fe", "kena.ping", false), "fb a1 fe");
}

#[test]
fn a_wrong_length_and_checksum_are_repaired_or_kept() {
    let wrong = "fb 81 a1 b2 d1 fc 11 02 fd 7a 7b fe";
    let fields = decode(wrong).remove(0).fields;
    assert_eq!(encoded(&fields, false).unwrap(), "fb 81 a1 b2 d2 fc 1a 02 fd 7a 7b fe");
    assert_eq!(encoded(&fields, true).unwrap(), wrong);
    assert_eq!(encoded(&decode("fb 81 f5")[0].fields, false).unwrap(), "fb 81 f5 fc 17 02 fe");
}

#[test]
fn forbidden_combinations_are_refused_on_their_field() {
    let (ping, pong) = (Field::new("kena.ping", true), Field::new("kena.pong", true));
    assert_eq!(refusal(&[ping.clone(), pong]), "kena.pong: Ping and pong cannot share a frame");
    assert_eq!(
        refusal(&[Field::new("kena.binary", "8185")]),
        "kena.binary: binary data need a data length before them"
    );
    for (fields, id) in [
        (vec![ping.clone(), Field::new("kena.checksum_type", 8)], "kena.checksum_type"),
        (vec![Field::new("kena.to", 1), Field::new("kena.to", 2)], "kena.to"),
        (vec![ping.clone(), Field::new("kena.checksum", 0)], "kena.checksum"),
        (vec![ping, Field::new("kena.subframe_total", 2)], "kena.subframe_total"),
        (vec![Field::new("kena.checksum_type", "custom")], "kena.checksum_type"),
        (with("fb a1 fe", "kena.from", 128), "kena.from"),
        (with("fb f9 01 02 fe", "kena.subframe_total", 128), "kena.subframe_total"),
        (with("fb fd 41 fe", "kena.text", "Grüße"), "kena.text"),
        (with("fb fd 41 fe", "kena.data_type", "nibble"), "kena.text"),
        (with("fb fd 41 fe", "kena.data_type", 0xfe), "kena.data_type"),
        (with("fb d1 fd 41 fe", "kena.text", "A".repeat(128)), "kena.text"),
        (with("fb f7 01 fe", "kena.custom_data", "fe"), "kena.custom_data"),
        (with("fb f4 11 02 fe", "kena.nibble_value", 0x100), "kena.nibble_value"),
        (with("fb f6 52 25 fe", "kena.value12", 0x1000), "kena.value12"),
        (with("fb 8f 01 fc 00 fe", "kena.custom_checksum", "+1"), "kena.custom_checksum"),
    ] {
        assert!(refusal(&fields).starts_with(&format!("{id}: ")), "{id}: {}", refusal(&fields));
    }
}

#[test]
fn parts_are_added_in_their_place_and_removed_whole() {
    let reshaped = |frame: &str, change: Change, part: &str| {
        let offers = (PROTOCOL.reshapes)(&decode(frame)[0].fields);
        let offer = offers.iter().find(|offer| offer.change == change && offer.part == part)?;
        encoded(&offer.fields, false).ok()
    };
    for (without, part, with) in [
        ("fb a1 e5 fd 41 fe", "To address", "fb a1 b2 e5 fd 41 fe"),
        ("fb a1 e5 fd 41 fe", "Data length", "fb a1 d1 e5 fd 41 fe"),
        ("fb a1 e5 fd 41 fe", "Sub-frame", "fb a1 e5 f9 01 00 fd 41 fe"),
        ("fb a1 f5 fe", "Extended from address", "fb af 01 f5 fe"),
        ("fb 91 a2 b1 ea fe", "Checksum", "fb 88 91 a2 b1 ea fc 1e 0c fe"),
    ] {
        assert_eq!(reshaped(without, Change::Add, part).as_deref(), Some(with));
        assert_eq!(reshaped(with, Change::Remove, part).as_deref(), Some(without));
    }
    assert_eq!(reshaped("fb a1 fe", Change::Add, "Binary data").as_deref(), Some("fb a1 d1 f8 00 fe"));
    assert_eq!(reshaped("fb f5 fa fe", Change::Remove, "Pong").as_deref(), Some("fb f5 fe"));
}

#[test]
fn random_values_survive_encoding_and_decoding() {
    let numbers = |id, most: u32| prop::collection::vec((0..=most).prop_map(move |value| Field::new(id, value)), 1..9);
    let data = prop_oneof![
        "[ -~]{0,127}".prop_map(|text| vec![Field::new("kena.text", text)]),
        prop::collection::vec(any::<u8>(), 0..=127).prop_map(|bytes| vec![Field::new("kena.binary", to_hex(&bytes))]),
        numbers("kena.nibble_value", u32::MAX),
        numbers("kena.value12", 0xfff),
    ];
    let checksum_type = prop::sample::select(&[0u8, 1, 2, 3, 8, 9, 10, 11][..]);
    for_seeded(200, (checksum_type, [0..128u8, 0..128, 0..128, 0..128], data), |(checksum_type, header, data)| {
        let ids = ["kena.sequence", "kena.from", "kena.to", "kena.custom_flag"];
        let mut fields = vec![Field::new("kena.checksum_type", checksum_type)];
        fields.extend(ids.into_iter().zip(header).map(|(id, value)| Field::new(id, value)));
        let given = [&fields[..], &data].concat();
        let rows = decode(&encoded(&[fields, vec![Field::new("kena.length", 0)], data].concat(), false).unwrap());
        assert!(rows.len() == 1 && rows[0].valid);
        for id in given.iter().map(|field| &field.id) {
            let wanted = given.iter().filter(|field| field.id == *id).map(|field| field.value.to_string());
            assert_eq!(values(&rows[0], id), wanted.collect::<Vec<_>>().join(" "));
        }
    });
}
