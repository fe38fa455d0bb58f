//! Van Iwaarden's algorithms 12 and 14.

mod grow;

pub(super) use grow::Definiteness;

use super::calculus::Calculus;
use super::descent::Descent;
use grow::{Grown, grow, is_convex, tangent_bound};
use infimum_interval::{Batch, Interval, IntervalBox, Number, lanes_of};
use infimum_search::{Boxes, Context, Reason, Step, Task};
use infimum_verify::{Certificate, Minimizers};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A box is promising if the cost at its centre is this close to the best, absolutely or
/// relatively. The thesis divides by the best value, which may be zero or negative.
const CLOSE_ENOUGH: f64 = 0.01;
/// The least radius of a convex box, relative to the size of its coordinates.
const LEAST_RADIUS: f64 = 1e-7;
/// The lists are searched from end to end, so they are kept short.
const MAX_LISTED: usize = 1000;

/// Cuts a convex box out of each promising box, and later replaces it by its one minimizer.
///
/// A convex box goes back to the queue with a lower bound close to its minimum. So it comes out
/// after the undecided boxes, as in the thesis, unless a better upper bound removes it first.
#[derive(Clone, Debug)]
pub(super) struct BackBox {
    descent: Option<Descent>,
    calculus: Calculus,
    prover: Minimizers,
    tests: Definiteness,
    lists: Arc<Mutex<Lists>>,
}

/// Shared by all threads. Without an entry, work is repeated but nothing is lost.
#[derive(Debug, Default)]
struct Lists {
    /// The convex boxes that wait in a queue.
    convex: Vec<IntervalBox>,
    /// Narrow boxes that each hold one local minimizer, and were given to a queue.
    finished: Vec<IntervalBox>,
}

impl BackBox {
    pub fn new(task: &Task, tests: Definiteness) -> Self {
        Self {
            descent: Descent::new(task),
            calculus: Calculus::new(task),
            prover: Minimizers::with_derivatives(task.problem(), task.second_order()),
            tests,
            lists: Arc::default(),
        }
    }

    fn lists(&self) -> MutexGuard<'_, Lists> {
        self.lists.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the convex box that holds `sides` off its list, if there is one.
    fn take_convex(&self, sides: &IntervalBox) -> bool {
        let convex = &mut self.lists().convex;
        let index = convex.iter().position(|listed| sides.is_subset(listed));
        index.map(|index| convex.swap_remove(index)).is_some()
    }

    /// An approximate minimizer in `sides`.
    fn locate(&mut self, sides: &IntervalBox, context: &mut Context) -> Option<Vec<f64>> {
        let best = context.best_point().filter(|point| sides.contains(point));
        let mut point = best.unwrap_or_else(|| sides.mid());
        self.descent.as_mut()?.run(&mut point, sides, context);
        Some(point)
    }

    /// Steps 3a to 3d.
    fn cut_out(&mut self, boxes: &mut Boxes, lane: usize, context: &mut Context) -> Option<()> {
        let sides = boxes.lane(lane);
        let point = self.locate(&sides, context)?;
        let least = LEAST_RADIUS * magnitude(&sides);
        let grown = grow(&mut self.calculus, &sides, &point, least, self.tests, context)?;
        let (Grown::Monotone(inner) | Grown::Convex(inner)) = &grown;
        // On the floor of a flat valley the search stops short, and a small box there gains nothing.
        if inner.width() < sides.width() / 2.0 {
            self.prove_near(&point, &sides, context)?;
        }
        minus(&sides, inner).into_iter().for_each(|piece| boxes.spawn(lane, piece));
        let Grown::Convex(convex) = grown else {
            boxes.discard(1 << lane, Reason::Monotonicity);
            return Some(());
        };
        boxes.narrow_lane(lane, &convex, Reason::Contraction);
        let bound = tangent_bound(&mut self.calculus, &convex, &point, context)?;
        boxes.bound_by(&Batch::constant(bound), 1 << lane, context.best());
        if boxes.alive() >> lane & 1 == 0 {
            return Some(());
        }
        if self.lists().convex.len() >= MAX_LISTED {
            return self.verify(boxes, lane, context);
        }
        self.lists().convex.push(convex);
        boxes.revisit(1 << lane);
        Some(())
    }

    /// Steps 6 to 8. A box that cannot be verified stays as it is, and is bisected.
    ///
    /// Conditions: a local minimizer is proved to exist in a narrow box, and the cost is convex on
    /// the hull of both boxes. Or else Newton steps on the whole box decide it.
    fn verify(&mut self, boxes: &mut Boxes, lane: usize, context: &mut Context) -> Option<()> {
        let sides = boxes.lane(lane);
        let point = self.locate(&sides, context)?;
        let near = self.prove_near(&point, &sides, context);
        let only = near.filter(|near| is_convex(&mut self.calculus, &sides.hull(near), context));
        let certificate = only.map_or_else(|| self.examine(&sides, context), Certificate::Unique);
        match certificate {
            // A finished box is never cut. Where rounding errors keep Newton steps from reaching
            // the tolerance, bisection has to go on.
            Certificate::Unique(minimizer) if minimizer.width() > context.goal().width => {
                boxes.narrow_lane(lane, &minimizer, Reason::Newton);
                return Some(());
            }
            Certificate::Unique(minimizer) => self.finish(minimizer, boxes, context),
            Certificate::NoMinimizer => {}
            Certificate::Undecided => return None,
        }
        boxes.discard(1 << lane, Reason::Newton);
        Some(())
    }

    /// Keeps a minimizer for the answer, once, though one on a cut is found from both sides.
    fn finish(&mut self, minimizer: IntervalBox, boxes: &mut Boxes, context: &mut Context) {
        let twin = self.lists().finished.iter().find(|old| old.overlaps(&minimizer)).cloned();
        if twin.is_some_and(|twin| is_convex(&mut self.calculus, &twin.hull(&minimizer), context)) {
            return;
        }
        context.try_point(&minimizer.mid());
        // The minimizer may lie just outside the lane's box, so that box's bound does not apply.
        let lower = context.task().value().eval(&minimizer)[0].lo();
        boxes.spawn_unique(minimizer.clone(), lower);
        let finished = &mut self.lists().finished;
        finished.extend((finished.len() < MAX_LISTED).then_some(minimizer));
    }

    /// A narrow box that holds one local minimizer, if `point` is close to one.
    fn prove_near(
        &mut self,
        point: &[f64],
        sides: &[Interval],
        context: &mut Context,
    ) -> Option<IntervalBox> {
        match self.examine(&around(sides, point, LEAST_RADIUS * magnitude(sides)), context) {
            Certificate::Unique(minimizer) => Some(minimizer),
            _ => None,
        }
    }

    fn examine(&mut self, sides: &[Interval], context: &mut Context) -> Certificate {
        let task = context.task();
        context.spend((task.value_work() + task.gradient_work()) * (30 + sides.len() as u64));
        context.counts().newton_steps += 1;
        self.prover.examine(sides)
    }
}

impl Step for BackBox {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let centres = context.centers(boxes).value().hi().to_array();
        for lane in lanes_of(boxes.alive() & boxes.bounded()) {
            let (sides, best) = (boxes.lane(lane), context.best());
            let is_promising = centres[lane] - best <= CLOSE_ENOUGH * best.abs().max(1.0)
                || context.best_point().is_some_and(|point| sides.contains(&point));
            if self.take_convex(&sides) {
                self.verify(boxes, lane, context);
            } else if is_promising && sides.width() > LEAST_RADIUS * magnitude(&sides) {
                self.cut_out(boxes, lane, context);
            }
        }
        boxes.raise(boxes.lower(), context.best());
    }
}

/// The distance of a box from the origin, but at least 1.
fn magnitude(sides: &[Interval]) -> f64 {
    sides.iter().map(|side| side.mig()).fold(1.0, f64::max)
}

/// The part of `sides` within `radius` of `point`, which lies in it.
fn around(sides: &[Interval], point: &[f64], radius: f64) -> IntervalBox {
    let near = |(side, x): (&Interval, &f64)| side.intersect(Interval::new(x - radius, x + radius));
    sides.iter().zip(point).map(near).collect()
}

/// Algorithm 14: at most `2n` boxes that cover `outer` without its part `inner`.
fn minus(outer: &IntervalBox, inner: &[Interval]) -> Vec<IntervalBox> {
    let (mut rest, mut pieces) = (outer.clone(), Vec::new());
    for (variable, (&whole, &kept)) in outer.iter().zip(inner).enumerate() {
        let ends = [(whole.lo(), kept.lo()), (kept.hi(), whole.hi())];
        for (lo, hi) in ends.into_iter().filter(|(lo, hi)| lo < hi) {
            rest[variable] = Interval::new(lo, hi);
            pieces.push(rest.clone());
        }
        rest[variable] = kept;
    }
    pieces
}

#[test]
fn the_difference_is_that_of_the_thesis() {
    let pair =
        |[a, b, c, d]: [f64; 4]| IntervalBox::from(vec![Interval::new(a, b), Interval::new(c, d)]);
    let pieces = minus(&pair([-10.0, 10.0, -5.0, 30.0]), &pair([-1.0, 1.0, 2.0, 3.0]));
    let printed = [
        [-10.0, -1.0, -5.0, 30.0],
        [1.0, 10.0, -5.0, 30.0],
        [-1.0, 1.0, -5.0, 2.0],
        [-1.0, 1.0, 3.0, 30.0],
    ];
    assert_eq!(pieces, printed.map(pair));
}
