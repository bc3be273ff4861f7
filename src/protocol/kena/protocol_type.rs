//! The string that sums up which parts of KEN-A an implementation uses.

use std::fmt;

use super::fields::{Element, flag};
use super::outline::Outline;

/// From the highest byte down: header elements, their extended forms, data types, optional flags.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ProtocolType(u32);

impl ProtocolType {
    pub const SYNC: Self = Self(0x08);

    /// What one frame uses, and what its feature byte declares.
    #[inline]
    pub fn of(outline: &Outline) -> Self {
        let zero_counts = Element::From.bit() | Element::To.bit() | Element::Length.bit();
        let elements = outline.features.unwrap_or_default() | outline.used | outline.valued & zero_counts;
        let has = |flag: u8| u8::from(outline.has(flag));
        let data_type = outline.data.map_or(0, |data| match data.lead {
            flag::BINARY => 0x08,
            flag::NIBBLES => 0x10,
            flag::TWELVE_BIT => 0x40,
            flag::CUSTOM_DATA => 0x80,
            _ => 0x20,
        });
        let flags = has(flag::NULL)
            | has(flag::FEATURE_REQUEST) << 1
            | has(flag::FEATURES) << 2
            | has(flag::SYNC) << 3
            | has(flag::SUBFRAME) << 4
            | (has(flag::PING) | has(flag::PONG)) << 5;
        Self(u32::from_be_bytes([elements, outline.extended | has(flag::CUSTOM) << 7, data_type, flags]))
    }

    #[inline]
    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl fmt::Display for ProtocolType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [elements, extended, data_types, flags] = self.0.to_be_bytes();
        write!(f, "KEN-A:{elements:02X}-{extended:02X}-{data_types:02X}-{flags:02X}")
    }
}
