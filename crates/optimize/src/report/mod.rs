//! A solution as text, and as JSON.

#[cfg(feature = "serde")]
mod json;
mod text;

use crate::Solution;
use infimum_verify::Digits;

/// A [`Solution`] as `infimum solve` reports it: its text by `Display`, and with the feature
/// `serde` its JSON by `Serialize`.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Report<'a> {
    solution: &'a Solution,
    digits: Option<(&'a Digits, &'a [Vec<Digits>])>,
    notes: &'a [String],
    reading: Option<&'a str>,
}

impl Solution {
    /// The report that `Display` and `Serialize` give, to add to.
    pub fn report(&self) -> Report<'_> {
        Report { solution: self, digits: None, notes: &self.notes, reading: None }
    }
}

impl<'a> Report<'a> {
    /// Adds the digits of the minimum, and of the coordinates of each minimizer.
    pub fn digits(self, minimum: &'a Digits, minimizers: &'a [Vec<Digits>]) -> Self {
        Self { digits: Some((minimum, minimizers)), ..self }
    }

    /// Gives these notes in place of the solution's.
    pub fn notes(self, notes: &'a [String]) -> Self {
        Self { notes, ..self }
    }

    /// Adds to the text a line on how the problem differs from the letter of its file.
    pub fn reading(self, reading: Option<&'a str>) -> Self {
        Self { reading, ..self }
    }
}
