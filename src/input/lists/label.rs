//! Tells a label before bytes, as in "Frame 3: FB F5", from a line of text such as "Baud: 9600".

use crate::input::prose::{Shape, is_figure, is_nearly_bytes, shape, without_comment};
use crate::input::tokens::{is_decimal, is_hex, words};
use crate::model::Direction;

/// A label ends within this many bytes.
const MAX_LABEL: usize = 120;

const DATA: &str = "data hex payload frame packet message buffer fromhex master slave";
const EXCHANGE: &str = "request req response resp reply answer";
const FIGURES: &str = "date time version mac";
const SETTINGS: &str = "baud port length len size count rssi address crc code status";
const LEVELS: &str = "TRACE DEBUG INFO WARN WARNING ERROR";

/// Whether a word of `text` is among the `names`.
pub fn mentions(text: &str, names: &str) -> bool {
    words(text).any(|word| names.split(' ').any(|name| name.eq_ignore_ascii_case(word)))
}

/// The direction that a label or the name of a channel states.
pub fn direction_in(label: &str) -> Option<Direction> {
    words(label).find_map(|word| match word {
        _ if mentions(word, "tx txd sent send sending write") => Some(Direction::Tx),
        _ if mentions(word, "rx rxd received receive recv read") => Some(Direction::Rx),
        _ => None,
    })
}

/// What "Frame 3:" and "Frame 12:" have in common.
pub fn name(label: &str) -> String {
    let number = label.contains(|character: char| character.is_ascii_digit()).then_some('#');
    label.chars().filter(char::is_ascii_alphabetic).chain(number).collect()
}

/// Splits a line into label and bytes. After a label whose name is `known`, any number is bytes.
pub fn split<'a>(text: &'a str, known: &[String]) -> Option<(&'a str, &'a str)> {
    words(text).take(8).find(|word| shape(word) == Shape::Word)?;
    let is_level = |word: &str| LEVELS.split(' ').any(|level| level == word);
    let has_level = words(text).take(4).any(is_level);
    let ends = text.bytes().take(MAX_LABEL).enumerate().filter(|(_, byte)| b":>=(] ".contains(byte));
    ends.map(|(at, _)| text.split_at(at + 1)).find(|(label, rest)| {
        let last_is_word =
            || words(label).last().is_some_and(|word| word.chars().count() > 2 && shape(word) == Shape::Word);
        let ends_label = match label.as_bytes()[label.len() - 1] {
            b':' => rest.starts_with([' ', '\t']) || last_is_word(),
            b'(' => rest.starts_with(['"', '\'']),
            b' ' | b']' => has_level && words(label).any(is_level) && !rest.contains(": "),
            _ => true,
        };
        ends_label
            && words(label).any(|word| shape(word) == Shape::Word)
            && !is_nearly_bytes(label)
            && begins_with_bytes(label, rest, known.contains(&name(label)))
    })
}

fn begins_with_bytes(label: &str, rest: &str, is_known: bool) -> bool {
    let rest = without_comment(rest);
    let mut tokens = words(rest).skip_while(|word| *word == "b").take_while(|word| shape(word) != Shape::Word);
    let Some(first) = tokens.next() else { return false };
    let names_data = mentions(label, DATA) || mentions(label, EXCHANGE);
    match tokens.next() {
        _ if rest.split_ascii_whitespace().next().is_some_and(is_figure) && !names_data => false,
        _ if mentions(label, FIGURES) && !names_data => false,
        _ if is_known => true,
        Some(second) => names_data || [first, second].iter().all(|word| word.len() <= 3 || !is_decimal(word)),
        None if first.len() >= 6 => names_data || !is_decimal(first),
        // One short number could as well be a count.
        None => {
            let is_ping = first.len() == 4 && (first.starts_with('0') || mentions(label, "master slave"));
            let is_telling = is_ping || !is_decimal(first) || mentions(label, EXCHANGE);
            (names_data || direction_in(label).is_some() && !is_decimal(first))
                && is_telling
                && may_be_bytes(label, rest)
        }
    }
}

/// Whether `value` is pairs of hex digits and no more, and its label does not say what else it is.
pub fn may_be_bytes(label: &str, value: &str) -> bool {
    let is_pairs = |word: &str| is_hex(word.trim_start_matches("0x")) && word.len().is_multiple_of(2);
    let value = without_comment(value).trim_ascii();
    value.split(' ').all(is_pairs) && !mentions(label, SETTINGS) && !mentions(label, FIGURES)
}
