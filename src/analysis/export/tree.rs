//! A row's tree as text, for a terminal or a bug report.

use std::fmt::{self, Display, Formatter};

use super::{protocol_name, status};
use crate::model::text::{Counted, Printable};
use crate::model::{Field, Row, RowKind, Span, Value, Wire};

const BYTES_PER_LINE: usize = 8;
const BYTES_WIDTH: usize = BYTES_PER_LINE * 3;
/// Where a field's id starts, if its label and value leave room.
const TEXT_WIDTH: usize = 52;

/// Shows every byte beside its field. Without `reveal`, a password is masked, as a value and as bytes.
pub fn tree_text(row: &Row, reveal: bool) -> String {
    Tree { row, reveal, masked: if reveal { Vec::new() } else { row.secret_spans() } }.to_string()
}

struct Tree<'a> {
    row: &'a Row,
    reveal: bool,
    masked: Vec<Span>,
}

fn safe(text: &str) -> Printable<'_> {
    Printable(text.as_bytes())
}

impl Display for Tree<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let row = self.row;
        let heading = [
            &row.time.map(|time| time.to_string()).unwrap_or_default(),
            &row.direction.map_or("", |direction| direction.name()).to_ascii_uppercase(),
            row.topic.as_deref().unwrap_or_default(),
            protocol_name(row),
            &if row.kind == RowKind::Frame {
                Counted(row.bytes.len() as u64, "byte").to_string()
            } else {
                String::new()
            },
            status(row),
            &row.summary,
        ];
        write!(f, "#{}", row.index)?;
        heading.iter().filter(|part| !part.is_empty()).try_for_each(|part| write!(f, "  {}", safe(part)))?;
        writeln!(f)?;
        if row.kind != RowKind::Frame {
            return if row.bytes.is_empty() { Ok(()) } else { self.lines(f, 0..row.bytes.len(), "") };
        }
        self.fields(f, &row.fields, 0, None)?;
        for fault in &row.diagnostics {
            write!(f, "  {}", fault.severity.name())?;
            match fault.length {
                0 => {}
                1 => write!(f, " at byte {}", fault.offset)?,
                length => write!(f, " at bytes {}-{}", fault.offset, fault.offset + length - 1)?,
            }
            writeln!(f, ": {}  [{}]", safe(&fault.message), fault.id)?;
        }
        Ok(())
    }
}

impl Tree<'_> {
    /// `shown_by` is a parent that has shown its children's bytes.
    fn fields(&self, f: &mut Formatter<'_>, fields: &[Field], depth: usize, shown_by: Option<&Field>) -> fmt::Result {
        for field in fields {
            let is_secret = field.is_secret() || shown_by.is_some_and(Field::is_secret);
            let value = match &field.value {
                value if is_secret && self.reveal && *value != Value::default() => format!("\"{value}\""),
                _ => field.display.clone(),
            };
            let colon = if value.is_empty() { "" } else { ": " };
            let text = format!("{}{}{colon}{}", "  ".repeat(depth), safe(&field.label), safe(&value));
            let shows_bytes = field.wire != Some(Wire::Group) && shown_by.is_none();
            self.lines(f, if shows_bytes { field.span() } else { 0..0 }, &format!("{text:TEXT_WIDTH$}  {}", field.id))?;
            self.fields(f, &field.children, depth + 1, shown_by.or(shows_bytes.then_some(field)))?;
        }
        Ok(())
    }

    /// The bytes of `span`, with `text` beside their first line.
    fn lines(&self, f: &mut Formatter<'_>, span: Span, mut text: &str) -> fmt::Result {
        if span.is_empty() {
            return writeln!(f, "{:6}  {:BYTES_WIDTH$} {text}", "", "");
        }
        for start in span.clone().step_by(BYTES_PER_LINE) {
            let end = span.end.min(start + BYTES_PER_LINE);
            write!(f, "{start:6} ")?;
            for (at, byte) in (start..).zip(self.row.bytes.get(start..end).unwrap_or_default()) {
                match self.masked.iter().any(|secret| secret.contains(&at)) {
                    true => f.write_str(" ••")?,
                    false => write!(f, " {byte:02X}")?,
                }
            }
            match std::mem::take(&mut text) {
                "" => writeln!(f)?,
                text => writeln!(f, "{:1$}  {text}", "", BYTES_WIDTH - (end - start) * 3)?,
            }
        }
        Ok(())
    }
}
