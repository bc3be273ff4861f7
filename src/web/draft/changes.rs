//! The differences between two rows, in the form that marks them on the screen.

use crate::analysis::explain::compare;
use crate::model::{Field, Row, Span};

/// Each pair holds the earlier row, then the later.
#[derive(Debug, Default)]
pub struct Changes {
    pub summary: String,
    /// For each byte, whether the other row lacks it.
    pub bytes: [Vec<bool>; 2],
    pub fields: Vec<Difference>,
}

/// A field's label, with its display text and its bytes in each row that has it.
pub type Difference = (String, [Option<(String, Span)>; 2]);

impl Changes {
    pub fn between(before: &Row, after: &Row) -> Self {
        let comparison = compare(before, after);
        let mut bytes = [before, after].map(|row| vec![false; row.bytes.len()]);
        for (old, new) in comparison.bytes {
            bytes[0][old].fill(true);
            bytes[1][new].fill(true);
        }
        let fields = comparison.fields.into_iter().map(|field| (field.label, [field.left, field.right])).collect();
        Self { summary: comparison.summary, bytes, fields }
    }

    pub fn has_byte(&self, offset: usize) -> bool {
        self.bytes[1].get(offset) == Some(&true)
    }

    /// For a field of the later row that differs: "was 1", or "new".
    pub fn was(&self, field: &Field) -> Option<String> {
        let is_it = |(label, [_, after]): &&Difference| {
            let is_here = after.as_ref().is_some_and(|(shown, span)| *span == field.span() && *shown == field.display);
            is_here && label.ends_with(&*field.label)
        };
        let (_, [before, _]) = self.fields.iter().find(is_it)?;
        Some(before.as_ref().map_or("new".into(), |(shown, _)| format!("was {shown}")))
    }
}
