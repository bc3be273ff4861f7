//! The head byte, which says how the rest of a frame is laid out.
//!
//! A *body* is a frame from its head on: all of an enveloped frame, and all but the sync byte of one on the bus.

use crate::model::{Order, Wire};

pub const SYNC_BYTE: u8 = 0x55;

/// A little more than the longest frame with an 8-bit length.
pub const SHORT_FRAME: usize = 264;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Unchecked,
    Short,
    Long,
}

impl Mode {
    #[inline]
    pub fn of(head: u8) -> Option<Self> {
        match head {
            0xaa | 0xbb => Some(Self::Unchecked),
            0xcc | 0xdd => Some(Self::Short),
            0xee | 0xff => Some(Self::Long),
            _ => None,
        }
    }

    #[inline]
    pub fn of_nibble(nibble: u8) -> Option<Self> {
        Self::of(nibble << 4 | nibble)
    }

    /// What a damaged head may have meant: either nibble could be the sound one.
    pub fn guesses(head: u8) -> impl Iterator<Item = Self> {
        [head >> 4, head & 15].into_iter().filter_map(Self::of_nibble)
    }

    /// The mode that suits `body` best, whether or not its head is sound.
    #[inline]
    pub fn guessed(body: &[u8]) -> Option<Self> {
        let head = *body.first()?;
        let fits = |mode: &Self| mode.body_size(body) == Some(body.len());
        Self::of(head).or_else(|| Self::guesses(head).find(fits)).or_else(|| Self::guesses(head).next())
    }

    /// The mode of `body`, if its head and length make it exactly one frame.
    pub fn of_whole(body: &[u8]) -> Option<Self> {
        Self::of(*body.first()?).filter(|mode| mode.body_size(body) == Some(body.len()) && mode.has_room(body))
    }

    #[inline]
    pub fn has_crc(self) -> bool {
        self != Self::Unchecked
    }

    #[inline]
    pub fn crc_size(self) -> usize {
        if self.has_crc() { 2 } else { 0 }
    }

    /// The size of head and length.
    #[inline]
    pub fn header_size(self) -> usize {
        if self == Self::Long { 3 } else { 2 }
    }

    #[inline]
    pub fn length_wire(self) -> Wire {
        Wire::Uint(self.header_size() - 1, Order::Big)
    }

    /// The size that the body at the front of `bytes` claims, once its length is there.
    #[inline]
    pub fn body_size(self, bytes: &[u8]) -> Option<usize> {
        let length = bytes.get(1..self.header_size())?;
        Some(self.header_size() + length.iter().fold(0, |length, byte| length << 8 | usize::from(*byte)))
    }

    /// Whether `body` is long enough for header and CRC.
    #[inline]
    pub fn has_room(self, body: &[u8]) -> bool {
        body.len() >= self.header_size() + self.crc_size()
    }

    #[inline]
    pub fn payload(self, body: &[u8]) -> &[u8] {
        body.get(self.header_size()..body.len().saturating_sub(self.crc_size())).unwrap_or_default()
    }
}
