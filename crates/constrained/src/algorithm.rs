//! The default algorithm under constraints.

use crate::branching::Branching;
use crate::candidates::Candidates;
use crate::doubts::GiveUp;
use crate::feasible::constraints_of;
use crate::fritz_john::FritzJohn;
use crate::propagation::{Propagation, narrower, round_inward};
use crate::strict;
use crate::workspace::{Rule, Shared, Workspace};
use infimum_bound::Method;
use infimum_interval::Lanes;
use infimum_relax::Relaxation;
use infimum_search::steps::{
    Adaptive, Bound, Concavity, GrowthBound, Jumps, MeanValue, Minorants, Parts, QuadraticBound,
    Splitter, Stationary,
};
use infimum_search::{Algorithm, Boxes, Context, Step, Task};

/// How many boxes' work it saves to remove a box, as measured on IBEX's constrained problems.
const WORTH: f64 = 4.0;
/// The relaxations also give good points and cuts, which their record does not show.
const RELAXATION_WORTH: f64 = 30.0;
const TANGENT_WORTH: f64 = 10.0;
const QUADRATIC_WORTH: f64 = 64.0;
/// Nothing else removes a box around an excluded point.
const ISOLATION_WORTH: f64 = 100.0;
/// The feasible set is thin, so a step that fails on one box may well succeed on the next.
const LONGEST_PAUSE: u32 = 24;
/// A box that keeps less than this share of its volume goes through the steps again uncut.
const REVISIT_BELOW: f64 = 0.1;

/// The steps for a [`task`](crate::task) that has constraints or integer variables. They panic on
/// any other. With a `bound`, that method bounds the cost too.
pub fn algorithm(bound: Option<Method>) -> Algorithm {
    after_bounds(
        bound
            .into_iter()
            .fold(first_bounds(), |first, method| first.step(move |task| Bound::new(task, method))),
    )
}

/// The [`algorithm`] with the convex quadratic bound, which pays where the constraints are few and
/// the cost is intricate, as after a [`Substitution`](crate::Substitution).
pub fn algorithm_in_few_variables() -> Algorithm {
    after_bounds(first_bounds().step(|_| Adaptive::new(QuadraticBound::default(), QUADRATIC_WORTH)))
}

fn first_bounds() -> Algorithm {
    Algorithm::new()
        .batched()
        .splitter(Splitter::Widest)
        .step(|_| Parts::new(true))
        .step(|_| Minorants::default())
        .step(|_| GrowthBound::default())
}

fn after_bounds(bounds: Algorithm) -> Algorithm {
    bounds
        .step(|task| Shared(Propagation::new(task)))
        .step(|task| Adaptive::new(Jumps::new(task), WORTH).longest_pause(LONGEST_PAUSE))
        .step(|_| Shared(take_stock))
        .step(|_| paced(relax, RELAXATION_WORTH))
        .step(|task| Shared(Candidates::new(task)))
        .step(|task| paced(tangents(task), TANGENT_WORTH))
        .step(|_| paced(tighten, WORTH))
        .step(|_| Shared(round_integers))
        .step(|_| Adaptive::new(MeanValue::default(), WORTH))
        .step(|_| Shared(differentiate))
        .step(|_| Shared(strict::drop_violated))
        .step(|_| paced(strict::drop_isolated, ISOLATION_WORTH))
        .step(|_| Shared(monotonicity))
        .step(|task| Shared(in_interior(Adaptive::new(Stationary::new(task), WORTH))))
        .step(|_| Shared(in_interior(Adaptive::new(Concavity, WORTH).after(4))))
        .step(|_| paced(FritzJohn::default(), WORTH))
        .step(|_| Shared(round_integers))
        .step(|_| Shared(GiveUp::default()))
        .step(|task| Shared(Branching::new(task)))
        .step(|_| Shared(revisit_shrunk))
}

fn paced<R: Rule>(rule: R, worth: f64) -> Adaptive<Shared<R>> {
    Adaptive::new(Shared(rule), worth).longest_pause(LONGEST_PAUSE)
}

/// Notes the widths, and forgets the relaxation of the last batch in case this one gets none.
fn take_stock(boxes: &mut Boxes, workspace: &mut Workspace, _: &mut Context) {
    workspace.widths.clear();
    workspace.widths.extend(boxes.sides().iter().map(|side| side.width()));
    workspace.relaxation.skip(boxes);
}

pub(crate) fn relax(boxes: &mut Boxes, workspace: &mut Workspace, context: &mut Context) {
    workspace.relaxation.bound(boxes, &workspace.constraints, context);
}

pub(crate) fn tangents(task: &Task) -> impl Rule + use<> {
    let mut tangents = Relaxation::with_tangents(task, constraints_of(task));
    move |boxes: &mut Boxes, workspace: &mut Workspace, context: &mut Context| {
        tangents.iter_mut().for_each(|all| all.bound(boxes, &workspace.constraints, context));
    }
}

pub(crate) fn tighten(boxes: &mut Boxes, workspace: &mut Workspace, context: &mut Context) {
    workspace.relaxation.tighten(boxes, context);
}

fn round_integers(boxes: &mut Boxes, workspace: &mut Workspace, context: &mut Context) {
    round_inward(boxes, &workspace.constraints);
    context.refresh();
}

pub(crate) fn differentiate(boxes: &mut Boxes, workspace: &mut Workspace, context: &mut Context) {
    workspace.jacobian.enclose(boxes, &workspace.constraints, context);
}

pub(crate) fn monotonicity(boxes: &mut Boxes, workspace: &mut Workspace, context: &mut Context) {
    workspace.jacobian.monotonicity(boxes, &workspace.constraints, context);
}

/// Runs a step that knows no constraints on the boxes that no constraint comes near.
pub(crate) fn in_interior(mut step: impl Step + Clone + 'static) -> impl Rule {
    move |boxes: &mut Boxes, workspace: &mut Workspace, context: &mut Context| {
        let lanes = workspace.jacobian.unconstrained(&workspace.constraints);
        boxes.only(lanes, |boxes| step.apply(boxes, context));
    }
}

fn revisit_shrunk(boxes: &mut Boxes, workspace: &mut Workspace, _: &mut Context) {
    let kept = boxes.volume_since(workspace.widths.iter().copied());
    boxes.revisit(narrower(kept, Lanes::ONE, REVISIT_BELOW));
}
