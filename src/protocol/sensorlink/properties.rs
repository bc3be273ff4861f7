//! The properties and data types: what follows each code, and how long it is.

use super::declared::{Declarations, Meaning};
use super::fields::*;
use crate::model::{FieldDef, Order, Wire};

pub const RESET_BUS: u8 = 0x02;
pub const TO_CODE: u8 = 0x0a;
pub const FROM_CODE: u8 = 0x2a;
pub const PURPOSE_CODE: u8 = 0x40;
pub const UNIT_TEXT_CODE: u8 = 0x41;
pub const TYPE_CODE: u8 = 0x42;
pub const FIRST_SENSOR: u8 = 0xa0;
pub const LAST_SENSOR: u8 = 0xaf;
pub const EXTENSION: u8 = 0xff;

/// How many frames may lie inside one another, not counting the one on the bus.
pub const MAX_ENVELOPES: usize = 4;

#[rustfmt::skip]
pub const NAMES: &[(u64, &str)] = &[
    (0x01, "Hello"), (0x02, "Reset bus"), (0x03, "Bus powers down"), (0x0a, "To"),
    (0x10, "Reset device"), (0x11, "Sleep"), (0x12, "Shut down"), (0x17, "Request information"),
    (0x20, "CRC good"), (0x21, "CRC bad"), (0x22, "Acknowledge"), (0x25, "Chain"), (0x2a, "From"),
    (0x30, "Manufacturer"), (0x31, "Product"), (0x32, "Function"), (0x34, "Serial number"),
    (0x3e, "Device place"), (0x3f, "Device id"),
    (0x40, "Purpose"), (0x41, "Unit"), (0x42, "Data type"), (0x43, "Access"), (0x44, "Minimum"), (0x45, "Maximum"),
    (0x4e, "Sensor place"), (0x4f, "Sensor id"),
    (0xa0, "Sensor 0"), (0xa1, "Sensor 1"), (0xa2, "Sensor 2"), (0xa3, "Sensor 3"), (0xa4, "Sensor 4"),
    (0xa5, "Sensor 5"), (0xa6, "Sensor 6"), (0xa7, "Sensor 7"), (0xa8, "Sensor 8"), (0xa9, "Sensor 9"),
    (0xaa, "Sensor 10"), (0xab, "Sensor 11"), (0xac, "Sensor 12"), (0xad, "Sensor 13"), (0xae, "Sensor 14"),
    (0xaf, "Sensor 15"), (0xff, "Extended"),
];

#[rustfmt::skip]
pub const TYPE_NAMES: &[(u64, &str)] = &[
    (1, "8-bit integer"), (2, "16-bit integer"), (3, "32-bit integer"), (4, "64-bit integer"), (5, "128-bit integer"),
    (7, "16-bit fraction"), (8, "32-bit fraction"), (9, "64-bit fraction"), (10, "128-bit fraction"),
    (13, "Short byte sequence"), (14, "Long byte sequence"),
];

/// A data type. Sizes are in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Integer(usize),
    /// A scale byte, then an integer of this size.
    Fraction(usize),
    /// A size in one byte, then that many bytes, mostly text.
    Text,
    /// A size in two bytes, then that many bytes, mostly a frame.
    Envelope,
}

impl Format {
    #[inline]
    pub fn of(type_id: u8) -> Option<Self> {
        match type_id {
            1..=5 => Some(Self::Integer(1 << (type_id - 1))),
            7..=10 => Some(Self::Fraction(2 << (type_id - 7))),
            13 => Some(Self::Text),
            14 => Some(Self::Envelope),
            _ => None,
        }
    }
}

/// A value whose type is known.
#[derive(Clone, Copy, Debug)]
pub struct Typed {
    /// The field that holds it if it is an integer.
    pub def: &'static FieldDef,
    pub type_id: u8,
    pub format: Format,
    pub signed: bool,
}

impl Typed {
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn new(def: &'static FieldDef, type_id: u8, signed: bool) -> Option<Self> {
        let (format, signed) = match Format::of(type_id)? {
            // The limits of a byte sequence are lengths.
            Format::Text | Format::Envelope if !std::ptr::eq(def, &VALUE) => (Format::Integer(2), false),
            format => (format, signed && matches!(format, Format::Integer(_))),
        };
        Some(Self { def, type_id, format, signed })
    }

    /// The layout of the integer, the fixpoint or the size.
    #[inline]
    pub fn wire(self) -> Wire {
        match self.format {
            Format::Integer(size) if self.signed => Wire::Int(size, Order::Big),
            Format::Integer(size) | Format::Fraction(size) => Wire::Uint(size, Order::Big),
            Format::Text => Wire::U8,
            Format::Envelope => Wire::U16_BE,
        }
    }
}

/// What follows a property's code.
#[derive(Clone, Copy, Debug)]
pub enum Layout {
    Nothing,
    Field(&'static FieldDef),
    Value(Typed),
    /// A value of the sensor's type, where that is not known.
    Untyped {
        def: &'static FieldDef,
        signed: bool,
    },
    Unknown,
}

impl Layout {
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn of(code: u8, declarations: &Declarations) -> Self {
        let limit = |def| Self::Untyped { def, signed: declarations.limits_are_signed() };
        Self::Field(match code {
            0x01..=0x03 | 0x10 | 0x12 | 0x17 | FIRST_SENSOR..=LAST_SENSOR => return Self::Nothing,
            TO_CODE => &TO,
            0x11 => &SLEEP,
            0x20 => &ACK,
            0x21 => &NACK,
            0x22 => &ACK_ID,
            0x25 => &CHAIN,
            FROM_CODE => &FROM,
            0x30 => &MANUFACTURER,
            0x31 => &PRODUCT,
            0x32 => &FUNCTION,
            0x34 => &SERIAL,
            0x3e => &PLACE,
            0x3f => &CUSTOM_ID,
            PURPOSE_CODE => &PURPOSE,
            UNIT_TEXT_CODE => &UNIT,
            TYPE_CODE => &TYPE_BYTE,
            0x43 => &ACCESS,
            0x44 => return limit(&MINIMUM),
            0x45 => return limit(&MAXIMUM),
            0x4e => &SENSOR_PLACE,
            0x4f => &SENSOR_ID,
            _ => match declarations.get(code).map(|declared| declared.meaning) {
                Some(Meaning::UnitCode) => &UNIT_CODE,
                Some(Meaning::Value { type_id, signed }) => {
                    return Self::Untyped { def: &VALUE, signed }.with_type(type_id);
                }
                None => return Self::Unknown,
            },
        })
    }

    /// Fills in the sensor's type where it is needed.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn with_type(self, type_id: Option<u8>) -> Self {
        let (Self::Untyped { def, signed }, Some(type_id)) = (self, type_id) else { return self };
        Typed::new(def, type_id, signed).map_or(self, Self::Value)
    }

    #[inline]
    pub fn integer_size(self) -> Option<usize> {
        if let Self::Value(Typed { format: Format::Integer(size), .. }) = self { Some(size) } else { None }
    }

    /// Whether all data of the right size are as good as any other: they are no code, no quoted CRC and no frame.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn takes_any_data(self, code: u8) -> bool {
        match self {
            Self::Nothing => true,
            Self::Field(def) => code != TYPE_CODE && !quotes_crc(code) && !std::ptr::eq(def, &UNIT_CODE),
            Self::Value(typed) => typed.format != Format::Envelope,
            Self::Untyped { .. } | Self::Unknown => false,
        }
    }

    /// The data at the front of `rest`, if its size is known and it is all there.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn data(self, rest: &[u8]) -> Option<&[u8]> {
        let size = match self {
            Self::Nothing => 0,
            Self::Field(def) => def.wire.size().or_else(|| Some(memchr::memchr(0, rest)? + 1))?,
            Self::Value(typed) => match typed.format {
                Format::Integer(size) => size,
                Format::Fraction(size) => 1 + size,
                Format::Text => 1 + usize::from(*rest.first()?),
                Format::Envelope => 2 + usize::from(u16::from_be_bytes(*rest.first_chunk()?)),
            },
            Self::Untyped { .. } | Self::Unknown => return None,
        };
        rest.get(..size)
    }
}

/// By property code and the sensor's type id: the size of the data if it is an integer value, or else 0.
pub struct IntegerSizes(Box<[[u8; 16]; 256]>);

impl IntegerSizes {
    pub fn new(declarations: &Declarations) -> Self {
        let mut table = Box::new([[0; 16]; 256]);
        for code in 0..=u8::MAX {
            if let layout @ (Layout::Value(_) | Layout::Untyped { .. }) = Layout::of(code, declarations) {
                for (type_id, size) in (0..).zip(&mut table[usize::from(code)]) {
                    *size = layout.with_type(Some(type_id)).integer_size().unwrap_or_default() as u8;
                }
            }
        }
        Self(table)
    }

    #[inline]
    pub fn get(&self, code: u8, type_id: Option<u8>) -> Option<usize> {
        // No type has the id 0.
        let size = self.0[usize::from(code)][usize::from(type_id.unwrap_or_default() & 15)];
        (size > 0).then_some(size.into())
    }
}

/// Whether the property's data is the CRC of another frame.
#[inline]
pub fn quotes_crc(code: u8) -> bool {
    matches!(code, 0x20 | 0x21 | 0x25)
}

/// Whether `payload` reads as known properties to its last byte, as far as can be told without the cascade.
pub fn is_tidy(mut payload: &[u8], declarations: &Declarations) -> bool {
    while let Some((code, rest)) = payload.split_first() {
        let layout = Layout::of(*code, declarations);
        let Some(data) = layout.data(rest) else { return matches!(layout, Layout::Untyped { .. }) };
        payload = &rest[data.len()..];
    }
    true
}
