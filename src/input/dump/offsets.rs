//! Checks each offset of a dump against the bytes before it, which also shows the offsets' radix.

use super::row::Row;
use crate::input::InputError;
use crate::input::lines::Line;

/// What the row before an offset held.
#[derive(Clone, Copy, Default)]
pub struct Before {
    pub bytes: usize,
    /// How many of them may be padding, if the dump ends here.
    pub padding: usize,
    /// A `*` came after it.
    pub folded: bool,
}

#[derive(Clone)]
pub struct Offsets {
    /// The radixes that fit so far, the likeliest first, each with the last offset in it.
    readings: Vec<(u32, u64)>,
}

impl Offsets {
    pub fn new(radixes: &[u32]) -> Self {
        Self { readings: radixes.iter().map(|radix| (*radix, 0)).collect() }
    }

    pub fn radixes(&self) -> Vec<u32> {
        self.readings.iter().map(|(radix, _)| *radix).collect()
    }

    /// Begins a dump at this row. Returns whether its offset is a number in some radix that fits.
    pub fn restart(&mut self, row: Row<'_>) -> bool {
        self.narrow(row, |_, _| true).is_some()
    }

    /// Moves on to this row, and returns how many bytes lie between it and the last.
    pub fn advance(&mut self, row: Row<'_>, before: Before) -> Option<u64> {
        let (bytes, padding) = (before.bytes as u64, if row.rest.is_empty() { before.padding as u64 } else { 0 });
        self.narrow(row, |last, offset| match offset.checked_sub(last) {
            Some(distance) if before.folded => distance > bytes && distance.is_multiple_of(bytes),
            Some(distance) => (bytes - padding..=bytes).contains(&distance),
            None => false,
        })
    }

    /// As `restart`, for a row that must fit.
    pub fn begin(&mut self, line: Line<'_>, row: Row<'_>) -> Result<(), InputError> {
        let error = || line.error(row.offset, "this offset is not in the radix of those before it");
        self.restart(row).then_some(()).ok_or_else(error)
    }

    /// As `advance`, for a row that must fit.
    pub fn step(&mut self, line: Line<'_>, row: Row<'_>, before: Before) -> Result<u64, InputError> {
        self.advance(row, before).ok_or_else(|| {
            let (found, expected) = (row.offset, self.expected(before.bytes, row.offset.len()));
            let message = match before.folded {
                true => format!("the offset {found} is not a whole number of rows after {expected}, where * begins"),
                false => format!(
                    "the offset is {found}, but the bytes so far end at {expected}; \
                     a row or a byte may be missing or doubled"
                ),
            };
            line.error(row.offset, message)
        })
    }

    /// Drops all but the likeliest radix, once bytes have been made up by it.
    pub fn settle(&mut self) {
        self.readings.truncate(1);
    }

    /// The offset after `bytes` more, as the dump would write it.
    fn expected(&self, bytes: usize, width: usize) -> String {
        let (radix, offset) =
            self.readings.first().map_or((16, 0), |(radix, at)| (*radix, at.wrapping_add(bytes as u64)));
        match radix {
            8 => format!("{offset:0width$o}"),
            10 => format!("{offset:0width$}"),
            _ => format!("{offset:0width$x}"),
        }
    }

    /// Keeps the radixes in which the row's offset `fits`, unless there are none.
    fn narrow(&mut self, row: Row<'_>, fits: impl Fn(u64, u64) -> bool) -> Option<u64> {
        let next = |(radix, last): (u32, u64)| u64::from_str_radix(row.offset, radix).ok().filter(|at| fits(last, *at));
        let distance = self.readings.iter().find_map(|reading| Some(next(*reading)?.wrapping_sub(reading.1)))?;
        self.readings.retain_mut(|reading| next(*reading).map(|offset| reading.1 = offset).is_some());
        Some(distance)
    }
}
