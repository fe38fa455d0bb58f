//! When paving ends early.

use infimum_expr::{Stop, Stopped};
use std::time::Duration;

/// Why a paving is coarser than was asked for. It is valid all the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The time ran out.
    Time,
    /// As many boxes were examined as allowed.
    Boxes,
    /// More boxes would take too much memory.
    Memory,
    /// The caller asked to stop.
    Interrupted,
    /// Some sides are too wide, and have no binary64 number inside at which to cut them.
    Precision,
    /// The boundary of the set may be unbounded, and only its part nearest the origin was refined.
    Unbounded,
}

impl Limit {
    /// The `reason` in the JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Time => "time",
            Self::Boxes => "boxes",
            Self::Memory => "memory",
            Self::Interrupted => "interrupted",
            Self::Precision => "precision",
            Self::Unbounded => "unbounded",
        }
    }

    pub(crate) fn of(cause: Stopped) -> Self {
        match cause {
            Stopped::Time => Self::Time,
            Stopped::Memory => Self::Memory,
            _ => Self::Interrupted,
        }
    }
}

impl std::fmt::Display for Limit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Time => "the time limit was reached",
            Self::Boxes => "the limit on boxes was reached",
            Self::Memory => "the memory limit was reached",
            Self::Interrupted => "the search was interrupted",
            Self::Precision => "binary64 cannot make the boxes that narrow",
            Self::Unbounded => "the boundary may be unbounded",
        })
    }
}

/// What all searches for one paving may take, and have taken.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub stop: Stop,
    pub threads: usize,
    pub max_boxes: u64,
    /// The bytes for boxes.
    pub memory: usize,
    /// The time that is needed after the search for each side of a box.
    pub time_per_side: Duration,
    pub boxes: u64,
    /// The first that was reached.
    pub reached: Option<Limit>,
}

impl Limits {
    /// Runs `work`, unless a limit breaks it off, which is then recorded.
    pub fn guard<T>(&mut self, work: impl FnOnce() -> T) -> Option<T> {
        let outcome = self.stop.guard(work);
        outcome.map_err(|cause| _ = self.reached.get_or_insert(Limit::of(cause))).ok()
    }
}
