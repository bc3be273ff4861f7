//! A part of a capture as one compact, self-contained block: its bytes, marks and events.
//!
//! Appending a capture's chunks in order restores it exactly. The oldest may be left out.

use super::packing::{Unpacker, put_bytes, put_number};
use super::records;
use crate::capture::{Capture, Mark};
use crate::protocol::checksums::CRC_16_IBM_3740;

const VERSION: u8 = 1;

/// How much of a capture has been encoded. The default is none of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    pub offset: u64,
    /// Counting those that the capture has discarded.
    events: usize,
    /// The mark at the very end of a capture can still change, and that is then news.
    mark: Option<Mark>,
}

impl Position {
    /// All that `capture` holds now. While this equals the position last encoded, there is nothing new.
    pub fn end_of(capture: &Capture) -> Self {
        Self::at(capture, capture.end())
    }

    fn at(capture: &Capture, offset: u64) -> Self {
        let events = capture.discarded().1 + capture.events().partition_point(|event| event.offset <= offset);
        Self { offset, events, mark: capture.marks().first().map(|_| capture.mark_at(offset)) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ChunkError {
    #[error("the capture is damaged or cut short")]
    Damaged,
    #[error("the capture is in format {0}, from a newer Framescope; this one reads format {VERSION}")]
    Newer(u8),
}

/// All that `capture` holds.
pub fn encode(capture: &Capture) -> Vec<u8> {
    encode_since(capture, Position::default(), usize::MAX).0
}

/// What `capture` has gained since a position, with at most `most_bytes` of its bytes, and the position after that.
pub fn encode_since(capture: &Capture, since: Position, most_bytes: usize) -> (Vec<u8>, Position) {
    let start = since.offset.clamp(capture.start(), capture.end());
    let until = Position::at(capture, start.saturating_add(most_bytes as u64).min(capture.end()));
    let discarded = capture.discarded().1;
    let events = capture.events().get(since.events.saturating_sub(discarded)..until.events - discarded);

    let mut chunk = vec![VERSION];
    put_number(&mut chunk, start);
    put_bytes(&mut chunk, capture.slice(start, until.offset));
    records::pack(capture, start..until.offset + 1, events.unwrap_or_default(), &mut chunk);
    chunk.extend(check_of(&chunk));
    (chunk, until)
}

/// Appends a chunk, and returns the offset at which it began in the capture that it was taken from.
/// After an error, `capture` is as it was.
pub fn append(capture: &mut Capture, chunk: &[u8]) -> Result<u64, ChunkError> {
    match chunk {
        [version, ..] if *version > VERSION => Err(ChunkError::Newer(*version)),
        _ => append_checked(capture, chunk).ok_or(ChunkError::Damaged),
    }
}

/// How many bytes a sound chunk holds, and how many marks and events.
pub fn measure(chunk: &[u8]) -> Option<(usize, usize)> {
    let (_, bytes, records) = parts_of(chunk)?;
    Some((bytes.len(), records::count(records, bytes.len())?))
}

fn append_checked(capture: &mut Capture, chunk: &[u8]) -> Option<u64> {
    let (start, bytes, records) = parts_of(chunk)?;
    records::restore(capture, bytes, records).map(|()| start)
}

/// The offset, the bytes and the packed records.
fn parts_of(chunk: &[u8]) -> Option<(u64, &[u8], &[u8])> {
    let (body, _) = chunk.split_last_chunk().filter(|(body, check)| check_of(body) == **check)?;
    let mut input = Unpacker(body.strip_prefix(&[VERSION])?);
    Some((input.number()?, input.bytes()?, input.0))
}

pub fn check_of(body: &[u8]) -> [u8; 2] {
    ((CRC_16_IBM_3740.compute)(body) as u16).to_be_bytes()
}
