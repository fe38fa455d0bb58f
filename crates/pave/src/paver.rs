//! The options of a paving.

use crate::Paving;
use crate::grid::Grid;
use crate::limits::{Limit, Limits};
use crate::plan::{self, Widths};
use crate::search::Outcome;
use crate::set::Set;
use infimum_expr::{Problem, ProblemError, Stop};
use infimum_search::footprint::{self, ALLOWANCE};
use std::sync::{Arc, atomic::AtomicBool};
use std::time::{Duration, Instant};

/// The time for the hull and the volume, for each side of a box.
const SUMMARY_TIME: Duration = Duration::from_nanos(20);

/// Why a set cannot be paved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PaveError {
    /// There is no variable.
    #[error("the problem has no variable")]
    NoVariable,
    /// A width is 0, negative or NaN.
    #[error("the width of boundary boxes must be above 0")]
    InvalidWidth,
    /// There is not one width for each variable.
    #[error("{widths} widths were given for {variables} variables")]
    WidthCount {
        /// How many widths there are.
        widths: usize,
        /// How many variables there are.
        variables: usize,
    },
    /// The problem has no clear meaning.
    #[error(transparent)]
    Problem(#[from] ProblemError),
    /// The memory runs out before the search can start.
    #[error("the problem does not fit in the memory limit")]
    Memory,
}

/// Covers the points between a problem's bounds at which all of its constraints hold.
///
/// The objective is ignored. Each limit gives a valid [`Paving`] that is evenly coarser.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Paver {
    widths: Widths,
    time_limit: Option<Duration>,
    time_per_side: Duration,
    max_boxes: Option<u64>,
    memory_limit: Option<usize>,
    threads: usize,
    stop: Stop,
}

impl Paver {
    /// One thread, no limit, and widths in proportion to the set.
    pub fn new() -> Self {
        Self::default()
    }

    /// The greatest width of a boundary box.
    ///
    /// By default each variable gets a width in proportion to the set's extent along it, as small
    /// as a fraction of a second allows. That is judged by counted work, not by a clock.
    pub fn x_tol(self, width: f64) -> Self {
        Self { widths: Widths::Same(width), ..self }
    }

    /// The same, with a width for each variable.
    pub fn x_tols(self, widths: impl IntoIterator<Item = f64>) -> Self {
        Self { widths: Widths::Each(widths.into_iter().collect()), ..self }
    }

    /// Ends the search after this long.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Ends the search earlier than its deadline by this long for each side of each box, so that
    /// the caller has time to write them.
    pub fn time_per_side(self, time: Duration) -> Self {
        Self { time_per_side: time.min(Duration::from_secs(1)), ..self }
    }

    /// Ends the search after about this many boxes.
    pub fn max_boxes(self, limit: u64) -> Self {
        Self { max_boxes: Some(limit), ..self }
    }

    /// Ends the search before it takes more than about this many bytes.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Searches on this many threads. One thread gives the same answer on every run.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Ends the search once `flag` is set.
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { stop: self.stop.cancel_on(flag), ..self }
    }

    /// Ends the search when `stop` says so, which can also bound the size of the process. It
    /// replaces an earlier flag of [`cancel_on`](Self::cancel_on).
    pub fn stop_on(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Runs the search.
    pub fn solve(&self, problem: &Problem) -> Result<Paving, PaveError> {
        let (started, variables) = (Instant::now(), problem.variables().len());
        let widths = self.checked_widths(variables)?;
        let deadline = self.time_limit.and_then(|limit| started.checked_add(limit));
        let mut limits = Limits {
            stop: deadline.into_iter().fold(self.stop.clone(), Stop::deadline),
            threads: self.threads.max(1),
            max_boxes: self.max_boxes.unwrap_or(u64::MAX),
            memory: self.memory_limit.unwrap_or(usize::MAX),
            time_per_side: SUMMARY_TIME + self.time_per_side,
            boxes: 0,
            reached: None,
        };
        let room =
            limits.memory.saturating_add(ALLOWANCE).saturating_sub(footprint::problem(problem));
        let compile =
            || problem.checked().map(|problem| (Arc::new(Set::new(&problem, room)), problem));
        let Some((set, problem)) = limits.guard(compile).transpose()? else {
            if limits.reached == Some(Limit::Memory) {
                return Err(PaveError::Memory);
            }
            let outcome = Outcome::trivial(&problem.outer_box(), Grid::coarsest(variables));
            return Ok(Paving::new(problem, None, outcome, &limits, started));
        };
        limits.threads = limits.threads.min(room / 2 / set.bytes()).max(1);
        limits.memory = limits.memory.min(room.saturating_sub(limits.threads * set.bytes()));
        let outcome = plan::solve(&problem, &set, &widths, &mut limits);
        Ok(Paving::new(&problem, Some(&set), outcome, &limits, started))
    }

    /// The widths, with a finite one for each that is infinite.
    fn checked_widths(&self, variables: usize) -> Result<Widths, PaveError> {
        let checked = |&width: &f64| {
            (width > 0.0).then_some(width.min(f64::MAX)).ok_or(PaveError::InvalidWidth)
        };
        match &self.widths {
            _ if variables == 0 => Err(PaveError::NoVariable),
            Widths::Automatic => Ok(Widths::Automatic),
            Widths::Same(width) => checked(width).map(Widths::Same),
            Widths::Each(all) if all.len() != variables => {
                Err(PaveError::WidthCount { widths: all.len(), variables })
            }
            Widths::Each(all) => {
                all.iter().map(checked).collect::<Result<_, _>>().map(Widths::Each)
            }
        }
    }
}
