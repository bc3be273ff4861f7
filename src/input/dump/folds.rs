//! The `*` that stands for repeated rows.

use super::offsets::{Before, Offsets};
use crate::input::InputError;
use crate::input::output::Output;

/// The most bytes that all the `*` rows of one input may stand for.
const MAX_FOLDED: u64 = 64 << 20;

#[derive(Default)]
pub struct Folds {
    /// The line and column of the latest `*`.
    pub place: (usize, usize),
    bytes: u64,
}

impl Folds {
    /// Repeats `row` up to the offset that lies `distance` after it, if a `*` came between them.
    pub fn expand(
        &mut self,
        row: &[u8],
        before: Before,
        distance: u64,
        offsets: &mut Offsets,
        out: &mut Output,
    ) -> Result<(), InputError> {
        if !before.folded {
            return Ok(());
        }
        offsets.settle();
        self.bytes = self.bytes.saturating_add(distance - before.bytes as u64);
        if self.bytes > MAX_FOLDED {
            let limit = MAX_FOLDED >> 20;
            return Err(
                self.error(format!("the * rows stand for more than the limit of {limit} MiB; open the file itself"))
            );
        }
        (1..distance / before.bytes as u64).for_each(|_| out.push(row));
        Ok(())
    }

    /// Refuses a dump that ends in a `*`.
    pub fn end(&self, last: Before) -> Result<(), InputError> {
        match last.folded {
            true => Err(self.error("* stands for repeated rows, but no offset follows to say how many".into())),
            false => Ok(()),
        }
    }

    fn error(&self, message: String) -> InputError {
        InputError { place: Some(self.place), message }
    }
}
