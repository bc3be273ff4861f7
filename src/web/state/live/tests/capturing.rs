use super::*;
use crate::protocol::{PROTOCOLS, Settings};

const ACK: &[u8] = &[0x7e, 1, 2, 1, 0xfc];
const NACK: &[u8] = &[0x7e, 1, 2, 2, 0xfb];

#[test]
fn with_auto_the_first_frame_is_a_row_once_the_line_is_silent() {
    let mut bench = Bench::serial();
    PACKET.chunks(1).for_each(|byte| bench.receive(byte));
    bench.report(Report::Silence);
    assert_eq!(bench.rows().iter().map(|row| (row.protocol, row.valid)).collect::<Vec<_>>(), [(Some("bayeos"), true)]);

    bench.receive(&PACKET[..4]);
    assert_eq!(bench.state.waiting_bytes(), [0; 0]);
    bench.report(Report::Silence);
    assert_eq!(bench.state.waiting_bytes(), PACKET[..4]);
}

#[test]
fn answers_are_the_same_however_the_bytes_are_chunked() {
    let damaged = [&PACKET[..6], &[0]].concat();
    let stream = [b"boot\r\n", PACKET, ACK, &PACKET[..4], PACKET, &damaged, PACKET, &damaged].concat();
    for size in 1..=stream.len() {
        let mut acknowledger = Acknowledger::new(acknowledged_protocol(None).unwrap(), &Settings::default());
        let answers: Vec<u8> = stream.chunks(size).flat_map(|chunk| acknowledger.answers_to(chunk)).collect();
        assert_eq!(answers, [ACK, ACK, NACK, ACK, NACK].concat(), "in chunks of {size}");
    }
    assert_eq!(acknowledged_protocol(protocol::by_id("kena")), None);
}

#[test]
fn following_shows_the_frame_rather_than_its_answer_until_a_note_is_typed() {
    let mut bench = Bench::serial();
    let exchange = |bench: &mut Bench| {
        bench.receive(PACKET);
        bench.report(Report::Bytes(Direction::Tx, ACK.into()));
    };
    (0..2).for_each(|_| exchange(&mut bench));
    assert_eq!(bench.state.selection.index(), Some(2));
    bench.apply(Action::Annotate("o".into()));
    exchange(&mut bench);
    assert_eq!((bench.state.selection.index(), bench.frames()), (Some(2), 6));
}

#[test]
fn a_trickle_of_single_bytes_does_not_get_a_mark_each() {
    let mut bench = Bench::with_limit_of_one_mebibyte(false);
    let packet = [&[0x7e, 251, 1, 4][..], &[b' '; 250], &[0xba]].concat();
    packet.repeat(4).chunks(1).for_each(|byte| bench.receive(byte));
    // A byte a millisecond: a mark at each packet's start, and then one every 100 ms.
    assert_eq!(bench.state.document.capture().marks().len(), 4 * 3);
    let starts: Vec<i64> = bench.rows().iter().map(|row| row.time.unwrap().nanos / 1_000_000 % 1000).collect();
    assert_eq!(starts, [1, 256, 511, 766]);
}

#[test]
fn an_error_that_repeats_without_a_byte_is_one_row() {
    let mut bench = Bench::serial();
    (0..20).for_each(|_| bench.report(Report::LineError("Break".into())));
    assert_eq!((bench.rows().len(), bench.state.live.open_session().unwrap().line_errors), (1, 20));
    assert!(bench.state.doubts_line_settings());
}

#[test]
fn a_source_whose_session_is_over_reaches_no_document() {
    let mut bench = Bench::serial();
    bench.receive(PACKET);
    let id = bench.state.live.open_session().unwrap().id;
    bench.apply(Action::Type("FB F5 FE".into()));
    assert!(bench.state.live.session.is_none());
    bench.connect(Kind::Mqtt, "broker");
    bench.live(LiveAction::Report(id, None, Report::Bytes(Direction::Rx, PACKET.into())));
    assert!(bench.state.document.capture().is_empty());
    bench.apply(Action::UndoReplace);
    assert_eq!(bench.state.document.capture().bytes(), PACKET);
}

#[test]
fn a_demo_does_not_push_a_real_capture_out_of_undo() {
    let mut bench = Bench::serial();
    bench.receive(PACKET);
    for name in ["first", "second"] {
        bench.connect(Kind::Demo(PROTOCOLS[0]), name);
        bench.receive(ACK);
    }
    bench.apply(Action::UndoReplace);
    assert_eq!(bench.state.document.capture().bytes(), PACKET);
}

#[test]
fn at_its_limit_a_capture_warns_then_stops_and_keeps_everything() {
    let mut bench = Bench::with_limit_of_one_mebibyte(false);
    bench.flood(704);
    assert!(!bench.state.is_near_limit());
    bench.flood(128);
    assert!(bench.state.is_near_limit());
    bench.flood(512);
    assert!(bench.state.live.session.is_none());
    assert!(bench.state.notice.as_ref().unwrap().text.contains("limit of 1 MiB"));
    // 255 bytes and a row of 16 for each frame pass 1 MiB in the sixteenth lot of 256.
    assert_eq!((bench.state.document.capture().start(), bench.frames()), (0, 16 * 256));
}

#[test]
fn a_ring_drops_whole_rows_and_keeps_the_selection_on_its_frame() {
    let mut bench = Bench::with_limit_of_one_mebibyte(true);
    bench.flood(768);
    bench.receive(PACKET);
    bench.apply(Action::SelectRow(12 * 256, crate::web::state::Extend::No));
    bench.flood(448);
    let document = &bench.state.document;
    assert!(document.capture().start() > 0 && document.footprint() < 1 << 20);
    assert_eq!((document.index.tally().bad, document.index.tally().noise_bytes), (0, 0));
    assert_eq!(bench.state.selection.row.as_ref().unwrap().bytes, PACKET);
}

#[test]
fn every_demo_is_mostly_sound_and_has_a_fault() {
    for protocol in PROTOCOLS {
        let mut bench = Bench::on(Kind::Demo(protocol));
        for step in 0..60 {
            bench.millis += i64::from(DEMO_STEP_MILLIS);
            let reports = demo_step(protocol, step, Time::unix_millis(bench.millis).unwrap());
            reports.into_iter().for_each(|report| bench.report(report));
        }
        let tally = bench.state.document.index.tally();
        assert!(tally.bad + tally.noise_bytes > 0 && tally.frames > 5 * tally.bad.max(1), "{protocol:?}: {tally:?}");
    }
}

#[test]
fn harm_is_found_behind_other_frames_and_whatever_protocol_is_chosen() {
    let mut bench = Bench::serial();
    bench.apply(Action::ChooseProtocol(protocol::by_id("kena")));
    let harm_of = |bytes: &[u8]| bench.state.harm_of(&Outgoing { bytes: bytes.into(), ..Outgoing::default() }, None);
    let erase = [0x7e, 3, 1, 0x02, 0x15, 0x01, 0xe6];
    assert_eq!(harm_of(&[PACKET, &erase].concat()), Some("erases all data in the logger"));
    assert_eq!(harm_of(PACKET), None);
}

#[test]
fn line_settings_are_remembered_as_text() {
    let line = Line { baud: 300, data_bits: 7, parity: 'E', stop_bits: 2, hardware_flow: true, dtr: false, rts: true };
    assert_eq!(line.to_stored(), "300 7E2 RTS/CTS -DTR");
    assert_eq!(Line::from_stored("300 7E2 RTS/CTS -DTR"), Some(line));
    assert_eq!(["", "0 8N1", "9600 9N1", "9600"].map(Line::from_stored), [None; 4]);
    assert_eq!((line.silence_millis(), Line::usual_for(None).silence_millis()), (160, 30));
}
