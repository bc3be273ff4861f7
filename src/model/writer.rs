//! Turns a field tree back into bytes by the definitions that dissectors read with.
//!
//! Leaves tile a frame, so writing them in order gives the frame. What is left to a protocol is to choose the layout
//! of its `Wire::Varying` fields, and afterwards to fill in lengths and checksums and to add escapes.

use std::net::Ipv4Addr;

use super::definition::{FieldDef, Style};
use super::row::Field;
use super::sink::Span;
use super::text::{Printable, from_hex, to_hex};
use super::tree::{EXACT_BYTES, UNREAD};
use super::value::Value;
use super::wire::{Wire, whole_number};

/// Deeper than any tree that a dissector builds.
const MAX_DEPTH: usize = 64;

/// Why fields cannot be encoded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", field.as_ref().map(|id| format!("{id}: ")).unwrap_or_default())]
#[non_exhaustive]
pub struct EncodeError {
    /// The id of the field at fault, if one is.
    pub field: Option<String>,
    pub message: String,
    /// The child indexes that lead to that field.
    pub(crate) path: Vec<usize>,
}

impl EncodeError {
    /// An error of the frame as a whole.
    pub(crate) fn general(message: impl Into<String>) -> Self {
        Self { field: None, message: message.into(), path: Vec::new() }
    }
}

/// A field or group that has been written.
#[derive(Clone, Debug)]
pub struct Placed {
    pub def: &'static FieldDef,
    pub span: Span,
    /// The value as given, with bit fields merged in and an enum's label turned into its code.
    pub value: Value,
    pub path: Vec<usize>,
}

impl Placed {
    /// The value as an unsigned integer, or 0.
    pub fn uint(&self) -> u64 {
        self.value.as_integer().unwrap_or_default() as u64
    }

    pub fn error(&self, message: impl Into<String>) -> EncodeError {
        EncodeError { field: Some(self.def.id.into()), message: message.into(), path: self.path.clone() }
    }
}

/// Writes one `Wire::Varying` field, by `Writer::put` or straight into `Writer::bytes`.
pub type WriteVarying<'a> = dyn FnMut(&mut Writer, &'static FieldDef, &Field) -> Result<(), String> + 'a;

pub struct Writer {
    pub bytes: Vec<u8>,
    /// Everything written so far, derived fields included, each group before its children.
    pub placed: Vec<Placed>,
    /// Leave lengths and checksums as given, right or wrong.
    pub keep_computed: bool,
    definitions: &'static [&'static FieldDef],
    path: Vec<usize>,
}

impl Writer {
    pub fn new(definitions: &'static [&'static FieldDef], keep_computed: bool) -> Self {
        Self { bytes: Vec::new(), placed: Vec::new(), keep_computed, definitions, path: Vec::new() }
    }

    /// Appends `fields` in order. Computed fields get a placeholder, to be set with `fill`.
    pub fn write(&mut self, fields: &[Field], varying: &mut WriteVarying<'_>) -> Result<(), EncodeError> {
        if self.path.len() > MAX_DEPTH {
            return Err(EncodeError::general(format!("fields are nested more than {MAX_DEPTH} deep")));
        }
        for (index, field) in fields.iter().enumerate() {
            self.path.push(index);
            self.write_field(field, varying)?;
            self.path.pop();
        }
        Ok(())
    }

    /// Appends one field in the given layout.
    pub fn put(&mut self, def: &'static FieldDef, wire: Wire, field: &Field) -> Result<(), String> {
        match exact_bytes(def, wire, field) {
            Some(bytes) => self.bytes.extend(bytes),
            None => wire.encode(&field.value, def.divisor, &mut self.bytes)?,
        }
        Ok(())
    }

    /// The latest field written with this definition.
    pub fn latest(&self, def: &'static FieldDef) -> Option<&Placed> {
        self.placed.iter().rev().find(|placed| std::ptr::eq(placed.def, def))
    }

    /// Every field written with this definition.
    pub fn all(&self, def: &'static FieldDef) -> Vec<Placed> {
        self.placed.iter().filter(|placed| std::ptr::eq(placed.def, def)).cloned().collect()
    }

    /// Sets a computed field that has a fixed layout, unless wrong values are kept.
    pub fn fill(&mut self, placed: &Placed, value: u64) -> Result<(), EncodeError> {
        self.fill_as(placed, placed.def.wire, value)
    }

    /// Sets a computed `Wire::Varying` field in the layout that it was written with.
    pub fn fill_as(&mut self, placed: &Placed, wire: Wire, value: u64) -> Result<(), EncodeError> {
        if !self.keep_computed {
            let mut bytes = Vec::new();
            let too_much = |why: String| placed.error(format!("the content does not fit: {why}"));
            wire.encode(&Value::from_raw(value.into()), 1.0, &mut bytes).map_err(too_much)?;
            self.bytes.splice(placed.span.clone(), bytes);
        }
        Ok(())
    }

    fn write_field(&mut self, field: &Field, varying: &mut WriteVarying<'_>) -> Result<(), EncodeError> {
        let def = self.definition(field)?;
        let value = self.value_of(def, field)?;
        let (start, slot) = (self.bytes.len(), self.placed.len());
        self.placed.push(Placed { def, span: start..start, value: value.clone(), path: self.path.clone() });
        if def.wire == Wire::Group {
            self.write(&field.children, varying)?;
        } else {
            let resolved = Field { value, children: field.children.clone(), ..Field::default() };
            let written = match def.wire {
                Wire::Varying => varying(self, def, &resolved),
                wire => self.put(def, wire, &resolved),
            };
            written.map_err(|message| self.error(field, message))?;
        }
        self.placed[slot].span.end = self.bytes.len();
        Ok(())
    }

    fn definition(&self, field: &Field) -> Result<&'static FieldDef, EncodeError> {
        let known =
            field.def.filter(|def| def.id == field.id && self.definitions.iter().any(|d| std::ptr::eq(*d, *def)));
        let mut candidates = self.definitions.iter().copied().chain([&UNREAD]);
        known
            .or_else(|| candidates.find(|def| def.id == field.id))
            .ok_or_else(|| self.error(field, "this protocol has no such field".into()))
    }

    /// The value to write. Bit fields overrule their parent's bits.
    fn value_of(&self, def: &'static FieldDef, field: &Field) -> Result<Value, EncodeError> {
        let mut value = spelled_out(def, &field.value);
        let is_number = !matches!(def.wire, Wire::Group | Wire::Derived | Wire::Bytes | Wire::FixedBytes(_));
        let unset = value == Value::default();
        if is_number && ((def.computed && (unset || !self.keep_computed)) || (unset && !def.bits.is_empty())) {
            value = Value::Integer(0);
        }
        for (index, child) in field.children.iter().enumerate().filter(|_| !def.bits.is_empty()) {
            let at_child = |message: String| {
                let mut error = self.error(child, message);
                error.path.push(index);
                error
            };
            let bits = def.bits.iter().find(|bits| bits.id == child.id);
            let Some((bits, mask)) = bits.and_then(|bits| Some((bits, bits.mask()?))) else {
                return Err(at_child(format!("this is not a bit field of {}", def.id)));
            };
            let parent = whole_number(&value, 1.0, 0, u64::MAX.into()).map_err(|why| self.error(field, why))? as u64;
            let largest = bits.extract(u64::MAX).into();
            let number = whole_number(&spelled_out(bits, &child.value), 1.0, 0, largest).map_err(at_child)? as u64;
            value = Value::from_raw((parent & !mask | number << mask.trailing_zeros()).into());
        }
        Ok(value)
    }

    fn error(&self, field: &Field, message: String) -> EncodeError {
        EncodeError { field: Some(Printable(field.id.as_bytes()).to_string()), message, path: self.path.clone() }
    }
}

/// Accepts an enum's label and a dotted address in place of the value proper.
fn spelled_out(def: &FieldDef, value: &Value) -> Value {
    let converted = value.as_str().and_then(|text| match def.style {
        Style::Ipv4 => Some(Value::Text(to_hex(&text.parse::<Ipv4Addr>().ok()?.octets()))),
        _ => Some(Value::from_raw(def.code_of(text)?.into())),
    });
    converted.unwrap_or_else(|| value.clone())
}

/// The bytes that the field was read from, as long as they still mean its value.
fn exact_bytes(def: &FieldDef, wire: Wire, field: &Field) -> Option<Vec<u8>> {
    let bytes = from_hex(field.children.iter().find(|child| child.id == EXACT_BYTES.id)?.value.as_str()?)?;
    let fits = wire.size().is_none_or(|size| size == bytes.len());
    let meaning = Value::from_raw(def.scale(wire.decode(&bytes)));
    let same_number = !matches!(meaning, Value::Text(_)) && meaning.as_f64() == field.value.as_f64();
    (fits && (same_number || meaning.to_string() == field.value.to_string())).then_some(bytes)
}
