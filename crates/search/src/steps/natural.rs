//! The plainest lower and upper bounds.

use crate::{Boxes, Context, Step};
use infimum_interval::Mask;

/// Bounds the cost by its natural interval extension.
///
/// It drops a box where the cost is nowhere defined, or strictly above the best upper bound.
/// There is no other condition.
#[derive(Clone, Copy, Debug)]
pub struct Natural;

impl Step for Natural {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let best = context.best();
        let value = *context.value(boxes).value();
        boxes.bound_by(&value, boxes.alive(), best);
    }
}

/// Looks for a better upper bound at the centre of each box, unless an earlier step has tried a
/// point of its own in each.
#[derive(Clone, Copy, Debug)]
pub struct Midpoint;

impl Step for Midpoint {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        if boxes.alive() & !(boxes.typical.is_finite().to_bitmask() as Mask) != 0 {
            context.centers(boxes);
            context.try_evaluated(boxes, boxes.alive());
        }
    }
}
