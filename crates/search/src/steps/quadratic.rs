//! The convex quadratic bound as a step.

use crate::{Boxes, Context, Reason, Step, Task};
use infimum_bound::ConvexQuadratic;
use infimum_interval::{Batch, Enclosure, lanes_of};

/// Bounds the cost by a [`ConvexQuadratic`], cuts off the parts of a box where that is above the
/// best upper bound, tries its minimizer as a point, and proposes the cut that would tighten it most.
///
/// It has no conditions. It does nothing on an unbounded box, where a value overflows, in more
/// than 48 variables, or if memory is short.
#[derive(Clone, Debug, Default)]
pub struct QuadraticBound {
    /// Built on first use, if there is room.
    model: Option<Option<ConvexQuadratic>>,
    points: Vec<Batch>,
}

impl QuadraticBound {
    /// Whether the step can do anything for `task`.
    pub fn applies_to(task: &Task) -> bool {
        ConvexQuadratic::suits(task.value())
    }
}

impl Step for QuadraticBound {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        if boxes.alive() & boxes.bounded() == 0 || !Self::applies_to(context.task()) {
            return;
        }
        let build = || {
            let task = context.shared_task();
            ConvexQuadratic::new(task.problem().graph(), task.dimension(), task.cost(), |bytes| {
                context.claim(bytes)
            })
        };
        let Some(model) = self.model.get_or_insert_with(build) else { return };
        Self::apply_model(model, &mut self.points, boxes, context);
    }
}

impl QuadraticBound {
    /// The step with any `model` of the cost. `points` is storage.
    pub(super) fn apply_model(
        model: &mut ConvexQuadratic,
        points: &mut Vec<Batch>,
        boxes: &mut Boxes,
        context: &mut Context,
    ) {
        let (best, range) = (context.best(), model.enclose(boxes.sides()));
        boxes.bound_by(&range, boxes.bounded() & !range.empty_lanes(), best);
        let mut lanes = boxes.alive() & boxes.bounded();
        if lanes != 0 {
            let bound;
            (bound, lanes) = model.minimize(lanes, best);
            boxes.bound_by(&Batch::point(bound), lanes, best);
        }
        context.spend(model.take_work());
        if lanes & boxes.alive() == 0 {
            return;
        }
        points.clear();
        points.extend(model.minimizer().map(Batch::point));
        context.try_points(points, boxes, lanes);
        let best = context.best();
        boxes.raise(boxes.lower(), best);
        for (variable, side) in model.sublevel_set(best).enumerate() {
            boxes.narrow(variable, &side, lanes, Reason::Bound);
        }
        let (loosest, open) =
            (model.loosest_variable(), boxes.alive() & !context.within_tolerance(boxes));
        lanes_of(lanes & open).for_each(|lane| boxes.preferred[lane] = loosest[lane]);
    }
}
