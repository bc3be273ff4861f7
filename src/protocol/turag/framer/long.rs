//! Packets beyond the search's reach: storage and flash transfers, and long lines.
//!
//! Only here does the framer look past its block, and only where the bytes announce such a packet.

use super::super::bus::NOW;
use super::super::commands::starts_bulk_write;
use super::block::{Block, Nature, Piece};
use crate::protocol::Window;

/// A flash page of 4 KiB with its command.
const LONGEST: usize = 4096 + 16;
/// How many status responses are tried as the end of one write.
const MOST_TRIES: usize = 8;

/// More bytes are needed to tell.
pub struct Wait;

/// The first of the pieces before `limit` at which a long packet starts, and where that packet ends.
pub fn find(
    window: &Window<'_>,
    block: &Block<'_>,
    pieces: &[Piece],
    limit: usize,
) -> Result<Option<(usize, usize)>, Wait> {
    let mut next_paired = 0;
    for (index, piece) in pieces.iter().enumerate().take_while(|(_, piece)| piece.span.start < limit) {
        next_paired = next_paired.max(index);
        while pieces.get(next_paired).is_some_and(|piece| piece.nature != Nature::Paired) {
            next_paired += 1;
        }
        let reach = piece.span.start + block.bus.dialect.max_packet;
        if pieces.get(next_paired).is_none_or(|paired| paired.span.start >= reach)
            && let Some(end) = packet_at(window, block, &pieces[..index], piece.span.start)?
        {
            return Ok(Some((index, end)));
        }
    }
    Ok(None)
}

fn packet_at(window: &Window<'_>, block: &Block<'_>, before: &[Piece], start: usize) -> Result<Option<usize>, Wait> {
    let (dialect, Some(head)) = (&block.bus.dialect, block.head(start)) else { return Ok(None) };
    let (bytes, scheme) = (window.bytes, block.bus.scheme(head.address, NOW));
    let ends = start + dialect.max_packet + 1..=start + LONGEST;
    let is_packet = |end: &usize| bytes.get(start..*end).is_some_and(|packet| dialect.is_sound(packet, scheme));
    let see_past = |end: usize| if window.is_open() && bytes.len() <= end { Err(Wait) } else { Ok(()) };

    if head.response {
        let awaited = block.awaited_after(before).filter(|awaited| awaited.head == head);
        let predicted = awaited.and_then(|awaited| block.packet_length(awaited)).map(|length| start + length);
        if let Some(end) = predicted.filter(|end| ends.contains(end)) {
            see_past(end)?;
            if is_packet(&end) {
                return Ok(Some(end));
            }
        }
    } else if starts_bulk_write(&block.bytes[start + dialect.address_bytes..]) {
        let status_length = dialect.min_packet() + 1;
        let is_status = |status: &[u8]| dialect.head(status) == Some(head.reply()) && dialect.is_sound(status, scheme);
        let is_answered = |end: &usize| bytes.get(*end..end + status_length).is_some_and(is_status);
        let answered = ends.clone().take_while(|end| *end < bytes.len()).filter(is_answered);
        if let Some(end) = answered.take(MOST_TRIES).find(is_packet) {
            return Ok(Some(end));
        }
        see_past(ends.end() + status_length)?;
        if let Some(end) = Some(bytes.len()).filter(|end| ends.contains(end)).filter(is_packet) {
            return Ok(Some(end));
        }
    }

    if !block.edges.is_break(start) || block.edges.next_break(start) < *ends.start() {
        return Ok(None);
    }
    let line_end = window.breaks(*ends.end()).find(|at| *at > start);
    see_past(line_end.unwrap_or(*ends.end()))?;
    Ok(Some(line_end.unwrap_or(bytes.len())).filter(|end| ends.contains(end)).filter(is_packet))
}
