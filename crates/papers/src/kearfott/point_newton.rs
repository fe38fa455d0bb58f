//! Algorithm 4.6: point estimates for the upper bound.

use super::{Flags, flags};
use crate::calculus::{MAX_DENSE, submatrix};
use infimum_expr::Evaluator;
use infimum_interval::{IntervalBox, lanes_of};
use infimum_search::effort::tape_cost;
use infimum_search::{Boxes, Context, Step, Task};
use nalgebra::DVector;

/// The paper's limit.
const MAX_ITERATIONS: usize = 20;
/// The paper's tolerance on the step and on the gradient.
const TOLERANCE: f64 = 1e-20;
/// A step of this share of the point's size is a rounding error.
const ROUNDING_NOISE: f64 = 8.0 * f64::EPSILON;

/// Newton's method on the reduced gradient, from the centre of each box. It only proposes points.
#[derive(Clone, Debug)]
pub(crate) struct PointNewton {
    values: Evaluator<f64>,
    work: u64,
}

impl PointNewton {
    pub fn new(task: &Task) -> Self {
        let tape = task.second_order().tape();
        Self { values: Evaluator::new(tape), work: tape_cost(tape) }
    }

    /// `None` if the Hessian is singular, a step grows, or a step leaves the box.
    fn estimate(&mut self, sides: &IntervalBox, context: &mut Context) -> Option<Vec<f64>> {
        let flags = flags(context.task(), sides);
        let free: Vec<usize> = (0..sides.len()).filter(|&i| flags[i] != Flags::OnFace).collect();
        if !(1..=MAX_DENSE).contains(&free.len()) {
            return None;
        }
        let (mut point, mut last_length) = (sides.mid(), f64::INFINITY);
        for _ in 0..MAX_ITERATIONS {
            context.spend(self.work + (free.len() as u64 + 6).pow(3) / 10);
            let positions = context.task().second_order().hessian_entries()?;
            self.values.run(&point);
            let partials = free.iter().map(|&i| *self.values.output(1 + i));
            let gradient = DVector::from_iterator(free.len(), partials);
            if gradient.amax() < TOLERANCE {
                break;
            }
            let entries = self.values.outputs().skip(1 + sides.len()).copied();
            let hessian = submatrix(positions.iter().copied().zip(entries), &free, 0.0);
            let step = hessian.lu().solve(&gradient)?;
            let length = step.amax();
            // Steps of the size of rounding errors grow and shrink at random.
            let size = free.iter().map(|&i| point[i].abs()).fold(0.0, f64::max);
            if length < TOLERANCE.max(ROUNDING_NOISE * size) {
                break;
            }
            free.iter().zip(step.iter()).for_each(|(&i, step)| point[i] -= step);
            if length > last_length || !sides.contains(&point) {
                return None;
            }
            last_length = length;
        }
        Some(point)
    }
}

impl Step for PointNewton {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        for lane in lanes_of(boxes.alive()) {
            if let Some(point) = self.estimate(&boxes.lane(lane), context) {
                context.try_point(&point);
            }
        }
        boxes.raise(boxes.lower(), context.best());
    }
}
