//! The unfinished bytes of one direction, kept while the other direction speaks.

use super::cutter::Stretch;
use crate::capture::{Boundary, Capture, Mark};
use crate::protocol::{End, Protocol};

#[derive(Default)]
pub(super) struct Carry {
    bytes: Vec<u8>,
    /// The number of bytes consumed. Offsets in `marks` and `pieces` count those too.
    offset: u64,
    marks: Vec<Mark>,
    /// Where each unbroken piece starts: here, and in the capture.
    pieces: Vec<(u64, u64)>,
    protocol: Option<&'static Protocol>,
}

impl Carry {
    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn protocol(&self) -> Option<&'static Protocol> {
        self.protocol
    }

    /// Where the first byte is in the capture.
    pub fn first_offset(&self) -> Option<u64> {
        (!self.is_empty()).then(|| self.locate(self.offset, 1).0)
    }

    /// Where the bytes from `offset` start in the capture, and whether they are in more than one piece there.
    pub fn locate(&self, offset: u64, length: usize) -> (u64, bool) {
        let next = self.pieces.partition_point(|(start, _)| *start <= offset);
        let (start, in_capture) = self.pieces[next - 1];
        (in_capture + offset - start, self.pieces.get(next).is_some_and(|(start, _)| *start < offset + length as u64))
    }

    pub fn extend(&mut self, capture: &Capture, protocol: Option<&'static Protocol>, from: u64, to: u64) {
        if from == to {
            return;
        }
        let end = self.offset + self.bytes.len() as u64;
        if self.pieces.last().is_none_or(|(start, in_capture)| in_capture + (end - start) != from) {
            self.pieces.push((end, from));
        }
        let marks = &capture.marks()[capture.marks().partition_point(|mark| mark.offset < from)..];
        for mark in marks.iter().take_while(|mark| mark.offset <= to) {
            let mut mark = *mark;
            (mark.offset, mark.boundary) = (end + mark.offset - from, mark.boundary.min(Boundary::Line));
            self.marks.pop_if(|last| last.offset == mark.offset);
            self.marks.push(mark);
        }
        self.bytes.extend_from_slice(capture.slice(from, to));
        self.protocol = protocol;
    }

    /// Forgets the last byte. Returns whether there was one.
    pub fn give_back_byte(&mut self) -> bool {
        let had_one = self.bytes.pop().is_some();
        let end = self.offset + self.bytes.len() as u64;
        self.marks.pop_if(|mark| mark.offset > end);
        self.pieces.pop_if(|(start, _)| *start == end);
        self.consume(0);
        had_one
    }

    pub fn consume(&mut self, length: usize) {
        self.bytes.drain(..length);
        self.offset += length as u64;
        if self.is_empty() {
            *self = Self::default();
        } else {
            self.marks.drain(..self.marks.partition_point(|mark| mark.offset < self.offset));
            self.pieces.drain(..self.pieces.partition_point(|(start, _)| *start <= self.offset) - 1);
        }
    }

    pub fn stretch(&self, end: End) -> Stretch<'_> {
        Stretch { bytes: &self.bytes, offset: self.offset, marks: &self.marks, end, carry: Some(self) }
    }
}
