//! The sink that builds a row's tree, samples, summary and diagnostics.

use std::fmt::{Arguments, Write};

use super::definition::{FieldDef, Role};
use super::diagnostic::DiagnosticDef;
use super::row::{Diagnostic, Field, Sample};
use super::sink::{Channel, Note, Reading, Sink, Span, Wants};
use super::time::Time;
use super::value::{Raw, Value};
use super::wire::Wire;

const MASK: &str = "••••••••";

pub static UNREAD: FieldDef = FieldDef::new(
    "frame.unread",
    "Not decoded",
    Role::Reserved,
    Wire::Bytes,
    "Bytes that decoding could not reach because of a fault before or in them.",
);

pub static EXACT_BYTES: FieldDef = FieldDef::new(
    "frame.exact_bytes",
    "Exact bytes",
    Role::Reserved,
    Wire::Bytes,
    "The field's bytes, kept because its value alone would be written differently.",
);

#[derive(Default)]
pub struct TreeSink {
    /// Leave out fields and samples, as a list of rows does.
    brief: bool,
    /// The levels that are being filled, innermost last, below the one in `fields`.
    parents: Vec<Vec<Field>>,
    source: String,
    pub fields: Vec<Field>,
    pub samples: Vec<Sample>,
    pub diagnostics: Vec<Diagnostic>,
    pub summary: String,
    pub time: Option<Time>,
    pub topic: Option<String>,
}

impl TreeSink {
    /// A sink for the summary, time and diagnostics alone.
    pub fn brief() -> Self {
        Self { brief: true, ..Self::default() }
    }

    /// Gives every byte of `frame` that no field holds a leaf of its own.
    pub fn finish(&mut self, frame: &[u8]) {
        if !self.brief {
            fill_gaps(&mut self.fields, 0..frame.len(), frame);
        }
    }
}

fn fill_gaps(fields: &mut Vec<Field>, within: Span, frame: &[u8]) {
    let unread = |gap: Span| leaf(&UNREAD, Wire::Bytes, gap.clone(), Raw::Bytes(&frame[gap]));
    let mut covered = within.start;
    for mut field in std::mem::take(fields) {
        if field.length > 0 && field.offset > covered {
            fields.push(unread(covered..field.offset));
        }
        if field.length > 0 {
            covered = covered.max(field.span().end);
        }
        if field.wire == Some(Wire::Group) {
            let span = field.span();
            fill_gaps(&mut field.children, span, frame);
        }
        fields.push(field);
    }
    if covered < within.end {
        fields.push(unread(covered..within.end));
    }
}

fn leaf(def: &'static FieldDef, wire: Wire, span: Span, raw: Raw<'_>) -> Field {
    let value = Value::from_raw(raw);
    Field {
        id: def.id.into(),
        label: def.label.into(),
        role: def.role,
        offset: span.start,
        length: span.len(),
        display: if def.secret && value != Value::default() { MASK.into() } else { def.display(raw, def.unit) },
        value,
        unit: def.unit.map(Into::into),
        children: Vec::new(),
        def: Some(def),
        wire: Some(wire),
        covers: None,
    }
}

/// Whether encoding the value gives other bytes: text that is not UTF-8, junk in padding, an unusual NaN, minus zero.
fn loses_bytes(field: &Field, wire: Wire, divisor: f64, bytes: &[u8]) -> bool {
    let is_text = matches!(wire, Wire::Text | Wire::PaddedText(_) | Wire::TerminatedText);
    let mut again = Vec::new();
    (is_text || matches!(wire, Wire::F32(_) | Wire::F64(_) | Wire::SignMagnitude(..)))
        && (wire.encode(&Value::Text(field.value.to_string()), divisor, &mut again).is_err() || again != bytes)
}

impl Sink for TreeSink {
    fn wants(&self) -> Wants {
        let full = !self.brief;
        Wants { fields: full, notes: full, summary: true, samples: full, source: full, ..Wants::NOTHING }
    }

    fn diagnostic(&mut self, def: &'static DiagnosticDef, span: Span, message: Arguments<'_>) {
        let (id, severity, message) = (def.id, def.severity, message.to_string());
        self.diagnostics.push(Diagnostic { id, severity, message, offset: span.start, length: span.len() });
    }

    fn field(&mut self, def: &'static FieldDef, wire: Wire, span: Span, value: Raw<'_>, bytes: &[u8]) {
        let mut field = leaf(def, wire, span.clone(), value);
        if loses_bytes(&field, wire, def.divisor, bytes) {
            let mut exact = Field { role: def.role, ..leaf(&EXACT_BYTES, Wire::Bytes, span, Raw::Bytes(bytes)) };
            if def.secret {
                exact.display = MASK.into();
            }
            field.children.push(exact);
        }
        self.fields.push(field);
    }

    fn enter(&mut self) {
        self.parents.push(std::mem::take(&mut self.fields));
    }

    fn leave(&mut self) {
        let children = std::mem::replace(&mut self.fields, self.parents.pop().unwrap_or_default());
        if let Some(parent) = self.fields.last_mut() {
            let end = children.iter().map(|child| child.span().end).max().unwrap_or_default();
            parent.length = parent.length.max(end.saturating_sub(parent.offset));
            parent.children = children;
        }
    }

    fn note(&mut self, note: Note<'_>) {
        let Some(field) = self.fields.last_mut() else { return };
        match note {
            Note::Label(label) => field.label = label.to_string().into(),
            Note::Display(_) if field.is_secret() => {}
            Note::Display(display) => field.display = display.to_string(),
            Note::Unit(unit) => {
                field.display = format!("{} {unit}", field.display);
                field.unit = Some(unit.to_owned().into());
            }
            Note::Covers(span) => field.covers = Some(span),
        }
    }

    fn summary(&mut self, text: Arguments<'_>) {
        let _ = self.summary.write_fmt(text);
    }

    fn source(&mut self, name: Arguments<'_>) {
        self.source = name.to_string();
    }

    fn time(&mut self, time: Time) {
        self.time = Some(time);
    }

    fn topic(&mut self, name: &str) {
        self.topic = Some(name.into());
    }

    fn sample(&mut self, reading: &Reading<'_>) {
        self.samples.push(Sample {
            source: self.source.clone(),
            channel: match reading.channel {
                Channel::Name(name) => String::from_utf8_lossy(name).into_owned(),
                number => number.to_string(),
            },
            value: Value::from_raw(reading.value),
            unit: reading.unit.map(str::to_owned),
            time: reading.time,
        });
    }
}
