//! How values are laid out in bytes, in both directions.

use super::text::{Counted, Printable, from_hex};
use super::value::{Raw, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Little,
    Big,
}

/// The layout of one field. Integer widths are in bytes, from 1 to 16.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wire {
    /// Holds other fields.
    Group,
    /// Has no bytes: worked out from other fields or frames.
    Derived,
    Uint(usize, Order),
    /// Two's complement.
    Int(usize, Order),
    /// The top bit is the sign, the rest the magnitude.
    SignMagnitude(usize, Order),
    F32(Order),
    F64(Order),
    /// A number in these bits of the parent integer.
    Bits(u64),
    /// A boolean in this bit of the parent integer.
    Flag(u64),
    /// Text whose length something else gives.
    Text,
    /// Text in a slot of this size, filled up with NULs.
    PaddedText(usize),
    /// Text ended by a NUL.
    TerminatedText,
    /// Opaque bytes whose length something else gives.
    Bytes,
    FixedBytes(usize),
    /// The protocol chooses the layout from other fields, when reading and when writing.
    Varying,
}

impl Wire {
    pub const U8: Self = Self::Uint(1, Order::Little);
    pub const I8: Self = Self::Int(1, Order::Little);
    pub const U16_LE: Self = Self::Uint(2, Order::Little);
    pub const U16_BE: Self = Self::Uint(2, Order::Big);
    pub const I16_LE: Self = Self::Int(2, Order::Little);
    pub const U24_LE: Self = Self::Uint(3, Order::Little);
    pub const U32_LE: Self = Self::Uint(4, Order::Little);
    pub const U32_BE: Self = Self::Uint(4, Order::Big);
    pub const I32_LE: Self = Self::Int(4, Order::Little);
    pub const I64_LE: Self = Self::Int(8, Order::Little);
    pub const F32_LE: Self = Self::F32(Order::Little);
    pub const F64_LE: Self = Self::F64(Order::Little);

    /// The number of bytes, where the layout fixes it.
    #[inline(always)]
    pub const fn size(self) -> Option<usize> {
        match self {
            Self::Uint(size, _) | Self::Int(size, _) | Self::SignMagnitude(size, _) => Some(size),
            Self::PaddedText(size) | Self::FixedBytes(size) => Some(size),
            Self::F32(_) => Some(4),
            Self::F64(_) => Some(8),
            _ => None,
        }
    }

    /// The value of exactly the field's bytes.
    #[inline(always)]
    pub fn decode(self, bytes: &[u8]) -> Raw<'_> {
        let spare_bits = (128 - 8 * bytes.len().clamp(1, 16)) as u32;
        match self {
            Self::Uint(_, order) => Raw::Uint(order.read(bytes)),
            Self::Int(_, order) => Raw::Int(((order.read(bytes) << spare_bits) as i128) >> spare_bits),
            Self::SignMagnitude(_, order) => {
                let (bits, sign) = (order.read(bytes), 1 << (127 - spare_bits));
                let magnitude = (bits & !sign) as i128;
                Raw::Int(if bits & sign == 0 { magnitude } else { -magnitude })
            }
            Self::F32(order) => Raw::F32(f32::from_bits(order.read(bytes) as u32)),
            Self::F64(order) => Raw::F64(f64::from_bits(order.read(bytes) as u64)),
            Self::Text => Raw::Text(bytes),
            Self::PaddedText(_) | Self::TerminatedText => {
                Raw::Text(&bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())])
            }
            _ => Raw::Bytes(bytes),
        }
    }

    /// Appends `value`, or says why it does not fit. An integer on the wire is `value` times `divisor`.
    pub fn encode(self, value: &Value, divisor: f64, out: &mut Vec<u8>) -> Result<(), String> {
        let spare_bits = (128 - 8 * self.size().unwrap_or(16).clamp(1, 16)) as u32;
        let largest_signed = i128::MAX >> spare_bits;
        match self {
            Self::Uint(size, order) => {
                let past_i128 = value.as_str().and_then(|text| text.parse::<u128>().ok()).filter(|_| size == 16);
                let largest = i128::try_from(u128::MAX >> spare_bits).unwrap_or(i128::MAX);
                let bits = match past_i128 {
                    Some(bits) => bits,
                    None => whole_number(value, divisor, 0, largest)? as u128,
                };
                order.write(bits, size, out);
            }
            Self::Int(size, order) => {
                order.write(whole_number(value, divisor, -largest_signed - 1, largest_signed)? as u128, size, out);
            }
            Self::SignMagnitude(size, order) => {
                let number = whole_number(value, divisor, -largest_signed, largest_signed)?;
                order.write(number.unsigned_abs() | u128::from(number < 0) << (127 - spare_bits), size, out);
            }
            Self::F32(order) => {
                let number = float(value)?;
                if number.is_finite() && !(number as f32).is_finite() {
                    return Err(format!("{value} is too large for a 32-bit float"));
                }
                // Rounding a fraction is what floats do; changing a whole number, or leaving nothing, is a surprise.
                let shortest = Value::from_raw(Raw::F32(number as f32));
                let is_kept = f64::from(number as f32) == number || shortest.as_f64() == Some(number);
                if !is_kept && (number.fract() == 0.0 || number as f32 == 0.0) {
                    return Err(format!("a 32-bit float cannot hold {value}; the nearest is {shortest}"));
                }
                order.write((number as f32).to_bits().into(), 4, out);
            }
            Self::F64(order) => order.write(float(value)?.to_bits().into(), 8, out),
            Self::Text => out.extend_from_slice(value.to_string().as_bytes()),
            Self::PaddedText(_) | Self::TerminatedText => {
                let text = value.to_string();
                let size = self.size().unwrap_or(text.len() + 1);
                if text.contains('\0') {
                    return Err("this text cannot hold a NUL, which would end it".into());
                } else if text.len() > size {
                    return Err(format!("the text has {}, but only {size} fit", Counted(text.len() as u64, "byte")));
                }
                out.extend(text.bytes().chain(std::iter::repeat(0)).take(size));
            }
            Self::Bytes | Self::FixedBytes(_) => {
                let bytes = value.as_str().and_then(from_hex).ok_or_else(|| not_a(value, "row of hex digit pairs"))?;
                if let Some(size) = self.size().filter(|size| *size != bytes.len()) {
                    return Err(format!("{} needed, but {} given", Counted(size as u64, "byte"), bytes.len()));
                }
                out.extend(bytes);
            }
            Self::Group | Self::Derived => {}
            Self::Bits(_) | Self::Flag(_) => return Err("a bit field belongs inside its parent field".into()),
            Self::Varying => return Err("the fields before this one do not say how to write it".into()),
        }
        Ok(())
    }
}

impl Order {
    #[inline(always)]
    fn read(self, bytes: &[u8]) -> u128 {
        let append = |number: u128, byte: &u8| number << 8 | u128::from(*byte);
        match (self, bytes) {
            (_, &[byte]) => byte.into(),
            (Self::Little, &[a, b]) => u16::from_le_bytes([a, b]).into(),
            (Self::Little, &[a, b, c, d]) => u32::from_le_bytes([a, b, c, d]).into(),
            (Self::Little, _) => bytes.iter().rev().fold(0, append),
            (Self::Big, _) => bytes.iter().fold(0, append),
        }
    }

    fn write(self, number: u128, size: usize, out: &mut Vec<u8>) {
        match self {
            Self::Little => out.extend_from_slice(&number.to_le_bytes()[..size]),
            Self::Big => out.extend_from_slice(&number.to_be_bytes()[16 - size..]),
        }
    }
}

/// `value` times `divisor`, which must be whole and from `least` to `most`.
pub(super) fn whole_number(value: &Value, divisor: f64, least: i128, most: i128) -> Result<i128, String> {
    let number = if divisor == 1.0 {
        value.as_integer().ok_or_else(|| not_a(value, "whole number"))?
    } else {
        let scaled = float(value)? * divisor;
        if !scaled.is_finite() || (scaled - scaled.round()).abs() > 1e-6 + scaled.abs() * 1e-14 {
            return Err(format!("{value} is not a multiple of {}", 1.0 / divisor));
        }
        scaled.round() as i128
    };
    match (least..=most).contains(&number) {
        true => Ok(number),
        false if divisor == 1.0 => Err(format!("{value} is outside the range {least} to {most}")),
        false => Err(format!("{value} is outside the range {} to {}", least as f64 / divisor, most as f64 / divisor)),
    }
}

fn float(value: &Value) -> Result<f64, String> {
    value.as_f64().ok_or_else(|| not_a(value, "number"))
}

fn not_a(value: &Value, kind: &str) -> String {
    format!("\"{}\" is not a {kind}", Printable(value.to_string().as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encoded(wire: Wire, value: impl Into<Value>, divisor: f64) -> Result<Vec<u8>, String> {
        let mut out = Vec::new();
        wire.encode(&value.into(), divisor, &mut out).map(|()| out)
    }

    #[test]
    fn signed_layouts_agree_in_both_directions() {
        let magnitude = Wire::SignMagnitude(3, Order::Little);
        assert_eq!(magnitude.decode(&[0x18, 0x01, 0x80]), Raw::Int(-280));
        assert_eq!(encoded(magnitude, -0.28, 1000.0), Ok(vec![0x18, 0x01, 0x80]));
        assert_eq!(Wire::Int(2, Order::Big).decode(&[0xff, 0xfe]), Raw::Int(-2));
        assert_eq!(encoded(Wire::Int(2, Order::Big), -2, 1.0), Ok(vec![0xff, 0xfe]));
        assert_eq!(encoded(Wire::Uint(16, Order::Big), u128::MAX.to_string(), 1.0), Ok(vec![0xff; 16]));
    }

    #[test]
    fn nothing_is_wrapped_rounded_or_cut() {
        assert_eq!(encoded(Wire::U8, 256, 1.0).unwrap_err(), "256 is outside the range 0 to 255");
        assert_eq!(encoded(Wire::U8, 1.5, 1.0).unwrap_err(), "\"1.5\" is not a whole number");
        assert_eq!(encoded(Wire::U8, 1.25, 2.0).unwrap_err(), "1.25 is not a multiple of 0.5");
        assert_eq!(encoded(Wire::PaddedText(2), "abc", 1.0).unwrap_err(), "the text has 3 bytes, but only 2 fit");
        for number in [1e39, 16_777_217.0, 1e-50] {
            assert!(encoded(Wire::F32_LE, number, 1.0).is_err(), "{number}");
        }
        assert_eq!(encoded(Wire::F32_LE, 1e20, 1.0), Ok(1e20_f32.to_le_bytes().to_vec()));
    }
}
