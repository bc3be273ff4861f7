//! Collects what a text reader finds: bytes, marks, and an account of all that it passes over.

use super::lines::Line;
use super::tokens::{self, Radix};
use super::{InputError, Loaded, prose};
use crate::capture::{Boundary, Capture, Stamp};
use crate::model::text::{Counted, Printable};
use crate::model::{Direction, Time};

/// How many pieces of ignored text are kept, and how many characters of each. All are counted.
pub const MAX_IGNORED: usize = 200;

pub struct Output {
    pub loaded: Loaded,
    /// The bytes of text in lines that gave no data.
    pub passed_over: usize,
    /// A count, its noun, and what was done.
    counts: Vec<(u64, &'static str, &'static str)>,
}

/// The start of `text`, safe to show.
pub fn excerpt(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", Printable(&text.as_bytes()[..end])),
        None => Printable(text.as_bytes()).to_string(),
    }
}

impl Output {
    pub fn new() -> Self {
        Self { loaded: Loaded { capture: Capture::growing(), ..Loaded::default() }, passed_over: 0, counts: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.loaded.capture.has_been_empty()
    }

    pub fn push(&mut self, bytes: &[u8]) {
        self.loaded.capture.push(bytes);
    }

    pub fn line_break(&mut self) {
        self.loaded.capture.boundary(Boundary::Line);
    }

    pub fn stamp(&mut self, time: Option<Time>, direction: Option<Direction>, topic: Option<&str>) {
        self.loaded.capture.stamp(Stamp { time, direction, topic, ..Stamp::default() });
    }

    /// Records a fault of the link that a log reports, such as a "Parity error".
    pub fn link_fault(&mut self, time: Option<Time>, text: &str) {
        self.loaded.capture.event(time, excerpt(text, 80), false);
        self.count(1, "link error", "reported");
    }

    /// Records that the log leaves out bytes here, and `why`.
    pub fn loss(&mut self, time: Option<Time>, bytes: u64, why: &str) {
        self.loaded.capture.event(time, format!("{} missing: {why}", Counted(bytes, "byte")), true);
        self.count(bytes, "byte", "cut off by the log");
    }

    pub fn count(&mut self, count: u64, noun: &'static str, fate: &'static str) {
        match self.counts.iter_mut().find(|entry| (entry.1, entry.2) == (noun, fate)) {
            Some(entry) => entry.0 = entry.0.saturating_add(count),
            None if count > 0 => self.counts.push((count, noun, fate)),
            None => {}
        }
    }

    /// Notes `text`, a part of the line, as a `noun` that holds no data.
    pub fn ignore(&mut self, line: Line<'_>, text: &str, noun: &'static str) {
        self.count(1, noun, "ignored");
        if self.loaded.ignored.len() < MAX_IGNORED {
            self.loaded.ignored.push((line.number, excerpt(text.trim(), MAX_IGNORED)));
        }
    }

    /// Passes over a line that is known to hold no data.
    pub fn ignore_line(&mut self, line: Line<'_>) -> Result<(), InputError> {
        if let Some(at) = line.text.find(|character| character < ' ' && character != '\t') {
            return Err(line.error(&line.text[at..], "this is binary data, not text; read the input as \"raw\""));
        }
        let noun = match line.text.trim() {
            "" => return Ok(()),
            text if prose::is_comment(text) => "comment",
            _ if self.is_empty() => "title line",
            _ => "text line",
        };
        self.passed_over = self.passed_over.saturating_add(line.text.len());
        self.ignore(line, line.text, noun);
        Ok(())
    }

    /// Passes over a line that is not the `expected` kind, unless it seems to hold bytes.
    pub fn pass_over(&mut self, line: Line<'_>, expected: &str) -> Result<(), InputError> {
        if !prose::is_nearly_bytes(line.text) {
            return self.ignore_line(line);
        }
        let message = format!("this line seems to hold bytes, but is not {expected}; put # before it to leave it out");
        Err(line.error(line.text.trim_start(), message))
    }

    /// Appends `text`, a part of the line that must be hex, and returns the number of bytes.
    pub fn push_hex(&mut self, line: Line<'_>, text: &str) -> Result<usize, InputError> {
        let mut bytes = Vec::with_capacity(text.len() / 2);
        tokens::scan(text, Radix::Hex, &mut bytes).map_err(|fault| fault.on(line))?;
        self.push(&bytes);
        Ok(bytes.len())
    }

    pub fn finish(mut self) -> Result<Loaded, InputError> {
        InputError::unless_whole(&self.loaded.capture)?;
        if self.is_empty() {
            return Err(InputError::new(self.why_no_bytes()));
        }
        let counts = self.counts.iter().map(|(count, noun, fate)| format!("{} {fate}", Counted(*count, noun)));
        self.loaded.remarks.extend(counts);
        self.loaded.capture.finish();
        Ok(self.loaded)
    }

    fn why_no_bytes(&self) -> String {
        let is_base64 = |text: &str| text.len().is_multiple_of(4) && text.bytes().all(|c| c.is_ascii_alphanumeric());
        let other = match self.loaded.ignored.as_slice() {
            [] => return "the input is empty".into(),
            [(_, word)] if is_base64(word) => ", or as \"base64\" if it is that",
            _ => "",
        };
        format!("found no bytes in this text; to decode its characters themselves, read it as \"raw\"{other}")
    }
}
