//! Where the local solver starts, and the ranges that it is given. No proof rests on this.

use crate::program::Program;
use infimum_expr::Tape;
use infimum_interval::Interval;
use infimum_search::Context;

/// The solver starts near 0 in a side that is wider than this, and otherwise in the middle.
const WIDE: f64 = 1e3;
/// A variable that propagation confines to this relative width is fixed.
const THIN: f64 = 1e-12;

/// The ranges of the variables and the rows, given a box that holds the `feasible` points.
///
/// A variable is fixed if it occurs nowhere, or if the constraints fix it: it would leave the solver
/// no interior, and the end of a row that fixes it may not have been kept.
pub(crate) fn ranges(program: &Program, feasible: &[Interval]) -> Vec<[f64; 2]> {
    let is_used = program.used();
    let bounds = |(i, side): (usize, &Interval)| match program.variables[i].inner() {
        inner if inner.is_empty() => Interval::point(side.mid()),
        inner if !is_used[i] || side.width() <= THIN * side.mig() => {
            Interval::point(center(*side).clamp(inner.lo(), inner.hi()))
        }
        inner => inner,
    };
    let all = feasible.iter().enumerate().map(bounds).chain(program.ranges.iter().copied());
    all.map(|range| [range.lo(), range.hi()]).collect()
}

/// The search's best point, or else one in the middle of the `feasible` box. Each kink's variable
/// starts at its value.
pub(crate) fn point(program: &Program, feasible: &[Interval], context: &Context) -> Vec<f64> {
    let task = context.task();
    let middle = || feasible[..task.dimension()].iter().map(|&side| center(side)).collect();
    let mut point = context.best_point().unwrap_or_else(middle);
    if !program.kinks.is_empty() {
        let values =
            Tape::new(task.problem().graph(), task.dimension(), &program.kinks).eval(&point);
        point.extend(values.into_iter().map(|value| if value.is_finite() { value } else { 0.0 }));
    }
    point
}

fn center(side: Interval) -> f64 {
    match side.width() <= WIDE {
        true => side.mid(),
        false => 0.0_f64.max(side.lo() + 1.0).min(side.hi() - 1.0),
    }
}
