//! Made-up captures, and what was read from them.

mod files;
mod streams;

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use etherparse::{PacketBuilder, PacketBuilderStep, TcpHeader};
use pcap_file::DataLink;
use pcap_file::pcap::{PcapHeader, PcapPacket, PcapWriter};

use crate::input::{InputError, Loaded, Source};
use crate::model::text::to_hex;

const RAW_IP: u32 = 101;
const FIRST_SECOND: u64 = 1_700_000_000;

/// Pipes a small input through one of Wireshark's tools.
pub fn wireshark(tool: &str, arguments: &[&str], input: &[u8]) -> Vec<u8> {
    let piped = Stdio::piped;
    let child = Command::new(tool).args(arguments).stdin(piped()).stdout(piped()).stderr(piped()).spawn();
    let mut child = child.unwrap_or_else(|error| panic!("this test needs Wireshark's {tool}: {error}"));
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn read(file: &[u8]) -> Result<Loaded, InputError> {
    assert!((super::FORMAT.recognise)(Source { bytes: file, name: None }));
    crate::input::read(Source { bytes: file, name: None }, None, &[&super::FORMAT])
}

/// A pcap file whose packets are a second apart, each with the number of bytes that are snapped off it.
fn pcap(link: u32, packets: &[(Vec<u8>, usize)]) -> Vec<u8> {
    let header = PcapHeader { datalink: DataLink::from(link), snaplen: u32::MAX, ..PcapHeader::default() };
    let mut writer = PcapWriter::with_header(Vec::new(), header).unwrap();
    for (second, (data, snapped)) in (FIRST_SECOND..).zip(packets) {
        let packet = PcapPacket::new(Duration::from_secs(second), data.len() as u32, &data[..data.len() - snapped]);
        writer.write_packet(&packet.unwrap()).unwrap();
    }
    writer.into_inner()
}

/// An IPv4 packet between a client and a broker on an unusual port.
fn segment(from_client: bool, sequence: u32, ack: Option<u32>, payload: &[u8]) -> Vec<u8> {
    let mut ends = [([192, 0, 2, 9], 50_000), ([192, 0, 2, 1], 4711)];
    ends.rotate_left(usize::from(!from_client));
    let mut builder = PacketBuilder::ipv4(ends[0].0, ends[1].0, 64).tcp(ends[0].1, ends[1].1, sequence, 1000);
    if let Some(ack) = ack {
        builder = builder.ack(ack);
    }
    built(builder, payload)
}

fn built(builder: PacketBuilderStep<TcpHeader>, payload: &[u8]) -> Vec<u8> {
    let mut packet = vec![0; builder.size(payload.len())];
    builder.write_to_slice(&mut packet, payload).unwrap();
    packet
}

fn mqtt_packet(first: u8, body: &[u8]) -> Vec<u8> {
    let (mut packet, mut length) = (vec![first], body.len());
    while length >= 128 {
        packet.push(length as u8 | 128);
        length /= 128;
    }
    [&packet, &[length as u8][..], body].concat()
}

fn connect(level: u8) -> Vec<u8> {
    let no_properties: &[u8] = if level == 5 { &[0] } else { &[] };
    mqtt_packet(0x10, &[b"\0\x04MQTT", &[level, 2, 0, 60][..], no_properties, b"\0\x01c"].concat())
}

/// With `properties`, in version 5.
fn publish(topic: &str, properties: Option<&[u8]>, payload: &[u8]) -> Vec<u8> {
    let properties = properties.map_or(Vec::new(), |list| [&[list.len() as u8], list].concat());
    mqtt_packet(0x30, &[&[0, topic.len() as u8], topic.as_bytes(), &properties, payload].concat())
}

/// Each message as "direction topic hex" and each event as its text, in order.
fn story(Loaded { capture, .. }: &Loaded) -> Vec<String> {
    let mut lines: Vec<_> = capture.events().iter().map(|event| (event.offset, event.text.clone())).collect();
    for pair in capture.marks().windows(2) {
        let (stamp, hex) = (capture.stamp_of(&pair[0]), to_hex(capture.slice(pair[0].offset, pair[1].offset)));
        let direction = stamp.direction.map_or("-", |direction| direction.name());
        lines.push((pair[0].offset, format!("{direction} {} {hex}", stamp.topic.unwrap_or("-"))));
    }
    lines.sort_by_key(|(offset, _)| *offset);
    lines.into_iter().map(|(_, line)| line).collect()
}
