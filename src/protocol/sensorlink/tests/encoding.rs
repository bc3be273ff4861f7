//! Edits, hand-written trees and refusals.

use super::*;
use crate::analysis::encode::encode;
use crate::model::EncodeError;
use crate::testkit::settings;

fn edited(payload: &str, id: &str, value: impl Into<Value>, keep: bool) -> Result<Vec<u8>, EncodeError> {
    const DECLARED: &str = "50:value:signed 1, 51:note:D, 52:forwarded:E";
    let mut fields = decode(&[payload], DECLARED).remove(0).fields;
    Field::find_mut(&mut fields, &format!("sensorlink.{id}")).unwrap().value = value.into();
    let outcome = encode(&PROTOCOL, &fields, &settings(&[("sensorlink.properties", DECLARED)]), keep);
    if let Err(error) = &outcome {
        assert_eq!(Field::at(&fields, &error.path).map(|field| &*field.id), error.field.as_deref());
    }
    outcome
}

#[test]
fn a_new_mode_brings_its_own_length_and_crc() {
    assert_eq!(edited("01", "mode", 1, false), Ok(hex("55aa0101")));
    assert_eq!(edited("01", "mode", 3, false), Ok(hex("55ee00030189ee")));
    assert_eq!(edited("01", "spare", 1, false), Ok(hex("55dd0301587d")));
}

#[test]
fn a_new_code_or_type_relays_the_data() {
    assert_eq!(edited("306100", "property", 0x31, false), Ok(frame("316100")));
    assert_eq!(edited("4201 4407", "type", 3, false), Ok(frame("4203 4400000007")));
}

#[test]
fn an_edit_in_an_envelope_renews_every_length_and_crc() {
    let payload = |text: &str| format!("52{} 01", enveloped(&format!("30{text}00")));
    assert_eq!(edited(&payload("61"), "manufacturer", "abc", false), Ok(frame(&payload("616263"))));
}

#[test]
fn wrong_values_are_kept_on_request() {
    assert_eq!(edited("01", "crc", 0x1234, true), Ok(hex("55cc03011234")));
    assert_eq!(edited("01", "length", 9, true), Ok(hex("55cc0901587d")));
    assert_eq!(edited("01", "crc", 0x1234, false), Ok(frame("01")));
}

#[test]
fn a_hand_written_tree_needs_only_its_properties() {
    let fields = [Field::new("sensorlink.property", "Sleep"), Field::new("sensorlink.sleep", 3.64)];
    assert_eq!(encode(&PROTOCOL, &fields, &settings(&[]), false), Ok(frame("11016c")));
    assert_eq!(encode(&PROTOCOL, &fields, &settings(&[]), true), Ok(frame("11016c")));
}

#[test]
fn refusals_name_their_field() {
    for (outcome, message) in [
        (edited("5001", "value", 128, false), "sensorlink.value: 128 is outside the range -128 to 127"),
        (edited("110001", "sleep", 0.001, false), "sensorlink.sleep: 0.001 is not a multiple of 0.01"),
        (edited("306100", "manufacturer", "a\0", false), "sensorlink.manufacturer: this text cannot hold a NUL"),
        (edited("306100", "manufacturer", "a".repeat(252), false), "sensorlink.length: 256 bytes do not fit an 8-bit"),
        (edited("510161", "text", "a".repeat(256), false), "sensorlink.size: the content does not fit"),
        (edited("01", "mode", 0, false), "sensorlink.head: the marker must be set, and mode 0 is undefined"),
        (edited("01", "mode", 4, false), "sensorlink.mode: 4 is outside the range 0 to 3"),
        (edited("01 17", "property", 0x2a, false), "sensorlink.property: property 2A needs sensorlink.from after it"),
        (edited("306100", "property", 0x34, false), "sensorlink.manufacturer: this does not belong here"),
        (edited("2207", "property", 0x01, false), "sensorlink.ack_id: this does not belong here"),
        (edited("01 17", "property", 0x70, false), "sensorlink.property: only sensorlink.opaque can follow"),
        (edited("4201 4407", "type", 6, false), "sensorlink.min: property 44 has no type"),
    ] {
        let error = outcome.unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}
