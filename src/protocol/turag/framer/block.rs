//! The bytes that are decided together, and the pieces that they are split into.

use std::ops::Range;

use super::super::bus::{Bus, Length, NOW};
use super::super::commands::Question;
use super::super::dialect::{Head, Scheme};
use super::edges::Edges;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    Noise,
    /// A packet by its place, though not by its checksum.
    Damaged,
    Lone,
    /// Part of a request with its response.
    Paired,
}

#[derive(Clone, Debug)]
pub struct Piece {
    pub span: Range<usize>,
    pub nature: Nature,
    pub close_rival: bool,
}

impl Piece {
    pub const fn new(span: Range<usize>, nature: Nature) -> Self {
        Self { span, nature, close_rival: false }
    }

    pub fn is_sound(&self) -> bool {
        matches!(self.nature, Nature::Lone | Nature::Paired)
    }
}

/// The response that a request calls for.
#[derive(Clone, Copy)]
pub struct Awaited {
    pub head: Head,
    pub scheme: Scheme,
    pub length: Length,
}

#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub bytes: &'a [u8],
    pub edges: &'a Edges,
    pub bus: &'a Bus,
    /// The request that is still open at the block's start.
    pub open: Option<(Head, Question)>,
    /// The row before the block is noise.
    pub after_noise: bool,
}

impl Block<'_> {
    #[inline]
    pub fn head(&self, at: usize) -> Option<Head> {
        self.bus.dialect.head(self.bytes.get(at..)?)
    }

    /// The first of `places`, which are at most 16, that has this address.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn find_head(&self, head: Head, mut places: Range<usize>) -> Option<usize> {
        let first_byte = head.address as u8 | u8::from(head.response && self.bus.dialect.address_bytes == 1) << 7;
        // Mostly it is nowhere near, which 16 bytes at once can show.
        let is_absent = |near: &[u8; 16]| near.iter().fold(true, |absent, byte| absent & (*byte != first_byte));
        if self.bytes.get(places.start..)?.first_chunk().is_some_and(is_absent) {
            return None;
        }
        places.find(|at| self.bytes.get(*at) == Some(&first_byte) && self.head(*at) == Some(head))
    }

    /// What the bytes of `span` ask, if a host sent them.
    #[inline]
    pub fn question(&self, span: Range<usize>) -> Option<(Head, Question)> {
        let head = self.head(span.start).filter(|head| !head.response)?;
        let data = self.bus.dialect.data(&self.bytes[span], self.bus.scheme(head.address, NOW));
        Some((head, self.bus.question(head, data, NOW)))
    }

    #[inline]
    pub fn awaited(&self, (head, question): (Head, Question)) -> Option<Awaited> {
        let length = self.bus.known(head.address, NOW).reply_length(question)?;
        Some(Awaited { head: head.reply(), scheme: self.bus.scheme(head.address, NOW), length })
    }

    /// The response that is due right after the block's first pieces.
    pub fn awaited_after(&self, pieces: &[Piece]) -> Option<Awaited> {
        self.awaited(match pieces.last() {
            Some(piece) if piece.is_sound() => self.question(piece.span.clone())?,
            None if !self.after_noise => self.open?,
            _ => return None,
        })
    }

    /// The length of the whole awaited packet, where it is known.
    pub fn packet_length(&self, awaited: Awaited) -> Option<usize> {
        Some(self.bus.dialect.address_bytes + awaited.scheme.body_length(awaited.length.exact()?))
    }
}
