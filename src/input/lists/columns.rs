//! Numbers beside the bytes of a line that are no data: line numbers, addresses, counters and lengths.

use super::label::mentions;
use crate::input::prose::{Shape, shape, without_comment};
use crate::input::tokens::{is_decimal, is_hex, split_while, split_word, words};

/// Splits off `3.`, `3)`, `[3]`, `0010:` or an assembler's `db`, unless the same mark goes on to separate the bytes.
pub fn line_number(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_ascii_start();
    let (digits, after) = split_word(text.strip_prefix(['[', '(', '.']).unwrap_or(text));
    let is_directive = matches!(digits.as_bytes(), [b'd' | b'D', b'b' | b'B'] | [_, _, _, _])
        && after.starts_with([' ', '\t'])
        && mentions(digits, "db defb byte")
        && without_comment(after).contains([',', 'x', 'h', 'H', '$']);
    if is_directive {
        return Some(text.split_at(text.len() - after.len()));
    }
    let (marks, rest) = split_while(after, |byte| b"]).:".contains(byte));
    let mark = marks.chars().last()?;
    let is_address = mark == ':' && digits.len() >= 4 && is_hex(digits.trim_start_matches("0x"));
    let is_number = (is_decimal(digits) || is_address) && rest.starts_with([' ', '\t']);
    let stands_out = || words(rest).next().is_some() && !without_comment(rest).contains(&format!("{mark} "));
    (is_number && stands_out() && !rest.trim_end().ends_with(mark)).then(|| text.split_at(text.len() - rest.len()))
}

/// Splits off a first number whose width or separator differs from those of the rest of its line.
/// Width alone counts only `by_width`, and one byte is enough after it if a column `is_expected`.
pub fn leading(text: &str, by_width: bool, is_expected: bool) -> Option<(&str, &str)> {
    let text = text.trim_ascii_start();
    let text = split_while(text.strip_prefix("->").unwrap_or(text), |byte| matches!(byte, b' ' | b'\t' | b'>')).1;
    if matches!(text.as_bytes(), [_, low, b' ', next, ..] if low.is_ascii_hexdigit() && next.is_ascii_hexdigit()) {
        return None;
    }
    let (clock, after_clock) = split_while(text, |byte| byte.is_ascii_digit() || *byte == b':');
    let is_clock = after_clock.starts_with([' ', '\t'])
        && (clock.matches(':').count() > 1 || clock.contains(':') && after_clock.starts_with(" ->"));
    let (number, after) = if is_clock { (clock, after_clock) } else { split_word(text) };
    let (gap, rest) = split_while(after, |byte| b" \t,;:|=->".contains(byte));
    let is_address = is_hex(number.trim_start_matches("0x"))
        && (gap == ": "
            || number.len() >= 8
                && !rest.starts_with("0x")
                && !gap.contains(',')
                && (gap != " " || number.starts_with("0x")));
    if number.len() >= 24 || !(is_clock || is_address || is_decimal(number)) {
        return None;
    }
    let mark = if is_clock { Some(':') } else { gap.chars().find(|mark| *mark != ' ') };
    let is_wide = number.len() > if number.starts_with('0') { 5 } else { 3 };
    let has_own_mark =
        mark.is_some_and(|mark| rest.find(mark).is_none_or(|at| without_comment(&rest[..=at]).len() <= at));
    if !has_own_mark && (is_clock || !is_wide) {
        return None;
    }
    let mut others = words(without_comment(rest));
    let next = others.next().filter(|next| shape(next) != Shape::Word)?;
    let is_list = is_expected || others.clone().next().is_some();
    let is_narrow = |word: &str| word.trim_start_matches("0x").len() <= 3;
    let stands_apart = match has_own_mark {
        true => is_list || (next.len() != number.len() && (is_wide || next.len() > 3 || mark == Some('\t'))),
        false => (by_width || is_address) && is_list && is_narrow(next) && others.all(is_narrow),
    };
    stands_apart.then(|| text.split_at(text.len() - rest.len()))
}

/// Splits off a first word that is a decimal number.
pub fn row_number(text: &str) -> Option<(&str, &str)> {
    let (number, rest) = text.trim_ascii_start().split_once(' ')?;
    is_decimal(number).then_some((number, rest))
}

/// Whether lines of hex pairs begin with numbers that count up from 0 or 1.
pub fn are_numbered(lines: &[&str]) -> bool {
    let number_of = |text| {
        let (number, rest) = row_number(text)?;
        let are_pairs = words(without_comment(rest)).all(|word| word.len() == 2);
        number.parse::<usize>().ok().filter(|_| are_pairs && (number == "0" || !number.starts_with('0')))
    };
    let Some(first @ ..=1) = lines.first().and_then(|text| number_of(text)) else { return false };
    lines.len() > 1 && lines.iter().zip(first..).all(|(text, expected)| number_of(text) == Some(expected))
}

/// Splits off a length such as `(7)` or `[7 bytes]` after bytes that have no brackets themselves.
pub fn trailing(text: &str) -> Option<(&str, &str)> {
    let inner = text.trim_ascii_end().strip_suffix([')', ']'])?;
    let (bytes, count) = text.split_at(inner.find(['(', '['])?);
    let digits = inner[bytes.len() + 1..].trim_end_matches(" bytes");
    let is_count = is_decimal(digits) && !digits.starts_with('0') && bytes.ends_with([' ', '\t']);
    (is_count && words(bytes).next().is_some() && without_comment(text).len() == text.len()).then_some((bytes, count))
}

/// Whether these are signed bytes that were printed as 32-bit numbers: `FFFFFFFB 48`.
pub fn is_sign_extended(text: &str) -> bool {
    let is_extended = |word: &str| u32::from_str_radix(word, 16).is_ok_and(|value| value >= 0xffff_ff80);
    if !matches!(words(text).next().map(str::len), Some(1 | 2 | 8 | 10)) && !text.contains('x') {
        return false;
    }
    let all = words(without_comment(text)).map(|word| word.trim_start_matches("0x"));
    all.clone().all(|word| is_extended(word) || word.len() <= 2 && is_hex(word))
        && all.clone().any(is_extended)
        && all.clone().nth(1).is_some()
        && !all.clone().all(|word| word.eq_ignore_ascii_case("ffffffff"))
}

/// Whether every byte from 80 on has FFFFFF before it, as when such numbers run together.
pub fn may_be_sign_extended(mut bytes: &[u8]) -> bool {
    let mut extended = 0;
    loop {
        bytes = match bytes {
            [0xff, 0xff, 0xff, low @ 0x80..=0xff, rest @ ..] => {
                extended += usize::from(*low != 0xff);
                rest
            }
            [0..0x80, rest @ ..] => rest,
            rest => return rest.is_empty() && extended > 0,
        };
    }
}
