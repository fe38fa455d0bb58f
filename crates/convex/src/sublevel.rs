//! Enclosing the points of low cost, also where no bound confines the variables.
//!
//! Let `S` be the feasible points of the [`Tangents`]' program, in an outer box, whose cost is at
//! most a level. It is convex and holds the point. The part of `S` in a trial box around that point
//! lies in an [`Ellipsoid`]. If that meets no face of the trial box but those of the outer box, then
//! all of `S` lies in it, because `S` is connected.

use crate::curvature::{Curvature, diagonal_below, lies_above, steps_within};
use crate::ellipsoid::{Ellipsoid, LEAST_SIZE};
use crate::program::Program;
use crate::tangents::Tangents;
use infimum_interval::Interval;

/// A trial box is this many times as large as the latest ellipsoid needs.
const INFLATION: f64 = 1.5;
const MAX_TRIALS: usize = 3;

/// A box that holds all of `S`. Conditions: `outer` holds the point, and `level` is not below its
/// cost.
pub(crate) fn enclose(
    program: &mut Program,
    curvature: &mut Curvature,
    tangents: &Tangents,
    outer: &[Interval],
    level: f64,
) -> Option<Vec<Interval>> {
    let point = &tangents.point;
    debug_assert!(
        tangents.cost.hi() <= level && outer.iter().zip(point).all(|(side, &x)| side.contains(x))
    );
    let (weights, is_used) = (tangents.weights(), program.used());
    let hessian = curvature.at(program, point, &weights);
    let (mut trial, mut first_cap) = (tangents.surroundings(outer), 0);
    for round in 0..=MAX_TRIALS {
        let (mut ellipsoid, mut sides) =
            Ellipsoid::new(program, curvature, tangents, [&trial, outer], level)?;
        let diagonal =
            diagonal_below(&ellipsoid.invert(&hessian, first_cap, &mut program.work)?)?;
        let total = ellipsoid.total();
        for (&i, &entry) in ellipsoid.free.iter().zip(&diagonal) {
            sides[i] = sides[i].intersect(steps_within(total, entry) + point[i]);
        }
        if round > 0 && (0..sides.len()).all(|i| is_inside(sides[i], trial[i], outer[i])) {
            // The Hessian of a convex function only adds to the matrix, so it may be left out.
            let enclosed =
                if hessian.is_empty() { None } else { curvature.on(program, &trial, &weights) };
            let matrix = ellipsoid.matrix(&enclosed.unwrap_or_default(), &mut program.work, |x| x);
            return lies_above(matrix, &diagonal, &mut program.work).then_some(sides);
        }
        first_cap = ellipsoid.cap;
        for (i, &x) in point.iter().enumerate() {
            let least = Interval::new(-1.0, 1.0) * (4.0 * f64::EPSILON * x.abs() + LEAST_SIZE);
            let inflated = (sides[i] - x) * INFLATION + least + x;
            trial[i] = if is_used[i] { inflated.intersect(outer[i]) } else { outer[i] };
        }
    }
    None
}

/// Whether `side` touches no end of `trial` that is not one of `outer`.
fn is_inside(side: Interval, trial: Interval, outer: Interval) -> bool {
    (trial.lo() < side.lo() || trial.lo() == outer.lo())
        && (side.hi() < trial.hi() || trial.hi() == outer.hi())
}
