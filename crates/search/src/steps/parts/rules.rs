//! The lower bounds and the contraction from a composition.

use super::points::Points;
use crate::effort::tape_cost;
use crate::steps::{Adaptive, QuadraticBound};
use crate::{Boxes, Context, Reason, Step, Task};
use infimum_bound::{ConvexQuadratic, PartPropagator};
use infimum_interval::{Batch, Enclosure, Interval, Regularity};
use infimum_univariate::{Composition, CompositionEvaluator};

/// The quadratic bound also finds good points and good cuts, which its record does not show.
const QUADRATIC_WORTH: f64 = 64.0;

#[derive(Clone, Debug)]
pub(super) struct Rules {
    values: CompositionEvaluator,
    propagator: PartPropagator,
    /// The work of one pass over the composition's tape.
    pass_work: u64,
    /// The range of the cost that matters, and then those that the constraints allow.
    allowed: Vec<Interval>,
    points: Points,
    quadratic: Option<Adaptive<Quadratic>>,
}

impl Rules {
    pub fn new(task: &Task, composition: &Composition, with_quadratic: bool) -> Self {
        let quadratic = || Adaptive::new(Quadratic::default(), QUADRATIC_WORTH);
        let variables = composition.graph().variables_of(&composition.formulas()[..1]);
        let cost_has_parts = variables.last().is_some_and(|&last| last >= task.dimension());
        let with_quadratic = with_quadratic && cost_has_parts && QuadraticBound::applies_to(task);
        let (graph, constraints) = (task.problem().graph(), task.problem().constraints());
        let allowed = constraints.iter().map(|constraint| constraint.allowed_range(graph));
        Self {
            allowed: [Interval::ENTIRE].into_iter().chain(allowed).collect(),
            values: CompositionEvaluator::new(composition),
            propagator: PartPropagator::new(composition),
            pass_work: tape_cost(composition.tape()),
            points: Points::new(task),
            quadratic: with_quadratic.then(quadratic),
        }
    }

    /// Bounds the cost, and narrows the boxes and the parts to the feasible points with `f ≤ best`.
    fn contract(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let best = context.best();
        self.values.run(boxes.sides(), boxes.alive());
        let outputs = self.values.values().tape().outputs().len();
        boxes.tabulated = self.values.values().regularity(outputs).at_least(Regularity::Defined);
        boxes.bound_by(self.values.formula(0), boxes.alive(), best);
        context.spend(self.pass_work + self.values.take_work());
        if boxes.alive() == 0 {
            return;
        }
        self.allowed[0] = Interval::new(f64::NEG_INFINITY, best);
        let empty = self.propagator.contract(&mut self.values, &self.allowed, boxes.alive());
        boxes.discard(empty, Reason::Bound);
        for variable in 0..boxes.sides().len() {
            let side = &self.values.values().slots()[variable];
            boxes.narrow(variable, side, boxes.alive(), Reason::Bound);
        }
        context.spend(2 * self.pass_work + 20 * self.values.part_count() as u64);
    }
}

impl Step for Rules {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        self.points.try_centres(&mut self.values, boxes, context);
        if boxes.alive() != 0 {
            self.contract(boxes, context);
        }
        let lanes = boxes.alive() & boxes.bounded();
        if let Some(quadratic) = self.quadratic.as_mut().filter(|_| lanes != 0) {
            let only_open = |part| self.values.part(part).map(|x| x.select(lanes, &Batch::EMPTY));
            let limits = &mut quadratic.step_mut().limits;
            limits.clear();
            limits.extend((0..self.values.part_count()).map(only_open));
            quadratic.apply(boxes, context);
        }
    }
}

/// The convex quadratic bound on the feasible points with `f ≤ best`, which keeps each part away from its
/// poles. A bound for those holds for the box's minimizers, and for its infimum if that is the least.
#[derive(Clone, Debug, Default)]
struct Quadratic {
    /// Built on first use, if there is room.
    model: Option<Option<ConvexQuadratic>>,
    /// Each part's argument and value at those points.
    limits: Vec<[Batch; 2]>,
    points: Vec<Batch>,
}

impl Step for Quadratic {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let build = || {
            let task = context.shared_task();
            ConvexQuadratic::of_parts(task.composition()?, |bytes| context.claim(bytes))
        };
        let Some(model) = self.model.get_or_insert_with(build) else { return };
        boxes.has_quadratic = true;
        model.restrict(self.limits.iter().copied());
        QuadraticBound::apply_model(model, &mut self.points, boxes, context);
    }
}
