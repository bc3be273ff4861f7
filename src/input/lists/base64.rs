//! Base64 in either alphabet: one wrapped block, or a message to a line.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use crate::input::InputError;
use crate::input::lines::Line;
use crate::input::output::{Output, excerpt};
use crate::input::prose::{is_fence, is_nearly_bytes};
use crate::input::registry::{Head, Reader};
use crate::input::tokens::{is_hex, split_while};

/// The widths at which PEM, MIME and common libraries wrap.
const USUAL_WIDTHS: [usize; 4] = [60, 64, 72, 76];

struct Base64 {
    /// The length of a line that the next one continues.
    wrap: Option<usize>,
    /// The input holds base64 beyond doubt, so a plain word in it is a title.
    has_titles: bool,
    /// Characters that do not yet make whole bytes.
    pending: Vec<u8>,
    /// Where the last line ended, while its block goes on.
    open: Option<(usize, usize)>,
}

pub fn start(head: Head<'_>) -> Box<dyn Reader> {
    let has_titles = texts(head).any(is_convincing);
    let lines: Vec<&str> = texts(head).filter(|text| is_base64(text) && !(has_titles && is_title(text))).collect();
    let is_one_block = |width: usize| {
        lines.split_last().is_some_and(|(last, full)| last.len() < width && full.iter().all(|text| text.len() == width))
    };
    let width = lines.first().map(|first| first.len());
    let wrap = width.filter(|width| USUAL_WIDTHS.contains(width) || (*width >= 16 && is_one_block(*width)));
    Box::new(Base64 { wrap, has_titles, pending: Vec::new(), open: None })
}

pub fn detect(head: Head<'_>) -> Option<&'static str> {
    let mut balance = 0;
    for text in texts(head).filter(|text| !is_title(text)) {
        if is_convincing(text) || text.len() >= 40 && !text.contains(' ') && looks_random(text) && text.contains('+') {
            balance += 4 * text.len() as i64;
        } else if is_base64(text) && !text.bytes().all(|byte| b"A-_/".contains(&byte)) {
            balance -= text.len() as i64;
        } else if !is_base64(text) && is_nearly_bytes(text) {
            return None;
        }
    }
    (balance > 0).then_some("base64")
}

/// The trimmed lines, out of any quotes. Base64 can begin with `//`, so comments are still among them.
fn texts<'a>(head: Head<'a>) -> impl Iterator<Item = &'a str> {
    head.iter().map(|line| unquoted(line.text)).filter(|text| !text.is_empty() && !is_fence(text))
}

fn unquoted(text: &str) -> &str {
    text.trim_ascii().trim_end_matches(',').trim_matches(['"', '\''])
}

fn is_digit(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b"+/-_".contains(byte)
}

fn is_base64(text: &str) -> bool {
    let (digits, padding) = split_while(text, is_digit);
    !digits.is_empty() && matches!(padding, "" | "=" | "==")
}

/// A capitalised word or a rule.
fn is_title(text: &str) -> bool {
    let is_word = text.bytes().skip(1).all(|byte| byte.is_ascii_lowercase()) && text.len() > 3;
    is_word && text.len() < 20 && text.starts_with(|first: char| first.is_ascii_uppercase()) || text.starts_with("---")
}

/// Whether the characters are mixed as in no word, name or mistyped hex.
fn looks_random(text: &str) -> bool {
    let bytes = text.as_bytes();
    let has_hump = bytes.windows(2).any(|pair| pair[0].is_ascii_alphanumeric() && pair[1].is_ascii_uppercase());
    let mixes_case = has_hump && bytes.iter().any(u8::is_ascii_lowercase);
    // Zeros come out as A, which says nothing either way.
    let telling = bytes.iter().filter(|byte| byte.is_ascii_alphanumeric() && **byte != b'A');
    let foreign = telling.clone().filter(|byte| !byte.is_ascii_hexdigit() && !b"xXhHOo".contains(byte)).count();
    let has_plus =
        text.contains('+') && bytes.iter().any(|byte| byte.is_ascii_uppercase() && !byte.is_ascii_hexdigit());
    (has_plus && text.len() <= 8) || (mixes_case || has_plus || text.contains("AAA")) && foreign * 4 > telling.count()
}

fn is_convincing(text: &str) -> bool {
    let is_whole = text.len().is_multiple_of(4);
    is_base64(text)
        && !is_hex(text)
        && ((is_whole && text.ends_with('=')) || (is_whole || text.len() >= 16) && looks_random(text))
}

impl Base64 {
    /// Appends the pending characters: all at the end of a block, and whole groups of four before.
    fn decode(&mut self, place: (usize, usize), ends: bool, out: &mut Output) -> Result<(), InputError> {
        let length = if ends { self.pending.len() } else { self.pending.len() / 4 * 4 };
        let message = "the base64 ends in mid-byte; a character is missing, or its end is cut off";
        let bytes = STANDARD_NO_PAD.decode(self.pending.drain(..length));
        out.push(&bytes.map_err(|_| InputError { place: Some(place), message: message.into() })?);
        self.open = (!ends).then_some(place);
        if ends {
            out.line_break();
        }
        Ok(())
    }
}

impl Reader for Base64 {
    fn line(&mut self, line: Line<'_>, out: &mut Output) -> Result<(), InputError> {
        let text = unquoted(line.text);
        let (digits, rest) = split_while(text, is_digit);
        let is_title = self.has_titles && is_title(text) && (self.open.is_none() || text.starts_with("---"));
        if is_title || !is_base64(text) {
            if !is_title && text.len() >= 12 && text.split(' ').any(|word| word.len() >= 12 && looks_random(word)) {
                return Err(line.error(rest, format!("\"{}\" does not belong in base64", excerpt(rest, 1))));
            }
            self.finish(out)?;
            return out.pass_over(line, "base64");
        }
        if self.open.is_none() {
            out.line_break();
        }
        self.pending.extend(digits.bytes().map(|digit| match digit {
            b'-' => b'+',
            b'_' => b'/',
            _ => digit,
        }));
        if !rest.is_empty() && !(self.pending.len() + rest.len()).is_multiple_of(4) {
            return Err(line.error(rest, "the padding does not fit the base64 before it; a character may be missing"));
        }
        self.decode(line.place(rest), !rest.is_empty() || self.wrap != Some(text.len()), out)
    }

    fn finish(&mut self, out: &mut Output) -> Result<(), InputError> {
        self.open.map_or(Ok(()), |place| self.decode(place, true, out))
    }

    fn rivals(&self) -> &'static [&'static str] {
        &["hex"]
    }
}
