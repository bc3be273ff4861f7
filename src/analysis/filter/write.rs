//! Writes filters, with values quoted so that they read back.

use std::fmt::{self, Display};

use super::check::Number;
use super::names::{self, Type};
use crate::model::text::{Printable, from_hex};
use crate::model::{EXACT_BYTES, Field, Style, Value, Wire};

/// A filter on a longer value looks for this many of its first bytes.
const LONGEST_VALUE: usize = 256;

/// Text as a value in a filter. Safe to show anywhere.
pub struct Quoted<'a>(pub &'a [u8]);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut escaped = Vec::with_capacity(self.0.len());
        for &byte in self.0 {
            escaped.extend(matches!(byte, b'"' | b'\\').then_some(b'\\'));
            escaped.push(byte);
        }
        write!(f, "\"{}\"", Printable(&escaped))
    }
}

/// A label or choice, in quotes unless it is a plain word.
pub(super) fn as_value(text: &str) -> String {
    let is_word = text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.split('.').all(|part| !part.is_empty() && part.chars().all(|c| c.is_ascii_alphanumeric() || c == '_'));
    if is_word && Number::parse(text).is_none() { text.into() } else { Quoted(text.as_bytes()).to_string() }
}

/// "Filter on this value": a filter for the rows in which this field has this value.
///
/// For a group it asks for presence alone. So it does for a password, since filters travel in links.
pub fn for_field(field: &Field) -> String {
    let id = &field.id;
    let has_value = field.wire != Some(Wire::Group) && !field.is_secret();
    let Some(name) = names::find(id).filter(|_| has_value) else { return id.to_string() };
    let value = match (&field.value, name.style()) {
        (Value::Text(text), _) => return for_text(field, name.holds, text),
        (Value::Integer(code), Style::Enum(codes)) => {
            let label = codes.iter().find(|(known, _)| *known == *code as u64).map(|(_, label)| *label);
            let is_unique = |label: &&str| codes.iter().filter(|(_, own)| own.eq_ignore_ascii_case(label)).count() == 1;
            label.filter(is_unique).map_or_else(|| code.to_string(), as_value)
        }
        (Value::Integer(number @ 0..), Style::Hex) => format!("0x{number:02X}"),
        (value, _) => value.to_string(),
    };
    format!("{id} == {value}")
}

/// A tree keeps text, opaque bytes and very large integers alike as a string.
fn for_text(field: &Field, holds: Type, text: &str) -> String {
    let id = &field.id;
    let compare = |bytes: &[u8], spell: &dyn Fn(&[u8]) -> String| match bytes.split_at_checked(LONGEST_VALUE) {
        Some((start, [_, ..])) => format!("{id} contains {}", spell(start)),
        _ => format!("{id} == {}", spell(bytes)),
    };
    let pairs = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(":");
    // Text that is not UTF-8 has lost bytes in the value, but not in this child.
    let exact = Field::find(&field.children, EXACT_BYTES.id).and_then(|child| from_hex(child.value.as_str()?));
    match (holds, from_hex(text)) {
        (Type::Number, _) => format!("{id} == {text}"),
        (Type::Bytes, Some(bytes)) if !bytes.is_empty() => match field.def.map(|def| def.style) {
            Some(Style::Ipv4) if bytes.len() == 4 => {
                format!("{id} == {}.{}.{}.{}", bytes[0], bytes[1], bytes[2], bytes[3])
            }
            _ => compare(&bytes, &pairs),
        },
        // Without quotes, hex digits match as text and as bytes.
        (Type::Any, Some(_)) if text.len() > LONGEST_VALUE && text.bytes().all(|c| c.is_ascii_hexdigit()) => {
            format!("{id} contains {}", &text[..LONGEST_VALUE])
        }
        _ => match exact.filter(|_| text.contains(char::REPLACEMENT_CHARACTER)) {
            Some(exact) => compare(up_to(&exact, text), &|bytes| Quoted(bytes).to_string()),
            None => compare(text.as_bytes(), &|bytes| Quoted(bytes).to_string()),
        },
    }
}

/// The part of a field's bytes that `text` was read from: all of them, or those before the NUL that ends it.
fn up_to<'a>(bytes: &'a [u8], text: &str) -> &'a [u8] {
    if text.contains('\0') { bytes } else { &bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())] }
}
