mod encoding;
mod facts;
mod files;
mod framing;
mod meaning;

use super::PROTOCOL;
use crate::capture::Capture;
use crate::model::text::to_hex;
use crate::model::{Row, RowKind};
use crate::testkit::properties::{protocol_properties, rows_of};
use crate::testkit::{decode, settings};

protocol_properties!(&PROTOCOL);

/// A BaySerial data packet, built without the encoder.
fn serial(frame: &[u8]) -> Vec<u8> {
    let sum = frame.iter().fold(1u8, |sum, byte| sum.wrapping_add(*byte));
    let body = [&[frame.len() as u8, 1], frame, &[0xff - sum]].concat();
    let escape = |byte: u8| if b"\x7e\x7d\x11\x13\n\r".contains(&byte) { vec![0x7d, byte ^ 0x20] } else { vec![byte] };
    [0x7e].into_iter().chain(body.into_iter().flat_map(escape)).collect()
}

/// The only row of one line of hex.
#[track_caller]
fn one(hex: &str) -> Row {
    let mut rows = decode("bayeos", hex, &[]);
    assert_eq!(rows.len(), 1, "{hex}");
    rows.remove(0)
}

fn stream(bytes: &[u8]) -> Vec<Row> {
    rows_of(&PROTOCOL, &Capture::from_bytes(bytes.to_vec()), &settings(&[]))
}

/// Each row as `ok`, `bad` or `noise` with its bytes.
fn outline(rows: &[Row]) -> Vec<String> {
    let state = |row: &Row| match (row.kind, row.valid) {
        (RowKind::Frame, true) => "ok",
        (RowKind::Frame, false) => "bad",
        _ => "noise",
    };
    rows.iter().map(|row| format!("{} {}", state(row), to_hex(&row.bytes))).collect()
}
