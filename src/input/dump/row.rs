//! One row of a dump: an offset, cells of one or more bytes, and perhaps the same bytes as text.

use crate::input::lists::prefix::after_stamp;
use crate::input::prose::{Shape, shape};
use crate::input::tokens::{Cause, Fault, is_decimal, is_hex, push_pairs, split_while, words};

/// The most cells in a row whose text column is searched for by its content.
const MAX_SEARCHED_CELLS: usize = 320;

/// The most words of a label before a row.
const MAX_LABEL_WORDS: usize = 8;

/// The rows from which a layout is learnt.
const SAMPLE_ROWS: usize = 64;

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub offset: &'a str,
    pub colon: bool,
    /// A logger's label stands before it.
    pub labelled: bool,
    /// Empty on the line that gives a dump's length.
    pub rest: &'a str,
}

impl<'a> Row<'a> {
    /// Finds the row behind any quote marks, time, direction and label.
    pub fn split(text: &'a str) -> Option<Self> {
        if let Some(row) = Self::at(text) {
            return Some(row);
        }
        let mut rest = after_stamp(text).trim_start_matches(['>', '<', ' ']);
        let mut row = Self::at(rest);
        for _ in 0..MAX_LABEL_WORDS {
            let Some((piece, after)) = rest.split_once(' ').filter(|_| row.is_none()) else { break };
            if !piece.ends_with([')', ']']) && words(piece).next().is_some_and(|word| shape(word) != Shape::Word) {
                break;
            }
            rest = after.trim_ascii_start();
            // "Date: 2026 01 02" is no row.
            let is_row = |row: &Self| !row.rest.is_empty() && (row.offset.len() > 4 || row.offset.starts_with('0'));
            row = Self::at(rest).filter(|row| piece.ends_with([':', ']', '>', '-']) && is_row(row));
            row = row.map(|row| Self { labelled: true, ..row });
        }
        row
    }

    fn at(text: &'a str) -> Option<Self> {
        let text = text.trim_ascii_start();
        // WinDbg splits a long address with a backtick.
        let text = if text.get(8..9) == Some("`") && is_hex(&text[..8]) { &text[9..] } else { text };
        let (offset, rest) = split_while(text.strip_prefix("0x").unwrap_or(text), u8::is_ascii_hexdigit);
        // gdb names the symbol.
        let after_symbol = || Some(rest.strip_prefix(" <")?.split_once(">:")?.1);
        let after_colon = rest.strip_prefix(':').or_else(|| rest.strip_prefix("h:")).or_else(after_symbol);
        let rest = after_colon.unwrap_or(rest);
        let is_row = match offset.len() {
            2 | 3 => after_colon.is_some() && offset.ends_with(['0', '8']) && rest.starts_with([' ', '\t']),
            length => (4..=16).contains(&length) && (rest.is_empty() || rest.starts_with([' ', '\t'])),
        };
        let rest =
            rest.trim_ascii_start().strip_prefix(['|', '-', '=']).filter(|rest| rest.starts_with(' ')).unwrap_or(rest);
        is_row.then_some(Self { offset, colon: after_colon.is_some(), labelled: false, rest: rest.trim_ascii_end() })
    }

    /// Whether a new dump begins here, after a row of this many bytes. Loggers print each buffer at its address.
    pub fn begins_dump(&self, bytes_before: usize) -> bool {
        self.is_at_zero()
            || self.labelled && self.offset.len() >= 8 && !self.offset.starts_with('0') && bytes_before < 16
    }

    pub fn is_at_zero(&self) -> bool {
        self.offset.bytes().all(|digit| digit == b'0')
    }

    pub fn first_cell(&self) -> &'a str {
        self.rest.split_ascii_whitespace().next().unwrap_or_default()
    }

    pub fn indent(&self) -> usize {
        self.rest.len() - self.rest.trim_ascii_start().len()
    }
}

/// The bytes of a row.
#[derive(Default)]
pub struct Cells {
    pub bytes: Vec<u8>,
    /// After each cell: the position in the text, and the number of bytes.
    ends: Vec<(usize, usize)>,
}

impl Cells {
    /// The bytes in the last cell.
    pub fn last_size(&self) -> usize {
        self.bytes.len() - self.ends.iter().rev().nth(1).map_or(0, |(_, bytes)| *bytes)
    }

    fn keep(&mut self, count: usize) {
        self.ends.truncate(count);
        self.bytes.truncate(self.ends.last().map_or(0, |(_, bytes)| *bytes));
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    Hex,
    /// Numbers in this radix, each of this many bytes.
    Numbers(u32, usize),
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub notation: Notation,
    /// Cells are little-endian words.
    pub swapped: bool,
    /// The text column has shown the order of the bytes in a cell.
    pub order_is_proven: bool,
    /// Where the text column begins, counted from the end of the offset.
    pub text_at: Option<usize>,
}

impl Layout {
    /// `words` is for od and hexdump, which print little-endian words and know other radixes.
    pub fn learn(rows: &[Row<'_>], words: bool) -> Self {
        let rows: Vec<Row<'_>> = rows.iter().copied().filter(|row| !row.rest.is_empty()).take(SAMPLE_ROWS).collect();
        let notation = if words { notation_of(&rows) } else { Notation::Hex };
        let usual = Self { notation, swapped: words, order_is_proven: false, text_at: None };
        let bits = Self { notation: Notation::Numbers(2, 1), ..usual }.with_text_column(&rows);
        if bits.1.0 == rows.len() && rows.first().is_some_and(|row| row.first_cell().len() == 8) {
            return bits.0;
        }
        let (usual, other) = (usual.with_text_column(&rows), Self { swapped: !words, ..usual }.with_text_column(&rows));
        Self { order_is_proven: usual.1 != other.1, ..if other.1 > usual.1 { other.0 } else { usual.0 } }
    }

    /// Finds the text column. Counts the rows that bear it out, and those whose spaces are in place too.
    fn with_text_column(self, rows: &[Row<'_>]) -> (Self, (usize, usize)) {
        let (mut cells, mut found, mut exact) = (Cells::default(), Vec::new(), 0);
        for row in rows {
            self.take_cells(row.rest, &mut cells);
            if let Some(count) = self.cells_before_text(row.rest, &cells) {
                let (end, bytes) = cells.ends[count - 1];
                let blanks = cells.bytes.iter().take_while(|byte| **byte == b' ').count();
                let text = row.rest[end..].trim_ascii_start();
                let blanks = if text.starts_with(['|', '>']) { 0 } else { blanks };
                let agree = |(character, byte): (char, &u8)| (character == ' ') == (*byte == b' ');
                exact +=
                    usize::from(text.trim_start_matches(['|', '>']).chars().zip(&cells.bytes[blanks..]).all(agree));
                found.push((std::cmp::Reverse(bytes), (row.rest.len() - text.len()).saturating_sub(blanks)));
            }
        }
        (Self { text_at: found.iter().min().map(|(_, at)| *at), ..self }, (found.len(), exact))
    }

    pub fn read<'a>(&self, text: &'a str, cells: &mut Cells) -> Result<(), Fault<'a>> {
        // By position first, which holds whatever the text column says.
        if let Some((left, right)) = self.text_at.and_then(|at| text.split_at_checked(at))
            && left.ends_with(' ')
            && self.take_cells(left, cells).trim_ascii().is_empty()
            && right.chars().count() <= cells.bytes.len() + 4
        {
            return Ok(());
        }
        let rest = self.take_cells(text, cells).trim_ascii_start();
        if let Some(count) = self.cells_before_text(text, cells).or_else(|| self.cells_before_gap(text, cells)) {
            cells.keep(count);
            return Ok(());
        }
        let word = rest.split_ascii_whitespace().next().unwrap_or_default();
        let is_text =
            rest.starts_with(['|', '>', '#']) || rest.chars().count() == cells.bytes.len() && self.text_at.is_none();
        match self.notation {
            _ if !cells.bytes.is_empty() && (rest.is_empty() || is_text) => Ok(()),
            Notation::Numbers(..) if is_decimal(word) => Err(Fault(word, Cause::Misfit)),
            Notation::Numbers(..) => Err(Fault(word, Cause::NotDecimal)),
            Notation::Hex if is_hex(word) && word.len().is_multiple_of(2) => Err(Fault(word, Cause::Misfit)),
            Notation::Hex => Err(Fault::in_hex(word)),
        }
    }

    /// Takes all that could be cells, and returns what follows them.
    fn take_cells<'a>(&self, text: &'a str, cells: &mut Cells) -> &'a str {
        cells.keep(0);
        let (mut rest, mut width) = (text, None);
        loop {
            // Some tools mark the middle of a row with a dash.
            let start = rest.strip_prefix('-').unwrap_or(rest).trim_ascii_start();
            let (digits, after) = split_while(start.strip_prefix("0x").unwrap_or(start), u8::is_ascii_hexdigit);
            let ends_well = after.is_empty()
                || after.starts_with([' ', '\t', '|'])
                || after.starts_with('-') && cells.ends.len() == 7;
            let (width, from) = (*width.get_or_insert(digits.len()), cells.bytes.len());
            match self.notation {
                _ if digits.is_empty() || !ends_well => return rest,
                Notation::Hex if digits.len() > width || digits.len() % 2 == 1 => return rest,
                Notation::Hex => push_pairs(digits, &mut cells.bytes),
                Notation::Numbers(radix, size) => match u32::from_str_radix(digits, radix) {
                    Ok(value) if value >> (8 * size) == 0 && (radix == 10 || digits.len() == width) => {
                        cells.bytes.extend_from_slice(&value.to_be_bytes()[4 - size..]);
                    }
                    _ => return rest,
                },
            }
            if self.swapped {
                cells.bytes[from..].reverse();
            }
            rest = after;
            cells.ends.push((text.len() - rest.len(), cells.bytes.len()));
            if self.notation == Notation::Hex && digits.len() < width {
                return rest;
            }
        }
    }

    /// How many cells come before a text column that spells them, even one that reads like more cells.
    fn cells_before_text(&self, text: &str, cells: &Cells) -> Option<usize> {
        let usual_gap = gap_after(text, cells, 1);
        let has_text = self.text_at.is_some() || cells.ends.last().is_some_and(|(end, _)| *end < text.len());
        (1..=cells.ends.len().min(MAX_SEARCHED_CELLS)).rev().find(|&count| {
            let ((end, bytes), gap) = (cells.ends[count - 1], gap_after(text, cells, count));
            let stands_apart = has_text || gap > 1 && (count == 1 || gap > usual_gap);
            let (column, bytes) = (text[end..].trim_ascii_start(), &cells.bytes[..bytes]);
            let framed =
                column.strip_prefix(['|', '>', ';']).map(|inner| inner.strip_suffix(['|', '<']).unwrap_or(inner));
            let is_spelt = || spells(column, bytes) || framed.is_some_and(|inner| spells(inner, bytes));
            stands_apart && !column.is_empty() && column.len() <= 3 * bytes.len() + 8 && is_spelt()
        })
    }

    /// How many cells come before a gap so wide that text must follow, as after a byte was edited.
    fn cells_before_gap(&self, text: &str, cells: &Cells) -> Option<usize> {
        let usual_gap = gap_after(text, cells, 1);
        (1..=cells.ends.len().min(MAX_SEARCHED_CELLS)).filter(|_| self.notation == Notation::Hex).find(|&count| {
            let ((end, bytes), gap) = (cells.ends[count - 1], gap_after(text, cells, count));
            gap > 2 && (count == 1 || gap > 2 * usual_gap) && text[end + gap..].chars().nth(bytes).is_none()
        })
    }
}

/// Splits cells without an offset from a text column that stands apart and spells them.
pub fn split_text_column(text: &str) -> Option<(&str, &str)> {
    if !text.contains('|') && !text.trim_ascii().contains("  ") {
        return None;
    }
    let layout = Layout { notation: Notation::Hex, swapped: false, order_is_proven: false, text_at: None };
    let mut cells = Cells::default();
    layout.take_cells(text, &mut cells);
    let (cells, column) = text.split_at(cells.ends[layout.cells_before_text(text, &cells)? - 1].0);
    (column.starts_with("  ") || column.trim_ascii_start().starts_with('|')).then_some((cells, column))
}

fn gap_after(text: &str, cells: &Cells, count: usize) -> usize {
    cells.ends.get(count - 1).map_or(0, |(end, _)| split_while(&text[*end..], u8::is_ascii_whitespace).0.len())
}

/// Whether `column` is the bytes as text. Spaces get lost in copying, and tools differ on unprintable bytes.
fn spells(column: &str, bytes: &[u8]) -> bool {
    let mut characters = column.chars().filter(|character| *character != ' ').peekable();
    let all_match = bytes.iter().all(|byte| match byte {
        b' ' => true,
        b'!'..=b'~' => characters.next() == Some(char::from(*byte)),
        _ => {
            characters.next_if(|character| *character == '.' || !character.is_ascii_graphic());
            true
        }
    });
    all_match && characters.next().is_none()
}

/// The widths at which od and hexdump print each kind of number tell them apart.
fn notation_of(rows: &[Row<'_>]) -> Notation {
    let mut cells = rows.iter().flat_map(|row| row.rest.split_ascii_whitespace().take_while(|cell| is_hex(cell)));
    let Some(first) = rows.first().filter(|_| cells.clone().all(is_decimal)) else { return Notation::Hex };
    let is_unpadded = cells.clone().all(|cell| cell == "0" || !cell.starts_with('0'));
    let is_not_octal = cells.any(|cell| cell.len() < 3 || cell.contains(['8', '9']));
    // od sets decimal numbers flush right, in columns of one width.
    let fills_columns = |width: usize| {
        let is_flush = |cell: &[u8]| cell.len() == width && cell[0] == b' ' && cell[width - 1] != b' ';
        let numbers = first.rest.split("  >").next().unwrap_or_default();
        is_unpadded && first.offset.len() <= 7 && numbers.trim_end().as_bytes().chunks(width).all(is_flush)
    };
    match first.first_cell().len() {
        _ if first.first_cell().starts_with("0x") => Notation::Hex,
        ..=3 if fills_columns(4) && is_not_octal => Notation::Numbers(10, 1),
        length if length == 5 || fills_columns(6) && first.indent() + length == 6 => Notation::Numbers(10, 2),
        3 => Notation::Numbers(8, 1),
        6 => Notation::Numbers(8, 2),
        _ => Notation::Hex,
    }
}
