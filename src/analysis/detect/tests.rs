use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::analysis::Index;
use crate::capture::{Boundary, Stamp};
use crate::model::{RowKind, Time};
use crate::protocol::{DemoMessage, Link};
use crate::testkit::cases::{self, Case};
use crate::testkit::{demo_capture, for_seeded, hex};

const BOOT_LINE: &[u8] = b"\x1b[0;32mI (312) boot: Loaded app from partition at offset 0x10000 ~ OK\x1b[0m\r\n";

fn auto(capture: &Capture) -> Detection {
    detect(capture, None, &Settings::default())
}

fn pasted(lines: impl IntoIterator<Item = Vec<u8>>) -> Capture {
    let mut capture = Capture::new();
    capture.boundary(Boundary::Line);
    for line in lines {
        capture.push(&line);
        capture.boundary(Boundary::Line);
    }
    capture
}

fn lines_of(text: &str) -> Vec<Vec<u8>> {
    let capture = crate::analysis::open::open(crate::input::Source { bytes: text.as_bytes(), name: None }, None);
    let capture = capture.unwrap().capture;
    capture.marks().windows(2).map(|pair| capture.slice(pair[0].offset, pair[1].offset).to_vec()).collect()
}

#[track_caller]
fn assert_sure(detection: &Detection, protocol: &'static Protocol) {
    assert_eq!((detection.confidence, &detection.protocols[..]), (Confidence::Sure, &[protocol][..]), "{detection:?}");
}

#[test]
fn cases_are_found_or_shown_as_unsure() {
    let mut missed = Vec::new();
    for case in PROTOCOLS.into_iter().flat_map(cases::of).chain(cases::load("inputs")) {
        let Some(loaded) = case.load().ok().filter(|it| it.protocol.is_none() && case.json["error"] != true) else {
            continue;
        };
        let detection = auto(&loaded.capture);
        if case.json["auto"] == true {
            assert_sure(&detection, case.protocol);
        } else if case.settings == Settings::default() && detection.protocols != [case.protocol] {
            assert_eq!(detection.confidence, Confidence::Unsure, "{}", case.name);
            missed.push(case.name);
        }
    }
    assert!(missed.len() <= 8, "{missed:?}");
}

#[test]
fn lone_damaged_frames_keep_their_protocol() {
    let is_damaged = |case: &Case| case.json["error"] == true && case.json["input"].is_string();
    let damaged: Vec<Case> = PROTOCOLS.into_iter().flat_map(cases::of).filter(is_damaged).collect();
    let mut missed = Vec::new();
    for case in &damaged {
        let detection = auto(&case.load().unwrap().capture);
        if detection.protocols != [case.protocol] {
            assert_ne!(detection.confidence, Confidence::Sure, "{}", case.name);
            missed.push(&case.name);
        }
    }
    assert!(missed.len() * 10 < damaged.len(), "{missed:?}");

    let wrong_sum = auto(&pasted([hex("fb 81 a1 b2 d2 fd 7a 7b fc 11 02 fe")]));
    assert_eq!((wrong_sum.protocols[0].id, wrong_sum.confidence), ("kena", Confidence::Unsure));
    assert_eq!(wrong_sum.reason, "1 frame has its shape, but is damaged");
}

#[test]
fn examples_are_sure() {
    for protocol in PROTOCOLS {
        assert!(!protocol.examples.is_empty());
        protocol.examples.iter().for_each(|example| assert_sure(&auto(&pasted(lines_of(example.text))), protocol));
    }
}

#[test]
fn a_live_demo_settles_within_seconds_and_only_on_its_protocol() {
    for protocol in PROTOCOLS {
        let settled = (1..=25).map(|steps| auto(&demo_capture(protocol, steps))).find(|it| it.settled);
        assert_sure(&settled.unwrap_or_else(|| panic!("{protocol:?} does not settle")), protocol);
        assert!(detect(&demo_capture(protocol, 25), Some(protocol), &Settings::default()).settled);
    }
    let mut lone = Capture::growing();
    lone.push(&hex("fb f5 fe"));
    assert!(!auto(&lone).settled && !auto(&Capture::growing()).settled);
}

#[test]
fn a_close_call_is_unsure_and_names_the_runner_up() {
    // A TURAG ping with a zero behind it, and a BayEOS frame of type 5.
    let detection = auto(&pasted([hex("05 97 00")]));
    assert_eq!((detection.protocols[0].id, detection.confidence), ("turag", Confidence::Unsure));
    let (runner_up, why) = detection.runner_up.unwrap();
    assert_eq!((runner_up.id, &*why), ("bayeos", "1 of 1 frame valid, 100% of bytes explained"));
}

#[test]
fn random_bytes_are_no_protocol() {
    for_seeded(6, vec(any::<u8>(), 3000), |bytes| {
        let detection = auto(&Capture::from_bytes(bytes));
        assert_eq!((detection.confidence, detection.plan), (Confidence::Unknown, Plan::default()));
    });
    // One short line in 256 has a right CRC-8, so a few may be unsure.
    let unsure = std::cell::Cell::new(0);
    for_seeded(200, vec(vec(any::<u8>(), 3..24), 1..4), |lines| {
        let confidence = auto(&pasted(lines)).confidence;
        assert_ne!(confidence, Confidence::Sure);
        unsure.set(unsure.get() + u32::from(confidence == Confidence::Unsure));
    });
    assert!(unsure.get() <= 16, "{unsure:?}");
}

#[test]
fn a_few_frames_among_much_else_need_to_be_many_enough() {
    let filler: Vec<u8> = (0..1500_u32).map(|at| 0x80 + (at * at % 83) as u8).collect();
    let with_pings = |count| auto(&Capture::from_bytes([filler.clone(), hex("fb f5 fe").repeat(count)].concat()));
    assert_eq!(with_pings(3).confidence, Confidence::Unknown);
    assert_sure(&with_pings(20), crate::protocol::by_id("kena").unwrap());
}

#[test]
fn text_and_filler_are_no_protocol() {
    let prose = include_str!("../../../docs/detection.md").replace(|it: char| !it.is_ascii(), "");
    let lines = prose.lines().map(|line| line.as_bytes().to_vec());
    for (capture, reason) in [
        (Capture::from_bytes(prose.clone().into()), "the bytes read as plain text"),
        (pasted(lines), "the bytes read as plain text"),
        (pasted([b"\nHello, world\r\n".to_vec()]), "the bytes read as plain text"),
        (Capture::from_bytes(vec![0; 400]), "400 bytes are all 00"),
        (Capture::from_bytes(vec![0xff; 5000]), "5,000 bytes are all FF"),
        (Capture::new(), "there are no bytes"),
    ] {
        let detection = auto(&capture);
        assert_eq!((detection.confidence, &*detection.reason), (Confidence::Unknown, reason));
    }
}

#[test]
fn a_banner_of_any_length_hides_nothing() {
    let garbage = hex("8c e2 03 e4 1b 83 6c 00 0c fc");
    for (protocol, lines) in PROTOCOLS.into_iter().flat_map(|protocol| [(protocol, 4), (protocol, 1500)]) {
        let mut capture = Capture::from_bytes([garbage.clone(), BOOT_LINE.repeat(lines)].concat());
        let is_stream = !matches!(protocol.link, Link::Mqtt { .. });
        for line in lines_of(protocol.examples[0].text) {
            capture.boundary(if is_stream { Boundary::None } else { Boundary::Line });
            capture.push(&line);
        }
        assert_sure(&auto(&capture), protocol);
    }
}

#[test]
fn pasted_lines_may_each_be_of_another_protocol() {
    let of_each = PROTOCOLS.map(|protocol| lines_of(protocol.examples[0].text));
    let damaged = hex("fb 81 a1 b2 d2 fd 7a 7b fc 11 02 fe");
    let capture = pasted(of_each.iter().flat_map(|lines| lines[..2].to_vec()).chain([damaged]));
    let detection = auto(&capture);
    assert_eq!((detection.confidence, detection.protocols.len()), (Confidence::Sure, 5));
    let index = Index::build(detection.plan, &capture);
    let frames = index.views(&capture).filter(|row| row.kind == RowKind::Frame);
    let found: Vec<_> = frames.map(|row| (row.protocol().unwrap().id, row.verdict().is_valid())).collect();
    let expected: Vec<_> = PROTOCOLS.iter().flat_map(|it| [(it.id, true); 2]).chain([("kena", false)]).collect();
    assert_eq!(found, expected);
}

#[test]
fn no_protocol_comes_in_by_a_frame_that_straddles_lines() {
    // From the second byte of the last packet on, the bytes are also a Wilow reading.
    let lines = ["fb8afd4bfc3f281807fe", "fba1b2fd4869fe", "7e0301012409d0", "7e0301012409d0", "55aa0101"];
    let detection = auto(&pasted(lines.map(hex)));
    assert_eq!(detection.protocols.iter().map(|it| it.id).collect::<Vec<_>>(), ["bayeos", "kena", "sensorlink"]);
}

#[test]
fn traffic_from_a_real_broker_decodes() {
    let rows = crate::decode(include_bytes!("../../../tests/fixtures/mosquitto.pcap"), &crate::Options::new()).unwrap();
    assert!(rows.len() == 8 && rows.iter().all(|row| row.valid && row.protocol == Some("wilow")));
    assert_eq!(rows[7].samples[0].value.as_f64(), Some(-0.014));
}
