//! The settings of a solve.

use crate::{Algorithm, Limit, Solution, SolveError, Status};
use infimum_bound::Method;
use infimum_expr::{Problem, Stop};
use infimum_interval::Interval;
use infimum_search::Goal;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// More threads than this would only cost memory.
const MAX_THREADS: usize = 1024;
/// The gap that is accepted, both absolute and relative.
const DEFAULT_TOLERANCE: f64 = 1e-6;

/// Tolerances, limits and the choice of algorithm.
#[derive(Clone, Debug)]
#[must_use]
pub struct Solver {
    abs_tol: f64,
    rel_tol: f64,
    pub(crate) eq_tol: f64,
    pub(crate) feas_tol: f64,
    pub(crate) algorithm: Option<Algorithm>,
    pub(crate) bound: Option<Method>,
    pub(crate) x_tol: Option<f64>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) max_boxes: u64,
    pub(crate) memory_limit: usize,
    pub(crate) threads: usize,
    pub(crate) stop: Stop,
    pub(crate) start: Option<Vec<f64>>,
    pub(crate) polish: bool,
    pub(crate) trace: bool,
    /// Whether to find dual values, and if an infeasible problem is a near miss.
    pub(crate) explains: bool,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    /// The default algorithm on all cores, to `1e-6` absolute or relative, within 2 GiB.
    pub fn new() -> Self {
        Self {
            abs_tol: DEFAULT_TOLERANCE,
            rel_tol: DEFAULT_TOLERANCE,
            eq_tol: 0.0,
            feas_tol: 0.0,
            algorithm: None,
            bound: None,
            x_tol: None,
            time_limit: None,
            max_boxes: u64::MAX,
            memory_limit: 2 << 30,
            threads: 0,
            stop: Stop::new(),
            start: None,
            polish: true,
            trace: false,
            explains: true,
        }
        .threads(0)
    }

    /// The minimum is known well enough once its enclosure is this narrow.
    pub fn abs_tol(self, abs_tol: f64) -> Self {
        Self { abs_tol, ..self }
    }

    /// The minimum is also known well enough once its enclosure is this narrow for its size.
    pub fn rel_tol(self, rel_tol: f64) -> Self {
        Self { rel_tol, ..self }
    }

    /// Relaxes each equality `h = 0` to `|h| ≤ eq_tol`. All that the solution says is then about
    /// the relaxed problem. The default is 0: equalities are exact.
    pub fn eq_tol(self, eq_tol: f64) -> Self {
        Self { eq_tol, ..self }
    }

    /// Lets every constraint be violated by `feas_tol`. Bounds and integrality stay exact. All that
    /// the solution says is then about the relaxed problem. The default is 0.
    pub fn feas_tol(self, feas_tol: f64) -> Self {
        Self { feas_tol, ..self }
    }

    /// Goes on until no box has a side wider than this. A cluster of such boxes along a curve or
    /// a plateau of minimizers stays wider.
    pub fn x_tol(self, width: f64) -> Self {
        Self { x_tol: Some(width), ..self }
    }

    /// Stops this long after the solve starts, in whatever phase it is.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops after about this many boxes.
    pub fn max_boxes(self, max_boxes: u64) -> Self {
        Self { max_boxes, ..self }
    }

    /// The bytes that the problem, the solver's storage and the boxes may take, by estimate. The
    /// first 8 MiB that are not boxes do not count.
    ///
    /// Near the limit the search does without dense rules and further threads, turns depth-first
    /// and goes on; it stops only if that is not enough. A problem that cannot even be set up is
    /// refused with [`SolveError::Memory`].
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// How many threads to use; 0 means one for each core. One thread gives the same result on
    /// every run.
    pub fn threads(self, threads: usize) -> Self {
        let threads = match threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            _ => threads,
        };
        Self { threads: threads.min(MAX_THREADS), ..self }
    }

    /// Stops soon after `flag` becomes true.
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { stop: self.stop.cancel_on(flag), ..self }
    }

    /// Stops when `stop` says so, which can also bound the reading of the problem and the size of
    /// the process. It replaces an earlier flag of [`cancel_on`](Self::cancel_on).
    pub fn stop_on(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// A point to try first for the upper bound. It is moved inside the bounds.
    pub fn start_at(self, point: &[f64]) -> Self {
        Self { start: Some(point.to_vec()), ..self }
    }

    /// Makes the default solver use this inclusion function in place of its own choice.
    pub fn bound(self, method: Method) -> Self {
        Self { bound: Some(method), ..self }
    }

    /// Runs this algorithm on the formula as it is written, in place of the default solver.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm: Some(algorithm), ..self }
    }

    /// Whether to shrink and verify the boxes, with bounded effort, once the tolerance is met.
    /// It is on by default.
    pub fn polish(self, polish: bool) -> Self {
        Self { polish, ..self }
    }

    /// Whether to record the boxes in [`Solution::trace`]. The problem is then searched whole,
    /// even if it falls into independent blocks.
    pub fn trace(self, trace: bool) -> Self {
        Self { trace, ..self }
    }

    /// Narrows the minimum to `enclosure`, which the caller has proved by other means, such as
    /// higher precision. A solve that only precision held back may become optimal.
    pub fn tighten(&self, solution: &mut Solution, enclosure: Interval) {
        solution.minimum = solution.minimum.intersect(enclosure);
        let is_met = self.goal().is_met(solution.minimum.lo(), solution.minimum.hi());
        if is_met && self.x_tol.is_none() && solution.status == Status::Limit(Limit::Precision) {
            solution.status = Status::Optimal;
        }
    }

    pub(crate) fn goal(&self) -> Goal {
        Goal { absolute: self.abs_tol, relative: self.rel_tol, width: f64::INFINITY }
    }

    pub(crate) fn check(&self, problem: &Problem) -> Result<(), SolveError> {
        let width = self.x_tol.unwrap_or(1.0);
        for (name, value, valid) in [
            ("absolute tolerance", self.abs_tol, self.abs_tol >= 0.0),
            ("relative tolerance", self.rel_tol, (0.0..f64::INFINITY).contains(&self.rel_tol)),
            ("equality tolerance", self.eq_tol, (0.0..f64::INFINITY).contains(&self.eq_tol)),
            ("feasibility tolerance", self.feas_tol, (0.0..f64::INFINITY).contains(&self.feas_tol)),
            ("width tolerance", width, width > 0.0),
        ] {
            if !valid {
                return Err(SolveError::InvalidSetting { name, value });
            }
        }
        let expected = problem.variables().len();
        let is_point =
            |start: &Vec<f64>| start.len() == expected && start.iter().all(|x| x.is_finite());
        if !self.start.as_ref().is_none_or(is_point) {
            return Err(SolveError::InvalidStart { expected });
        }
        match problem.objective().is_none() && !problem.is_constrained() {
            true => Err(SolveError::NoObjective),
            false => Ok(()),
        }
    }
}
