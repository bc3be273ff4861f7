//! `Stream` gives what `read` gives, and gives it as soon as it can.

use proptest::collection::vec;

use super::round_trips::{WRITERS, samples};
use super::*;
use crate::testkit::for_seeded;

fn stream() -> Stream {
    Stream::new(None, None, &[]).unwrap()
}

/// Feeds chunks of these sizes, over and over.
fn in_chunks(mut input: &[u8], sizes: &[usize], pauses: bool) -> Result<Loaded, InputError> {
    let mut stream = stream();
    for size in sizes.iter().cycle() {
        let (chunk, rest) = input.split_at(input.len().min(*size));
        stream.feed(chunk)?;
        if rest.is_empty() {
            break;
        } else if pauses {
            stream.quiet()?;
        }
        input = rest;
    }
    stream.finish()
}

#[test]
fn any_chunking_gives_the_same_result() {
    let bytes = samples().pop().unwrap();
    for (id, write) in WRITERS {
        let text = write(&bytes);
        assert_eq!(in_chunks(text.as_bytes(), &[1, 2, 3, 5, 7, 64], false), Ok(load(&text)), "{id}");
    }
    // Past the head, lines are read as they arrive and not from a buffer.
    let line = format!("{}# 🙂{:400}\r\n", "FB F5 FE ".repeat(4), "");
    let (narrow, wide) = (line.repeat(150), utf16(&format!("\u{feff}{}", line.repeat(78)), false));
    for (input, lines) in [(narrow.as_bytes(), 150), (&wide, 78)] {
        let whole = load(input);
        assert!(input.len() > HEAD + 1000 && whole.capture.bytes() == [0xfb, 0xf5, 0xfe].repeat(4 * lines));
        let sizes = [&[HEAD - 3][..], &[1; 2000]].concat();
        assert_eq!(in_chunks(input, &sizes, false), Ok(whole));
    }
}

#[test]
fn a_source_may_pause_anywhere() {
    let bytes = samples().pop().unwrap();
    let live = ["arduino", "docklight", "socat", "strace", "sigrok", "mosquitto", "node", "xxd", "wireshark"];
    for (_, write) in WRITERS.iter().filter(|(id, _)| live.contains(id)) {
        let text = format!("Kühlraum zwei 🙂\n{}", write(&bytes)).replace('\n', "\r\n");
        let (narrow, wide) = (load(&text).capture, utf16(&format!("\u{feff}{text}"), true));
        for_seeded(6, vec(1..40usize, 1..6), |sizes| {
            assert_eq!(in_chunks(text.as_bytes(), &sizes, true).unwrap().capture, narrow);
            assert_eq!(in_chunks(&wide, &sizes, true).unwrap().capture, narrow);
        });
    }
}

#[test]
fn each_line_of_a_live_source_is_appended_as_it_ends() {
    let mut stream = stream();
    let mut after = |chunk: &str, quiet| {
        stream.feed(chunk.as_bytes()).unwrap();
        if quiet {
            stream.quiet().unwrap();
        }
        (stream.loaded().format, outline(&stream.loaded().capture))
    };
    assert_eq!(after("Connecting\na/b 01", true), ("", String::new()));
    assert_eq!(after("02\n", true), ("mosquitto", "0102".into()));
    assert_eq!(after("a/b 03", true), ("mosquitto", "0102".into()));
    assert_eq!(after("04\n", false), ("mosquitto", "0102 0304".into()));
    assert!(stream.loaded().capture.is_growing());

    stream.capture_mut().discard_before(4);
    assert_eq!(stream.finish().unwrap().notice(), "mosquitto_sub, 4 bytes, 1 title line ignored");
}

#[test]
fn live_binary_passes_straight_through() {
    let mut stream = stream();
    stream.feed(b"\xfb\xf5\xfe").and_then(|()| stream.quiet()).and_then(|()| stream.feed(b"A")).unwrap();
    assert_eq!(stream.loaded().capture.bytes(), b"\xfb\xf5\xfeA");
}

#[test]
fn an_error_keeps_what_came_before_and_ends_the_stream() {
    let mut stream = stream();
    stream.feed(b"FB F5\n").and_then(|()| stream.quiet()).unwrap();
    let error = stream.feed(b"FB FA\nFB 4O\nFB FB\n").unwrap_err();
    assert_eq!((error.place, outline(&stream.loaded().capture).as_str()), (Some((3, 5)), "fbf5 fbfa"));
    assert_eq!(stream.finish(), Err(error));
}

#[test]
fn one_endless_line_is_read_in_parts() {
    for (unit, bytes) in [("fbf5fe", 3), ("FB 5 FE ", 3), ("251,5,", 2)] {
        let (text, mut stream) = (unit.repeat(25_000), stream());
        text.as_bytes().chunks(30_001).for_each(|chunk| stream.feed(chunk).unwrap());
        assert!(stream.loaded().capture.end() > 10_000 * bytes, "{unit}");
        let capture = stream.finish().unwrap().capture;
        assert_eq!(capture.bytes(), capture.bytes()[..bytes as usize].repeat(25_000));
        assert_eq!((capture.end(), capture.marks().len()), (25_000 * bytes, 2));
    }
    let error = read_as("FB ".repeat(50_000) + "4O", None).unwrap_err();
    assert_eq!(error.place, Some((1, 150_002)));
}
