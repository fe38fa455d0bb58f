//! What is tried between the slices of a search that cannot close, and the report if it does not.

use super::Run;
use super::block::Block;
use crate::{Diagnosis, Status};
use infimum_diagnose::{Dive, Evidence};
use infimum_exact::ExactPoints;
use infimum_search::{Goal, Pace};
use infimum_unbounded::Confinement;

#[derive(Default)]
pub(super) struct Rescue(ExactPoints, Confinement, Dive);

impl Block {
    /// Looks for an exact point, for bounds on far variables, and for proof that neither will help.
    pub fn rescue(&mut self, goal: Goal, pace: &Pace<'_>) {
        let is_open = self.lower < f64::INFINITY && !goal.is_met(self.lower, self.upper());
        if !is_open || !self.search.is_equipped() || pace.is_interrupted() {
            return;
        }
        self.guarded(pace, |block, pace| {
            let (has_given_up, lower) = (block.is_done_with(goal), block.lower);
            let (Rescue(points, confinement, dive), search) =
                (&mut **block.rescue.get_or_insert_default(), &mut block.search);
            if confinement.attempt(search, goal, has_given_up)
                || points.attempt(search, goal, lower, has_given_up)
            {
                block.revive();
            } else if !has_given_up {
                dive.attempt(search, goal, lower, pace);
            }
        });
    }

    /// Proves a bound at the real point that its coordinates of `point` are rounded from.
    pub fn try_exact_point(&mut self, point: &[f64]) {
        let own: Vec<f64> = self.variables.iter().map(|&variable| point[variable]).collect();
        ExactPoints::restore(&mut self.search, &own);
    }
}

impl Run {
    pub(super) fn diagnosis(&self, status: Status) -> Option<Diagnosis> {
        let Status::Limit(limit) = status else { return None };
        let (problem, solver) = (&self.origin.problem, &self.solver);
        let mut evidence = Evidence::new(problem, limit, self.proved_cost(), solver.goal())
            .relaxed_by(solver.eq_tol, solver.feas_tol);
        for block in self.blocks.iter().filter(|_| self.is_set_up) {
            evidence.add(&block.search, &block.variables, block.lower);
        }
        Some(evidence.diagnosis())
    }
}
