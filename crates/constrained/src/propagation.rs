//! HC4-Revise (Benhamou et al. 1999) over the cost and all constraints at once.

use crate::feasible::constraints_of;
use crate::workspace::{Rule, Workspace};
use infimum_bound::Propagator;
use infimum_expr::Evaluator;
use infimum_interval::{Batch, Enclosure, Interval, Lanes, Mask, Number};
use infimum_relax::Constraints;
use infimum_search::Task;
use infimum_search::{Boxes, Context, Reason};

const MAX_PASSES: usize = 12;
/// Another pass is made while a side keeps less than this share of its width.
const WORTHWHILE: f64 = 0.8;

/// Cuts off the parts of a box where a function is undefined, a constraint fails, the cost is
/// above the best upper bound, or an integer variable is not whole. It has no conditions.
#[derive(Clone, Debug)]
pub(crate) struct Propagation {
    values: Evaluator<Batch>,
    propagator: Propagator,
}

impl Rule for Propagation {
    fn apply(&mut self, boxes: &mut Boxes, workspace: &mut Workspace, context: &mut Context) {
        let Workspace { constraints, .. } = &*workspace;
        let (cost, best) = (constraints.cost(), context.best());
        round_inward(boxes, constraints);
        for _ in 0..MAX_PASSES {
            if boxes.alive() == 0 {
                return;
            }
            context.spend(4 * constraints.value_work);
            context.counts().values += u64::from(boxes.alive().count_ones());
            self.values.inputs_mut().copy_from_slice(boxes.sides());
            self.values.compute(0..cost + 1);
            boxes.bound_by(self.values.output(cost), boxes.alive(), best);
            let level = Interval::new(f64::NEG_INFINITY, best);
            let ranges = constraints.rows.iter().map(|row| row.outer).chain([level]);
            for (function, range) in ranges.enumerate() {
                self.propagator.require(&mut self.values, function, &Batch::constant(range));
            }
            let empty = self.propagator.backward(&mut self.values, cost + 1);
            boxes.discard(empty, Reason::Infeasible);
            let mut shrank: Mask = 0;
            for (variable, side) in self.values.inputs_mut().iter().enumerate() {
                shrank |= narrower(side.width(), boxes.sides()[variable].width(), WORTHWHILE);
                boxes.narrow(variable, side, Mask::MAX, Reason::Infeasible);
            }
            if (shrank | round_inward(boxes, constraints)) & boxes.alive() == 0 {
                return;
            }
        }
    }
}

impl Propagation {
    pub fn new(task: &Task) -> Self {
        let constraints = constraints_of(task);
        let tape = &constraints.tape;
        Self { values: Evaluator::new(tape), propagator: Propagator::new(tape) }
    }
}

/// The lanes where `new` is below this share of `old`.
pub(crate) fn narrower(new: Lanes, old: Lanes, share: f64) -> Mask {
    new.simd_lt(old * Lanes::splat(share)).to_bitmask() as Mask
}

/// Narrows each integer variable to the whole numbers in its side. Returns the lanes that change.
pub(crate) fn round_inward(boxes: &mut Boxes, constraints: &Constraints) -> Mask {
    constraints.integers.iter().fold(0, |changed, &variable| {
        let side = boxes.sides()[variable];
        let whole = Batch::new(side.lo().ceil(), side.hi().floor());
        boxes.narrow(variable, &whole, Mask::MAX, Reason::Infeasible);
        changed | !side.subset_lanes(&whole)
    })
}
