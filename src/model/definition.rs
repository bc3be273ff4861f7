//! Field definitions. One serves the tree, byte map, filter, export, editor and reference.

use serde::Serialize;

use super::text::{Counted, Spaced};
use super::time::{Clock, Time};
use super::value::Raw;
use super::wire::Wire;

/// How many opaque bytes a field's display text spells out.
const BYTES_SHOWN: usize = 24;

/// What a field is for. It sets the field's colour, the same in every protocol.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    Framing,
    Address,
    Length,
    Control,
    Time,
    #[default]
    Payload,
    Checksum,
    Reserved,
}

impl Role {
    /// The name that JSON uses.
    pub fn name(self) -> &'static str {
        ["framing", "address", "length", "control", "time", "payload", "checksum", "reserved"][self as usize]
    }
}

/// How a value is shown to people, and which control edits it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Plain,
    Hex,
    /// Codes with their labels.
    Enum(&'static [(u64, &'static str)]),
    /// A count of ticks since `epoch`, which is in Unix seconds.
    Time {
        epoch: i64,
        nanos_per_tick: i64,
    },
    /// Four bytes, shown dotted.
    Ipv4,
    /// The index of another row, which the page links to.
    Row,
}

#[derive(Debug, PartialEq)]
pub struct FieldDef {
    /// Stable, and unique across protocols: `kena.from`.
    pub id: &'static str,
    pub label: &'static str,
    pub role: Role,
    pub wire: Wire,
    /// One line of explanation.
    pub help: &'static str,
    pub style: Style,
    pub unit: Option<&'static str>,
    /// The value is the integer on the wire divided by this.
    pub divisor: f64,
    /// Bit fields within this integer. The cursor reports them by itself.
    pub bits: &'static [&'static FieldDef],
    /// The encoder works this field out: a length, a count or a checksum.
    pub computed: bool,
    /// Masked until the user reveals it.
    pub secret: bool,
}

impl FieldDef {
    pub const fn new(id: &'static str, label: &'static str, role: Role, wire: Wire, help: &'static str) -> Self {
        let (style, unit, divisor, bits) = (Style::Plain, None, 1.0, &[]);
        Self { id, label, role, wire, help, style, unit, divisor, bits, computed: false, secret: false }
    }

    pub const fn style(self, style: Style) -> Self {
        Self { style, ..self }
    }

    pub const fn hex(self) -> Self {
        self.style(Style::Hex)
    }

    pub const fn codes(self, codes: &'static [(u64, &'static str)]) -> Self {
        self.style(Style::Enum(codes))
    }

    pub const fn unit(self, unit: &'static str) -> Self {
        Self { unit: Some(unit), ..self }
    }

    pub const fn divided_by(self, divisor: f64) -> Self {
        Self { divisor, ..self }
    }

    pub const fn bits(self, bits: &'static [&'static FieldDef]) -> Self {
        Self { bits, ..self }
    }

    pub const fn computed(self) -> Self {
        Self { computed: true, ..self }
    }

    pub const fn secret(self) -> Self {
        Self { secret: true, ..self }
    }

    /// The label of an enum's code.
    #[inline]
    pub fn label_of(&self, code: u64) -> Option<&'static str> {
        let Style::Enum(codes) = self.style else { return None };
        codes.iter().find(|(known, _)| *known == code).map(|(_, label)| *label)
    }

    /// The code that an enum's label stands for, in any case.
    pub fn code_of(&self, label: &str) -> Option<u64> {
        let Style::Enum(codes) = self.style else { return None };
        codes.iter().find(|(_, known)| known.eq_ignore_ascii_case(label)).map(|(code, _)| *code)
    }

    /// The mask of a bit field.
    pub fn mask(&self) -> Option<u64> {
        match self.wire {
            Wire::Bits(mask) | Wire::Flag(mask) => Some(mask),
            _ => None,
        }
    }

    /// The value of this bit field within its parent's value.
    #[inline(always)]
    pub fn extract(&self, parent: u64) -> u64 {
        self.mask().map_or(parent, |mask| (parent & mask) >> mask.trailing_zeros())
    }

    /// A number from the wire, scaled to the field's unit.
    #[inline(always)]
    pub fn scale<'a>(&self, raw: Raw<'a>) -> Raw<'a> {
        if self.divisor == 1.0 { raw } else { raw.as_f64().map_or(raw, |number| Raw::F64(number / self.divisor)) }
    }

    /// The time that a count of ticks stands for.
    pub fn time_of(&self, ticks: i128) -> Option<Time> {
        let Style::Time { epoch, nanos_per_tick } = self.style else { return None };
        let nanos = ticks.checked_mul(nanos_per_tick.into())?.checked_add(i128::from(epoch) * 1_000_000_000)?;
        Some(Time::new(nanos.try_into().ok()?, Clock::Utc))
    }

    /// The value for people, with its unit. Safe to show anywhere.
    pub fn display(&self, value: Raw<'_>, unit: Option<&str>) -> String {
        let digits = self.wire.size().unwrap_or(1) * 2;
        let shown = match (self.style, value, value.as_integer()) {
            (Style::Enum(_), _, Some(code)) => {
                return self.label_of(code as u64).map_or_else(|| format!("unknown (0x{code:02X})"), str::to_owned);
            }
            (Style::Time { .. }, _, Some(ticks)) => {
                return self.time_of(ticks).map_or_else(|| format!("{ticks} (no date)"), |time| time.to_string());
            }
            (Style::Hex, _, Some(number)) => format!("0x{number:0digits$X}"),
            (Style::Row, _, Some(row)) => format!("#{row}"),
            (Style::Ipv4, Raw::Bytes(&[a, b, c, d]), _) => format!("{a}.{b}.{c}.{d}"),
            (_, Raw::Text(_), _) if self.wire != Wire::Derived => format!("\"{value}\""),
            (_, Raw::Bytes(bytes), _) if bytes.len() > BYTES_SHOWN => {
                format!("{} … ({})", Spaced(&bytes[..BYTES_SHOWN]), Counted(bytes.len() as u64, "byte"))
            }
            _ => value.to_string(),
        };
        match unit {
            Some(unit) => format!("{shown} {unit}"),
            None => shown,
        }
    }
}
