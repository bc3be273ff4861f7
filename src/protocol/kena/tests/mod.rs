mod duplex;
mod encoding;
mod facts;
mod frames;
mod framing;
mod history;

use super::PROTOCOL;
use crate::model::{Field, Row};
use crate::testkit::cases;

crate::testkit::properties::protocol_properties!(&PROTOCOL;
    definitions_are_complete, examples_and_templates_are_sound, demo_is_valid_traffic, chunking_changes_nothing,
    every_truncation_tiles, damaged_and_arbitrary_bytes_tile, edited_values_survive_encoding,
    reshaped_frames_are_valid);

/// Unlike the shared property, this does not depend on the settings of other protocols' cases.
#[test]
fn cases_pass() {
    let all = ["kena", "streams"].into_iter().flat_map(cases::load);
    let own: Vec<_> = all.filter(|case| case.protocol == &PROTOCOL).collect();
    assert!(!own.is_empty());
    own.iter().for_each(cases::Case::check);
}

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
