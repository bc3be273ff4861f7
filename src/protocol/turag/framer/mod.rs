//! Splits a bus into packets by checksum and pairing, helped by line breaks and silence where the input has them.
//!
//! The stream is decided a block at a time. A block starts where the last row ended and has a fixed size, so the
//! rows do not depend on how the bytes arrived. Its front is given out, and of the look-ahead only what is sure.

mod block;
mod edges;
mod ends;
mod long;
mod salvage;
mod search;

use std::collections::VecDeque;

use block::{Block, Nature, Piece};
use edges::{Before, Edges};
use search::{MOST_BETWEEN, Search};

use super::bus::Bus;
use super::commands::Question;
use super::dialect::Head;
use super::tag::{Answer, Tag};
use crate::protocol::{Cut, End, MAX_NOISE, Window};

/// Packets that start within this many bytes of a block are given out.
const FRONT: usize = 256;

/// An exchange in the look-ahead is given out too if it begins a run of this many, which chance cannot make.
const SURE_RUN: usize = 3;

/// The row before the next block.
#[derive(Clone, Copy, Default)]
struct Previous {
    byte: Before,
    is_noise: bool,
    head: Option<Head>,
}

#[derive(Default)]
pub struct Framer {
    decided: VecDeque<Cut>,
    /// Where the next window starts, unless bytes went to another framer.
    offset: u64,
    previous: Previous,
    edges: Edges,
    search: Search,
    found: Vec<Piece>,
    pieces: Vec<Piece>,
}

impl Framer {
    /// `open` is the request that the rows so far leave unanswered.
    #[inline]
    pub fn cut(&mut self, window: &Window<'_>, bus: &Bus, open: Option<(Head, Question)>) -> Option<Cut> {
        if window.offset != self.offset {
            self.decided.clear();
            (self.offset, self.previous) = (window.offset, Previous::default());
        }
        if self.decided.is_empty() {
            self.decide(window, bus, open)?;
        }
        let cut = self.decided.pop_front()?;
        self.offset += cut.length as u64;
        Some(cut)
    }

    #[inline(never)]
    fn decide(&mut self, window: &Window<'_>, bus: &Bus, open: Option<(Head, Question)>) -> Option<()> {
        let (dialect, available) = (&bus.dialect, window.bytes.len());
        // Room for a whole exchange that starts at the end of the front, and a little of the next.
        let length = available.min(FRONT + 2 * (dialect.max_packet + MOST_BETWEEN));
        let is_last = length == available;
        if is_last && window.is_open() {
            return None;
        }
        self.edges.read(window, length, self.previous.byte, dialect.baud);
        let after_noise = self.previous.is_noise;
        let block = Block { bytes: &window.bytes[..length], edges: &self.edges, bus, open, after_noise };
        self.search.split(&block, &mut self.found);
        let front = if is_last { length } else { FRONT };
        salvage::find_damaged(&block, &self.found, &mut self.pieces);

        let count = if let Some((index, end)) = long::find(window, &block, &self.pieces, front).ok()? {
            let start = self.pieces[index].span.start;
            self.pieces.truncate(index);
            self.pieces.push(Piece::new(start..end, Nature::Lone));
            self.edges.read(window, end, self.previous.byte, dialect.baud);
            self.pieces.len()
        } else if is_last && window.end == End::Pause {
            salvage::hold_back_partial(&block, &mut self.found);
            salvage::find_damaged(&block, &self.found, &mut self.pieces);
            self.pieces.len()
        } else {
            keep_front(&block, &mut self.pieces, front)
        };
        let end = self.pieces[..count].last()?.span.end;
        (0..count).for_each(|index| self.give_out(window, bus, index));
        self.previous.byte = Before { exists: true, time: dialect.baud.and_then(|_| window.time_at(end - 1)) };
        Some(())
    }

    fn give_out(&mut self, window: &Window<'_>, bus: &Bus, index: usize) {
        let Piece { span, nature, close_rival } = &self.pieces[index];
        let head = bus.dialect.head(&window.bytes[span.clone()]).filter(|_| *nature != Nature::Noise);
        if let Some(head) = head {
            let mut tag = Tag { close_rival: *close_rival, fills_line: self.edges.is_line(span), ..Tag::default() };
            if !head.response {
                // The device that has just answered needs no gap to know that a new packet starts.
                let needs_gap = self.previous.head.is_some_and(|before| head.address == 0 || before != head.reply());
                tag.gap_missing = needs_gap && self.edges.is_hurried(span.start);
                tag.gap_inside = self.edges.has_silence(span);
                tag.answer = self.answer(window, bus, index, head);
            }
            self.decided.push_back(Cut { joined: self.edges.joins_lines(span), ..Cut::frame(span.len(), tag.pack()) });
        } else {
            let rows = span.clone().step_by(MAX_NOISE).map(|start| Cut::noise((span.end - start).min(MAX_NOISE)));
            self.decided.extend(rows);
        }
        (self.previous.head, self.previous.is_noise) = (head, head.is_none());
    }

    /// What follows the host's packet at `index`.
    fn answer(&self, window: &Window<'_>, bus: &Bus, index: usize, head: Head) -> Answer {
        let (request, bytes) = (&self.pieces[index].span, |piece: &Piece| &window.bytes[piece.span.clone()]);
        let mut later = self.pieces[index + 1..].iter().filter(|piece| piece.nature != Nature::Noise).peekable();
        let is_echo = |piece: &&Piece| {
            let turns = self.edges.is_sent(request.start) && self.edges.is_received(piece.span.start);
            turns && *bytes(piece) == window.bytes[request.clone()]
        };
        later.next_if(is_echo);
        let sees_all = self.pieces.last().is_some_and(|last| last.span.end == window.bytes.len());
        match later.next() {
            Some(next) if bus.dialect.head(bytes(next)) == Some(head.reply()) => Answer::Follows,
            Some(_) => Answer::Missing,
            None if sees_all && window.end == End::Closed => Answer::CaptureEnds,
            None => Answer::Undecided,
        }
    }
}

/// How many pieces to give out: those that start in the front, the response to the last of them, and sure exchanges.
fn keep_front(block: &Block<'_>, pieces: &mut [Piece], front: usize) -> usize {
    let count = pieces.partition_point(|piece| piece.span.start < front);
    let last = &mut pieces[count - 1];
    if last.nature == Nature::Noise && last.span.end > front + block.bus.dialect.max_packet {
        // What starts far into the look-ahead may reach past it, and so only seem to be noise.
        last.span.end = front;
        return count;
    }
    let is_response = |piece: &Piece| block.head(piece.span.start).is_some_and(|head| head.response);
    let count = count + usize::from(pieces.get(count).is_some_and(|it| it.nature == Nature::Paired && is_response(it)));
    let paired = pieces[count..].iter().take_while(|piece| piece.nature == Nature::Paired).count();
    count + 2 * (paired / 2).saturating_sub(SURE_RUN - 1)
}
