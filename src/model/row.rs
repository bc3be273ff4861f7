//! A fully decoded row, as the library, `--output jsonl` and the JavaScript API give it.

use std::borrow::Cow;

use serde::ser::SerializeStruct;
use serde::{Deserialize, Serialize, Serializer};

use super::definition::{FieldDef, Role};
use super::diagnostic::Severity;
use super::sink::Span;
use super::text::to_hex;
use super::time::Time;
use super::value::Value;
use super::wire::Wire;

/// What a row's bytes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum RowKind {
    Frame,
    /// Bytes that belong to no frame.
    Noise,
    /// Legal filler between frames.
    Idle,
    /// Something that happened on the link, such as an overrun. It has no bytes.
    Event,
}

impl RowKind {
    /// The name that JSON uses.
    pub fn name(self) -> &'static str {
        ["frame", "noise", "idle", "event"][self as usize]
    }
}

/// Which way bytes travelled, seen from whatever recorded them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Rx,
    Tx,
}

impl Direction {
    /// The name that JSON uses.
    pub fn name(self) -> &'static str {
        ["rx", "tx"][self as usize]
    }
}

/// One frame, or one stretch of anything else. Rows tile their capture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    pub index: u64,
    pub kind: RowKind,
    /// The protocol's id; `None` for noise and events.
    pub protocol: Option<&'static str>,
    /// The number of bytes in all earlier rows.
    pub offset: u64,
    pub bytes: Vec<u8>,
    /// Whether no diagnostic is an error.
    pub valid: bool,
    pub summary: String,
    /// When it was captured or, failing that, the time that the frame states.
    pub time: Option<Time>,
    pub direction: Option<Direction>,
    pub topic: Option<String>,
    pub fields: Vec<Field>,
    pub samples: Vec<Sample>,
    pub diagnostics: Vec<Diagnostic>,
}

/// A node of a frame's tree. Encoding reads only `id`, `value` and `children`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Field {
    pub id: Cow<'static, str>,
    #[serde(skip_deserializing)]
    pub label: Cow<'static, str>,
    #[serde(skip_deserializing)]
    pub role: Role,
    /// Counts from the start of the row.
    #[serde(skip_deserializing)]
    pub offset: usize,
    /// Bit fields share their bytes; derived fields have none.
    #[serde(skip_deserializing)]
    pub length: usize,
    #[serde(default)]
    pub value: Value,
    /// For people: safe to print, and masked for a password.
    #[serde(skip_deserializing)]
    pub display: String,
    #[serde(skip_deserializing)]
    pub unit: Option<Cow<'static, str>>,
    #[serde(default)]
    pub children: Vec<Field>,
    #[serde(skip)]
    pub(crate) def: Option<&'static FieldDef>,
    /// The layout as read.
    #[serde(skip)]
    pub(crate) wire: Option<Wire>,
    /// The bytes that this checksum or length covers.
    #[serde(skip)]
    pub(crate) covers: Option<Span>,
}

impl Field {
    /// A field to encode.
    pub fn new(id: impl Into<Cow<'static, str>>, value: impl Into<Value>) -> Self {
        Self { id: id.into(), value: value.into(), ..Self::default() }
    }

    /// A field to encode that holds others.
    pub fn group(id: impl Into<Cow<'static, str>>, children: Vec<Field>) -> Self {
        Self { id: id.into(), children, ..Self::default() }
    }

    /// The first field with this id, at any depth.
    pub fn find<'a>(fields: &'a [Field], id: &str) -> Option<&'a Field> {
        Self::walk(fields).find(|field| field.id == id)
    }

    /// The first field with this id, at any depth, for changing it.
    pub fn find_mut<'a>(fields: &'a mut [Field], id: &str) -> Option<&'a mut Field> {
        fields
            .iter_mut()
            .find_map(|field| if field.id == id { Some(field) } else { Self::find_mut(&mut field.children, id) })
    }

    /// Every field, each before its children.
    pub fn walk(fields: &[Field]) -> impl Iterator<Item = &Field> {
        let mut stack: Vec<&Field> = fields.iter().rev().collect();
        std::iter::from_fn(move || {
            let field = stack.pop()?;
            stack.extend(field.children.iter().rev());
            Some(field)
        })
    }

    /// The field that these child indexes lead to.
    pub(crate) fn at<'a>(fields: &'a [Field], path: &[usize]) -> Option<&'a Field> {
        let (first, rest) = path.split_first()?;
        rest.iter().try_fold(fields.get(*first)?, |field, index| field.children.get(*index))
    }

    pub(crate) fn at_mut<'a>(fields: &'a mut [Field], path: &[usize]) -> Option<&'a mut Field> {
        let (first, rest) = path.split_first()?;
        rest.iter().try_fold(fields.get_mut(*first)?, |field, index| field.children.get_mut(*index))
    }

    /// The path to the innermost field that holds the byte at `offset`. Bit fields count as part of their parent.
    pub(crate) fn path_to_byte(fields: &[Field], offset: usize) -> Vec<usize> {
        let holds = |field: &Field| field.span().contains(&offset);
        let (mut path, mut level) = (Vec::new(), fields);
        while let Some(index) = level.iter().position(holds) {
            path.push(index);
            level = if level[index].wire == Some(Wire::Group) { &level[index].children } else { &[] };
        }
        path
    }

    pub(crate) fn span(&self) -> Span {
        self.offset..self.offset + self.length
    }

    pub(crate) fn is_secret(&self) -> bool {
        self.def.is_some_and(|def| def.secret)
    }
}

/// One measurement.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sample {
    /// The device: an origin, MAC or address.
    pub source: String,
    pub channel: String,
    pub value: Value,
    pub unit: Option<String>,
    #[serde(serialize_with = "dated")]
    pub time: Option<Time>,
}

/// Something wrong or worth knowing, on the bytes that it concerns.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    pub id: &'static str,
    pub severity: Severity,
    pub message: String,
    /// Counts from the start of the row.
    pub offset: usize,
    pub length: usize,
}

impl Diagnostic {
    pub(crate) fn span(&self) -> Span {
        self.offset..self.offset + self.length
    }
}

fn rfc3339(time: Option<Time>) -> Option<String> {
    time.filter(|time| time.has_date()).map(|time| time.to_string())
}

fn dated<S: Serializer>(time: &Option<Time>, serializer: S) -> Result<S::Ok, S::Error> {
    rfc3339(*time).serialize(serializer)
}

impl Serialize for Row {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let elapsed = self.time.filter(|time| !time.has_date());
        let mut row = serializer.serialize_struct("Row", 14 + usize::from(elapsed.is_some()))?;
        row.serialize_field("index", &self.index)?;
        row.serialize_field("kind", &self.kind)?;
        row.serialize_field("protocol", &self.protocol)?;
        row.serialize_field("offset", &self.offset)?;
        row.serialize_field("length", &self.bytes.len())?;
        row.serialize_field("hex", &to_hex(&self.bytes))?;
        row.serialize_field("valid", &self.valid)?;
        row.serialize_field("summary", &self.summary)?;
        row.serialize_field("time", &rfc3339(self.time))?;
        if let Some(elapsed) = elapsed {
            row.serialize_field("elapsed", &elapsed.seconds())?;
        }
        row.serialize_field("direction", &self.direction)?;
        row.serialize_field("topic", &self.topic)?;
        row.serialize_field("fields", &self.fields)?;
        row.serialize_field("samples", &self.samples)?;
        row.serialize_field("diagnostics", &self.diagnostics)?;
        row.end()
    }
}

impl Row {
    /// Where the row holds passwords.
    pub(crate) fn secret_spans(&self) -> Vec<Span> {
        let filled = |field: &&Field| field.is_secret() && field.value != Value::default();
        Field::walk(&self.fields).filter(filled).map(Field::span).collect()
    }
}
