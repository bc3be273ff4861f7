use super::*;
use crate::analysis::detect::detect;
use crate::analysis::saved::{SIGNATURE, Writer};
use crate::analysis::{Index, Plan, open::open};
use crate::input::pcap::tests::wireshark;
use crate::input::{InputError, Loaded, Source};
use crate::model::Row;
use crate::protocol::{PROTOCOLS, by_id};
use crate::testkit::{cases, demo_capture, for_seeded, settings, stream_file};

fn save_rows(capture: &Capture, index: &Index, rows: impl Iterator<Item = usize>, notes: &[(u64, String)]) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new(), index.splitter().plan()).unwrap();
    writer.add_notes(notes);
    rows.for_each(|row| writer.row(capture, &index.view(capture, row).unwrap()).unwrap());
    writer.finish().unwrap()
}

fn save(capture: &Capture, plan: Plan, notes: &[(u64, String)]) -> Vec<u8> {
    let index = Index::build(plan, capture);
    save_rows(capture, &index, 0..index.len(), notes)
}

fn reopen(file: &[u8]) -> Result<Loaded, InputError> {
    open(Source { bytes: file, name: None }, None)
}

/// A file keeps the marks of bytes, and how the last byte ends.
fn assert_same(opened: &Capture, original: &Capture) {
    let [opened, original] = [opened, original].map(|capture| {
        let (bytes, mut marks, events) = contents(capture);
        let ending = marks.pop_if(|(offset, ..)| *offset == capture.end()).filter(|_| !bytes.is_empty());
        (bytes, marks, events, ending.map_or(Boundary::None, |(_, boundary, _)| boundary))
    });
    assert_eq!(opened, original);
}

#[test]
fn any_capture_comes_back_from_its_file() {
    for_seeded(200, (any_steps(), vec((0..40_u64, "\\PC{0,9}"), 0..3)), |(steps, mut notes)| {
        let mut capture = Capture::new();
        steps.iter().for_each(|step| step.apply(&mut capture));
        notes.retain(|(offset, _)| *offset < capture.end());
        let loaded = reopen(&save(&capture, Plan::default(), &notes)).unwrap();
        assert_same(&loaded.capture, &capture);
        notes.sort_by_key(|(offset, _)| *offset);
        assert_eq!((loaded.format, loaded.notes, loaded.remarks), ("saved", notes, vec![]));
    });
}

#[test]
fn a_note_may_be_longer_than_an_option() {
    let notes = [(0, "€".repeat(50_000))];
    assert_eq!(reopen(&save(&Capture::from_bytes(vec![1]), Plan::default(), &notes)).unwrap().notes, notes);
}

#[test]
fn a_newer_format_is_refused() {
    let mut file = save(&frozen_capture(), Plan::default(), &[]);
    let version_at = memchr::memmem::rfind(&file, SIGNATURE).unwrap() + SIGNATURE.len();
    file[version_at] = 2;
    let message = "this capture was saved in format 2 by a newer Framescope; this one reads format 1";
    assert_eq!(reopen(&file).unwrap_err().message, message);
}

const FROZEN: &[u8] = include_bytes!("../../../../tests/fixtures/saved-v1.pcapng");

fn rows_in(plan: Plan, capture: &Capture) -> Vec<Row> {
    Index::build(plan, capture).views(capture).map(|row| row.to_row()).collect()
}

/// Compared as text, in which NaN equals itself.
fn assert_rows_survive(plan: Plan, capture: &Capture) {
    let opened = crate::decode(save(capture, plan.clone(), &[]), &crate::Options::new()).unwrap();
    assert_eq!(format!("{opened:?}"), format!("{:?}", rows_in(plan, capture)));
}

#[test]
fn every_protocol_gives_the_same_rows_after_saving() {
    for protocol in PROTOCOLS {
        let mut demo = demo_capture(protocol, 12);
        demo.finish();
        assert_rows_survive(Plan::single(protocol, settings(protocol.examples[0].settings)), &demo);
        for case in cases::of(protocol).iter().step_by(3) {
            let capture = case.load().unwrap().capture;
            if capture.end() < 3000 {
                assert_rows_survive(detect(&capture, Some(protocol), &case.settings).plan, &capture);
            }
        }
    }
}

#[test]
fn overlapping_directions_come_back_in_their_order() {
    for_seeded(60, (select(&PROTOCOLS[..]), vec((any::<bool>(), 1..20_usize), 1..30)), |(protocol, turns)| {
        let (demo, mut capture, mut sent) = (demo_capture(protocol, 6), Capture::new(), [0, 0]);
        for (millis, (is_sent, length)) in (0..).zip(turns) {
            let direction = Some(if is_sent { Direction::Tx } else { Direction::Rx });
            capture.stamp(Stamp { time: Time::unix_millis(millis), direction, ..Stamp::default() });
            let done = &mut sent[usize::from(is_sent)];
            capture.push(&demo.bytes().iter().cycle().skip(*done).take(length).copied().collect::<Vec<_>>());
            *done += length;
        }
        let file = save(&capture, Plan::single(protocol, settings(&[])), &[]);
        assert_same(&reopen(&file).unwrap().capture, &capture);
    });
}

/// 3,000 frames, whose file is far longer than a head.
fn many_frames(capture: &mut Capture) {
    capture.stamp(Stamp { direction: Some(Direction::Rx), ..Stamp::default() });
    capture.push(&[0xfb, 0xf5, 0xfe].repeat(3000));
}

fn kena() -> Plan {
    Plan::single(by_id("kena").unwrap(), settings(&[]))
}

#[test]
fn a_long_file_is_read_as_it_arrives_also_when_its_oldest_bytes_were_dropped() {
    let mut capture = Capture::new();
    many_frames(&mut capture);
    capture.discard_before(300);
    let mut writer = Writer::new(Vec::new(), &kena()).unwrap();
    writer.start_at(300);
    writer.add_notes(&[(8700, "Late".into())]);
    Index::build(kena(), &capture).views(&capture).for_each(|row| writer.row(&capture, &row).unwrap());
    let (early, loaded) = stream_file(&writer.finish().unwrap(), "saved", 1001);
    assert_eq!((early, loaded.capture.bytes(), loaded.notes), (8700, capture.bytes(), vec![(8400, "Late".into())]));
}

#[test]
fn a_row_that_comes_last_in_a_long_file_finds_its_place_at_the_start() {
    let mut capture = Capture::new();
    capture.stamp(Stamp { direction: Some(Direction::Tx), ..Stamp::default() });
    capture.push(&[0xfb, 0xf5]);
    many_frames(&mut capture);
    assert_same(&stream_file(&save(&capture, kena(), &[]), "saved", 1001).1.capture, &capture);
}

#[test]
fn rows_that_were_not_neighbours_stay_apart() {
    // Without the frame between them, the cut frame and the noise would make a whole one.
    let capture = Capture::from_bytes(vec![0xfb, 0xf5, 0xfb, 0xfa, 0xfe, 0xfe]);
    let index = Index::build(kena(), &capture);
    let notes = [(2, "left out".into()), (5, "kept".into())];
    let file = save_rows(&capture, &index, [0, 2].into_iter(), &notes);
    let rows = crate::decode(&file, &crate::Options::new()).unwrap();
    assert_eq!(rows.into_iter().map(|row| row.bytes).collect::<Vec<_>>(), [&[0xfb, 0xf5][..], &[0xfe]]);
    assert_eq!(reopen(&file).unwrap().notes, [(2, "kept".into())]);
}

fn frozen_again() -> Vec<u8> {
    let plan = Plan::single(by_id("kena").unwrap(), settings(&[("turag.checksum", "xor")]));
    save(&frozen_capture(), plan, &[(2, "Zu spät".into())])
}

#[test]
fn a_file_of_format_1_still_opens() {
    let loaded = reopen(FROZEN).unwrap();
    assert_same(&loaded.capture, &frozen_capture());
    assert_eq!((loaded.protocol, loaded.notes), (Some("kena"), vec![(2, "Zu spät".into())]));
    assert_eq!((loaded.settings, loaded.remarks), (vec![("turag.checksum".into(), "xor".into())], vec![]));
}

#[test]
fn tshark_shows_a_packet_for_each_row() {
    let fields = ["frame.time_epoch", "frame.packet_flags_direction", "data.data", "frame.comment"];
    let arguments: Vec<_> =
        ["-r", "-", "-Tfields"].into_iter().chain(fields.iter().flat_map(|it| ["-e", it])).collect();
    let shown = String::from_utf8(wireshark("tshark", &arguments, &frozen_again())).unwrap();
    let expected = [
        "1700000000.250000000\t\t\tConnected",
        "1709193600.000000000\t0x00000001\tfbf5fe\tZu spät",
        "1700000000.250000000\t0x00000002\tfbf5fe\t",
        "0.000000000\t\t\tOverrun",
        "0.000000000\t\t3f3f\t",
        "0.000000000\t\tfbf5fe\t",
    ];
    assert_eq!(shown.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn a_file_that_wireshark_rewrote_keeps_frames_and_notes() {
    let loaded = reopen(&wireshark("editcap", &["-", "-"], FROZEN)).unwrap();
    assert_eq!((loaded.format, loaded.notes), ("pcap", vec![(0, "Zu spät".into())]));
    assert_eq!(loaded.capture.bytes(), b"\xfb\xf5\xfe\xfb\xf5\xfe??\xfb\xf5\xfe");
}

#[test]
fn a_file_cut_anywhere_opens_up_to_the_cut_and_says_so() {
    let header = usize::from(FROZEN[4]);
    let sizes = (header..FROZEN.len()).map(|length| {
        let loaded = reopen(&FROZEN[..length]).unwrap();
        assert!(loaded.remarks.len() == 1 && loaded.remarks[0].starts_with("file cut short and read up to byte"));
        loaded.capture.end()
    });
    let mut sizes: Vec<u64> = sizes.collect();
    sizes.dedup();
    assert_eq!(sizes, [0, 3, 6, 8, 11]);
    assert!(reopen(&FROZEN[..header - 1]).unwrap_err().message.contains("header is cut short"));
}

#[test]
fn a_damaged_file_gives_rows_or_a_reason() {
    for_seeded(400, vec((12..FROZEN.len(), any::<u8>()), 1..6), |changes| {
        let mut file = FROZEN.to_vec();
        changes.iter().for_each(|(at, byte)| file[*at] = *byte);
        match crate::decode(&file, &crate::Options::new()) {
            Ok(rows) => crate::testkit::assert_well_formed(&rows),
            Err(error) => assert!(matches!(error, crate::Error::Input(_)), "{error}"),
        }
    });
}
