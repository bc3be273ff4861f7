//! What lies between the bytes of a block: line breaks, changes of direction and, with per-byte times, silence.

use std::ops::Range;

use crate::capture::Boundary;
use crate::model::{Direction, Time};
use crate::protocol::Window;

/// A device ends a packet when no byte has arrived for 15 bit times. Times here are from byte to byte, in half bits.
const PACKET_ENDS: i128 = 30;
/// The host owes 15 silent bit times after the 10 of the last byte; half a bit allows for the recorder's clock.
const HOST_MAY_SEND: i128 = 49;
/// Bytes cannot follow each other faster, so times that claim to are not per byte.
const FASTEST: i128 = 16;

/// Any sign of a packet's edge.
const BREAK: u8 = 1;
const LINE: u8 = 2;
const SILENCE: u8 = 4;
const HURRIED: u8 = 8;
/// A mark says that the next byte was sent, or received.
const SENT: u8 = 16;
const RECEIVED: u8 = 32;

/// What is known of the byte before a block.
#[derive(Clone, Copy, Default)]
pub struct Before {
    /// There is one, in the same stream.
    pub exists: bool,
    pub time: Option<Time>,
}

#[derive(Default)]
pub struct Edges {
    /// For the place before each byte, and the one after the last.
    flags: Vec<u8>,
    /// For each place, the first break after it.
    next_break: Vec<u32>,
}

impl Edges {
    /// Reads the marks of the window's first `length` bytes. The window has more bytes, or is not open.
    pub fn read(&mut self, window: &Window<'_>, length: usize, before: Before, baud: Option<u32>) {
        self.flags.clear();
        self.flags.resize(length + 1, 0);
        self.flags[0] = if before.exists { 0 } else { BREAK };
        self.flags[length] |= if length == window.bytes.len() { BREAK } else { 0 };
        self.next_break.clear();
        let mut timed = before.time.map(|time| (0, time));
        // A mark after the window's last byte describes bytes that may not have come yet.
        for (at, mark) in window.marks().take_while(|(at, _)| *at <= length && *at < window.bytes.len()) {
            self.flags[at] |= match mark.boundary {
                Boundary::None => 0,
                Boundary::Line => BREAK | LINE,
                _ => BREAK,
            };
            self.flags[at] |= mark.direction.map_or(0, |way| if way == Direction::Tx { SENT } else { RECEIVED });
            if let (Some(baud), Some(time), Some((next, earlier))) = (baud, mark.time(), timed)
                && next == at
            {
                let half_bits = (i128::from(time.nanos) - i128::from(earlier.nanos)) * 2 * i128::from(baud);
                self.flags[at] |= match half_bits / 1_000_000_000 {
                    ..FASTEST => 0,
                    FASTEST..PACKET_ENDS => HURRIED,
                    PACKET_ENDS..HOST_MAY_SEND => BREAK | SILENCE | HURRIED,
                    _ => BREAK | SILENCE,
                };
            }
            timed = mark.time().map(|time| (at + 1, time));
            self.note_break(at);
        }
        self.note_break(length);
        self.next_break.resize(length + 1, u32::MAX);
    }

    /// If there is a break at `at`, makes it the next one for the places since the break before.
    fn note_break(&mut self, at: usize) {
        if self.is_break(at) {
            self.next_break.resize(at, at as u32);
        }
    }

    #[inline]
    pub fn is_break(&self, at: usize) -> bool {
        self.flags[at] & BREAK != 0
    }

    /// The first break after `at`, or a place far beyond the block.
    #[inline]
    pub fn next_break(&self, at: usize) -> usize {
        self.next_break[at] as usize
    }

    #[inline]
    pub fn is_line(&self, span: &Range<usize>) -> bool {
        self.is_break(span.start) && self.next_break(span.start) == span.end
    }

    #[inline]
    fn inside(&self, span: &Range<usize>, flag: u8) -> bool {
        self.next_break(span.start) < span.end && self.flags[span.start + 1..span.end].iter().any(|f| f & flag != 0)
    }

    #[inline]
    pub fn joins_lines(&self, span: &Range<usize>) -> bool {
        self.inside(span, LINE)
    }

    #[inline]
    pub fn has_silence(&self, span: &Range<usize>) -> bool {
        self.inside(span, SILENCE)
    }

    /// Whether the byte at `at` came sooner than a host may start a packet.
    #[inline]
    pub fn is_hurried(&self, at: usize) -> bool {
        self.flags[at] & HURRIED != 0
    }

    #[inline]
    pub fn is_sent(&self, at: usize) -> bool {
        self.flags[at] & SENT != 0
    }

    #[inline]
    pub fn is_received(&self, at: usize) -> bool {
        self.flags[at] & RECEIVED != 0
    }
}
