//! Linear forms in the unknowns of a program.

use infimum_interval::Interval;
use std::collections::BTreeMap;

/// An unknown of the linear program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Column {
    /// `ln |slot|`, for a slot that is no product: an *atom*.
    Log(usize),
    /// The slot itself, where it is a logarithm or a term of an exponent.
    Value(usize),
}

/// `constant + Σ coefficient * column`.
#[derive(Clone, Debug)]
pub(crate) struct Form {
    pub constant: Interval,
    /// An entry whose coefficient cancels stays, since its atom must still not be 0.
    pub entries: BTreeMap<Column, Interval>,
}

impl Form {
    pub fn constant(constant: Interval) -> Self {
        Self { constant, entries: BTreeMap::new() }
    }

    pub fn column(column: Column) -> Self {
        Self { constant: Interval::ZERO, entries: [(column, Interval::ONE)].into() }
    }

    /// `self + scale * other`.
    pub fn plus(mut self, scale: impl Into<Interval>, other: &Self) -> Self {
        let scale: Interval = scale.into();
        self.constant += scale * other.constant;
        for (&column, &coefficient) in &other.entries {
            *self.entries.entry(column).or_insert(Interval::ZERO) += scale * coefficient;
        }
        self
    }

    pub fn shifted(self, by: Interval) -> Self {
        Self { constant: self.constant + by, ..self }
    }

    pub fn atoms(&self) -> impl Iterator<Item = usize> {
        self.entries.keys().filter_map(|column| match column {
            Column::Log(slot) => Some(*slot),
            Column::Value(_) => None,
        })
    }
}
