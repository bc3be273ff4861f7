//! Puts the segments of one direction of a TCP connection in order.

use std::collections::VecDeque;

use super::link::Segment;
use crate::model::Time;

/// The most segments that wait for a missing one.
const MAX_WAITING: usize = 1024;

/// The next stretch of the stream.
pub struct Piece {
    /// Bytes before `bytes` that the capture lacks.
    pub missing: u64,
    pub bytes: Vec<u8>,
    /// Bytes behind `bytes` that were not stored.
    pub snapped: u64,
    pub time: Option<Time>,
}

impl Piece {
    fn length(&self) -> i64 {
        self.bytes.len() as i64 + self.snapped as i64
    }
}

#[derive(Default)]
pub struct Reassembly {
    /// The sequence number of the stream's first byte.
    origin: Option<u32>,
    /// The bytes handed out or given up.
    position: i64,
    /// Holes that end at or before this position will not be filled.
    hopeless: i64,
    /// With their positions, in order.
    waiting: VecDeque<(i64, Piece)>,
    latest: Option<Time>,
}

impl Reassembly {
    /// Whether a SYN with this sequence number belongs to another connection between the same ports.
    pub fn is_restarted_by(&self, sequence: u32) -> bool {
        self.origin.is_some_and(|origin| origin != sequence.wrapping_add(1))
    }

    /// Returns whether the segment only repeats what is known.
    pub fn add(&mut self, segment: &Segment<'_>) -> bool {
        let sequence = segment.tcp.sequence_number().wrapping_add(segment.tcp.syn().into());
        let origin = *self.origin.get_or_insert(sequence);
        let start = self.position_of(sequence, origin);
        let bytes = segment.tcp.payload().to_vec();
        let piece = Piece { missing: 0, bytes, snapped: segment.snapped, time: segment.time };
        let place = self.waiting.partition_point(|(known, _)| *known < start);
        let rival = self.waiting.get_mut(place).filter(|(known, _)| *known == start);
        // An empty segment still shows that bytes before it are missing, unless it is just one: a FIN counts as that.
        let is_news = start + piece.length() > self.position + i64::from(piece.length() == 0)
            && rival.as_ref().is_none_or(|(_, known)| known.length() < piece.length());
        let is_repeat = !is_news && piece.length() > 0;
        match rival {
            _ if !is_news => {}
            Some((_, known)) => *known = piece,
            None => self.waiting.insert(place, (start, piece)),
        }
        is_repeat
    }

    /// What the receiver has acknowledged will not be sent again.
    pub fn acknowledged(&mut self, sequence: u32) {
        if let Some(origin) = self.origin {
            self.hopeless = self.hopeless.max(self.position_of(sequence, origin));
        }
    }

    pub fn close(&mut self) {
        self.hopeless = i64::MAX;
    }

    pub fn next_piece(&mut self) -> Option<Piece> {
        loop {
            let start = self.waiting.front()?.0;
            if start > self.position.max(self.hopeless) && self.waiting.len() <= MAX_WAITING {
                return None;
            }
            let (_, mut piece) = self.waiting.pop_front()?;
            let end = start + piece.length();
            if end > self.position + i64::from(piece.length() == 0) {
                let known = usize::try_from(self.position - start).unwrap_or(0);
                piece.bytes.drain(..known.min(piece.bytes.len()));
                let snapped = piece.snapped.min((end - self.position) as u64);
                let missing = (start - self.position).max(0) as u64;
                // A segment that overtook another is of use only once that one has come.
                (self.position, self.latest) = (end, self.latest.max(piece.time));
                return Some(Piece { missing, bytes: piece.bytes, snapped, time: self.latest });
            }
        }
    }

    /// Sequence numbers wrap, so this is the nearest position that has this one.
    fn position_of(&self, sequence: u32, origin: u32) -> i64 {
        self.position + i64::from(sequence.wrapping_sub(origin).wrapping_sub(self.position as u32) as i32)
    }
}
