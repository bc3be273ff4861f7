//! What a dissector says about a frame's checksum or length, so that a wrong one can be explained.

use super::sink::Span;

/// A checksum algorithm.
#[derive(Debug)]
pub struct Checksum {
    pub name: &'static str,
    /// In bits.
    pub width: u8,
    pub compute: fn(&[u8]) -> u32,
    /// Its parameters, if it is a CRC.
    pub crc: Option<crc::Algorithm<u16>>,
}

/// A checksum as the frame states it.
#[derive(Clone, Debug)]
pub struct ChecksumClaim<'a> {
    pub algorithm: &'static Checksum,
    /// The protocol's other algorithms, which a sender may have used by mistake.
    pub alternatives: &'static [&'static Checksum],
    /// The whole frame, with escapes undone.
    pub frame: &'a [u8],
    /// The bytes of `frame` that the algorithm runs over.
    pub covered: Span,
    /// The bytes of `frame` that hold the checksum.
    pub field: Span,
    /// `covered`, as offsets into the row's bytes.
    pub covered_on_wire: Span,
    pub found: u32,
    pub expected: u32,
}

/// A length as the frame states it.
#[derive(Clone, Debug)]
pub struct LengthClaim {
    /// The length field, as offsets into the row's bytes.
    pub field: Span,
    pub found: usize,
    pub expected: usize,
    /// Parts of the frame that a sender may count or leave out by mistake, each with the change that this makes:
    /// `("counts the header", 3)`, `("leaves out the CRC", -2)`.
    pub mistakes: Vec<(&'static str, isize)>,
}
