//! String literals of Python, C and Rust, in which printable characters are data too.

use super::prefix::{after_stamp, stamping};
use crate::input::InputError;
use crate::input::lines::Line;
use crate::input::output::Output;
use crate::input::prose::{is_comment, is_nearly_bytes};
use crate::input::registry::{Head, Reader, content};
use crate::input::tokens::{after_comment, is_hex, split_while, unescape};

#[derive(Default)]
struct Strings {
    /// Literals have no quotes: a line with an escape is one.
    bare: bool,
    /// Some literal is surely bytes, so plain ones such as a port's name may be left out.
    choosy: bool,
    in_comment: bool,
    /// The quote of a literal that a backslash continues on the next line.
    open_quote: Option<char>,
    /// Nothing but space or `+` has come since the last literal, so the next one goes on with it.
    joins: bool,
    /// The literals follow `=` or `(`, so they join across lines too.
    in_statement: bool,
    /// The last character outside literals, but for spaces.
    previous: char,
}

pub fn start(head: Head<'_>) -> Box<dyn Reader> {
    let choosy = content(head).any(has_byte_literal);
    stamping(head, Box::new(Strings { choosy, bare: !choosy && content(head).any(has_escape), ..Strings::default() }))
}

pub fn detect(head: Head<'_>) -> Option<&'static str> {
    let is_string = |text: &str| match first_literal(text) {
        Some(literal) => has_byte_literal(text) && !literal.is_hex_text() && !literal.is_character(),
        None => has_escape(text) && !is_list_of_escapes(after_stamp(text)),
    };
    content(head).any(is_string).then_some("string")
}

fn has_escape(text: &str) -> bool {
    text.split('\\').skip(1).any(|after| match after.as_bytes() {
        [b'x', high, low, ..] => high.is_ascii_hexdigit() && low.is_ascii_hexdigit(),
        [b'0'..=b'3', b'0'..=b'7', b'0'..=b'7', ..] => !text.contains(":\\"),
        _ => false,
    })
}

/// `\xFB\x8A` and `\xFB, \x8A` are lists: they have nothing between the escapes, or always the same separator.
fn is_list_of_escapes(text: &str) -> bool {
    let mut pieces = text.split("\\x");
    let label = pieces.next().unwrap_or_default();
    let tails: Vec<&str> = pieces.map(|piece| piece.get(2..).unwrap_or_default()).collect();
    let Some((last, others)) = tails.split_last() else { return false };
    let is_separator = |tail: &&str| tail.bytes().all(|byte| b" ,;-".contains(&byte));
    (label.is_empty() || label.ends_with(": ") || label.ends_with("= "))
        && tails.iter().all(is_separator)
        && others.iter().all(|tail| *tail == tails[0])
        && (last.is_empty() || last.trim() == tails[0].trim() && !others.is_empty())
}

struct Literal<'a> {
    /// It has Python's or Rust's `b` before it.
    is_bytes: bool,
    quote: char,
    /// From after the opening quote to the end of the line.
    onwards: &'a str,
    body: &'a str,
}

impl<'a> Literal<'a> {
    /// The literal at the very start of `text`.
    fn at(text: &'a str) -> Option<Self> {
        let (kind, quoted) = split_while(text, |byte| b"bBrRuU".contains(byte));
        let quote = quoted.chars().next().filter(|quote| "'\"".contains(*quote) && kind.len() <= 2)?;
        let (onwards, mut escaped) = (&quoted[1..], false);
        let end = onwards.find(|character| {
            let ends = character == quote && !escaped;
            escaped = character == '\\' && !escaped;
            ends
        });
        Some(Self {
            is_bytes: kind.contains(['b', 'B']),
            quote,
            onwards,
            body: &onwards[..end.unwrap_or(onwards.len())],
        })
    }

    fn after(&self) -> &'a str {
        self.onwards.get(self.body.len() + 1..).unwrap_or_default()
    }

    fn is_surely_bytes(&self) -> bool {
        let has_control = ["\\0", "\\1", "\\2", "\\3", "\\r", "\\n"].iter().any(|escape| self.body.contains(escape));
        self.is_bytes || has_escape(self.body) || (has_control && !self.body.contains(":\\"))
    }

    /// As `binascii.hexlify` gives it.
    fn is_hex_text(&self) -> bool {
        self.body.len() >= 6 && self.body.len().is_multiple_of(2) && is_hex(self.body)
    }

    /// An element of an array, such as `'\x02',`.
    fn is_character(&self) -> bool {
        let is_one = self.body.len() == 1 || (self.body.len() <= 4 && self.body.rfind('\\') == Some(0));
        is_one && self.quote == '\'' && self.after().trim_start().starts_with([',', '}', ']'])
    }
}

/// Splits off a name or one character. An apostrophe within a word opens no literal.
fn split_code(text: &str) -> (&str, &str) {
    let length = match text.chars().next() {
        Some(first) if first.is_ascii_alphanumeric() => {
            split_while(text, |byte| byte.is_ascii_alphanumeric() || b"_'".contains(byte)).0.len()
        }
        first => first.map_or(0, char::len_utf8),
    };
    text.split_at(length)
}

/// The first literal that is surely bytes. A backslash outside quotes means that the quotes are data.
fn first_literal(mut text: &str) -> Option<Literal<'_>> {
    while !text.is_empty() && !text.starts_with(['\\', '#']) && !text.starts_with("//") {
        text = match Literal::at(text) {
            Some(literal) if literal.is_surely_bytes() => return Some(literal),
            Some(literal) => literal.after(),
            None => split_code(text).1,
        };
    }
    None
}

fn has_byte_literal(text: &str) -> bool {
    first_literal(text).is_some()
}

impl Strings {
    /// Appends the rest of a literal, and returns what follows it.
    fn literal<'a>(
        &mut self,
        line: Line<'a>,
        text: &'a str,
        quote: char,
        out: &mut Output,
    ) -> Result<&'a str, InputError> {
        let mut bytes = Vec::new();
        let rest = unescape(line, text, Some(quote), &mut bytes)?;
        if rest.is_none() && !line.text.ends_with('\\') {
            return Err(line.error(text, "this string is never closed; its end may be cut off"));
        }
        out.push(&bytes);
        (self.joins, self.open_quote, self.previous) = (true, rest.is_none().then_some(quote), quote);
        Ok(rest.unwrap_or_default())
    }

    fn end_group(&mut self, out: &mut Output) {
        if std::mem::take(&mut self.joins) {
            out.line_break();
        }
    }

    fn is_data(&self, literal: &Literal<'_>, code: &str) -> bool {
        let after = literal.after().trim_start();
        let is_piece = after.starts_with(literal.quote) || after.is_empty() && literal.quote == '"';
        self.joins || (!self.choosy && code.trim_end().is_empty()) || literal.is_surely_bytes() || is_piece
    }

    fn bare_line(line: Line<'_>, out: &mut Output) -> Result<(), InputError> {
        if is_comment(line.text) && !has_escape(line.text) || !line.text.contains('\\') {
            return out.pass_over(line, "a string with escapes");
        }
        let mut bytes = Vec::new();
        unescape(line, after_stamp(line.text), None, &mut bytes)?;
        out.line_break();
        out.push(&bytes);
        out.line_break();
        Ok(())
    }
}

impl Reader for Strings {
    fn line(&mut self, line: Line<'_>, out: &mut Output) -> Result<(), InputError> {
        if self.bare {
            return Self::bare_line(line, out);
        }
        let (mut text, mut code, mut found) = (line.text, String::new(), self.open_quote.is_some());
        if let Some(quote) = self.open_quote {
            text = self.literal(line, text, quote, out)?;
        }
        let mut comment = None;
        loop {
            text = after_comment(text, &mut self.in_comment);
            let literal = Literal::at(text);
            if text.is_empty() || text.starts_with('#') || text.starts_with("//") {
                comment = comment.or(Some(text).filter(|text| !text.is_empty()));
                break;
            } else if let Some(rest) = text.strip_prefix("/*") {
                (comment, self.in_comment, text) = (comment.or(Some(text)), true, rest);
            } else if let Some(literal) = literal.as_ref().filter(|literal| self.is_data(literal, &code)) {
                if !self.joins {
                    self.in_statement = "=(".contains(self.previous);
                    out.line_break();
                }
                (text, found) = (self.literal(line, literal.onwards, literal.quote, out)?, true);
            } else if self.joins && text.starts_with('*') {
                return Err(line.error(text, "a repeated string is not read; print its value and paste that"));
            } else {
                let rest = literal.map_or_else(|| split_code(text).1, |literal| literal.after());
                let piece = &text[..text.len() - rest.len()];
                if ![" ", "\t", "+", "\\"].contains(&piece) {
                    self.previous = piece.chars().last().unwrap_or(' ');
                    self.end_group(out);
                }
                code.push_str(piece);
                text = rest;
            }
        }
        if !self.in_statement && self.open_quote.is_none() && !code.trim_end().ends_with(['+', '\\']) {
            self.end_group(out);
        }
        if !found && (has_escape(&code) || is_nearly_bytes(&code) && !code.contains(['=', '('])) {
            return Err(line.error(line.text.trim_start(), "this line seems to hold bytes outside any quotes"));
        } else if !found
            && !code.contains('=')
            && code.trim_matches([' ', ';', ')']).len() + comment.map_or(0, str::len) > 0
        {
            return out.ignore_line(line);
        }
        if code.contains(char::is_alphanumeric) {
            out.ignore(line, &code, "declaration");
        }
        comment.inspect(|comment| out.ignore(line, comment, "comment"));
        Ok(())
    }

    fn finish(&mut self, out: &mut Output) -> Result<(), InputError> {
        self.end_group(out);
        Ok(())
    }

    fn rivals(&self) -> &'static [&'static str] {
        if self.bare { &["hex"] } else { &[] }
    }
}
