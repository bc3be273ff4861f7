//! Reads text and files into captures, and works out which format they are in.
//!
//! The head of an input decides whether it is a known file, raw bytes or text (`sniff`). Text is cut into tidy
//! `lines`, which the reader of one format (`registry`) turns into bytes and marks.

mod clock;
mod dump;
mod encoding;
mod file;
mod lines;
mod lists;
mod logs;
mod output;
pub mod pcap;
mod prose;
mod registry;
mod sniff;
mod stream;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod tokens;

pub use encoding::text_of;
pub use file::{FileFormat, FileReader, Supply};
pub use output::{MAX_IGNORED, excerpt};
pub use stream::Stream;

use crate::capture::Capture;
use crate::model::text::Counted;

/// How much of an input decides its format.
pub const HEAD: usize = 64 * 1024;

/// The id and name of the reading that takes every byte as it is.
const RAW: (&str, &str) = ("raw", "raw bytes");

/// A capture, and how it was read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Loaded {
    pub capture: Capture,
    /// The id of the format, as `--input` takes it.
    pub format: &'static str,
    /// The format for people: "hexdump -C".
    pub format_name: String,
    /// What else the user should know: "1 title line ignored", "12 bytes between records skipped".
    pub remarks: Vec<String>,
    /// The first of the text that was passed over, shortened and safe to show, with its line number.
    pub ignored: Vec<(usize, String)>,
    /// The ids of other formats that would give another capture from the same input.
    pub alternatives: Vec<&'static str>,
    /// The id of the protocol that the format implies.
    pub protocol: Option<&'static str>,
    /// Settings that the format implies or the file stores. The user's own overrule them.
    pub settings: Vec<(String, String)>,
    /// The user's notes, each by the offset of its row's first byte in the capture.
    pub notes: Vec<(u64, String)>,
}

impl Loaded {
    /// How the input was read, in one line: "hexdump -C, 129 bytes, 1 title line ignored".
    pub fn notice(&self) -> String {
        let size = format!("{}, {}", self.format_name, Counted(self.capture.end(), "byte"));
        let notice = self.remarks.iter().fold(size, |notice, remark| notice + ", " + remark);
        match self.alternatives.is_empty() {
            true => notice,
            false => format!("{notice}; could also be read as {}", self.alternatives.join(" or ")),
        }
    }
}

/// Why input cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", place.map(|(line, column)| format!("line {line}, column {column}: ")).unwrap_or_default())]
pub struct InputError {
    /// Line and column, from 1.
    pub place: Option<(usize, usize)>,
    pub message: String,
}

impl InputError {
    pub(crate) fn out_of_memory() -> Self {
        Self::new("there is not enough memory for all that this input holds")
    }

    fn unless_whole(capture: &Capture) -> Result<(), Self> {
        if capture.is_out_of_memory() { Err(Self::out_of_memory()) } else { Ok(()) }
    }

    pub fn new(message: impl Into<String>) -> Self {
        Self { place: None, message: message.into() }
    }
}

/// A file, or pasted text.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a> {
    pub bytes: &'a [u8],
    /// The file's name without its folder.
    pub name: Option<&'a str>,
}

/// Reads `source` in the format with this id, or in the one that fits best.
pub fn read(source: Source<'_>, format: Option<&str>, files: &[&'static FileFormat]) -> Result<Loaded, InputError> {
    let mut stream = Stream::new(source.name, format, files)?;
    stream.feed(source.bytes)?;
    stream.finish()
}

/// The id and name of every format that `read` takes.
pub fn formats(files: &[&'static FileFormat]) -> Vec<(&'static str, &'static str)> {
    let text = registry::FORMATS.iter().map(|format| (format.id, format.name));
    text.chain([RAW]).chain(files.iter().map(|file| (file.id, file.name))).collect()
}

/// Whether a file that begins with `head`, its first `HEAD` bytes, is surely plain bytes that need no reader.
pub fn is_raw(head: Source<'_>, files: &[&'static FileFormat]) -> bool {
    let bytes = &head.bytes[..head.bytes.len().min(HEAD)];
    encoding::Encoding::of(bytes).is_binary(bytes)
        && !files.iter().any(|file| (file.recognise)(Source { bytes, ..head }))
}
