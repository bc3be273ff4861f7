//! Reads any input: the general formats, and the files of each protocol.

use crate::input::{self, FileFormat, InputError, Loaded, Source};
use crate::protocol::PROTOCOLS;

pub fn file_formats() -> Vec<&'static FileFormat> {
    PROTOCOLS.iter().flat_map(|protocol| protocol.files).collect()
}

/// Reads `source` in the format with this id, or in the one that fits best.
pub fn open(source: Source<'_>, format: Option<&str>) -> Result<Loaded, InputError> {
    input::read(source, format, &file_formats())
}
