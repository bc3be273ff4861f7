//! Reads text and files into captures, and works out which format they are in.

pub mod pcap;
mod stream;

pub use stream::Stream;

use crate::capture::{Boundary, Capture};
use crate::model::text::{Counted, from_hex};

/// How much of an input decides its format.
pub const HEAD: usize = 64 * 1024;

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
    /// Text that was passed over, with its line number.
    pub ignored: Vec<(usize, String)>,
    /// The ids of other formats that would give other bytes from the same input.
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
        self.remarks.iter().fold(size, |notice, remark| notice + ", " + remark)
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

/// A format that a module to the right of this one contributes, such as a protocol's log files.
#[derive(Debug)]
pub struct FileFormat {
    pub id: &'static str,
    pub name: &'static str,
    /// Whether the source is surely in this format. It may be given only the first 64 KiB.
    pub recognise: fn(Source<'_>) -> bool,
    /// Fills in all of the result but `format` and `format_name`.
    pub read: fn(Source<'_>) -> Result<Loaded, InputError>,
}

/// Reads `source` in the format with this id, or in the one that fits best.
pub fn read(source: Source<'_>, format: Option<&str>, files: &[&'static FileFormat]) -> Result<Loaded, InputError> {
    let chosen = |file: &&&FileFormat| format.map_or_else(|| (file.recognise)(source), |id| id == file.id);
    if let Some(file) = files.iter().find(chosen) {
        return Ok(Loaded { format: file.id, format_name: file.name.into(), ..(file.read)(source)? });
    }
    let Some(text) = std::str::from_utf8(source.bytes).ok().filter(|_| format != Some("raw")) else {
        let capture = Capture::from_bytes(source.bytes.to_vec());
        return Ok(Loaded { capture, format: "raw", format_name: "raw bytes".into(), ..Loaded::default() });
    };
    let mut capture = Capture::new();
    for (number, line) in text.lines().enumerate() {
        let not_hex = || InputError { place: Some((number + 1, 1)), message: "this line is not hex".into() };
        capture.boundary(Boundary::Line);
        capture.push(&from_hex(line).ok_or_else(not_hex)?);
        capture.boundary(Boundary::Line);
    }
    Ok(Loaded { capture, format: "hex", format_name: "hex".into(), ..Loaded::default() })
}

/// The id and name of every format that `read` takes.
pub fn formats(files: &[&'static FileFormat]) -> Vec<(&'static str, &'static str)> {
    [("hex", "hex"), ("raw", "raw bytes")].into_iter().chain(files.iter().map(|file| (file.id, file.name))).collect()
}

/// Whether a file that begins with `head`, its first `HEAD` bytes, is plain bytes that need no reader.
pub fn is_raw(head: Source<'_>, files: &[&'static FileFormat]) -> bool {
    !files.iter().any(|file| (file.recognise)(head))
        && std::str::from_utf8(head.bytes).is_err_and(|error| error.error_len().is_some())
}
