//! The ellipsoid that the gap of a dual bound leaves for the points of low cost.
//!
//! Each term that the bound leaves out is at most the gap: the slack of each row and each bound
//! times its multiplier, and `½ dᵀ H d`, with `H` the Lagrangian's Hessian and `d` the step from the
//! point. The ellipsoid is a weighted sum of the last and the squares of the others.

use crate::curvature::{Curvature, Entries, dense, inverse};
use crate::program::Program;
use crate::tangents::Tangents;
use infimum_expr::Stop;
use infimum_interval::{Interval, Number};
use infimum_newton::DMatrix;
use infimum_newton::nalgebra::Scalar;

/// A linear variable that its reduced cost confines to this relative width counts as a constant.
const PINNED: f64 = 1e-6;
/// Rows that are far stiffer than the rest make the ellipsoid too flat to verify. Their weights are
/// capped at this over the gap, and then at less by this factor each time.
const FIRST_CAP: f64 = 1e2;
const CAP_FACTOR: f64 = 1e-3;
const MAX_CAPS: usize = 9;
/// Keeps weights finite, where a gap or a range is 0.
pub(crate) const LEAST_SIZE: f64 = 1e-30;

/// `|slopes · d| ≤ size`, where the slopes are by position among the free variables.
struct Slab {
    /// `None` for the bounds of a variable.
    row: Option<usize>,
    slopes: Vec<(usize, Interval)>,
    size: f64,
}

/// The steps `d` of the free variables with `dᵀ H d ≤ 2 gap`, in some slabs.
pub(crate) struct Ellipsoid {
    /// The variables that are curved, or that their reduced costs do not pin.
    pub free: Vec<usize>,
    pub gap: f64,
    /// How many times the cap on the weights has been lowered.
    pub cap: usize,
    slabs: Vec<Slab>,
}

impl Ellipsoid {
    /// For the feasible points of `trial` whose cost is at most `level`. Also returns the part of
    /// `outer` that the reduced costs leave for them.
    pub fn new(
        program: &Program,
        curvature: &Curvature,
        tangents: &Tangents,
        [trial, outer]: [&[Interval]; 2],
        level: f64,
    ) -> Option<(Self, Vec<Interval>)> {
        let gap = tangents.gap(trial, level)?.max(LEAST_SIZE);
        let (sides, is_used, is_curved) =
            (tangents.tighten(trial, gap, outer), program.used(), curvature.curved());
        let is_pinned = |i: usize| sides[i].width() <= PINNED * tangents.point[i].abs().max(1.0);
        let free: Vec<usize> =
            (0..sides.len()).filter(|&i| is_curved[i] || is_used[i] && !is_pinned(i)).collect();
        curvature.fits(free.len()).then_some(())?;
        let steps = |i: usize| sides[i] - tangents.point[i];
        let bounds = free
            .iter()
            .enumerate()
            .map(|(position, &i)| (None, vec![(position, Interval::ONE)], steps(i)));
        let rows = tangents.rows.iter().enumerate().map(|(index, row)| {
            Stop::poll(4 * row.slopes.len());
            let (mut slopes, mut range) = (Vec::new(), row.steps(gap));
            for &(variable, slope) in &row.slopes {
                match free.binary_search(&variable) {
                    Ok(position) => slopes.push((position, slope)),
                    Err(_) => range -= slope * steps(variable),
                }
            }
            (Some(index), slopes, range)
        });
        let slab = |(row, slopes, range): (_, Vec<_>, Interval)| {
            let is_useful = !slopes.is_empty() && !range.is_empty() && range.is_bounded();
            is_useful.then(|| Slab { row, slopes, size: range.mag().max(LEAST_SIZE) })
        };
        let slabs = bounds.chain(rows).filter_map(slab).collect();
        Some((Self { free, gap, cap: 0, slabs }, sides))
    }

    /// Lowers the cap from `first` on until the matrix is well conditioned, and guesses its inverse.
    pub fn invert(
        &mut self,
        hessian: &Entries<f64>,
        first: usize,
        work: &mut u64,
    ) -> Option<DMatrix<f64>> {
        (first..MAX_CAPS).find_map(|cap| {
            self.cap = cap;
            inverse(self.matrix(hessian, work, Interval::mid), work)
        })
    }

    /// Adds to each row's multiplier the force with which its slab resists `step`.
    pub fn add_forces(&self, step: &[f64], multipliers: &mut [f64]) {
        for (row, slab) in self.slabs.iter().filter_map(|slab| Some((slab.row?, slab))) {
            let strain: f64 = slab.slopes.iter().map(|&(i, slope)| slope.mid() * step[i]).sum();
            multipliers[row] += self.weight(slab) * strain;
        }
    }

    /// Any weight that is not negative gives a true ellipsoid.
    fn weight(&self, slab: &Slab) -> f64 {
        let natural = self.gap / slab.size.powi(2);
        let length: f64 = slab.slopes.iter().map(|(_, slope)| slope.mag().powi(2)).sum();
        match slab.slopes.len() {
            1 => natural,
            _ => natural.min(FIRST_CAP * CAP_FACTOR.powi(self.cap as i32) / (self.gap * length)),
        }
    }

    /// An upper bound of `dᵀ matrix d`.
    pub fn total(&self) -> Interval {
        let share = |slab: &Slab| Interval::point(slab.size).sqr() * self.weight(slab);
        self.slabs.iter().map(share).sum::<Interval>() + 2.0 * self.gap
    }

    /// The lower triangle of `H + Σ weight * slopes slopesᵀ`.
    pub fn matrix<N: Number + Copy + Scalar>(
        &self,
        hessian: &Entries<N>,
        work: &mut u64,
        convert: impl Fn(Interval) -> N,
    ) -> DMatrix<N> {
        let mut matrix = dense(hessian, &self.free);
        for slab in &self.slabs {
            let slopes: Vec<(usize, N)> =
                slab.slopes.iter().map(|&(i, slope)| (i, convert(slope))).collect();
            let (weight, operations) =
                (self.weight(slab), slopes.len().pow(2) * size_of::<N>() / 32);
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
