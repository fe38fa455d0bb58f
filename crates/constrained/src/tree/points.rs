//! Upper bounds from the solutions of the relaxation in which the integers are whole.

use crate::candidates::is_progress;
use crate::descent::{Start, descend};
use crate::feasible::constraints_of;
use infimum_lifted::{Node, Relaxation};
use infimum_search::Context;
use std::collections::BTreeSet;

/// A solution that misses its terms by less is tried as it is.
const EXACT: f64 = 1e-8;
/// One that misses them by less is nearly a minimizer for its integers, and is never passed over
/// the first time that these occur.
const NEAR: f64 = 1e-3;
/// After failures, descents get one part in at most this many of the work: with no upper bound,
/// and with one.
const PATIENCE: [u64; 2] = [4, 20];

#[derive(Clone, Debug, Default)]
pub(super) struct Points {
    /// The values of the integers that a descent has been made with.
    tried: BTreeSet<Vec<i64>>,
    failures: u64,
    /// The work at which the next descent is due.
    due: u64,
}

impl Points {
    pub fn look(&mut self, relaxation: &Relaxation, node: &Node, context: &mut Context) {
        let (start, best) = (context.work(), context.best());
        if relaxation.fractional().next().is_some()
            || context.goal().is_met(relaxation.objective(), best)
        {
            return;
        }
        let integers = &constraints_of(context.task()).integers;
        let mut point = relaxation.point()[..context.task().dimension()].to_vec();
        integers.iter().for_each(|&variable| point[variable] = point[variable].round());
        let key: Vec<i64> = integers.iter().map(|&variable| point[variable] as i64).collect();
        let error = relaxation.error();
        if start < self.due && (error >= NEAR || self.tried.contains(&key)) {
            return;
        }
        self.tried.insert(key);
        if error > EXACT || !context.try_point(&point) {
            // The whole domain leads to the same few minimizers, and a box may hold no point.
            let region = (self.failures % 2 == 1).then(|| &node.bounds()[..point.len()]);
            descend(&point, region, if error < NEAR { Start::Near } else { Start::Given }, context);
        }
        self.failures = if is_progress(context.best(), best) { 0 } else { self.failures + 1 };
        self.due = start
            + (context.work() - start)
                * (1 + self.failures).min(PATIENCE[usize::from(best.is_finite())]);
    }
}
