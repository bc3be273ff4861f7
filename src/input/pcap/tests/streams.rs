//! TCP and MQTT, at their most awkward.

use std::ops::Range;

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::input::pcap::reader::LOOK_AHEAD;
use crate::testkit::{for_seeded, stream_file};

/// Sequence numbers wrap within the first messages.
const FIRST_SEQUENCE: u32 = u32::MAX - 30;

/// These parts of what a client sent, each with the bytes that are snapped off it.
fn read_parts(stream: &[u8], parts: &[(Range<usize>, usize)]) -> Result<Loaded, InputError> {
    let packet = |(part, snapped): &(Range<usize>, usize)| {
        (segment(true, FIRST_SEQUENCE.wrapping_add(part.start as u32), None, &stream[part.clone()]), *snapped)
    };
    read(&pcap(RAW_IP, &parts.iter().map(packet).collect::<Vec<_>>()))
}

fn story_of(stream: &[u8], parts: &[(Range<usize>, usize)]) -> Vec<String> {
    story(&read_parts(stream, parts).unwrap())
}

/// A CONNECT of 15 bytes, then three messages of 11 bytes with their payloads at 22, 33 and 44.
fn three_messages() -> Vec<u8> {
    let message = |number: u8| publish(&format!("t/{number}"), None, &[number; 4]);
    [connect(4), message(1), message(2), message(3)].concat()
}

#[test]
fn any_cutting_reordering_and_repetition_gives_the_same_messages() {
    let payloads = vec(vec(any::<u8>(), 1..200), 1..6);
    let cuts = vec((1..120_usize, 0..40_usize, any::<u8>()), 60);
    for_seeded(100, (payloads, cuts, any::<bool>()), |(payloads, cuts, is_5)| {
        let mut stream = connect(if is_5 { 5 } else { 4 });
        for payload in &payloads {
            stream.extend(publish("a/b", is_5.then_some(&[1, 0]), payload));
            stream.extend([0xc0, 0]);
        }
        let (mut parts, mut start) = (Vec::new(), 0);
        for (length, overlap, place) in cuts.into_iter().chain([(stream.len(), 0, 0)]) {
            let end = stream.len().min(start + length);
            parts.push((if start == 0 { 0 } else { 1 + u32::from(place) }, start.saturating_sub(overlap)..end));
            start = end;
        }
        parts.sort_by_key(|(place, _)| *place);
        let parts: Vec<_> = parts.into_iter().map(|(_, part)| (part, 0)).collect();
        let expected: Vec<_> = payloads.iter().map(|payload| format!("tx a/b {}", to_hex(payload))).collect();
        assert_eq!(story_of(&stream, &parts), expected);
    });
}

#[test]
fn a_message_has_the_time_of_the_segment_that_completed_it() {
    let loaded = read_parts(&three_messages(), &[(0..30, 0), (35..48, 0), (0..30, 0), (30..35, 0)]).unwrap();
    let seconds = [0, 4, 8].map(|offset| loaded.capture.mark_at(offset).time().unwrap().seconds() as u64);
    assert_eq!(seconds, [FIRST_SECOND, FIRST_SECOND + 3, FIRST_SECOND + 3]);
    assert_eq!(loaded.remarks, ["1 retransmission passed over"]);
}

#[test]
fn a_hole_within_a_message_costs_only_its_rest() {
    let missed = "The capture missed 1 byte of a TCP stream";
    let expected = ["tx t/1 01010101", "tx t/2 0202", missed, "tx t/3 03030303"];
    assert_eq!(story_of(&three_messages(), &[(0..35, 0), (36..48, 0)]), expected);
}

#[test]
fn the_next_message_is_found_after_a_hole_that_took_a_header() {
    let (missed, stray) =
        ("The capture missed 4 bytes of a TCP stream", "Passed over 7 bytes outside any whole MQTT packet");
    let expected = ["tx t/1 01010101", missed, stray, "tx t/3 03030303"];
    assert_eq!(story_of(&three_messages(), &[(0..26, 0), (30..48, 0)]), expected);
}

#[test]
fn snapped_and_unfinished_messages_are_kept_as_far_as_they_go() {
    let (snapped, ended) = ("The capture's snap length cut off 3 bytes", "A TCP stream ends within a message");
    let expected = ["tx t/1 01", snapped, "tx t/2 02020202", "tx t/3 0303", ended];
    assert_eq!(story_of(&three_messages(), &[(0..26, 3), (26..46, 0)]), expected);
}

#[test]
fn an_acknowledgement_ends_the_wait_for_a_missing_segment() {
    let stream = three_messages();
    let answer = segment(false, 0, Some(48), &publish("t/4", None, &[4]));
    let packets = [segment(true, 0, None, &stream[..26]), segment(true, 37, None, &stream[37..]), answer];
    let expected = ["tx t/1 01010101", "The capture missed 11 bytes of a TCP stream", "tx t/3 03030303", "rx t/4 04"];
    assert_eq!(story(&read(&pcap(RAW_IP, &packets.map(|packet| (packet, 0)))).unwrap()), expected);
}

#[test]
fn a_capture_may_start_in_mid_message_in_either_version() {
    for (properties, version) in [(None, "3.1.1"), (Some(&[][..]), "5")] {
        // The second payload also reads as version 5 properties, and the first holds the start of a PUBLISH.
        let payloads = [&b"\x05\x30\x0a\x00\x03x/y\x01"[..], &[2, 1, 0, 9], &[5, 3, 1]];
        let stream = payloads.map(|payload| publish("lab/1", properties, payload)).concat();
        let loaded = read_parts(&stream, &[(5..stream.len(), 0)]).unwrap();
        let stray = format!("Passed over {} bytes outside any whole MQTT packet", 13 + properties.iter().len());
        assert_eq!(story(&loaded), [&stray, "tx lab/1 02010009", "tx lab/1 050301"]);
        assert_eq!(loaded.remarks, [format!("1 connection without a start read as MQTT {version}")]);
    }
}

#[test]
fn topic_aliases_are_resolved() {
    let aliased = |topic, alias, payload| publish(topic, Some(&[0x23, 0, alias]), payload);
    let stream = [connect(5), aliased("a/b", 1, &[]), aliased("", 1, &[2]), aliased("", 7, &[3])].concat();
    let loaded = read_parts(&stream, &[(0..stream.len(), 0)]).unwrap();
    assert_eq!(story(&loaded), ["tx a/b 02", "tx - 03"]);
    assert_eq!(loaded.remarks, ["1 empty message passed over"]);
}

#[test]
fn an_overlong_packet_is_passed_over() {
    let stream = [connect(4), publish("big", None, &vec![0; 1 << 20]), publish("a", None, &[1])].concat();
    let parts: Vec<_> = (0..stream.len()).step_by(60_000).map(|at| (at..stream.len().min(at + 60_000), 0)).collect();
    let passed = "Passed over an MQTT packet of 1,048,585 bytes, too long to keep";
    assert_eq!(story_of(&stream, &parts), [passed, "tx a 01"]);
}

#[test]
fn other_traffic_is_not_taken_for_mqtt() {
    for_seeded(10, vec(any::<u8>(), 20_000), |stream| {
        let parts: Vec<_> = (0..stream.len()).step_by(100).map(|at| (at..at + 100, 0)).collect();
        let message = read_parts(&stream, &parts).unwrap_err().message;
        assert!(message.ends_with("no serial bytes: 1 TCP connection without plain MQTT passed over"), "{message}");
    });
}

#[test]
fn ports_may_be_used_again_by_another_connection() {
    let connection = |first: u32, stream: Vec<u8>| {
        let syn =
            built(PacketBuilder::ipv4([192, 0, 2, 9], [192, 0, 2, 1], 64).tcp(50_000, 4711, first, 1000).syn(), &[]);
        [(syn.clone(), 0), (syn, 0), (segment(true, first + 1, None, &stream), 0)]
    };
    let earlier = connection(9000, [connect(4), publish("a", None, &[1])].concat());
    let later = connection(100, [connect(5), publish("b", Some(&[]), &[2])].concat());
    assert_eq!(story(&read(&pcap(RAW_IP, &[earlier, later].concat())).unwrap()), ["tx a 01", "tx b 02"]);
}

#[test]
fn a_search_looks_only_so_far_at_each_byte() {
    use super::super::mqtt::{Fault, Packet};
    let check = |body: &[&[u8]]| Packet::at(&mqtt_packet(0x30, &body.concat())).unwrap().check();
    assert_eq!(check(&[&[4, 0], &[b't'; 1024], b"payload"]), Ok(()));
    assert_eq!(check(&[&[4, 1], &[b't'; 1025], b"payload"]), Err(Fault::Invalid));
    assert_eq!(check(&[&[0, 0, 3, 0x23, 0, 1], &[7; 2000]]), Ok(()));
    // 1,027 bytes of properties.
    assert_eq!(check(&[&[0, 0, 0x83, 8, 0x23, 0, 1], &[1; 1024], b"payload"]), Err(Fault::Invalid));
}

#[test]
fn a_long_capture_without_a_connect_is_read_as_it_arrives() {
    const PAYLOAD: usize = 1000;
    // The first message alone would pass for version 5 with no properties.
    let payloads: Vec<_> = (0..3 * LOOK_AHEAD / PAYLOAD).map(|number| [number as u8; PAYLOAD]).collect();
    let stream: Vec<u8> = payloads.iter().flat_map(|payload| publish("a/b/c", None, payload)).collect();
    let mut packets: Vec<_> =
        stream.chunks(1400).zip((0..).step_by(1400)).map(|(part, at)| (segment(true, at, None, part), 0)).collect();
    packets[1..].chunks_exact_mut(2).for_each(<[_]>::reverse);
    let file = pcap(RAW_IP, &packets);
    let (early, loaded) = stream_file(&file, "pcap", 5003);
    assert!(loaded.capture.bytes() == payloads.as_flattened());
    assert!(early >= loaded.capture.end() - LOOK_AHEAD as u64 - 3000);
    assert_eq!(loaded.remarks, ["1 connection without a start read as MQTT 3.1.1"]);
    assert!(read(&file).unwrap() == loaded);
}
