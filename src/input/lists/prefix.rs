//! What may stand round the bytes of a line: quote marks, a time, a direction, a label and columns of numbers.

use super::columns::{self, line_number};
use super::label;
pub use super::label::direction_in;
use crate::input::InputError;
use crate::input::clock::{OPENERS, Timeline};
use crate::input::lines::Line;
use crate::input::output::Output;
use crate::input::prose::{Shape, is_comment, is_nearly_bytes, shape};
use crate::input::registry::{Head, Reader, content};
use crate::input::tokens::{is_hex, split_while, split_word, words};
use crate::model::{Direction, Time};

/// How many labels are remembered as standing before bytes.
const MAX_LABELS: usize = 16;

#[derive(Default)]
pub struct Prefix<'a> {
    pub time: Option<Time>,
    pub direction: Option<Direction>,
    pub label: Option<&'a str>,
    /// A line number or an address.
    pub number: Option<&'a str>,
    /// Numbers before and after the bytes that could be bytes too.
    pub columns: [Option<&'a str>; 2],
    /// The time or a column is a guess.
    pub guessed: bool,
    pub rest: &'a str,
}

/// Reads the prefixes of one input's lines.
#[derive(Default)]
pub struct Prefixes {
    pub timeline: Timeline,
    /// Whether what could be bytes, as 10:20:30 can, is taken for a time or a column where it stands apart.
    pub guesses: bool,
    /// The labels that have stood before bytes, without their numbers.
    pub labels: Vec<String>,
    /// Arrows show direction only once they have pointed both ways: the Arduino monitor puts `->` on every line.
    ways: [bool; 2],
    had_column: bool,
    /// Some line begins with a run of bytes, as `55EE 00 08` does, so a wide first number is no column.
    has_wide_data: bool,
    has_stamped: bool,
    /// Each line of the head begins with its number.
    pub is_numbered: bool,
}

impl Prefixes {
    pub fn new(head: Head<'_>, guesses: bool) -> Self {
        let mut probe = Self { guesses, ..Self::default() };
        let mut lists = Vec::new();
        for text in content(head) {
            let prefix = probe.read_all(text);
            lists.extend((guesses && is_nearly_bytes(prefix.rest)).then_some(prefix.rest));
            let (first, rest) = split_word(prefix.rest.trim_start_matches([' ', '-', '>']));
            let is_before_byte =
                rest.starts_with(' ') && rest.split(' ').nth(1).is_some_and(|next| next.len() == 2 && is_hex(next));
            probe.has_wide_data |= first.len() > 3 && is_hex(first) && is_before_byte;
        }
        Self { timeline: Timeline::new(head), had_column: false, is_numbered: columns::are_numbered(&lists), ..probe }
    }

    /// Takes off the time and the direction.
    pub fn read_stamp<'a>(&mut self, text: &'a str) -> Prefix<'a> {
        let mut prefix = Prefix { rest: text, ..Prefix::default() };
        self.take_time(text, &mut prefix);
        if let Some(way) = arrow(prefix.rest) {
            self.ways[way as usize] = true;
            prefix.direction = Some(way).filter(|_| self.ways == [true; 2]);
            if prefix.time.is_none() {
                self.take_time(prefix.rest.trim_start_matches(['<', '>', '-', '=', ' ']), &mut prefix);
            }
        }
        let (word, after) = split_word(split_while(prefix.rest, |byte| b" \t[(<>-,;:|\"".contains(byte)).1);
        if let Some(named) =
            Some(word).filter(|word| matches!(word.as_bytes(), [_, b'x' | b'X'])).and_then(direction_in)
        {
            (prefix.direction, prefix.rest) = (Some(named), after.trim_start_matches([']', ')', ':']));
            if prefix.time.is_none() {
                self.take_time(prefix.rest, &mut prefix);
            }
        }
        prefix
    }

    /// Takes off all but a label, which is slow to find.
    pub fn read<'a>(&mut self, text: &'a str) -> Prefix<'a> {
        let mut prefix = self.read_stamp(text);
        self.take_columns(&mut prefix);
        prefix
    }

    pub fn read_all<'a>(&mut self, text: &'a str) -> Prefix<'a> {
        let mut prefix = self.read(text);
        self.take_label(&mut prefix);
        prefix
    }

    pub fn take_label(&mut self, prefix: &mut Prefix<'_>) {
        let Some((label, rest)) = label::split(prefix.rest, &self.labels) else { return };
        let name = label::name(label);
        if self.labels.len() < MAX_LABELS && !self.labels.contains(&name) {
            self.labels.push(name);
        }
        (prefix.label, prefix.rest) = (Some(label), rest);
        prefix.direction = prefix.direction.or_else(|| direction_in(label));
        self.take_columns(prefix);
    }

    /// Describes the bytes that follow. A line without a prefix goes on with the one before it.
    pub fn stamp(&mut self, prefix: &Prefix<'_>, out: &mut Output) {
        let says_more = prefix.time.is_some() || prefix.direction.is_some();
        if says_more || (self.has_stamped && prefix.label.is_some()) {
            out.stamp(prefix.time, prefix.direction, None);
            self.has_stamped = says_more;
        }
    }

    /// Does the same for a heading such as "TX:", or a line whose bytes are no plain list. Prose says nothing.
    pub fn stamp_heading(&mut self, text: &str, out: &mut Output) {
        let mut prefix = self.read_stamp(text);
        let begins_with_word = |text| words(text).next().is_some_and(|word| shape(word) == Shape::Word);
        let is_label = |(label, _): &(&str, _)| !label.contains(['\'', '"', '=', '{']) && begins_with_word(prefix.rest);
        if let Some((label, rest)) = prefix.rest.split_once(':').filter(is_label) {
            (prefix.label, prefix.rest) = (Some(label), rest);
            prefix.direction = prefix.direction.or_else(|| direction_in(label));
        }
        let is_prose = begins_with_word(prefix.rest) && !text.contains(['\'', '"', '[', '{', '<', '\\']);
        let is_date = prefix.direction.is_none() && prefix.label.is_none() && prefix.rest.trim_ascii().is_empty();
        if !is_prose && !is_date && !is_comment(text) {
            self.stamp(&prefix, out);
        }
    }

    fn take_columns(&mut self, prefix: &mut Prefix<'_>) {
        if let Some((number, rest)) = line_number(prefix.rest) {
            (prefix.number, prefix.rest) = (Some(number), rest);
        }
        if !self.guesses {
            return;
        }
        let leading = columns::leading(prefix.rest, !self.has_wide_data, self.had_column)
            .or_else(|| columns::row_number(prefix.rest).filter(|_| self.is_numbered));
        self.had_column = leading.is_some();
        if let Some((column, rest)) = leading {
            (prefix.columns[0], prefix.rest, prefix.guessed) = (Some(column), rest, true);
        }
        if let Some((rest, count)) = columns::trailing(prefix.rest) {
            (prefix.columns[1], prefix.rest, prefix.guessed) = (Some(count), rest, true);
        }
    }

    fn take_time<'a>(&mut self, text: &'a str, prefix: &mut Prefix<'a>) {
        let Some(stamped) = self.timeline.read(text.trim_start_matches(OPENERS)) else { return };
        let is_sure = !stamped.doubtful || stamped.rest.starts_with(']') || stamped.rest.starts_with(" ->");
        // Alone, or among more of its kind, a doubtful time is bytes.
        let goes_on_alike = || words(stamped.rest).next().is_none() || stamped.rest.trim_start().get(2..3) == Some(":");
        if !stamped.doubtful || ((is_sure || self.guesses) && !goes_on_alike()) {
            (prefix.time, prefix.guessed) = (stamped.time, !is_sure);
            prefix.rest = stamped.rest.trim_start_matches([']', ')', '"']);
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

/// What follows the time and the direction, if the line has either.
pub fn after_stamp(text: &str) -> &str {
    let prefix = Prefixes { guesses: true, ..Prefixes::default() }.read_stamp(text);
    if prefix.rest.len() < text.len() { prefix.rest.trim_start_matches([' ', '\t', '-', '>']) } else { text }
}

/// Adds times and directions to a reader that passes over them.
struct Stamping(Prefixes, Box<dyn Reader>);

pub fn stamping(head: Head<'_>, reader: Box<dyn Reader>) -> Box<dyn Reader> {
    Box::new(Stamping(Prefixes::new(head, true), reader))
}

impl Reader for Stamping {
    fn line(&mut self, line: Line<'_>, out: &mut Output) -> Result<(), InputError> {
        self.0.stamp_heading(line.text, out);
        self.1.line(line, out)
    }

    fn finish(&mut self, out: &mut Output) -> Result<(), InputError> {
        self.0.timeline.report(out);
        self.1.finish(out)
    }

    fn name(&self) -> Option<&'static str> {
        self.1.name()
    }

    fn rivals(&self) -> &'static [&'static str] {
        self.1.rivals()
    }
}
