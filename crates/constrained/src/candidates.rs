//! Proposing points for the upper bound.

use crate::descent::{Start, descend};
use crate::feasible::constraints_of;
use crate::workspace::{Rule, Workspace};
use infimum_expr::Evaluator;
use infimum_interval::{Batch, Enclosure, Interval, Lanes, Mask, Number, lanes_of};
use infimum_relax::Constraints;
use infimum_relax::Row;
use infimum_search::Task;
use infimum_search::UNBOUNDED_BELOW;
use infimum_search::{Boxes, Context};

/// A point that misses a constraint by more is not worth an attempt at a proof.
const NEARLY_FEASIBLE: f64 = 1e-9;
/// A smaller gain, a tenth of the default tolerance, does not count as progress.
const RELATIVE_GAIN: f64 = 1e-7;
/// That gain near the value 0.
const ABSOLUTE_GAIN: f64 = 1e-9;

/// Tries the points of the relaxation, and descends from them within a share of the work.
#[derive(Clone, Debug)]
pub(crate) struct Candidates {
    values: Evaluator<Batch>,
    point: Vec<f64>,
    tries: Schedule,
    descents: Schedule,
    /// The best upper bound after the last descent.
    descended_to: f64,
}

/// Gives a kind of attempt a share of the work that shrinks while it fails.
#[derive(Clone, Copy, Debug, Default)]
struct Schedule {
    /// The search's work at which the next attempt is due.
    due: u64,
    failures: u64,
}

impl Schedule {
    fn attempt(&mut self, context: &mut Context, attempt: impl FnOnce(&mut Context)) {
        let (start, best) = (context.work(), context.best());
        if start >= self.due {
            attempt(context);
            self.failures = if is_progress(context.best(), best) { 0 } else { self.failures + 1 };
            let patience = if best < f64::INFINITY { 24 } else { 4 };
            self.due = start + (context.work() - start) * (1 + self.failures / 2).min(patience);
        }
    }
}

impl Rule for Candidates {
    fn apply(&mut self, boxes: &mut Boxes, workspace: &mut Workspace, context: &mut Context) {
        if let Some(start) = context.take_suggestion() {
            descend(&start, None, Start::Given, context);
        }
        let Workspace { constraints, relaxation, .. } = &*workspace;
        let (costs, feasible) = self.evaluate(boxes, relaxation.points(), constraints, context);
        boxes.set_typical(costs);
        let (costs, lower, best) = (costs.to_array(), boxes.lower().to_array(), context.best());
        let better = lanes_of(feasible & boxes.alive()).filter(|&lane| costs[lane] < best);
        if let Some(lane) = better.min_by(|&a, &b| costs[a].total_cmp(&costs[b])) {
            self.take_point(lane);
            self.tries.attempt(context, |context| _ = context.try_point(&self.point));
        }
        let open = boxes.alive() & !context.within_tolerance(boxes);
        if let Some(lane) = lanes_of(open).min_by(|&a, &b| lower[a].total_cmp(&lower[b])) {
            let mut descents = self.descents;
            descents.attempt(context, |context| {
                self.take_point(lane);
                // The whole domain tends to lead to the same few minimizers, and a box may
                // hold no feasible point, so they take turns, and with random starts.
                let failures = self.descents.failures;
                let region = (failures % 3 == 1).then(|| boxes.lane(lane));
                let start = if failures % 3 == 2 { Start::Random } else { Start::Given };
                if let Some(best) = context.best_point().filter(|_| failures % 6 == 2) {
                    self.point = best;
                }
                descend(&self.point, region.as_deref(), start, context);
            });
            self.descents = descents;
        }
        if is_progress(context.best(), self.descended_to) {
            self.point = context.best_point().unwrap_or_else(|| self.point.clone());
            descend(&self.point, None, Start::Near, context);
            self.extrapolate(context);
            self.descended_to = context.best();
        }
        boxes.raise(boxes.lower(), context.best());
    }
}

impl Candidates {
    pub fn new(task: &Task) -> Self {
        let constraints = constraints_of(task);
        Self {
            values: Evaluator::new(&constraints.tape),

            point: vec![0.0; constraints.tape.variables()],

            tries: Schedule::default(),
            descents: Schedule::default(),
            descended_to: f64::INFINITY,
        }
    }

    /// The cost at the points, and the lanes where they are nearly feasible.
    fn evaluate(
        &mut self,
        boxes: &Boxes,
        points: &[Lanes],
        constraints: &Constraints,
        context: &mut Context,
    ) -> (Lanes, Mask) {
        let inputs = self.values.inputs_mut();
        for ((input, point), side) in inputs.iter_mut().zip(points).zip(boxes.sides()) {
            *input = Batch::point(point.max(side.lo()).min(side.hi()));
        }
        for &variable in &constraints.integers {
            inputs[variable] = Batch::point(inputs[variable].lo().round());
        }
        self.values.compute(0..constraints.functions());
        context.spend(constraints.value_work);
        context.counts().points += u64::from(boxes.alive().count_ones());
        let slack = Interval::new(-NEARLY_FEASIBLE, NEARLY_FEASIBLE);
        let fails = |(row, value): (&Row, &Batch)| {
            value.meet(&Batch::constant(row.outer + slack)).empty_lanes()
        };
        let failing = constraints.rows.iter().zip(self.values.outputs()).map(fails);
        (
            self.values.output(constraints.cost()).hi(),
            failing.fold(Mask::MAX, |ok, fails| ok & !fails),
        )
    }

    /// Follows the ray through a hugely negative point, since cuts leap from there to overflow.
    fn extrapolate(&mut self, context: &mut Context) {
        let best = context.best();
        if let Some(point) =
            context.best_point().filter(|_| (UNBOUNDED_BELOW..-1e100).contains(&best))
        {
            let further = |x: &f64| (x * (10.0 * UNBOUNDED_BELOW / best)).clamp(f64::MIN, f64::MAX);
            context.try_point(&point.iter().map(further).collect::<Vec<f64>>());
        }
    }

    fn take_point(&mut self, lane: usize) {
        let inputs = self.values.slots().iter().map(|input| input.lo().as_array()[lane]);
        self.point.iter_mut().zip(inputs).for_each(|(x, input)| *x = input);
    }
}

pub(crate) fn is_progress(new: f64, old: f64) -> bool {
    new + RELATIVE_GAIN * new.abs() + ABSOLUTE_GAIN < old
}
