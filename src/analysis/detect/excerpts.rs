//! The parts of a capture that are worth trying the protocols on.

use std::ops::Range;

use super::SAMPLE_BYTES;
use crate::capture::{Boundary, Capture, Mark};
use crate::protocol::{End, Window};

const EXCERPT_BYTES: u64 = 2048;
const EXCERPTS: u64 = 4;
/// How far an excerpt reaches on so as not to cut a line or a message.
const LONGEST_LINE: u64 = 16 * 1024;
/// Text or filler is passed over if it is at least this long, but no more than `LONGEST_BANNER` of it.
const SHORTEST_BANNER: usize = 512;
pub const LONGEST_BANNER: usize = 1024 * 1024;
/// A frame's first bytes may look like text.
const TEXT_LIKE_HEADER: u64 = 32;

pub fn is_text(byte: u8) -> bool {
    byte.is_ascii_graphic() || matches!(byte, b' ' | b'\t' | b'\r' | b'\n' | 0x1b)
}

pub fn is_mostly_text(bytes: &[u8]) -> bool {
    bytes.iter().filter(|byte| is_text(**byte)).count() * 10 >= bytes.len() * 9
}

fn marks_from(capture: &Capture, offset: u64) -> &[Mark] {
    &capture.marks()[capture.marks().partition_point(|mark| mark.offset < offset)..]
}

/// The first line break or stronger boundary within `range`.
fn first_break(capture: &Capture, range: Range<u64>) -> Option<u64> {
    let mut near = marks_from(capture, range.start).iter().take_while(|mark| mark.offset < range.end);
    near.find(|mark| mark.boundary >= Boundary::Line).map(|mark| mark.offset)
}

/// Where to look instead of at `from`, if boot messages or the filler of an erased memory start there.
fn skip_banner(capture: &Capture, from: u64) -> u64 {
    let (bytes, mut previous) = (capture.slice(from, capture.end()), None);
    let is_dull = |byte: &&u8| previous.replace(**byte).is_none_or(|it| it == **byte || is_text(it)) || is_text(**byte);
    let length = bytes.iter().take(LONGEST_BANNER).take_while(is_dull).count();
    if length < SHORTEST_BANNER {
        return from;
    }
    let end = from + length as u64;
    first_break(capture, end - TEXT_LIKE_HEADER..end).unwrap_or(end - TEXT_LIKE_HEADER)
}

/// The bytes from `start` that a protocol's variant is judged by.
pub fn head(capture: &Capture, start: u64) -> Window<'_> {
    let bytes = capture.slice(start, capture.end().min(start + SAMPLE_BYTES as u64));
    Window { bytes, end: End::Closed, offset: start, marks: marks_from(capture, start) }
}

/// A few short stretches with their offsets, spread evenly over the sample.
pub fn spread(capture: &Capture) -> impl Iterator<Item = (u64, Capture)> {
    let start = skip_banner(capture, capture.start());
    let room = (capture.end() - start).min(SAMPLE_BYTES as u64).saturating_sub(EXCERPT_BYTES);
    let mut end = start;
    (0..EXCERPTS).filter_map(move |number| {
        let spot = start + room * number / (EXCERPTS - 1);
        let from = if spot > end { first_break(capture, spot..spot + EXCERPT_BYTES).unwrap_or(spot) } else { end };
        let from = if number > 0 { skip_banner(capture, from) } else { from };
        let stop = from + EXCERPT_BYTES;
        end = first_break(capture, stop..stop + LONGEST_LINE).unwrap_or(stop).min(capture.end());
        (from < end).then(|| (from, copy(capture, from..end)))
    })
}

/// A capture of its own. Where it ends in mid-stream it is growing, so that a cut frame counts for nothing.
fn copy(capture: &Capture, range: Range<u64>) -> Capture {
    let is_open = range.end < capture.end() || capture.is_growing();
    let (mut excerpt, mut copied) = (if is_open { Capture::growing() } else { Capture::new() }, range.start);
    excerpt.stamp(capture.stamp_of(&capture.mark_at(range.start)));
    for mark in marks_from(capture, range.start).iter().take_while(|mark| mark.offset <= range.end) {
        excerpt.push(capture.slice(copied, mark.offset));
        copied = mark.offset;
        excerpt.stamp(capture.stamp_of(mark));
        excerpt.boundary(mark.boundary);
    }
    excerpt.push(capture.slice(copied, range.end));
    // Frames that only wait to see what follows them count too.
    excerpt.boundary(if is_open { Boundary::Pause } else { Boundary::None });
    excerpt
}
