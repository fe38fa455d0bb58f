//! The proof that a tiny box around a guess holds a feasible point (Kearfott 1998).

use super::active::{ActiveSet, Aim};
use super::enclosures::Enclosures;
use super::existence::enclose_root;
use super::implied::{Comparison, Exact, implies};
use infimum_interval::Interval;
use infimum_search::{Finding, Task, allowed_near};

/// A row that misses its range by this many rounding errors is violated, and not in doubt.
const VIOLATED: f64 = 1e3;
/// The most that Newton's method may move a variable, relative to its size or to 1.
const MAX_MOVE: f64 = 1e-4;
/// An equation with a smaller share in a row's gradient is not needed to imply that row.
const NEEDED_SHARE: f64 = 1e-11;

/// Tries each aim in turn, from where the last one ended, and leaves in `point` the one that is
/// proved or in doubt.
pub(super) fn certify(
    values: &mut Enclosures,
    task: &Task,
    point: &mut [f64],
    aims: &[Aim],
) -> Finding {
    let constraints = values.constraints.clone();
    let (variables, rows) = (task.variables(), &constraints.rows);
    // No aim moves an integer, so they must be whole from the start.
    if constraints.integers.iter().any(|&index| point[index].fract() != 0.0) {
        return Finding::Nothing;
    }
    let (mut trial, mut urgency) = (point.to_vec(), vec![0; rows.len()]);
    let (mut finding, mut refused) = (Finding::Nothing, None);
    let read = |to: &mut [f64], sides: &[Interval]| {
        for ((x, variable), side) in to.iter_mut().zip(variables).zip(sides) {
            *x = allowed_near(variable, side.mid()).mid();
        }
    };
    for &aim in aims {
        let Some(mut active) = ActiveSet::new(values, variables, &trial, aim, &urgency) else {
            break;
        };
        let choice = Some((active.sides.clone(), active.basis.rows.clone(), aim.margin));
        if choice == refused {
            continue;
        }
        // A nearly singular basis throws the point away, and a later aim may not have it.
        let is_near =
            |(side, x): (&Interval, &f64)| (side.mid() - x).abs() <= MAX_MOVE * x.abs().max(1.0);
        if active.polish(values).is_none() || !active.sides.iter().zip(&trial).all(is_near) {
            continue;
        }
        read(&mut trial, &active.sides);
        let mut seems_feasible = is_within_bounds(task, &active);
        if let Some(cost) = values.feasible_cost().filter(|_| seems_feasible) {
            point.copy_from_slice(&trial);
            return Finding::Proved(cost);
        }
        for (index, row) in rows.iter().enumerate() {
            let is_near = values.value(index).overlaps(row.outer + spread(&active, index));
            urgency[index] += u8::from(!is_near || aim.margin > 0.0 && !values.holds(index));
            seems_feasible &= is_near;
        }

        if seems_feasible {
            let estimate = values.value(constraints.cost());
            refused = Some((active.sides.clone(), active.basis.rows.clone(), aim.margin));
            if let Some(cost) = verify(values, task, &mut active, aim.margin == 0.0) {
                point.copy_from_slice(&trial);
                return Finding::Proved(cost);
            } else if estimate.is_bounded() && finding == Finding::Nothing {
                point.copy_from_slice(&trial);
                finding = Finding::Doubtful(estimate.mid());
            }
        }
    }
    finding
}

fn is_within_bounds(task: &Task, active: &ActiveSet) -> bool {
    active
        .basis
        .columns
        .iter()
        .all(|&index| active.sides[index].is_subset(task.variables()[index].inner()))
}

/// An upper bound of the cost at a feasible point. The latest evaluation must be on the sides.
///
/// Conditions: a box holds a solution of the equations, and lies within the bounds. Every function
/// is defined on all of it. Each row is an equation whose value it allows, or holds on all of the
/// box, or is implied by the equations, which only an `exact` attempt tries to show.
fn verify(
    values: &mut Enclosures,
    task: &Task,
    active: &mut ActiveSet,
    exact: bool,
) -> Option<f64> {
    let constraints = values.constraints.clone();
    let mut is_solved = vec![false; constraints.rows.len()];
    active.equations.iter().for_each(|equation| is_solved[equation.row] = equation.is_allowed);
    let is_open = |values: &Enclosures, row: usize| !is_solved[row] && !values.holds(row);
    // Widening the box cannot help a row that fails at its center.
    let may_hold = |row: usize| {
        exact && values.value(row).overlaps(constraints.rows[row].outer + spread(active, row))
    };
    (0..is_solved.len()).all(|row| !is_open(values, row) || may_hold(row)).then_some(())?;
    if !active.equations.is_empty() {
        let equations: Vec<_> =
            active.equations.iter().map(|equation| (equation.row, equation.enclosure)).collect();

        enclose_root(values, &mut active.sides, &equations, &active.basis, &active.room)?;

        is_within_bounds(task, active).then_some(())?;
        values.evaluate(&active.sides);
    }
    let cost = values.cost()?;
    let open: Vec<usize> = (0..is_solved.len()).filter(|&row| is_open(values, row)).collect();

    if open.is_empty() {
        return Some(cost);
    }
    let mut claims: Vec<(Comparison, bool)> = Vec::new();
    for &index in exact.then_some(&open)? {
        let (row, value) = (&constraints.rows[index], values.value(index));
        value.overlaps(row.outer).then_some(())?;
        let is_clear = [
            row.lower.is_none_or(|lower| value.lo() > lower.hi()),
            row.upper.is_none_or(|upper| value.hi() < upper.lo()),
        ];
        for side in (0..2).filter(|&side| !is_clear[side]) {
            let bound = row.bound_nodes[side].filter(|_| row.strict[side].is_none())?;
            claims.push(((row.node, Exact::Node(bound)), side == 1));
        }
    }
    let equations = needed(values, active, &open);
    let (is_implied, work) = implies(task.problem().graph(), &active.values, equations, claims);

    values.work += work;
    is_implied.then_some(cost)
}

fn spread(active: &ActiveSet, row: usize) -> Interval {
    Interval::new(-VIOLATED * active.noise[row], VIOLATED * active.noise[row])
}

/// The equations of whose gradients those of `rows` are combinations.
fn needed(values: &mut Enclosures, active: &ActiveSet, rows: &[usize]) -> Vec<Comparison> {
    values.differentiate();
    let mut is_needed = vec![false; active.equations.len()];
    for &row in rows {
        let mut shares = vec![0.0; is_needed.len()];
        for (variable, partial) in values.partials(row).filter(|(_, partial)| partial.is_bounded())
        {
            // A derivative that is 0 only at this point still says that the variable matters.
            let slope =
                if partial.contains(0.0) { f64::from(partial.mag() > 0.0) } else { partial.mid() };
            active.basis.places[variable].into_iter().for_each(|place| shares[place] = slope);
        }
        values.work += (active.basis.solve_transposed(&mut shares) / 4) as u64;
        let largest = shares.iter().fold(0.0, |largest: f64, share| largest.max(share.abs()));
        is_needed
            .iter_mut()
            .zip(shares)
            .for_each(|(is, share)| *is |= share.abs() > NEEDED_SHARE * largest);
    }
    let equations = active.equations.iter().zip(is_needed).filter(|&(_, is_needed)| is_needed);
    equations
        .map(|(equation, _)| (values.constraints.rows[equation.row].node, equation.value))
        .collect()
}
