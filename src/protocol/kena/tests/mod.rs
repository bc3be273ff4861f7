mod duplex;
mod encoding;
mod facts;
mod frames;
mod framing;
mod history;

use super::PROTOCOL;
use crate::model::{Field, Row};

crate::testkit::properties::protocol_properties!(&PROTOCOL);

fn decode(text: &str) -> Vec<Row> {
    crate::testkit::decode("kena", text, &[])
}

/// The values of all fields with this id, joined by spaces.
fn values(row: &Row, id: &str) -> String {
    let matching = Field::walk(&row.fields).filter(|field| field.id == id);
    matching.map(|field| field.value.to_string()).collect::<Vec<_>>().join(" ")
}

fn messages(row: &Row) -> Vec<&str> {
    row.diagnostics.iter().map(|diagnostic| diagnostic.message.as_str()).collect()
}
