//! Which control edits a field, and how its value becomes that control's text and back.

use std::fmt::Write;
use std::net::Ipv4Addr;

use super::Encoder;
use crate::model::text::{Spaced, from_hex, to_hex};
use crate::model::{EXACT_BYTES, Field, FieldDef, Style, Time, Value, Wire};

const NANOS_PER_MILLI: i64 = 1_000_000;
const NANOS_PER_SECOND: i64 = 1_000_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Control {
    /// Its text is `true` or `false`.
    Flag,
    /// Its text is the code in decimal.
    Choice(&'static [(u64, &'static str)]),
    Number,
    /// A date and time in UTC, as a `datetime-local` input spells it.
    Time {
        epoch: i64,
        nanos_per_tick: i64,
    },
    /// Control characters are written as escapes, since a text box drops them.
    Text,
    Password,
    Hex,
    Ipv4,
}

impl Control {
    /// The control for the field at `path`, unless changing its value would change nothing.
    pub fn at(fields: &[Field], path: &[usize], encoder: &Encoder) -> Option<Self> {
        let field = Field::at(fields, path)?;
        let def = field.def.filter(|def| def.style != Style::Row && def.id != EXACT_BYTES.id)?;
        let control = Self::of(field, def)?;
        let encode_with = |value: Value| {
            let mut fields = fields.to_vec();
            set_value(&mut fields, path, value);
            encoder.encode(&fields, false)
        };
        // Only trying tells whether an encoder reads a derived field.
        let is_read = def.wire != Wire::Derived || {
            let unchanged = encoder.encode(fields, false);
            control.other_values(&field.value).into_iter().any(|value| encode_with(value) != unchanged)
        };
        is_read.then_some(control)
    }

    fn of(field: &Field, def: &FieldDef) -> Option<Self> {
        Some(match (field.wire?, def.style, &field.value) {
            (Wire::Group, ..) => return None,
            (.., Value::Bool(_)) => Self::Flag,
            (_, Style::Enum(codes), Value::Integer(_)) => Self::Choice(codes),
            (_, Style::Time { epoch, nanos_per_tick }, Value::Integer(ticks))
                if nanos_per_tick % NANOS_PER_MILLI == 0 && def.time_of((*ticks).into()).is_some() =>
            {
                Self::Time { epoch, nanos_per_tick }
            }
            (Wire::Uint(..) | Wire::Int(..), ..) | (.., Value::Integer(_) | Value::Number(_)) => Self::Number,
            _ if def.secret => Self::Password,
            (_, Style::Ipv4, _) => Self::Ipv4,
            (Wire::Bytes | Wire::FixedBytes(_), ..) => Self::Hex,
            _ => Self::Text,
        })
    }

    fn other_values(self, value: &Value) -> Vec<Value> {
        match (self, value) {
            (Self::Choice(codes), _) => codes.iter().map(|(code, _)| Value::Integer(*code as i64)).collect(),
            (_, Value::Bool(is_set)) => vec![Value::Bool(!is_set)],
            (_, Value::Integer(number)) => vec![Value::Integer(number + 1), Value::Integer(number - 1)],
            _ => vec!["?".into()],
        }
    }

    /// What the control starts with.
    pub fn text_of(self, field: &Field) -> String {
        let (text, number) = (field.value.to_string(), field.value.as_integer());
        let spelled = field.def.and_then(|def| match self {
            Self::Number if def.style == Style::Hex => {
                Some(format!("0x{:01$X}", number?, 2 * def.wire.size().unwrap_or(1)))
            }
            Self::Time { .. } => {
                let time = def.time_of(number?)?.to_string();
                Some(time.trim_end_matches('Z').trim_end_matches(".000").into())
            }
            Self::Hex => Some(Spaced(&from_hex(&text)?).to_string()),
            Self::Ipv4 => Some(Ipv4Addr::from(<[u8; 4]>::try_from(from_hex(&text)?).ok()?).to_string()),
            Self::Text => Some(escape(&text)),
            _ => None,
        });
        spelled.unwrap_or(text)
    }

    /// The value that the control's text stands for. Whether it fits is for the encoder to say.
    pub fn value_of(self, text: &str) -> Result<Value, String> {
        match self {
            Self::Flag => Ok(Value::Bool(text == "true")),
            Self::Choice(_) | Self::Number => number(text.trim()),
            Self::Time { epoch, nanos_per_tick } => ticks(text, epoch, nanos_per_tick),
            Self::Text => unescape(text).map(Value::Text),
            Self::Password => Ok(text.into()),
            Self::Hex => Ok(to_hex(&from_hex(text).ok_or("give pairs of hex digits, such as 7E 00 1F")?).into()),
            Self::Ipv4 => {
                let address = text.trim().parse::<Ipv4Addr>().map_err(|_| "give an address such as 192.0.2.1")?;
                Ok(to_hex(&address.octets()).into())
            }
        }
    }
}

/// The field's children go, since its bit fields and exact bytes would overrule the new value.
pub fn set_value(fields: &mut [Field], path: &[usize], value: Value) {
    if let Some(field) = Field::at_mut(fields, path) {
        (field.value, field.children) = (value, Vec::new());
    }
}

fn number(text: &str) -> Result<Value, String> {
    let spelled = Value::from(text);
    match (spelled.as_integer(), spelled.as_f64()) {
        _ if text.is_empty() => Err("give a number".into()),
        // As text, it could be taken for the label of another code.
        (Some(whole), _) => Ok(whole.try_into().map_or(spelled, Value::Integer)),
        (_, Some(float)) if float.is_infinite() && !text.to_ascii_lowercase().contains("inf") => {
            Err(format!("{text} is too large"))
        }
        _ => Ok(spelled),
    }
}

fn ticks(text: &str, epoch: i64, nanos_per_tick: i64) -> Result<Value, String> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let mut parts = whole.split(['-', 'T', ':']).map(|part| part.parse().unwrap_or(u32::MAX));
    let [date, clock] = [(); 2].map(|()| [(); 3].map(|()| parts.next().unwrap_or(0)));
    let time = Time::local(date, clock).zip(format!("{fraction:0<9.9}").parse().ok());
    let time = time.and_then(|(time, nanos)| time.plus_nanos(nanos)).ok_or("give a full date and time before 2262")?;
    let since = i128::from(time.nanos) - i128::from(epoch) * i128::from(NANOS_PER_SECOND);
    match Time::unix_seconds(epoch) {
        Some(start) if since < 0 => Err(format!("this clock starts at {start}")),
        _ if since % i128::from(nanos_per_tick) != 0 => {
            Err(format!("this clock counts in steps of {} ms", nanos_per_tick / NANOS_PER_MILLI))
        }
        _ => Ok(Value::Integer((since / i128::from(nanos_per_tick)) as i64)),
    }
}

const ESCAPES: [(char, char); 4] = [('\\', '\\'), ('\n', 'n'), ('\r', 'r'), ('\t', 't')];

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match ESCAPES.iter().find(|(plain, _)| *plain == character) {
            Some((_, letter)) => escaped.extend(['\\', *letter]),
            None if character.is_ascii_control() => _ = write!(escaped, "\\x{:02X}", character as u8),
            None => escaped.push(character),
        }
    }
    escaped
}

fn unescape(mut text: &str) -> Result<String, String> {
    let mut plain = String::new();
    while let Some((before, after)) = text.split_once('\\') {
        let named = ESCAPES.iter().find(|(_, letter)| after.starts_with(*letter)).map(|(plain, _)| (*plain, 1));
        let coded = || match from_hex(after.strip_prefix('x')?.get(..2)?)?[..] {
            [byte] if byte.is_ascii() => Some((byte.into(), 3)),
            _ => None,
        };
        let (character, length) = named.or_else(coded).ok_or(r"the escapes are \\, \n, \r, \t and \x00 to \x7F")?;
        plain.push_str(before);
        plain.push(character);
        text = &after[length..];
    }
    Ok(plain + text)
}
