use super::*;
use crate::capture::{Boundary, Stamp};
use crate::model::{Direction, Time};

fn sample() -> (View, Capture) {
    let mut capture = Capture::new();
    capture.push(&[0xfb, 0xf5, 0xfe]);
    capture.boundary(Boundary::Line);
    capture.event(None, "Overrun", true);
    let (time, direction) = (Time::unix_millis(1_700_000_000_250), Some(Direction::Tx));
    capture.push_message(Stamp { time, direction, topic: Some("a/b"), ..Stamp::default() }, &[0xfb, 0xfa, 0xfe]);
    let view = View {
        protocol: Some("kena".into()),
        was_detected: true,
        settings: vec![("turag.checksum".into(), "xor".into())],
        filter: "topic contains \"a&b\"\n|| !valid".into(),
        columns: vec!["kena.from".into()],
        plotted: vec!["kena.to".into()],
        row: Some(2),
        field: vec![1, 0],
        tab: "plot".into(),
        notes: vec![(3, "late: 3 ms".into())],
    };
    (view, capture)
}

fn assert_is_sample(fragment: &str) {
    let (link, (view, capture)) = (read(fragment).unwrap(), sample());
    assert_eq!(link.view, view);
    assert_eq!(link.capture, capture);
}

#[test]
fn a_link_restores_the_view_and_the_capture() {
    let (view, capture) = sample();
    let fragment = write(&view, &capture).unwrap();
    assert!(fragment[3..].bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte)));
    assert_is_sample(&fragment);
    assert_is_sample(&format!("{fragment})."));
}

#[test]
fn a_version_1_link_still_opens() {
    assert_is_sample(include_str!("../../../tests/fixtures/link-v1.txt").trim());
}

#[test]
fn every_cut_and_every_changed_character_is_noticed() {
    let (view, capture) = sample();
    let fragment = write(&view, &capture).unwrap();
    for at in 2..fragment.len() {
        assert_eq!(read(&fragment[..at]).unwrap_err(), LinkError::Damaged, "cut at {at}");
    }
    for at in 3..fragment.len() {
        let other = if &fragment[at..=at] == "A" { "B" } else { "A" };
        assert_eq!(read(&[&fragment[..at], other, &fragment[at + 1..]].concat()).unwrap_err(), LinkError::Damaged);
    }
}

#[test]
fn newer_and_oversized_links_are_refused() {
    assert_eq!(read("v2.AAAA").unwrap_err(), LinkError::Newer(2));
    assert_eq!(read(&pack(&vec![0; MAX_UNPACKED_BYTES + 1])).unwrap_err(), LinkError::TooLarge);
}

#[test]
fn a_typed_link_takes_lines_and_settings() {
    let link = read("protocol=turag&turag.checksum=xor&hex=0505&hex=85+85").unwrap();
    assert_eq!(link.capture.bytes(), [5, 5, 0x85, 0x85]);
    assert_eq!(link.capture.mark_at(2).boundary, Boundary::Line);
    assert_eq!(link.view.settings, [("turag.checksum".into(), "xor".into())]);
}

#[test]
fn a_mistyped_link_names_its_fault() {
    let message = |fragment| read(fragment).unwrap_err().to_string();
    assert!(message("protocol=kenna&hex=00").contains("protocol=kenna is none of bayeos, kena"));
    assert!(message("protocol=kena").contains("no bytes"));
    assert!(message("hx=00").contains("hx=00 is not understood"));
    assert!(message("hex=FBF5F").contains("line 1"));
}

/// A link with this view, no bytes, and these packed records.
fn link_of(query: &str, records: &[u8]) -> String {
    let body = [&[1, 0, 0], records].concat();
    pack(&[query.as_bytes(), b"\n", &body, &chunk::check_of(&body)].concat())
}

#[test]
fn a_short_link_cannot_stand_for_more_than_a_shared_one_holds() {
    let refusal = |fragment: String| read(&fragment).unwrap_err().to_string();
    assert!(refusal(link_of("", &[0, 0].repeat(MAX_RECORDS + 1))).contains("more than 1,048,576 marks and events"));
    assert!(read(&link_of(&"note=0:a&".repeat(MAX_KEYS), &[])).is_ok());
    assert!(refusal(link_of(&"note=0:a&".repeat(MAX_KEYS + 1), &[])).contains("more than 10,000 notes"));

    let capture = Capture::from_bytes(vec![0; MAX_SHARED_BYTES + 1]);
    assert!(refusal(pack(&[b"\n", &chunk::encode(&capture)[..]].concat())).contains("more than 524,288 bytes"));
    assert_eq!(write(&View::default(), &capture), None);
}

#[test]
fn a_link_names_each_column_once() {
    let view = read("hex=00&column=kena.to&column=kena.from&column=kena.to&plot=kena.to&plot=nothing").unwrap().view;
    assert_eq!(view.columns, ["kena.to", "kena.from"]);
    assert_eq!(view.plotted, ["kena.to"]);
}
