//! Bounding one node: propagation, the linear program, and rounds of cuts.

use crate::cuts::Separator;
use crate::effort::{Effort, Payoff, Rounds};
use crate::model::COST;
use crate::program::NodeProgram;
use crate::propagate::Propagator;
use crate::row::{Row, at_most};
use crate::{Lifting, Node};
use infimum_interval::{Enclosure, Interval};
use infimum_lp::Outcome;
use infimum_relax::OPERATIONS_PER_WORK;
use infimum_relax::search::effort::MILLISECOND;
use std::sync::Arc;

/// A value this near a whole number is not worth branching on.
const INTEGRALITY: f64 = 1e-6;
/// A glance takes at most this many pivots.
const GLANCE: usize = 30;
/// The most work on the cuts of one node.
const CUTTING_WORK: u64 = 40 * MILLISECOND;
/// An unbounded program gets tangents at this many points on its rays, each this much further out.
const MAX_RAYS: i32 = 20;
const RAY_STEP: f64 = 3.0;

/// The operations that make this much work.
pub(crate) fn operations_in(work: u64) -> usize {
    usize::try_from(work).unwrap_or(usize::MAX).saturating_mul(OPERATIONS_PER_WORK)
}

/// What became of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It is proved to hold no feasible point whose cost is at most the best upper bound.
    Empty,
    /// [`Relaxation::point`] solves its program.
    Solved,
    /// Its program gave no solution.
    Unsolved,
}

/// One thread's storage for bounding the nodes of a [`Lifting`].
#[derive(Clone, Debug)]
pub struct Relaxation {
    pub(crate) lifting: Lifting,
    pub(crate) propagator: Propagator,
    pub(crate) program: NodeProgram,
    pub(crate) separator: Separator,
    /// A row that follows from the latest multipliers.
    pub(crate) derived: Row,
    payoff: Payoff,
}

impl Relaxation {
    /// Storage for this lifting.
    pub fn new(lifting: Lifting) -> Self {
        Self {
            propagator: Propagator::new(&lifting),
            program: NodeProgram::new(&lifting),
            separator: Separator::new(&lifting),
            derived: Row::default(),
            payoff: Payoff::default(),
            lifting,
        }
    }

    /// The node of the whole domain.
    pub fn root(&self) -> Node {
        Node {
            bounds: self.lifting.domain.clone(),
            lower: f64::NEG_INFINITY,
            changed: None,
            basis: Arc::default(),
        }
    }

    /// The value of each column in the latest solution.
    pub fn point(&self) -> &[f64] {
        &self.program.point
    }

    /// About the cost in the latest solution.
    pub fn objective(&self) -> f64 {
        self.program.objective() + self.lifting.cost_offset.lo()
    }

    /// The variables that are whole at every feasible point, and not in the latest solution.
    pub fn fractional(&self) -> impl Iterator<Item = usize> {
        let is_fractional = |x: f64| (x - x.round()).abs() > INTEGRALITY;
        (0..self.lifting.variables)
            .filter(move |&i| self.lifting.is_whole[i] && is_fractional(self.point()[i]))
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> u64 {
        let counts = [&mut self.propagator.operations, &mut self.program.operations];
        (counts.into_iter().map(std::mem::take).sum::<usize>() / OPERATIONS_PER_WORK) as u64
    }

    /// Narrows `node` to the points that may be feasible at a cost of at most `best`, and returns
    /// false if there are none.
    pub fn propagate(&mut self, node: &mut Node, best: f64) -> bool {
        self.lifting.rows[COST].range = at_most(best) - self.lifting.cost_offset;
        node.lower <= best && self.propagator.run(&self.lifting, node) && {
            self.raise(node, self.lifting.rows[COST].activity(&node.bounds));
            node.lower <= best
        }
    }

    /// Takes a lower bound from an enclosure of the [`COST`] row.
    fn raise(&self, node: &mut Node, cost: Interval) {
        let stepped =
            self.lifting.cost_step.map(|step| Interval::point((cost / step).lo().ceil()) * step);
        let cost = stepped
            .filter(|stepped| stepped.lo() > cost.lo() && !stepped.is_empty())
            .unwrap_or(cost);
        node.raise((cost + self.lifting.cost_offset).lo().min(f64::MAX));
    }

    /// Narrows `node` to the points that may be feasible at a cost of at most `best`, and bounds
    /// their cost. Cuts are added until that bound is at least `enough`, or they gain little.
    pub fn solve(&mut self, node: &mut Node, [enough, best]: [f64; 2], effort: Effort) -> Verdict {
        if !self.propagate(node, best) {
            return Verdict::Empty;
        }
        self.program.load(&self.lifting, node);
        if node.basis.columns.is_empty() {
            self.add_first_tangents(node);
        }
        let Some(outcome) = self.solve_with_cuts(node, [enough, best], effort) else {
            return Verdict::Empty;
        };
        if outcome != Outcome::Infeasible && !self.take_bound(node, best) {
            return Verdict::Empty;
        }
        let is_unproved = || !self.derived.activity(&node.bounds).lo().is_finite();
        if outcome == Outcome::Optimal && effort == Effort::Thorough && is_unproved() {
            self.program.remove_nudges(&self.lifting, &node.bounds);
            let cost = self.bound_by_fractions(&node.bounds);
            self.raise(node, cost);
        }
        if effort != Effort::Glance {
            node.basis = Arc::new(self.program.basis(&self.lifting, &node.basis));
        }
        if outcome == Outcome::Optimal { Verdict::Solved } else { Verdict::Unsolved }
    }

    /// How the last program ended; `None` if the node is proved empty.
    fn solve_with_cuts(
        &mut self,
        node: &mut Node,
        [enough, best]: [f64; 2],
        effort: Effort,
    ) -> Option<Outcome> {
        let max_pivots = if effort == Effort::Glance { GLANCE } else { usize::MAX };
        let (mut cutoff, mut rounds, mut rays) =
            (self.lifting.rows[COST].range.hi(), Rounds::new(effort, best), 0);
        let limit = self.program.operations + operations_in(CUTTING_WORK);
        loop {
            match self.program.solve(cutoff, max_pivots) {
                Outcome::Infeasible if self.is_contradiction(node) => return None,
                Outcome::CutOff if !self.take_bound(node, best) => {
                    rounds.note(best, &mut self.payoff);
                    return None;
                }
                Outcome::CutOff => cutoff = f64::INFINITY,
                Outcome::Unbounded if self.program.stop_nudging_along_ray() => {
                    self.program.set_objective(&self.lifting.rows[COST].entries, &node.bounds);
                }
                Outcome::Unbounded if rays < MAX_RAYS && effort != Effort::Glance => {
                    rays += 1;
                    self.program.follow_ray(RAY_STEP.powi(rays));
                    if !self.separate(node, Effort::Usual, false) {
                        return Some(Outcome::Unbounded);
                    }
                }
                Outcome::Optimal => {
                    let (value, is_whole) = (self.objective(), self.fractional().next().is_none());
                    rounds.note(value, &mut self.payoff);
                    // The safe bound is a little below the value.
                    let is_spent =
                        value >= 0.5 * (enough + best) || self.program.operations > limit;
                    if is_spent
                        || !rounds.go_on(is_whole, &mut self.payoff)
                        || !self.separate(node, effort, rounds.count == 1)
                    {
                        return Some(Outcome::Optimal);
                    }
                }
                outcome => return Some(outcome),
            }
        }
    }

    /// Bounds the cost by the latest multipliers, and narrows the node by the reduced costs.
    /// Returns false if nothing is left.
    fn take_bound(&mut self, node: &mut Node, best: f64) -> bool {
        let cost = &self.lifting.rows[COST];
        let taken = self.program.subtract_rows(&self.lifting, &cost.entries, &mut self.derived);
        self.derived.range = cost.range - taken;
        self.raise(node, taken + self.derived.activity(&node.bounds));
        node.lower <= best && self.propagator.narrow_by(&self.lifting, &self.derived, node)
    }

    /// Whether the latest multipliers add the rows up to one that no point of the node meets.
    pub(crate) fn is_contradiction(&mut self, node: &Node) -> bool {
        let taken = self.program.subtract_rows(&self.lifting, &[], &mut self.derived);
        (taken + self.derived.activity(&node.bounds)).above(0.0) != 0
    }
}
