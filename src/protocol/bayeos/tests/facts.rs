//! The meaning that each case states for its frame.

use serde_json::{Map, Value as Json, json};

use super::PROTOCOL;
use crate::model::text::to_hex;
use crate::model::{Field, Row, Severity};
use crate::testkit::{cases, diagnostic_ids};

fn field<'a>(row: &'a Row, id: &str) -> Option<&'a Field> {
    Field::walk(&row.fields).filter(|field| field.id.strip_prefix("bayeos.") == Some(id)).last()
}

/// The value of the last field with the first of these ids that the row has.
fn value(row: &Row, ids: &[&str]) -> Json {
    json!(ids.iter().find_map(|id| field(row, id)).map(|field| &field.value))
}

fn display(row: &Row, id: &str) -> String {
    field(row, id).unwrap().display.clone()
}

fn address(row: &Row, short: &str, long: &str) -> Json {
    value(row, &[short]).as_u64().map_or_else(|| value(row, &[long]), |number| json!(format!("{number:04x}")))
}

/// The bytes between a packet's header and its checksum, with their escapes undone.
fn payload(row: &Row) -> String {
    let wire = &row.bytes[row.fields[0].length..field(row, "link_checksum").unwrap().offset];
    let mut bytes = wire.iter();
    let unescape = || bytes.next().map(|byte| if *byte == 0x7d { bytes.next().unwrap() ^ 0x20 } else { *byte });
    to_hex(&std::iter::from_fn(unescape).collect::<Vec<_>>())
}

/// The checksum that the first diagnostic expects.
fn computed(row: &Row) -> Json {
    let digits = row.diagnostics[0].message.strip_prefix("Checksum is ").unwrap().split(',').next().unwrap();
    json!(u32::from_str_radix(digits, 16).unwrap())
}

fn passes(row: &Row, checksum: &str, fault: &str) -> Json {
    json!(field(row, checksum).is_some() && !diagnostic_ids(row).contains(&fault))
}

fn fact(row: &Row, key: &str) -> Json {
    let first_error = || row.diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error).unwrap();
    match key {
        "type" => {
            let name = field(row, "ack").or(field(row, "type")).unwrap().display.to_lowercase().replace(' ', "_");
            json!(if name == "response" { "command_response" } else { &name })
        }
        "channels" => row.samples.iter().map(|s| (s.channel.clone(), json!(s.value))).collect::<Map<_, _>>().into(),
        "origin" => {
            assert!(row.samples.iter().all(|sample| value(row, &["origin"]) == sample.source));
            value(row, &["origin"])
        }
        "origin_unsigned" => json!(format!("/XBee{}:{}", display(row, "pan_id"), display(row, "my_id"))),
        "my_id" | "pan_id" | "pipe" | "position" => value(row, &[key]),
        "rssi_dbm" => value(row, &["rssi"]),
        "delay_ms" => value(row, &["age"]),
        "time" => json!(row.time.unwrap().to_string()),
        "text" => value(row, &["text", "gateway.name"]),
        "ambiguous" => json!(diagnostic_ids(row) == ["bayeos.float64"]),
        "as_float64" => value(row, &["value"]),
        "as_int64" => {
            json!(display(row, "value").split_once("Int64: ").unwrap().1.trim_end_matches(')').parse::<i64>().unwrap())
        }
        "checksum_ok" => passes(row, "checksum", "bayeos.bad_checksum"),
        "link_checksum_ok" => passes(row, "link_checksum", "bayeos.bad_link_checksum"),
        "checksum_stored" => value(row, &["checksum"]),
        "checksum_computed" | "link_checksum_computed" => computed(row),
        "command" => value(row, &["command", "gateway.command"]),
        "args_hex" => {
            let parts = ["switch.operation", "switch.channel", "switch.argument"];
            json!(to_hex(&parts.map(|id| value(row, &[id]).as_u64().unwrap() as u8)))
        }
        "error" if first_error().id == "frame.truncated" => {
            json!(format!("truncated {}", first_error().message.split(' ').next().unwrap().to_lowercase()))
        }
        "error_offset" => json!(first_error().offset),
        "frame_hex" => json!(payload(row)),
        "payload_hex" => value(row, &["data"]),
        "api_id" => value(row, &["api", "xbee.api"]),
        "status" => value(row, &["ack", "xbee.tx_status"]),
        "frame_id" => value(row, &["xbee.frame_id"]),
        "destination" => address(row, "xbee.destination", "xbee.destination64"),
        "source_address" => address(row, "xbee.source", "xbee.source64"),
        "version" | "capacity" | "record_size" => value(row, &[&format!("logger.{key}")]),
        "read_pos" | "write_pos" | "oldest_pos" => value(row, &[&format!("logger.{key}ition")]),
        "interval_s" => value(row, &["logger.interval"]),
        "logger_time" => json!(display(row, "logger.time")),
        _ => panic!("no check for the fact {key}"),
    }
}

/// What a router makes of an RX16 packet, from the packet's fields.
fn routed(row: &Row, pan_id: u64) -> String {
    let number = |id| value(row, &[id]).as_u64().unwrap() as u16;
    let ids = [number("xbee.source").to_le_bytes(), (pan_id as u16).to_le_bytes()].concat();
    format!("08{}{:02x}{}", to_hex(&ids), number("hop_rssi"), payload(row))
}

#[test]
fn every_fact_of_every_case_holds() {
    let mut checked = 0;
    for case in cases::load("bayeos").iter().filter(|case| case.protocol == &PROTOCOL) {
        let Some(facts) = case.json["facts"].as_object() else { continue };
        let [row] = &case.rows()[..] else { panic!("{} is not one row", case.name) };
        for (key, wanted) in facts {
            let found = match key.as_str() {
                // Prose, and an input to the fact below.
                "note" | "router_pan_id" => continue,
                "router_output_hex" => json!(routed(row, facts["router_pan_id"].as_u64().unwrap())),
                key => fact(row, key),
            };
            assert_eq!(&found, wanted, "{key} of {}", case.name);
            checked += 1;
        }
    }
    assert!(checked > 140, "only {checked} facts");
}
