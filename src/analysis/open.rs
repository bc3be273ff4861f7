//! Reads any input: the general formats, and the files of each protocol.

use super::saved;
use crate::input::{self, FileFormat, InputError, Loaded, Source};
use crate::protocol::PROTOCOLS;

/// A saved capture is a pcapng file too, so it comes first.
pub fn file_formats() -> Vec<&'static FileFormat> {
    let of_protocols = PROTOCOLS.iter().flat_map(|protocol| protocol.files);
    [&saved::FORMAT, &input::pcap::FORMAT].into_iter().chain(of_protocols).collect()
}

/// Reads `source` in the format with this id, or in the one that fits best.
pub fn open(source: Source<'_>, format: Option<&str>) -> Result<Loaded, InputError> {
    input::read(source, format, &file_formats())
}
