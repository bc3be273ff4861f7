//! strace's lines for the calls that read and write.

use super::are_several;
use crate::input::InputError;
use crate::input::clock::Timeline;
use crate::input::lines::Line;
use crate::input::output::Output;
use crate::input::registry::{Head, Reader, content};
use crate::input::tokens::{split_while, split_word, unescape};
use crate::model::{Direction, Time};

/// The most threads whose unfinished calls are remembered.
const MAX_UNFINISHED: usize = 64;

#[derive(Default)]
struct Strace {
    timeline: Timeline,
    several_files: bool,
    /// The process and the file of each call that another thread's line interrupted.
    unfinished: Vec<(String, String)>,
}

struct Call<'a> {
    process: &'a str,
    time: Option<Time>,
    direction: Direction,
    /// The descriptor, with its path under -y. Empty where a call is resumed.
    file: &'a str,
    arguments: &'a str,
}

pub fn start(head: Head<'_>) -> Box<dyn Reader> {
    let mut probe = Strace::default();
    let files = content(head).filter_map(|text| probe.call(text)).map(|call| call.file).filter(|file| !file.is_empty());
    Box::new(Strace { several_files: are_several(files), ..Strace::default() })
}

pub fn detect(head: Head<'_>) -> Option<&'static str> {
    let mut probe = Strace::default();
    let is_traced = |text: &&str| text.contains(" = ") || text.ends_with("<unfinished ...>");
    content(head).filter(is_traced).any(|text| probe.call(text).is_some()).then_some("strace")
}

impl Strace {
    fn call<'a>(&mut self, text: &'a str) -> Option<Call<'a>> {
        let (process, rest) = split_while(text.trim_start_matches("[pid").trim_start(), u8::is_ascii_digit);
        let (process, text) = match rest.strip_prefix([']', ' ']) {
            Some(rest) => (process, rest.trim_start()),
            None => ("", text),
        };
        let (time, text) = self.timeline.read(text).map_or((None, text), |stamped| (stamped.time, stamped.rest));
        let (name, rest) = split_word(text.trim_start().trim_start_matches("<... "));
        let direction = match name {
            "read" | "readv" | "pread64" | "recv" | "recvfrom" | "recvmsg" => Direction::Rx,
            "write" | "writev" | "pwrite64" | "send" | "sendto" | "sendmsg" => Direction::Tx,
            _ => return None,
        };
        let (file, arguments) = match rest.strip_prefix(" resumed>") {
            Some(arguments) => ("", arguments),
            None => rest
                .strip_prefix('(')?
                .split_once(',')
                .filter(|(file, _)| file.starts_with(|c: char| c.is_ascii_digit()))?,
        };
        Some(Call { process, time, direction, file, arguments })
    }

    /// The file of a call, which for a resumed one stood on an earlier line.
    fn file_of(&mut self, call: &Call<'_>) -> String {
        let earlier = self.unfinished.iter().position(|(process, _)| process == call.process);
        let earlier = earlier.map(|at| self.unfinished.swap_remove(at).1).filter(|_| call.file.is_empty());
        let file = earlier.unwrap_or_else(|| call.file.into());
        // A call is interrupted only once. Keeping a resumed one would let short lines copy a long name for ever.
        let is_interrupted = !call.file.is_empty() && call.arguments.ends_with("<unfinished ...>");
        if is_interrupted && self.unfinished.len() < MAX_UNFINISHED {
            self.unfinished.push((call.process.into(), file.clone()));
        }
        file
    }
}

/// A string of a call, and the length that it was cut from.
type Piece = (Vec<u8>, u64);

/// The pieces of a call's data, and what follows them.
fn pieces<'a>(line: Line<'a>, arguments: &'a str) -> Result<(Vec<Piece>, &'a str), InputError> {
    let (mut pieces, mut rest) = (Vec::new(), arguments);
    let mut next = rest.trim_start().strip_prefix('"').or_else(|| Some(rest.split_once("iov_base=\"")?.1));
    while let Some(text) = next {
        let mut bytes = Vec::new();
        let unclosed = || line.error(text, "this string is never closed; the line may be wrapped or cut off");
        rest = unescape(line, text, Some('"'), &mut bytes)?.ok_or_else(unclosed)?;
        let stated =
            rest.strip_prefix("..., ").map(|size| split_while(size.trim_start_matches("iov_len="), u8::is_ascii_digit));
        let length = stated.and_then(|(digits, _)| digits.parse().ok()).unwrap_or(bytes.len() as u64);
        pieces.push((bytes, length));
        next = rest.split_once("iov_base=\"").map(|(_, text)| text);
    }
    Ok((pieces, rest))
}

impl Reader for Strace {
    fn line(&mut self, line: Line<'_>, out: &mut Output) -> Result<(), InputError> {
        let text = line.text.trim_ascii();
        let Some(call) = self.call(text) else {
            let is_traced = text.contains(['(', '|']) || text.contains("resumed>") || text.ends_with(['+', '-']);
            return if is_traced { out.ignore_line(line) } else { out.pass_over(line, "a line of strace") };
        };
        let topic = format!("fd {}", self.file_of(&call));
        let (pieces, rest) = pieces(line, call.arguments)?;
        // The result says how much was really moved; a failed call has a negative one.
        let result = rest.rsplit_once(" = ").map(|(_, result)| split_word(result).0.parse().unwrap_or(0));
        let mut left: u64 = result.unwrap_or(u64::MAX);
        if pieces.is_empty() || left == 0 {
            return out.ignore_line(line);
        }
        out.line_break();
        out.stamp(call.time, Some(call.direction), self.several_files.then_some(&topic));
        for (at, (bytes, length)) in pieces.iter().enumerate() {
            let moved = if result.is_some() && at + 1 == pieces.len() { left } else { left.min(*length) };
            let shown = moved.min(bytes.len() as u64);
            out.push(&bytes[..shown as usize]);
            if moved > shown {
                out.loss(call.time, moved - shown, "strace cut the string short; run it with -s 65536");
            }
            left -= moved;
        }
        out.line_break();
        Ok(())
    }

    fn finish(&mut self, out: &mut Output) -> Result<(), InputError> {
        out.loaded.remarks.extend(self.several_files.then(|| "several files, each shown as a topic".into()));
        Ok(())
    }
}
