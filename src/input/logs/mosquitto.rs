//! `mosquitto_sub -F '%t %x'`: a topic and a payload on each line, perhaps after a time.

use crate::capture::Stamp;
use crate::input::InputError;
use crate::input::clock::Timeline;
use crate::input::lines::Line;
use crate::input::lists::prefix::direction_in;
use crate::input::output::Output;
use crate::input::prose::{Shape, is_comment, is_figure, is_nearly_bytes, shape};
use crate::input::registry::{Head, Reader, content};
use crate::input::tokens::{Fault, is_decimal, is_hex, push_pairs, words};
use crate::model::Time;

struct Mosquitto {
    timeline: Timeline,
    /// The bytes have spaces between them, as `%.2x` prints them.
    spaced: bool,
    /// Topics have levels, so a line without any is a title unless its payload is hex.
    has_levels: bool,
    bytes: Vec<u8>,
}

struct Message<'a> {
    time: Option<Time>,
    topic: &'a str,
    payload: &'a str,
}

pub fn start(head: Head<'_>) -> Box<dyn Reader> {
    Box::new(Mosquitto::new(head))
}

pub fn detect(head: Head<'_>) -> Option<&'static str> {
    let (mut reader, mut messages, mut others) = (Mosquitto::new(head), 0, 0);
    for text in content(head) {
        let Message { topic, payload, .. } = reader.split(text);
        let is_payload = !payload.is_empty() && words(payload).all(|word| shape(word) != Shape::Word);
        let is_name = || {
            let is_word = !topic.contains([' ', ':', '>', '<', '=', ',', '['])
                && words(topic).any(|word| shape(word) == Shape::Word);
            is_word && direction_in(topic).is_none() && is_hex(payload) && (payload.len() >= 6 || !is_decimal(payload))
        };
        // "I/O test 12" is a title.
        let is_title = topic.contains(' ') && is_decimal(payload) && payload.len() < 6;
        if is_payload && !is_title && (has_levels(topic) || is_name()) {
            messages += 1;
        } else if !has_levels(text) && is_nearly_bytes(text) {
            return None;
        } else if !has_levels(text) {
            others += 1;
        }
    }
    (messages > 0 && (reader.has_levels || others < messages)).then_some("mosquitto")
}

/// Whether the text begins as `site/device` does, and not as a date, a label or bytes between slashes.
fn has_levels(topic: &str) -> bool {
    let is_path = |word: &str| {
        word.contains('/') && !is_figure(word) && words(word).any(|level| level.len() != 2 || !is_hex(level))
    };
    !topic.ends_with([':', '>', '=']) && topic.split(' ').take(3).take_while(|word| !word.ends_with(':')).any(is_path)
}

impl Mosquitto {
    fn new(head: Head<'_>) -> Self {
        let last_words = || content(head).filter(|text| has_levels(text)).filter_map(|text| text.rsplit(' ').next());
        let spaced = !last_words().any(|word| word.len() > 2 && is_hex(word));
        let mut reader = Self { timeline: Timeline::new(head), spaced, has_levels: false, bytes: Vec::new() };
        reader.has_levels = content(head).any(|text| has_levels(reader.split(text).topic));
        Self { timeline: Timeline::new(head), ..reader }
    }

    /// Splits at the last space, since a topic may hold spaces or look like hex.
    fn split<'a>(&mut self, text: &'a str) -> Message<'a> {
        let stamped =
            self.timeline.read(text).filter(|stamped| stamped.time.is_some() && stamped.rest.starts_with(' '));
        let (time, text) = stamped.map_or((None, text), |stamped| (stamped.time, stamped.rest.trim_start()));
        let (mut topic, last) = text.rsplit_once([' ', '\t']).unwrap_or((text, ""));
        while let Some((before, word)) = topic.rsplit_once(' ').filter(|_| self.spaced && last.len() <= 2) {
            if word.len() > 2 || shape(word) != Shape::Bytes {
                break;
            }
            topic = before;
        }
        Message { time, topic: topic.trim_end(), payload: text[topic.len()..].trim_start() }
    }
}

impl Reader for Mosquitto {
    fn line(&mut self, line: Line<'_>, out: &mut Output) -> Result<(), InputError> {
        let Message { time, topic, payload } = self.split(line.text.trim_ascii());
        let is_topic = has_levels(topic);
        let is_payload = is_hex(payload) && !(self.has_levels && is_decimal(payload) && payload.len() < 6);
        if is_comment(line.text) || !(is_topic || is_payload) {
            return out.pass_over(line, "a topic and a payload");
        }
        self.bytes.clear();
        for digits in payload.split_ascii_whitespace() {
            if shape(digits) == Shape::Word && !is_hex(digits) {
                return Err(line.error(digits, "this payload is not hex; run mosquitto_sub with -F '%t %x'"));
            } else if !is_hex(digits) || digits.len() % 2 == 1 {
                return Err(Fault::in_hex(digits).on(line));
            }
            push_pairs(digits, &mut self.bytes);
        }
        match self.bytes.is_empty() {
            true => out.ignore(line, line.text, "empty message"),
            false => {
                out.loaded.capture.push_message(Stamp { time, topic: Some(topic), ..Stamp::default() }, &self.bytes)
            }
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut Output) -> Result<(), InputError> {
        self.timeline.report(out);
        Ok(())
    }
}
