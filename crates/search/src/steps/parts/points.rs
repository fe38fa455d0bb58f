//! Upper bounds beside a singularity, where plain intervals cancel or underflow.

use crate::{Boxes, Context, Task, allowed_near};
use infimum_expr::Evaluator;
use infimum_interval::{Batch, Interval, lanes_of};
use infimum_univariate::{CompositionEvaluator, is_defined};

/// The most batches that are skipped after points that gave nothing.
const MAX_PAUSE: u32 = 32;

#[derive(Clone, Debug)]
pub(super) struct Points {
    /// The cost as it was written, which alone tells where it is defined.
    written: Evaluator<Interval>,
    centres: Vec<Batch>,
    pause: u32,
    waited: u32,
}

impl Points {
    pub fn new(task: &Task) -> Self {
        Self { written: Evaluator::new(task.value()), centres: Vec::new(), pause: 0, waited: 0 }
    }

    /// Proves an upper bound at the lowest of the boxes' centres, with the tables' enclosure.
    ///
    /// Conditions: there are no constraints, and the cost as it was written is defined there.
    pub fn try_centres(
        &mut self,
        values: &mut CompositionEvaluator,
        boxes: &mut Boxes,
        context: &mut Context,
    ) {
        self.waited += 1;
        if self.waited <= self.pause || !context.task().takes_any_point {
            return;
        }
        let task = context.shared_task();
        let allowed = |(variable, side): (_, &Batch)| {
            let centres = side.mid().to_array();
            Batch::from_fn(|lane| allowed_near(variable, centres[lane]))
        };
        self.centres.clear();
        self.centres.extend(task.variables().iter().zip(boxes.sides()).map(allowed));
        values.run(&self.centres, boxes.alive());
        context.spend(task.value_work() + values.take_work());
        let (uppers, best) = (values.formula(0).hi().to_array(), context.best());
        let lower = lanes_of(boxes.alive()).filter(|&lane| uppers[lane] < best);
        let improved = lower.min_by(|&a, &b| uppers[a].total_cmp(&uppers[b])).is_some_and(|lane| {
            let point: Vec<Interval> = self.centres.iter().map(|x| x.lane(lane)).collect();
            self.written.run(&point);
            context.spend(4 * task.value_work());
            let point: Vec<f64> = point.iter().map(|x| x.mid()).collect();
            is_defined(&self.written) && context.offer(uppers[lane], &point)
        });
        (self.waited, self.pause) =
            (0, if improved { 0 } else { MAX_PAUSE.min(2 * self.pause + 1) });
        boxes.raise(boxes.lower(), context.best());
    }
}
