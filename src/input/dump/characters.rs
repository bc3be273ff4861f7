//! The dumps of `od -c` and `hexdump -c`, which give each byte four columns: a character, an escape or octal digits.

use super::offsets::{Before, Offsets};
use super::row::Row;
use super::{Folds, Tool};
use crate::input::InputError;
use crate::input::lines::Line;
use crate::input::output::Output;
use crate::input::registry::{Head, Reader, content};
use crate::input::tokens::{escape, is_hex};

const ROW_BYTES: usize = 16;
const CELL: usize = 4;

struct Characters {
    offsets: Offsets,
    /// The last row, filled up with spaces. Only the next offset tells how many of those are bytes.
    last: Option<([u8; ROW_BYTES], Before)>,
    folds: Folds,
}

/// A row's offset, its bytes, and how many of them were printed. Spaces at the end of a line get lost.
fn split(text: &str) -> Option<(Row<'_>, [u8; ROW_BYTES], usize)> {
    let text = text.trim_ascii();
    let (offset, cells) = text.split_at(text.find(' ').unwrap_or(text.len()));
    if !matches!(offset.len(), 6 | 7) || !is_hex(offset) || !cells.is_ascii() || !cells.len().is_multiple_of(CELL) {
        return None;
    }
    let mut bytes = [b' '; ROW_BYTES];
    for at in 0..cells.len() / CELL {
        let cell = &cells[at * CELL..][..CELL];
        *bytes.get_mut(at)? = match *cell.as_bytes() {
            [b' ', b' ', b' ', character] => character,
            [b' ', b' ', b'\\', _] => escape(&cell[3..])?.0,
            [b' ', b'0'..=b'3', ..] => u8::from_str_radix(&cell[1..], 8).ok()?,
            _ => return None,
        };
    }
    Some((Row { offset, colon: false, labelled: false, rest: cells }, bytes, cells.len() / CELL))
}

/// Whether every row is such a row, and some cell is no number.
pub fn detect(head: Head<'_>) -> bool {
    let mut rows = content(head).filter(|text| Row::split(text).is_some());
    let has_character = |text: &str| text.split(' ').any(|cell| matches!(cell.len(), 1 | 2) && !is_number(cell));
    rows.clone().any(has_character) && rows.all(|text| split(text).is_some())
}

fn is_number(cell: &str) -> bool {
    cell.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn start(head: Head<'_>, tool: Tool) -> Option<Box<dyn Reader>> {
    let mut radixes = match tool {
        Tool::Hexdump if detect(head) => vec![16, 8, 10],
        Tool::Od if detect(head) => vec![8, 16, 10],
        _ => return None,
    };
    // A row of spaces looks like the final offset, but where a third row follows, the first was full.
    let mut rows = content(head).map_while(split).map(|(row, ..)| row);
    if let (Some(first), Some(second), Some(third)) = (rows.next(), rows.next(), rows.next())
        && !third.is_at_zero()
    {
        let value = |row: Row<'_>, radix: u32| u64::from_str_radix(row.offset, radix).ok();
        let is_full = |radix: &u32| value(first, *radix).map(|at| at + ROW_BYTES as u64) == value(second, *radix);
        radixes = radixes.iter().copied().find(is_full).map_or(radixes, |radix| vec![radix]);
    }
    Some(Box::new(Characters { offsets: Offsets::new(&radixes), last: None, folds: Folds::default() }))
}

impl Reader for Characters {
    fn line(&mut self, line: Line<'_>, out: &mut Output) -> Result<(), InputError> {
        if let (Some((_, before)), "*") = (&mut self.last, line.text.trim_ascii()) {
            (before.folded, self.folds.place) = (true, line.place(line.text));
            return Ok(());
        }
        let Some((row, bytes, printed)) = split(line.text) else { return out.pass_over(line, "a row of the dump") };
        match self.last.filter(|_| !row.is_at_zero()) {
            Some((last, before)) => {
                let distance = self.offsets.step(line, row, before)?;
                out.push(&last[..distance.min(ROW_BYTES as u64) as usize]);
                self.folds.expand(&last, before, distance, &mut self.offsets, out)?;
            }
            None => {
                self.finish(out)?;
                self.offsets.begin(line, row)?;
            }
        }
        self.last = Some((bytes, Before { bytes: ROW_BYTES, padding: ROW_BYTES - printed, folded: false }));
        Ok(())
    }

    fn finish(&mut self, out: &mut Output) -> Result<(), InputError> {
        if let Some((last, before)) = self.last.take() {
            self.folds.end(before)?;
            out.push(&last[..ROW_BYTES - before.padding]);
        }
        out.line_break();
        Ok(())
    }

    fn name(&self) -> Option<&'static str> {
        Some("dump of characters")
    }

    fn rivals(&self) -> &'static [&'static str] {
        &["hexdump", "od"]
    }
}
