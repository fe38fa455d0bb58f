//! Adding up the blocks' bounds, and sharing out the tolerance among them.

use super::block::Block;
use super::{Phase, Run};
use infimum_interval::{Enclosure, Interval};
use infimum_search::Goal;

impl Run {
    /// Contains the sum of the blocks' minima; empty if a block is infeasible.
    pub(super) fn sum(&self) -> Interval {
        let own = |block: &Block| match block.lower {
            f64::INFINITY => Interval::EMPTY,
            lower => Interval::new(lower, block.upper()),
        };
        self.blocks.iter().map(own).sum()
    }

    pub(super) fn cost_of(&self, sum: Interval) -> Interval {
        let cost = self.outer.as_ref().map_or(sum, |outer| outer.eval(&[sum])[0]);
        // A bounded outer function must not give an upper bound while no feasible point is known.
        if sum.hi() == f64::INFINITY { cost.and_above() } else { cost }
    }

    /// What each block must reach for the whole to meet the tolerance.
    pub(super) fn block_goal(&mut self) -> Goal {
        let width = if let Phase::Width(width) = self.phase { width } else { f64::INFINITY };
        if self.phase != Phase::Gap {
            return Goal::narrow(width);
        }
        let goal = self.solver.goal();
        if self.outer.is_none() {
            return goal;
        }
        let upper = self.sum().hi();
        let is_enough = |gap: f64| {
            let cost = self.cost_of(Interval::new(upper - gap, upper));
            !cost.is_empty() && goal.is_met(cost.lo(), cost.hi())
        };
        // Binary search on the bits, which order like the numbers.
        let bits = (44..63).rev().fold(0_u64, |bits, bit| {
            let gap = f64::from_bits(bits | 1 << bit);
            if gap < f64::INFINITY && is_enough(gap) { gap.to_bits() } else { bits }
        });
        let gap = if upper.is_finite() { f64::from_bits(bits) } else { goal.absolute };
        let share = self.caution * gap / self.blocks.len() as f64;
        // Each change of goal wakes all resting boxes, so small changes are not followed.
        if !(share * 0.5..=share * 1.05).contains(&self.share) {
            self.share = share;
        }
        Goal { absolute: self.share, relative: 0.0, width }
    }
}
