//! When a search ends early, and when a side is narrow enough.

use infimum_expr::Stopped;
use infimum_interval::Interval;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Why a search ended before it had examined the whole domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The time ran out.
    Time,
    /// It had examined as many boxes as allowed.
    Boxes,
    /// There are too many roots to list.
    Roots,
    /// The caller cancelled it.
    Cancelled,
    /// Going on would take too much memory.
    Memory,
}

fn limit_of(cause: Stopped) -> Limit {
    match cause {
        Stopped::Time => Limit::Time,
        Stopped::Memory => Limit::Memory,
        _ => Limit::Cancelled,
    }
}

pub(super) struct Stop {
    pub outer: infimum_expr::Stop,
    pub max_boxes: u64,
    pub max_roots: usize,
    /// The most boxes in memory, searched or not.
    pub max_stored: usize,
    pub boxes: AtomicU64,
    pub limit: OnceLock<Limit>,
}

impl Stop {
    pub fn halt(&self, limit: Limit) {
        self.limit.get_or_init(|| limit);
    }

    /// Runs `work`, unless a limit breaks it off, which is then recorded.
    pub fn guard<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        self.outer.guard(work).map_err(|cause| self.halt(limit_of(cause))).ok()
    }

    /// Whether the work on a box should be broken off.
    pub fn is_due(&self) -> bool {
        self.overdue().is_some()
    }

    /// Whether another box may be examined. If not, the reason is recorded.
    pub fn goes_on(&self) -> bool {
        let spent = (self.boxes.load(Relaxed) >= self.max_boxes).then_some(Limit::Boxes);
        self.overdue().or(spent).into_iter().for_each(|limit| self.halt(limit));
        self.limit.get().is_none()
    }

    pub fn count_box(&self) {
        self.boxes.fetch_add(1, Relaxed);
    }

    fn overdue(&self) -> Option<Limit> {
        self.outer.due().map(limit_of)
    }
}

/// The width at which an undecided side is no longer cut, if the caller chose one.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tolerance(pub Option<f64>);

impl Tolerance {
    pub fn is_met(self, side: Interval) -> bool {
        let (width, magnitude) = (side.hi() - side.lo(), side.mag().min(f64::MAX));
        width <= self.0.unwrap_or(1e-9 * magnitude.max(1e-6)) || side.cut_point().is_none()
    }
}
