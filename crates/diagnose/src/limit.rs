//! The ways in which a search ends early.

use std::fmt;

/// What stopped a search early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The time limit.
    Time,
    /// The limit on boxes.
    Boxes,
    /// The memory limit.
    Memory,
    /// Binary64 intervals cannot bound the objective closely enough, however the boxes are cut.
    /// The [`Cause`](crate::Cause) says why.
    Precision,
    /// Some points seem feasible and better than the upper bound, and can be neither proved
    /// feasible nor ruled out. Relaxing the equalities may help. Or
    /// they cannot be told from a point that a strict inequality excludes.
    Feasibility,
    /// The caller asked to stop.
    Interrupted,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Time => "the time limit was reached",
            Self::Boxes => "the limit on boxes was reached",
            Self::Memory => "the memory limit was reached",
            Self::Precision => "binary64 intervals cannot meet the tolerance",
            Self::Feasibility => "feasibility could not be proved",
            Self::Interrupted => "the search was interrupted",
        })
    }
}

impl Limit {
    /// The `reason` in a JSON report.
    pub fn name(self) -> &'static str {
        match self {
            Self::Time => "time",
            Self::Boxes => "boxes",
            Self::Memory => "memory",
            Self::Precision => "precision",
            Self::Feasibility => "feasibility",
            Self::Interrupted => "interrupted",
        }
    }

    /// Whether the search gave up by itself, since more work would not help.
    pub(crate) fn is_final(self) -> bool {
        matches!(self, Self::Precision | Self::Feasibility)
    }
}
