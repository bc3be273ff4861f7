//! What may stand before the bytes of a line: a time, a direction, a line number or a label.

use crate::input::clock::{OPENERS, Timeline};
use crate::input::prose::{Shape, is_figure, is_nearly_bytes, shape, without_comment};
use crate::input::registry::{Head, content};
use crate::input::tokens::{is_decimal, is_hex, split_while, split_word, words};
use crate::model::{Direction, Time};

/// A label ends within this many bytes.
const MAX_LABEL: usize = 120;

#[derive(Default)]
pub struct Prefix<'a> {
    pub time: Option<Time>,
    pub direction: Option<Direction>,
    /// A line number or an address.
    pub number: Option<&'a str>,
    pub rest: &'a str,
}

/// Reads the prefixes of one input's lines.
pub struct Prefixes {
    pub timeline: Timeline,
    /// Whether 10:20:30 before other bytes is a time.
    doubtful_times: bool,
    /// Arrows show direction only where they point both ways: the Arduino monitor puts `->` on every line.
    arrows: bool,
}

impl Prefixes {
    pub fn new(head: Head<'_>, doubtful_times: bool) -> Self {
        let mut probe = Self { timeline: Timeline::default(), doubtful_times, arrows: false };
        let mut ways = [false; 2];
        for direction in content(head).filter_map(|text| arrow(probe.after_time(text).1)) {
            ways[direction as usize] = true;
        }
        Self { timeline: Timeline::new(head), doubtful_times, arrows: ways == [true; 2] }
    }

    pub fn read<'a>(&mut self, text: &'a str) -> Prefix<'a> {
        let (mut time, mut rest) = self.after_time(text);
        let mut direction = arrow(rest).filter(|_| self.arrows);
        let (word, after) = split_word(split_while(rest, |byte| b" \t[(<>-,;:|\"".contains(byte)).1);
        if let Some(named) =
            Some(word).filter(|word| matches!(word.as_bytes(), [_, b'x' | b'X'])).and_then(direction_in)
        {
            (direction, rest) = (Some(named), after.trim_start_matches([']', ')', ':']));
            if time.is_none() {
                (time, rest) = self.after_time(rest);
            }
        }
        let (number, rest) = line_number(rest).map_or((None, rest), |(number, rest)| (Some(number), rest));
        Prefix { time, direction, number, rest }
    }

    fn after_time<'a>(&mut self, text: &'a str) -> (Option<Time>, &'a str) {
        let Some(stamped) = self.timeline.read(text.trim_start_matches(OPENERS)) else { return (None, text) };
        let is_bracketed = stamped.rest.starts_with(']') || stamped.rest.starts_with(" ->");
        // Alone, or among more of its kind, a doubtful time is bytes.
        let goes_on_alike = || words(stamped.rest).next().is_none() || stamped.rest.trim_start().get(2..3) == Some(":");
        match stamped.doubtful && (!(self.doubtful_times || is_bracketed) || goes_on_alike()) {
            true => (None, text),
            false => (stamped.time, stamped.rest.trim_start_matches([']', ')', '"'])),
        }
    }
}

fn arrow(text: &str) -> Option<Direction> {
    let (arrow, rest) = split_while(text.trim_ascii_start(), |byte| b"<>-=".contains(byte));
    match (arrow.contains('>'), arrow.contains('<')) {
        (true, false) => Some(Direction::Tx),
        (false, true) if !rest.contains('>') => Some(Direction::Rx),
        _ => None,
    }
}

/// The direction that a label or the name of a channel states.
pub fn direction_in(label: &str) -> Option<Direction> {
    let is_among = |word: &str, names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(word));
    words(label).find_map(|word| match word {
        _ if is_among(word, &["tx", "txd", "sent", "send", "sending", "write"]) => Some(Direction::Tx),
        _ if is_among(word, &["rx", "rxd", "received", "receive", "recv", "read"]) => Some(Direction::Rx),
        _ => None,
    })
}

/// Splits off `3.`, `3)`, `[3]` or `0010:`, unless the same mark goes on to separate the bytes.
fn line_number(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_ascii_start();
    let (digits, after) = split_word(text.strip_prefix(['[', '(']).unwrap_or(text));
    let (marks, rest) = split_while(after, |byte| b"]).:".contains(byte));
    let mark = marks.chars().last()?;
    let is_address = mark == ':' && digits.len() >= 4 && is_hex(digits.trim_start_matches("0x"));
    let is_number = (is_decimal(digits) || is_address) && rest.starts_with([' ', '\t']);
    let stands_out = || words(rest).next().is_some() && !without_comment(rest).contains(&format!("{mark} "));
    (is_number && stands_out() && !rest.trim_end().ends_with(mark)).then(|| text.split_at(text.len() - rest.len()))
}

/// Splits "Frame 3: FB F5" into label and bytes. "Baud: 9600" is no such line, unless `known` labels data too.
pub fn labelled<'a>(text: &'a str, known: &str) -> Option<(&'a str, &'a str)> {
    let ends = text.bytes().take(MAX_LABEL).enumerate().filter(|(_, byte)| b":>=(".contains(byte));
    ends.map(|(at, _)| text.split_at(at + 1)).find(|(label, rest)| {
        let last_is_word =
            words(label).last().is_some_and(|word| word.chars().count() > 2 && shape(word) == Shape::Word);
        let ends_label = match label.as_bytes()[label.len() - 1] {
            b':' => last_is_word || rest.starts_with([' ', '\t']),
            b'(' => rest.starts_with(['"', '\'']),
            _ => true,
        };
        let has_word = words(label).any(|word| shape(word) == Shape::Word);
        ends_label && has_word && !is_nearly_bytes(label) && begins_with_bytes(label, rest, *label == known)
    })
}

fn begins_with_bytes(label: &str, rest: &str, is_known: bool) -> bool {
    let label = label.to_ascii_lowercase();
    let mentions = |names: &[&str]| words(&label).any(|word| names.contains(&word));
    let rest = without_comment(rest);
    let mut tokens = words(rest).skip_while(|word| *word == "b").take_while(|word| shape(word) != Shape::Word);
    let Some(first) = tokens.next() else { return false };
    let names_data = mentions(&["data", "hex", "payload", "frame", "packet", "message", "buffer", "fromhex"]);
    match tokens.next() {
        _ if rest.split_ascii_whitespace().next().is_some_and(is_figure) && !names_data => false,
        _ if mentions(&["date", "time", "version", "mac"]) && !names_data => false,
        _ if is_known => true,
        Some(second) => names_data || [first, second].iter().all(|word| word.len() <= 3 || !is_decimal(word)),
        None => first.len() >= 6 && (names_data || !is_decimal(first)),
    }
}
