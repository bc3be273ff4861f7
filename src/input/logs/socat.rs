//! `socat -x`, with or without `-v`: a header with direction, time and length, then the bytes.

use crate::input::InputError;
use crate::input::clock::Timeline;
use crate::input::lines::Line;
use crate::input::output::Output;
use crate::input::prose::{Shape, shape};
use crate::input::registry::{Head, Reader, content};
use crate::input::tokens::{split_while, words};
use crate::model::{Direction, Time};

const SECOND: i64 = 1_000_000_000;

struct Socat {
    /// Version 1.7.4 pads microseconds to nine digits.
    pads_microseconds: bool,
    time: Option<Time>,
    /// The bytes that the last header announced and that have not come.
    missing: u64,
}

struct Header {
    direction: Direction,
    time: Option<Time>,
    /// The time has nine decimals.
    is_long: bool,
    length: u64,
}

fn header(text: &str) -> Option<Header> {
    let direction = if text.starts_with('>') { Direction::Tx } else { Direction::Rx };
    let (stamp, rest) = text.strip_prefix(['>', '<'])?.split_once("length=")?;
    let time = Timeline::default().read(stamp.trim()).and_then(|stamped| stamped.time);
    let is_long = stamp.trim().rsplit_once('.').is_some_and(|(_, decimals)| decimals.len() == 9);
    Some(Header { direction, time, is_long, length: split_while(rest, u8::is_ascii_digit).0.parse().ok()? })
}

pub fn start(head: Head<'_>) -> Box<dyn Reader> {
    let mut times = content(head).filter_map(header).filter_map(|header| header.time);
    Box::new(Socat { pads_microseconds: times.all(|time| time.nanos % SECOND < 1_000_000), time: None, missing: 0 })
}

pub fn detect(head: Head<'_>) -> Option<&'static str> {
    content(head).any(|text| text.contains(" from=") && header(text).is_some()).then_some("socat")
}

impl Reader for Socat {
    fn line(&mut self, line: Line<'_>, out: &mut Output) -> Result<(), InputError> {
        let text = line.text.trim_ascii();
        if let Some(header) = header(text) {
            self.finish(out)?;
            let fraction = header.time.map_or(0, |time| time.nanos % SECOND);
            let is_padded = self.pads_microseconds && header.is_long && fraction < 1_000_000;
            self.time = header.time.and_then(|time| time.plus_nanos(if is_padded { fraction * 999 } else { 0 }));
            self.missing = header.length;
            out.line_break();
            out.stamp(self.time, Some(header.direction), None);
            return Ok(());
        }
        // With -v, two spaces come before the same bytes as text.
        let hex = text.split("  ").next().unwrap_or(text);
        let is_data = words(hex).next().is_some_and(|word| word.len() == 2 && shape(word) == Shape::Bytes);
        match text {
            "--" => Ok(()),
            _ if text.contains(" socat[") => out.ignore_line(line),
            _ if !is_data || self.missing == 0 => out.pass_over(line, "within the length that its header gives"),
            _ => {
                let count = out.push_hex(line, hex)? as u64;
                let too_many = || line.error(hex, "there are more bytes here than the header's length= says");
                self.missing = self.missing.checked_sub(count).ok_or_else(too_many)?;
                if self.missing == 0 {
                    out.line_break();
                }
                Ok(())
            }
        }
    }

    fn finish(&mut self, out: &mut Output) -> Result<(), InputError> {
        if self.missing > 0 {
            out.loss(
                self.time,
                std::mem::take(&mut self.missing),
                "socat's header gives more than the log holds as hex",
            );
        }
        Ok(())
    }
}
