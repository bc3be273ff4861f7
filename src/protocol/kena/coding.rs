//! How numbers travel in 7-bit bytes: as nibbles under a countdown, as 12-bit pairs, and as comma-separated text.

use super::fields::flag;
use crate::model::{Raw, Span};

/// The most digits that a countdown can announce.
pub const MAX_DIGITS: usize = 8;

const FIRST_OF_PAIR: u8 = 0x40;

/// The number in the low nibbles.
#[inline]
pub fn nibble_value(digits: &[u8]) -> u32 {
    digits.iter().fold(0, |value, digit| value << 4 | u32::from(digit & 0xf))
}

/// The same, if there are digits and their high nibbles count down to 0.
#[inline]
pub fn nibble_group(digits: &[u8]) -> Option<u32> {
    let mut left = digits.len();
    digits.first()?;
    digits.iter().try_fold(0, |value, digit| {
        left -= 1;
        (usize::from(digit >> 4) == left).then_some(value << 4 | u32::from(digit & 0xf))
    })
}

/// How many digits the group that begins with this byte has.
#[inline]
pub fn announced_digits(first: u8) -> usize {
    usize::from(first >> 4) + 1
}

pub fn write_nibbles(value: u32, digits: usize, out: &mut Vec<u8>) {
    out.extend((0..digits).rev().map(|left| (left as u8) << 4 | (value >> (4 * left)) as u8 & 0xf));
}

pub fn write_pair(value: u32, out: &mut Vec<u8>) {
    out.extend([FIRST_OF_PAIR | (value >> 6) as u8, value as u8 & 0x3f]);
}

/// The values of nibble or 12-bit data with their places, up to the first fault. Other data have none.
pub fn values(data_type: u8, data: &[u8]) -> impl Iterator<Item = (Span, u32)> {
    let mut position = 0;
    std::iter::from_fn(move || {
        let (length, value) = match (data_type, &data[position..]) {
            (flag::NIBBLES, rest @ &[first, ..]) => {
                let group = rest.get(..announced_digits(first))?;
                (group.len(), nibble_group(group)?)
            }
            (flag::TWELVE_BIT, &[high, low, ..]) if high & !low & FIRST_OF_PAIR != 0 => {
                (2, u32::from(high & 0x3f) << 6 | u32::from(low))
            }
            _ => return None,
        };
        position += length;
        Some((position - length..position, value))
    })
}

/// A number in comma-separated text.
pub struct TextNumber<'a> {
    pub label: Option<&'a [u8]>,
    pub value: Raw<'static>,
    pub unit: Option<&'a str>,
    pub span: Span,
}

/// The word before a number is its label. The word after it is its unit, unless that labels the next number.
pub fn text_numbers(text: &[u8]) -> impl Iterator<Item = TextNumber<'_>> {
    let mut start = 0;
    let listed = if text.contains(&b',') { text } else { &[] };
    let mut cells = listed.split(|byte| *byte == b',').map(move |cell| {
        let (span, cell) = (start..start + cell.len(), cell.trim_ascii());
        start = span.end + 1;
        (span, cell, parse_number(cell))
    });
    let (mut next, mut after_next, mut label) = (cells.next(), cells.next(), None);
    std::iter::from_fn(move || {
        loop {
            let (span, cell, number) = next.take()?;
            (next, after_next) = (after_next.take(), cells.next());
            let Some(value) = number else {
                label = Some(cell).filter(|cell| !cell.is_empty());
                continue;
            };
            let unit = match (&next, &after_next) {
                (_, Some((_, _, Some(_)))) => None,
                (Some((_, word, None)), _) if !word.is_empty() => std::str::from_utf8(word).ok(),
                _ => None,
            };
            // Units are shown as they are, so they must hold no control characters.
            let unit = unit.filter(|unit| !unit.contains(char::is_control));
            return Some(TextNumber { label: label.take(), value, unit, span });
        }
    })
}

/// The number that comma-separated text has been cut in, between `before` and `after`.
pub fn split_number(before: &[u8], after: &[u8]) -> Option<Box<str>> {
    let is_comma = |byte: &u8| *byte == b',';
    let (start, end) = (before.rsplit(is_comma).next()?, after.split(is_comma).next()?);
    let is_list = start.len() < before.len() || end.len() < after.len();
    let (start, end) = (start.trim_ascii_start(), end.trim_ascii_end());
    let whole = (is_list && !start.is_empty() && !end.is_empty()).then(|| [start, end].concat())?;
    parse_number(&whole).and_then(|_| String::from_utf8(whole).ok()).map(Into::into)
}

pub fn parse_number(cell: &[u8]) -> Option<Raw<'static>> {
    // Also keeps out "inf" and "nan", which may be words.
    let text = std::str::from_utf8(cell).ok().filter(|text| text.ends_with(|c: char| c.is_ascii_digit()))?;
    let float = || text.parse::<f64>().ok().filter(|number| number.is_finite()).map(Raw::from);
    text.parse::<i64>().ok().map(Raw::from).or_else(float)
}
