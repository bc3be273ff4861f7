//! Drives the framers over a capture, a slice at a time, and hands out its rows in order.
//!
//! The capture is taken in runs: stretches with no boundary that a frame must respect. When one direction of a
//! full-duplex link interrupts the other in mid-frame, the unfinished bytes wait in a carry until their side goes on.

mod carry;
mod cutter;
#[cfg(test)]
mod tests;

use carry::Carry;
use cutter::{Cutter, Emit, Stretch};

use super::{Plan, RowView};
use crate::capture::{Boundary, Capture, Mark};
use crate::model::Direction;
use crate::protocol::{Decoder, End, Link, MAX_FRAME, Protocol};

pub struct Splitter {
    plan: Plan,
    cutter: Cutter,
    /// The first byte that is neither in a row nor in a carry.
    position: u64,
    /// Marks before this offset do not end the current run.
    searched: u64,
    /// The latest pause that a framer has been shown.
    paused: u64,
    /// Events handed out, counting those that the capture has discarded.
    events_done: usize,
    /// By direction: none, received, sent.
    carries: [Carry; 3],
}

/// The bytes from the splitter's position that a framer may see together.
struct Run {
    protocol: Option<&'static Protocol>,
    lane: usize,
    stop: u64,
    end: End,
    /// The other direction follows.
    turns: bool,
}

fn lane_of(direction: Option<Direction>) -> usize {
    direction.map_or(0, |direction| direction as usize + 1)
}

impl Splitter {
    /// Starts at the oldest byte that `capture` holds.
    pub fn new(plan: Plan, capture: &Capture) -> Self {
        let (position, events_done) = (capture.start(), capture.discarded().1);
        let (cutter, carries) = (Cutter::new(&plan.settings), Default::default());
        Self { cutter, plan, position, searched: position, paused: position, events_done, carries }
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// How far the capture has been taken in.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// The first offset that is still needed. A stream may discard what lies before it.
    #[cfg_attr(target_arch = "wasm32", expect(dead_code, reason = "the page keeps all of a capture"))]
    pub fn needs_from(&self) -> u64 {
        self.carries.iter().filter_map(Carry::first_offset).fold(self.position, u64::min)
    }

    /// The bytes that wait for the rest of their frame.
    pub fn pending(&self, capture: &Capture) -> Vec<u8> {
        let carried = self.carries.iter().flat_map(|carry| carry.bytes());
        carried.chain(capture.slice(self.position, capture.end())).copied().collect()
    }

    pub(super) fn decoder(&self, slot: usize) -> (&'static Protocol, &dyn Decoder) {
        self.cutter.decoder(slot)
    }

    /// Lets the decoders drop what they keep for rows already handed out.
    #[cfg_attr(target_arch = "wasm32", expect(dead_code, reason = "the page keeps all rows"))]
    pub fn forget(&mut self) {
        self.cutter.forget();
    }

    /// Hands out rows for about `budget` bytes. Returns whether it stopped for the budget, with work left.
    pub fn advance(&mut self, capture: &Capture, budget: usize, emit: &mut dyn FnMut(&RowView<'_>)) -> bool {
        let limit = self.position.saturating_add(budget.max(1) as u64);
        loop {
            self.close_at_gap(capture, emit);
            if self.position == capture.end() {
                return false;
            } else if self.position >= limit {
                return true;
            }
            let run = self.next_run(capture, limit);
            if !self.drain_carry(capture, &run, emit) {
                let marks = capture.marks();
                let bytes = capture.slice(self.position, run.stop);
                let stretch = Stretch { bytes, offset: self.position, marks, end: run.end, carry: None };
                let budget = usize::try_from(limit - self.position).unwrap_or(usize::MAX);
                self.position += self.cutter.cut(capture, run.protocol, &stretch, budget, emit) as u64;
                if self.position >= limit && self.position < run.stop {
                    return true;
                }
            }
            if run.turns {
                self.carries[run.lane].extend(capture, run.protocol, self.position, run.stop);
                self.position = run.stop;
            }
            self.searched = run.stop;
            match run.end {
                End::Pause => self.paused = run.stop,
                End::Open if run.stop == capture.end() => return false,
                _ => {}
            }
        }
    }

    /// At a gap or the end, nothing that waits can be completed, and events have their place.
    fn close_at_gap(&mut self, capture: &Capture, emit: Emit<'_>) {
        let at_end = self.position == capture.end() && !capture.is_growing();
        if self.carries.iter().any(|carry| !carry.is_empty()) {
            let mark = capture.mark_at(self.position);
            let at_gap = mark.offset == self.position && mark.boundary == Boundary::Gap;
            if at_end || at_gap || self.plan.at(self.position.saturating_sub(1)).1 == self.position {
                let mut carries = std::mem::take(&mut self.carries);
                while let Some(oldest) =
                    carries.iter_mut().filter(|it| !it.is_empty()).min_by_key(|it| it.first_offset())
                {
                    let carry = std::mem::take(oldest);
                    self.cutter.cut(capture, carry.protocol(), &carry.stretch(End::Closed), usize::MAX, emit);
                }
            }
        }
        let discarded = capture.discarded().1;
        let waiting = &capture.events()[self.events_done.saturating_sub(discarded)..];
        for event in waiting.iter().take_while(|event| event.offset <= self.position) {
            self.cutter.event(event, self.events_done, emit);
            self.events_done += 1;
        }
    }

    fn next_run(&mut self, capture: &Capture, limit: u64) -> Run {
        let (protocol, next_stretch) = self.plan.at(self.position);
        let by_direction = !protocol.is_some_and(|protocol| matches!(protocol.link, Link::Bus { .. }));
        let from = self.searched.max(self.position);
        let after = self.cutter.marks_after(capture, from);
        let current = after.checked_sub(1).map_or_else(Mark::default, |at| capture.marks()[at]);
        // The mark where the last search ended may have changed since, so it is looked at again.
        let (current, after) = match after.checked_sub(1) {
            Some(at) if from > self.position && current.offset == from => (capture.mark_at(self.position), at),
            _ => (current, after),
        };
        let lane = if by_direction { lane_of(current.direction) } else { 0 };
        let run = |stop: u64, end: End, turns: bool| Run { protocol, lane, stop, end, turns };
        // Searching only a little past the budget keeps a slice's cost bounded.
        let horizon = next_stretch.min(limit.max(from).saturating_add(2 * MAX_FRAME as u64));
        for mark in capture.marks()[after..].iter().take_while(|mark| mark.offset < horizon) {
            let has_bytes = mark.offset < capture.end();
            let turns = by_direction && has_bytes && mark.direction != current.direction;
            match mark.boundary {
                Boundary::Gap => return run(mark.offset, End::Closed, false),
                Boundary::Message => return run(mark.offset, End::Message, false),
                _ if has_bytes && mark.junk != current.junk => return run(mark.offset, End::Closed, false),
                _ if turns => return run(mark.offset, End::Pause, true),
                Boundary::Pause if mark.offset > self.paused => return run(mark.offset, End::Pause, false),
                _ => {}
            }
        }
        match capture.end() {
            end if next_stretch <= end.min(horizon) => run(next_stretch, End::Closed, false),
            end if horizon < end => run(horizon, End::Open, false),
            end => run(end, if capture.is_growing() { End::Open } else { End::Closed }, false),
        }
    }

    /// Goes on with a frame that the other direction interrupted. Returns whether that used up the run.
    fn drain_carry(&mut self, capture: &Capture, run: &Run, emit: Emit<'_>) -> bool {
        let carry = &mut self.carries[run.lane];
        let resumed_at = self.position;
        while !carry.is_empty() {
            let stop = run.stop.min(self.position + carry.bytes().len().max(256) as u64);
            carry.extend(capture, run.protocol, self.position, stop);
            self.position = stop;
            let end = if stop == run.stop { run.end } else { End::Open };
            let taken = self.cutter.cut(capture, run.protocol, &carry.stretch(end), usize::MAX, emit);
            carry.consume(taken);
            if stop == run.stop {
                // With its last byte left in the capture, the carry gets to see whatever ends this run later.
                if !run.turns && carry.give_back_byte() {
                    self.position -= 1;
                }
                return true;
            }
            // What is left lies in this run alone, so it can be read from the capture again.
            if let Some(offset) = carry.first_offset().filter(|offset| *offset >= resumed_at) {
                (*carry, self.position) = (Carry::default(), offset);
            }
        }
        false
    }
}
