//! A permutation of the variables, with changes of sign.

use infimum_interval::{Interval, IntervalBox};
use std::ops::Neg;

/// One variable that a [`Map`] changes: coordinate `to` of the image is `±x[from]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The variable that gets the value.
    pub to: usize,
    /// The variable that had it.
    pub from: usize,
    /// Whether its sign changes.
    pub is_negated: bool,
}

impl Entry {
    pub(crate) fn signed<T: Neg<Output = T>>(self, value: T) -> T {
        if self.is_negated { -value } else { value }
    }

    pub(crate) fn is_identity(self) -> bool {
        self.to == self.from && !self.is_negated
    }
}

/// A signed permutation, as the variables that it changes. The first is its *key*, by which a
/// point is compared with its image.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Map(Vec<Entry>);

impl Map {
    /// `None` unless there are entries, each changes its variable, and they form a permutation.
    pub fn new(entries: Vec<Entry>) -> Option<Self> {
        let sorted = |end: fn(&Entry) -> usize| {
            let mut variables: Vec<usize> = entries.iter().map(end).collect();
            variables.sort_unstable();
            variables
        };
        let targets = sorted(|entry| entry.to);
        let is_permutation =
            targets.is_sorted_by(|a, b| a < b) && targets == sorted(|entry| entry.from);
        let all_change = !entries.is_empty() && !entries.iter().any(|entry| entry.is_identity());
        (is_permutation && all_change).then_some(Self(entries))
    }

    /// The variables that it changes.
    pub fn entries(&self) -> &[Entry] {
        &self.0
    }

    pub(crate) fn key(&self) -> Entry {
        self.0[0]
    }

    /// The points that it sends into `sides`.
    pub(crate) fn preimage(&self, sides: &[Interval]) -> IntervalBox {
        let mut source = IntervalBox::from(sides);
        self.0.iter().for_each(|entry| source[entry.from] = entry.signed(sides[entry.to]));
        source
    }
}
