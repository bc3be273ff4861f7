//! One line for each row.

use std::io::{self, Write};

use super::{protocol_name, status};
use crate::model::text::Printable;
use crate::model::{Row, RowKind, Severity};
use crate::protocol::PROTOCOLS;

const HEADINGS: [&str; 7] = ["#", "time", "dir", "protocol", "bytes", "status", "topic"];
/// A longer topic pushes its own summary aside, and not everyone's.
const WIDEST: usize = 48;

/// Rows are written as they come, so a column appears, under a new heading line, with the first row that fills it.
pub(super) struct Table {
    /// 0 for a column that has not appeared.
    widths: [usize; 7],
    has_headings: bool,
}

impl Default for Table {
    fn default() -> Self {
        let protocol = PROTOCOLS.iter().map(|protocol| protocol.name.len()).max().unwrap_or(0);
        Self { widths: [6, 0, 0, protocol, 5, 7, 0], has_headings: false }
    }
}

impl Table {
    pub fn write(&mut self, row: &Row, out: &mut dyn Write) -> io::Result<()> {
        let cells: [&str; 7] = [
            &row.index.to_string(),
            &row.time.map(|time| time.to_string()).unwrap_or_default(),
            &row.direction.map_or("", |direction| direction.name()).to_ascii_uppercase(),
            protocol_name(row),
            &row.bytes.len().to_string(),
            status(row),
            &Printable(row.topic.as_deref().unwrap_or_default().as_bytes()).to_string(),
        ];
        for ((width, cell), heading) in self.widths.iter_mut().zip(cells).zip(HEADINGS) {
            if !cell.is_empty() {
                self.has_headings &= *width > 0;
                *width = cell.chars().count().clamp(heading.len(), WIDEST).max(*width);
            }
        }
        if !std::mem::replace(&mut self.has_headings, true) {
            self.write_cells(HEADINGS, out)?;
            writeln!(out, "summary")?;
        }
        self.write_cells(cells, out)?;
        write!(out, "{}", Printable(row.summary.as_bytes()))?;
        let faults =
            row.diagnostics.iter().filter(|fault| row.kind == RowKind::Frame && fault.severity > Severity::Note);
        // Of equally grave faults the first is the cause.
        match faults.rev().max_by_key(|fault| fault.severity) {
            Some(fault) => writeln!(out, "  [{}]", Printable(fault.message.as_bytes())),
            None => writeln!(out),
        }
    }

    fn write_cells(&self, cells: [&str; 7], out: &mut dyn Write) -> io::Result<()> {
        for ((cell, width), heading) in cells.into_iter().zip(self.widths).zip(HEADINGS) {
            match heading {
                _ if width == 0 => {}
                "#" | "bytes" => write!(out, "{cell:>width$}  ")?,
                _ => write!(out, "{cell:width$}  ")?,
            }
        }
        Ok(())
    }
}
