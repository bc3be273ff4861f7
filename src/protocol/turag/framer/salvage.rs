//! Looks again at what the search left as noise: for damaged packets, and for one that is still arriving.

use std::ops::Range;

use super::super::bus::NOW;
use super::super::dialect::Head;
use super::block::{Block, Nature, Piece};

/// The most bytes of a request that are kept across more than one pause.
const MOST_TRICKLED: usize = 16;

/// Copies `found` to `pieces`, with each run of noise split into damaged packets and lines of noise.
pub fn find_damaged(block: &Block<'_>, found: &[Piece], pieces: &mut Vec<Piece>) {
    pieces.clear();
    for piece in found {
        if piece.nature != Nature::Noise {
            pieces.push(piece.clone());
            continue;
        }
        let mut rest = piece.span.clone();
        while !rest.is_empty() {
            let damaged = damaged_packet(block, pieces, &rest);
            let damaged = damaged.filter(|end| end - rest.start >= block.bus.dialect.min_packet());
            let end = damaged.unwrap_or(block.edges.next_break(rest.start).min(rest.end));
            pieces.push(Piece::new(rest.start..end, if damaged.is_some() { Nature::Damaged } else { Nature::Noise }));
            rest.start = end;
        }
    }
}

/// Where the damaged packet ends with which this noise begins, if it begins with one.
fn damaged_packet(block: &Block<'_>, before: &[Piece], noise: &Range<usize>) -> Option<usize> {
    let (start, head) = (noise.start, block.head(noise.start)?);
    let span = start..block.edges.next_break(start).min(noise.end);
    let (is_line, is_short) = (block.edges.is_line(&span), span.len() <= block.bus.dialect.max_packet);
    let awaited = block.awaited_after(before);
    if let Some(awaited) = awaited.filter(|awaited| awaited.head == head) {
        // A response may be wrapped over lines or come in pieces, but then it ends at a break too.
        let ends_well = |end: &usize| *end <= noise.end && (!is_line || block.edges.is_break(*end));
        let predicted = block.packet_length(awaited).map(|length| start + length).filter(ends_well);
        return predicted.or((is_short || is_line).then_some(span.end));
    }
    let bytes = &block.bytes[span.clone()];
    let is_text = bytes.len() >= 4 && bytes.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    if is_text || (bytes.len() > 2 && bytes.iter().all(|byte| *byte == bytes[0])) {
        return None;
    }
    let is_command = block.question(span.clone()).is_some_and(|(_, asked)| asked.command.spec().telling_bits >= 4);
    let follows_packet = before.last().map_or(!block.after_noise, |piece| piece.nature != Nature::Noise);
    // The flipped bit may be in the address.
    let resembles =
        |other: Head| (other.address ^ head.address).count_ones() + u32::from(other.response != head.response) <= 1;
    let is_answer = awaited.is_some_and(|due| resembles(due.head) && block.packet_length(due) == Some(span.len()));
    let next = block.head(span.end).filter(|next| next.response && span.end == noise.end);
    let is_answered = next.is_some_and(|next| resembles(Head { response: false, ..next }));
    let is_familiar = is_command || block.bus.known(head.address, NOW).has_answered();
    // Stray bytes between a request and its response are no request, however they look.
    let interrupts = awaited.is_some_and(|due| Some(due.head) == next);
    let is_packet = match is_line {
        true => is_short || is_command,
        false if interrupts => false,
        false => {
            is_short && span.end < block.bytes.len() && follows_packet && (is_answer || is_answered || is_familiar)
        }
    };
    is_packet.then_some(span.end)
}

/// At a pause, takes off the end of `found` what may be the first part of a packet.
pub fn hold_back_partial(block: &Block<'_>, found: &mut Vec<Piece>) {
    let Some((last, before)) = found.split_last() else { return };
    let (span, dialect) = (last.span.clone(), &block.bus.dialect);
    let awaited = block.awaited_after(before).filter(|awaited| block.head(span.start) == Some(awaited.head));
    let missing_bytes = awaited.and_then(|awaited| block.packet_length(awaited)).map(|whole| span.len() < whole);
    let may_begin_request = |start: &usize| {
        let most = if block.edges.next_break(*start) == span.end { dialect.max_packet } else { MOST_TRICKLED };
        span.end - start < most && !block.edges.is_sent(*start) && block.head(*start).is_none_or(|head| !head.response)
    };
    let held_from = match (last.is_sound(), awaited) {
        (true, _) => missing_bytes.unwrap_or(false).then_some(span.start),
        (false, Some(_)) => (missing_bytes.unwrap_or(true) && span.len() < dialect.max_packet).then_some(span.start),
        (false, None) => {
            let mut starts = span.clone().filter(|at| *at == span.start || block.edges.is_break(*at));
            starts.find(may_begin_request)
        }
    };
    if let Some(from) = held_from {
        found.pop();
        found.extend((from > span.start).then(|| Piece::new(span.start..from, Nature::Noise)));
    }
}
