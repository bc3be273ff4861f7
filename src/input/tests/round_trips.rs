//! Random bytes of every length, written in each format and read back with detection.

use base64::Engine;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::*;

type Writer = fn(&[u8]) -> String;

fn each(bytes: &[u8], separator: &str, write: impl Fn(u8) -> String) -> String {
    bytes.iter().map(|byte| write(*byte)).collect::<Vec<_>>().join(separator)
}

fn upper(bytes: &[u8], separator: &str) -> String {
    each(bytes, separator, |byte| format!("{byte:02X}"))
}

fn lower(bytes: &[u8], separator: &str) -> String {
    upper(bytes, separator).to_lowercase()
}

/// Lines of `width` bytes, each written with its offset.
fn rows(bytes: &[u8], width: usize, write: impl Fn(usize, &[u8]) -> String) -> String {
    bytes.chunks(width).enumerate().map(|(row, bytes)| write(row * width, bytes) + "\n").collect()
}

fn column(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| if (32..127).contains(byte) { char::from(*byte) } else { '.' }).collect()
}

fn words(bytes: &[u8], swapped: bool) -> String {
    let word = |pair: &[u8]| if swapped { lower(&[*pair.get(1).unwrap_or(&0), pair[0]], "") } else { lower(pair, "") };
    bytes.chunks(2).map(word).collect::<Vec<_>>().join(" ")
}

fn octal_escapes(bytes: &[u8]) -> String {
    each(bytes, "", |byte| if byte.is_ascii_alphabetic() { char::from(byte).into() } else { format!("\\{byte:03o}") })
}

fn base64(bytes: &[u8]) -> String {
    rows(bytes, 57, |_, row| base64::prelude::BASE64_STANDARD.encode(row))
}

fn realterm(bytes: &[u8]) -> String {
    let stamp = |byte| if b"\r\n".contains(&byte) { "1767261601," } else { "" };
    format!("1767261600,{}", each(bytes, "", |byte| format!("{byte:02X}{}", stamp(byte))))
}

fn socat(at: usize, row: &[u8]) -> String {
    let (length, last) = (row.len(), at + row.len() - 1);
    format!("> 2026/01/01 10:00:00.000053923  length={length} from={at} to={last}\n {}", lower(row, " "))
}

/// Each format's id, and a way to write it.
pub const WRITERS: &[(&str, Writer)] = &[
    ("hex", |bytes| rows(bytes, 20, |_, row| upper(row, " "))),
    ("hex", |bytes| lower(bytes, "")),
    ("hex", |bytes| lower(bytes, ":")),
    ("hex", |bytes| rows(bytes, 16, |_, row| words(row, false))),
    ("hex", |bytes| each(bytes, "-", |byte| format!("{byte:x}"))),
    ("hex", |bytes| each(bytes, ", ", |byte| format!("{byte:#x}"))),
    ("hex", |bytes| each(bytes, " ", |byte| format!("${byte:02X}"))),
    ("hex", |bytes| each(bytes, " ", |byte| format!("{byte:02X}h"))),
    ("hex", |bytes| each(bytes, "", |byte| format!("\\x{byte:02x}"))),
    ("decimal", |bytes| each(bytes, " ", |byte| byte.to_string())),
    ("bits", |bytes| each(bytes, " ", |byte| format!("{byte:08b}"))),
    ("array", |bytes| format!("{bytes:?}")),
    ("array", |bytes| format!("const A: [u8; {}] = {bytes:#04x?};", bytes.len())),
    ("array", |bytes| {
        format!("uint8_t a[] = {{\n{}}};", rows(bytes, 12, |_, row| each(row, "", |byte| format!("{byte},"))))
    }),
    ("string", |bytes| format!("b'{}'", bytes.escape_ascii())),
    ("string", |bytes| format!("char a[] =\n{};", rows(bytes, 16, |_, row| format!("\"{}\"", octal_escapes(row))))),
    ("node", |bytes| rows(bytes, 50, |_, row| format!("<Buffer {}>", lower(row, " ")))),
    ("base64", base64),
    ("xxd", |bytes| rows(bytes, 16, |at, row| format!("{at:08x}: {:41}{}", words(row, false), column(row)))),
    ("xxd-plain", |bytes| rows(bytes, 30, |_, row| lower(row, ""))),
    ("hexdump", |bytes| rows(bytes, 16, |at, row| format!("{at:08x}  {:50}|{}|", lower(row, " "), column(row)))),
    ("od", |bytes| {
        rows(bytes, 16, |at, row| format!("{at:07o} {}", words(row, true))) + &format!("{:07o}", bytes.len())
    }),
    ("wireshark", |bytes| rows(bytes, 16, |at, row| format!("{at:04x}   {:50}{}", lower(row, " "), column(row)))),
    ("powershell", |bytes| {
        let ruler = format!("{:17}{}\n", "", upper(&Vec::from_iter(0..16), " "));
        ruler + &rows(bytes, 16, |at, row| format!("{at:016X} {:48}{}", upper(row, " "), column(row)))
    }),
    ("dump", |bytes| rows(bytes, 8, |at, row| format!("{at:04X}: {}", upper(row, " ")))),
    ("arduino", |bytes| {
        rows(bytes, 9, |_, row| format!("10:00:00.120 -> {}", each(row, " ", |byte| format!("{byte:X}"))))
    }),
    ("docklight", |bytes| rows(bytes, 9, |_, row| format!("01.02.2026 10:00:00.120 [RX] - {} ", upper(row, " ")))),
    ("log", |bytes| rows(bytes, 9, |at, row| format!("[{at}.250] TX: {}", lower(row, "")))),
    ("realterm", realterm),
    ("socat", |bytes| rows(bytes, 25, socat)),
    ("strace", |bytes| rows(bytes, 32, |_, row| format!("read(3, \"{}\", 64) = {}", octal_escapes(row), row.len()))),
    ("sigrok", |bytes| rows(bytes, 1, |_, row| format!("uart-1: {}", upper(row, "")))),
    ("saleae", |bytes| {
        "Time [s],Value\n".to_owned() + &rows(bytes, 1, |at, row| format!("0.{at:04},0x{}", upper(row, "")))
    }),
    ("mosquitto", |bytes| rows(bytes, 40, |_, row| format!("00AA11BB22CC33DD/SENSOR/0 {}", lower(row, "")))),
];

/// Bytes of every length up to 100. A third are drawn from what a text column could pass off as hex.
pub fn samples() -> Vec<Vec<u8>> {
    let mut random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let sample = |length: usize| {
        let mut bytes = vec![0; length];
        random.fill_bytes(&mut bytes);
        let tricky = b"cafe 012|>.\0\n\xff";
        bytes
            .iter_mut()
            .filter(|_| length.is_multiple_of(3))
            .for_each(|byte| *byte = tricky[usize::from(*byte) % tricky.len()]);
        bytes
    };
    (1..=100).map(sample).collect()
}

#[test]
fn every_text_format_has_a_writer() {
    assert!(registry::FORMATS.iter().all(|format| WRITERS.iter().any(|(id, _)| *id == format.id)));
}

#[test]
fn random_bytes_of_every_length_come_back() {
    let mut wrong = Vec::new();
    for bytes in samples() {
        for (id, write) in WRITERS {
            let text = write(&bytes);
            let gives_bytes =
                |outcome: &Result<Loaded, _>| outcome.as_ref().is_ok_and(|got| got.capture.bytes() == bytes);
            let detected = read_as(&text, None);
            // A few bytes can be valid in two formats. Then the other is offered, or the input is refused.
            let is_offered = || detected.as_ref().map_or(true, |got| got.alternatives.contains(id));
            let is_right = match bytes.len() {
                ..4 => gives_bytes(&detected) || is_offered() && gives_bytes(&read_as(&text, Some(id))),
                4..=40 => gives_bytes(&detected),
                _ => gives_bytes(&detected) && detected.as_ref().is_ok_and(|got| got.format == *id),
            };
            if !is_right {
                wrong.push(format!("{id}: {text:?} gave {:?}", detected.map(|got| got.notice())));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
