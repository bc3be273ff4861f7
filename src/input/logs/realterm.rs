//! RealTerm's hex capture with times. A time follows each line-ending byte, and touches the hex before it.

use crate::input::InputError;
use crate::input::clock::{Timeline, UNIX_TIMES};
use crate::input::lines::Line;
use crate::input::output::Output;
use crate::input::registry::{Head, Reader, content};
use crate::input::tokens::{Fault, is_hex, split_word};
use crate::model::Time;

const DELIMITERS: [char; 2] = [',', ' '];

struct RealTerm {
    timeline: Timeline,
}

pub fn start(head: Head<'_>) -> Box<dyn Reader> {
    Box::new(RealTerm { timeline: Timeline::new(head) })
}

pub fn detect(head: Head<'_>) -> Option<&'static str> {
    let mut reader = RealTerm { timeline: Timeline::default() };
    let (width, rest) =
        content(head).take(8).find_map(|text| reader.time(text).map(|(_, width, rest)| (width, rest)))?;
    let (run, after) = split_word(rest);
    let is_capture = match run.get(..run.len().saturating_sub(width)) {
        // Eight hex digits and more hex are too common to pass for a capture without a second time.
        _ if after.is_empty() => width != 8 && is_hex(run),
        Some(hex) => ends_line(hex) && reader.time(&rest[hex.len()..]).is_some(),
        None => false,
    };
    is_capture.then_some("realterm")
}

fn ends_line(hex: &str) -> bool {
    hex.ends_with("0A") || hex.ends_with("0D")
}

impl RealTerm {
    /// The time at the start of `text`, the digits that it has if it is a number, and what follows its delimiter.
    fn time<'a>(&mut self, text: &'a str) -> Option<(Time, usize, &'a str)> {
        if let Some(quoted) = text.strip_prefix('"') {
            let stamped = self.timeline.read(quoted)?;
            return Some((stamped.time?, 0, stamped.rest.strip_prefix('"')?.strip_prefix(DELIMITERS)?));
        }
        let (digits, rest) = split_word(text);
        let seconds = i64::from_str_radix(digits, if digits.len() == 8 { 16 } else { 10 }).ok()?;
        let time = Time::unix_seconds(seconds).filter(|_| UNIX_TIMES.contains(&seconds) && digits.len() <= 10)?;
        Some((time, digits.len(), rest.strip_prefix(DELIMITERS)?))
    }
}

impl Reader for RealTerm {
    fn line(&mut self, line: Line<'_>, out: &mut Output) -> Result<(), InputError> {
        let Some((mut time, width, mut text)) = self.time(line.text.trim_ascii_start()) else {
            return out.pass_over(line, "a time followed by hex");
        };
        out.line_break();
        loop {
            let (run, after) = split_word(text);
            let (hex, next) = text.split_at_checked(run.len().saturating_sub(width)).unwrap_or((run, after));
            let following = self.time(next).filter(|_| ends_line(hex) || !after.trim_ascii().is_empty());
            let hex = if following.is_some() { hex } else { run };
            if hex.len() % 2 == 1 {
                return Err(Fault::in_hex(hex).on(line));
            }
            out.stamp(Some(time), None, None);
            out.push_hex(line, hex)?;
            match following {
                Some(following) => (time, _, text) = following,
                None if after.trim_ascii().is_empty() => break,
                None => return Err(line.error(after, "expected more hex, or a time like the first")),
            }
        }
        out.line_break();
        Ok(())
    }

    fn finish(&mut self, out: &mut Output) -> Result<(), InputError> {
        self.timeline.report(out);
        Ok(())
    }
}
