//! Live pipes, large files and readers that leave early.

use std::io::{BufRead, BufReader, Write};
use std::process::Child;
use std::sync::mpsc::channel;
use std::time::Duration;

use crate::{decode, spawn};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

/// Sends each piece, and waits for its line of output while the pipe stays open.
fn converse(arguments: &[&str], exchanges: &[(&[u8], &str)]) -> Child {
    let mut child = spawn(arguments);
    let (stdout, (sender, lines)) = (BufReader::new(child.stdout.take().unwrap()), channel());
    std::thread::spawn(move || stdout.lines().try_for_each(|line| sender.send(line.unwrap())));
    for (piece, line) in exchanges {
        child.stdin.as_ref().unwrap().write_all(piece).unwrap();
        assert_eq!(lines.recv_timeout(PATIENCE).as_deref(), Ok(*line));
    }
    child
}

#[test]
fn lines_are_decoded_as_they_arrive_until_one_is_refused() {
    let exchanges = [(&b"fb a1 b2 fd 48 69 fe\n"[..], "FB A1 B2 FD 48 69 FE"), (b"fb f5 fe\n", "FB F5 FE")];
    let child = converse(&["decode", "--protocol", "kena", "--output", "hex"], &exchanges);
    child.stdin.as_ref().unwrap().write_all(b"fb fd 4O fe\n").unwrap();
    let output = child.wait_with_output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(2) && stderr.contains("line 3"), "{stderr}");
}

#[test]
fn a_pcap_file_is_decoded_while_its_recorder_runs() {
    let (_, payload) = include_str!("../fixtures/mosquitto-sub.txt").lines().next().unwrap().split_once(' ').unwrap();
    let pairs: Vec<_> = (0..payload.len()).step_by(2).map(|at| payload[at..at + 2].to_uppercase()).collect();
    let recorded = include_bytes!("../fixtures/mosquitto.pcap");
    let child = converse(&["decode", "--protocol", "wilow", "--output", "hex"], &[(recorded, &pairs.join(" "))]);
    assert!(child.wait_with_output().unwrap().status.success());
}

#[test]
fn a_doubtful_message_from_a_broker_is_decoded_as_it_arrives() {
    let exchanges = [(&b"site/logger 012409\n"[..], "01 24 09"), (b"site/logger 01240a\n", "01 24 0A")];
    let output = converse(&["decode", "--output", "hex"], &exchanges).wait_with_output().unwrap();
    assert!(output.status.success() && String::from_utf8(output.stderr).unwrap().contains("perhaps BayEOS"));
}

#[test]
fn a_raw_frame_survives_a_silence_in_its_middle() {
    let exchanges = [(&b"\xFB\xF5\xFE\xFB\xA1\xB2"[..], "FB F5 FE"), (b"\xFDHi\xFE", "FB A1 B2 FD 48 69 FE")];
    let child = converse(&["decode", "--protocol", "kena", "--output", "hex"], &exchanges);
    assert!(child.wait_with_output().unwrap().status.success());
}

#[test]
fn encode_answers_each_line_as_it_arrives() {
    let rows = decode("kena", &["--output", "jsonl"], "FB F5 FE");
    assert!(converse(&["encode"], &[(&rows.stdout, "fbf5fe")]).wait().unwrap().success());
}

#[test]
fn a_file_too_large_to_read_whole_loses_no_frame() {
    // BaySerial packets of 104 bytes, each a message of 99 letters.
    let checksum = 0xFF - ((0x01 + 0x04 + 99 * u32::from(b'a')) % 256) as u8;
    let packet = [&[0x7E, 100, 0x01, 0x04][..], &[b'a'; 99], &[checksum]].concat();
    let path = format!("{}/large.bin", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, packet.repeat(41_000)).unwrap();
    let finished = decode("bayeos", &[&path, "--check", "--output", "stats", "--filter", "index >= 40990"], "");
    std::fs::remove_file(path).unwrap();
    assert!(finished.text().starts_with("10 frames, 0 bad, 1,040 bytes (of 41,000 frames"), "{}", finished.text());
    assert!(
        finished.stderr.contains("reading raw") && finished.stderr.contains("4,264,000 bytes"),
        "{}",
        finished.stderr
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = spawn(&["decode", "--protocol", "kena", "inputs/kena-clean.bin"]);
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    let output = child.wait_with_output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success() && !stderr.contains("error") && !stderr.contains("panic"), "{stderr}");
}

#[test]
fn notes_survive_when_a_long_saved_capture_is_streamed_into_another() {
    // Files that are concatenated follow one another, and each of these has a note.
    let one = include_bytes!("../fixtures/saved-v1.pcapng");
    let copies = (5 << 20) / one.len();
    let saved = decode("kena", &["--output", "pcapng"], one.repeat(copies));
    assert!(saved.stderr.contains("reading saved capture"), "{}", saved.stderr);
    let notes_in = |file: &[u8]| memchr::memmem::find_iter(file, "Zu spät").count();
    assert_eq!(notes_in(&saved.stdout), copies * notes_in(one));
}
