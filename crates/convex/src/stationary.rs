//! The one minimizer of a strictly convex cost under bounds, to nearly full precision.

use crate::curvature::{
    Curvature, dense, diagonal_below, factoring_work, inverse, lies_above, steps_within,
};
use crate::program::{Program, is_fixed};

use infimum_interval::{Interval, Number};
use infimum_newton::nalgebra::DVector;

/// From the end of an interior point method, this many steps reach the rounding errors.
const NEWTON_STEPS: usize = 3;
/// A box whose relative radius is larger than this is no better than the one of the sublevel set.
const MAX_RADIUS: f64 = 1e-6;

/// A box that holds the only minimizer, and a lower bound of the minimum.
pub(crate) struct Isolated {
    pub sides: Vec<Interval>,
    pub lower: f64,
}

/// Moves `point` by projected Newton steps, and returns the variables that no bound holds.
pub(crate) fn polish(
    program: &mut Program,
    curvature: &mut Curvature,
    point: &mut [f64],
) -> Option<Vec<usize>> {
    let mut free: Vec<usize> = Vec::new();
    for _ in 0..NEWTON_STEPS {
        let slopes =
            gradient(program, &point.iter().map(|&x| Interval::point(x)).collect::<Vec<_>>())?;
        let (hessian, mut diagonal) =
            (curvature.at(program, point, &[1.0]), vec![0.0; point.len()]);
        hessian
            .iter()
            .filter(|((i, j), _)| i == j)
            .for_each(|&((i, _), entry)| diagonal[i] = entry);
        free.clear();
        for (i, variable) in program.variables.iter().enumerate() {
            let (slope, inner) = (slopes[i].mid(), variable.inner());
            let end = if slope > 0.0 { inner.lo() } else { inner.hi() };
            match slope.abs() > diagonal[i] * (end - point[i]).abs() && !slopes[i].contains(0.0) {
                _ if is_fixed(variable) => {}
                true => point[i] = end,
                false => free.push(i),
            }
        }
        curvature.fits(free.len()).then_some(())?;
        program.work += factoring_work(free.len());
        let right = DVector::from_iterator(free.len(), free.iter().map(|&i| slopes[i].mid()));
        let steps = dense(&hessian, &free).cholesky()?.solve(&right);
        for (&i, step) in free.iter().zip(&steps) {
            let inner = program.variables[i].inner();
            point[i] = (point[i] - step).max(inner.lo()).min(inner.hi());
        }
    }
    point.iter().all(|x| x.is_finite()).then_some(free)
}

/// Proves that the only minimizer is near `point`, with all but the `free` variables on a bound.
///
/// Conditions: the program has only bounds. Around the box the cost is smooth, it rises strictly
/// from each bound that holds a variable, and its Hessian in the others is above a diagonal `D > 0`.
/// The least point of the box, at a step `d` from the center with gradient `g`, then has
/// `dᵀ D d ≤ -g · d`. So it is on no face but the domain's, and by convexity it is the least of all.
pub(crate) fn isolate(
    program: &mut Program,
    curvature: &mut Curvature,
    point: &[f64],
    free: &[usize],
) -> Option<Isolated> {
    (program.is_exact && program.ranges.is_empty()).then_some(())?;
    let mut center: Vec<Interval> = Vec::with_capacity(point.len());
    // The variables on a bound, each with the sign that its slope must have.
    let mut held: Vec<(usize, f64)> = Vec::new();
    for (i, (variable, &x)) in program.variables.iter().zip(point).enumerate() {
        center.push(if is_fixed(variable) {
            variable.outer()
        } else if free.binary_search(&i).is_ok() {
            variable.inner().contains(x).then(|| Interval::point(x))?
        } else {
            let is_low = x == variable.inner().lo();
            held.push((i, if is_low { 1.0 } else { -1.0 }));
            if is_low { variable.lower()? } else { variable.upper()? }
        });
    }
    let slopes = gradient(program, &center)?;
    let value = *program.values.output(0);
    let diagonal = diagonal_below(&inverse(
        dense(&curvature.at(program, point, &[1.0]), free),
        &mut program.work,
    )?)?;
    let total: Interval =
        free.iter().zip(&diagonal).map(|(&i, &entry)| slopes[i].sqr() / entry).sum();
    let (mut sides, mut trial) = (center.clone(), center.clone());
    for (&i, &entry) in free.iter().zip(&diagonal) {
        let (steps, outer) = (steps_within(total, entry), program.variables[i].outer());
        (steps.hi() <= MAX_RADIUS * point[i].abs().max(1.0)).then_some(())?;
        let side = center[i] + steps;
        sides[i] = side.intersect(outer);
        trial[i] = Interval::new(side.lo().next_down(), side.hi().next_up()).intersect(outer);
    }
    let hessian = curvature.on(program, &trial, &[1.0])?;
    let on_trial = latest_gradient(program);
    held.iter().all(|&(i, sign)| (on_trial[i] * sign).lo() > 0.0).then_some(())?;
    lies_above(dense(&hessian, free), &diagonal, &mut program.work).then_some(())?;
    let lower = free.iter().fold(value, |sum, &i| sum + slopes[i] * (sides[i] - center[i])).lo();
    Some(Isolated { sides, lower })
}

fn gradient(program: &mut Program, sides: &[Interval]) -> Option<Vec<Interval>> {
    program.evaluate(sides).then(|| latest_gradient(program))
}

fn latest_gradient(program: &Program) -> Vec<Interval> {
    let mut slopes = vec![Interval::ZERO; program.variables.len()];
    program
        .gradient(program.constraints.cost())
        .for_each(|(variable, slope)| slopes[variable] = slope);
    slopes
}
