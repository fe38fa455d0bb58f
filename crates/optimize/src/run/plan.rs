//! Choosing how a problem is solved.

use super::Run;
use crate::{Algorithm, Solution, SolveError, Solver};
use infimum_cases::without_decided;
use infimum_constrained::{Tolerances, presolve};
use infimum_convex::ConvexSolve;
use infimum_difference::subtract_first;
use infimum_expr::{Problem, ProblemError};
use infimum_fit::LeastSquares;
use infimum_structure::{Structure, condensed};

impl Solver {
    /// Solves `problem`. With constraints and no objective, the objective is 0: the best point is
    /// any feasible one.
    pub fn solve(&self, problem: &Problem) -> Result<Solution, SolveError> {
        let mut run = self.start(problem)?;
        while run.advance().is_none() {}
        Ok(run.finish())
    }

    /// Prepares a solve that the caller drives, to watch it or to stop it.
    pub fn start(&self, problem: &Problem) -> Result<Run, SolveError> {
        self.check(problem)?;
        Run::new(self, problem, |memory, notes| self.plan(problem, memory, notes))
    }

    /// The problem that a [`Solution`] is about, in the same variables: `problem` with its
    /// constraints relaxed by the tolerances, and without those that are bounds or are implied.
    pub fn presolve(&self, problem: &Problem) -> Result<Problem, SolveError> {
        self.check(problem)?;
        let problem = problem.checked()?;
        let problem = match problem.is_constrained() {
            true => presolve(&problem, self.tolerances())?,
            false => problem.into_owned(),
        };
        Ok(without_decided(&problem).unwrap_or(problem))
    }

    /// Whether the caller leaves the method to the solver, and wants no picture of one search.
    pub(super) fn is_default(&self) -> bool {
        self.algorithm.is_none() && self.bound.is_none() && !self.trace
    }

    fn tolerances(&self) -> Tolerances {
        Tolerances { equalities: self.eq_tol, all: self.feas_tol }
    }

    /// Chooses the algorithm and the blocks, and gives the notes of the problem.
    fn plan(
        &self,
        problem: &Problem,
        memory: usize,
        notes: &mut Vec<String>,
    ) -> Result<(Structure, Algorithm), SolveError> {
        let problem = &*problem.checked().map_err(|error| match error {
            ProblemError::UndeclaredVariable(index) => SolveError::UndeclaredVariable(index),
            error => error.into(),
        })?;
        *notes = problem.notes().to_vec();
        let is_free = self.algorithm.is_none() && !self.trace && !problem.is_constrained();
        let condensed = is_free.then(|| condensed(problem)).flatten();
        let problem = condensed.as_ref().unwrap_or(problem);
        infimum_search::footprint::require_copy(problem, memory);
        let problem = match problem.is_constrained() {
            true if self.algorithm.is_some() => return Err(SolveError::Constrained),
            true => presolve(problem, self.tolerances())?,
            false => problem.clone(),
        };
        let problem = without_decided(&problem).unwrap_or(problem);
        let subtracted = self.is_default().then(|| subtract_first(&problem)).flatten();
        let problem = subtracted.unwrap_or(problem);
        if problem.is_constrained() {
            return Ok(match (!self.trace).then(|| Structure::constrained(&problem)).flatten() {
                // This is the algorithm of the blocks that have only bounds.
                Some(blocks) => (blocks, self.standard()),
                None => (Structure::whole(problem), self.under_constraints()),
            });
        }
        let structure = match self.algorithm.is_none() && !self.trace {
            true => Structure::of(problem).ok_or(SolveError::NoObjective)?,
            false => Structure::whole(problem),
        };
        Ok((structure, self.algorithm.clone().unwrap_or_else(|| self.standard())))
    }

    fn standard(&self) -> Algorithm {
        self.with_structure(Algorithm::standard(self.bound))
    }

    pub(super) fn under_constraints(&self) -> Algorithm {
        self.with_structure(infimum_constrained::algorithm(self.bound))
    }

    /// A caller who chose a bound wants to see that bound at work, so it gets no convex solve
    /// and no step for fits.
    fn with_structure(&self, algorithm: Algorithm) -> Algorithm {
        let width = self.x_tol.unwrap_or(f64::INFINITY);
        match self.bound {
            Some(_) => algorithm,
            None => algorithm
                .first_step(|_| LeastSquares::default())
                .first_step(move |_| ConvexSolve::default().width(width)),
        }
    }
}
