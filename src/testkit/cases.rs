//! The case files in `tests/cases`: inputs with their right answers.

use std::path::PathBuf;

use serde_json::Value as Json;

use super::assert_well_formed;
use crate::analysis::{Index, detect::detect, encode::encode, open::open};
use crate::input::{InputError, Loaded, Source};
use crate::model::text::to_hex;
use crate::model::{Field, Row, RowKind};
use crate::protocol::{self, Protocol, Settings};

pub struct Case {
    pub name: String,
    pub protocol: &'static Protocol,
    pub settings: Settings,
    /// The whole case; `json["facts"]` is the meaning of its frame.
    pub json: Json,
}

fn in_tests(path: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", path].iter().collect()
}

/// The cases of `tests/cases/<file>.jsonl`.
pub fn load(file: &str) -> Vec<Case> {
    let text = std::fs::read_to_string(in_tests(&format!("cases/{file}.jsonl"))).unwrap();
    text.lines().map(|line| Case::new(serde_json::from_str(line).unwrap())).collect()
}

/// The cases of one protocol, from its own files and from the streams.
pub fn of(protocol: &Protocol) -> Vec<Case> {
    let files = ["bayeos", "kena", "sensorlink", "turag", "turag-bus", "wilow", "streams"];
    let may_hold_some = |file: &&str| file.starts_with(protocol.id) || *file == "streams";
    files.into_iter().filter(may_hold_some).flat_map(load).filter(|case| case.protocol == protocol).collect()
}

fn list(json: &Json) -> &[Json] {
    json.as_array().map_or(&[], Vec::as_slice)
}

fn same(got: &crate::Value, want: &Json) -> bool {
    let got = serde_json::to_value(got).unwrap();
    match (got.as_f64(), want.as_f64()) {
        (Some(got), Some(number)) if want.is_f64() => (got - number).abs() <= 1e-12 + 1e-6 * number.abs(),
        (Some(got), Some(number)) => got == number,
        _ => got == *want,
    }
}

impl Case {
    fn new(json: Json) -> Self {
        let mut settings = Settings::default();
        for (key, value) in list(&json["args"]).iter().filter_map(|argument| argument.as_str()?.split_once('=')) {
            settings.set(key, value).unwrap();
        }
        let protocol = protocol::by_id(json["protocol"].as_str().unwrap()).unwrap();
        Self { name: json["name"].as_str().unwrap().into(), protocol, settings, json }
    }

    pub fn load(&self) -> Result<Loaded, InputError> {
        let file = self.json["file"].as_str();
        let bytes = match file {
            Some(file) => std::fs::read(in_tests(file)).unwrap(),
            None => self.json["input"].as_str().unwrap().into(),
        };
        let name = file.and_then(|file| file.rsplit('/').next());
        open(Source { bytes: &bytes, name }, None)
    }

    /// The rows, with the protocol given.
    pub fn rows(&self) -> Vec<Row> {
        let Loaded { capture, settings: implied, .. } =
            self.load().unwrap_or_else(|error| panic!("{}: {error}", self.name));
        let mut settings = self.settings.clone();
        implied.iter().for_each(|(key, value)| settings.set(key, value).unwrap());
        let index = Index::build(detect(&capture, Some(self.protocol), &settings).plan, &capture);
        index.views(&capture).map(|row| row.to_row()).collect()
    }

    /// Asserts all that the case states but its `facts`, which each protocol asserts itself.
    pub fn check(&self) {
        let (case, name) = (&self.json, &self.name);
        if let Some(words) = case["refusal"].as_str() {
            let message = self.load().expect_err(name).to_string();
            return assert!(message.to_lowercase().contains(words), "{name}: {message}");
        }
        let rows = self.rows();
        assert_well_formed(&rows);
        if let Some(bytes) = case["bytes"].as_str() {
            assert_eq!(rows.iter().map(|row| to_hex(&row.bytes)).collect::<String>(), bytes, "{name}");
        }
        assert!(case["error"] != true || rows.iter().any(|row| !row.valid), "{name}: no error");
        let valid: Vec<&Row> = rows.iter().filter(|row| row.kind == RowKind::Frame && row.valid).collect();
        self.check_frames(&valid);
        self.check_values(&valid);
        for row in valid.iter().filter(|_| case["roundtrip"] == true) {
            assert_round_trip(row, &self.settings);
        }
    }

    fn check_frames(&self, valid: &[&Row]) {
        let (case, name) = (&self.json, &self.name);
        let got: Vec<String> = valid.iter().map(|row| to_hex(&row.bytes)).collect();
        let mut want: Vec<&str> = list(&case["frames"]).iter().filter_map(Json::as_str).collect();
        let Some(recall) = case["recall"].as_f64() else { return assert_eq!(got, want, "{name}") };
        let intact = want.len();
        let is_false = |frame: &&String| want.iter().position(|w| w == frame).map(|at| want.remove(at)).is_none();
        let false_frames = got.iter().filter(is_false).count() as u64;
        assert!((intact - want.len()) as f64 >= recall * intact as f64, "{name}: lost {want:?} of {intact}");
        assert!(false_frames <= case["false_frames"].as_u64().unwrap(), "{name}: {false_frames} false frames");
    }

    fn check_values(&self, valid: &[&Row]) {
        let (case, name) = (&self.json, &self.name);
        for want in list(&case["values"]) {
            let mut fields = valid.iter().flat_map(|row| Field::walk(&row.fields));
            assert!(fields.any(|field| same(&field.value, want)), "{name}: no field has the value {want}");
        }
        let samples: Vec<_> = valid.iter().flat_map(|row| &row.samples).collect();
        if let Some(wanted) = case["samples"].as_array() {
            assert_eq!(samples.len(), wanted.len(), "{name}: samples");
            for (got, want) in samples.iter().zip(wanted) {
                assert!(want[0] == got.channel && same(&got.value, &want[1]), "{name}: {got:?} is not {want}");
            }
        }
        for (index, want) in case["sample_times"].as_object().into_iter().flatten() {
            let (got, want) = (samples[index.parse::<usize>().unwrap()].time.expect(name), want.as_str().unwrap());
            let (zoned, want) = match want.parse::<chrono::DateTime<chrono::FixedOffset>>() {
                Ok(time) => (true, time.to_utc()),
                Err(_) => (false, want.parse::<chrono::NaiveDateTime>().unwrap().and_utc()),
            };
            assert_eq!(got.to_string().ends_with('Z'), zoned, "{name}: {got}");
            assert!((got.nanos - want.timestamp_nanos_opt().unwrap()).abs() < 1_000_000, "{name}: {got} is not {want}");
        }
    }
}

/// The row's fields, taken through JSON, encode to the row's bytes.
#[track_caller]
pub fn assert_round_trip(row: &Row, settings: &Settings) {
    let fields: Vec<Field> = serde_json::from_str(&serde_json::to_string(&row.fields).unwrap()).unwrap();
    let encoded = encode(protocol::by_id(row.protocol.unwrap()).unwrap(), &fields, settings, false);
    assert_eq!(encoded.map(|bytes| to_hex(&bytes)), Ok(to_hex(&row.bytes)));
}
