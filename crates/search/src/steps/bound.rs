//! Any inclusion function as a step.

use crate::{Boxes, Context, Step, Task};
use infimum_bound::{Conventions, Inclusion, Method};

/// Bounds the cost by one [`Method`], which checks its own conditions and falls back where they
/// fail. It drops a box where the cost is nowhere defined, or strictly above the best upper bound.
#[derive(Clone, Debug)]
pub struct Bound(Inclusion);

impl Bound {
    /// Storage for `task`.
    pub fn new(task: &Task, method: Method) -> Self {
        Self::with_conventions(task, method, Conventions::default())
    }

    /// The same, with another way to find gradients or powers.
    pub fn with_conventions(task: &Task, method: Method, conventions: Conventions) -> Self {
        let (graph, dimension) = (task.problem().graph(), task.dimension());
        Self(Inclusion::with_conventions(graph, dimension, task.cost(), method, conventions))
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
