//! Descents with the integers fixed, whose ends are offered for proof.

mod region;
#[cfg(test)]
mod tests;

use crate::feasible::constraints_of;
use crate::guess::{Guesser, MAX_DENSE};
use fastrand::Rng;
use infimum_interval::Interval;
use infimum_local::{Settings, Stop};
use infimum_relax::{Constraints, LocalSolver};
use infimum_search::effort::MILLISECOND;
use infimum_search::{Context, Task};
use region::{Narrower, is_remote, ranges, sample};
use std::sync::Arc;

/// Up to this many variables the dense solver is the quicker, and goes first.
const SMALL: usize = 25;
/// The first solver gets this many times the work of the other, which succeeds on other problems.
const SECOND_SHARE: u64 = 4;
/// The other waits until the first has done this much.
const HEAD_START: u64 = 2 * MILLISECOND;
/// A dense descent takes about this much for each variable cubed, and must earn that beforehand.
const DENSE_WORK: u64 = 5;
/// About what proving a point adds to its value. A smaller gain would be lost.
const PROOF_LOSS: f64 = 1e-13;
/// An end that misses a row by more is not worth an attempt at a proof.
const NEARLY_FEASIBLE: f64 = 1e-6;
/// The sparse solver's tolerance is this share of the search's, and within this range.
const TOLERANCE_SHARE: f64 = 1e-3;
const TOLERANCES: [f64; 2] = [1e-13, 1e-9];
/// The tolerances for an end that has no proof. They keep it further inside the inequalities.
const RETREATS: [f64; 2] = [1e-7, 1e-4];
/// The first weight of the barrier near a good point.
const WARM_BARRIER: f64 = 1e-4;
/// How many random starts are tried in place of one where a function has no value.
const SAMPLES: usize = 10;
/// The memory that the sparse solver may take: this many times the task's, and this much more.
const MEMORY_FACTOR: usize = 8;
const MEMORY: usize = 16 << 20;

/// Where a descent starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    /// At the given point, which need not be feasible.
    Given,
    /// There too, and the point is nearly a minimizer.
    Near,
    /// At that point with some or all of its continuous variables drawn anew.
    Random,
}

/// Descends from `point` with its integers fixed, within `sides` if there are any, and tries to
/// prove the end feasible. Counts the work, and says whether that is the best point so far.
pub(crate) fn descend(
    point: &[f64],
    sides: Option<&[Interval]>,
    start: Start,
    context: &mut Context,
) -> bool {
    context.with_workspace(Descents::new, |descents, context| {
        descents.descend(point, sides, start, None, context)
    })
}

/// The same with the sparse solver, whose ends keep clear of the inequalities where they can.
pub(crate) fn descend_inside(point: &[f64], context: &mut Context) -> bool {
    context.with_workspace(Descents::new, |descents, context| {
        descents.descend(point, None, Start::Given, Some(true), context)
    })
}

/// One thread's local solvers.
struct Descents {
    constraints: Arc<Constraints>,
    dense: Guesser,
    /// Built on first use, if there is room.
    sparse: Option<Option<(LocalSolver, Narrower)>>,
    /// The work of the dense solver, and of the sparse.
    work: [u64; 2],
    /// The best value that the sparse solver converged to. A descent from there gains nothing.
    converged: f64,
    random: Rng,
}

impl Descents {
    fn new(task: &Task) -> Self {
        let constraints = constraints_of(task).clone();
        let dense = Guesser::new(&constraints);
        Self {
            constraints,
            dense,
            sparse: None,
            work: [0; 2],
            converged: f64::INFINITY,
            random: Rng::with_seed(0),
        }
    }

    fn descend(
        &mut self,
        point: &[f64],
        sides: Option<&[Interval]>,
        start: Start,
        sparse: Option<bool>,
        context: &mut Context,
    ) -> bool {
        let (work, best) = (context.work(), context.best());
        if start == Start::Near && best == self.converged {
            return false;
        }
        let mut ranges = ranges(context.task().variables(), &self.constraints, point, sides);
        let is_sparse =
            sparse.unwrap_or_else(|| self.is_sparse_due(point.len())) && self.has_sparse(context);
        let mut point = point.to_vec();
        context.counts().local_searches += 1;
        let is_better = if is_sparse {
            self.descend_sparse(&mut point, &mut ranges, start, context)
        } else {
            if start == Start::Random {
                scatter(&mut self.random, &mut point, &ranges);
            }
            let value = self.dense.minimize(&mut point, &ranges, best);
            context.spend(self.dense.take_work());
            value.is_some_and(|value| is_gain(value, best)) && context.try_point(&point)
        };
        self.work[usize::from(is_sparse)] += context.work() - work;
        is_better
    }

    fn is_sparse_due(&self, variables: usize) -> bool {
        let [dense, sparse] = self.work;
        match variables {
            ..=SMALL => HEAD_START + SECOND_SHARE * sparse < dense,
            _ if variables <= MAX_DENSE => {
                sparse <= HEAD_START + SECOND_SHARE * (dense + DENSE_WORK * variables.pow(3) as u64)
            }
            _ => true,
        }
    }

    fn has_sparse(&mut self, context: &mut Context) -> bool {
        let build = || {
            let memory = MEMORY + MEMORY_FACTOR * context.task().shared_bytes();
            let solver = LocalSolver::new(&self.constraints, memory.min(context.free_room() / 2))?;
            context.claim(solver.bytes()).then(|| (solver, Narrower::new(&self.constraints)))
        };
        self.sparse.get_or_insert_with(build).is_some()
    }

    fn descend_sparse(
        &mut self,
        point: &mut [f64],
        ranges: &mut [[f64; 2]],
        start: Start,
        context: &mut Context,
    ) -> bool {
        let Some(Some((solver, narrower))) = &mut self.sparse else { return false };
        let is_open = narrower.narrow(&self.constraints, ranges);
        context.spend(std::mem::take(&mut narrower.work));
        if !is_open {
            return false;
        } else if start == Start::Random {
            scatter(&mut self.random, point, ranges);
        }
        for (x, &range) in point.iter_mut().zip(&*ranges).filter(|(x, _)| is_remote(**x)) {
            *x = sample(&mut self.random, range);
        }
        let (best, goal) = (context.best(), context.goal());
        let tolerance = (TOLERANCE_SHARE * goal.relative.max(goal.absolute))
            .clamp(TOLERANCES[0], TOLERANCES[1]);
        let cold = Settings::default().tolerance(tolerance).wanted(best);
        let warm = cold.barrier(WARM_BARRIER);
        let mut outcome =
            solver.minimize(point, ranges, if start == Start::Near { warm } else { cold });
        for _ in 0..SAMPLES {
            if outcome.stop == Stop::Undefined {
                point
                    .iter_mut()
                    .zip(&*ranges)
                    .for_each(|(x, &range)| *x = sample(&mut self.random, range));
                outcome = solver.minimize(point, ranges, cold);
            }
        }
        if outcome.stop == Stop::Budget && outcome.evaluations == 0 {
            // The factor does not fit.
            self.sparse = Some(None);
            return false;
        }
        let mut retreats = RETREATS.into_iter();
        loop {
            context.spend(solver.take_work());
            let is_promising = is_gain(outcome.value + tolerance * outcome.value.abs(), best)
                && outcome.stop != Stop::Hopeless;
            if !is_promising || solver.method().violation() > NEARLY_FEASIBLE {
                return false;
            } else if context.try_point(point) {
                if outcome.stop == Stop::Converged && retreats.len() == RETREATS.len() {
                    self.converged = context.best();
                }
                return true;
            }
            let Some(tolerance) = retreats.next() else { return false };
            outcome = solver.minimize(point, ranges, warm.tolerance(tolerance));
        }
    }
}

fn is_gain(value: f64, best: f64) -> bool {
    value + PROOF_LOSS * value.abs() < best
}

/// Draws all variables anew, or else a random share of them, which leads to a nearby minimizer.
fn scatter(random: &mut Rng, point: &mut [f64], ranges: &[[f64; 2]]) {
    let share = if random.bool() { 1.0 } else { 0.5 * random.f64() };
    for (x, &range) in point.iter_mut().zip(ranges) {
        if random.f64() < share {
            *x = sample(random, range);
        }
    }
}
