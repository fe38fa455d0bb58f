//! Bounds for boxes on which the natural extension is infinite.

mod far_field;

use crate::{Boxes, Context, Step, Task};
use far_field::far_field_minorants;
use infimum_expr::analysis::guard_singularities;
use infimum_expr::{Evaluator, Tape};
use infimum_interval::{Batch, Enclosure, Lanes, Mask};

/// Where a box is unbounded or has no finite lower bound yet, tries other formulas that are never
/// above the cost: one in which `x ln x` and `sin(x)/x` stay bounded near 0, and ones in which the
/// leading powers of a polynomial outweigh the rest far from the origin.
///
/// Each is below the cost wherever the cost is defined, so there is no further condition.
#[derive(Clone, Debug, Default)]
pub struct Minorants(Option<Evaluator<Batch>>);

impl Minorants {
    fn compile(task: &Task) -> Evaluator<Batch> {
        let mut graph = task.problem().graph().clone();
        let guarded = guard_singularities(&mut graph, task.cost());
        let mut formulas = Vec::from_iter((guarded != task.cost()).then_some(guarded));
        if task.variables().iter().any(|variable| !variable.outer().is_bounded()) {
            formulas.extend(far_field_minorants(&mut graph, task.dimension(), guarded));
        }
        Evaluator::new(&Tape::new(&graph, task.dimension(), &formulas))
    }
}

impl Step for Minorants {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let value = context.value(boxes).value();
        let bottomless = value.lo().simd_lt(Lanes::splat(-1e300)).to_bitmask() as Mask;
        // A square of `∞ - ∞` has the finite bound 0, which would keep a far box in the answer.
        let lanes = boxes.alive() & (bottomless | !boxes.bounded());
        if lanes == 0 {
            return;
        }
        let values = self.0.get_or_insert_with(|| Self::compile(context.task()));
        values.run(boxes.sides());
        context.counts.work += values.tape().slot_count() as u64;
        for value in values.outputs() {
            boxes.bound_by(value, lanes & !value.empty_lanes(), context.best());
        }
    }
}
