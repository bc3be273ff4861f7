//! The bytes that a framer looks at, and the steps that framers share.

use super::Cut;
use crate::capture::{Boundary, Mark};
use crate::model::Time;

/// The most bytes in one frame, and the most that a framer gets to see at once.
pub const MAX_FRAME: usize = 256 * 1024;

/// The most bytes in one row of noise or filler.
pub const MAX_NOISE: usize = 256;

/// The most lines that one message may be wrapped over.
const MAX_JOINED_LINES: usize = 512;

/// What follows a window's last byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// More bytes may come at any moment.
    Open,
    /// The link is silent, or the other side speaks. Give up whole frames and noise, but keep a partial frame.
    Pause,
    /// The transport's message ends here.
    Message,
    /// Nothing follows: the capture ends or has a gap.
    Closed,
}

/// How bytes fare as one message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    Decodes,
    /// They begin as a message does, and more bytes could complete it.
    TooShort,
    Fails,
}

/// The undecided bytes of a capture, up to the next boundary that no frame can cross.
#[derive(Clone, Copy, Debug)]
pub struct Window<'a> {
    /// Never empty.
    pub bytes: &'a [u8],
    pub end: End,
    /// The offset of `bytes[0]`, in the terms of `marks`.
    pub offset: u64,
    /// From the first mark at or after `offset`; may go on past the window.
    pub marks: &'a [Mark],
}

impl<'a> Window<'a> {
    /// A window on bytes that have no marks and after which nothing follows.
    #[cfg(all(test, not(target_arch = "wasm32")))]
    pub fn closed(bytes: &'a [u8]) -> Self {
        Self { bytes, end: End::Closed, offset: 0, marks: &[] }
    }

    /// Whether no frame can reach past the last byte.
    #[inline]
    pub fn is_closed(&self) -> bool {
        matches!(self.end, End::Message | End::Closed)
    }

    /// Whether a framer may wait for bytes that it does not strictly need.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.end == End::Open
    }

    /// The boundary in front of the first byte. The start of a capture has none.
    #[inline]
    pub fn start(&self) -> Boundary {
        self.marks.first().filter(|mark| mark.offset == self.offset).map_or(Boundary::None, |mark| mark.boundary)
    }

    /// The marks within the window and at its end, each with its position.
    pub fn marks(&self) -> impl Iterator<Item = (usize, &'a Mark)> + use<'a> {
        let (offset, end) = (self.offset, self.offset + self.bytes.len() as u64);
        self.marks
            .iter()
            .take_while(move |mark| mark.offset <= end)
            .map(move |mark| ((mark.offset - offset) as usize, mark))
    }

    /// The positions of line breaks and stronger boundaries, after the first byte and up to `limit`.
    /// One at the very end of an open window may be yet to come.
    pub fn breaks(&self, limit: usize) -> impl Iterator<Item = usize> + use<'a> {
        let near = self.marks().take_while(move |(at, _)| *at <= limit);
        near.filter(|(at, mark)| *at > 0 && mark.boundary >= Boundary::Line).map(|(at, _)| at)
    }

    /// Whether `breaks` has any. Most large captures have no marks at all.
    #[inline(always)]
    pub fn has_break(&self, limit: usize) -> bool {
        !self.marks.is_empty() && self.breaks(limit).next().is_some()
    }

    /// The time of the byte at `position`, if the capture stamps that very byte.
    pub fn time_at(&self, position: usize) -> Option<Time> {
        let at = self.marks.binary_search_by_key(&(self.offset + position as u64), |mark| mark.offset).ok()?;
        self.marks[at].time()
    }

    /// Cuts noise up to the next possible frame start, which `find_start` looks for in the bytes after the first.
    #[inline]
    pub fn cut_noise(&self, find_start: impl FnOnce(&[u8]) -> Option<usize>) -> Option<Cut> {
        let limit = self.bytes.len().min(MAX_NOISE);
        let start = find_start(&self.bytes[1..limit]).map(|at| at + 1);
        let length = self.breaks(start.unwrap_or(limit)).next().or(start);
        length.or((limit == MAX_NOISE || !self.is_open()).then_some(limit)).map(Cut::noise)
    }

    /// Cuts one message of a protocol that has no framing of its own: a transport's message or a line.
    ///
    /// A line that is too short takes in the lines after it, if they fail alone too and the whole decodes.
    pub fn cut_message(&self, tag: u8, fit: impl Fn(&[u8]) -> Fit) -> Option<Cut> {
        let whole = self.bytes.len();
        let mut ends = self.breaks(whole).filter(|end| *end < whole || !self.is_closed());
        let last_end = (self.is_closed() || whole == MAX_FRAME).then_some(whole);
        let first = ends.next().or(last_end)?;
        let alone = Some(Cut::frame(first, tag));
        if Some(first) == last_end || fit(&self.bytes[..first]) != Fit::TooShort {
            return alone;
        }
        let mut start = first;
        for _ in 1..MAX_JOINED_LINES {
            let Some(end) = ends.next().or(last_end) else {
                return alone.filter(|_| self.end == End::Pause && start == whole);
            };
            match fit(&self.bytes[..end]) {
                _ if fit(&self.bytes[start..end]) == Fit::Decodes => break,
                Fit::Decodes => return Some(Cut { joined: true, ..Cut::frame(end, tag) }),
                Fit::TooShort if Some(end) != last_end => start = end,
                _ => break,
            }
        }
        alone
    }
}
