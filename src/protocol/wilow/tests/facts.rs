//! Every key of every case's `facts`.

use serde_json::{Value as Json, json};

use super::{PROTOCOL, all};
use crate::model::{Field, Row, Severity};
use crate::testkit::cases;

/// Keys whose value is that of one field.
#[rustfmt::skip]
const NUMBERS: &[(&str, &str)] = &[
    ("options", "options"), ("cycle_s", "cycle"), ("tx_ratio", "tx_ratio"), ("duration_s", "duration"),
    ("data_aging", "data_aging"), ("math_notification_ratio", "math_ratio"), ("diagnostic_cycle", "diagnostic_cycle"),
    ("listening_cycle_s", "listening_cycle"), ("range_g", "shock_range"), ("notification_delay", "shock_delay"),
    ("threshold_mg", "shock_threshold"), ("channel_id", "channel"), ("h1", "h1"), ("h2", "h2"), ("l1", "l1"),
    ("l2", "l2"), ("offset", "offset"), ("ratio", "ratio"), ("time_zone_min", "time_zone"), ("ntp_port", "port"),
    ("port", "port"), ("ntp_server", "ntp_server"), ("file_index", "file"), ("capability", "capabilities"),
    ("profile_count", "profile_count"), ("ssid", "ssid"), ("max_tx_ratio", "max_tx_ratio"),
    ("max_sampling_hz", "max_rate"),
    ("shock_range_set", "shock_ranges"), ("shock_range_g", "shock_range"), ("shock_rate_set", "shock_rates"),
    ("shock_rate_hz", "shock_rate"), ("shock_delay", "shock_delay"), ("sensor_range", "range"),
    ("status_code", "mqtt_status"), ("connack", "connack"), ("keep_alive_s", "keep_alive"), ("client_id", "client_id"),
    ("broker_name", "broker"), ("username", "user"), ("password", "password"), ("qos", "will_qos"),
    ("will_topic", "will_topic"), ("will_message", "will_message"), ("channel_number", "topic_for"),
    ("topic_name", "topic_name"), ("sequence", "sequence"), ("flags", "download_flags"),
    ("progress_percent", "progress"),
    ("value", "value"), ("unix_time", "time"), ("rows_in_frame", "rows"), ("previous_rows", "previous_rows"),
    ("lqi", "lqi"),
    ("first_row_index", "first_row"), ("alarm_status_raw", "set_status"), ("mode_code", "math_mode"),
    ("samples_per_frame", "rows_per_frame"), ("free_percent", "free_memory"), ("profile_id", "profile"),
    ("body_hex", "body"), ("diagnostic_type", "diagnostic_type"), ("per_raw", "per"),
    ("diagnostic_options", "diagnostic_options"), ("temperature_c", "temperature"),
    ("free_memory_raw", "free_memory_raw"),
    ("harvester_status", "harvester"), ("battery_mv", "battery"), ("kind", "kind"), ("datalogger", "log"),
    ("store_and_forward", "store_and_forward"), ("tx", "transmit"), ("stand_alone", "stand_alone"),
    ("otac_locked", "locked"), ("led", "led"), ("thresholds_updated", "sets_thresholds"),
    ("calibration_updated", "sets_calibration"), ("calibrated", "calibrated"), ("synchronized", "synchronised"),
    ("average", "average"), ("frame", "in_frame"), ("index", "in_row"), ("raw", "sensor_status"),
    ("connected", "sensor_connected"), ("failed", "sensor_failed"),
];

/// Keys whose value is what the first of these fields shows.
#[rustfmt::skip]
const WORDS: &[(&str, &[&str])] = &[
    ("daq_mode", &["mode"]), ("streaming_type", &["streaming_type"]), ("power_mode", &["power_mode", "power_state"]),
    ("power_source", &["power_source"]), ("channel", &["channel"]), ("dns", &["dns"]),
    ("ntp_ip", &["server_ip"]), ("broker_ip", &["server_ip"]), ("end_of_memory", &["when_full"]),
    ("action", &["logger_action"]), ("response", &["response"]), ("frame_type", &["response_to"]),
    ("ip_mode", &["ip_mode"]),
    ("ip", &["ip"]), ("hardware", &["hardware"]), ("software", &["software"]), ("stack", &["stack"]),
    ("auth", &["wifi_security"]), ("device_type", &["device_type"]), ("calibration_date", &["calibration_date"]),
    ("status", &["mqtt_status", "logger_status"]), ("mqtt_version", &["mqtt_version"]),
    ("auto_client_id", &["generated_id"]),
    ("username_flag", &["uses_user"]), ("password_flag", &["uses_password"]), ("lwt_enabled", &["uses_will"]),
    ("retain", &["retain"]), ("target", &["topic_for"]), ("publish", &["publishes"]), ("otac_enabled", &["listens"]),
    ("clean_session", &["clean_session"]), ("ack_requested", &["ack_requested"]), ("log_start", &["log_start"]),
    ("result", &["result"]), ("event_time", &["event_time"]), ("start_time", &["start_time"]),
    ("end_time", &["end_time"]),
    ("time", &["time"]), ("alarm", &["alarm"]), ("shock_source", &["shock_source"]), ("mode", &["math_mode"]),
    ("start", &["start"]), ("end", &["end"]), ("date", &["date"]),
];

/// Where our words differ from those of the cases by more than case and punctuation.
const SYNONYMS: &[(&str, &str)] = &[
    ("yes", "true"),
    ("no", "false"),
    ("absent", "null"),
    ("Connected (code 8)", "connected"),
    ("Stop, keep acquiring", "stop-keep-daq"),
    ("First frame", "first"),
    ("Data frame", "data"),
];

fn same(got: &Json, want: &Json) -> bool {
    let plain = |json: &Json| {
        let text = json.as_str().map_or_else(|| json.to_string(), str::to_owned).replace(".000", "");
        let text = SYNONYMS.iter().find(|(ours, _)| *ours == text).map_or(&*text, |(_, theirs)| theirs);
        text.to_lowercase().replace(['-', '_', ' ', ','], "")
    };
    match (got, want) {
        (Json::Array(got), Json::Array(want)) => {
            got.len() == want.len() && got.iter().zip(want).all(|(a, b)| same(a, b))
        }
        (Json::Number(got), Json::Number(want)) => (got.as_f64().unwrap() - want.as_f64().unwrap()).abs() < 1e-5,
        _ => plain(got) == plain(want),
    }
}

fn assert_facts(name: &str, row: &Row, fields: &[Field], facts: &Json) {
    for (key, want) in facts.as_object().unwrap() {
        let parts = match key.as_str() {
            "slots" => all(fields, "channel_slot"),
            "results" => all(fields, "statistics"),
            "sensor_status" => all(fields, "sensor_status"),
            "min" => all(fields, "minimum"),
            "max" => all(fields, "maximum"),
            _ => {
                let got = fact(row, fields, key, want);
                assert!(same(&got, want), "{name}: {key} is {got}, not {want}");
                continue;
            }
        };
        let wanted = want.as_array().map_or(std::slice::from_ref(want), Vec::as_slice);
        assert_eq!(parts.len(), wanted.len(), "{name}: {key}");
        parts.iter().zip(wanted).for_each(|(part, want)| assert_facts(name, row, std::slice::from_ref(part), want));
    }
}

fn fact(row: &Row, fields: &[Field], key: &str, want: &Json) -> Json {
    let first = |ids: &[&str]| *ids.iter().flat_map(|id| all(fields, id)).collect::<Vec<_>>().first().expect(key);
    let value = |id: &str| json!(first(&[id]).value);
    let number = |id: &str| first(&[id]).value.as_f64().unwrap();
    let first_row = || &first(&["row"]).children;
    let errors = || row.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
    match key {
        "length" => json!(row.bytes.len()),
        // The cases name the cause; further errors follow from it.
        "errors" => errors()
            .take(1)
            .map(|error| error.id.replace("wilow.", "").replace("sample_count", "no-header-layout-fits"))
            .collect(),
        "expected_length" => {
            let mut numbers = errors().next().unwrap().message.split(' ').filter_map(|word| word.parse::<u64>().ok());
            json!(numbers.next_back())
        }
        "mac" => value("mac"),
        "profile_mac" | "payload_mac" => json!(all(fields, "mac")[1].value),
        "broadcast" => json!(first(&["mac"]).display == "every device"),
        "header" => json!(if all(fields, "long_header").is_empty() { "short" } else { "long" }),
        "header_length" => json!(first(&["samples"]).offset),
        "sampling_hz" => json!(first(&["rate", "shock_rate"]).value),
        "channel_count" => json!(first(&["channel_count", "sensor_count"]).value),
        "enabled" => json!(first(&["enabled", "sensor_enabled"]).value),
        "channel" if all(fields, "channel").is_empty() => json!(first(&["statistics"]).label),
        "millisecond" => json!(all(fields, "millisecond").first().map(|field| &field.value)),
        "network_id_hex" => json!(all(fields, "network_id").last().unwrap().value),
        "offset_bytes_hex" => value("reserved"),
        "profile_ids_hex" => {
            let ids = all(fields, "announced").into_iter().map(|id| id.value.as_integer().unwrap());
            json!(ids.filter(|id| *id != 0).map(|id| format!("{id:02x}")).collect::<String>())
        }
        "shock_thresholds_xyz_mg" => ["x", "y", "z"].map(|axis| value(&format!("shock_threshold_{axis}"))).into(),
        "first_xyz_g" => ["shock_x", "shock_y", "shock_z"].map(value).into(),
        "free_raw" => json!(number("free_memory") * 2.0),
        "temperature_raw" => json!(number("temperature") * 2.0),
        "unit" => all(fields, "unit").first().map_or_else(|| json!(first(&["value"]).unit), |unit| json!(unit.display)),
        "units" => first_row().iter().map(|value| json!(value.unit)).collect(),
        "channels" => first(&["channels"]).display.split(' ').collect(),
        "sample_count" => json!(all(fields, "value").len()),
        "samples" => all(fields, "value").iter().map(|field| json!(field.value)).collect(),
        "row_times" => {
            let time = |index: &String| row.samples[index.parse::<usize>().unwrap() * first_row().len()].time.unwrap();
            // The cases give whole milliseconds.
            let cut = |time: String| format!("{}Z", &time[..23]);
            want.as_object().unwrap().keys().map(|index| (index.clone(), json!(cut(time(index).to_string())))).collect()
        }
        "full_index" => json!(fields[0].display.split(' ').nth(4).unwrap().parse::<u64>().unwrap()),
        "offset_s" => {
            let leaves = Field::walk(&row.fields).filter(|field| matches!(&*field.id, "wilow.value" | "wilow.average"));
            let index = leaves.take_while(|field| field.offset < fields[0].offset).count();
            let start = crate::model::Time::local([2020, 3, 19], [15, 14, 53]).unwrap();
            json!((row.samples[index].time.unwrap().nanos - start.nanos) as f64 / 1e9)
        }
        _ => match (NUMBERS.iter().find(|(known, _)| *known == key), WORDS.iter().find(|(known, _)| *known == key)) {
            (Some((_, id)), _) => value(id),
            (_, Some((_, ids))) => json!(first(ids).display),
            _ => panic!("unknown fact {key}"),
        },
    }
}

#[test]
fn every_fact_of_every_case_holds() {
    let cases = cases::of(&PROTOCOL);
    assert!(cases.len() > 80);
    for case in cases {
        let rows = case.rows();
        assert_eq!(rows.len(), 1, "{}", case.name);
        assert_facts(&case.name, &rows[0], &rows[0].fields, &case.json["facts"]);
    }
}
