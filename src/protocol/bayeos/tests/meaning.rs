//! What frames mean: times, commands, facts and faults.

use std::fmt::Arguments;

use super::{PROTOCOL, one, serial};
use crate::analysis::{Index, Plan};
use crate::capture::{Capture, Stamp};
use crate::model::text::to_hex;
use crate::model::{DiagnosticDef, Fact, Field, Reading, Sink, Span, Time, Value, Wants};
use crate::testkit::properties::rows_of;
use crate::testkit::{decode, diagnostic_ids, hex, settings, value};

/// Wants no fields and no summary, so it takes the dissector's short cuts.
#[derive(Default)]
struct Lean {
    evidence: u32,
    facts: Vec<String>,
    samples: Vec<(String, String)>,
}

impl Sink for Lean {
    fn wants(&self) -> Wants {
        Wants { facts: true, samples: true, ..Wants::NOTHING }
    }

    fn diagnostic(&mut self, _: &'static DiagnosticDef, _: Span, _: Arguments<'_>) {}

    fn sample(&mut self, reading: &Reading<'_>) {
        self.samples.push((reading.channel.to_string(), Value::from_raw(reading.value).to_string()));
    }

    fn fact(&mut self, fact: Fact<'_>) {
        match fact {
            Fact::Evidence(bits) => self.evidence += u32::from(bits),
            other => self.facts.push(format!("{other:?}")),
        }
    }
}

fn lean(frames: &[&str]) -> Lean {
    let (mut capture, mut sink) = (Capture::new(), Lean::default());
    frames.iter().for_each(|frame| capture.push_message(Stamp::default(), &hex(frame)));
    Index::build(Plan::single(&PROTOCOL, settings(&[])), &capture)
        .views(&capture)
        .for_each(|row| row.dissect(&mut sink));
    sink
}

#[test]
fn a_lean_sink_gets_the_samples_of_the_tree() {
    for template in PROTOCOL.templates {
        let samples = one(template.hex).samples.into_iter().map(|sample| (sample.channel, sample.value.to_string()));
        assert_eq!(lean(&[template.hex]).samples, samples.collect::<Vec<_>>(), "{}", template.title);
    }
}

#[test]
fn evidence_grows_with_the_checks_passed() {
    let frames = ["04c128", "012409", "01210000ac41", "0f012401020304c1ff", "7e0301012401d8"];
    assert_eq!(frames.map(|frame| lean(&[frame]).evidence), [4, 4 + 4, 4 + 4 + 2 + 2, 4 + 8 + 16, 8 + 7 + 8 + 8]);
}

#[test]
fn the_summary_leads_with_the_origin() {
    assert_eq!(one("012409").summary, "Data: 1 = 9");
    assert_eq!(
        one("10 4c0e0000 08 2100 b80b 48 012409").summary,
        "/XBee3000:33 · Data: 1 = 9 · 1 h 1 min old · -72 dBm"
    );
    assert!(one("0124 01020304050607080910").summary.ends_with("8 = 8 and 2 more"));
}

#[test]
fn delays_count_back_from_the_reception_and_routes_from_the_sender() {
    let mut capture = Capture::new();
    let stamp = Stamp { time: Time::unix_seconds(1_700_000_000), sender: Some("gw"), ..Stamp::default() };
    capture.push_message(stamp, &hex("07 dc050000 06 2100 b80b 012409"));
    let row = rows_of(&PROTOCOL, &capture, &settings(&[])).remove(0);
    assert_eq!(
        (&*row.samples[0].source, row.samples[0].time),
        ("gw/XBee3000:33", Time::unix_millis(1_699_999_998_500))
    );
    assert_eq!(one("07 dc050000 012409").samples[0].time, None);
}

#[test]
fn wrappers_nest_32_deep() {
    assert!(one(&format!("{}012409", "1101".repeat(32))).valid);
    assert_eq!(diagnostic_ids(&one(&format!("{}012409", "1101".repeat(33)))), ["bayeos.too_deep"]);
}

#[test]
fn oddities_in_a_sound_frame_leave_it_valid() {
    for (frame, id) in [
        ("01 26 0100 41", "bayeos.reserved_type"),
        ("01 84 09", "bayeos.reserved_type"),
        ("01 44 0107 0208 0109", "bayeos.repeated_channel"),
        ("01 64 014107 014109", "bayeos.repeated_channel"),
        ("0c ffffffffffffff7f 012409", "bayeos.no_date"),
        ("02 08 0102", "bayeos.arguments"),
        ("02 07 01", "bayeos.arguments"),
        ("02 77 01", "frame.unknown_code"),
        ("7e 00 02 90 01 6e", "frame.unknown_code"),
    ] {
        let row = one(frame);
        assert_eq!((row.valid, diagnostic_ids(&row)), (true, vec![id]), "{frame}");
    }
}

#[test]
fn a_frame_without_content_is_an_error() {
    for frame in ["01", "0101", "11 03", "0f", "0f f0ff", "0b 05 00"] {
        assert!(diagnostic_ids(&one(frame)).contains(&"frame.truncated"), "{frame}");
    }
    assert_eq!(diagnostic_ids(&one("7e 01 01 01 fd")), ["bayeos.short_resend", "frame.truncated"]);
}

#[test]
fn values_under_a_wrong_checksum_are_shown_but_are_no_samples() {
    for frame in ["7e0301012401d9", "0f 012401 0000"] {
        let row = one(frame);
        assert_eq!((value(&row, "bayeos.value"), row.samples.len()), (&1.into(), 0));
    }
}

#[test]
fn a_response_links_to_its_command_once() {
    let [ask, answer] = ["021505", "031500040000"].map(|frame| to_hex(&serial(&hex(frame))));
    let frames = ["0209", &ask, "7e010201fc", &answer, &answer];
    let rows = decode("bayeos", &frames.join("\n"), &[]);
    assert_eq!(value(&rows[3], "bayeos.request"), &1.into());
    assert_eq!(rows[3].summary, "Response: Buffer, Get read position, 1024");
    assert_eq!(Field::find(&rows[4].fields, "bayeos.request"), None);
    assert_eq!(lean(&frames).facts, ["Asks", "Asks", "Answers(1)"]);
}

#[test]
fn responses_describe_the_logger_and_erasing_is_flagged() {
    let facts = lean(&["03 09 526f6f66", "03 0d 312e37", "03 16 480f ac0d"]).facts;
    assert_eq!(facts, ["Name(Roof)", "Type(Logger)", "Firmware(1.7)", "Detail(\"Battery\", 3912 mV)"]);
    assert!(lean(&["021501"]).facts[0].starts_with("Destructive"));
    assert_eq!(lean(&["021502"]).facts, ["Asks"]);
    assert_eq!(Field::find(&one("0310ffffffff").fields, "bayeos.logger.next_time").unwrap().display, "none");
}

#[test]
fn a_password_is_masked_even_when_cut_off() {
    for frame in ["02310504 73656372657400", "02310504 736563726574", "7e000a 08014b59 736563726574 cc"] {
        let row = one(frame);
        let shown: String = Field::walk(&row.fields).map(|field| &*field.display).chain([&*row.summary]).collect();
        assert!(!shown.contains("secret") && !shown.contains("73 65"), "{shown}");
        assert!(row.secret_spans()[0].len() >= 6);
    }
}
