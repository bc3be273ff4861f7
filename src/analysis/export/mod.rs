//! Writes rows in the formats that users take away, a row at a time.
//!
//! No text format lets a control character of a device through, and no CSV cell is a formula.

mod samples;
mod table;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod tree;

use std::io::{self, Write};

pub use tree::tree_text;

use super::RowView;
use crate::model::text::Spaced;
use crate::model::{Row, RowKind, Severity};
use samples::SampleSheet;
use table::Table;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Tree,
    #[cfg_attr(target_arch = "wasm32", allow(dead_code, reason = "the page has its own list"))]
    Table,
    Jsonl,
    Csv,
    WideCsv,
    Hex,
    Raw,
}

/// For the command line.
#[cfg(not(target_arch = "wasm32"))]
impl Format {
    pub const ALL: [Self; 7] = [Self::Tree, Self::Table, Self::Jsonl, Self::Csv, Self::WideCsv, Self::Hex, Self::Raw];

    /// As `--output` takes it.
    pub fn id(self) -> &'static str {
        ["tree", "table", "jsonl", "csv", "csv-wide", "hex", "raw"][self as usize]
    }

    pub fn about(self) -> &'static str {
        match self {
            Self::Tree => "Each frame's fields and bytes, as text",
            Self::Table => "One line for each row",
            Self::Jsonl => "One JSON object for each row",
            Self::Csv => "Samples as CSV, one to a line",
            Self::WideCsv => "Samples as CSV, one column for each channel",
            Self::Hex => "One line of hex for each row",
            Self::Raw => "The rows' bytes",
        }
    }
}

impl Format {
    /// For a file name.
    pub fn extension(self) -> &'static str {
        ["txt", "txt", "jsonl", "csv", "csv", "hex", "bin"][self as usize]
    }

    /// Whether every row must go through `Exporter::survey` before the first is written.
    pub fn needs_survey(self) -> bool {
        self == Self::WideCsv
    }
}

/// Call `write` for each row to export, then `finish`.
pub struct Exporter {
    format: Format,
    reveal: bool,
    table: Table,
    sheet: SampleSheet,
}

impl Exporter {
    /// With `reveal`, a tree shows passwords. A table never holds any, and the other formats keep all data.
    pub fn new(format: Format, reveal: bool) -> Self {
        Self { format, reveal, table: Table::default(), sheet: SampleSheet::new(format == Format::WideCsv) }
    }

    /// Learns the columns that the row needs. Fails if there are more than a spreadsheet takes.
    pub fn survey(&mut self, row: &RowView<'_>) -> io::Result<()> {
        self.sheet.survey(row)
    }

    pub fn write(&mut self, row: &RowView<'_>, out: &mut dyn Write) -> io::Result<()> {
        match self.format {
            Format::Tree => writeln!(out, "{}", tree_text(&row.to_row(), self.reveal)),
            Format::Table => self.table.write(&row.to_brief_row(), out),
            Format::Jsonl => writeln!(out, "{}", json_line(&row.to_row())?),
            Format::Csv | Format::WideCsv => self.sheet.write(row, out),
            Format::Hex if row.bytes().is_empty() => Ok(()),
            Format::Hex => writeln!(out, "{}", Spaced(row.bytes())),
            Format::Raw => out.write_all(row.bytes()),
        }
    }

    pub fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        match self.format {
            Format::Csv | Format::WideCsv => self.sheet.write_header(out),
            _ => Ok(()),
        }
    }

    /// How many samples a CSV leaves out because their frames are bad.
    pub fn samples_left_out(&self) -> u64 {
        self.sheet.left_out
    }
}

/// JSON escapes only the C0 controls. The others can steer a terminal too, and stand only within strings.
fn json_line(row: &Row) -> io::Result<String> {
    let steers = |c: char| matches!(c, '\u{7f}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let json = serde_json::to_string(row)?;
    if !json.contains(steers) {
        return Ok(json);
    }
    let mut safe = String::with_capacity(json.len());
    for character in json.chars() {
        match steers(character) {
            true => safe += &format!("\\u{:04x}", u32::from(character)),
            false => safe.push(character),
        }
    }
    Ok(safe)
}

fn protocol_name(row: &Row) -> &'static str {
    row.protocol.and_then(crate::protocol::by_id).map_or("", |protocol| protocol.name)
}

/// One word for how the row is doing.
fn status(row: &Row) -> &'static str {
    match (row.kind, row.diagnostics.iter().map(|diagnostic| diagnostic.severity).max()) {
        (RowKind::Frame, Some(Severity::Error)) => "bad",
        (RowKind::Frame, Some(Severity::Warning)) => "warning",
        (RowKind::Frame, _) => "ok",
        (kind, _) => kind.name(),
    }
}
