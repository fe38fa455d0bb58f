//! The searches that make a paving: a survey of where the set is, and then one at the given
//! widths, or ever finer ones until a default effort is spent.

use crate::condition::Condition;
use crate::grid::Grid;
use crate::kind::Kind;
use crate::limits::Limits;
use crate::search::{Effort, Outcome, pave};
use crate::set::{MAX_DENSE, Set};
use crate::store::{hull, volume};
use crate::window::window;
use infimum_expr::{Evaluator, Problem, Sense};
use infimum_interval::{Interval, IntervalBox, Regularity};
use infimum_search::effort::MILLISECOND;
use infimum_search::{Task, cut_of};
use std::sync::Arc;

/// For cutting unbounded sides, and for proving bounds where that leaves some.
const SURVEY: Effort = Effort { boxes: 5_000, work: 50 * MILLISECOND };
const CONFINEMENT: u64 = 100 * MILLISECOND;
/// Beyond this, an infinite value of a formula is put down to overflow even beside a pole.
const HUGE: f64 = 1e30;

/// The default effort where the boundary is a curve, which then looks smooth, and where it has more
/// dimensions. A search is given up at `OVERRUN` times as much.
const CURVE: Effort = Effort { boxes: 6_000, work: 150 * MILLISECOND };
const SURFACE: Effort = Effort { boxes: 100_000, ..CURVE };
const OVERRUN: u64 = 3;
/// From one search to the next, the widths shrink by a factor between these.
const LEAST_REFINEMENT: f64 = 1.3;
const MAX_REFINEMENT: f64 = 8.0;
/// The default cuts the set in at most this many parts along a variable, in this many searches.
const MAX_PARTS: f64 = 1e9;
const MAX_SEARCHES: usize = 200;
/// Below this share of a coordinate, or this share of its bounds' distance or of `NEAR_ZERO`,
/// rounding errors make up a boundary.
const RELATIVE_NOISE: f64 = 1e-13;
const ABSOLUTE_NOISE: f64 = 1e-9;
const NEAR_ZERO: f64 = 1e-5;

/// A variable that one width for all would leave uncut gets as many parts as the longest, up to
/// this many, if that is this many times as long, and if it moves some formula by at least this
/// share of what any variable does.
const BALANCED_PARTS: f64 = 16.0;
const LEAST_RATIO: f64 = 8.0;
const LEAST_EFFECT: f64 = 0.125;

/// The widths that the caller asks for.
#[derive(Clone, Debug, Default)]
pub(crate) enum Widths {
    #[default]
    Automatic,
    Same(f64),
    Each(Vec<f64>),
}

/// Paves `set`, which is compiled from `problem`.
pub(crate) fn solve(
    problem: &Problem,
    set: &Arc<Set>,
    widths: &Widths,
    limits: &mut Limits,
) -> Outcome {
    let survey = survey(problem, set, limits);
    let extent = Extent::of(set, &survey);
    let widths = match widths {
        Widths::Automatic => return refine(set, survey, limits),
        Widths::Each(widths) => widths.clone(),
        Widths::Same(width) => {
            let balanced = limits.guard(|| balance(set, &extent.all, *width));
            balanced.unwrap_or_else(|| vec![*width; set.dimension()])
        }
    };
    let grid = Grid { window: window(set, &extent.boundary, &widths, limits), widths };
    match limits.reached.is_some() || survey.store.boundary.is_empty() {
        true => Outcome { grid, ..survey },
        false => pave(set, &extent.all, grid, Effort::ANY, limits),
    }
}

/// A paving in which only the unbounded sides are cut.
fn survey(problem: &Problem, set: &Arc<Set>, limits: &mut Limits) -> Outcome {
    let grid = || Grid::coarsest(set.dimension());
    let first = pave(set, &set.domain, grid(), SURVEY, limits);
    let extent = Extent::of(set, &first);
    let is_bounded = extent.boundary.iter().all(|side| side.is_bounded());
    if limits.reached.is_some()
        || first.store.boundary.is_empty()
        || (is_bounded && limits.guard(|| overflows(set, &extent.boundary)) != Some(true))
    {
        return first;
    }
    let confine = || {
        // The objective's domain must not restrict the set.
        let mut problem = problem.clone();
        let zero = problem.graph_mut().float(0.0);
        problem.set_objective(Sense::Minimize, zero);
        let (center, mut effort) =
            (vec![0.0; set.dimension()], infimum_unbounded::Effort::up_to(CONFINEMENT));
        infimum_unbounded::confine(&Task::new(problem), &extent.all, 0.0, &center, &mut effort)
    };
    let Some(bounds) = limits.guard(confine).filter(|bounds| *bounds != extent.all) else {
        return first;
    };
    let tight = |(variable, kind): (usize, &Kind)| match kind {
        Kind::Fixed => set.domain[variable],
        _ => kind.tighten(bounds[variable].intersect(extent.all[variable])),
    };
    let domain: IntervalBox = set.kinds.iter().enumerate().map(tight).collect();
    pave(set, &domain, grid(), SURVEY, limits)
}

/// Whether some operation overflows on a bounded box, which is then no better than an unbounded one.
fn overflows(set: &Set, sides: &[Interval]) -> bool {
    set.conditions.iter().any(|Condition { tape, variables, .. }| {
        let mut evaluator: Evaluator<Interval> = Evaluator::new(tape);
        evaluator.inputs_mut().iter_mut().zip(variables).for_each(|(input, &i)| *input = sides[i]);
        evaluator.compute(0..1);
        let has_no_pole = evaluator.regularity(1).at_least(Regularity::Defined) & 1 == 1;
        let values = &evaluator.slots()[..tape.first_result() + tape.prefix(1)];
        values.iter().any(|value| value.mag() == f64::INFINITY)
            && (has_no_pole || variables.iter().any(|&i| sides[i].mag() > HUGE))
    })
}

/// The hulls of a paving.
struct Extent {
    all: IntervalBox,
    boundary: IntervalBox,
}

impl Extent {
    fn of(set: &Set, outcome: &Outcome) -> Self {
        let boundary = hull(&outcome.store.boundary, set.dimension());
        Self { all: hull(&outcome.store.inner, set.dimension()).hull(&boundary), boundary }
    }

    /// The length of the set along `variable`, or of its boundary within `window`.
    fn size(&self, variable: usize, window: Interval) -> f64 {
        let side = match self.all[variable].is_bounded() {
            true => self.all[variable],
            false => self.boundary[variable].intersect(window),
        };
        side.width().min(f64::MAX)
    }
}

/// `width` for each variable, but less for one of a far smaller scale than another.
fn balance(set: &Set, domain: &[Interval], width: f64) -> Vec<f64> {
    let mut widths = vec![width; set.dimension()];
    let longest = set.free.iter().fold(0.0, |longest, &i| domain[i].width().max(longest));
    let parts = (longest / width).min(BALANCED_PARTS);
    let is_small = |i: usize| {
        set.kinds[i] == Kind::Real && domain[i].width() < (2.0 * width).min(longest / LEAST_RATIO)
    };
    if !set.free.iter().any(|&i| is_small(i)) || set.dimension() > MAX_DENSE {
        return widths;
    }
    for condition in set.conditions.iter().filter(|condition| condition.variables.len() > 1) {
        let mut evaluator: Evaluator<Interval> = Evaluator::new(&condition.tape);
        // The change of the formula along one variable, through a point near the middle.
        let effect = |&moved: &usize| {
            for (input, &i) in evaluator.inputs_mut().iter_mut().zip(&condition.variables) {
                *input =
                    cut_of(domain[i]).filter(|_| i != moved).map_or(domain[i], Interval::point);
            }
            evaluator.compute(0..1);
            evaluator.output(0).width()
        };
        let effects: Vec<f64> = condition.variables.iter().map(effect).collect();
        let greatest = effects.iter().fold(0.0, |greatest, effect| effect.max(greatest));
        for (&i, &effect) in condition.variables.iter().zip(&effects) {
            if is_small(i) && effect > LEAST_EFFECT * greatest {
                widths[i] = (domain[i].width() / parts).max(noise(set, i, domain[i])).min(width);
            }
        }
    }
    widths
}

/// The least width that is worth choosing for a variable that lies in `side`.
fn noise(set: &Set, variable: usize, side: Interval) -> f64 {
    let magnitude = if side.is_bounded() { side.mag() } else { side.mig() };
    let near_zero = set.domain[variable].width().min(NEAR_ZERO);
    (RELATIVE_NOISE * magnitude).max(ABSOLUTE_NOISE * near_zero).max(f64::MIN_POSITIVE)
}

/// Paves again and again, each time within the hull of the last paving and with widths in
/// proportion to it, until a finer one would take more than the default effort.
fn refine(set: &Arc<Set>, mut last: Outcome, limits: &mut Limits) -> Outcome {
    let dimensions = set.free.len().saturating_sub(set.equations.max(1)).max(1);
    let goal = if dimensions == 1 { CURVE } else { SURFACE };
    let most = Effort { boxes: OVERRUN * goal.boxes, work: OVERRUN * goal.work };
    let window = window(set, &Extent::of(set, &last).boundary, &vec![0.0; set.dimension()], limits);
    let mut work_left = 2 * most.work;
    for round in 0..MAX_SEARCHES {
        if limits.reached.is_some() || last.store.boundary.is_empty() {
            break;
        }
        let extent = Extent::of(set, &last);
        // Tiling the slivers along the bounds would tell nothing more.
        if last.store.slivers * set.dimension() == last.store.boundary.len()
            && extent.boundary.iter().all(|side| side.is_bounded())
        {
            break;
        }
        let size = |i: usize| extent.size(i, window[i]);
        let floor = |i: usize| match set.kinds[i] {
            Kind::Integer => noise(set, i, extent.all[i]).max(1.0),
            _ => noise(set, i, extent.all[i]),
        };
        // The mean number of parts along the variables that could have more.
        let coarse = set.free.iter().filter(|&&i| size(i).min(last.grid.widths[i]) > floor(i));
        let logarithms: Vec<f64> =
            coarse.map(|&i| (size(i) / last.grid.widths[i]).max(1.0).ln()).collect();
        let parts = (logarithms.iter().sum::<f64>() / logarithms.len().max(1) as f64).exp();
        let room = (goal.boxes as f64 / last.spent.boxes as f64)
            .min(goal.work as f64 / last.spent.work as f64);
        let factor = room.powf(1.0 / dimensions as f64).min(MAX_REFINEMENT).min(MAX_PARTS / parts);
        if round > 0 && (factor < LEAST_REFINEMENT || logarithms.is_empty() || work_left == 0) {
            break;
        }
        let parts = (parts * factor).max(LEAST_REFINEMENT);
        let widths =
            (0..set.dimension()).map(|i| rounded((size(i) / parts).max(floor(i)))).collect();
        limits.memory = limits.memory.saturating_sub(last.store.bytes());
        let next = pave(set, &extent.all, Grid { widths, window: window.clone() }, most, limits);
        limits.memory += last.store.bytes();
        work_left = work_left.saturating_sub(next.spent.work);
        if !next.is_finished {
            let gap = |outcome: &Outcome| volume(&outcome.store.boundary, &set.kinds).hi();
            // Boxes that are left waiting have no proofs of pieces.
            let is_better = round == 0 || (!set.has_pieces() && gap(&next) < gap(&last));
            return if is_better { next } else { last };
        }
        last = next;
    }
    last
}

/// `width` to two digits, which a user can read and give again.
fn rounded(width: f64) -> f64 {
    format!("{width:.1e}").parse().map_or(width, |near: f64| near.min(f64::MAX))
}
