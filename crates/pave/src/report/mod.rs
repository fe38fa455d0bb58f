//! A paving as text, and as JSON.

#[cfg(feature = "serde")]
mod json;
mod text;

use crate::Paving;

/// A [`Paving`] as `infimum pave` reports it: a summary by `Display`, and with the feature `serde`
/// its JSON by `Serialize`.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct PavingReport<'a> {
    paving: &'a Paving,
    notes: &'a [String],
}

impl Paving {
    /// The report that `Display` and `Serialize` give, to add to.
    pub fn report(&self) -> PavingReport<'_> {
        PavingReport { paving: self, notes: self.notes() }
    }
}

impl<'a> PavingReport<'a> {
    /// Gives these notes in place of the paving's.
    pub fn notes(self, notes: &'a [String]) -> Self {
        Self { notes, ..self }
    }
}
