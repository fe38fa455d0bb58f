//! Bounding formulas with jumps one case at a time.

use crate::effort::tape_cost;
use crate::footprint::BATCH;
use crate::{Boxes, Context, Reason, Step, Task};
use infimum_cases::CaseAnalysis;
use infimum_expr::NodeId;
use infimum_interval::{Interval, Regularity};

/// Where a box touches a jump of a conditional, `sign`, `floor` or `ceil`, bounds the cost in each
/// [case](CaseAnalysis), and cuts off the parts that are infeasible or above the best upper bound
/// in all of them. With no constraints, it also tries the center of the lowest case as a point.
///
/// However narrow such a box is, the natural bound treats each use of the jump as if it could take
/// either value, and so never closes the gap. The rule has no conditions.
#[derive(Clone, Debug)]
pub struct Jumps {
    /// Built on first use. It is `Some(None)` if there are no jumps, or no room for them.
    cases: Option<Option<Box<Cases>>>,
}

#[derive(Clone, Debug)]
struct Cases {
    analysis: CaseAnalysis,
    /// The range of the cost that matters, and then those that the constraints allow.
    allowed: Vec<Interval>,
    pass_work: u64,
}

impl Jumps {
    /// Storage for `task`.
    pub fn new(task: &Task) -> Self {
        Self { cases: (!task.problem().graph().has_jumps()).then_some(None) }
    }
}

impl Cases {
    fn new(context: &mut Context) -> Option<Box<Self>> {
        let task = context.shared_task();
        let (graph, constraints) = (task.problem().graph(), task.problem().constraints());
        let gradient = task.first_order().tape();
        let has_room = context.free_room() >= task.shared_bytes() + gradient.slot_count() * BATCH;
        let bodies = constraints.iter().map(|constraint| constraint.body);
        let formulas: Vec<NodeId> = [task.cost()].into_iter().chain(bodies).collect();
        let analysis =
            has_room.then(|| CaseAnalysis::new(graph, task.dimension(), &formulas))??;
        let analysis = analysis.with_gradient(gradient).with_quadratics(task.problem());
        let allowed = constraints.iter().map(|constraint| constraint.allowed_range(graph));
        let allowed = [Interval::ENTIRE].into_iter().chain(allowed).collect();
        let pass_work = tape_cost(analysis.tape());
        context.claim(analysis.bytes()).then(|| Box::new(Self { analysis, allowed, pass_work }))
    }
}

impl Step for Jumps {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        if matches!(self.cases, Some(None)) {
            return;
        }
        let mut lanes = boxes.alive();
        if context.task().problem().constraints().is_empty() {
            lanes &= !context.value(boxes).regularity().at_least(Regularity::Lipschitz);
        }
        let cases = (lanes != 0).then(|| self.cases.get_or_insert_with(|| Cases::new(context)));
        let Some(Cases { analysis, allowed, pass_work }) = cases.and_then(Option::as_deref_mut)
        else {
            return;
        };
        allowed[0] = Interval::new(f64::NEG_INFINITY, context.best());
        let bytes = analysis.bytes();
        analysis.allow(context.free_room() / 2);
        let lanes = analysis.contract(boxes.sides(), lanes, allowed);
        context.claim(analysis.bytes() - bytes);
        context.spend(analysis.take_work(*pass_work));
        for (variable, side) in analysis.sides().iter().enumerate() {
            boxes.narrow(variable, side, lanes, Reason::Bound);
        }
        if let Some((value, center)) = analysis.lowest_center()
            && value < context.best()
            && context.task().takes_any_point
        {
            context.try_point(center);
        }
        boxes.bound_by(&analysis.ranges()[0], lanes, context.best());
    }
}
