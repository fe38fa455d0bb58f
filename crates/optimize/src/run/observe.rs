//! Watching a solve.

use crate::{Progress, Solution, SolveError, Solver};
use infimum_expr::Problem;
use std::ops::ControlFlow;

impl Solver {
    /// Solves `problem`, and shows `observer` where the solve stands after each slice of work:
    /// often at first, then about ten times a second, and at the end. If it breaks, the solve
    /// stops with [`Limit::Interrupted`](crate::Limit::Interrupted) and the answer so far.
    ///
    /// ```
    /// use infimum_expr::Problem;
    /// use infimum_interval::{Interval, Number};
    /// use infimum_optimize::Solver;
    /// use std::ops::ControlFlow;
    ///
    /// // Only the sign of the minimum matters.
    /// let problem = Problem::minimize([Interval::new(0.0, 6.0)], |x| x[0].sin() * x[0])?;
    /// let solution = Solver::new().solve_observed(&problem, |progress| {
    ///     match progress.minimum.contains(0.0) {
    ///         true => ControlFlow::Continue(()),
    ///         false => ControlFlow::Break(()),
    ///     }
    /// })?;
    /// assert!(solution.minimum.hi() < 0.0);
    /// # Ok::<(), infimum_optimize::SolveError>(())
    /// ```
    pub fn solve_observed(
        &self,
        problem: &Problem,
        mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Solution, SolveError> {
        let mut run = self.start(problem)?;
        loop {
            let has_ended = run.advance().is_some();
            if observer(&run.progress()).is_break() || has_ended {
                return Ok(run.finish());
            }
        }
    }
}
