//! Follows each sender's sequence numbers.

use super::{Request, SENDERS};
use crate::protocol::kena::fields::Element;
use crate::protocol::kena::outline::Outline;

/// How a sequence number follows the sender's previous one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Step {
    #[default]
    Plain,
    Repeated,
    Lost(u8),
    /// The count started again after this number, before its form's limit. Reported once for each such number.
    EarlyRollover(u8),
}

impl Step {
    #[inline]
    pub(super) fn to_bits(self) -> u32 {
        match self {
            Self::Plain => 0,
            Self::Repeated => 1,
            Self::Lost(count) => 2 | u32::from(count) << 2,
            Self::EarlyRollover(last) => 3 | u32::from(last) << 2,
        }
    }

    #[inline]
    pub(super) fn from_bits(bits: u32) -> Self {
        let number = (bits >> 2) as u8 & 0x7f;
        [Self::Plain, Self::Repeated, Self::Lost(number), Self::EarlyRollover(number)][bits as usize & 3]
    }
}

#[derive(Clone, Copy, Default)]
struct Counter {
    last: Option<u8>,
    highest: u8,
    /// Only the extended form can count from 0.
    uses_zero: bool,
    reported_rollover: u8,
}

pub struct Counters {
    rollover: Option<u8>,
    by_sender: [Counter; SENDERS],
}

impl Counters {
    pub fn new(rollover: Option<u8>) -> Self {
        Self { rollover, by_sender: [Counter::default(); SENDERS] }
    }

    #[inline]
    pub fn step(&mut self, sender: u8, outline: &Outline) -> Step {
        // A receipt carries the number of the frame that it answers, not one of its sender's.
        let own_number = outline.in_use(Element::Sequence).filter(|_| !Request::Receipt.is_answered_by(outline));
        let Some(number) = own_number else { return Step::Plain };
        let counter = &mut self.by_sender[usize::from(sender)];
        counter.highest = counter.highest.max(number);
        counter.uses_zero |= number == 0;
        let lost = match counter.last.replace(number) {
            None => 0,
            Some(last) if number == last => return Step::Repeated,
            Some(last) if number > last => number - last - 1,
            Some(last) => {
                let top = self.rollover.unwrap_or_default().max(counter.highest);
                let lost = top - last + number - u8::from(!counter.uses_zero);
                let is_guess = self.rollover.is_none() && !matches!(top, 14 | 127);
                if lost == 0 && is_guess && std::mem::replace(&mut counter.reported_rollover, top) != top {
                    return Step::EarlyRollover(top);
                }
                lost
            }
        };
        if lost == 0 { Step::Plain } else { Step::Lost(lost) }
    }
}
