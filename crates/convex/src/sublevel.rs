//! Enclosing the points of low cost, also where no bound confines the variables.
//!
//! Let `S` be the feasible points of the [`Tangents`]' program, in an outer box, whose cost is at
//! most a level. It is convex and holds the point. On a trial box around that point, the dual bound
//! is `gap` below the level, and each term that it leaves out is at most `gap`: the slack of each
//! row and each bound times its multiplier, and `½ dᵀ H d`, with `H` the Lagrangian's Hessian. A
//! weighted sum of their squares is an ellipsoid. If that meets no face of the trial box but those of
//! the outer box, then all of `S` lies in it, because `S` is connected.

use crate::curvature::{Curvature, Entries, dense, diagonal_below, lies_above, steps_within};
use crate::program::Program;
use crate::tangents::Tangents;
use infimum_expr::Stop;
use infimum_interval::{Interval, Number};
use infimum_verify::DMatrix;

/// The radius of the box from which the first trial box is predicted, relative to the point or 1.
const FIRST_RADIUS: f64 = 1e-7;
/// A trial box is this many times as large as the latest ellipsoid needs.
const INFLATION: f64 = 2.0;
const MAX_TRIALS: usize = 3;
/// A linear variable that its reduced cost confines to this relative width counts as a constant.
const PINNED: f64 = 1e-6;
/// Rows that are far stiffer than the rest make the ellipsoid too flat to verify. Their weights are
/// capped at this over the gap, and then at less by this factor each time.
const FIRST_CAP: f64 = 1e2;
const CAP_FACTOR: f64 = 1e-3;
const MAX_CAPS: usize = 9;
/// Keeps weights finite, where a gap or a range is 0.
const LEAST_SIZE: f64 = 1e-30;

/// A box that holds all of `S`. Conditions: `outer` holds the point, and `level` is not below its
/// cost.
pub(crate) fn enclose(
    program: &mut Program,
    curvature: &mut Curvature,
    tangents: &Tangents,
    outer: &[Interval],
    level: f64,
) -> Option<Vec<Interval>> {
    debug_assert!(
        tangents.cost.hi() <= level
            && outer.iter().zip(&tangents.point).all(|(side, &x)| side.contains(x))
    );
    let weights: Vec<f64> = tangents.rows.iter().map(|row| row.multiplier).chain([1.0]).collect();
    let hessian = curvature.at(program, &tangents.point, &weights);
    let (is_used, is_curved) = (program.used(), curvature.curved());
    let around = |steps: &dyn Fn(usize, f64) -> Interval| -> Vec<Interval> {
        let side = |(i, &x): (usize, &f64)| {
            if is_used[i] { (steps(i, x) + x).intersect(outer[i]) } else { outer[i] }
        };
        tangents.point.iter().enumerate().map(side).collect()
    };
    let unit = Interval::new(-1.0, 1.0);
    let mut trial = around(&|_, x| unit * (FIRST_RADIUS * x.abs().max(1.0)));
    let mut first_cap = 0;
    for round in 0..=MAX_TRIALS {
        let gap = tangents.gap(&trial, level)?.max(LEAST_SIZE);
        let mut sides = tangents.tighten(&trial, gap, outer);
        let is_pinned = |i: usize| sides[i].width() <= PINNED * tangents.point[i].abs().max(1.0);
        let free = (0..sides.len()).filter(|&i| is_curved[i] || is_used[i] && !is_pinned(i));
        let ellipsoid = Ellipsoid::new(tangents, &sides, free.collect(), gap);
        curvature.fits(ellipsoid.free.len()).then_some(())?;
        let (cap, diagonal) = (first_cap..MAX_CAPS).find_map(|cap| {
            let matrix = ellipsoid.matrix(&hessian, cap, &mut program.work, Interval::mid);
            Some((cap, diagonal_below(matrix, &mut program.work)?))
        })?;
        first_cap = cap;
        let total = ellipsoid.total(cap);
        for (&i, &entry) in ellipsoid.free.iter().zip(&diagonal) {
            sides[i] = sides[i].intersect(steps_within(total, entry) + tangents.point[i]);
        }
        if round > 0 && (0..sides.len()).all(|i| is_inside(sides[i], trial[i], outer[i])) {
            // The Hessian of a convex function only adds to the ellipsoid, so it may be left out.
            let enclosed =
                if hessian.is_empty() { None } else { curvature.on(program, &trial, &weights) };
            let matrix =
                ellipsoid.matrix(&enclosed.unwrap_or_default(), cap, &mut program.work, |x| x);
            return lies_above(matrix, &diagonal, &mut program.work).then_some(sides);
        }
        trial = around(&|i, x| {
            (sides[i] - x) * INFLATION + unit * (4.0 * f64::EPSILON * x.abs() + LEAST_SIZE)
        });
    }
    None
}

/// Whether `side` touches no end of `trial` that is not one of `outer`.
fn is_inside(side: Interval, trial: Interval, outer: Interval) -> bool {
    (trial.lo() < side.lo() || trial.lo() == outer.lo())
        && (side.hi() < trial.hi() || trial.hi() == outer.hi())
}

/// `|slopes · d| ≤ size`, where the slopes are by position among the free variables.
struct Slab {
    slopes: Vec<(usize, Interval)>,
    size: f64,
}

/// The steps `d` of the free variables with `dᵀ H d ≤ 2 gap`, in some slabs.
struct Ellipsoid {
    free: Vec<usize>,
    slabs: Vec<Slab>,
    gap: f64,
}

impl Ellipsoid {
    /// The `sides` must hold the points, and every variable that is not `free` must be linear.
    fn new(tangents: &Tangents, sides: &[Interval], free: Vec<usize>, gap: f64) -> Self {
        let steps = |i: usize| sides[i] - tangents.point[i];
        let bounds = free
            .iter()
            .enumerate()
            .map(|(position, &i)| (vec![(position, Interval::ONE)], steps(i)));
        let rows = tangents.rows.iter().map(|row| {
            Stop::poll(4 * row.slopes.len());
            let (mut slopes, mut range) = (Vec::new(), row.steps(gap));
            for &(variable, slope) in &row.slopes {
                match free.binary_search(&variable) {
                    Ok(position) => slopes.push((position, slope)),
                    Err(_) => range -= slope * steps(variable),
                }
            }
            (slopes, range)
        });
        let slab = |(slopes, range): (Vec<_>, Interval)| {
            let is_useful = !slopes.is_empty() && !range.is_empty() && range.is_bounded();
            is_useful.then(|| Slab { slopes, size: range.mag().max(LEAST_SIZE) })
        };
        Self { slabs: bounds.chain(rows).filter_map(slab).collect(), free, gap }
    }

    /// Any weight that is not negative gives a true ellipsoid.
    fn weight(&self, slab: &Slab, cap: usize) -> f64 {
        let natural = self.gap / slab.size.powi(2);
        let length: f64 = slab.slopes.iter().map(|(_, slope)| slope.mag().powi(2)).sum();
        match slab.slopes.len() {
            1 => natural,
            _ => natural.min(FIRST_CAP * CAP_FACTOR.powi(cap as i32) / (self.gap * length)),
        }
    }

    /// An upper bound of `dᵀ matrix d`.
    fn total(&self, cap: usize) -> Interval {
        let share = |slab: &Slab| Interval::point(slab.size).sqr() * self.weight(slab, cap);
        self.slabs.iter().map(share).sum::<Interval>() + 2.0 * self.gap
    }

    /// The lower triangle of `H + Σ weight * slopes slopesᵀ`.
    fn matrix<N: Number + Copy + PartialEq + std::fmt::Debug + 'static>(
        &self,
        hessian: &Entries<N>,
        cap: usize,
        work: &mut u64,
        convert: impl Fn(Interval) -> N,
    ) -> DMatrix<N> {
        let mut matrix = dense(hessian, &self.free);
        for slab in &self.slabs {
            let slopes: Vec<(usize, N)> =
                slab.slopes.iter().map(|&(i, slope)| (i, convert(slope))).collect();
            let (weight, operations) =
                (self.weight(slab, cap), slopes.len().pow(2) * size_of::<N>() / 32);
            Stop::poll(operations);
            *work += operations as u64;
            for (position, &(j, right)) in slopes.iter().enumerate() {
                let right = right * weight;
                slopes[position..]
                    .iter()
                    .for_each(|&(i, left)| matrix[(i, j)] = matrix[(i, j)] + left * right);
            }
        }
        matrix
    }
}
