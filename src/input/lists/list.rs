//! Lines of numbers: plain lists, and logs that put a time or a direction before each.

use super::prefix::{Prefix, Prefixes, direction_in, labelled};
use crate::input::InputError;
use crate::input::lines::Line;
use crate::input::output::Output;
use crate::input::prose::{is_comment, is_nearly_bytes, without_comment};
use crate::input::registry::{Head, Reader, content};
use crate::input::tokens::{self, Radix, Scanned, after_comment, is_decimal, is_hex, words};

/// The digits in a full line of `xxd -p`.
const XXD_WIDTH: usize = 60;

struct List {
    radix: Radix,
    prefixes: Prefixes,
    /// The length of a line that the next one continues.
    wrap: Option<usize>,
    /// The latest label that stood before bytes.
    label: String,
    in_comment: bool,
    /// The last line goes on in the next.
    continued: bool,
    bytes: Vec<u8>,
}

pub fn hex(head: Head<'_>) -> Box<dyn Reader> {
    Box::new(List::new(head, Radix::Hex, false))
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
    if let Some((text, prefix)) = lines.iter().find(|(_, prefix)| prefix.time.is_some() || prefix.direction.is_some()) {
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
        let prefix = prefixes.read(text);
        let rest = labelled(prefix.rest, "").map_or(prefix.rest, |(_, rest)| rest);
        is_nearly_bytes(rest).then_some((text, Prefix { rest, ..prefix }))
    };
    content(head).filter_map(split).collect()
}

/// Hex, unless the numbers show that they are not.
fn radix_of(lines: &[(&str, Prefix<'_>)]) -> Radix {
    let (mut all, mut bits, mut hundreds, mut long, mut hex) = (0, 0, 0, 0, false);
    for word in lines.iter().flat_map(|(_, prefix)| words(without_comment(prefix.rest))) {
        all += 1;
        bits += usize::from(tokens::bits(word).is_some());
        if is_decimal(word) {
            hundreds += usize::from(word.len() == 3);
            long += usize::from(word.len() > 3);
            hex |= word.starts_with('0') && !matches!(word.len(), 1 | 3);
        } else {
            hex |= is_hex(word);
        }
        if hex && bits < all {
            return Radix::Hex;
        }
    }
    match all {
        2.. if bits == all => Radix::Bits,
        2.. if hundreds > 0 && long * 2 < all => Radix::Decimal,
        _ => Radix::Hex,
    }
}

impl List {
    fn new(head: Head<'_>, radix: Radix, doubtful_times: bool) -> Self {
        let mut prefixes = Prefixes::new(head, doubtful_times);
        let label = content(head).find_map(|text| labelled(prefixes.read(text).rest, ""));
        let (label, prefixes) = (label.map_or("", |(label, _)| label).into(), Prefixes::new(head, doubtful_times));
        Self { radix, prefixes, wrap: None, label, in_comment: false, continued: false, bytes: Vec::new() }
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
        let fault = match self.scan(prefix.rest) {
            Ok(scanned) => return Ok(Some(scanned)),
            Err(fault) if line.skipped > 0 || line.unfinished => return Err(fault.on(line)),
            Err(fault) => fault,
        };
        let Some((label, rest)) = labelled(prefix.rest, &self.label) else {
            return if is_nearly_bytes(prefix.rest) { Err(fault.on(line)) } else { Ok(None) };
        };
        label.clone_into(&mut self.label);
        prefix.direction = prefix.direction.or_else(|| direction_in(label));
        out.ignore(line, label, "label");
        self.scan(rest).map(Some).map_err(|fault| fault.on(line))
    }
}

impl Reader for List {
    fn line(&mut self, line: Line<'_>, out: &mut Output) -> Result<(), InputError> {
        let text = after_comment(line.text, &mut self.in_comment);
        let mut prefix = match text.trim_ascii() {
            _ if line.skipped > 0 => Prefix { rest: text, ..Prefix::default() },
            "*" if !out.is_empty() => {
                return Err(line.error(text, "* stands for repeated rows, but no offsets say how many; use od -v"));
            }
            text if is_comment(text) => return out.ignore_line(line),
            _ => self.prefixes.read(text),
        };
        let Some(scanned) = self.scan_rest(line, &mut prefix, out)? else { return out.ignore_line(line) };
        self.in_comment |= scanned.comment_is_open;
        if self.bytes.is_empty() {
            return out.ignore_line(line);
        }
        if !self.continued {
            out.line_break();
        }
        if prefix.time.is_some() || prefix.direction.is_some() {
            out.stamp(prefix.time, prefix.direction, None);
        }
        out.push(&self.bytes);
        // The body of an array wraps after a comma.
        let body = scanned.comment.map_or(text, |_| without_comment(text)).trim_ascii();
        self.continued = line.unfinished || (scanned.marked && body.ends_with(',')) || self.wrap == Some(body.len());
        if !self.continued {
            out.line_break();
        }
        for (text, noun) in [(prefix.number, "label"), (scanned.comment, "comment")] {
            text.inspect(|text| out.ignore(line, text, noun));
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
        if self.wrap.is_some() { &["hex"] } else { &["hex", "decimal", "bits", "string"] }
    }

    fn takes_parts(&self) -> bool {
        self.wrap.is_none()
    }
}
