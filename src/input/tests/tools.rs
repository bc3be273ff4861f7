//! The dump readers, on what the real tools print. They come in Debian's xxd, bsdextrautils, coreutils and tshark.

use std::io::Write;
use std::process::{Command, Stdio};

use super::round_trips::samples;
use super::*;

fn run(command: &str, input: &[u8]) -> Vec<u8> {
    let mut words = command.split(' ');
    let mut tool = Command::new(words.next().unwrap());
    let child =
        tool.env("LC_ALL", "C").args(words).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = child.unwrap_or_else(|error| panic!("cannot run {command}, which must be installed: {error}"));
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// Lengths round the ends of rows, text that reads like hex, and rows that fold.
fn inputs() -> Vec<Vec<u8>> {
    let samples = samples();
    let random = [5, 6, 15, 16, 17, 33, 48, 99, 100].map(|length| samples[length - 1].clone());
    let folding = [&b"cafe 12 "[..], &[0; 200], b"ab", &[0x41; 99]].concat();
    random.into_iter().chain([b"cafe 12".into(), b"0000 00".into(), folding]).collect()
}

#[track_caller]
fn assert_reads_back(commands: &[&str]) {
    let mut wrong = Vec::new();
    for (command, bytes) in commands.iter().flat_map(|command| inputs().into_iter().map(move |bytes| (command, bytes)))
    {
        let dump = run(command, &bytes);
        let got = read_as(&dump, None);
        if !got.as_ref().is_ok_and(|got| outline(&got.capture) == to_hex(&bytes)) {
            wrong.push(format!(
                "{command} gave {:?} from\n{}",
                got.map(|got| got.notice()),
                String::from_utf8_lossy(&dump)
            ));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn xxd_in_its_widths_and_groupings() {
    assert_reads_back(&["xxd", "xxd -u -g1", "xxd -g4", "xxd -g0", "xxd -c8 -g1", "xxd -c32", "xxd -c7 -g3", "xxd -e"]);
    assert_reads_back(&["xxd -a", "xxd -d", "xxd -b", "xxd -o 4096", "xxd -p", "xxd -i", "xxd -i -n frame"]);
}

#[test]
fn hexdump_in_its_forms() {
    assert_reads_back(&[
        "hexdump",
        "hexdump -v",
        "hexdump -C",
        "hexdump -Cv",
        "hexdump -x",
        "hexdump -b",
        "hexdump -d",
    ]);
}

#[test]
fn od_in_its_forms() {
    assert_reads_back(&["od", "od -x", "od -b", "od -d", "od -tx1", "od -tx4", "od -tu1", "od -Ad -tx1"]);
    assert_reads_back(&["od -Ax -tx1z", "od -Ax -tx2z", "od -Ax -tx1 -w8", "od -tx1z -w32", "od -An -v -tx1 -w400"]);
}

#[test]
fn characters_keep_their_spaces() {
    let spaces = [&b"- a\\*"[..], &[b' '; 27], b"|\n  "].concat();
    let all: Vec<u8> = (0..=255).collect();
    for bytes in [spaces, all, inputs().pop().unwrap(), b"cafe 12".into()] {
        for command in ["od -c", "od -Ad -c", "od -Ax -c", "hexdump -c"] {
            let loaded = load(run(command, &bytes));
            assert_eq!(outline(&loaded.capture), to_hex(&bytes), "{command}");
        }
    }
}

#[test]
fn tshark_with_a_line_break_after_each_packet() {
    let packets = inputs();
    let header = [0xa1b2_c3d4, 0x0004_0002, 0, 0, 65535, 147];
    let mut file = header.map(u32::to_le_bytes).concat();
    for packet in &packets {
        file.extend([0, 0, packet.len() as u32, packet.len() as u32].map(u32::to_le_bytes).concat());
        file.extend(packet);
    }
    let path = std::env::temp_dir().join(format!("framescope-dump-{}.pcap", std::process::id()));
    std::fs::write(&path, file).unwrap();
    let dump = |options| run(&format!("tshark -n -r {} {options}", path.display()), &[]);
    let dumps = ["-x", "-P --hexdump delimit", "--hexdump noascii"].map(dump);
    std::fs::remove_file(&path).unwrap();

    let expected = packets.iter().map(|packet| to_hex(packet)).collect::<Vec<_>>().join(" ");
    for loaded in dumps.map(load) {
        assert_eq!((loaded.format, outline(&loaded.capture)), ("wireshark", expected.clone()));
    }
}
