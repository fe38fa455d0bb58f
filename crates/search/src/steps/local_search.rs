//! Floating-point descent, to find good points for the upper bound.

use crate::effort::MILLISECOND;
use crate::{Boxes, Context, Step, Task};
use infimum_expr::Evaluator;
use infimum_interval::{Interval, lanes_of};
use infimum_local::Lbfgs;

/// A smaller gain is the same local minimum found again.
const RELATIVE_GAIN: f64 = 1e-9;
/// That gain near the value 0.
const ABSOLUTE_GAIN: f64 = 1e-14;

/// Descends from each new best point, and from the centres of boxes within a share of the work.
///
/// It only proposes points. Interval arithmetic then proves a bound at them.
#[derive(Clone, Debug)]
pub struct LocalSearch {
    minimizer: Lbfgs,
    values: Evaluator<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    point: Vec<f64>,
    /// The best upper bound after the last descent.
    descended_to: f64,
    /// The search's work at which the next descent from a centre is due.
    due: u64,
    failures: u64,
}

impl LocalSearch {
    /// Storage for `task`.
    pub fn new(task: &Task) -> Self {
        let dimension = task.dimension();
        // A descent cannot be interrupted, so it must be short even on a very long formula.
        let affordable = (100 * MILLISECOND / evaluation_work(task)).clamp(30, 5000) as usize;
        let domain = task.problem().outer_box();
        Self {
            minimizer: Lbfgs::new(dimension)
                .max_evaluations((200 + 30 * dimension).min(affordable)),
            values: Evaluator::new(task.first_order().tape()),
            lower: domain.iter().map(|side| side.lo()).collect(),
            upper: domain.iter().map(|side| side.hi()).collect(),
            point: vec![0.0; dimension],
            descended_to: f64::INFINITY,
            due: 0,
            failures: 0,
        }
    }

    /// Descends from `start` anywhere in the domain, and says whether the upper bound fell.
    pub fn descend_from(&mut self, start: &[f64], context: &mut Context) -> bool {
        self.point.copy_from_slice(start);
        self.descend(context)
    }

    fn descend(&mut self, context: &mut Context) -> bool {
        let values = &mut self.values;
        let outcome =
            self.minimizer.minimize(&mut self.point, &self.lower, &self.upper, |x, gradient| {
                values.run(x);
                gradient
                    .iter_mut()
                    .zip(values.outputs().skip(1))
                    .for_each(|(to, from)| *to = *from);
                *values.output(0)
            });
        context.counts.work += evaluation_work(context.task()) * outcome.evaluations as u64;
        context.counts.points += outcome.evaluations as u64;
        context.counts.local_searches += 1;
        let improved = outcome.value < context.best() && context.try_point(&self.point);
        self.descended_to = context.best();
        improved
    }
}

impl Step for LocalSearch {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let (best, start) = (context.best(), context.counts.work);
        if is_clearly_below(best, self.descended_to) {
            if let Some(point) = context.best_point() {
                self.descend_from(&point, context);
            }
        } else if start >= self.due {
            let typical = boxes.typical.to_array();
            let lowest = lanes_of(boxes.alive()).min_by(|&a, &b| typical[a].total_cmp(&typical[b]));
            let Some(lane) = lowest else { return };
            // Kinks, jumps and domain edges tend to lie at round numbers.
            let sides = || boxes.sides().iter().map(|side| side.lane(lane));
            self.point.iter_mut().zip(sides()).for_each(|(x, side)| *x = roundest(side));
            context.try_point(&self.point);
            for (x, noted) in self.point.iter_mut().zip(&boxes.points) {
                *x = noted.as_array()[lane];
            }
            self.descend(context);
            self.failures =
                if is_clearly_below(context.best(), best) { 0 } else { self.failures + 1 };
            let patience = (2 + self.failures).min(40);
            self.due = start + (context.counts.work - start) * patience;
        }
        boxes.raise(boxes.lower(), context.best());
    }
}

/// The work of one evaluation in a descent.
fn evaluation_work(task: &Task) -> u64 {
    (task.value_work() + task.gradient_work()) / 2 + 3 * task.dimension() as u64 + 30
}

fn is_clearly_below(value: f64, other: f64) -> bool {
    value + RELATIVE_GAIN * value.abs() + ABSOLUTE_GAIN < other
}

/// The member of `side` with the fewest binary digits.
fn roundest(side: Interval) -> f64 {
    if side.contains(0.0) {
        return 0.0;
    }
    let (near, far) = (side.mig().to_bits(), side.mag().min(f64::MAX).to_bits());
    let differing = (near - 1) ^ far;
    let magnitude = f64::from_bits(far >> differing.ilog2() << differing.ilog2());
    if side.lo() > 0.0 { magnitude } else { -magnitude }
}
