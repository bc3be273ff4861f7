//! Reads lists of numbers, and says what is wrong with a token that is none.

use super::InputError;
use super::lines::Line;
use super::output::excerpt;

/// How a number without prefix or suffix is meant.
#[derive(Clone, Copy, PartialEq)]
pub enum Radix {
    Hex,
    Decimal,
    Bits,
}

/// A letter that is no hex digit, or a byte of a character outside ASCII.
const LETTER: u8 = 16;
const SEPARATOR: u8 = 17;
/// Punctuation whose meaning depends on what is around it.
const SPECIAL: u8 = 18;

/// A hex digit's value, or one of the classes above.
static CLASS: [u8; 256] = {
    let (mut classes, mut byte) = ([LETTER; 256], 0u8);
    while byte < 128 {
        classes[byte as usize] = match byte {
            b'0'..=b'9' => byte - b'0',
            b'a'..=b'f' | b'A'..=b'F' => (byte & 7) + 9,
            b'g'..=b'z' | b'G'..=b'Z' => LETTER,
            b' ' | b'\t' | b',' | b';' | b':' | b'|' | b'_' | b'=' | b'~' | b'"' | b'\'' | b'`' => SEPARATOR,
            b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'<' | b'>' => SEPARATOR,
            _ => SPECIAL,
        };
        byte += 1;
    }
    classes
};

#[inline]
fn class(byte: u8) -> u8 {
    CLASS[usize::from(byte)]
}

pub fn is_hex(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| class(byte) < LETTER)
}

pub fn is_decimal(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Splits `text` after the ASCII characters at its start that `belongs` accepts.
pub fn split_while(text: &str, belongs: fn(&u8) -> bool) -> (&str, &str) {
    text.split_at(text.bytes().position(|byte| !belongs(&byte)).unwrap_or(text.len()))
}

/// Splits `text` after the letters and digits at its start.
#[inline]
pub fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().position(|byte| class(byte) > LETTER).unwrap_or(text.len()))
}

/// The runs of letters and digits.
pub fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split(|character: char| character.is_ascii() && !character.is_ascii_alphanumeric()).filter(|w| !w.is_empty())
}

/// Appends an even run of hex digits.
pub fn push_pairs(digits: &str, bytes: &mut Vec<u8>) {
    bytes.extend(digits.as_bytes().chunks_exact(2).map(|pair| class(pair[0]) << 4 | class(pair[1])));
}

#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    NotHex,
    NotDecimal,
    NotBits,
    Odd,
    TooLarge,
    LoneDigit,
    Negative,
    Fraction,
    Ellipsis,
    Misfit,
}

/// A token that is no byte. It costs nothing until it becomes a message.
#[derive(Clone, Copy)]
pub struct Fault<'a>(pub &'a str, pub Cause);

impl<'a> Fault<'a> {
    /// The fault of digits that are no whole number of hex pairs.
    pub fn in_hex(digits: &'a str) -> Self {
        Self(digits, if is_hex(digits) { Cause::Odd } else { Cause::NotHex })
    }

    pub fn on(self, line: Line<'_>) -> InputError {
        let (Self(token, cause), shown) = (self, excerpt(self.0, 24));
        let problem = match cause {
            Cause::NotHex => return not_a_digit(line, token, "hex", u8::is_ascii_hexdigit),
            Cause::NotDecimal => return not_a_digit(line, token, "decimal", u8::is_ascii_digit),
            Cause::NotBits => "is not eight bits",
            Cause::Odd => &format!(
                "is an odd run of {} hex digits; a digit is missing, or leading zeros were dropped, \
                 as Serial.print(x, HEX) does",
                token.len()
            ),
            Cause::TooLarge => "is over 255, so it is not a byte; a separator may be missing",
            Cause::LoneDigit => "is an odd digit among runs of hex digits; a digit may be missing",
            Cause::Negative => "is negative; signed bytes are read only in an array, such as [-5, 12]",
            Cause::Fraction => "has a decimal point, so it is not a byte",
            Cause::Ellipsis => "stands for bytes that were left out; copy them all",
            Cause::Misfit => "does not fit the other groups of its row; a digit or a space may be missing",
        };
        line.error(token, format!("\"{shown}\" {problem}"))
    }
}

fn not_a_digit(line: Line<'_>, token: &str, kind: &str, is_digit: fn(&u8) -> bool) -> InputError {
    const IF_TEXT: &str = "; put # before a comment, or read the input as \"raw\" if the text itself is the data";
    let rest = split_while(token, is_digit).1;
    let Some(character) = rest.chars().next() else { return line.error(token, format!("{kind} digits are missing")) };
    let hint = match character {
        _ if token.chars().count() > 2
            && token.chars().all(char::is_alphabetic)
            && !is_hex(&token[..token.len() - rest.len()]) =>
        {
            IF_TEXT
        }
        'O' | 'o' => "; the letter O may stand for a zero",
        'I' | 'l' => "; the letter may stand for a one",
        '…' => "; bytes may have been left out",
        _ if character.is_ascii_hexdigit() => "; read the input as \"hex\" if it is that",
        _ if !character.is_ascii() => "; it is not an ASCII character, even if it looks like one",
        _ if rest.len() == token.len() && character.is_alphabetic() => IF_TEXT,
        _ => "",
    };
    let (wrong, shown) = (excerpt(&rest[..character.len_utf8()], 1), excerpt(token, 24));
    let within = if wrong == shown { String::new() } else { format!(" in \"{shown}\"") };
    line.error(rest, format!("\"{wrong}\"{within} is not a {kind} digit{hint}"))
}

/// What a list was like, besides its bytes.
#[derive(Default)]
pub struct Scanned<'a> {
    pub tokens: usize,
    /// Some token has a prefix or suffix that says hex.
    pub marked: bool,
    /// Some byte has a leading zero.
    pub padded: bool,
    /// The bytes of one digit, and the last of them.
    pub lone_digits: u64,
    lone_digit: &'a str,
    /// Some token holds several bytes.
    pub runs: bool,
    pub comment: Option<&'a str>,
    /// A `/*` comment goes on after the line.
    pub comment_is_open: bool,
}

/// Appends the bytes of a list with any separators, which a comment may follow.
pub fn scan<'a>(text: &'a str, radix: Radix, bytes: &mut Vec<u8>) -> Result<Scanned<'a>, Fault<'a>> {
    let (source, mut at, mut seen) = (text.as_bytes(), 0, Scanned::default());
    let (mut points, mut fraction) = (0, None);
    while let Some(&first) = source.get(at) {
        let (high, next) = (class(first), source.get(at + 1).map_or(SEPARATOR, |byte| class(*byte)));
        if high == SEPARATOR {
            at += 1;
            continue;
        }
        // Nearly all input takes this path: two hex digits by themselves.
        if radix == Radix::Hex && high | next < LETTER && source.get(at + 2).is_none_or(|byte| class(*byte) > LETTER) {
            bytes.push(high << 4 | next);
            (seen.tokens, seen.padded, at) = (seen.tokens + 1, seen.padded | (high == 0), at + 2);
            continue;
        }
        let (rest, previous) = (&text[at..], at.checked_sub(1).map_or(b' ', |before| source[before]));
        let touches = class(previous) <= LETTER;
        at += match rest.as_bytes() {
            // In 16#FB the radix has passed for a byte.
            [b'#', ..] if next < LETTER && text[..at].strip_suffix("16").is_some_and(ends_word) => {
                bytes.pop();
                token(rest, radix, bytes, &mut seen)?
            }
            [b'#', after, ..] if touches && *after != b' ' => return Err(Fault(&rest[..1], Cause::NotHex)),
            [b'#', ..] | [b'/', b'/', ..] => {
                seen.comment = Some(rest);
                break;
            }
            [b'/', b'*', ..] => {
                let end = rest.find("*/").map(|end| end + 2);
                (seen.comment, seen.comment_is_open) = (Some(&rest[..end.unwrap_or(rest.len())]), end.is_none());
                end.unwrap_or(rest.len())
            }
            [b'.', b'.', ..] => return Err(Fault(split_while(rest, |byte| *byte == b'.').0, Cause::Ellipsis)),
            [b'.', ..] => {
                points += usize::from(touches);
                if previous.is_ascii_digit() && next < 10 {
                    fraction.get_or_insert(at);
                }
                1
            }
            [b'-', b'0'..=b'9', ..] if b" \t,;[({".contains(&previous) => {
                return Err(Fault(&rest[..1 + split_word(&rest[1..]).0.len()], Cause::Negative));
            }
            [b'*', ..] if !touches || next > LETTER => 1,
            [b'-' | b'/', ..] | [b'\\'] => 1,
            [b'b', b'\'' | b'"', ..] if !b"'\"".contains(&previous) => 1,
            _ => {
                seen.tokens += 1;
                token(rest, radix, bytes, &mut seen)?
            }
        };
    }
    // Points separate bytes only where they separate all of them.
    if let Some(point) = fraction.filter(|_| points + 1 < seen.tokens || seen.tokens == 2) {
        let start = text[..point].trim_end_matches(|digit: char| digit.is_ascii_digit()).len();
        return Err(Fault(&text[start..point + 1 + split_word(&text[point + 1..]).0.len()], Cause::Fraction));
    }
    match seen.runs && seen.lone_digits > 0 {
        true => Err(Fault(seen.lone_digit, Cause::LoneDigit)),
        false => Ok(seen),
    }
}

fn ends_word(text: &str) -> bool {
    text.bytes().last().is_none_or(|byte| class(byte) > LETTER && !b"$%#".contains(&byte))
}

/// Appends the token at the start of `text`, and returns its length.
fn token<'a>(text: &'a str, radix: Radix, bytes: &mut Vec<u8>, seen: &mut Scanned<'a>) -> Result<usize, Fault<'a>> {
    let prefix = match text.as_bytes() {
        [b'0' | b'\\', b'x' | b'X', ..] | [b'&', b'h' | b'H', ..] => 2,
        [b'$' | b'%' | b'#', ..] => 1,
        _ => 0,
    };
    // In 0x410x42 only the next prefix ends a byte.
    let word = match text.as_bytes() {
        [b'0', b'x', high, low, b'0', b'x', ..] if class(*high) | class(*low) < LETTER => &text[2..4],
        _ => split_word(&text[prefix..]).0,
    };
    let length = prefix + word.len();
    if word.is_empty() {
        return Err(Fault(&text[..prefix.max(1)], Cause::NotHex));
    }
    let digits = match word.strip_suffix(['h', 'H']).filter(|digits| is_hex(digits)) {
        // Assemblers need a number to begin with a decimal digit: 0FBh.
        Some(digits) if digits.len() == 3 => digits.strip_prefix('0').unwrap_or(digits),
        Some(digits) => digits,
        None => word,
    };
    let marked = digits.len() < length;
    seen.marked |= marked;
    match radix {
        Radix::Decimal if !marked => bytes.push(decimal(word)?),
        Radix::Bits if !marked => bytes.push(bits(word).ok_or(Fault(word, Cause::NotBits))?),
        _ if !is_hex(digits) => return Err(Fault(digits, Cause::NotHex)),
        _ if digits.len() == 1 => {
            bytes.push(class(digits.as_bytes()[0]));
            if !marked {
                (seen.lone_digits, seen.lone_digit) = (seen.lone_digits + 1, digits);
            }
        }
        _ if marked && digits.len() == 3 && !digits.starts_with('0') => {
            return Err(Fault(&text[..length], Cause::TooLarge));
        }
        _ if digits.len() % 2 == 1 => return Err(Fault(digits, Cause::Odd)),
        _ => {
            seen.runs |= digits.len() > 2;
            push_pairs(digits, bytes);
        }
    }
    Ok(length)
}

pub fn decimal(word: &str) -> Result<u8, Fault<'_>> {
    match is_decimal(word) {
        true => word.parse().map_err(|_| Fault(word, Cause::TooLarge)),
        false => Err(Fault(word, Cause::NotDecimal)),
    }
}

/// Eight binary digits, with or without `0b`.
pub fn bits(word: &str) -> Option<u8> {
    let digits = word.strip_prefix("0b").unwrap_or(word);
    u8::from_str_radix(digits, 2).ok().filter(|_| digits.len() == 8)
}

/// Reads the escape at the start of `text`, after its backslash, as C, Python, Rust and strace write it.
pub fn escape(text: &str) -> Option<(u8, &str)> {
    let number = |text, radix, most| {
        let length = str::chars(text).take(most).take_while(|digit| digit.is_digit(radix)).count();
        let (digits, rest) = str::split_at(text, length);
        Some((u8::from_str_radix(digits, radix).ok()?, rest))
    };
    let byte = match text.bytes().next()? {
        b'x' => return number(&text[1..], 16, 2),
        b'0'..=b'7' => return number(text, 8, 3),
        // Above 127, languages differ on which bytes a character is.
        b'u' => return number(&text[1..], 16, 4).filter(|(byte, rest)| *byte < 128 && rest.len() + 5 == text.len()),
        b'a' => 7,
        b'b' => 8,
        b't' => 9,
        b'n' => 10,
        b'v' => 11,
        b'f' => 12,
        b'r' => 13,
        b'e' => 27,
        same @ (b'\\' | b'\'' | b'"' | b'?' | b'/') => same,
        _ => return None,
    };
    Some((byte, &text[1..]))
}

/// Appends the characters and escapes of `text` up to `quote`. Returns what follows the quote, if there is one.
pub fn unescape<'a>(
    line: Line<'_>,
    mut text: &'a str,
    quote: Option<char>,
    bytes: &mut Vec<u8>,
) -> Result<Option<&'a str>, InputError> {
    while let Some(character) = text.chars().next() {
        let (byte, rest) = match character {
            _ if Some(character) == quote => return Ok(Some(&text[1..])),
            '\\' if text.len() == 1 => break,
            '\\' => escape(&text[1..])
                .ok_or_else(|| line.error(text, format!("\"{}\" is not the escape of a byte", excerpt(text, 4))))?,
            '\0'..='\x7f' => (character as u8, &text[1..]),
            _ => {
                let shown = excerpt(&text[..character.len_utf8()], 1);
                return Err(line.error(text, format!("\"{shown}\" is not one byte; write its bytes as \\x escapes")));
            }
        };
        bytes.push(byte);
        text = rest;
    }
    Ok(None)
}

/// What follows the `/* */` comment that an earlier line left `open`.
pub fn after_comment<'a>(text: &'a str, open: &mut bool) -> &'a str {
    if !*open {
        return text;
    }
    let end = text.find("*/");
    *open = end.is_none();
    &text[end.map_or(text.len(), |end| end + 2)..]
}
