//! Saleae Logic's serial analyser as CSV, from its own export or from the data table: a byte to a record.

use super::are_several;
use crate::input::InputError;
use crate::input::clock::Timeline;
use crate::input::lines::Line;
use crate::input::lists::prefix::direction_in;
use crate::input::output::{Output, excerpt};
use crate::input::prose::is_comment;
use crate::input::registry::{Head, Reader, content};
use crate::input::tokens::{Radix, escape, is_decimal, is_hex, words};
use crate::model::{Clock, Time};

/// No longer line is taken for a header.
const MAX_HEADER: usize = 4096;

/// Which column is which.
#[derive(Default)]
struct Header {
    delimiter: char,
    time: usize,
    value: usize,
    name: Option<usize>,
    kind: Option<usize>,
    /// Each column for errors, with its text; `None` where the cell says which error it is.
    errors: Vec<(usize, Option<&'static str>)>,
}

#[derive(Default)]
struct Saleae {
    header: Option<Header>,
    /// How bare digits are meant. `None` is as characters.
    radix: Option<Radix>,
    several_analysers: bool,
    timeline: Timeline,
    /// The start of a record whose quotes hold a line break, and its line.
    open: Option<(String, usize)>,
}

/// The cells of a record, each with its position. `None` while a quote is open.
fn cells(record: &str, delimiter: char) -> Option<Vec<(usize, String)>> {
    let (mut cells, mut at) = (Vec::new(), 0);
    loop {
        let rest = &record[at..];
        let (cell, length) = match rest.trim_start_matches(' ').strip_prefix('"') {
            Some(inner) => {
                // A quote closes a cell only before a delimiter, since the byte 22 comes both doubled and not.
                let closes = |end: &usize| {
                    let after = inner[end + 1..].trim_start_matches(' ');
                    after.is_empty() || after.starts_with(delimiter)
                };
                let end = inner.match_indices('"').map(|(end, _)| end).find(closes)?;
                let after = inner[end + 1..].trim_start_matches(' ');
                (inner[..end].replace("\"\"", "\""), rest.len() - after.len())
            }
            None => {
                let cell = rest.split(delimiter).next().unwrap_or(rest);
                (if cell == " " { cell } else { cell.trim() }.into(), cell.len())
            }
        };
        cells.push((at, cell));
        at += length + 1;
        // No header has more columns.
        if at > record.len() || cells.len() == MAX_HEADER {
            return Some(cells);
        }
    }
}

impl Header {
    fn parse(text: &str) -> Option<Self> {
        let lower = Some(text).filter(|text| text.len() < MAX_HEADER)?.to_ascii_lowercase();
        let delimiter =
            [';', '\t', ','].into_iter().find(|delimiter| lower.contains("time") && lower.contains(*delimiter))?;
        let names: Vec<String> = cells(&lower, delimiter)?.iter().map(|(_, name)| words(name).collect()).collect();
        let column = |wanted: &str| names.iter().position(|name| name == wanted);
        let exported = column("times").or(column("time")).zip(column("value"));
        let (time, value) = exported.or(column("starttime").zip(column("data")))?;
        let errors = [("parityerror", Some("Parity error")), ("framingerror", Some("Framing error")), ("error", None)];
        let errors = errors.into_iter().filter_map(|(name, text)| Some((column(name)?, text))).collect();
        Some(Self { delimiter, time, value, name: column("name"), kind: column("type"), errors })
    }
}

pub fn detect(head: Head<'_>) -> Option<&'static str> {
    content(head).take(20).find_map(Header::parse).map(|_| "saleae")
}

pub fn start(head: Head<'_>) -> Box<dyn Reader> {
    let mut lines = content(head);
    let Some(header) = lines.find_map(Header::parse) else { return Box::new(Saleae::default()) };
    let records: Vec<_> = lines.filter_map(|text| cells(text, header.delimiter)).collect();
    let has_value =
        |record: &&Vec<(usize, String)>| record.get(header.value).is_some_and(|(_, value)| !value.is_empty());
    let column =
        |at: usize| records.iter().filter(has_value).filter_map(move |record| Some(record.get(at)?.1.as_str()));
    let mut numbers = column(header.value).filter(|value| value.len() > 1 && is_hex(value)).peekable();
    let radix =
        numbers.peek().is_some().then(|| match numbers.all(|value| is_decimal(value) && !value.starts_with('0')) {
            true => Radix::Decimal,
            false => Radix::Hex,
        });
    let several_analysers = header.name.is_some_and(|name| are_several(column(name).filter(|name| !name.is_empty())));
    Box::new(Saleae { radix, several_analysers, timeline: Timeline::new(head), ..Saleae::default() })
}

impl Saleae {
    /// A value in any of the radixes that Logic displays.
    fn byte(&self, value: &str) -> Option<u8> {
        let number = |digits: &str, radix| u8::from_str_radix(&digits.replace(' ', ""), radix).ok();
        match value.as_bytes() {
            [.., b'(', b'0', b'x', _, _, b')'] => number(value.get(value.len() - 3..value.len() - 1)?, 16),
            [b'0', b'x' | b'X', ..] => number(&value[2..], 16),
            [b'0', b'b', _, ..] => number(&value[2..], 2),
            _ if self.radix == Some(Radix::Hex) => number(value, 16),
            _ if self.radix.is_some() => number(value, 10),
            [character] | [b'\'', character @ b' ', b'\''] => Some(*character),
            [b'\\', ..] => escape(&value[1..]).filter(|(_, rest)| rest.is_empty()).map(|(byte, _)| byte),
            [b'\'', _, .., b'\''] => number(&value[1..value.len() - 1], 10),
            b"COMMA" => Some(b','),
            _ => None,
        }
    }

    fn time(&mut self, text: &str) -> Option<Time> {
        match text.trim_end_matches([' ', 's']).replace(',', ".").parse::<f64>() {
            Ok(seconds) => (seconds.abs() < 9e9).then(|| Time::new((seconds * 1e9).round() as i64, Clock::Elapsed)),
            Err(_) => self.timeline.read(text)?.time,
        }
    }

    fn record(
        &mut self,
        line: Line<'_>,
        cells: &[(usize, String)],
        header: &Header,
        out: &mut Output,
    ) -> Result<(), InputError> {
        let cell = |at: usize| cells.get(at).map_or("", |(_, cell)| cell.as_str());
        let place = |at: usize| &line.text[cells.get(at).map_or(line.text.len(), |(start, _)| *start)..];
        let (time, value) = (self.time(cell(header.time)), cell(header.value));
        let is_data = header.kind.is_none_or(|kind| words(cell(kind)).any(|word| word.eq_ignore_ascii_case("data")));
        let errors = header
            .errors
            .iter()
            .filter(|(at, _)| !["", "false", "0"].contains(&&*cell(*at).trim().to_ascii_lowercase()));
        let errors: Vec<&str> = errors.map(|(at, text)| text.unwrap_or(cell(*at))).collect();
        match (time, self.byte(value)) {
            (Some(_), Some(byte)) if is_data => {
                let name = header.name.map(cell);
                let direction = name.and_then(direction_in);
                out.stamp(time, direction, name.filter(|_| self.several_analysers && direction.is_none()));
                out.push(&[byte]);
            }
            (Some(_), None) if !errors.is_empty() && value.is_empty() => {}
            (Some(_), None) if is_data => {
                let message =
                    format!("\"{}\" is not one byte; export 8-bit data with the radix set to hex", excerpt(value, 24));
                return Err(line.error(place(header.value), message));
            }
            (None, Some(_)) if is_data => {
                let message = format!("\"{}\" is not a time in seconds", excerpt(cell(header.time), 24));
                return Err(line.error(place(header.time), message));
            }
            (Some(_), Some(_)) if header.kind.is_some_and(|kind| cell(kind).is_empty()) => {
                return Err(line.error(line.text, "this record has a byte but no type"));
            }
            _ if time.is_none() || errors.is_empty() => return out.ignore_line(line),
            _ => {}
        }
        for error in errors {
            let text = match error {
                "framing" => "Framing error",
                "parity" => "Parity error",
                other => other,
            };
            out.link_fault(time, text);
        }
        Ok(())
    }
}

impl Reader for Saleae {
    fn line(&mut self, line: Line<'_>, out: &mut Output) -> Result<(), InputError> {
        let Some(header) = self.header.take() else {
            self.header = Header::parse(line.text).filter(|_| !is_comment(line.text));
            return if self.header.is_some() {
                Ok(())
            } else {
                out.pass_over(line, "under a header with a time and a value")
            };
        };
        let joined = self.open.take().map(|(start, number)| {
            (format!("{start}{}{}", if line.after_return { '\r' } else { '\n' }, line.text), number)
        });
        let line = joined.as_ref().map_or(line, |(text, number)| Line { text, number: *number, ..line });
        let outcome = match cells(line.text, header.delimiter) {
            // A spreadsheet's #VALUE! is no comment.
            _ if is_comment(line.text) && !line.text.as_bytes().get(1).is_some_and(u8::is_ascii_uppercase) => {
                out.ignore_line(line)
            }
            Some(cells) => self.record(line, &cells, &header, out),
            None if joined.is_some() => Err(unclosed(line.number)),
            None => {
                self.open = Some((line.text.into(), line.number));
                Ok(())
            }
        };
        self.header = Some(header);
        outcome
    }

    fn finish(&mut self, out: &mut Output) -> Result<(), InputError> {
        self.timeline.report(out);
        if self.header.is_some() && out.is_empty() && self.open.is_none() {
            return Err(InputError::new("this table has a header, but no record with a byte"));
        }
        self.open.as_ref().map_or(Ok(()), |(_, number)| Err(unclosed(*number)))
    }

    fn name(&self) -> Option<&'static str> {
        Some(match self.radix? {
            Radix::Decimal => "Saleae CSV in decimal",
            _ => "Saleae CSV in hex",
        })
    }
}

fn unclosed(number: usize) -> InputError {
    InputError { place: Some((number, 1)), message: "a quote in this record is never closed".into() }
}
