//! What the boxes that hold a lower bound down have in common.

use crate::Limit;
use infimum_expr::Problem;
use infimum_interval::Interval;
use infimum_search::{Cut, Goal, Search};

/// A coordinate beyond this is far away.
pub(crate) const FAR: f64 = 1e12;
/// A box holds the lower bound down if it is in this share of the gap, from below.
const LOWEST_SHARE: f64 = 0.5;
/// No more sides than these are read from one search, so that the report is not held up.
const MAX_SIDES: usize = 400_000;

/// Where the searches of a problem stand when they stop short.
#[derive(Clone, Debug)]
pub struct Evidence<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) limit: Limit,
    /// Contains the infimum of the cost.
    pub(crate) cost: Interval,
    pub(crate) goal: Goal,
    pub(crate) eq_tol: f64,
    pub(crate) feas_tol: f64,
    /// The best point, with NaN where there is none.
    pub(crate) best: Vec<f64>,
    /// The hull of the boxes that hold the lower bound down. It is empty in the variables of a
    /// search that has closed its gap.
    pub(crate) hull: Vec<Interval>,
    /// The greatest number of those boxes in one search.
    pub(crate) count: usize,
    /// The most telling of them: one that is finished and near, if any is.
    pub(crate) lowest: Vec<Interval>,
}

impl<'a> Evidence<'a> {
    /// No boxes yet. The infimum of the `problem`'s cost is in `cost`, which was to meet `goal`.
    pub fn new(problem: &'a Problem, limit: Limit, cost: Interval, goal: Goal) -> Self {
        let count = problem.variables().len();
        Self {
            problem,
            limit,
            cost,
            goal,
            eq_tol: 0.0,
            feas_tol: 0.0,
            best: vec![f64::NAN; count],
            hull: vec![Interval::EMPTY; count],
            count: 0,
            lowest: problem.outer_box().to_vec(),
        }
    }

    /// Notes how far the equalities, and all constraints, were relaxed.
    #[must_use]
    pub fn relaxed_by(self, eq_tol: f64, feas_tol: f64) -> Self {
        Self { eq_tol, feas_tol, ..self }
    }

    /// Reads the boxes of a search in some `variables` of the problem, which has this `lower` bound.
    pub fn add(&mut self, search: &Search, variables: &[usize], lower: f64) {
        let upper = search.incumbent().value();
        for (&variable, x) in variables.iter().zip(search.incumbent().point().unwrap_or_default()) {
            (self.best[variable], self.lowest[variable]) = (x, Interval::point(x));
        }
        if variables.len() < self.best.len() && self.goal.is_met(lower, upper) {
            return;
        }
        let gap = if upper.is_finite() { upper - lower } else { lower.abs() };
        let level = if lower.is_finite() { lower + LOWEST_SHARE * gap } else { lower };
        let holding = search.remaining().filter(|&(_, own, _)| own <= level);
        let (mut lowest, mut count) = (None, 0);
        for (sides, own, cut) in holding.take(1 + MAX_SIDES / variables.len().max(1)) {
            let pairs = variables.iter().zip(sides);
            pairs.for_each(|(&variable, &side)| {
                self.hull[variable] = self.hull[variable].hull(side)
            });
            let rank = (sides.iter().any(|side| side.mig() > FAR), cut != Cut::Finished, own);
            lowest = lowest.filter(|(least, _)| *least <= rank).or(Some((rank, sides)));
            count += 1;
        }
        self.count = self.count.max(count);
        for (&variable, &side) in variables.iter().zip(lowest.map_or(&[][..], |(_, sides)| sides)) {
            self.lowest[variable] = side;
        }
    }
}
