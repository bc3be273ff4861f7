//! Chooses the likeliest sequence of packets and noise in a block, by dynamic programming from its end.
//!
//! A step is a lone packet or a request with its response. Scores are roughly bits of evidence against the bytes
//! being noise, which scores 0. Each change between packets and noise costs, so a weak packet stands between good
//! neighbours but not amid noise.

use std::cmp::Ordering;
use std::ops::Range;

use super::super::bus::{Length, NOW};
use super::super::commands::{Command, Question};
use super::super::dialect::{Head, Scheme};
use super::block::{Awaited, Block, Nature, Piece};
use super::ends::Ends;

type Score = i32;

const IMPOSSIBLE: Score = Score::MIN / 2;
/// A change between packets and noise, unless a break lies there.
const SEAM: Score = 7;
const FILLS_LINE: Score = 13;
const CROSSES_BREAK: Score = -3;
const REQUEST: Score = -2;
/// The address has answered before.
const KNOWN_DEVICE: Score = 8;
/// The response has the request's address.
const PAIRED: Score = 7;
const ORPHAN: Score = -5;
const ORPHAN_OF_KNOWN_DEVICE: Score = 5;
/// Its address is among the bytes before it, as after a damaged request.
const ORPHAN_OF_NEAR_REQUEST: Score = 1;
/// Under XOR every run of zeros passes.
const ALL_ZEROS: Score = -8;
/// A split is in doubt if another comes this close.
const CLOSE: Score = 2;

/// The most noise between a request and its response, and the most that is searched for a damaged request.
pub const MOST_BETWEEN: usize = 12;
const MOST_REQUEST_ENDS: usize = 6;
const MOST_RESPONSE_ENDS: usize = 20;

/// The cost of a length that nothing predicts.
#[inline]
fn free_length(data: usize) -> Score {
    (1 + 2 * (data + 1).ilog2() as Score).min(13)
}

/// The best step from one position. Positions within a block fit 16 bits.
#[derive(Clone, Copy)]
struct Choice {
    /// Of the step and all after it.
    score: Score,
    /// Where the first packet ends.
    end: u16,
    /// Where its response lies; empty if it has none.
    response: (u16, u16),
    /// The next best score, and where that step's first packet ends.
    rival: (Score, u16),
}

impl Choice {
    const NONE: Self = Self::new(IMPOSSIBLE, 0, 0..0);

    const fn new(score: Score, end: usize, response: Range<usize>) -> Self {
        Self { score, end: end as u16, response: (response.start as u16, response.end as u16), rival: (IMPOSSIBLE, 0) }
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn consider(&mut self, other: Self) {
        let loser = if other.score > self.score { std::mem::replace(self, other) } else { other };
        if loser.score > self.rival.0 {
            self.rival = (loser.score, loser.end);
        }
    }
}

/// The best scores from one position on: if its byte is noise, and if a packet ends before it.
#[derive(Clone, Copy, Default)]
struct Place {
    noise: Score,
    after_packet: Score,
}

#[derive(Default)]
pub struct Search {
    ends: Ends,
    places: Vec<Place>,
    /// From the last position to the first: the steps that may beat noise, each with where it starts.
    steps: Vec<(usize, Choice)>,
}

impl Search {
    #[inline(never)]
    pub fn split(&mut self, block: &Block<'_>, pieces: &mut Vec<Piece>) {
        self.ends.build(block.bytes, block.bus);
        self.steps.clear();
        self.places.clear();
        self.places.resize(block.bytes.len() + 1, Place::default());
        let mut noise = 0;
        for at in (0..block.bytes.len()).rev() {
            let seam = seam(block, at);
            let score = if self.ends.may_start(at) { self.add_step(block, at, noise - seam) } else { IMPOSSIBLE };
            self.places[at] = Place { noise, after_packet: score.max(noise - seam) };
            noise = noise.max(score - seam);
        }
        pieces.clear();
        self.follow(block, noise, pieces);
    }

    /// Returns the score of the best step from `start`, and keeps that step unless it scores less than `least`.
    #[inline(never)]
    fn add_step(&mut self, block: &Block<'_>, start: usize, least: Score) -> Score {
        let step = self.best_step(block, start);
        if step.score >= least {
            self.steps.push((start, step));
        }
        step.score
    }

    #[inline]
    fn best_step(&self, block: &Block<'_>, start: usize) -> Choice {
        let mut best = Choice::NONE;
        let Some(head) = block.head(start) else { return best };
        let scheme = block.bus.scheme(head.address, NOW);
        for end in self.ends.of(block.bytes, start, scheme, MOST_REQUEST_ENDS) {
            let packet = Packet::new(block, start..end, scheme);
            best.consider(if head.response {
                self.orphan(block, packet, head)
            } else {
                self.request(block, packet, head)
            });
        }
        best
    }

    #[inline]
    fn orphan(&self, block: &Block<'_>, Packet { span, data, sealed, .. }: Packet, head: Head) -> Choice {
        let before = span.start.saturating_sub(MOST_BETWEEN)..span.start;
        let familiarity = match head.address {
            0 => ORPHAN,
            address if block.bus.known(address, NOW).has_answered() => ORPHAN_OF_KNOWN_DEVICE,
            _ if block.find_head(Head { response: false, ..head }, before).is_some() => ORPHAN_OF_NEAR_REQUEST,
            _ => ORPHAN,
        };
        let score = sealed + familiarity - free_length(data);
        Choice::new(score + self.places[span.end].after_packet, span.end, 0..0)
    }

    #[inline]
    fn request(&self, block: &Block<'_>, Packet { span, scheme, data, sealed }: Packet, head: Head) -> Choice {
        let packet = &block.bytes[span.clone()];
        let data = &packet[block.bus.dialect.address_bytes..][..data];
        let question = block.bus.question(head, data, NOW);
        let mut score = sealed + REQUEST + shape(question, data);
        if block.bus.known(head.address, NOW).has_answered() {
            score += KNOWN_DEVICE;
        }
        let is_blank = scheme == Scheme::Xor && !block.edges.is_line(&span) && packet.iter().all(|byte| *byte == 0);
        let after = self.places[span.end];
        let mut alone = if is_blank { ALL_ZEROS } else { score } + after.after_packet;
        let Some(start) = find_reply(block, head, span.end) else { return Choice::new(alone, span.end, 0..0) };
        if !is_blank && start == span.end {
            // A damaged response is noise here, but its address still speaks for the request.
            alone = alone.max(score + PAIRED + after.noise - seam(block, span.end));
        }
        let mut paired = self.response(block, span.end, start, (head, question));
        paired.score += score;
        paired.rival.0 += score;
        // Whether the two pair up is no doubt about where they end, so neither is the other's rival.
        if paired.score >= alone { paired } else { Choice::new(alone, span.end, 0..0) }
    }

    /// The best response from `start` to a request that ends at `from`.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn response(&self, block: &Block<'_>, from: usize, start: usize, request: (Head, Question)) -> Choice {
        let mut best = Choice::NONE;
        let Some(Awaited { scheme, length, .. }) = block.awaited(request) else { return best };
        let between =
            if start == from { 0 } else { seam(block, from) + seam(block, start) + free_length(start - from) };
        for end in self.ends.of(block.bytes, start, scheme, MOST_RESPONSE_ENDS) {
            let Packet { span, data, sealed, .. } = Packet::new(block, start..end, scheme);
            let fit = match length {
                Length::Any => -free_length(data),
                _ if !length.allows(data) => -4 - free_length(data),
                Length::OneOf(_) => 1,
                _ => 4,
            };
            best.consider(Choice::new(sealed + PAIRED + fit - between + self.places[end].after_packet, from, span));
        }
        best
    }

    /// Lists the pieces of the best path.
    fn follow(&self, block: &Block<'_>, score_after_noise: Score, pieces: &mut Vec<Piece>) {
        let (mut at, mut noise_from) = (0, block.after_noise.then_some(0));
        if let Some(request) = block.open
            && let Some(start) = find_reply(block, request.0, 0)
        {
            let response = self.response(block, 0, start, request);
            let without =
                if block.after_noise { score_after_noise + seam(block, 0) } else { self.places[0].after_packet };
            if response.score >= without {
                (at, noise_from) = (push_response(response, pieces), None);
            }
        }
        for &(start, step) in self.steps.iter().rev() {
            if start < at {
                continue;
            } else if start > at {
                noise_from.get_or_insert(at);
            }
            let seam = seam(block, start);
            let as_noise = self.places[start].noise + if noise_from.is_some() { seam } else { -seam };
            if step.score < as_noise {
                noise_from.get_or_insert(start);
                continue;
            }
            at = start;
            if let Some(from) = noise_from.take().filter(|from| *from < at) {
                pieces.push(Piece::new(from..at, Nature::Noise));
            }
            let is_paired = step.response.1 > 0;
            let rival = if step.rival.1 == step.end { as_noise } else { as_noise.max(step.rival.0) };
            let nature = if is_paired { Nature::Paired } else { Nature::Lone };
            pieces.push(Piece { span: at..step.end.into(), nature, close_rival: step.score - rival <= CLOSE });
            at = if is_paired { push_response(step, pieces) } else { step.end.into() };
        }
        let (from, end) = (noise_from.unwrap_or(at), block.bytes.len());
        pieces.extend((from < end).then(|| Piece::new(from..end, Nature::Noise)));
    }
}

/// Returns where the response ends.
fn push_response(step: Choice, pieces: &mut Vec<Piece>) -> usize {
    let (from, start, end) = (step.end.into(), step.response.0.into(), step.response.1.into());
    if from < start {
        pieces.push(Piece::new(from..start, Nature::Noise));
    }
    pieces.push(Piece { span: start..end, nature: Nature::Paired, close_rival: step.score - step.rival.0 <= CLOSE });
    end
}

#[inline]
fn seam(block: &Block<'_>, at: usize) -> Score {
    if block.edges.is_break(at) { 0 } else { SEAM }
}

/// Where the response to a request that ends at `from` may start.
#[inline]
fn find_reply(block: &Block<'_>, request: Head, from: usize) -> Option<usize> {
    block.find_head(request.reply(), from..from + MOST_BETWEEN + 1)
}

/// Bytes whose checksum holds.
struct Packet {
    span: Range<usize>,
    scheme: Scheme,
    /// How many of them are data.
    data: usize,
    /// What they earn by their checksum and by the breaks around them.
    sealed: Score,
}

impl Packet {
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn new(block: &Block<'_>, span: Range<usize>, scheme: Scheme) -> Self {
        let body = span.end - span.start - block.bus.dialect.address_bytes;
        let (data, checksum) = match scheme {
            // Equal bytes are common, and any two of them pass.
            Scheme::Xor => (body - 1, 6),
            Scheme::Crc8 => (body - 1, 8),
            Scheme::Mixed => (scheme.data_length(body), scheme.algorithm(scheme.data_length(body)).width.into()),
        };
        let placement = match block.edges.next_break(span.start).cmp(&span.end) {
            Ordering::Less => CROSSES_BREAK,
            Ordering::Equal if block.edges.is_break(span.start) => FILLS_LINE,
            _ => 0,
        };
        Self { span, scheme, data, sealed: checksum + placement }
    }
}

/// What a request earns by looking like its command.
#[inline]
fn shape(Question { command, .. }: Question, data: &[u8]) -> Score {
    let bits = Score::from(command.spec().telling_bits);
    match command {
        Command::Write => -2,
        Command::SyncAngle | Command::SyncHome | Command::SyncEscon if data.len() > 2 => bits - free_length(data.len()),
        Command::CustomBroadcast if data[0] >= 0x80 => -bits - free_length(data.len()),
        _ if command.is_known() => bits,
        _ => bits - free_length(data.len()),
    }
}
