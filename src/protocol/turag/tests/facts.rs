//! The meaning of each case's packets.

use serde_json::{Value as Json, json};

use super::{bytes_of, split, talk};
use crate::model::text::{Spaced, to_hex};
use crate::model::{Field, Row};
use crate::testkit::{cases, decode, diagnostic_ids, hex};

fn all(rows: &[Row], id: &str) -> Vec<Field> {
    let id = format!("turag.{id}");
    rows.iter().flat_map(|row| Field::walk(&row.fields)).filter(|field| field.id == id).cloned().collect()
}

/// The cases' names for commands, where they are not ours.
fn our_name(theirs: &str) -> &str {
    match theirs {
        "storage capacity" => "storage size",
        "storage write" => "write storage",
        "storage read" => "read storage",
        "bus assertion if unaddressed" => "bus assertion if unassigned",
        "reset all addresses" => "clear all addresses",
        "table size" => "number of entries",
        "entry info" => "describe entry",
        "set structure" => "choose keys",
        "structured read" => "combined read",
        "sync size" => "inputs length",
        "sync" => "read inputs",
        "start measurement (localisation sensors)" => "start measurement",
        same => same,
    }
}

fn valid_prefixes(row: &Row) -> Json {
    let is_one_packet = |length: &usize| {
        let rows = decode("turag", &to_hex(&row.bytes[..*length]), &[]);
        rows.len() == 1 && rows[0].valid
    };
    (1..=row.bytes.len()).filter(is_one_packet).collect()
}

/// What the decoded rows say about one key of the facts, in the form of `want`.
fn observed(key: &str, want: &Json, rows: &[Row], settings: &crate::protocol::Settings) -> Json {
    let first = |ids: &[&str]| ids.iter().find_map(|id| all(rows, id).into_iter().next()).expect(key);
    let value = |id: &str| json!(first(&[id]).value);
    let values = |id: &str| all(rows, id).iter().map(|field| json!(field.value)).collect::<Json>();
    let in_hex = |id: &str, digits: usize| json!(format!("0x{:0digits$X}", value(id).as_u64().unwrap()));
    let after = |setup: &str| {
        let packets = rows.iter().map(|row| to_hex(&row.bytes[..row.bytes.len() - 1])).collect::<Vec<_>>();
        talk(&format!("{setup},{}", packets.join(",")), super::FLEXIBLE).pop().unwrap()
    };
    // A combined read has a meaning only after the set-up, which its case leaves out.
    let setup = "0501000000,8500020000003e,0503000000,8500040000803f,0504000000,8500060000803f,\
                 0505000000,85000100000000,05ff0001030405,8501";
    let is_combined = rows[0].bytes[1] == 0xff && rows[0].bytes.len() == 3;
    let combined = |id: &str| all(&[after(setup)], id);
    match key {
        "kind" => json!(first(&["kind"]).display),
        "layout" => json!(first(&["info_layout"]).display),
        "command" => {
            let ours = first(&["command"]).display;
            if ours.eq_ignore_ascii_case(our_name(want.as_str().unwrap())) { want.clone() } else { json!(ours) }
        }
        "answered" => json!(all(rows, "answered").iter().any(|field| field.value == true.into())),
        "keys" if is_combined => {
            combined("reading").iter().map(|field| field.label["key ".len()..].parse::<u8>().unwrap()).collect()
        }
        "types" => combined("value_type").iter().map(|field| json!(field.display)).collect(),
        "raw" if is_combined => combined("raw").iter().map(|field| json!(field.value)).collect(),
        "seconds_at_50_hz" => json!(all(&[after("0500,850102890e00785634123200")], "uptime")[0].value),
        "keys" => values("listed_key"),
        "analog_raw" => values("raw"),
        "name" => json!(first(&["device_name", "name"]).value),
        "status" => json!(first(&["storage_status", "boot_status"]).value),
        "data" => json!(Spaced(&hex(value("content").as_str().unwrap())).to_string()),
        "uuid" => in_hex("uuid", 8),
        "mcu_id" => in_hex("mcu_id", 4),
        "code" => in_hex("unlock_code", 4),
        "mcu" => json!(first(&["mcu_id"]).display.split(['(', ')']).nth(1)),
        "pattern" => {
            let bytes = hex(value("pattern").as_str().unwrap());
            json!(format!("0x{:X}", u32::from_le_bytes(bytes.try_into().unwrap())))
        }
        "device_pulls_line_low" => json!(first(&["pattern"]).def.unwrap().help.contains("pulls the line low")),
        "accepted" => json!(first(&["accepted"]).display == "accepted"),
        "unlocked" => json!(first(&["unlock_result"]).display == "unlocked"),
        "checksum_ok" => json!(!diagnostic_ids(&rows[0]).contains(&"turag.bad_checksum")),
        "correct_checksum" => json!(format!("0x{}", &rows[0].diagnostics[0].message["CRC is ".len()..][..2])),
        "response_address" => {
            let address = &all(&rows[1..], "address")[0];
            assert_eq!(all(&rows[1..], "kind")[0].display, "response");
            json!(format!("0x{:X}", json!(address.value).as_u64().unwrap() | 1 << (8 * address.length - 1)))
        }
        "device_protocol" => json!(settings.get(&super::super::DEVICE_PROTOCOL).parse::<u8>().unwrap()),
        "valid_prefix_lengths" => valid_prefixes(&rows[0]),
        "response_valid_prefix_lengths" => valid_prefixes(&rows[1]),
        "note" => {
            assert_eq!(first(&["command"]).display, "device command");
            want.clone()
        }
        "protocol_id" => value("protocol"),
        "type_id" => value("device_type"),
        "statistics" => value("has_counters"),
        "extended_info_length" => value("extended_length"),
        "uptime_hz" => value("uptime_rate"),
        "correct" => value("correct_packets"),
        "overflow" => value("buffer_overflows"),
        "lost" => value("lost_packets"),
        "new_address" => value("bus_address"),
        "type_code" => value("entry_type"),
        "packet_length" => value("inputs_length"),
        "index" => value("channel"),
        "value" => value("pwm"),
        // Any other key is a field's id, or fails here.
        id => value(id),
    }
}

#[test]
fn every_fact_of_every_case_holds() {
    for case in cases::load("turag") {
        let rows = case.rows();
        for (key, want) in case.json["facts"].as_object().unwrap() {
            assert_eq!(observed(key, want, &rows, &case.settings), *want, "{}: {key}", case.name);
        }
    }
}

#[test]
fn the_recorded_bus_gives_named_scaled_samples() {
    let rows = cases::load("turag-bus")[0].rows();
    let samples_of = |packet: &str| {
        let row = rows.iter().find(|row| row.bytes == hex(packet)).unwrap();
        row.samples.iter().map(|s| format!("{} {}={}", s.source, s.channel, s.value)).collect::<Vec<_>>()
    };
    // 0xFC62 is -926, and the servo reported a factor of 1/8.
    let servo = ["5 currentAngle=-115.75", "5 ticks=100056", "5 voltage=12.43783", "5 status=1"];
    assert_eq!(samples_of("8562fcd88601005a0147410175"), servo);
    let digital = ["16 digital input 1=1", "16 digital input 2=0", "16 digital input 3=1"];
    let analog = ["16 pressure=19.25", "16 analog input 2=8.5"];
    assert_eq!(samples_of("9005004d00110037"), [&digital[..], &analog].concat());
    let remarks: Vec<_> = rows.iter().flat_map(diagnostic_ids).collect();
    assert_eq!(remarks, ["turag.unanswered", "turag.unanswered", "turag.retry"]);
}

#[test]
fn a_capture_may_start_at_any_byte() {
    let packets = bytes_of(&cases::load("turag-bus")[0].rows()[150..200]);
    let (bytes, whole) = (packets.concat(), &packets[8..]);
    for start in 0..packets[..7].concat().len() {
        assert!(bytes_of(&split(&bytes[start..], &[])).ends_with(whole), "from byte {start}");
    }
}
