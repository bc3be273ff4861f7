mod cascade;
mod encoding;
mod framing;
mod values;

use super::PROTOCOL;
use crate::model::text::to_hex;
use crate::model::{Field, Row, Value};
use crate::testkit::{self, cases, hex};

testkit::properties::protocol_properties!(&PROTOCOL);

/// CRC-16/IBM-3740 bit by bit, apart from the code under test.
fn reference_crc(bytes: &[u8]) -> u16 {
    let step = |crc: u16, _| if crc & 0x8000 == 0 { crc << 1 } else { crc << 1 ^ 0x1021 };
    bytes.iter().fold(0xffff, |crc, byte| (0..8).fold(crc ^ u16::from(*byte) << 8, step))
}

/// A frame around this payload, whose length is off by `miscount`.
fn miscounted(payload: &str, miscount: isize) -> Vec<u8> {
    let payload = hex(payload);
    let length = (payload.len() + 2).saturating_add_signed(miscount);
    let mut frame = match u8::try_from(length) {
        Ok(length) => vec![0x55, 0xcc, length],
        Err(_) => vec![0x55, 0xee, (length >> 8) as u8, length as u8],
    };
    frame.extend(payload);
    frame.extend(reference_crc(&frame[2..]).to_be_bytes());
    frame
}

fn frame(payload: &str) -> Vec<u8> {
    miscounted(payload, 0)
}

/// The data of type E that holds a frame with this payload.
fn enveloped(payload: &str) -> String {
    let body = &frame(payload)[1..];
    format!("{:04x}{}", body.len(), to_hex(body))
}

fn decode_lines(frames: &[Vec<u8>], declared: &str) -> Vec<Row> {
    let lines: Vec<_> = frames.iter().map(|frame| to_hex(frame)).collect();
    testkit::decode("sensorlink", &lines.join("\n"), &[("sensorlink.properties", declared)])
}

fn decode(payloads: &[&str], declared: &str) -> Vec<Row> {
    decode_lines(&payloads.iter().map(|payload| frame(payload)).collect::<Vec<_>>(), declared)
}

/// The values of every field with this id, less its prefix.
fn all(row: &Row, id: &str) -> Vec<String> {
    let id = format!("sensorlink.{id}");
    Field::walk(&row.fields).filter(|field| field.id == id).map(|field| field.value.to_string()).collect()
}

fn samples(rows: &[Row]) -> Vec<String> {
    let samples = rows.iter().flat_map(|row| &row.samples);
    samples.map(|s| format!("{}/{}={}{}", s.source, s.channel, s.value, s.unit.as_deref().unwrap_or(""))).collect()
}

#[test]
fn the_reference_crc_has_the_catalogued_check_value() {
    assert_eq!(reference_crc(b"123456789"), 0x29b1);
}

#[test]
fn no_case_states_facts_that_would_go_unchecked() {
    assert!(cases::of(&PROTOCOL).iter().all(|case| case.json["facts"].is_null()));
}

#[test]
fn the_showcase_reads_well_and_plots() {
    let example = &PROTOCOL.examples[0];
    let rows = testkit::decode("sensorlink", example.text, example.settings);
    assert!(rows.iter().all(|row| row.diagnostics.is_empty()));
    assert_eq!(rows[0].summary, "00000001 → 00001001  request information");
    assert_eq!(rows[2].summary, r#"00001001  sensor 0: "level", "mm", 16-bit integer, min 0 mm, max 2000 mm"#);
    assert_eq!(rows[6].summary, "00001001  level 0 = 655 mm, temperature 1 = -2 °C");
    assert_eq!(rows[7].summary, "00000001 → 00001001  ack #6");
    assert_eq!(rows[9].samples[0].value, Value::Integer(-5));
    assert!(testkit::decode("sensorlink", example.text, &[]).iter().all(|row| row.valid));
}
