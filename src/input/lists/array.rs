//! Arrays in source code and JSON, with their declarations and comments.

use super::prefix::stamping;
use crate::input::InputError;
use crate::input::lines::Line;
use crate::input::output::{Output, excerpt};
use crate::input::prose::{is_nearly_bytes, without_comment};
use crate::input::registry::{Head, Reader};
use crate::input::tokens::{Cause, Fault, after_comment, escape, is_hex, split_while};

#[derive(Default)]
struct Array {
    /// The brackets that are open round elements, and where the first one is.
    depth: usize,
    opened_at: (usize, usize),
    /// The array has just opened, and may yet turn out to be a type, a block or a JSON object.
    tentative: bool,
    in_braces: bool,
    in_comment: bool,
    /// An `=` or a JSON key came before, so this is source code.
    declared: bool,
    /// The last character outside brackets, but for spaces.
    previous: char,
    elements: usize,
    /// The index that the next key must be, in a typed array that was written as an object.
    next_key: usize,
    /// Some element has a prefix such as 0x.
    prefixed: bool,
    /// The text is a list that merely has brackets in it: [7e, 00] or "[1] FB F5".
    foreign: bool,
    /// The numbers leave no doubt that they are meant as source code means them.
    certain: bool,
}

pub fn start(head: Head<'_>) -> Box<dyn Reader> {
    let probe = probe(head).0;
    stamping(head, Box::new(Array { certain: probe.declared || probe.prefixed, ..Array::default() }))
}

pub fn detect(head: Head<'_>) -> Option<&'static str> {
    head.iter().find(|line| line.text.contains(['[', '{']))?;
    let (array, failed, out) = probe(head);
    let is_alone =
        array.declared || out.loaded.ignored.is_empty() || head.len() == 1 && head[0].text.ends_with([')', '}']);
    let is_array = array.elements > 1 || (array.elements == 1 && is_alone) || (failed && array.declared);
    (is_array && !array.foreign).then_some("array")
}

fn probe(head: Head<'_>) -> (Array, bool, Output) {
    let (mut array, mut out) = (Array::default(), Output::new());
    let failed = head.iter().any(|line| <dyn Reader>::take(&mut array, *line, &mut out).is_err());
    (array, failed, out)
}

fn is_name(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}

/// What follows a size such as `[129]` or `[2 * N]`.
fn after_size(text: &str) -> Option<&str> {
    split_while(text.strip_prefix('[')?, |byte| is_name(byte) || b" +*".contains(byte)).1.strip_prefix(']')
}

/// What follows a cast such as `(byte)` or `(unsigned char)`.
fn after_cast(text: &str) -> Option<&str> {
    let (name, rest) = split_while(text.strip_prefix('(')?, |byte| is_name(byte) || *byte == b' ');
    rest.strip_prefix(')').filter(|_| ["byte", "char", "int8", "BYTE", "u8"].iter().any(|kind| name.contains(kind)))
}

/// A key such as `"12":` or `12: `, and what follows it.
fn index_key(text: &str) -> Option<(usize, &str)> {
    let (digits, rest) = split_while(text.strip_prefix('"').unwrap_or(text), u8::is_ascii_digit);
    let rest = rest.strip_prefix("\":").or_else(|| rest.strip_prefix(": "))?;
    Some((digits.parse().ok()?, rest))
}

impl Array {
    /// Moves past one piece of the code round an array.
    fn outside<'a>(&mut self, line: Line<'a>, text: &'a str, code: &mut String) -> &'a str {
        let (name, rest) = split_while(text, is_name);
        let Some(first) = text.chars().next().filter(|_| name.is_empty()) else {
            self.previous = 'a';
            code.push_str(name);
            // A bracket that touches a name holds a size or an index.
            let mut rest = rest;
            while let Some(after) = after_size(rest) {
                rest = after;
            }
            return rest;
        };
        // After a word, [1] is a footnote or a unit.
        let is_aside =
            |rest: &&str| self.previous == 'a' && !code.is_empty() && !text[..text.len() - rest.len()].contains(' ');
        if let Some(rest) = after_size(text).filter(is_aside) {
            return rest;
        } else if first == '[' || first == '{' {
            (self.depth, self.tentative, self.in_braces) = (1, true, first == '{');
            self.opened_at = (line.number, line.text.len() - text.len() + 1);
        } else {
            self.declared |= first == '=' || (first, self.previous) == (':', '"');
            self.previous = if first == ' ' { self.previous } else { first };
            code.push(first);
        }
        &text[first.len_utf8()..]
    }

    /// Moves past one element or mark within brackets.
    fn inside<'a>(&mut self, line: Line<'a>, text: &'a str, out: &mut Output) -> Result<&'a str, InputError> {
        if let Some((key, rest)) = index_key(text).filter(|(key, _)| self.in_braces && (*key == 0 || self.next_key > 0))
        {
            if key != 0 && key != self.next_key {
                return Err(
                    line.error(text, format!("the index {} should be here; a byte may be missing", self.next_key))
                );
            }
            (self.next_key, self.declared) = (key + 1, true);
            return Ok(rest);
        }
        let (byte, rest) = match text.as_bytes() {
            [b' ' | b'\t' | b',', ..] | [b'\\'] => return Ok(&text[1..]),
            [bracket @ (b'[' | b'{' | b']' | b'}'), ..] => {
                self.depth = if b"[{".contains(bracket) { self.depth + 1 } else { self.depth - 1 };
                if !self.tentative {
                    out.line_break();
                }
                return Ok(&text[1..]);
            }
            [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => self.number(line, text)?,
            _ => match character(text) {
                Some(element) => element,
                None => return after_cast(text).map_or_else(|| self.stranger(line, text), Ok),
            },
        };
        if std::mem::take(&mut self.tentative) {
            out.line_break();
        }
        self.elements += 1;
        out.push(&[byte]);
        Ok(rest)
    }

    /// Deals with something in brackets that is no element.
    fn stranger<'a>(&mut self, line: Line<'a>, text: &'a str) -> Result<&'a str, InputError> {
        let (name, rest) = split_while(text, is_name);
        let is_element = self.previous == '=' && !text.starts_with('"') || rest.starts_with(',');
        self.foreign |= !self.prefixed && name.len() <= 2 && is_hex(name);
        if self.tentative && !is_element {
            self.depth = 0;
            return Ok(text);
        }
        self.foreign |= !self.declared && name.is_empty() && !text.starts_with("...");
        Err(match text.as_bytes() {
            [b'.', b'.', ..] => Fault(split_while(text, |byte| *byte == b'.').0, Cause::Ellipsis).on(line),
            _ => {
                let shown = if name.is_empty() { excerpt(text, 1) } else { excerpt(name, 24) };
                line.error(text, format!("\"{shown}\" is not a number; write the value of a name or an expression"))
            }
        })
    }

    fn number<'a>(&mut self, line: Line<'a>, text: &'a str) -> Result<(u8, &'a str), InputError> {
        let (word, rest) = split_while(text.strip_prefix('-').unwrap_or(text), is_name);
        let bare = word.trim_end_matches("u8").trim_end_matches("i8").trim_end_matches(['u', 'U', '_']);
        let (radix, digits) = match bare.split_at_checked(2) {
            Some(("0x" | "0X", digits)) => (16, digits),
            Some(("0b" | "0B", digits)) if !digits.is_empty() => (2, digits),
            Some(("0o", digits)) => (8, digits),
            Some(_) if bare.starts_with('0') && self.in_braces => (8, bare),
            _ => (10, bare),
        };
        self.prefixed |= digits.len() < bare.len();
        let looks_hex = bare.len() == 2 && bare.starts_with('0') && !(self.declared && self.in_braces);
        let is_joined = rest.starts_with(['-', ':', '.']);
        let value = u32::from_str_radix(&digits.replace('_', ""), radix).ok();
        self.foreign |= !self.prefixed && (looks_hex || value.is_none() && is_hex(bare)) || is_joined && !self.declared;
        let token = &text[..text.len() - rest.len()];
        match value {
            _ if is_joined => Err(line.error(text, "this is not a whole number; write the value of an expression")),
            Some(value @ 0..=128) if text.starts_with('-') => Ok(((value as u8).wrapping_neg(), rest)),
            Some(_) if text.starts_with('-') => Err(line.error(text, "this is under -128, so it is not a byte")),
            Some(value @ 0..=255) => Ok((value as u8, rest)),
            _ if !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix)) => {
                // A counter in brackets, before a list.
                self.foreign |= self.tentative && !self.declared && rest.starts_with("] ");
                self.elements += 2;
                Err(Fault(token, Cause::TooLarge).on(line))
            }
            _ if radix == 16 => Err(Fault(digits, Cause::NotHex).on(line)),
            _ if radix == 10 => Err(Fault(digits, Cause::NotDecimal).on(line)),
            _ => Err(line.error(text, format!("\"{}\" is not a number in base {radix}", excerpt(token, 24)))),
        }
    }
}

/// `'A'`, `'\n'` or `b'A'`.
fn character(text: &str) -> Option<(u8, &str)> {
    let inner = text.strip_prefix('b').unwrap_or(text).strip_prefix('\'')?;
    let (byte, rest) = match inner.strip_prefix('\\') {
        Some(escaped) => escape(escaped)?,
        None => (*inner.as_bytes().first()?, inner.get(1..)?),
    };
    Some((byte, rest.strip_prefix('\'')?))
}

impl Reader for Array {
    fn line(&mut self, line: Line<'_>, out: &mut Output) -> Result<(), InputError> {
        let (mut text, mut code, before) = (line.text, String::new(), self.elements);
        let mut comment = self.in_comment.then_some(text);
        loop {
            text = after_comment(text, &mut self.in_comment);
            text = match text.as_bytes() {
                [] => break,
                [b'#', ..] | [b'/', b'/', ..] => {
                    comment = Some(text);
                    break;
                }
                [b'/', b'*', ..] => {
                    (comment, self.in_comment) = (comment.or(Some(text)), true);
                    &text[2..]
                }
                _ if self.depth == 0 => self.outside(line, text, &mut code),
                _ => self.inside(line, text, out)?,
            };
        }
        if !code.contains('=') && is_nearly_bytes(without_comment(&code)) && !code.trim_start().starts_with('"') {
            self.foreign = true;
            return Err(
                line.error(line.text.trim_start(), "this line seems to hold bytes outside the array's brackets")
            );
        }
        if code.contains(char::is_alphanumeric) {
            match self.elements > before || self.depth > 0 || code.contains('=') {
                true => out.ignore(line, &code, "declaration"),
                false => return out.ignore_line(line),
            }
        }
        comment.inspect(|comment| out.ignore(line, comment, "comment"));
        Ok(())
    }

    fn finish(&mut self, out: &mut Output) -> Result<(), InputError> {
        if self.depth > 0 && !self.tentative {
            let message = "this array is never closed; its end may be cut off".into();
            return Err(InputError { place: Some(self.opened_at), message });
        }
        out.line_break();
        Ok(())
    }

    fn rivals(&self) -> &'static [&'static str] {
        if self.certain { &[] } else { &["hex"] }
    }
}
