//! Every fact that the cases state about their frames.

use serde_json::{Value as Json, json};

use super::values;
use crate::model::text::to_hex;
use crate::model::{Field, Row, RowKind, Severity};
use crate::protocol::kena::checksums;
use crate::testkit::cases;

#[test]
fn every_fact_of_every_case_holds() {
    let cases = cases::load("kena");
    assert!(!cases.is_empty());
    for case in cases {
        let rows = case.rows();
        for (key, want) in case.json["facts"].as_object().unwrap() {
            assert_eq!(&fact(key, &rows), want, "{key} of {}", case.name);
        }
    }
}

fn fact(key: &str, rows: &[Row]) -> Json {
    let row = rows.iter().find(|row| row.kind == RowKind::Frame).unwrap();
    let find = |id: &str| Field::find(&row.fields, &format!("kena.{id}"));
    let value = |id: &str| json!(find(id).map(|field| &field.value));
    let named = |id: &str, names: &[(u8, &str)]| {
        json!(names.iter().find(|(code, _)| value(id) == *code).map_or("reserved", |(_, name)| name))
    };
    let present = |names: &[(&str, &str)]| {
        json!(names.iter().filter(|(id, _)| find(id).is_some()).map(|(_, name)| name).collect::<Vec<_>>())
    };
    let filler = |byte: u8| {
        let idle = rows.iter().filter(|row| row.kind == RowKind::Idle).flat_map(|row| &row.bytes);
        json!(idle.filter(|other| **other == byte).count())
    };
    let says = |id: &str| row.diagnostics.iter().find(|diagnostic| diagnostic.id == id);
    let data = || {
        let flag = find("data_type").unwrap().span();
        let next =
            [find("check"), find("end")].into_iter().flatten().map(|field| field.offset).find(|at| *at >= flag.end);
        let only = says("kena.duplicate_element").map(|second| second.offset);
        &row.bytes[flag.end..only.or(next).unwrap_or(row.bytes.len())]
    };
    let checksum = || find("checksum").or(find("custom_checksum")).unwrap();
    let covered = || checksum().covers.clone().unwrap();
    let received = || checksum().display[2..2 + checksum().length].to_lowercase();
    let computed = |algorithm: &crate::model::Checksum| {
        json!(format!("{:01$x}", (algorithm.compute)(&row.bytes[covered()]), checksums::digits(algorithm)))
    };
    match key {
        "length" => json!(rows.iter().map(|row| row.bytes.len()).sum::<usize>()),
        "errors" => {
            let errors = row.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
            json!(errors.map(|error| error.id["kena.".len()..].replace('_', "-")).collect::<Vec<_>>())
        }
        "flags" => {
            present(&[("null", "null"), ("feature_request", "feature-request"), ("ping", "ping"), ("pong", "pong")])
        }
        "extended" => present(&[
            ("sequence_extended", "sequence"),
            ("from_extended", "from"),
            ("to_extended", "to"),
            ("length_extended", "declared_length"),
        ]),
        "sync_bytes" => filler(0xf3),
        "extra_end_flags" => filler(0xfe),
        "features" | "subframe" | "subframe_total" | "custom_flag" | "from" | "to" | "sequence" | "text"
        | "connection_code" => value(key),
        "declared_length" => value("length"),
        "error_control_code" => value("error_code"),
        "checksum_custom_code" => value("checksum_code"),
        "data_type" => named(key, DATA_TYPES),
        "checksum_type" => named(key, CHECKSUM_TYPES),
        "error_control" => named(key, ERROR_CONTROL),
        "connection" => named(key, CONNECTION),
        "fletcher_form" => named(key, &[(0, "check-bytes"), (1, "plain-sums")]),
        "data_length" => json!(data().len()),
        "data_hex" => json!(find("binary").or(find("custom_data")).map_or(to_hex(data()), |it| it.value.to_string())),
        "values_12bit" => {
            json!(values(row, "kena.value12").split(' ').map(|it| it.parse().unwrap()).collect::<Vec<u16>>())
        }
        "nibble_groups_hex" => {
            let groups = Field::walk(&row.fields).filter(|field| field.id == "kena.nibble_value");
            let spelled = groups.map(|group| format!("{:01$x}", group.value.as_integer().unwrap(), group.length));
            json!(Some(spelled.collect::<Vec<_>>()).filter(|groups| !groups.is_empty()))
        }
        "checksum_covers_hex" => json!(to_hex(&row.bytes[covered()])),
        "checksum_covers_data" => json!(find("data").is_some_and(|data| covered().contains(&data.offset))),
        "checksum_received" => json!(received()),
        "checksum_ok" => {
            json!(says("kena.unverified_checksum").is_none().then(|| says("kena.checksum_mismatch").is_none()))
        }
        "checksum_computed" => match says("kena.checksum_mismatch") {
            Some(mismatch) => json!(mismatch.message.split([' ', ',']).nth(2).unwrap().to_lowercase()),
            None => computed(checksums::by_type(value("checksum_type").as_u64().unwrap() as u8).unwrap()),
        },
        "fletcher_plain_sums" => computed(&checksums::PLAIN_FLETCHER),
        _ => panic!("no test asserts the fact {key}"),
    }
}

const DATA_TYPES: &[(u8, &str)] =
    &[(0xfd, "ascii"), (0, "ascii-implicit"), (0xf4, "nibble"), (0xf6, "12-bit"), (0xf7, "custom"), (0xf8, "binary")];

#[rustfmt::skip]
const CHECKSUM_TYPES: &[(u8, &str)] = &[
    (0, "none"), (1, "sum8"), (2, "sum16"), (3, "fletcher16"), (8, "crc8"), (9, "crc12"), (10, "crc16-6sub8"),
    (11, "crc16-m17"), (15, "custom"),
];

#[rustfmt::skip]
const ERROR_CONTROL: &[(u8, &str)] = &[
    (0, "unsupported"), (1, "idle"), (5, "ack-request"), (10, "ack"), (12, "checksum-error"), (13, "discontinue"),
    (14, "nack"), (15, "custom"),
];

#[rustfmt::skip]
const CONNECTION: &[(u8, &str)] = &[
    (0, "unsupported"), (1, "idle"), (10, "ask"), (11, "break"), (12, "connected"), (13, "disconnected"), (14, "error"),
    (15, "custom"),
];
