//! The gradient test in any arithmetic.

use infimum_bound::{Conventions, Inclusion, Method};
use infimum_interval::{Batch, Interval, Number, lanes_of};
use infimum_search::steps::Monotonicity;
use infimum_search::{Boxes, Context, Step, Task};

/// [`Monotonicity`], with the gradient enclosed by a [`Method`], and under the same conditions.
#[derive(Clone, Debug)]
pub(super) struct GradientTest {
    inclusion: Inclusion,
    gradient: Vec<Interval>,
}

impl GradientTest {
    pub fn new(task: &Task, method: Method, conventions: Conventions) -> Self {
        let dimension = task.dimension();
        let inclusion = Inclusion::with_conventions(
            task.problem().graph(),
            dimension,
            task.cost(),
            method,
            conventions,
        );
        Self { inclusion, gradient: vec![Interval::ENTIRE; dimension] }
    }
}

impl Step for GradientTest {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let task = context.task();
        let work = (task.value_work() + task.gradient_work()) * (4 + task.dimension() as u64);
        for lane in lanes_of(boxes.alive()) {
            context.spend(work);
            context.counts().gradients += 1;
            if self.inclusion.enclose_gradient(&boxes.lane(lane), &mut self.gradient) {
                for (variable, &partial) in self.gradient.iter().enumerate() {
                    let partial = Batch::constant(partial);
                    Monotonicity::apply_partial(boxes, context, variable, &partial, 1 << lane);
                }
            }
        }
    }
}
