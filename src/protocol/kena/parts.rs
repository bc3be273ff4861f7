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

    pub fn is_data(self) -> bool {
        Kind::of(self.lead) == Some(Kind::Data)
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Element(Element),
    Data,
    Checksum,
    /// Any other flag.
    Flag,
}

impl Kind {
    /// The kind of the part that begins with `byte`. The start and end flags begin none.
    #[inline]
    fn of(byte: u8) -> Option<Self> {
        use flag::*;
        Some(match byte {
            0x80..NULL => Self::Element(Element::of(byte)?),
            ..0x80 | ASCII | NIBBLES | TWELVE_BIT | BINARY | CUSTOM_DATA => Self::Data,
            CHECKSUM => Self::Checksum,
            START | END => return None,
            _ => Self::Flag,
        })
    }
}

/// How many 7-bit bytes must follow an element or a flag other than those of data and checksum.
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
        Self::resuming(frame, 1, None)
    }

    /// The parts from `position`, before which there are neither data nor a length.
    #[inline]
    pub fn resuming(frame: &'a [u8], position: usize, checksum_type: Option<u8>) -> Self {
        Self { frame, position, declared_length: None, checksum_type, has_data: false }
    }

    /// The next part's first byte and kind. The method named after that kind takes the part, as `next` does any.
    #[inline]
    pub fn peek_kind(&self) -> Option<(u8, Kind)> {
        let byte = *self.frame.get(self.position)?;
        Some((byte, Kind::of(byte)?))
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn element(&mut self, lead: u8, element: Element) -> Part {
        let part = self.advance(lead, if lead & 0xf == EXTENDED { seven_bit_run(self.rest(), 1) } else { 0 });
        match element {
            Element::ChecksumType => self.checksum_type = self.checksum_type.or(Some(lead & 0xf)),
            Element::Length => self.declared_length = self.declared_length.or(part.value(element, self.frame)),
            _ => {}
        }
        part
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn data(&mut self, first: u8) -> Part {
        let (rest, is_first) = (self.rest(), !std::mem::replace(&mut self.has_data, true));
        match (first, self.declared_length) {
            (flag::BINARY | flag::CUSTOM_DATA, Some(length)) if is_first => {
                Part { counted: true, ..self.advance(first, rest.len().min(length.into())) }
            }
            (flag::BINARY, None) if is_first => self.advance(first, self.uncounted_length(rest)),
            _ => self.advance(if first.is_ascii() { flag::IMPLIED } else { first }, long_seven_bit_run(rest)),
        }
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn checksum(&mut self) -> Part {
        let announced = self.rest().first().map_or(0, |first| coding::announced_digits(*first));
        let expected = self.checksum_type.and_then(checksums::by_type).map_or(0, checksums::digits);
        self.advance(flag::CHECKSUM, seven_bit_run(self.rest(), announced.max(expected)))
    }

    #[inline]
    pub fn flag(&mut self, lead: u8) -> Part {
        self.advance(lead, seven_bit_run(self.rest(), arguments(lead)))
    }

    /// What follows the next part's first byte.
    #[inline]
    fn rest(&self) -> &'a [u8] {
        &self.frame[self.position + 1..]
    }

    /// Takes the next byte and `following` more.
    #[inline]
    fn advance(&mut self, lead: u8, following: usize) -> Part {
        let start = self.position;
        self.position += 1 + following;
        Part { lead, start, end: self.position, counted: false }
    }

    /// Binary data without a length have no sure end. The next flag that could follow them is the best guess.
    #[inline]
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

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn next(&mut self) -> Option<Part> {
        let (lead, kind) = self.peek_kind()?;
        Some(match kind {
            Kind::Element(element) => self.element(lead, element),
            Kind::Data => self.data(lead),
            Kind::Checksum => self.checksum(),
            Kind::Flag => self.flag(lead),
        })
    }
}
