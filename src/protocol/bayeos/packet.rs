//! The outside of BaySerial and XBee packets: where one ends, and whether its checksum holds.

use super::{Framing, codes, fields};
use crate::model::Checksum;

pub const START: u8 = 0x7e;
pub const ESCAPE: u8 = 0x7d;
pub const FLIP: u8 = 0x20;

/// The start byte and 258 more, all of them escaped.
pub const MAX_PACKET: usize = 1 + 2 * 258;

pub static SUM: Checksum = Checksum { name: "FF minus the byte sum", width: 8, compute: checksum, crc: None };

#[inline]
pub fn checksum(covered: &[u8]) -> u32 {
    // Eight bytes a step, in four lanes: the page is compiled without vectorised loops.
    const LANES: u64 = 0x00ff_00ff_00ff_00ff;
    let (words, rest) = covered.as_chunks();
    let words = words.iter().map(|word| u64::from_le_bytes(*word));
    let lanes = words.fold(0, |sum, word| (sum + (word & LANES) + (word >> 8 & LANES)) & LANES);
    let sum = (lanes.wrapping_mul(0x0001_0001_0001_0001) >> 48) as u8;
    (!rest.iter().copied().fold(sum, u8::wrapping_add)).into()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Serial,
    XBee,
}

impl Kind {
    /// By the byte after the start: the high byte of an XBee length is 0, and a BaySerial length never is.
    #[inline(always)]
    pub fn of(second: Option<u8>, framing: Framing) -> Self {
        match (framing, second) {
            (Framing::XBee, _) | (Framing::Auto, Some(0)) => Self::XBee,
            _ => Self::Serial,
        }
    }

    /// Where the API id is, before escaping. The checksum covers all from there on.
    #[inline]
    pub fn api_at(self) -> usize {
        match self {
            Self::Serial => 2,
            Self::XBee => 3,
        }
    }
}

/// The bytes of a packet that its length leaves out. BaySerial's API id and XBee's second length byte even out.
pub const UNCOUNTED: usize = 4;

/// The bytes after a packet's start with their escapes undone, up to the next start.
pub struct Unescaped<'a> {
    wire: &'a [u8],
    /// The next byte's place on the wire.
    pub at: usize,
}

impl<'a> Unescaped<'a> {
    #[inline]
    pub fn new(wire: &'a [u8]) -> Self {
        Self { wire, at: 1 }
    }
}

impl Iterator for Unescaped<'_> {
    type Item = u8;

    #[inline(always)]
    fn next(&mut self) -> Option<u8> {
        let (byte, width) = match *self.wire.get(self.at)? {
            START => return None,
            ESCAPE => (self.wire.get(self.at + 1).filter(|byte| **byte != START)? ^ FLIP, 2),
            byte => (byte, 1),
        };
        self.at += width;
        Some(byte)
    }
}

/// What the bytes from a start byte on amount to.
#[derive(Clone, Copy, Debug)]
pub struct Outline {
    pub kind: Kind,
    /// The API id, if it is a known one behind a possible length.
    pub api: Option<u8>,
    /// The size on the wire, if all that the length promises is there before any other start byte.
    pub end: Option<usize>,
    /// Where the next start byte is, if looking for the end has come upon it.
    pub next_start: Option<usize>,
    /// It is whole and has no escapes.
    pub is_plain: bool,
}

impl Outline {
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn of(wire: &[u8], framing: Framing) -> Self {
        let mut bytes = Unescaped::new(wire);
        let second = bytes.next();
        let kind = Kind::of(second, framing);
        let length = match kind {
            Kind::Serial => second,
            Kind::XBee => bytes.next().filter(|_| second == Some(0)),
        };
        let (Some(length @ 1..), Some(api)) = (length, bytes.next()) else {
            return Self { kind, api: None, end: None, next_start: None, is_plain: false };
        };
        let (known, left) = match kind {
            Kind::Serial => (matches!(api, codes::API_DATA | codes::API_ACK), usize::from(length) + 1),
            Kind::XBee => (fields::XBEE_API.label_of(api.into()).is_some(), usize::from(length)),
        };
        let reach = end_of(wire, bytes.at, left);
        let (end, next_start) = (reach.ok(), reach.err().flatten());
        let is_plain = end == Some(usize::from(length) + UNCOUNTED);
        Self { kind, api: known.then_some(api), end, next_start, is_plain }
    }

    /// Whether this is a whole packet of a known kind with the right checksum.
    #[inline]
    pub fn is_sound(self, wire: &[u8]) -> bool {
        self.api.is_some() && self.end.is_some_and(|end| sums_up(&wire[..end], self.kind))
    }
}

/// Where `count` bytes from `at` end on the wire. The error is the start byte that cuts them off, if one does.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
fn end_of(wire: &[u8], mut at: usize, count: usize) -> Result<usize, Option<usize>> {
    let mut end = at + count;
    while let Some(found) = memchr::memchr2(START, ESCAPE, wire.get(at..end).ok_or(None)?) {
        match wire[at + found..] {
            [START, ..] => return Err(Some(at + found)),
            [_, START, ..] => return Err(Some(at + found + 1)),
            _ => (at, end) = (at + found + 2, end + 1),
        }
    }
    Ok(end)
}

/// Whether the last byte is the checksum of the others, whatever the length says.
pub fn sums_up(wire: &[u8], kind: Kind) -> bool {
    Unescaped::new(wire).skip(kind.api_at() - 1).fold(0, u8::wrapping_add) == 0xff
}

/// A whole BaySerial data packet is owed an ACK or a NACK by its checksum alone, whatever the frame inside is like.
pub fn acknowledge(wire: &[u8], _valid: bool) -> Option<&'static [u8]> {
    let outline = Outline::of(wire, Framing::Auto);
    let is_owed = wire.first() == Some(&START)
        && (outline.kind, outline.api, outline.end) == (Kind::Serial, Some(codes::API_DATA), Some(wire.len()));
    is_owed.then(|| match outline.is_sound(wire) {
        true => &[START, 1, codes::API_ACK, 1, 0xfc][..],
        false => &[START, 1, codes::API_ACK, 2, 0xfb][..],
    })
}
