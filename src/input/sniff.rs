//! Decides from the head of an input how to read it.

use std::cell::LazyCell;

use super::encoding::Encoding;
use super::lines::{Line, Lines};
use super::output::Output;
use super::prose::is_nearly_bytes;
use super::registry::{self, Reader, TextFormat};
use super::{FileFormat, HEAD, InputError, RAW, Source};

/// How much of the input a head is.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    All,
    /// Its first `HEAD` bytes.
    Head,
    /// What a live source has sent. The decision can wait for more.
    SoFar,
}

pub enum Reading {
    Raw,
    File(&'static FileFormat),
    Text { encoding: Encoding, format: &'static TextFormat, reader: Box<dyn Reader>, alternatives: Vec<&'static str> },
}

/// `None` asks for more input, and only comes with `Extent::SoFar`.
pub fn decide(head: Source<'_>, extent: Extent, id: Option<&str>, files: &[&'static FileFormat]) -> Option<Reading> {
    if let Some(file) = files.iter().find(|file| id.map_or_else(|| (file.recognise)(head), |id| id == file.id)) {
        return Some(Reading::File(file));
    }
    let encoding = Encoding::of(head.bytes);
    if id == Some(RAW.0) || (id.is_none() && encoding.is_binary(head.bytes)) {
        return Some(Reading::Raw);
    }
    let texts = head_lines(head.bytes, encoding, extent);
    let lines: Vec<Line<'_>> = texts.iter().map(|(line, text)| Line { text, ..*line }).collect();
    let format = id.and_then(registry::by_id).unwrap_or_else(|| registry::detect(&lines));
    let reader = (format.start)(&lines);

    let doubtful = id.is_none() && !encoding.is_certain(head.bytes, extent != Extent::All);
    // Most heads need no trial: their encoding is certain, and every rival fails at once.
    let trial = LazyCell::new(|| Trial::of(format, &lines, extent));
    let waits = extent == Extent::SoFar && trial.out.is_empty() && trial.error.is_none();
    if doubtful && !trial.shows_text(head.bytes, &lines) {
        let may_be_title = head.bytes.ends_with(b"\n") && has_only_lone_accents(head.bytes);
        return (!(waits && may_be_title)).then_some(Reading::Raw);
    } else if waits {
        return None;
    }
    let differs = |id: &&str| {
        let rival = registry::by_id(id).map(|rival| Trial::of(rival, &lines, extent));
        rival.is_some_and(|rival| rival.error.is_none() && rival.rivals(&trial))
    };
    let alternatives = reader.rivals().iter().copied().filter(|id| *id != format.id).filter(differs).collect();
    Some(Reading::Text { encoding, format, reader, alternatives })
}

/// The whole lines of a head, and the start of a line that fills most of it.
fn head_lines(head: &[u8], encoding: Encoding, extent: Extent) -> Vec<(Line<'static>, String)> {
    let (mut lines, mut texts) = (Lines::new(encoding, false), Vec::new());
    let mut keep = |line: Line<'_>| {
        texts.push((Line { text: "", ..line }, line.text.to_owned()));
        Ok(())
    };
    // Neither call can fail: a head is shorter than the longest line, and `keep` refuses nothing.
    _ = lines.feed(head, &mut keep);
    let is_cut = extent == Extent::Head && lines.waiting() > HEAD / 4;
    if extent == Extent::All || is_cut {
        _ = lines.finish(&mut keep);
    }
    if let Some((_, text)) = texts.last_mut().filter(|(_, text)| is_cut && text.is_ascii()) {
        text.truncate(text.rfind([' ', ',', ':', '-', '\\']).unwrap_or(text.len() / 4 * 4));
    }
    texts
}

/// Whether the bytes above 127 could be accented letters in words. Framing bytes come in clusters, or last.
fn has_only_lone_accents(head: &[u8]) -> bool {
    head.last().is_some_and(u8::is_ascii) && head.windows(2).all(|pair| pair[0].is_ascii() || pair[1].is_ascii())
}

/// What a format makes of a head.
struct Trial {
    out: Output,
    error: Option<InputError>,
}

impl Trial {
    fn of(format: &TextFormat, head: &[Line<'_>], extent: Extent) -> Self {
        let (mut reader, mut out) = ((format.start)(head), Output::new());
        let mut outcome = head.iter().try_for_each(|line| reader.take(*line, &mut out));
        if outcome.is_ok() && extent == Extent::All {
            outcome = reader.finish(&mut out);
        }
        Self { out, error: outcome.err() }
    }

    /// Whether this reading passes over no more than `chosen` does, and has another result.
    fn rivals(&self, chosen: &Self) -> bool {
        let explains = self.out.passed_over <= chosen.out.passed_over;
        explains && !self.out.is_empty() && self.out.loaded.capture != chosen.out.loaded.capture
    }

    /// Whether a head in no certain encoding is text in a code page, and not binary that is mostly printable.
    fn shows_text(&self, head: &[u8], lines: &[Line<'_>]) -> bool {
        let little_prose = self.out.passed_over * 2 <= head.len();
        let only_titles = self.out.loaded.ignored.len() <= 8 && has_only_lone_accents(head) && !head.contains(&0);
        let data_lines = lines.iter().filter(|line| line.text.is_ascii() && is_nearly_bytes(line.text)).count();
        let has_plain_ends = head.first().is_some_and(u8::is_ascii) && head.last().is_some_and(u8::is_ascii);
        let is_mostly_data = has_plain_ends && data_lines >= 2 && data_lines * 2 > lines.len();
        let holds_bytes = match self.error.as_ref().and_then(|error| error.place) {
            Some(_) if is_mostly_data => true,
            Some((number, _)) => lines.get(number - 1).is_some_and(|line| line.text.is_ascii() && line.text.len() > 4),
            None => self.out.loaded.capture.end() >= 2 && head.len() > 4,
        };
        holds_bytes && (little_prose || only_titles)
    }
}
