//! Link types, containers, and captures that real tools made.

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::testkit::{for_seeded, hex, stream_file};

const MOSQUITTO: &[u8] = include_bytes!("../../../../tests/fixtures/mosquitto.pcap");
const SUBSCRIBER_PRINTED: &str = include_str!("../../../../tests/fixtures/mosquitto-sub.txt");

#[test]
fn mosquitto_traffic_gives_what_the_subscriber_printed() {
    // Each message passes twice: to the broker, and from it.
    let both_ways = |line| ["tx", "rx"].map(|direction| format!("{direction} {line}"));
    let expected: Vec<_> = SUBSCRIBER_PRINTED.lines().flat_map(both_ways).collect();
    let loaded = read(MOSQUITTO).unwrap();
    assert_eq!(story(&loaded), expected);
    assert_eq!(loaded.remarks, [""; 0]);
    // As tshark shows it.
    assert_eq!(loaded.capture.mark_at(0).time().unwrap().to_string(), "2026-12-20T04:04:31.129317756Z");
    assert_eq!(read(&wireshark("editcap", &["-F", "pcapng", "-", "-"], MOSQUITTO)).unwrap(), loaded);
}

#[test]
fn mosquitto_traffic_is_read_without_its_connects() {
    let loaded = read(&wireshark("editcap", &["-", "-", "1-5", "11-15"], MOSQUITTO)).unwrap();
    assert_eq!(story(&loaded), story(&read(MOSQUITTO).unwrap()));
    let guessed = ["3.1.1", "5"].map(|version| format!("1 connection without a start read as MQTT {version}"));
    assert_eq!(loaded.remarks, guessed);
}

#[test]
fn every_link_type_carries_both_versions_of_ip() {
    let stream = [connect(4), publish("a", None, &[7])].concat();
    let ipv6 = built(PacketBuilder::ipv6([1; 16], [2; 16], 64).tcp(50_000, 1883, 0, 1000), &stream);
    for (ip, ether_type) in [(segment(true, 0, None, &stream), "0800"), (ipv6, "86dd")] {
        let macs = "020000000001 020000000002";
        for (link, header) in [
            (0, "02000000".into()),
            (108, "00000002".into()),
            (1, format!("{macs} {ether_type}")),
            (1, format!("{macs} 88a8 0001 8100 0002 {ether_type}")),
            (RAW_IP, String::new()),
            (113, format!("0000 0001 0006 0200000000010000 {ether_type}")),
            (276, format!("{ether_type} 0000 00000001 0001 00 06 0200000000010000")),
        ] {
            let padded = [hex(&header), ip.clone(), vec![0x30; 4]].concat();
            assert_eq!(story(&read(&pcap(link, &[(padded, 0)])).unwrap()), ["tx a 07"], "link type {link}");
        }
    }
}

#[test]
fn serial_bytes_keep_time_and_direction() {
    let dump = b"O 1700000000.25\n0000 fb f5\nI 1700000001.5\n0000 fb f5 fe\n";
    let loaded = read(&wireshark("text2pcap", &["-q", "-D", "-t", "%s.%f", "-l", "150", "-", "-"], dump)).unwrap();
    assert_eq!(story(&loaded), ["tx - fbf5", "rx - fbf5fe"]);
    assert_eq!(loaded.capture.mark_at(2).time().unwrap().to_string(), "2023-11-14T22:13:21.500Z");

    let snapped = read(&pcap(147, &[(vec![1, 2, 3], 2), (vec![4], 0)])).unwrap();
    assert_eq!(story(&snapped), ["- - 01", "The capture's snap length cut off 2 bytes", "- - 04"]);
}

#[test]
fn what_is_passed_over_is_named() {
    let mut udp = vec![0; 29];
    PacketBuilder::ipv4([1; 4], [2; 4], 64).udp(53, 53).write_to_slice(&mut udp, &[1]).unwrap();
    let (whole, mut fragment) = (segment(true, 0, None, &[]), segment(true, 0, None, &[]));
    fragment[6] = 0x20;
    let refusal = |file: &[u8]| read(file).unwrap_err().message.split_once(": ").unwrap().1.to_owned();
    assert_eq!(
        refusal(&pcap(RAW_IP, &[(udp, 0), (fragment, 0), (whole, 10)])),
        "1 IP fragment passed over, 1 packet other than TCP passed over, 1 packet with cut or damaged headers passed over"
    );
    assert_eq!(refusal(&pcap(105, &[(vec![0], 0)])), "packets of link type 105 passed over");
    assert_eq!(refusal(&pcap(1, &[])), "it has no packets");
}

#[test]
fn a_cut_file_is_read_up_to_the_cut() {
    let file = pcap(147, &[(vec![1, 2], 0), (vec![3, 4], 0)]);
    let loaded = read(&file[..file.len() - 1]).unwrap();
    assert_eq!(loaded.capture.bytes(), [1, 2]);
    assert_eq!(loaded.remarks, ["file cut short and read up to byte 42"]);
}

#[test]
fn serial_bytes_are_read_as_they_arrive() {
    let packets: Vec<_> = (0..5000).map(|number: usize| (vec![number as u8; 1 + number % 9], number % 2)).collect();
    let mut file = pcap(147, &packets);
    file.pop();
    let whole = read(&file).unwrap();
    for size in [7, 4096, file.len()] {
        assert_eq!(stream_file(&file, "pcap", size), (whole.capture.end(), whole.clone()));
    }
}

#[test]
fn damaged_files_give_bytes_or_a_reason() {
    let pcapng = wireshark("editcap", &["-F", "pcapng", "-", "-"], MOSQUITTO);
    for_seeded(150, (any::<bool>(), vec((12..MOSQUITTO.len(), any::<u8>()), 1..30)), |(is_pcapng, changes)| {
        let mut file = if is_pcapng { pcapng.clone() } else { MOSQUITTO.to_vec() };
        changes.iter().for_each(|(at, byte)| file[*at] = *byte);
        match read(&file) {
            Ok(loaded) => assert!(!loaded.capture.is_empty() && loaded.capture.bytes().len() < file.len()),
            Err(error) => assert!(!error.message.is_empty()),
        }
    });
}
