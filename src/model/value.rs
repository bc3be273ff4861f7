//! A field's value: borrowed while dissecting, owned in a tree.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::text::{Printable, Spaced, to_hex};

/// The largest integer that a JSON reader is sure to keep exact.
const LARGEST_EXACT: i128 = 1 << 53;

/// A value as a dissector reports it, without allocating.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Raw<'a> {
    /// A group has no value of its own.
    None,
    Bool(bool),
    Uint(u128),
    Int(i128),
    F32(f32),
    F64(f64),
    /// Meant as UTF-8, but not checked.
    Text(&'a [u8]),
    Bytes(&'a [u8]),
}

impl Raw<'_> {
    #[inline]
    pub fn as_f64(self) -> Option<f64> {
        match self {
            // Converting through 64 bits is much quicker where the value allows it.
            Raw::Uint(value) => Some(i64::try_from(value).map_or_else(|_| value as f64, |small| small as f64)),
            Raw::Int(value) => Some(i64::try_from(value).map_or_else(|_| value as f64, |small| small as f64)),
            Raw::F32(value) => Some(value.into()),
            Raw::F64(value) => Some(value),
            Raw::Bool(value) => Some(u8::from(value).into()),
            Raw::None | Raw::Text(_) | Raw::Bytes(_) => None,
        }
    }

    #[inline]
    pub fn as_integer(self) -> Option<i128> {
        match self {
            Raw::Uint(value) => value.try_into().ok(),
            Raw::Int(value) => Some(value),
            _ => None,
        }
    }
}

macro_rules! raw_from {
    ($variant:ident as $wide:ty: $($narrow:ty),+) => {$(
        impl From<$narrow> for Raw<'_> {
            #[inline]
            fn from(value: $narrow) -> Self {
                Raw::$variant(value as $wide)
            }
        }
    )+};
}
raw_from!(Uint as u128: u8, u16, u32, u64, usize);
raw_from!(Int as i128: i8, i16, i32, i64);
raw_from!(F32 as f32: f32);
raw_from!(F64 as f64: f64);
raw_from!(Bool as bool: bool);

impl<'a> From<&'a str> for Raw<'a> {
    fn from(text: &'a str) -> Self {
        Raw::Text(text.as_bytes())
    }
}

/// Safe to show anywhere. Floats take their shortest exact form.
impl fmt::Display for Raw<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unwieldy = |value: f64| value != 0.0 && !(1e-6..1e15).contains(&value.abs());
        match *self {
            Raw::None => Ok(()),
            Raw::Bool(value) => f.write_str(if value { "yes" } else { "no" }),
            Raw::Uint(value) => write!(f, "{value}"),
            Raw::Int(value) => write!(f, "{value}"),
            Raw::F32(value) if unwieldy(value.into()) => write!(f, "{value:e}"),
            Raw::F32(value) => write!(f, "{value}"),
            Raw::F64(value) if unwieldy(value) => write!(f, "{value:e}"),
            Raw::F64(value) => write!(f, "{value}"),
            Raw::Text(text) => write!(f, "{}", Printable(text)),
            Raw::Bytes(bytes) => write!(f, "{}", Spaced(bytes)),
        }
    }
}

/// The value of a field or sample.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    Bool(bool),
    /// A count, an enum's code or a time's raw count.
    Integer(i64),
    /// A float, or a measurement scaled to its unit. In JSON, the strings `NaN`, `inf` and `-inf` stand in.
    Number(f64),
    /// Text, opaque bytes as hex, or an integer past 2^53 in decimal. Empty for a group.
    Text(String),
}

impl Default for Value {
    fn default() -> Self {
        Value::Text(String::new())
    }
}

impl Value {
    /// The value as a number, if it is one or is text that spells one.
    pub fn as_f64(&self) -> Option<f64> {
        match self {
            Value::Bool(value) => Some(u8::from(*value).into()),
            Value::Integer(value) => Some(*value as f64),
            Value::Number(value) => Some(*value),
            Value::Text(text) => text.trim().parse().ok().or_else(|| Some(self.as_integer()? as f64)),
        }
    }

    /// The value as a whole number, if it is one or is text that spells one in decimal or with `0x`.
    pub(crate) fn as_integer(&self) -> Option<i128> {
        match self {
            Value::Bool(value) => Some((*value).into()),
            Value::Integer(value) => Some((*value).into()),
            Value::Number(value) => (value.fract() == 0.0).then_some(*value as i128),
            Value::Text(text) => match text.trim().split_at_checked(2) {
                Some(("0x" | "0X", digits)) => i128::from_str_radix(digits, 16).ok(),
                _ => text.trim().parse().ok(),
            },
        }
    }

    /// The value as text, if it is text.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn from_raw(raw: Raw<'_>) -> Self {
        match raw {
            Raw::None => Value::default(),
            Raw::Bool(value) => Value::Bool(value),
            Raw::Uint(_) | Raw::Int(_) => match raw.as_integer() {
                Some(exact) if (-LARGEST_EXACT..=LARGEST_EXACT).contains(&exact) => Value::Integer(exact as i64),
                _ => Value::Text(raw.to_string()),
            },
            // Through its shortest decimal, so that 0.1 does not become 0.10000000149.
            Raw::F32(value) => Value::Number(format!("{value:e}").parse().unwrap_or(value.into())),
            Raw::F64(value) => Value::Number(value),
            Raw::Text(text) => Value::Text(String::from_utf8_lossy(text).into_owned()),
            Raw::Bytes(bytes) => Value::Text(to_hex(bytes)),
        }
    }
}

macro_rules! value_from {
    ($variant:ident: $($source:ty),+) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Value::$variant(value.into())
            }
        }
    )+};
}
value_from!(Bool: bool);
value_from!(Integer: u8, u16, u32, i8, i16, i32, i64);
value_from!(Number: f64);
value_from!(Text: &str, String);

/// The value as JSON spells it, without quotes or escapes.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Bool(value) => write!(f, "{value}"),
            Value::Integer(value) => write!(f, "{value}"),
            Value::Number(value) => write!(f, "{}", Raw::F64(*value)),
            Value::Text(text) => f.write_str(text),
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Value::Bool(value) => serializer.serialize_bool(*value),
            Value::Integer(value) if i128::from(*value).abs() > LARGEST_EXACT => serializer.collect_str(value),
            Value::Integer(value) => serializer.serialize_i64(*value),
            Value::Number(value) if value.is_finite() => serializer.serialize_f64(*value),
            Value::Number(value) => serializer.collect_str(value),
            Value::Text(text) => serializer.serialize_str(text),
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ValueVisitor)
    }
}

struct ValueVisitor;

impl de::Visitor<'_> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, a string or a boolean")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::default())
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(Value::from_raw(value.into()))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_str<E>(self, value: &str) -> Result<Value, E> {
        Ok(value.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn json(raw: Raw) -> String {
        serde_json::to_string(&Value::from_raw(raw)).unwrap()
    }

    #[test]
    fn what_json_cannot_hold_becomes_a_string() {
        assert_eq!(json(Raw::F32(f32::NAN)), r#""NaN""#);
        assert_eq!(json(Raw::F64(f64::NEG_INFINITY)), r#""-inf""#);
        assert_eq!(json(Raw::Uint((1 << 53) + 1)), r#""9007199254740993""#);
        assert_eq!(json(Raw::Uint(1 << 53)), "9007199254740992");
        assert_eq!(json(Raw::Bytes(&[1, 0xab])), r#""01ab""#);
    }

    #[test]
    fn a_float32_keeps_its_short_form() {
        assert_eq!(json(Raw::F32(0.1)), "0.1");
    }
}
