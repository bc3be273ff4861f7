//! Puts messages together from their sub-frames.

use std::cell::{Ref, RefCell};
use std::rc::Rc;

use crate::model::Span;
use crate::protocol::Frame;
use crate::protocol::kena::coding;
use crate::protocol::kena::fields::{Element, flag};
use crate::protocol::kena::outline::Outline;

/// How many pairs of sender and receiver are followed at once.
const MOST_ASSEMBLIES: usize = 128;

const LONGEST_MESSAGE: usize = 256 * 1024;

/// A message as one of its sub-frames completes it or, with an unknown total, as far as it has come.
#[derive(Clone)]
pub struct Message {
    /// Shared by the message's sub-frames, and only ever appended to.
    buffer: Rc<RefCell<Vec<u8>>>,
    length: usize,
    pub first_row: u64,
    pub is_text: bool,
}

impl Message {
    pub fn bytes(&self) -> Ref<'_, [u8]> {
        Ref::map(self.buffer.borrow(), |buffer| &buffer[..self.length])
    }
}

/// What a sub-frame adds up to with those before it.
#[derive(Clone, Default)]
pub struct Assembled {
    /// How many sub-frames it shows to be missing.
    pub lost: u8,
    pub message: Option<Message>,
    /// A number of which the sub-frame holds only the end.
    pub split_number: Option<Box<str>>,
}

impl Assembled {
    #[inline]
    pub fn has_news(&self) -> bool {
        self.lost > 0 || self.message.is_some() || self.split_number.is_some()
    }
}

#[derive(Default)]
struct Assembly {
    stations: (u8, Option<u8>),
    /// 0 while it is unknown.
    total: u8,
    highest: u8,
    first_row: u64,
    last_row: u64,
    last_sequence: Option<u8>,
    has_binary: bool,
    /// Each sub-frame's number and place in the buffer, in the order of arrival.
    pieces: Vec<(u8, Span)>,
    buffer: Rc<RefCell<Vec<u8>>>,
}

impl Assembly {
    fn is_complete(&self) -> bool {
        self.pieces.len() == usize::from(self.total)
    }

    /// A sub-frame sent again has the same number, data and sequence number as the one before it.
    fn is_resent(&self, number: u8, data: &[u8], sequence: Option<u8>) -> bool {
        let is_same = |(last, span): &(u8, Span)| *last == number && self.buffer.borrow()[span.clone()] == *data;
        self.last_sequence == sequence && self.pieces.last().is_some_and(is_same)
    }

    /// Sub-frame 1 always begins a message; otherwise it would complete one that had lost its own.
    fn takes(&self, number: u8, total: u8) -> bool {
        let same_total = total == self.total || (self.total == 0 && total >= self.highest);
        let is_new = number > self.highest || self.pieces.iter().all(|(known, _)| *known != number);
        number != 1 && same_total && is_new && !self.is_complete()
    }

    /// The number that the sub-frame before `number` ended in and `data` goes on with.
    fn split_number(&self, number: u8, data: &[u8]) -> Option<Box<str>> {
        let (_, before) = self.pieces.last().filter(|(last, _)| number - 1 == *last && !self.has_binary)?;
        coding::split_number(&self.buffer.borrow()[before.clone()], data)
    }

    fn restart(&mut self, row: u64) {
        self.pieces.clear();
        (self.highest, self.first_row, self.has_binary) = (0, row, false);
        match Rc::get_mut(&mut self.buffer) {
            Some(unshared) => unshared.get_mut().clear(),
            None => self.buffer = Rc::default(),
        }
    }

    /// The message, if no sub-frame up to the total or, without one, up to the highest is missing.
    fn message(&self) -> Option<Message> {
        let expected = if self.total == 0 { self.highest } else { self.total };
        if self.pieces.len() != usize::from(expected) || expected == 1 {
            return None;
        }
        let buffer = if self.pieces.is_sorted_by_key(|(number, _)| *number) {
            self.buffer.clone()
        } else if self.total != 0 {
            let (unordered, mut ordered) = (self.buffer.borrow(), Vec::new());
            for wanted in 1..=expected {
                let (_, span) = self.pieces.iter().find(|(number, _)| *number == wanted)?;
                ordered.extend_from_slice(&unordered[span.clone()]);
            }
            Rc::new(RefCell::new(ordered))
        } else {
            return None;
        };
        let length = buffer.borrow().len();
        Some(Message { buffer, length, first_row: self.first_row, is_text: !self.has_binary })
    }
}

#[derive(Default)]
pub struct Assemblies(Vec<Assembly>);

impl Assemblies {
    #[inline]
    pub fn add(&mut self, sender: u8, frame: &Frame<'_>, outline: &Outline) -> Assembled {
        match outline.subframe {
            Some((number, total)) if number > 0 && (total == 0 || number <= total) => {
                self.add_piece((sender, outline.get(Element::To)), (number, total), frame, outline)
            }
            _ => Assembled::default(),
        }
    }

    fn add_piece(
        &mut self,
        stations: (u8, Option<u8>),
        (number, total): (u8, u8),
        frame: &Frame<'_>,
        outline: &Outline,
    ) -> Assembled {
        let assembly = self.between(stations);
        let data = outline.data.map_or(&[][..], |data| &frame.bytes[data.body()]);
        let sequence = outline.get(Element::Sequence);
        if assembly.is_resent(number, data, sequence) {
            return Assembled::default();
        }
        // A capture may begin in the middle of a message.
        let is_first_seen = assembly.highest == 0;
        let mut lost = 0;
        if is_first_seen || !assembly.takes(number, total) {
            lost = assembly.total.saturating_sub(assembly.highest);
            assembly.restart(frame.row);
        }
        lost += if is_first_seen { 0 } else { number.saturating_sub(assembly.highest + 1) };
        (assembly.total, assembly.highest) = (total, assembly.highest.max(number));
        (assembly.last_row, assembly.last_sequence) = (frame.row, sequence);
        assembly.has_binary |= outline.data.is_some_and(|data| !matches!(data.lead, flag::ASCII | flag::IMPLIED));
        let start = assembly.buffer.borrow().len();
        if start + data.len() > LONGEST_MESSAGE {
            return Assembled { lost, ..Assembled::default() };
        }
        let split_number = assembly.split_number(number, data);
        assembly.buffer.borrow_mut().extend_from_slice(data);
        assembly.pieces.push((number, start..start + data.len()));
        Assembled { lost, message: assembly.message(), split_number }
    }

    fn between(&mut self, stations: (u8, Option<u8>)) -> &mut Assembly {
        let known = self.0.iter().position(|assembly| assembly.stations == stations);
        let at = known.unwrap_or_else(|| {
            if self.0.len() == MOST_ASSEMBLIES {
                let stalest = (0..MOST_ASSEMBLIES).min_by_key(|at| self.0[*at].last_row);
                self.0.swap_remove(stalest.unwrap_or_default());
            }
            self.0.push(Assembly { stations, ..Assembly::default() });
            self.0.len() - 1
        });
        &mut self.0[at]
    }
}
