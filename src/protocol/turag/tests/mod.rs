mod conversation;
mod encoding;
mod facts;
mod splitting;

use super::PROTOCOL;
use crate::capture::Capture;
use crate::model::Row;
use crate::model::text::to_hex;
use crate::testkit::properties::{protocol_properties, rows_of};
use crate::testkit::{decode, hex, settings};

protocol_properties!(&PROTOCOL);

type Pairs<'a> = &'a [(&'a str, &'a str)];

const FLEXIBLE: Pairs = &[("turag.device-protocol", "1")];
const SIMPLE: Pairs = &[("turag.device-protocol", "3")];

/// The bytes with their CRC-8, worked out bit by bit.
fn sealed(bytes: &[u8]) -> Vec<u8> {
    let shift = |crc: u8, _| crc << 1 ^ if crc >= 0x80 { 0x1d } else { 0 };
    [bytes, &[bytes.iter().fold(0xfd, |crc, byte| (0..8).fold(crc ^ byte, shift))]].concat()
}

fn xored(bytes: &[u8]) -> Vec<u8> {
    [bytes, &[bytes.iter().fold(0, |sum, byte| sum ^ byte)]].concat()
}

/// Decodes packets that commas separate, a line each, after adding their CRCs.
fn talk(packets: &str, settings: Pairs) -> Vec<Row> {
    let lines: Vec<_> = packets.split(',').map(|packet| to_hex(&sealed(&hex(packet)))).collect();
    let rows = decode("turag", &lines.join("\n"), settings);
    assert_eq!(rows.iter().map(|row| to_hex(&row.bytes)).collect::<Vec<_>>(), lines);
    rows
}

/// Decodes bytes that have no marks.
fn split(bytes: &[u8], pairs: Pairs) -> Vec<Row> {
    rows_of(&PROTOCOL, &Capture::from_bytes(bytes.to_vec()), &settings(pairs))
}

fn bytes_of(rows: &[Row]) -> Vec<Vec<u8>> {
    rows.iter().map(|row| row.bytes.clone()).collect()
}
