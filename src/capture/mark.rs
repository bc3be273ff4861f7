//! What a capture knows about its bytes besides their values.

use crate::model::{Clock, Direction, Time};

/// What lies between two bytes, weakest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Boundary {
    #[default]
    None,
    /// A line break in pasted text: decisive for a message that decodes, a hint otherwise.
    Line,
    /// A live link fell silent here. Whole frames stop waiting for what follows; a partial one may still go on.
    Pause,
    /// The transport ended a message here.
    Message,
    /// Bytes may be missing here, in either direction.
    Gap,
}

/// What is known about a stretch of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stamp<'a> {
    pub time: Option<Time>,
    pub direction: Option<Direction>,
    pub topic: Option<&'a str>,
    /// The device that a file or request names as the origin of its frames.
    pub sender: Option<&'a str>,
    /// The file's reader could not place these bytes in any record, so they are noise.
    pub junk: bool,
}

/// The boundary before `offset`, and the stamp of the bytes from there to the next mark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    pub offset: u64,
    pub boundary: Boundary,
    pub direction: Option<Direction>,
    pub junk: bool,
    pub(super) label: u32,
    // A time in two parts keeps a mark at 24 bytes.
    nanos: i64,
    clock: Option<Clock>,
}

impl Mark {
    #[inline]
    pub fn time(&self) -> Option<Time> {
        self.clock.map(|clock| Time::new(self.nanos, clock))
    }

    pub(super) fn set_time(&mut self, time: Option<Time>) {
        (self.nanos, self.clock) = time.map_or((0, None), |time| (time.nanos, Some(time.clock)));
    }

    pub(super) fn continued_at(self, offset: u64) -> Self {
        Self { offset, boundary: Boundary::None, ..self }
    }
}

/// Something that happened on the link, such as an overrun or an unplugged adapter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    pub offset: u64,
    pub time: Option<Time>,
    pub text: String,
    pub loses_bytes: bool,
}
