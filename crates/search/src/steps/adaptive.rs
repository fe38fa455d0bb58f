//! Skipping a costly step while it removes few boxes for its work.

use crate::{Boxes, Context, Payoff, Step};
use infimum_interval::{Lanes, lanes_of};

/// How much of its past a step's record keeps at each run.
const MEMORY: f64 = 0.85;
/// An upper bound that falls by this share of its size, and by this much, ends a pause.
const RELATIVE_NEWS: f64 = 0.1;
const ABSOLUTE_NEWS: f64 = 1e-9;

/// Runs a step while it removes enough for its work, and otherwise only now and then.
///
/// Skipping a step loses no minimizer. The choice rests on counts alone, never on a clock.
#[derive(Clone, Debug)]
pub struct Adaptive<S> {
    step: S,
    worth: f64,
    payoff: Payoff,
    delay: u32,
    /// The best upper bound and the width goal when the step last ran.
    seen: (f64, f64),
    widths: Vec<Lanes>,
}

impl<S: Step> Adaptive<S> {
    /// Removing a box counts as saving the average work on `worth` boxes.
    pub fn new(step: S, worth: f64) -> Self {
        let seen = (f64::INFINITY, f64::INFINITY);
        Self { step, worth, payoff: Payoff::new(MEMORY), delay: 0, seen, widths: Vec::new() }
    }

    /// Skips the first `batches` batches, for a step whose set-up a short search would not repay.
    #[must_use]
    pub fn after(self, batches: u32) -> Self {
        Self { delay: batches + 1, ..self }
    }

    /// The step itself, for a caller that must run it now.
    pub(super) fn step_mut(&mut self) -> &mut S {
        &mut self.step
    }

    /// One turn in which removing a box counts as `worth`.
    pub(super) fn apply_at_worth(&mut self, worth: f64, boxes: &mut Boxes, context: &mut Context) {
        let usual = std::mem::replace(&mut self.worth, worth);
        self.apply(boxes, context);
        self.worth = usual;
    }

    /// Never skips more than `batches` batches in a row. The default is 64.
    #[must_use]
    pub fn longest_pause(mut self, batches: u32) -> Self {
        self.payoff.longest_pause = batches;
        self
    }
}

impl<S: Step> Step for Adaptive<S> {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        // A much better upper bound or a new goal changes what the step can do.
        let (best, width) = (context.best(), context.goal.width);
        let is_news =
            best < self.seen.0 - RELATIVE_NEWS * best.abs() - ABSOLUTE_NEWS || width != self.seen.1;
        self.delay = self.delay.saturating_sub(1);
        if self.delay > 0 || !(is_news || self.payoff.is_due()) {
            return;
        }
        self.seen = (best, width);
        let (open, work) = (boxes.alive(), context.counts.work);
        let was_settled = context.within_tolerance(boxes);
        self.widths.clear();
        self.widths.extend(boxes.sides().iter().map(|side| side.width()));
        self.step.apply(boxes, context);
        if context.counts.work == work && boxes.alive() == open {
            // The step did not apply, which says nothing about its worth.
            return;
        }
        let volume = boxes.volume_since(self.widths.iter().copied()).to_array();
        let left = boxes.alive() & !(context.within_tolerance(boxes) & !was_settled);
        let removed =
            f64::from(open.count_ones()) - lanes_of(left).map(|lane| volume[lane]).sum::<f64>();
        let counts = context.counts;
        let work_per_box = counts.work as f64 / counts.boxes as f64;
        self.payoff.note(removed * self.worth * work_per_box, counts.work - work);
    }
}
