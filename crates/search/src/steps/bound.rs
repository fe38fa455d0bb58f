//! Any inclusion function as a step.

use crate::{Boxes, Context, Step, Task};
use infimum_bound::{Inclusion, Method};

/// Bounds the cost by one [`Method`], which checks its own conditions and falls back where they
/// fail. It drops a box where the cost is nowhere defined, or strictly above the best upper bound.
#[derive(Clone, Debug)]
pub struct Bound(Inclusion);

impl Bound {
    /// Storage for `task`.
    pub fn new(task: &Task, method: Method) -> Self {
        Self(Inclusion::new(task.problem().graph(), task.dimension(), task.cost(), method))
    }
}

impl Step for Bound {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let value = self.0.enclose_batch(boxes.sides(), boxes.alive());
        let task = context.task();
        // The methods differ widely in cost; this is typical of those that are not vectorized.
        context.counts.work += task.value_work() * (4 + task.dimension() as u64) * 4;
        context.counts.values += u64::from(boxes.alive().count_ones());
        boxes.bound_by(&value, boxes.alive(), context.best());
    }
}
