//! Tells titles and comments from lines that were meant as bytes.

use super::clock;
use super::tokens::{is_decimal, is_hex, words};

/// A comment, or a command after a shell prompt.
pub fn is_comment(text: &str) -> bool {
    matches!(text.trim_ascii_start().as_bytes(), [b'#', ..] | [b'/', b'/', ..] | [b'$', b' ', ..])
}

pub fn is_fence(text: &str) -> bool {
    let text = text.trim_ascii();
    let language = text.strip_prefix("```").or_else(|| text.strip_prefix("~~~"));
    language.is_some_and(|language| language.len() <= 12 && !language.contains([' ', '`']))
}

pub fn without_comment(text: &str) -> &str {
    let starts = |(at, pair): (usize, &[u8])| match pair {
        [b'#', next] => (*next == b' ' || at == 0 || !text.as_bytes()[at - 1].is_ascii_alphanumeric()).then_some(at),
        [b'/', b'/' | b'*'] => Some(at),
        _ => None,
    };
    text.as_bytes().windows(2).enumerate().find_map(starts).map_or(text, |at| &text[..at])
}

/// What a run of letters and digits looks like.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// One or more bytes, perhaps with a slip of the finger.
    Bytes,
    /// One digit or a long number, which are as common in titles as in data.
    Number,
    Word,
}

pub fn shape(word: &str) -> Shape {
    let has_digit = word.bytes().any(|byte| byte.is_ascii_digit());
    let foreign = || word.chars().filter(|character| !character.is_ascii_hexdigit());
    let is_slip = || match foreign().count() {
        1 if has_digit => true,
        count if count * 4 <= word.len() && has_digit || count * 6 <= word.len() => true,
        _ => foreign().all(|letter| "OIlh".contains(letter)) && word.len() <= 3 && word.contains(char::is_uppercase),
    };
    match word.as_bytes() {
        [b'0', b'x' | b'X', ..] => Shape::Bytes,
        [b'x', ..] if word.len() == 3 && is_hex(&word[1..]) => Shape::Bytes,
        [digit] if digit.is_ascii_hexdigit() => Shape::Number,
        _ if word.chars().nth(1).is_none() => Shape::Word,
        _ if is_decimal(word) && word.len() > 3 => Shape::Number,
        [b'A'..=b'Z', b'a'..=b'z', ..] if !has_digit => Shape::Word,
        _ if is_hex(word) || is_slip() => Shape::Bytes,
        _ => Shape::Word,
    }
}

/// Whether text without spaces is a date, a time, a version or a measurement.
pub fn is_figure(text: &str) -> bool {
    let text = text.trim_matches(|character: char| character.is_ascii_punctuation());
    let dotted = text.contains('.') && text.split(['.', ':']).all(is_decimal) && text.split('.').count() <= 5;
    dotted || clock::is_date_or_time(text)
}

/// Whether a line that does not read as bytes was probably meant to. Such a line is an error, not a title.
pub fn is_nearly_bytes(text: &str) -> bool {
    if is_comment(text) {
        return false;
    }
    let (mut bytes, mut prose, mut all, mut run, mut longest) = (0, 0, 0, 0, 0);
    for piece in without_comment(text).split_ascii_whitespace() {
        if is_figure(piece) {
            (prose, all, run, longest) = (prose + 1, all + 1, 0, usize::MAX);
            continue;
        }
        for word in words(piece) {
            let shape = shape(word);
            run = if shape == Shape::Word { 0 } else { run + 1 };
            (all, longest) = (all + 1, longest.max(word.chars().count()));
            bytes += usize::from(shape == Shape::Bytes);
            prose += usize::from(shape == Shape::Word);
            let is_long_run = shape == Shape::Bytes && word.len() >= 8 && word.contains(|c: char| c.is_ascii_digit());
            if is_long_run || run >= 3 || (all, bytes) == (2, 2) {
                return true;
            }
        }
    }
    bytes > prose || (all > 0 && prose == 0) || (bytes > 0 && longest <= 2)
}
