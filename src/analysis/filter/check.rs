//! The test that one value passes or fails.

use std::cmp::Ordering;

use crate::model::{Raw, Value};

#[derive(Clone, Debug)]
pub(super) enum Check {
    /// Any value passes, but for a flag that is clear.
    Present,
    OneOf(Values),
    NoneOf(Values),
    Contains(Values),
    /// The value lies on this side of the number, or on it if that is allowed.
    Beyond {
        side: Ordering,
        or_equal: bool,
        number: Number,
    },
}

/// What a filter's values can mean. The type of a frame's value picks the list.
#[derive(Clone, Debug, Default)]
pub(super) struct Values {
    pub numbers: Vec<Number>,
    /// With both ends included.
    pub ranges: Vec<(Number, Number)>,
    pub texts: Vec<Vec<u8>>,
    pub bytes: Vec<Vec<u8>>,
}

/// A number, prepared for exact comparison with each type that a frame may hold.
#[derive(Clone, Copy, Debug)]
pub(super) struct Number {
    /// Whether it is negative, and its magnitude.
    whole: Option<(bool, u128)>,
    double: f64,
    /// The nearest float32, and how its short decimal compares with the number.
    single: (f32, Option<Ordering>),
}

impl Check {
    /// The bounds between which every float32 is known to fail.
    pub fn failing_floats(&self) -> (f32, f32) {
        match self {
            Self::Beyond { side: Ordering::Less, number, .. } => (number.single.0, f32::INFINITY),
            Self::Beyond { number, .. } => (f32::NEG_INFINITY, number.single.0),
            _ => (0.0, 0.0),
        }
    }

    pub fn passes(&self, value: Raw<'_>) -> bool {
        match self {
            Self::Beyond { side, or_equal, number } => {
                number.place(value).is_some_and(|place| place == *side || *or_equal && place.is_eq())
            }
            Self::Present => !matches!(value, Raw::Bool(false)),
            Self::OneOf(values) => values.include(value),
            Self::NoneOf(values) => !values.include(value),
            Self::Contains(values) => values.occur_in(value),
        }
    }
}

impl Values {
    fn include(&self, value: Raw<'_>) -> bool {
        let within = |(low, high): &(Number, Number)| {
            low.place(value).is_some_and(Ordering::is_ge) && high.place(value).is_some_and(Ordering::is_le)
        };
        let equals = match value {
            Raw::Text(text) => self.texts.iter().any(|own| own == text),
            Raw::Bytes(bytes) => self.bytes.iter().any(|own| own == bytes),
            _ => self.numbers.iter().any(|number| number.place(value) == Some(Ordering::Equal)),
        };
        equals || self.ranges.iter().any(within)
    }

    fn occur_in(&self, value: Raw<'_>) -> bool {
        let (needles, haystack) = match value {
            Raw::Text(text) => (&self.texts, text),
            Raw::Bytes(bytes) => (&self.bytes, bytes),
            _ => return false,
        };
        needles.iter().any(|needle| memchr::memmem::find(haystack, needle).is_some())
    }
}

impl Number {
    /// Reads decimal, `0x` and `0b` integers, floats, `inf` and `nan`.
    pub fn parse(text: &str) -> Option<Self> {
        let (negative, digits) = text.strip_prefix('-').map_or((false, text), |digits| (true, digits));
        let magnitude = match digits.split_at_checked(2) {
            Some(("0x" | "0X", digits)) => u128::from_str_radix(digits, 16),
            Some(("0b" | "0B", digits)) => u128::from_str_radix(digits, 2),
            _ => digits.parse(),
        };
        match magnitude {
            Ok(magnitude) => Some(Self::whole(negative, magnitude)),
            Err(_) => Some(Self::new(None, text.parse().ok()?)),
        }
    }

    pub fn integer(value: i128) -> Self {
        Self::whole(value < 0, value.unsigned_abs())
    }

    pub fn exceeds(&self, other: &Self) -> bool {
        self.double > other.double
    }

    fn whole(negative: bool, magnitude: u128) -> Self {
        let double = if negative { -(magnitude as f64) } else { magnitude as f64 };
        Self::new(Some((negative && magnitude > 0, magnitude)), double)
    }

    fn new(whole: Option<(bool, u128)>, double: f64) -> Self {
        let shown = Value::from_raw(Raw::F32(double as f32)).as_f64().unwrap_or(double);
        Self { whole, double, single: (double as f32, shown.partial_cmp(&double)) }
    }

    /// Where `value` lies from this number. Text counts if it spells a number, and NaN equals NaN.
    #[inline]
    fn place(&self, value: Raw<'_>) -> Option<Ordering> {
        let both_nan = || self.double.is_nan().then_some(Ordering::Equal);
        match (value, self.whole) {
            (Raw::F32(value), _) => match value.partial_cmp(&self.single.0) {
                Some(Ordering::Equal) => self.single.1,
                None if value.is_nan() => both_nan(),
                place => place,
            },
            (Raw::F64(value), _) if value.is_nan() => both_nan(),
            (Raw::Uint(value), Some(whole)) => Some(compare_whole((false, value), whole)),
            (Raw::Int(value), Some(whole)) => Some(compare_whole((value < 0, value.unsigned_abs()), whole)),
            (Raw::Text(text), _) => spelled_number(text)?.partial_cmp(&self.double),
            _ => value.as_f64()?.partial_cmp(&self.double),
        }
    }
}

#[inline(never)]
fn spelled_number(text: &[u8]) -> Option<f64> {
    std::str::from_utf8(text).ok()?.trim().parse().ok()
}

fn compare_whole(left: (bool, u128), right: (bool, u128)) -> Ordering {
    let by_magnitude = left.1.cmp(&right.1);
    right.0.cmp(&left.0).then(if left.0 { by_magnitude.reverse() } else { by_magnitude })
}
