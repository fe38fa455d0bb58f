//! Bounds that follow from the constraints, by HC4-Revise (Benhamou et al. 1999).

use infimum_bound::Propagator;
use infimum_expr::{Evaluator, Relation, Tape};
use infimum_interval::{Enclosure, Interval};
use infimum_search::Task;

/// An evaluation in scalar intervals takes this many times the work of one in a batch.
pub(crate) const SCALAR_WORK: u64 = 2;
/// Propagation is repeated while it makes ends finite, but not along a longer chain than this.
const MAX_ROUNDS: usize = 50;
/// The work of putting a node on a tape.
const TAPE_WORK: u64 = 20;

/// A box that holds every point of `sides` where the first outputs are in their `ranges`; `None` if
/// there is no such point.
pub(crate) fn propagate(
    values: &mut Evaluator<Interval>,
    ranges: &[Interval],
    mut sides: Vec<Interval>,
    work: &mut u64,
) -> Option<Vec<Interval>> {
    let mut propagator = Propagator::new(values.tape());
    let infinite_ends = |sides: &[Interval]| {
        sides.iter().flat_map(|side| [side.lo(), side.hi()]).filter(|end| end.is_infinite()).count()
    };
    for _ in 0..MAX_ROUNDS {
        *work += 3 * SCALAR_WORK * (values.tape().prefix(ranges.len()) + sides.len()) as u64;
        values.inputs_mut().copy_from_slice(&sides);
        values.compute(0..ranges.len());
        for (output, range) in ranges.iter().enumerate() {
            propagator.require(values, output, range);
        }
        (propagator.backward(values, ranges.len()) == 0).then_some(())?;
        let before = infinite_ends(&sides);
        sides.copy_from_slice(values.inputs_mut());
        if [0, before].contains(&infinite_ends(&sides)) {
            break;
        }
    }
    Some(sides)
}

/// The task's box, cut at 0 in each variable that has one sign at all feasible points; `None` if
/// that cuts nothing. Convexity mostly depends on signs, and tighter bounds would leave no interior.
pub(crate) fn with_implied_signs(task: &Task, work: &mut u64) -> Option<Vec<Interval>> {
    let (problem, outer) = (task.problem(), task.problem().outer_box().to_vec());
    let straddles = |side: &Interval| Interval::ZERO.is_interior(*side);
    (problem.is_constrained() && outer.iter().any(straddles)).then_some(())?;
    let range = |relation| {
        if relation == Relation::Equal { Interval::ZERO } else { Interval::ZERO.and_below() }
    };
    let (bodies, ranges): (Vec<_>, Vec<_>) =
        problem.constraints().iter().map(|one| (one.body, range(one.relation))).unzip();
    let mut values = Evaluator::new(&Tape::new(problem.graph(), outer.len(), &bodies));
    *work += TAPE_WORK * values.slots().len() as u64;
    let implied = propagate(&mut values, &ranges, outer.clone(), work)?;
    let cut = |(&side, implied): (&Interval, Interval)| match straddles(&side) {
        true if implied.lo() >= 0.0 => side.intersect(Interval::NONNEGATIVE),
        true if implied.hi() <= 0.0 => side.intersect(-Interval::NONNEGATIVE),
        _ => side,
    };
    Some(outer.iter().zip(implied).map(cut).collect()).filter(|sides| *sides != outer)
}
