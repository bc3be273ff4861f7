//! Dumps with an offset before each row: xxd, hexdump, od, Wireshark, PowerShell and their like.

mod characters;
mod folds;
mod offsets;
mod row;

use folds::Folds;
use offsets::{Before, Offsets};
pub use row::split_text_column;
use row::{Cells, Layout, Notation, Row};

use super::InputError;
use super::lines::Line;
use super::lists::prefix::{after_stamp, stamping};
use super::output::Output;
use super::prose::{Shape, is_figure, is_nearly_bytes, shape};
use super::registry::{Head, Reader, content};
use super::tokens::{is_decimal, words};

/// Settles what the rows leave open: the order of bytes in a word, and the radix of the offsets.
#[derive(Clone, Copy, PartialEq)]
pub enum Tool {
    Xxd,
    Hexdump,
    Od,
    /// `od -tu1`, where the numbers do not show it.
    OdDecimal,
    Other,
}

struct Dump {
    tool: Tool,
    layout: Layout,
    name: Option<&'static str>,
    rivals: &'static [&'static str],
    offsets: Offsets,
    /// The last row, unless it ended its dump.
    before: Option<Before>,
    last: Cells,
    /// The end of the last row that is held back, since it may turn out to be padding.
    held: usize,
    folds: Folds,
    cells: Cells,
}

fn rows<'a>(head: Head<'a>) -> Vec<Row<'a>> {
    content(head).filter_map(Row::split).filter(|row| row.rest.is_empty() || holds_cells(row)).collect()
}

/// A line such as "2026 report" is no row.
fn holds_cells(row: &Row<'_>) -> bool {
    words(row.rest).next().is_some_and(|word| shape(word) != Shape::Word)
}

/// The column headings `00 01 02 ...` of PowerShell and hex editors.
fn is_ruler(text: &str) -> bool {
    let numbers = words(text)
        .filter(|word| word.len() <= 2 && !text.contains(&format!("({word})")))
        .map(|word| u8::from_str_radix(word, 16).ok());
    let numbers = numbers.skip_while(Option::is_none).take(16);
    numbers.zip(0..).take_while(|(number, column)| *number == Some(*column)).count() >= 8
}

fn unquoted(text: &str) -> &str {
    text.trim_start_matches(['>', ' '])
}

impl Before {
    fn of(cells: &Cells, layout: &Layout) -> Self {
        let zeros = cells.bytes.iter().rev().take_while(|byte| **byte == 0).count();
        let padding = if layout.swapped { zeros.min(cells.last_size().saturating_sub(1)) } else { 0 };
        Self { bytes: cells.bytes.len(), padding, folded: false }
    }
}

/// Follows the offsets of a head as far as they fit. Returns the radixes that are left, and the number of steps.
fn follow(head: Head<'_>, layout: &Layout, tool: Tool) -> (Vec<u32>, usize) {
    let mut offsets = Offsets::new(match tool {
        Tool::Od | Tool::OdDecimal => &[8, 16, 10],
        // Only od counts in octal, and it writes no colon.
        _ if content(head).find_map(Row::split).is_some_and(|row| row.colon) => &[16, 10],
        _ => &[16, 8, 10],
    });
    let (mut before, mut cells, mut steps) = (None::<Before>, Cells::default(), 0);
    for text in content(head) {
        if let (Some(before), "*") = (&mut before, unquoted(text)) {
            before.folded = true;
        }
        let Some(row) = Row::split(text).filter(|row| row.rest.is_empty() || holds_cells(row)) else { continue };
        match before.filter(|before| !row.begins_dump(before.bytes)) {
            Some(before) if offsets.advance(row, before).is_some() => steps += 1,
            None if row.rest.is_empty() || offsets.restart(row) => {}
            _ => break,
        }
        before = layout.read(row.rest, &mut cells).ok().map(|()| Before::of(&cells, layout));
    }
    (offsets.radixes(), steps)
}

pub fn detect(head: Head<'_>) -> Option<&'static str> {
    if characters::detect(head) {
        return Some("od");
    }
    let rows = rows(head);
    let first = *rows.iter().find(|row| !row.rest.is_empty())?;
    let (digits, cell) = (first.offset.len(), first.first_cell().len());
    let has_words = !first.colon && matches!(digits, 6 | 7);
    let layout = Layout::learn(&rows, has_words);
    let (radixes, steps) = follow(head, &layout, Tool::Other);

    let opens = content(head).find(|text| is_nearly_bytes(text) && !is_ruler(text) || Row::split(text).is_some());
    let comes_first = opens.and_then(Row::split).is_some_and(|row| row.offset == first.offset);
    let is_round = first.offset.starts_with('0') && first.offset.ends_with(['0', '8']);
    let stands_apart = first.colon || digits == 7 || (cell < digits && first.indent() > 1);
    let is_wider = cell < digits && first.rest.split_ascii_whitespace().nth(1).is_some();
    let looks_like_offset = comes_first && (is_round && stands_apart || first.is_at_zero() && is_wider);
    let counts_on = steps > usize::from(!first.colon && cell == digits) && (first.is_at_zero() || cell != digits);
    let is_debugger = first.colon && digits >= 6 && cell > 4 && first.first_cell().starts_with("0x");
    let is_dump = match digits {
        // Short offsets look like line numbers, but those are not all round.
        ..4 => {
            let fits = |text| Row::split(text).is_some() || is_ruler(text) || !is_nearly_bytes(text);
            (rows.len() > 1 || layout.text_at.is_some())
                && !first.first_cell().ends_with(':')
                && content(head).all(fits)
        }
        _ => layout.text_at.is_some() || counts_on || looks_like_offset || is_debugger,
    };
    if !is_dump {
        return None;
    }
    let is_hexdump_width =
        matches!((cell, first.indent()), (4, _) | (_, 2..)) && layout.notation != Notation::Numbers(10, 1);
    Some(match digits {
        _ if is_debugger => "hexdump",
        8 if first.colon => "xxd",
        _ if first.colon => "dump",
        7 if radixes.first() == Some(&16) && (is_hexdump_width || !radixes.contains(&8)) => "hexdump",
        6 | 7 => "od",
        8 if first.rest.ends_with('|') => "hexdump",
        4 if cell == 2 => "wireshark",
        8 | 16 if head.iter().any(|line| line.text.starts_with("   ") && is_ruler(line.text)) => "powershell",
        _ => "dump",
    })
}

/// Reads the head as `od -tu1`, if it could be that.
pub fn in_decimal(head: Head<'_>) -> Option<Box<dyn Reader>> {
    (is_unpadded(&rows(head)) && detect(head).is_some()).then(|| start(head, Tool::OdDecimal))
}

fn is_unpadded(rows: &[Row<'_>]) -> bool {
    let is_number = |cell: &str| is_decimal(cell) && cell.len() <= 3 && (cell == "0" || !cell.starts_with('0'));
    !rows.is_empty() && rows.iter().all(|row| row.rest.split_ascii_whitespace().all(is_number))
}

pub fn start(head: Head<'_>, tool: Tool) -> Box<dyn Reader> {
    if let Some(reader) = characters::start(head, tool) {
        return reader;
    }
    let rows = rows(head);
    let mut layout = Layout::learn(&rows, matches!(tool, Tool::Hexdump | Tool::Od));
    let first = rows.iter().find(|row| !row.rest.is_empty());
    let is_debugger = first.is_some_and(|row| row.first_cell().starts_with("0x"));
    if tool == Tool::OdDecimal {
        layout.notation = Notation::Numbers(10, 1);
    }
    // Only -e sets a short group flush right.
    layout.swapped |=
        tool == Tool::Xxd && first.is_some_and(|row| row.indent() > 1 && row.indent() + row.first_cell().len() == 9);
    let name = match (tool, layout.notation) {
        (Tool::Hexdump, _) if first.is_some_and(|row| row.rest.ends_with('|')) => Some("hexdump -C"),
        (Tool::Hexdump, _) if is_debugger => Some("little-endian words"),
        (Tool::Xxd, Notation::Hex) if layout.swapped => Some("xxd -e"),
        (Tool::Xxd, Notation::Numbers(..)) => Some("xxd -b"),
        (Tool::Od, Notation::Numbers(8, _)) => Some("od in octal"),
        (Tool::Od | Tool::OdDecimal, Notation::Numbers(..)) => Some("od in decimal"),
        _ => None,
    };
    let rivals: &[&str] = match tool {
        Tool::Hexdump if is_debugger => &["dump"],
        Tool::Hexdump | Tool::Od if is_unpadded(&rows) => &["hexdump", "od", "decimal"],
        Tool::Hexdump | Tool::Od | Tool::OdDecimal => &["hexdump", "od"],
        // Only -e gives xxd groups of four by default, and swaps them.
        Tool::Xxd
            if layout.order_is_proven || first.is_some_and(|row| row.first_cell().len() != 8 && row.indent() == 1) =>
        {
            &[]
        }
        _ if layout.text_at.is_some() => &["hexdump"],
        _ => &["hexdump", "hex"],
    };
    let (offsets, last, cells) = (Offsets::new(&follow(head, &layout, tool).0), Cells::default(), Cells::default());
    let (before, held, folds) = (None, 0, Folds::default());
    let dump = Dump { tool, layout, name, rivals, offsets, before, last, held, folds, cells };
    stamping(head, Box::new(dump))
}

impl Dump {
    /// Appends what was held back of the last row, less `padding`.
    fn release(&mut self, padding: usize, out: &mut Output) {
        let (bytes, held) = (&self.last.bytes, std::mem::take(&mut self.held));
        out.push(&bytes[bytes.len() - held..bytes.len() - padding]);
    }

    /// Accounts for the bytes between the last row and this one.
    fn reach(&mut self, line: Line<'_>, row: Row<'_>, before: Before, out: &mut Output) -> Result<(), InputError> {
        let distance = self.offsets.step(line, row, before)?;
        self.release((before.bytes as u64).saturating_sub(distance) as usize, out);
        self.folds.expand(&self.last.bytes, before, distance, &mut self.offsets, out)
    }
}

impl Reader for Dump {
    fn line(&mut self, line: Line<'_>, out: &mut Output) -> Result<(), InputError> {
        let text = line.text.trim_ascii();
        if let (Some(before), "*") = (&mut self.before, unquoted(text)) {
            (before.folded, self.folds.place) = (true, line.place(text));
            return Ok(());
        }
        let Some(row) =
            Row::split(text).filter(|row| row.rest.is_empty() || row.offset.starts_with('0') || holds_cells(row))
        else {
            // tshark -P heads each packet with its number and time.
            let is_numbered = after_stamp(text) == text && text.split_ascii_whitespace().nth(1).is_some_and(is_figure);
            let is_heading = is_ruler(text) || is_numbered;
            return if is_heading { out.ignore_line(line) } else { out.pass_over(line, "a row of the dump") };
        };
        match self.before.filter(|before| !row.begins_dump(before.bytes)) {
            Some(before) => self.reach(line, row, before, out)?,
            None if row.rest.is_empty() => return out.ignore_line(line),
            None => {
                self.finish(out)?;
                self.offsets.begin(line, row)?;
            }
        }
        if row.rest.is_empty() {
            self.before = None;
            return self.finish(out);
        }
        self.layout.read(row.rest, &mut self.cells).map_err(|fault| fault.on(line))?;
        std::mem::swap(&mut self.cells, &mut self.last);
        let before = *self.before.insert(Before::of(&self.last, &self.layout));
        self.held = before.padding;
        out.push(&self.last.bytes[..before.bytes - self.held]);
        Ok(())
    }

    fn finish(&mut self, out: &mut Output) -> Result<(), InputError> {
        if let Some(before) = self.before.take() {
            self.folds.end(before)?;
            if before.padding > 0 && self.tool != Tool::Xxd {
                out.count(1, "dump", "without a final offset, so the last zero may be padding");
            }
        }
        self.release(0, out);
        out.line_break();
        Ok(())
    }

    fn name(&self) -> Option<&'static str> {
        self.name
    }

    fn rivals(&self) -> &'static [&'static str] {
        self.rivals
    }
}
