//! What the encoder computes, and what it refuses.

use super::*;
use crate::analysis::encode::encode;
use crate::model::{EncodeError, Field, Value};

fn edited(row: &Row, id: &str, value: impl Into<Value>, keep: bool) -> Result<Vec<u8>, EncodeError> {
    let mut fields = row.fields.clone();
    Field::find_mut(&mut fields, id).unwrap().value = value.into();
    encode(&PROTOCOL, &fields, &settings(&[]), keep)
}

#[track_caller]
fn refusal(row: &Row, id: &str, value: impl Into<Value>) -> String {
    edited(row, id, value, false).unwrap_err().to_string()
}

#[test]
fn an_address_is_all_that_a_ping_needs() {
    let ping =
        |address: u16, pairs| encode(&PROTOCOL, &[Field::new("turag.address", address)], &settings(pairs), false);
    assert_eq!(ping(5, &[]), Ok(hex("0597")));
    assert_eq!(ping(5, &[("turag.checksum", "xor")]), Ok(hex("0505")));
    assert_eq!(ping(0x123, &[("turag.address-bytes", "2")]), Ok(hex("230165")));
    assert!(encode(&PROTOCOL, &[Field::new("turag.data", "01")], &settings(&[]), false).is_err());
}

#[test]
fn lengths_and_checksums_follow_an_edit_unless_they_are_kept() {
    let row = &talk("05000a, 85000101500061 62", &[])[1];
    assert_eq!(edited(row, "turag.device_name", "xyz", false), Ok(sealed(&hex("85 00 03 01 5000 78797a 62"))));
    let kept = [hex("85 00 01 01 5000 78797a 62"), row.bytes[row.bytes.len() - 1..].to_vec()].concat();
    assert_eq!(edited(row, "turag.device_name", "xyz", true), Ok(kept));
    assert!(refusal(row, "turag.device_name", "x".repeat(256)).starts_with("turag.extended.name_length"));
}

#[test]
fn the_fields_remember_their_variant() {
    let xor = &decode("turag", "05 05", &[("turag.checksum", "xor")])[0];
    assert_eq!(edited(xor, "turag.address", 9, false), Ok(hex("0909")));
    let wide = &talk("2381", &[("turag.address-bytes", "2")])[0];
    assert_eq!(edited(wide, "turag.address", 0x200, false), Ok(sealed(&hex("0082"))));
}

#[test]
fn values_that_do_not_fit_are_refused_on_their_field() {
    let write = &talk("0502d002", FLEXIBLE)[0];
    assert_eq!(refusal(write, "turag.raw", 40_000), "turag.raw: 40000 is outside the range -32768 to 32767");
    assert!(refusal(write, "turag.address", 128).starts_with("turag.address: 128 is outside the range 0 to 127"));
    assert!(refusal(write, "turag.value_type", 5).starts_with("turag.raw: turag.value_type must"));
    assert_eq!(refusal(&talk("000003", &[])[0], "turag.address", 5), "turag.address: a broadcast has the address 0");
}

#[test]
fn a_code_that_selects_another_layout_names_the_field_that_is_left_over() {
    let read = &talk("05000c100000000400", &[])[0];
    assert!(refusal(read, "turag.base_command", "uptime").starts_with("turag.offset: this field does not belong"));
    assert!(refusal(&talk("0502d002", FLEXIBLE)[0], "turag.key", 0).starts_with("turag.key: this field does not"));
    let info = &talk("0500, 850102890e00785634123200", &[])[1];
    assert!(refusal(info, "turag.info_layout", "legacy").starts_with("turag.extended_length: this field does not"));
    assert_eq!(edited(&talk("050001", &[])[0], "turag.base_command", "version", false), Ok(hex("050002be")));
}
