//! Lines of numbers: plain lists, and logs that put a time or a direction before each.

use super::columns::{is_sign_extended, may_be_sign_extended};
use super::label::may_be_bytes;
use super::prefix::{Prefix, Prefixes};
use crate::input::InputError;
use crate::input::dump::split_text_column;
use crate::input::lines::Line;
use crate::input::output::Output;
use crate::input::prose::{Shape, is_comment, is_nearly_bytes, shape, without_comment};
use crate::input::registry::{Head, Reader, content};
use crate::input::tokens::{self, Radix, Scanned, after_comment, is_decimal, is_hex, words};

/// The digits in a full line of `xxd -p`.
const XXD_WIDTH: usize = 60;

struct List {
    radix: Radix,
    prefixes: Prefixes,
    /// The length of a line that the next one continues.
    wrap: Option<usize>,
    /// The list could be words from `od -An`, and whether it is read as that.
    od_words: Option<bool>,
    /// The head held only plain bytes, so a later column is refused and not guessed at.
    is_plain: bool,
    in_comment: bool,
    /// The last line goes on in the next.
    continued: bool,
    bytes: Vec<u8>,
}

pub fn hex(head: Head<'_>) -> Box<dyn Reader> {
    // Where the head calls for a guess, "hex" is the reading without one. Later lines must not pass as bytes unseen.
    let guesses = !data_lines(head).iter().any(|(_, prefix)| is_guess(prefix));
    Box::new(List {
        od_words: is_od_words(head).then_some(false),
        is_plain: true,
        ..List::new(head, Radix::Hex, guesses)
    })
}

/// The little-endian words of `od -An`, if the head is that.
pub fn od_words(head: Head<'_>) -> Option<Box<dyn Reader>> {
    is_od_words(head).then(|| Box::new(List { od_words: Some(true), ..List::new(head, Radix::Hex, false) }) as _)
}

fn is_od_words(head: Head<'_>) -> bool {
    let is_word = |word: &str| matches!(word.len(), 4 | 8 | 16) && is_hex(word);
    let mut lines = head.iter().filter(|line| is_nearly_bytes(line.text)).peekable();
    lines.peek().is_some()
        && lines.all(|line| line.text.strip_prefix(' ').is_some_and(|row| row.split(' ').all(is_word)))
}

/// Whether a line surely has no prefix. Nearly all of a large list is such lines, so this must be quick.
fn is_bare(text: &str) -> bool {
    let start = match text.as_bytes() {
        [_, _, b' ', _, _, b' ', ..] => is_hex(&text[..2]) && is_hex(&text[3..5]),
        [_, _, _, _, b' ', _, _, _, _, b' ', ..] => is_hex(&text[..4]) && is_hex(&text[5..9]),
        _ => text.get(..24).is_some_and(is_hex),
    };
    start && !text.ends_with([')', ']'])
}

fn is_guess(prefix: &Prefix<'_>) -> bool {
    prefix.guessed || is_sign_extended(prefix.rest)
}

pub fn decimal(head: Head<'_>) -> Box<dyn Reader> {
    Box::new(List::new(head, Radix::Decimal, true))
}

pub fn bits(head: Head<'_>) -> Box<dyn Reader> {
    Box::new(List::new(head, Radix::Bits, true))
}

pub fn log(head: Head<'_>) -> Box<dyn Reader> {
    Box::new(List::new(head, radix_of(&data_lines(head)), true))
}

pub fn wrapped(head: Head<'_>) -> Box<dyn Reader> {
    Box::new(List { wrap: content(head).find(|text| is_hex(text)).map(str::len), ..List::new(head, Radix::Hex, false) })
}

pub fn detect(head: Head<'_>) -> Option<&'static str> {
    let lines = data_lines(head);
    let is_logged = |prefix: &Prefix<'_>| prefix.time.is_some() || prefix.direction.is_some() || is_guess(prefix);
    if let Some((text, prefix)) = lines.iter().find(|(_, prefix)| is_logged(prefix)) {
        return Some(match prefix.time {
            Some(_) if text.contains("X] - ") => "docklight",
            Some(time) if !time.has_date() && prefix.direction.is_none() && text.contains(" -> ") => "arduino",
            _ => "log",
        });
    }
    let is_plain = |text: &str| text.len() <= XXD_WIDTH && is_hex(text);
    let is_full = |(text, _): &(&str, _)| text.len() == XXD_WIDTH && is_plain(text);
    match (lines.split_last(), radix_of(&lines)) {
        (Some(((last, _), full @ [_, ..])), _) if is_plain(last) && full.iter().all(is_full) => Some("xxd-plain"),
        (_, Radix::Hex) => None,
        (_, Radix::Decimal) => Some("decimal"),
        (_, Radix::Bits) => Some("bits"),
    }
}

/// The lines that seem to hold bytes, each with a prefix that takes in its label.
fn data_lines<'a>(head: Head<'a>) -> Vec<(&'a str, Prefix<'a>)> {
    let mut prefixes = Prefixes::new(head, true);
    let split = |text| {
        let prefix = prefixes.read_all(text);
        is_nearly_bytes(prefix.rest).then_some((text, prefix))
    };
    content(head).filter_map(split).collect()
}

/// Hex, unless the numbers show that they are not.
fn radix_of(lines: &[(&str, Prefix<'_>)]) -> Radix {
    let (mut all, mut bits, mut hundreds, mut long, mut hex) = (0, 0, 0, 0, false);
    let (mut marked, mut bare) = (0, 0);
    for word in lines.iter().flat_map(|(_, prefix)| words(without_comment(prefix.rest))) {
        all += 1;
        bits += usize::from(tokens::bits(word).is_some());
        if is_decimal(word) {
            bare += 1;
            hundreds += usize::from(word.len() == 3);
            long += usize::from(word.len() > 3);
            hex |= word.starts_with('0') && !matches!(word.len(), 1 | 3);
        } else {
            hex |= is_hex(word);
            marked += usize::from(shape(word) == Shape::Bytes && word.contains(['x', 'X', 'h', 'H']));
        }
        if hex && bits < all {
            return Radix::Hex;
        }
    }
    match all {
        2.. if bits == all => Radix::Bits,
        2.. if hundreds > 0 && long * 2 < all => Radix::Decimal,
        // As in source code.
        _ if marked > 1 && marked >= bare && bare > 0 => Radix::Decimal,
        _ => Radix::Hex,
    }
}

impl List {
    fn new(head: Head<'_>, radix: Radix, guesses: bool) -> Self {
        let prefixes = Prefixes::new(head, guesses);
        let (wrap, od_words, bytes) = (None, None, Vec::new());
        Self { radix, prefixes, wrap, od_words, is_plain: false, in_comment: false, continued: false, bytes }
    }

    fn scan<'a>(&mut self, text: &'a str) -> Result<Scanned<'a>, tokens::Fault<'a>> {
        self.bytes.clear();
        tokens::scan(text, self.radix, &mut self.bytes)
    }

    /// Scans what follows the prefix, past a label if there is one. `None` is a line of text.
    fn scan_rest<'a>(
        &mut self,
        line: Line<'a>,
        prefix: &mut Prefix<'a>,
        out: &mut Output,
    ) -> Result<Option<Scanned<'a>>, InputError> {
        let mut outcome = self.scan(prefix.rest);
        if line.skipped > 0
            || line.unfinished
            || outcome.as_ref().is_ok_and(|seen| !seen.runs || seen.tokens == 1 && self.od_words.is_none())
        {
            return outcome.map(Some).map_err(|fault| fault.on(line));
        }
        if outcome.is_err() {
            self.prefixes.take_label(prefix);
            outcome = self.scan(prefix.rest);
        }
        if let Some((cells, column)) = split_text_column(prefix.rest) {
            out.ignore(line, column, "text column");
            outcome = self.scan(cells);
        } else if self.prefixes.guesses && self.radix == Radix::Hex && is_sign_extended(prefix.rest) {
            let values = words(without_comment(prefix.rest))
                .filter_map(|word| u32::from_str_radix(word.trim_start_matches("0x"), 16).ok());
            self.bytes = values.map(|value| value as u8).collect();
            out.count(1, "line", "of signed bytes read without FFFFFF");
            outcome = Ok(Scanned::default());
        } else if self.od_words == Some(true) {
            let size = words(prefix.rest).next().map_or(1, |word| word.len().div_ceil(2));
            self.bytes.chunks_mut(size).for_each(<[u8]>::reverse);
        }
        match (outcome, prefix.rest.rsplit_once([':', '=', '>'])) {
            (Ok(scanned), _) => Ok(Some(scanned)),
            (Err(fault), _) if prefix.label.is_some() || is_nearly_bytes(prefix.rest) => Err(fault.on(line)),
            (_, Some((label, value))) if !self.prefixes.labels.is_empty() && may_be_bytes(label, value) => {
                let message =
                    "this may be bytes or a number; remove the label if it is bytes, or put # before the line";
                Err(line.error(value.trim_start(), message))
            }
            _ => Ok(None),
        }
    }
}

impl Reader for List {
    fn line(&mut self, line: Line<'_>, out: &mut Output) -> Result<(), InputError> {
        let text = after_comment(line.text, &mut self.in_comment);
        let mut prefix = match text.trim_ascii() {
            trimmed if line.skipped > 0 || (is_bare(trimmed) && !self.prefixes.is_numbered) => {
                Prefix { rest: text, ..Prefix::default() }
            }
            "*" if !out.is_empty() => {
                return Err(line.error(text, "* stands for repeated rows, but no offsets say how many; use od -v"));
            }
            text if is_comment(text) => return out.ignore_line(line),
            _ => self.prefixes.read(text),
        };
        let scanned = self.scan_rest(line, &mut prefix, out)?;
        self.in_comment |= scanned.as_ref().is_some_and(|scanned| scanned.comment_is_open);
        let Some(scanned) = scanned.filter(|_| !self.bytes.is_empty()) else {
            self.prefixes.stamp_heading(text, out);
            return out.ignore_line(line);
        };
        if let Some(column) = prefix.columns[0].or(prefix.columns[1]).filter(|_| self.is_plain) {
            let message = "this number is unlike the bytes beside it; read the input as \"log\" to leave it out";
            return Err(line.error(column, message));
        } else if let Some(column) = prefix.columns[0].filter(|column| column.len() <= 3 && column.ends_with(':'))
            && matches!(prefix.rest.as_bytes(), [b'0'..=b'5', b'0'..=b'9', b' ', ..])
        {
            let message = "this may be a time, or a line number and a byte; remove it, or read the input as \"hex\"";
            return Err(line.error(column, message));
        }
        if !self.continued {
            out.line_break();
        }
        self.prefixes.stamp(&prefix, out);
        out.push(&self.bytes);
        // The body of an array wraps after a comma.
        let body = scanned.comment.map_or(text, |_| without_comment(text)).trim_ascii();
        self.continued = line.unfinished || (scanned.marked && body.ends_with(',')) || self.wrap == Some(body.len());
        if !self.continued {
            out.line_break();
        }
        let ([first, last], labels) = (prefix.columns, [prefix.number, prefix.label]);
        for (text, noun) in [
            (first, "number"),
            (labels[0], "label"),
            (labels[1], "label"),
            (last, "number"),
            (scanned.comment, "comment"),
        ] {
            text.inspect(|text| out.ignore(line, text, noun));
        }
        if scanned.runs && scanned.tokens == 1 && may_be_sign_extended(&self.bytes) {
            out.count(1, "line", "in which FFFFFF may be the sign of the next byte");
        }
        if scanned.padded && scanned.lone_digits > 0 {
            out.count(scanned.lone_digits, "lone digit", "among padded bytes");
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut Output) -> Result<(), InputError> {
        out.line_break();
        self.prefixes.timeline.report(out);
        Ok(())
    }

    fn rivals(&self) -> &'static [&'static str] {
        match (self.wrap, self.od_words) {
            (None, None) => &["hex", "decimal", "bits", "string"],
            (None, Some(_)) => &["hex", "od"],
            _ => &["hex"],
        }
    }

    fn takes_parts(&self) -> bool {
        self.wrap.is_none()
    }
}
