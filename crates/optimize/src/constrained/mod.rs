//! The search under constraints and with integer variables.

mod branching;
mod candidates;
mod curvature;
mod exact;
mod face;
mod fritz_john;
mod guess;
mod linear;
mod pacing;
mod pivots;
mod presolve;
mod proof;
mod propagation;
mod rational;
mod relaxation;
mod rests;
mod rows;
mod simplex;
mod slopes;
mod strict;
mod terms;
#[cfg(test)]
mod tests;

pub(crate) use presolve::{Tolerances, presolve};
pub(crate) use proof::{Finding, Prover};
pub(crate) use rows::Constraints;

use crate::effort::MILLISECOND;
use crate::steps::{Adaptive, Bound, Concavity, MeanValue, Minorants, Splitter, Stationary, Tails};
use crate::{Algorithm, Boxes, Context, Step, Task};
use branching::Branching;
use candidates::Candidates;
use fritz_john::FritzJohn;
use infimum_bound::Method;
use infimum_interval::{Lanes, lanes_of};
use pacing::{Pacing, share_kept};
use propagation::{Propagation, narrower, round_inward};
use relaxation::Relaxation;
use slopes::Slopes;
use std::sync::Arc;
use terms::Terms;

/// With more variables than this, nothing that needs a dense matrix is tried.
const MAX_DENSE: usize = 400;
/// A box that keeps less than this share of its volume goes through the rules again uncut.
const REVISIT_BELOW: f64 = 0.1;
/// Once a point is in doubt, the search gets a few times its work again, and this much more.
const PATIENCE: u64 = 100 * MILLISECOND;

impl Algorithm {
    /// The default solver for a problem with constraints or integer variables.
    pub(crate) fn constrained(bound: Option<Method>) -> Self {
        let plain = Self::new()
            .batched()
            .splitter(Splitter::Widest)
            .step(|_| Minorants::default())
            .step(|_| Tails::default());
        let bounded = match bound {
            Some(method) => plain.step(move |task| Bound::new(task, method)),
            None => plain,
        };
        bounded.step(Constrained::new)
    }
}

/// All the rules, as one step because they share their evaluations.
#[derive(Clone, Debug)]
struct Constrained {
    constraints: Arc<Constraints>,
    propagation: Propagation,
    relaxation: Relaxation,
    /// A second relaxation by tangents, if some function has a convex part.
    tangents: Option<(Relaxation, Pacing)>,
    candidates: Candidates,
    slopes: Slopes,
    fritz_john: FritzJohn,
    branching: Branching,
    mean_value: Adaptive<MeanValue>,
    stationary: Adaptive<Stationary>,
    concavity: Adaptive<Concavity>,
    bounding: Pacing,
    tightening: Pacing,
    newton: Pacing,
    isolation: Pacing,
    widths: Vec<Lanes>,
    /// The work done when a point was first seen to be in doubt.
    doubted_since: Option<u64>,
}

impl Constrained {
    fn new(task: &Task) -> Self {
        let constraints = task.constraints().expect("the algorithm is for constraints").clone();
        let terms = Terms::new(task, &constraints, true);
        let has_bowls = terms.splits.iter().any(|split| split.bowl.is_some());
        Self {
            tangents: has_bowls.then(|| (Relaxation::new(terms, &constraints), Pacing::new(10.0))),
            widths: Vec::new(),
            propagation: Propagation::new(&constraints),
            relaxation: Relaxation::new(Terms::new(task, &constraints, false), &constraints),
            candidates: Candidates::new(&constraints),
            slopes: Slopes::new(&constraints),
            fritz_john: FritzJohn::default(),
            branching: Branching::new(&constraints),
            mean_value: Adaptive::new(MeanValue::default(), 4.0),
            stationary: Adaptive::new(Stationary::new(task), 4.0),
            concavity: Adaptive::new(Concavity, 4.0).after(4),
            bounding: Pacing::new(30.0),
            tightening: Pacing::new(4.0),
            newton: Pacing::new(4.0),
            isolation: Pacing::new(100.0),
            doubted_since: None,
            constraints,
        }
    }

    fn relax(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let Self { constraints, relaxation, .. } = self;
        if !self
            .bounding
            .run(boxes, context, |boxes, context| relaxation.bound(boxes, constraints, context))
        {
            relaxation.skip(boxes);
        }
        if boxes.alive() != 0 {
            self.candidates.apply(boxes, &relaxation.points, constraints, context);
        }
        if let Some((tangents, pacing)) = &mut self.tangents {
            pacing
                .run(boxes, context, |boxes, context| tangents.bound(boxes, constraints, context));
        }
        if boxes.alive() & relaxation.solved != 0 {
            self.tightening
                .run(boxes, context, |boxes, context| relaxation.tighten(boxes, context));
        }
    }

    /// The rules that rest on what a minimizer must satisfy.
    fn test_optimality(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let Self { constraints, slopes, fritz_john, .. } = self;
        slopes.enclose(boxes, constraints, context);
        if slopes.reaches_strict & boxes.alive() != 0 {
            strict::drop_violated(boxes, slopes, constraints);
            self.isolation.run(boxes, context, |boxes, context| {
                strict::drop_isolated(boxes, slopes, constraints, context);
            });
        }
        slopes.monotonicity(boxes, constraints, context);
        let unconstrained = slopes.unconstrained(constraints);
        boxes.only(unconstrained, |boxes| self.stationary.apply(boxes, context));
        boxes.only(unconstrained, |boxes| self.concavity.apply(boxes, context));
        self.newton.run(boxes, context, |boxes, context| {
            fritz_john.apply(boxes, slopes, constraints, context);
        });
    }

    /// Stops work on the boxes that only a proof of feasibility could settle, once there has been
    /// time to find one. They stay in the answer.
    fn give_up_on_doubts(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let (lower, open) =
            (boxes.lower().to_array(), boxes.alive() & !context.within_tolerance(boxes));
        let wide = boxes.sides().iter().fold(0, |wide, side| {
            wide | narrower(side.mag(), side.width(), 1e12)
                & narrower(1e-100.into(), side.width(), 1.0)
        });
        for lane in lanes_of(open & !wide & boxes.bounded()) {
            let cost = self.slopes.values.output(self.constraints.cost()).lane(lane);
            if context.goal.is_met(cost.lo(), cost.hi())
                && !context.try_point(&boxes.lane(lane).mid())
            {
                context.doubt(cost.hi());
            }
        }
        let (doubt, work) = (context.doubt(f64::INFINITY), context.counts.work);
        let in_doubt = doubt < context.best() && !context.goal.is_met(doubt, context.best());
        self.doubted_since = in_doubt.then(|| self.doubted_since.unwrap_or(work));
        if self.doubted_since.is_some_and(|since| work > 4 * since + PATIENCE) {
            let hopeless = lanes_of(open).filter(|&lane| context.goal.is_met(lower[lane], doubt));
            boxes.finish(hopeless.fold(0, |lanes, lane| lanes | 1 << lane));
        }
    }
}

impl Step for Constrained {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        self.propagation.apply(boxes, &self.constraints, context);
        if boxes.alive() == 0 {
            return;
        }
        self.widths.clear();
        self.widths.extend(boxes.sides().iter().map(|side| side.width()));
        self.relax(boxes, context);
        round_inward(boxes, &self.constraints);
        if boxes.alive() == 0 {
            return;
        }
        context.refresh();
        self.mean_value.apply(boxes, context);
        if boxes.alive() == 0 {
            return;
        }
        self.test_optimality(boxes, context);
        round_inward(boxes, &self.constraints);
        self.give_up_on_doubts(boxes, context);
        self.branching.apply(boxes, &self.slopes, &self.relaxation, &self.constraints, context);
        boxes.revisit(narrower(share_kept(boxes, &self.widths), Lanes::ONE, REVISIT_BELOW));
    }
}
