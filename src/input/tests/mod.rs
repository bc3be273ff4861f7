//! Tests of the readers, through `read` and `Stream` as their callers use them.

mod examples;
mod margins;
mod refusals;
mod round_trips;
mod streaming;
mod tools;

use super::*;
use crate::capture::Boundary;
use crate::model::text::to_hex;
use crate::testkit::cases;

fn read_as(input: impl AsRef<[u8]>, format: Option<&str>) -> Result<Loaded, InputError> {
    read(Source { bytes: input.as_ref(), name: None }, format, &[])
}

#[track_caller]
fn load(input: impl AsRef<[u8]>) -> Loaded {
    let shown = String::from_utf8_lossy(input.as_ref()).into_owned();
    read_as(input, None).unwrap_or_else(|error| panic!("{error}\n{shown}"))
}

/// The capture as hex, with a space at each line break or message end, and `!` at each gap.
fn outline(capture: &Capture) -> String {
    let mut text = to_hex(capture.bytes());
    for mark in capture.marks().iter().rev().filter(|mark| mark.boundary != Boundary::None) {
        text.insert(mark.offset as usize * 2, if mark.boundary == Boundary::Gap { '!' } else { ' ' });
    }
    text.trim().into()
}

fn utf16(text: &str, big_endian: bool) -> Vec<u8> {
    text.encode_utf16().flat_map(|unit| if big_endian { unit.to_be_bytes() } else { unit.to_le_bytes() }).collect()
}

#[test]
fn the_cases_give_their_bytes_and_frames() {
    let cases = cases::load("inputs");
    assert!(cases.len() >= 44);
    cases.iter().for_each(cases::Case::check);
}

#[test]
fn the_manual_has_a_working_example_of_each_format() {
    let manual = include_str!("../../../docs/input-formats.md");
    for (id, _) in formats(&[]).into_iter().filter(|format| *format != RAW) {
        let row = manual.lines().find(|row| row.starts_with(&format!("| `{id}` |"))).unwrap_or_else(|| panic!("{id}"));
        let cell = row.trim_end_matches(" |").rsplit(" | ").next().unwrap();
        let lines: Vec<&str> = cell.split("<br>").map(|line| line.trim_matches('`')).collect();
        let loaded = load(lines.join("\n").replace("\\|", "|"));
        assert_eq!(loaded.format, id);
        assert!(loaded.capture.bytes().starts_with(&[0xfb, 0xf5, 0xfe]), "{id}");
    }
}

#[test]
fn a_contributed_format_sees_the_head_and_gets_unused_bytes_again() {
    /// Keeps the last byte of every four.
    struct Words;
    impl FileReader for Words {
        fn read(&mut self, bytes: &[u8], _: Supply, loaded: &mut Loaded) -> Result<usize, InputError> {
            bytes.chunks_exact(4).for_each(|word| loaded.capture.push(&word[3..]));
            Ok(bytes.len() / 4 * 4)
        }
    }
    static TAGGED: FileFormat = FileFormat {
        id: "tagged",
        name: "tagged file",
        recognise: |source| source.bytes.len() <= HEAD && source.bytes.starts_with(b"\0TAG"),
        start: |_| Box::new(Words),
    };
    let file = [&b"\0TAG"[..], &[7; 2 * HEAD]].concat();
    let source = Source { bytes: &file, name: None };
    let whole = read(source, None, &[&TAGGED]).unwrap();
    assert_eq!(whole.notice(), "tagged file, 32,769 bytes");

    let mut stream = Stream::new(None, None, &[&TAGGED]).unwrap();
    file.chunks(5001).for_each(|chunk| stream.feed(chunk).unwrap());
    assert_eq!(stream.loaded().capture.bytes(), whole.capture.bytes());
    assert_eq!(stream.finish().unwrap(), whole);
    assert!(!is_raw(source, &[&TAGGED]) && is_raw(source, &[]));
}
