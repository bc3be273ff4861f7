//! Splitting streams that have no marks: simulated buses, damage, and bytes of other kinds.

use super::*;
use crate::analysis::{Index, Plan, Splitter};
use crate::model::RowKind;
use crate::testkit::cases;

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    fn bytes(&mut self, length: usize) -> Vec<u8> {
        (0..length).map(|_| self.below(256) as u8).collect()
    }

    /// Like measurements: small numbers, so many bytes are 0.
    fn numbers(&mut self, length: usize) -> Vec<u8> {
        (0..length).map(|_| if self.below(3) == 0 { 0 } else { self.below(256) as u8 }).collect()
    }
}

/// Packets without checksums: an actuator and an IO board, a device with a protocol of its own, and an absent one.
fn simulated_bus(random: &mut Random, exchanges: usize) -> Vec<Vec<u8>> {
    let mut packets: Vec<_> = ["0b00", "8b0101890e00010203043200", "2c00", "ac0301890e00050607083200"].map(hex).into();
    for _ in 0..exchanges {
        let (key, length) = (1 + random.below(12) as u8, random.below(24));
        let (request, response) = match random.below(12) {
            0 => (vec![0x0b], Some(0)),
            1 => (vec![0x0b, 0, 7], Some(16)),
            2 | 3 => (vec![0x0b, key], Some([1, 2, 4][usize::from(key % 3)])),
            4 => ([vec![0x0b, key], random.numbers(2)].concat(), Some(0)),
            5 => (vec![0x2c, 0xff], Some(10)),
            6 => ([vec![0x2c, 0x31], random.numbers(2)].concat(), Some(0)),
            7 => (vec![0x2c, 0, 0x0c, 0, 0, 0, 0, length as u8, 0], Some(1 + length)),
            8 | 9 => ([vec![0x47, key], random.numbers(length / 3)].concat(), Some(length)),
            10 => (vec![0, 1, 1], None),
            _ => (vec![0x19], None),
        };
        let response = response.map(|length| [vec![request[0] | 0x80], random.numbers(length)].concat());
        packets.extend([request].into_iter().chain(response));
    }
    packets
}

/// The places of the valid frames.
fn valid_spans(bytes: &[u8], pairs: Pairs) -> Vec<(usize, usize)> {
    let capture = Capture::from_bytes(bytes.to_vec());
    let index = Index::build(Plan::single(&PROTOCOL, settings(pairs)), &capture);
    let valid = index.views(&capture).filter(|row| row.kind == RowKind::Frame && row.verdict().is_valid());
    valid.map(|row| (row.offset as usize, row.bytes().len())).collect()
}

/// The share of intact packets that are found, and the false ones per intact one. `damage` is in percent.
fn recovery(seal: fn(&[u8]) -> Vec<u8>, damage: usize, pairs: Pairs) -> (f64, f64) {
    let (mut random, mut bytes, mut intact) = (Random(7), Vec::new(), Vec::new());
    for packet in simulated_bus(&mut random, 3000) {
        let mut packet = seal(&packet);
        if random.below(100) < damage {
            let length = 1 + random.below(8);
            bytes.extend(random.bytes(length));
        }
        let at = random.below(packet.len());
        match (random.below(100) < damage).then(|| random.below(3)) {
            Some(0) => packet[at] ^= 1 << random.below(8),
            Some(1) => drop(packet.remove(at)),
            Some(_) => packet.truncate(at),
            None => intact.push((bytes.len(), packet.len())),
        }
        bytes.extend(packet);
    }
    let found = valid_spans(&bytes, pairs);
    let right = found.iter().filter(|span| intact.binary_search(span).is_ok()).count();
    let shares = (right as f64 / intact.len() as f64, (found.len() - right) as f64 / intact.len() as f64);
    println!("{pairs:?} with {damage}% damage: {shares:?}");
    shares
}

#[test]
fn a_clean_bus_is_recovered() {
    assert_eq!(recovery(sealed, 0, &[]), (1.0, 0.0));
    assert!(recovery(xored, 0, &[("turag.checksum", "xor")]).0 > 0.99);
}

#[test]
fn damage_and_noise_cost_few_intact_packets() {
    let (recall, false_share) = recovery(sealed, 2, &[]);
    assert!(recall > 0.99 && false_share < 0.003);
    let (recall, false_share) = recovery(sealed, 10, &[]);
    assert!(recall > 0.96 && false_share < 0.015);
    assert!(recovery(xored, 2, &[("turag.checksum", "xor")]).0 > 0.97);
}

#[test]
fn two_byte_addresses_split_as_well() {
    let widen = |packet: &[u8]| {
        let high = if packet[0] == 0 { 0 } else { packet[0] & 0x80 | 1 };
        sealed(&[&[packet[0] & 0x7f, high], &packet[1..]].concat())
    };
    assert!(recovery(widen, 2, &[("turag.address-bytes", "2")]).0 > 0.99);
}

#[test]
fn bytes_of_other_kinds_stay_noise() {
    let text = include_str!("splitting.rs").as_bytes().to_vec();
    let mut streams = vec![("random", Random(1).bytes(30_000)), ("text", text)];
    for file in ["streams", "wilow"] {
        let cases = cases::load(file);
        streams.push((file, cases.iter().filter_map(|case| case.json["bytes"].as_str()).flat_map(hex).collect()));
    }
    for (name, bytes) in streams {
        let claimed: usize = valid_spans(&bytes, &[]).iter().map(|(_, length)| length).sum();
        println!("{name}: {claimed} of {} bytes", bytes.len());
        assert!(claimed * 100 < bytes.len(), "{name}");
    }
}

#[test]
fn runs_of_one_byte_give_few_rows() {
    for (byte, scheme) in [(0, "crc8"), (0, "xor"), (0xff, "crc8"), (0xaa, "crc8"), (0, "mixed")] {
        let rows = split(&[byte; 3000], &[("turag.checksum", scheme)]);
        assert!(rows.len() <= 30, "{} rows of {byte:02x} with {scheme}", rows.len());
    }
}

fn flash_session() -> Vec<Vec<u8>> {
    let mut random = Random(3);
    let mut packets = vec![hex("07"), hex("87")];
    for (size, size_hex) in [(128, "8000"), (2048, "0008")] {
        packets.extend([[hex("07aa00010000"), random.bytes(size)].concat(), hex("8700")]);
        packets.extend([hex(&format!("07ab00010000{size_hex}")), [hex("8700"), random.bytes(size)].concat()]);
    }
    packets.extend([[hex("07000d00000000"), random.bytes(200)].concat(), hex("8700")]);
    packets.iter().map(|packet| sealed(packet)).collect()
}

#[test]
fn long_transfers_are_found() {
    let packets = flash_session();
    assert_eq!(bytes_of(&split(&packets.concat(), &[("turag.device-protocol", "4")])), packets);
    let custom = [sealed(&hex("0501")), sealed(&[vec![0x85], Random(4).bytes(200)].concat()), hex("0597"), hex("85b1")];
    assert_eq!(bytes_of(&split(&custom.concat(), &[("turag.max-packet", "258")])), custom);
    let lines: Vec<_> = custom.iter().map(|packet| to_hex(packet)).collect();
    assert_eq!(bytes_of(&decode("turag", &lines.join("\n"), &[])), custom);
}

#[test]
fn chunking_changes_nothing_across_blocks_and_rows_do_not_lag() {
    let mut random = Random(5);
    let busy: Vec<u8> = simulated_bus(&mut random, 150).iter().flat_map(|packet| sealed(packet)).collect();
    let bytes = [busy.clone(), random.bytes(700), flash_session().concat(), busy.clone()].concat();
    let plan = Plan::single(&PROTOCOL, settings(&[("turag.device-protocol", "4")]));
    let (mut capture, mut rows) = (Capture::growing(), Vec::new());
    let mut splitter = Splitter::new(plan, &capture);
    for chunk in bytes.chunks(37).map(Some).chain([None]) {
        match chunk {
            Some(chunk) => capture.push(chunk),
            None => capture.finish(),
        }
        splitter.advance(&capture, usize::MAX, &mut |row| rows.push(row.to_row()));
        splitter.forget();
        assert!(capture.bytes().len() > busy.len() || splitter.pending(&capture).len() <= 444);
    }
    assert_eq!(rows, split(&bytes, &[("turag.device-protocol", "4")]));
}
