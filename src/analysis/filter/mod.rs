//! The filter language: `kena.from == 2 && !valid`.
//!
//! A filter is a list of tests and an expression over their results. Evaluating it is one dissection into a sink
//! that sets a bit for each test that some value passes.

mod check;
mod complete;
#[cfg(all(test, not(target_arch = "wasm32")))]
pub(super) mod corpus;
mod evaluate;
mod literal;
mod names;
mod parse;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod token;
mod write;

use std::cell::RefCell;

pub use complete::{Completions, complete};
pub use write::{Quoted, for_field};

use super::RowView;
use crate::model::{Verdict, Wants};
use check::Check;
use names::{Property, Subject};

/// In characters.
pub const MAX_LENGTH: usize = 16_384;
/// Of parentheses and negations.
pub const MAX_DEPTH: usize = 64;
/// One bit each. A set counts as one, whatever its size.
pub const MAX_TESTS: usize = u128::BITS as usize;

/// Why a text is no filter.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("column {column}: {message}{}", suggestion.as_ref().map(|s| format!("; did you mean {s}?")).unwrap_or_default())]
pub struct FilterError {
    /// In characters, from 1.
    pub column: usize,
    /// The number of characters at fault; 0 where something is missing at the end.
    pub length: usize,
    pub message: String,
    /// What could stand in place of those characters.
    pub suggestion: Option<String>,
}

/// The default filter, like an empty one, lets every row pass.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    text: String,
    tests: Vec<Test>,
    expression: Expression,
    wants: Wants,
    /// Whether some test needs the row dissected, and whether one is on its diagnostics.
    looks_inside: bool,
    tests_diagnostics: bool,
    /// Whether some test is on what only the whole row has, such as its length.
    tests_rows: bool,
    /// A search for outliers dismisses most samples by these two bounds alone.
    dull_floats: (f32, f32),
    /// Room to format a source and a summary in, kept from row to row.
    scratch: RefCell<[String; 2]>,
}

#[derive(Clone, Debug)]
struct Test {
    subject: Subject,
    /// For `sample[…]`.
    channel: Option<Vec<u8>>,
    check: Check,
}

#[derive(Clone, Debug, Default)]
enum Expression {
    #[default]
    Always,
    Test(usize),
    Not(Box<Expression>),
    All(Vec<Expression>),
    Any(Vec<Expression>),
}

/// What one dissection tells about a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Judgement {
    pub matches: bool,
    pub verdict: Verdict,
}

impl Filter {
    pub fn parse(text: &str) -> Result<Self, FilterError> {
        let (tests, expression) = parse::parse(text)?;
        let mut wants = Wants::NOTHING;
        tests.iter().for_each(|test| test.subject.ask_for(&mut wants));
        let dull_floats = evaluate::dull_floats(&tests);
        let looks_inside = tests.iter().any(|test| test.subject.is_inside());
        let tests_diagnostics =
            tests.iter().any(|it| it.subject.is(Property::Diagnostic) || it.subject.is(Property::Severity));
        let tests_rows = tests.iter().any(|test| evaluate::is_of_row(test.subject));
        let (text, scratch) = (text.into(), RefCell::default());
        Ok(Self { text, tests, expression, wants, looks_inside, tests_diagnostics, tests_rows, dull_floats, scratch })
    }

    /// The filter as it was written.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn text(&self) -> &str {
        &self.text
    }

    #[cfg(not(target_arch = "wasm32"))]
    pub fn is_empty(&self) -> bool {
        self.tests.is_empty()
    }

    /// Dissects the row only if the filter looks inside it.
    pub fn matches(&self, row: &RowView<'_>) -> bool {
        evaluate::evaluate(self, row, self.looks_inside).matches
    }

    /// For a caller that also counts bad frames, and would otherwise dissect the row a second time.
    #[inline]
    pub fn judge(&self, row: &RowView<'_>) -> Judgement {
        evaluate::evaluate(self, row, true)
    }
}

impl PartialEq for Filter {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Expression {
    /// `passed` has a bit for each test.
    fn holds(&self, passed: u128) -> bool {
        match self {
            Self::Always => true,
            Self::Test(bit) => passed >> bit & 1 == 1,
            Self::Not(inner) => !inner.holds(passed),
            Self::All(parts) => parts.iter().all(|part| part.holds(passed)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(passed)),
        }
    }
}
