//! Tests that push a box to a face of the domain, or drop it if it touches none.

use crate::{Boxes, Context, Reason, Step};
use infimum_interval::{Batch, Enclosure, Interval, Mask, Number, Regularity, lanes_of};

/// The face enclosed by `bound`; empty if the variable has no such bound.
pub(super) fn face(bound: Option<Interval>) -> Batch {
    Batch::constant(bound.unwrap_or(Interval::EMPTY))
}

/// Where the cost strictly rises or falls along a variable, a minimizer must be on the face of
/// the domain that lies downhill. The box shrinks to that face, or is dropped if it is not there.
///
/// Conditions: the cost is Lipschitz around the box, and the partial derivative excludes 0. An
/// unbounded box is never dropped; it shrinks to its own downhill side if that is finite.
#[derive(Clone, Copy, Debug)]
pub struct Monotonicity;

impl Step for Monotonicity {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let lipschitz = context.value(boxes).regularity().at_least(Regularity::Lipschitz);
        if lipschitz & boxes.alive() == 0 {
            return;
        }
        context.gradient(boxes);
        for variable in 0..boxes.sides().len() {
            let partial = context.first_order.partial(variable);
            Self::apply_partial(boxes, context, variable, partial, lipschitz);
        }
    }
}

impl Monotonicity {
    /// The test for one variable, given an enclosure of its partial derivative that is valid,
    /// with the cost Lipschitz around the box, in `lanes`.
    #[inline]
    pub fn apply_partial(
        boxes: &mut Boxes,
        context: &Context,
        variable: usize,
        partial: &Batch,
        lanes: Mask,
    ) {
        let lanes = lanes & boxes.alive();
        let (rising, falling) = (partial.above(0.0) & lanes, partial.below(0.0) & lanes);
        if rising | falling == 0 {
            return;
        }
        let (bounds, side) = (&context.task().variables()[variable], boxes.sides()[variable]);
        let mut downhill = face(bounds.lower()).select(rising, &face(bounds.upper()));
        let unbounded = !boxes.bounded();
        if unbounded & (rising | falling) != 0 {
            // The side's own end may lie outside the domain, so a face that it touches stays too.
            let own_end = side.lower_end().select(rising, &side.upper_end());
            let own_end = own_end.select(own_end.point_lanes(), &side);
            downhill = own_end.join(&downhill.meet(&side)).select(unbounded, &downhill);
        }
        boxes.narrow(variable, &downhill, rising | falling, Reason::Monotonicity);
    }
}

/// Where the cost is strictly concave along a variable, a minimizer must be on one of that
/// variable's two faces of the domain. The box becomes the faces that it touches.
///
/// Conditions: the box is bounded, the cost is smooth around it, and the diagonal entry of the
/// Hessian is negative throughout.
#[derive(Clone, Copy, Debug)]
pub struct Concavity;

impl Step for Concavity {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let smooth = context.value(boxes).regularity().at_least(Regularity::Smooth);
        let lanes = smooth & boxes.bounded();
        if lanes & boxes.alive() == 0 || context.hessian(boxes).is_none() {
            return;
        }
        let (task, hessian) = (context.task(), context.latest_hessian());
        let lanes = lanes & hessian.regularity().at_least(Regularity::Smooth);
        let entries = task.second_order().hessian_entries().unwrap_or_default();
        for (entry, &(variable, _)) in entries.iter().enumerate().filter(|(_, (i, j))| i == j) {
            let concave = hessian.hessian_entry(entry).below(0.0) & lanes & boxes.alive();
            if concave == 0 {
                continue;
            }
            let (bounds, side) = (&task.variables()[variable], boxes.sides()[variable]);
            let (low, high) = (face(bounds.lower()).meet(&side), face(bounds.upper()).meet(&side));
            let apart = !low.empty_lanes() & !high.empty_lanes() & low.meet(&high).empty_lanes();
            for lane in lanes_of(concave & apart) {
                let mut sides = boxes.lane(lane);
                sides[variable] = high.lane(lane);
                boxes.spawn(lane, sides);
            }
            boxes.narrow(
                variable,
                &low.select(apart, &low.join(&high)),
                concave,
                Reason::Concavity,
            );
        }
    }
}
