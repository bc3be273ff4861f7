//! Expected values come from the case files, the specification's figures and calculation.

mod encoding;
mod facts;
mod framing;
mod packets;
mod secrets;
mod sequences;

use super::PROTOCOL;
use crate::capture::{Capture, Stamp};
use crate::model::{Field, Row};
use crate::protocol::Settings;
use crate::testkit::properties::rows_of;
use crate::testkit::{self, hex};

testkit::properties::protocol_properties!(&PROTOCOL);

const MAC: &str = "02A1B2C3D4E50000";

/// The bytes of the template with this title.
fn template(title: &str) -> Vec<u8> {
    hex(PROTOCOL.templates.iter().find(|template| template.title == title).unwrap().hex.lines().last().unwrap())
}

fn rows(capture: &Capture) -> Vec<Row> {
    rows_of(&PROTOCOL, capture, &Settings::default())
}

fn unmarked(pieces: &[Vec<u8>]) -> Vec<Row> {
    rows(&Capture::from_bytes(pieces.concat()))
}

fn lines<L: AsRef<[u8]>>(lines: impl IntoIterator<Item = L>) -> Vec<Row> {
    let text: Vec<String> = lines.into_iter().map(|line| crate::model::text::to_hex(line.as_ref())).collect();
    testkit::decode("wilow", &text.join("\n"), &[])
}

/// Transport messages, each with its topic.
fn published(messages: &[(&str, Vec<u8>)]) -> Vec<Row> {
    let mut capture = Capture::new();
    messages
        .iter()
        .for_each(|(topic, bytes)| capture.push_message(Stamp { topic: Some(topic), ..Stamp::default() }, bytes));
    rows(&capture)
}

fn valid_frames(rows: &[Row]) -> Vec<Vec<u8>> {
    rows.iter().filter(|row| row.valid).map(|row| row.bytes.clone()).collect()
}

fn all<'a>(fields: &'a [Field], id: &str) -> Vec<&'a Field> {
    Field::walk(fields).filter(|field| field.id.strip_prefix("wilow.") == Some(id)).collect()
}

/// A streaming frame of four rows at 50 Hz, with this sequence number.
fn stream(sequence: u8) -> Vec<u8> {
    let mut frame = template("Streaming");
    (frame[14], frame[25]) = (sequence, if sequence == 0 { 0 } else { 4 });
    frame
}
