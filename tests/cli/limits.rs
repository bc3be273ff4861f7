//! Input past each limit, with the binary's memory and processor time capped. docs/limits.md lists the limits.

use std::io::Write;
use std::process::{Command, Stdio};

use super::Finished;

const MIB: usize = 1 << 20;

/// Runs on `start` and then `unit` so many times. Going over a cap kills the binary, which fails the test.
fn capped(memory_mib: usize, arguments: &[&str], start: &[u8], unit: &[u8], times: usize) -> Finished {
    let script = format!("ulimit -v {} && ulimit -t 30 && exec \"$@\"", memory_mib * 1024);
    let mut command = Command::new("sh");
    command.args(["-c", &script, "sh", env!("CARGO_BIN_EXE_framescope")]).args(arguments);
    // Otherwise glibc sets aside 64 MiB of addresses for the thread that reads.
    command.env("MALLOC_ARENA_MAX", "1").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(start).and_then(|()| (0..times).try_for_each(|_| stdin.write_all(unit))));
        child.wait_with_output().unwrap()
    });
    let stderr = String::from_utf8(output.stderr).unwrap();
    let status = output.status.code().unwrap_or_else(|| panic!("{}: {stderr}", output.status));
    Finished { status, stdout: output.stdout, stderr }
}

fn decode(arguments: &[&str], input: impl AsRef<[u8]>) -> Finished {
    capped(100, &[&["decode", "--output", "jsonl"], arguments].concat(), input.as_ref(), &[], 0)
}

#[test]
fn a_dump_cannot_unfold_without_end() {
    let row = "00000000  00 00 00 00 00 00 00 00  00 00 00 00 00 00 00 00  |................|";
    // One row more than 64 MiB, and past what 32 bits hold.
    for end in ["04000020", "100000020", "fffffffffffffff0"] {
        decode(&[], format!("{row}\n*\n{end}\n")).assert_refused("line 2, column 1: the * rows stand for more than");
    }
}

#[test]
fn a_line_without_end_is_refused() {
    let unit = vec![b'A'; MIB];
    capped(700, &["decode", "--input", "base64"], b"", &unit, 2000).assert_refused("limit of 256 MiB");
    capped(400, &["encode"], b"", &unit, 2000).assert_refused("line 1: this line is longer than 128 MiB");
}

#[test]
fn a_record_without_end_is_refused_when_memory_runs_out() {
    let start = [pcap(RAW_IP, std::iter::empty()), vec![0xff; 16]].concat();
    capped(100, &["decode"], &start, &vec![0; MIB], 2000).assert_refused("not enough memory");
}

/// A pcap file of link type `link` with these packets.
fn pcap(link: u32, packets: impl Iterator<Item = Vec<u8>>) -> Vec<u8> {
    let mut file = [0xa1b2_c3d4, 0x0004_0002, 0, 0, 0xffff, link].map(u32::to_le_bytes).concat();
    for packet in packets {
        file.extend([0, 0, packet.len() as u32, packet.len() as u32].map(u32::to_le_bytes).concat());
        file.extend(packet);
    }
    file
}

/// An IPv4 packet to a broker.
fn segment(client: u32, sequence: u32, payload: &[u8]) -> Vec<u8> {
    let builder =
        etherparse::PacketBuilder::ipv4(client.to_be_bytes(), [192, 0, 2, 1], 64).tcp(50_000, 1883, sequence, 99);
    let mut packet = vec![0; builder.size(payload.len())];
    builder.write_to_slice(&mut packet, payload).unwrap();
    packet
}

const RAW_IP: u32 = 101;
const CONNECT: &[u8] = b"\x10\x0d\0\x04MQTT\x04\x02\0\x3c\0\x01c";

#[test]
fn more_topics_than_memory_holds_are_refused() {
    let mut stream = CONNECT.to_vec();
    for topic in (0..700_000).map(|number| number.to_string()) {
        stream.extend([&[0x30, topic.len() as u8 + 3, 0, topic.len() as u8], topic.as_bytes(), b"x"].concat());
    }
    let packets = stream.chunks(60_000).zip((0..).step_by(60_000)).map(|(part, at)| segment(1, at, part));
    let refused = capped(80, &["decode", "--filter", "length > 9"], &pcap(RAW_IP, packets), &[], 0);
    refused.assert_refused("not enough memory for all that this input holds");
}

#[test]
fn a_pcap_file_larger_than_memory_is_streamed() {
    let start = pcap(RAW_IP, std::iter::once(segment(1, 0, &[CONNECT, b"\x30\x04\0\x01tx"].concat())));
    let repeated = pcap(RAW_IP, std::iter::once(segment(2, 0, &[0; 60_000])));
    let outcome = capped(60, &["decode", "--output", "jsonl"], &start, &repeated[24..], 2000);
    assert_eq!(outcome.rows()[0]["topic"], "t");
}

#[test]
fn connections_past_the_limit_are_passed_over() {
    let first = segment(0, 0, &[CONNECT, b"\x30\x04\0\x01tx"].concat());
    let file = pcap(RAW_IP, std::iter::once(first).chain((1..250_003).map(|client| segment(client, 0, b""))));
    let outcome = capped(300, &["decode", "--output", "jsonl"], &file, &[], 0);
    assert_eq!(outcome.rows().len(), 1);
    assert!(outcome.stderr.contains("3 packets of connections after the first 250,000"), "{}", outcome.stderr);
}

#[test]
fn a_filter_is_bounded_in_length_depth_and_comparisons() {
    let filters = [
        (format!("summary contains \"{}\"", "a".repeat(16_384)), "at most 16,384 characters"),
        (format!("{}valid{}", "(".repeat(8000), ")".repeat(8000)), "nested at most 64 deep"),
        (format!("{}valid", "!".repeat(65)), "nested at most 64 deep"),
        (["length > 1"; 129].join(" && "), "at most 128 comparisons"),
    ];
    filters.iter().for_each(|(filter, words)| decode(&["--filter", filter], "FB F5 FE").assert_refused(words));
}

#[test]
fn nesting_past_the_limit_is_a_fault_of_its_frame() {
    let delayed = format!("{}01 24 09", "07 01 00 00 00 ".repeat(10_000));
    let outcome = decode(&["--protocol", "bayeos", "--set", "bayeos.link=bare"], delayed);
    assert!(outcome.text().contains("More than 32 wrappers"));

    let nested = |depth| format!("{}{}", r#"[{"id":"kena.header","children":"#.repeat(depth), "[]}".repeat(depth));
    let line = format!(r#"{{"protocol":"kena","fields":{}]}}"#, nested(100_000));
    capped(100, &["encode"], line.as_bytes(), &[], 0).assert_refused("line 1: recursion limit exceeded");
}

#[test]
fn a_frame_without_end_is_cut_off_and_loses_no_byte() {
    let lengths = |protocol: &str, input: &[u8]| -> Vec<u64> {
        let rows = decode(&["--protocol", protocol, "--input", "raw"], input).rows();
        rows.iter().map(|row| row["length"].as_u64().unwrap()).collect()
    };
    let endless = [&[0xfb, 0xfd][..], &[b'a'; 70_000]].concat();
    let kena = lengths("kena", &endless);
    assert_eq!((kena[0], kena.iter().sum()), (65_536, 70_002));
    for protocol in ["bayeos", "wilow"] {
        let rows = lengths(protocol, &[0x04; 300_000]);
        assert!(rows.iter().all(|length| *length <= 256 * 1024) && rows.iter().sum::<u64>() == 300_000, "{protocol}");
    }
}

#[test]
fn a_sender_that_is_named_once_for_many_frames_is_cut() {
    let body = format!("bayeosframe=ASQJ&sender={}{}", "é".repeat(50_000), "&bayeosframe=ASQJ".repeat(200));
    let rows = decode(&[], body).rows();
    let source = rows[200]["samples"][0]["source"].as_str().unwrap();
    assert_eq!(source, format!("{}…", "é".repeat(510)));
}

#[test]
fn long_lines_take_time_and_memory_in_proportion() {
    let quotes = format!("sender=a&bayeosframe=ASQJ\n{}", "\"".repeat(MIB));
    assert_eq!(decode(&[], quotes).rows().len(), 1);

    let commas = format!("Time [s],Value\n0.1,0xFB{}\n", ",".repeat(3 * MIB + MIB / 2));
    assert_eq!(decode(&["--protocol", "kena"], commas).rows()[0]["hex"], "fb");
}

#[test]
fn a_wide_csv_has_no_more_columns_than_a_spreadsheet() {
    let arguments = ["decode", "--protocol", "bayeos", "--output", "csv-wide"];
    capped(100, &arguments, b"0124", b"09", 16_001).assert_refused("16,000");
}
