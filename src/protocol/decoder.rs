//! The three steps from bytes to fields: cut, track, dissect.

use super::Window;
use crate::capture::Stamp;
use crate::model::{Cursor, Outcome, RowKind};

/// The next row at the front of a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cut {
    pub kind: RowKind,
    /// At least 1.
    pub length: usize,
    /// What the framer knows that the bytes do not say. The dissector gets it back.
    pub tag: u8,
    /// The frame was put together from several lines, which the row then notes.
    pub joined: bool,
}

impl Cut {
    pub const fn frame(length: usize, tag: u8) -> Self {
        Self { kind: RowKind::Frame, length, tag, joined: false }
    }

    pub const fn noise(length: usize) -> Self {
        Self { kind: RowKind::Noise, ..Self::frame(length, 0) }
    }
}

/// A frame with all that its dissector may depend on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame<'a> {
    pub bytes: &'a [u8],
    /// The index of its row.
    pub row: u64,
    /// From `Decoder::cut`. A frame that was never cut, such as a draft, keeps the tag of its original.
    pub tag: u8,
    /// From `Decoder::track`; 0 means none.
    pub context: u32,
    pub stamp: Stamp<'a>,
    /// These are not the bytes that were cut and tracked, so what was verified then may not hold.
    pub edited: bool,
}

/// One protocol at work on one capture.
pub trait Decoder {
    /// Cuts the next row off the front of `window`, or returns `None` to wait for more bytes.
    ///
    /// The rows must not depend on how the bytes were chunked: while the window is open, answer only what no further
    /// byte could change. A closed window must get an answer. Every cut is taken, so the next window starts behind
    /// it; but unless the link is a `Link::Bus`, that window may belong to the other direction.
    fn cut(&mut self, window: &Window<'_>) -> Option<Cut>;

    /// Sees each frame once, in order, right after its cut. Returns a key to whatever `dissect` will need to know
    /// of earlier frames, or 0.
    fn track(&mut self, _frame: &Frame<'_>) -> u32 {
        0
    }

    /// Reports the frame's fields. The result depends on `frame` and the settings alone, never on later frames, and
    /// any bytes may come with any tag and context.
    fn dissect(&self, frame: &Frame<'_>, cursor: &mut Cursor<'_, '_>) -> Outcome;

    /// No frame tracked so far will be dissected again, so what was kept only for them can go.
    fn forget(&mut self) {}
}
