//! Cuts chunks of saved text into tidy lines.

use super::InputError;
use super::encoding::{Decoder, Encoding, tidy};

/// The most bytes of one line that are held while its end is awaited.
const MAX_LINE: usize = 256 << 20;

/// A longer line of plain numbers is handed out in parts.
const PART: usize = 64 * 1024;

#[derive(Clone, Copy, Default)]
pub struct Line<'a> {
    pub text: &'a str,
    /// From 1.
    pub number: usize,
    /// The characters of this line that earlier parts held.
    pub skipped: usize,
    /// Another part of this line follows.
    pub unfinished: bool,
    /// The line before ended in a carriage return alone.
    pub after_return: bool,
}

impl Line<'_> {
    /// The line and column at which `part`, a slice of the text, begins.
    pub fn place(&self, part: &str) -> (usize, usize) {
        let at = part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        (self.number, self.skipped + self.text.get(..at).map_or(0, |before| before.chars().count()) + 1)
    }

    pub fn error(&self, part: &str, message: impl Into<String>) -> InputError {
        InputError { place: Some(self.place(part)), message: message.into() }
    }
}

type Take<'a> = &'a mut dyn FnMut(Line<'_>) -> Result<(), InputError>;

pub struct Lines {
    decoder: Decoder,
    cutter: Cutter,
    /// How many characters were replaced by plain ones.
    pub retyped: u64,
}

struct Cutter {
    /// The next line, but for its text.
    next: Line<'static>,
    /// The start of a line whose end has not come.
    waiting: Vec<u8>,
    tidied: String,
    retyped: u64,
    /// A line feed now would belong to the carriage return before it.
    at_return: bool,
    in_parts: bool,
    /// The waiting line is known to be unfit for parts.
    indivisible: bool,
}

impl Lines {
    pub fn new(encoding: Encoding, in_parts: bool) -> Self {
        let (next, waiting, tidied) = (Line { number: 1, ..Line::default() }, Vec::new(), String::new());
        let cutter = Cutter { next, waiting, tidied, retyped: 0, at_return: false, in_parts, indivisible: false };
        Self { decoder: Decoder::new(encoding), cutter, retyped: 0 }
    }

    pub fn feed(&mut self, chunk: &[u8], take: Take<'_>) -> Result<(), InputError> {
        self.cutter.feed(self.decoder.decode(chunk), take)
    }

    /// The length of the line whose end has not come.
    pub fn waiting(&self) -> usize {
        self.cutter.waiting.len()
    }

    pub fn finish(&mut self, take: Take<'_>) -> Result<(), InputError> {
        let (last, number) = (std::mem::take(&mut self.cutter.waiting), self.cutter.next.number);
        if !last.is_empty() {
            self.cutter.hand_out(&last, false, take)?;
        }
        self.retyped = self.cutter.retyped;
        if self.decoder.ends_in_mid_character() {
            let message = "the UTF-16 text ends in mid-character; the file may be cut off".into();
            return Err(InputError { place: Some((number, last.len() + 1)), message });
        }
        Ok(())
    }
}

impl Cutter {
    fn feed(&mut self, mut text: &[u8], take: Take<'_>) -> Result<(), InputError> {
        while !text.is_empty() {
            if std::mem::take(&mut self.at_return) && text[0] == b'\n' {
                (text, self.next.after_return) = (&text[1..], false);
            }
            let Some(end) = memchr::memchr2(b'\n', b'\r', text) else { return self.hold(text, take) };
            if self.waiting.is_empty() {
                self.hand_out(&text[..end], false, take)?;
            } else {
                let mut line = std::mem::take(&mut self.waiting);
                line.extend_from_slice(&text[..end]);
                self.hand_out(&line, false, take)?;
            }
            (self.at_return, self.indivisible) = (text[end] == b'\r', false);
            self.next = Line { number: self.next.number + 1, after_return: self.at_return, ..Line::default() };
            text = &text[end + 1..];
        }
        Ok(())
    }

    fn hold(&mut self, text: &[u8], take: Take<'_>) -> Result<(), InputError> {
        self.waiting.extend_from_slice(text);
        if self.in_parts && !self.indivisible && self.waiting.len() > PART {
            match end_of_part(&self.waiting) {
                Some(end) => {
                    let rest = self.waiting.split_off(end);
                    let part = std::mem::replace(&mut self.waiting, rest);
                    self.hand_out(&part, true, take)?;
                    self.next.skipped = self.next.skipped.saturating_add(end);
                }
                None => self.indivisible = true,
            }
        }
        match self.waiting.len() > MAX_LINE {
            true => Err(self.next.error("", format!("this line is longer than the limit of {} MiB", MAX_LINE >> 20))),
            false => Ok(()),
        }
    }

    fn hand_out(&mut self, bytes: &[u8], unfinished: bool, take: Take<'_>) -> Result<(), InputError> {
        // A fold has no early exit, which lets it run on vectors.
        let is_plain = bytes.iter().fold(true, |plain, byte| plain & (b' '..=b'~').contains(byte));
        let text = match is_plain.then(|| std::str::from_utf8(bytes)) {
            Some(Ok(text)) => text,
            _ => {
                self.retyped += tidy(bytes, &mut self.tidied);
                &self.tidied
            }
        };
        take(Line { text, unfinished, ..self.next })
    }
}

/// Where a list of plain numbers can be cut without changing what it says.
fn end_of_part(text: &[u8]) -> Option<usize> {
    let is_separator = |byte: &u8| matches!(byte, b' ' | b',' | b':' | b'-');
    if !text.iter().fold(true, |plain, byte| plain & (byte.is_ascii_hexdigit() | is_separator(byte) | (*byte == b'x')))
    {
        return None;
    }
    let end = text.iter().rposition(|byte| !is_separator(byte))?;
    let start = text[..end].iter().rposition(is_separator).map_or(0, |at| at + 1);
    let run = &text[start..end];
    let cut = if run.len() > 16 && !run.contains(&b'x') { start + (run.len() - 4) / 2 * 2 } else { start };
    (cut > PART / 2).then_some(cut)
}
