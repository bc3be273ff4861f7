//! Splits a frame into its parts: header elements, flags, data and checksum.

use super::fields::{EXTENDED, Element, flag};
use super::{checksums, coding};
use crate::model::Span;

/// An element or flag with the bytes that belong to it.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    /// The element's or flag's byte, or `flag::IMPLIED`.
    pub lead: u8,
    pub start: usize,
    pub end: usize,
    /// These are data taken by the declared length, so they may hold any bytes.
    pub counted: bool,
}

impl Part {
    #[inline]
    pub fn span(self) -> Span {
        self.start..self.end
    }

    /// The bytes after the lead.
    #[inline]
    pub fn body(self) -> Span {
        self.start + usize::from(self.lead != flag::IMPLIED)..self.end
    }

    #[inline]
    pub fn is_data(self) -> bool {
        use flag::*;
        matches!(self.lead, IMPLIED | ASCII | NIBBLES | TWELVE_BIT | BINARY | CUSTOM_DATA)
    }

    /// An element's number or code. `None` if the second byte of a number is missing.
    #[inline]
    pub fn value(self, element: Element, frame: &[u8]) -> Option<u8> {
        match self.lead & 0xf {
            EXTENDED if element.is_number() => frame[self.body()].first().copied(),
            nibble => Some(nibble),
        }
    }
}

/// How many 7-bit bytes must follow an element or a flag other than those of data and checksum.
#[inline]
pub fn arguments(lead: u8) -> usize {
    match lead {
        flag::SUBFRAME => 2,
        flag::FEATURES => 1,
        _ => usize::from(lead & 0xf == EXTENDED),
    }
}

/// The parts after a start flag, up to an end flag, another start flag or the last byte.
pub struct Parts<'a> {
    frame: &'a [u8],
    pub position: usize,
    declared_length: Option<u8>,
    checksum_type: Option<u8>,
    has_data: bool,
}

impl<'a> Parts<'a> {
    #[inline]
    pub fn new(frame: &'a [u8]) -> Self {
        Self { frame, position: 1, declared_length: None, checksum_type: None, has_data: false }
    }

    /// Takes the next part if it is a sequence number or an address in one byte, and `accept` agrees.
    #[inline]
    pub fn next_short_number(&mut self, accept: impl FnOnce(Element, u8) -> bool) -> Option<u8> {
        let lead =
            *self.frame.get(self.position).filter(|lead| matches!(lead, 0x90..0xc0) && *lead & 0xf != EXTENDED)?;
        accept(Element::of(lead)?, lead & 0xf).then(|| {
            self.position += 1;
            lead
        })
    }

    #[inline]
    fn checksum_length(&self, rest: &[u8]) -> usize {
        let announced = rest.first().map_or(0, |first| coding::announced_digits(*first));
        let expected = self.checksum_type.and_then(checksums::by_type).map_or(0, checksums::digits);
        seven_bit_run(rest, announced.max(expected))
    }

    /// Binary data without a length have no sure end. The next flag that could follow them is the best guess.
    fn uncounted_length(&self, rest: &[u8]) -> usize {
        let ends = |byte: &u8| match *byte {
            flag::CHECKSUM => self.checksum_type.is_some(),
            byte => byte == flag::END || byte == flag::START,
        };
        rest.iter().position(ends).unwrap_or(rest.len())
    }
}

#[inline]
fn seven_bit_run(bytes: &[u8], most: usize) -> usize {
    bytes.iter().take(most).take_while(|byte| byte.is_ascii()).count()
}

/// The same without a limit, eight bytes at a time.
#[inline]
fn long_seven_bit_run(bytes: &[u8]) -> usize {
    let (words, rest) = bytes.as_chunks::<8>();
    for (at, word) in words.iter().enumerate() {
        if let top_bits @ 1.. = u64::from_le_bytes(*word) & u64::from_le_bytes([0x80; 8]) {
            return 8 * at + top_bits.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + seven_bit_run(rest, rest.len())
}

impl Iterator for Parts<'_> {
    type Item = Part;

    #[inline(always)]
    fn next(&mut self) -> Option<Part> {
        let start = self.position;
        let (&first, rest) = self.frame.get(start..)?.split_first()?;
        let lead = if first.is_ascii() { flag::IMPLIED } else { first };
        let mut part = Part { lead, start, end: start + 1, counted: false };
        part.end += match (lead, self.declared_length) {
            (flag::START | flag::END, _) => return None,
            (flag::CHECKSUM, _) => self.checksum_length(rest),
            (flag::BINARY | flag::CUSTOM_DATA, Some(length)) if !self.has_data => {
                part.counted = true;
                rest.len().min(length.into())
            }
            (flag::BINARY, None) if !self.has_data => self.uncounted_length(rest),
            _ if part.is_data() => long_seven_bit_run(rest),
            _ => seven_bit_run(rest, arguments(lead)),
        };
        match Element::of(lead) {
            Some(Element::ChecksumType) => self.checksum_type = self.checksum_type.or(Some(lead & 0xf)),
            Some(Element::Length) => {
                self.declared_length = self.declared_length.or(part.value(Element::Length, self.frame));
            }
            _ => self.has_data |= part.is_data(),
        }
        self.position = part.end;
        Some(part)
    }
}
