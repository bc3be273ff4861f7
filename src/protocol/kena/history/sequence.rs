//! Follows each sender's sequence numbers.

use super::{Request, SENDERS};
use crate::protocol::kena::fields::Element;
use crate::protocol::kena::outline::Outline;

/// A frame at most this far behind may be late or sent again. One further back means that the count has started over.
const MAX_LATENESS: u8 = 4;

/// How a sequence number follows the sender's previous one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Step {
    #[default]
    Plain,
    Repeated,
    Lost(u8),
    /// Lost while the count started again, after a number that is only taken to be its last.
    LostAtLeast(u8),
    /// The frame comes after the one with this number, which it should have gone before.
    Late(u8),
    /// The count started again after this number, before its form's limit. Reported once for each such number.
    EarlyRollover(u8),
}

impl Step {
    #[inline]
    pub(super) fn to_bits(self) -> u32 {
        match self {
            Self::Plain => 0,
            Self::LostAtLeast(count) => u32::from(count) << 2,
            Self::Repeated => 1,
            Self::Late(latest) => 1 | u32::from(latest) << 2,
            Self::Lost(count) => 2 | u32::from(count) << 2,
            Self::EarlyRollover(last) => 3 | u32::from(last) << 2,
        }
    }

    #[inline]
    pub(super) fn from_bits(bits: u32) -> Self {
        let number = (bits >> 2) as u8 & 0x7f;
        match (bits & 3, number) {
            (0, 0) => Self::Plain,
            (0, _) => Self::LostAtLeast(number),
            (1, 0) => Self::Repeated,
            (1, _) => Self::Late(number),
            (2, _) => Self::Lost(number),
            _ => Self::EarlyRollover(number),
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Counter {
    last: Option<u8>,
    highest: u8,
    /// Only the extended form can count from 0.
    uses_zero: bool,
    reported_rollover: u8,
    /// The last number seen before the latest rollover, if frames were missed after it.
    left_at: Option<u8>,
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
        let step = counter.last.map_or(Step::Plain, |last| counter.follow(last, number, self.rollover));
        if !matches!(step, Step::Late(_)) {
            counter.last = Some(number);
        }
        step
    }
}

impl Counter {
    #[inline]
    fn follow(&mut self, last: u8, number: u8, rollover: Option<u8>) -> Step {
        let lost = |count| if count == 0 { Step::Plain } else { Step::Lost(count) };
        if number == last {
            return Step::Repeated;
        } else if number > last {
            let is_of_last_round = self.left_at.is_some_and(|left_at| number > left_at.max(last + MAX_LATENESS));
            let is_late = is_of_last_round && (1..=MAX_LATENESS).contains(&last);
            return if is_late { Step::Late(last) } else { lost(number - last - 1) };
        }
        let top = rollover.unwrap_or_default().max(self.highest);
        let (behind, skipped) = (last - number, top - last + number - u8::from(!self.uses_zero));
        let is_guess = rollover.is_none() && !matches!(top, 14 | 127) && self.reported_rollover != top;
        // In a short round, a step back is as good as a step forward.
        if skipped > 0 && behind <= MAX_LATENESS && (is_guess || 2 * behind <= skipped) {
            return Step::Late(last);
        }
        self.left_at = (skipped > 0).then_some(last);
        match (is_guess, skipped) {
            (true, 0) => {
                self.reported_rollover = top;
                Step::EarlyRollover(top)
            }
            (true, _) => Step::LostAtLeast(skipped),
            (false, _) => lost(skipped),
        }
    }
}
