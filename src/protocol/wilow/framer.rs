//! Cuts messages out of transport messages, lines and unmarked bytes.
//!
//! Wilow has neither delimiters nor checksums. A message's own length is believed if a boundary or another message
//! follows there. If not, the message ends where the next trustworthy one starts, or else with its line.

use super::message::holds_credentials;
use super::packet::Packet;
use super::shape::Shape;
use super::start::{HEAD, LONGEST, Start, Trust, damaged_reach, is_header, may_start};
use crate::capture::{Boundary, Mark};
use crate::protocol::{Cut, End, MAX_NOISE, Window};

/// By how much a damaged message that is wrapped over lines may be too long.
const WRAPPED_SLACK: usize = 16;
/// Single readings and the simplest OTACs are shorter than this.
const FEW_BYTES: usize = 20;

/// The answer depends on bytes that are yet to come.
struct Wait;

type Look<T> = Result<T, Wait>;

#[inline]
pub fn cut(window: &Window<'_>) -> Option<Cut> {
    Framer(window).cut().ok()
}

/// Whether `bytes` are exactly one message or packet.
#[inline]
fn is_whole(bytes: &[u8]) -> bool {
    Shape::of(bytes, None).fits(bytes) || Packet::starting(bytes).is_some_and(|packet| packet.length == bytes.len())
}

/// Whether these bytes end where a topic profile keeps the PUBLISH header for its topic.
fn is_in_topic_profile(before: &[u8]) -> bool {
    matches!(before, [.., 0x90, 7, _, _, _, _, _, _] | [.., 0x90, 7, _, _, _, _, _, _, _])
}

struct Framer<'a>(&'a Window<'a>);

impl<'a> Framer<'a> {
    #[inline]
    fn cut(&self) -> Look<Cut> {
        let bytes = self.0.bytes;
        if let Some(end) = self.0.breaks(HEAD).next().filter(|end| is_whole(&bytes[..*end])) {
            return Ok(Cut::frame(end, 0));
        }
        let head = self.head(0)?;
        let start = Start::of(head);
        if let Some(start) = start
            && self.is_confirmed(start)?
        {
            return Ok(self.frame(start.length));
        }
        let front = start.or_else(|| Some(Start::bare(damaged_reach(head)?, false, Trust::Weak)));
        match self.cut_line(front)? {
            Some(cut) => Ok(cut),
            None => self.cut_unmarked(front),
        }
    }

    /// Whether something sensible follows the message at the front, and no line inside it stands by itself.
    #[inline]
    fn is_confirmed(&self, start: Start) -> Look<bool> {
        let end = start.length;
        if !self.holds(end)? {
            return Ok(false);
        }
        let is_followed = self.is_break(end)
            || match Start::of(self.head(end)?) {
                Some(next) if next.trust == Trust::Weak => self.leads_on(end, next)?,
                next => next.is_some_and(|next| start.is_packet || next.trust > Trust::Slight),
            };
        if !is_followed {
            return Ok(false);
        }
        for at in self.0.breaks(end - 1) {
            if self.whole_line(at)?.is_some_and(|line| !start.is_packet || at + line.length != end) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Cuts a line or transport message that holds no other message, whatever state it is in.
    fn cut_line(&self, front: Option<Start>) -> Look<Option<Cut>> {
        let Window { bytes, end: window_end, offset, .. } = *self.0;
        if self.0.start() == Boundary::None && offset > 0 {
            return Ok(None);
        }
        let is_message = self.0.start() >= Boundary::Message && window_end == End::Message;
        let Some(mut end) = self.0.breaks(LONGEST).next().or(is_message.then_some(bytes.len())) else {
            // Bytes without any mark may be one message that is too unusual to be recognised by its start.
            let whole = !self.holds(LONGEST + 1)? && self.0.is_closed() && is_whole(bytes);
            return Ok(whole.then_some(Cut::frame(bytes.len(), 0)));
        };
        let line = &bytes[..end];
        let carried = || Packet::filling(line)?.publish(line, false).map(|publish| publish.message);
        if (is_message && end == bytes.len()) || is_whole(line) || carried().is_some_and(is_whole) {
            return Ok(Some(Cut::frame(end, 0)));
        } else if self.next_anchor(1..end, front)?.is_some() {
            return Ok(None);
        }
        let reach = front.map(|front| front.length);
        // The rest of a damaged message that is wrapped must not lose its header: it may hold a password.
        while let Some(reach) = reach.filter(|reach| end < *reach) {
            let Some(next) = self.next_break(end, reach + WRAPPED_SLACK) else {
                self.holds(reach + WRAPPED_SLACK + 1)?;
                break;
            };
            let head = self.head(end)?;
            let starts_anew = Start::of(head).is_some_and(|start| start.trust > Trust::Weak);
            if starts_anew || is_whole(&bytes[end..next]) || self.next_anchor(end..next, front)?.is_some() {
                break;
            }
            end = next;
        }
        let may_go_on = window_end == End::Pause && end == bytes.len() && end < reach.unwrap_or(HEAD);
        if may_go_on { Err(Wait) } else { Ok(Some(self.frame(end))) }
    }

    /// Cuts a message that nothing confirms, a damaged one, or noise.
    fn cut_unmarked(&self, front: Option<Start>) -> Look<Cut> {
        let (bytes, paused) = (self.0.bytes, self.0.end == End::Pause);
        if let Some(Start { length: reach, .. }) = front {
            return match self.next_anchor(1..reach, front)? {
                Some(anchor) => Ok(self.frame(anchor)),
                None if paused && reach > bytes.len() => Err(Wait),
                None => Ok(self.frame(reach.min(bytes.len()))),
            };
        } else if paused && bytes.len() < HEAD {
            return Err(Wait);
        }
        let limit = self.0.breaks(MAX_NOISE).next().unwrap_or(MAX_NOISE);
        let length = self.next_anchor(1..limit, None)?.unwrap_or(limit.min(bytes.len()));
        // Only a frame can mask its bytes.
        Ok(if holds_credentials(&bytes[..length]) { Cut::frame(length, 0) } else { Cut::noise(length) })
    }

    /// The first position where a message surely starts. `front` is what the window begins with.
    fn next_anchor(&self, within: std::ops::Range<usize>, front: Option<Start>) -> Look<Option<usize>> {
        for at in within {
            let head = self.head(at)?;
            if head.is_empty() {
                break;
            } else if !may_start(head) {
                continue;
            }
            let is_anchor = match Start::of(head) {
                Some(start) => self.is_trusted(at, start, front)?,
                // Without its first two bytes, a long header looks like a damaged short one.
                None => is_header(head) && !(at == 2 && is_header(self.0.bytes)),
            };
            if is_anchor {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    /// A start that chance could have made needs a line of its own, or a successor.
    fn is_trusted(&self, at: usize, start: Start, front: Option<Start>) -> Look<bool> {
        let end = at + start.length;
        // The flags of a credentials message can pass for a reading, and a cut there would expose the password.
        let around = self.0.bytes.get(at.saturating_sub(3)..at + 3).unwrap_or_default();
        // A packet holds its payload, and a topic profile holds the start of a PUBLISH packet.
        let is_part = |front: Start| match front.is_packet {
            true => end == front.length,
            false if start.trust == Trust::Slight => at < front.length,
            false => start.is_packet && is_in_topic_profile(&self.0.bytes[..at]),
        };
        if front.is_some_and(is_part) || holds_credentials(around) {
            return Ok(false);
        }
        let inside = front.filter(|front| at < front.length);
        // It takes more than a few likely bytes to break up a message that looks sound itself.
        let outweighed = inside.is_some_and(|front| front.trust == Trust::Strong) && start.length < FEW_BYTES;
        if start.trust == Trust::Strong && !outweighed {
            return Ok(true);
        } else if !self.holds(end)? {
            return Ok(false);
        }
        let straddles = inside.is_some_and(|front| end > front.length);
        let stands_alone = self.is_break(end) && (start.is_packet || self.is_break(at));
        Ok(match (start.trust, Start::of(self.head(end)?)) {
            (Trust::Strong, next) => next.is_some() || self.is_break(end) || is_header(self.head(end)?),
            (Trust::Weak | Trust::Fair, _) if stands_alone => true,
            (_, None) => false,
            // What the next line holds says nothing about the end of this one.
            _ if straddles || (!start.is_packet && self.is_break(end)) => false,
            (Trust::Slight, Some(next)) => next.trust == Trust::Strong,
            (_, Some(next)) => {
                next.trust == Trust::Strong || (next.trust > Trust::Slight && self.leads_on(end, next)?)
            }
        })
    }

    /// Whether a boundary or another message follows the one at `at`.
    #[inline]
    fn leads_on(&self, at: usize, start: Start) -> Look<bool> {
        let end = at + start.length;
        let follows = |next: Start| start.is_packet || next.trust > Trust::Slight;
        Ok(self.holds(end)? && (self.is_break(end) || Start::of(self.head(end)?).is_some_and(follows)))
    }

    /// The message that starts at the break `at`, if it ends at another.
    fn whole_line(&self, at: usize) -> Look<Option<Start>> {
        let Some(start) = Start::of(self.head(at)?).filter(|start| start.trust > Trust::Slight) else {
            return Ok(None);
        };
        let end = at + start.length;
        // A break at the very end of an open window may be yet to come.
        if !self.is_break(end) {
            return self.holds(end + 1).map(|_| None);
        }
        Ok(Some(start))
    }

    #[inline]
    fn frame(&self, length: usize) -> Cut {
        let mut inside = self.0.marks().take_while(|(at, _)| *at < length);
        let joined = inside.any(|(at, mark)| at > 0 && mark.boundary == Boundary::Line);
        Cut { joined, ..Cut::frame(length, 0) }
    }

    /// The bytes from `at` that recognition looks at. They are fewer only if no more can be expected.
    #[inline]
    fn head(&self, at: usize) -> Look<&'a [u8]> {
        self.holds(at + HEAD)?;
        let rest = self.0.bytes.get(at..).unwrap_or_default();
        Ok(&rest[..rest.len().min(HEAD)])
    }

    /// Whether there are `length` bytes.
    #[inline]
    fn holds(&self, length: usize) -> Look<bool> {
        match self.0.bytes.len() >= length {
            false if self.0.is_open() => Err(Wait),
            holds => Ok(holds),
        }
    }

    #[inline]
    fn is_break(&self, at: usize) -> bool {
        (at == self.0.bytes.len() && !self.0.is_open()) || self.next_break(at - 1, at).is_some()
    }

    /// The first break after `after` and up to `limit`.
    #[inline]
    fn next_break(&self, after: usize, limit: usize) -> Option<usize> {
        // No two marks share an offset, which bounds the search.
        let near = &self.0.marks[..self.0.marks.len().min(limit + 1)];
        let position = |mark: &Mark| mark.offset - self.0.offset;
        let later = near[near.partition_point(|mark| position(mark) <= after as u64)..].iter();
        let mut within = later.take_while(|mark| position(mark) <= limit.min(self.0.bytes.len()) as u64);
        within.find(|mark| mark.boundary >= Boundary::Line).map(|mark| position(mark) as usize)
    }
}
