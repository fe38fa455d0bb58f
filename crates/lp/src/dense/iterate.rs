//! The pivots of the dense method, on whole rows in SIMD lanes.

use super::{Basic, DenseProgram, at, at_mut};
use crate::Outcome;
use infimum_simd::{Kernel, LANES, Lanes, Vector, lanes_of};
use std::hint::select_unpredictable;

/// Violations and pivots below this are noise, when columns and rows have a size of about 1.
const TOLERANCE: f64 = 1e-11;
/// The most multiplications for one program. More would seldom repay the bound.
const MAX_OPERATIONS: usize = 60_000_000;
/// Added to a reduced cost, so that among costs of 0 the largest pivot, the steadiest, is taken.
const TIE_BREAK: f64 = 1e-16;

pub(super) struct Iterate<'a>(pub &'a mut DenseProgram);

impl Kernel for Iterate<'_> {
    type Output = Outcome;

    #[inline(always)]
    fn run<V: Vector>(self) -> Outcome {
        let program = self.0;
        program.make_dual_feasible::<V>();
        let (rows, columns) = (program.basic.len(), program.others.len());
        for _ in 0..(20 + 3 * rows).min(MAX_OPERATIONS / (1 + rows * columns)) {
            program.operations += rows * columns + 8 * (rows + columns) + 60;
            let Some((row, target)) = program.most_violated() else { return Outcome::Optimal };
            let Basic { unknown, value, .. } = program.basic[row];
            let Some(column) = program.entering::<V>(row, target - value) else {
                program.take_subject(unknown, (value - target).signum());
                return Outcome::Infeasible;
            };
            program.pivot::<V>(row, column, target);
        }
        Outcome::Unfinished
    }
}

#[inline(always)]
fn total<V: Vector>(x: V) -> f64 {
    let x = x.into().to_array();
    ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]))
}

#[inline(always)]
fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn greatest<V: Vector>(x: V) -> f64 {
    let x = x.into().to_array();
    max(max(max(x[0], x[4]), max(x[2], x[6])), max(max(x[1], x[5]), max(x[3], x[7])))
}

impl DenseProgram {
    /// The bounds of eight unknowns outside the basis: the upper where `sign` is positive.
    #[inline(always)]
    fn ends<V: Vector>(&self, index: usize, sign: V) -> V {
        let [lower, upper] = &self.other_bounds;
        sign.simd_gt(V::ZERO).select(upper[index].into(), lower[index].into())
    }

    #[inline(always)]
    fn make_dual_feasible<V: Vector>(&mut self) {
        let width = self.costs.len();
        for j in 0..width {
            let (cost, value) = (V::from(self.costs[j]), V::from(self.other_values[j]));
            self.spare[j] = cost.simd_eq(V::ZERO).select(value, self.ends(j, -cost)).into();
        }
        std::mem::swap(&mut self.other_values, &mut self.spare);
        for (basic, line) in self.basic.iter_mut().zip(self.table.chunks_exact(width.max(1))) {
            let (mut value, mut norm) = (V::ZERO, V::ZERO);
            for (&a, &x) in line.iter().zip(&self.other_values) {
                (value, norm) = (V::from(a).mul_add(x.into(), value), norm + V::from(a).abs());
            }
            (basic.value, basic.weight) = (total(value), 1.0 / (total(norm) + TOLERANCE));
        }
    }

    /// The row that is furthest beyond a bound by its weight, and that bound.
    #[inline(always)]
    fn most_violated(&self) -> Option<(usize, f64)> {
        let (mut worst, mut greatest) = (0, 0.0);
        for (row, &Basic { bounds: [lower, upper], value, weight, .. }) in
            self.basic.iter().enumerate()
        {
            let excess = max(lower - value, value - upper);
            let score = (excess - TOLERANCE) * weight;
            (worst, greatest) =
                (select_unpredictable(score > greatest, row, worst), max(score, greatest));
        }
        let Basic { bounds, value, .. } = self.basic.get(worst).filter(|_| greatest > 0.0)?;
        Some((worst, bounds[usize::from(*value > bounds[1])]))
    }

    /// The long-step ratio test (Fourer 1994): unknowns that cannot move the row by `change` go to
    /// their other end, in the order of their ratios, until one can.
    #[inline(always)]
    fn entering<V: Vector>(&mut self, row: usize, change: f64) -> Option<usize> {
        let (width, direction) = (self.costs.len(), V::splat(change));
        let line = &self.table[row * width..][..width];
        let (mut all, mut low, mut high) = (V::ZERO, V::INFINITY, V::ZERO);
        for (j, &a) in line.iter().enumerate() {
            let a = V::from(a).flipsign(direction);
            let reach = a * (self.ends(j, a) - V::from(self.other_values[j]));
            let usable = a.abs().simd_gt(V::splat(TOLERANCE)) & reach.simd_gt(V::ZERO);
            let ratio = (V::from(self.costs[j]).abs() + V::splat(TIE_BREAK)) / a.abs();
            let (ratio, reach) = (usable.select(ratio, V::INFINITY), usable & reach);
            (all, low, high) = (all + reach, low.fast_min(ratio), high.fast_max(usable & ratio));
            self.candidates[j] = [ratio.into(), reach.into()];
        }
        let need = change.abs() - TOLERANCE;
        let range = Some([-greatest(-low), greatest(high)]).filter(|_| total(all) >= need)?;
        let (median, mut left) = weighted_median::<V>(&self.candidates, range, need);
        let mut column = None;
        for (j, &a) in line.iter().enumerate() {
            let [ratio, reach] = &self.candidates[j];
            let mut passed = V::from(*ratio).simd_lt(V::splat(median));
            for lane in lanes_of(V::from(*ratio).simd_eq(V::splat(median)).to_mask()) {
                if left > 0.0 {
                    (column, left) = (Some(j * LANES + lane), left - reach.as_array()[lane]);
                    passed = passed | V::from_mask(1 << lane);
                }
            }
            let far_ends = self.ends(j, V::from(a).flipsign(direction));
            self.spare[j] = passed.select(far_ends, self.other_values[j].into()).into();
        }
        std::mem::swap(&mut self.other_values, &mut self.spare);
        column.filter(|_| median.is_finite())
    }

    #[inline(always)]
    fn pivot<V: Vector>(&mut self, row: usize, column: usize, target: f64) {
        let width = self.costs.len();
        let line = &mut self.table[row * width..][..width];
        let inverse = 1.0 / at(line, column);
        let (own, unit) = (column / LANES, V::ONE & V::from_mask(1 << (column % LANES)));
        let others = V::ONE - unit;
        for (new, old) in self.spare.iter_mut().zip(line.iter_mut()) {
            (*new, *old) = ((V::from(*old) * -inverse).into(), Lanes::ZERO);
        }
        // The loop below then gives the pivot's row its new entries, as it does the other rows.
        line[own] = unit.into();
        self.spare[own] = others.mul_add(self.spare[own].into(), unit * inverse).into();
        self.other_values[own] =
            others.mul_add(self.other_values[own].into(), unit * target).into();
        let leaving = &mut self.basic[row];
        leaving.weight = max(leaving.weight / inverse.abs(), f64::MIN_POSITIVE);
        std::mem::swap(&mut leaving.unknown, &mut self.others[column]);
        for (bound, line) in leaving.bounds.iter_mut().zip(&mut self.other_bounds) {
            std::mem::swap(bound, at_mut(line, column));
        }
        let (pivot_row, values) = (&self.spare[..width], &self.other_values[..width]);
        for (basic, line) in self.basic.iter_mut().zip(self.table.chunks_exact_mut(width)) {
            let factor = at(line, column);
            line[own] = (V::from(line[own]) * others).into();
            let mut value = V::ZERO;
            for ((entry, &pivot), &x) in line.iter_mut().zip(pivot_row).zip(values) {
                let a = V::from(pivot).mul_add(V::splat(factor), (*entry).into());
                (*entry, value) = (a.into(), a.mul_add(x.into(), value));
            }
            basic.value = total(value);
        }
        let factor = V::splat(at(&self.costs, column));
        self.costs[own] = (V::from(self.costs[own]) * others).into();
        for (cost, &pivot) in self.costs.iter_mut().zip(pivot_row) {
            *cost = V::from(pivot).mul_add(factor, (*cost).into()).into();
        }
    }
}

/// The least ratio up to which the weights add up to `need`, and what the lesser ones leave of
/// that. It bisects between ratios that occur, which is quicker than sorting them.
#[inline(always)]
fn weighted_median<V: Vector>(
    candidates: &[[Lanes; 2]],
    [mut low, mut high]: [f64; 2],
    need: f64,
) -> (f64, f64) {
    let (mut middle, mut left) = (low, need);
    while low < high {
        let (mut sum, mut below, mut above) = (V::ZERO, V::ZERO, V::INFINITY);
        for &[ratio, weight] in candidates {
            let passed = V::from(ratio).simd_le(V::splat(middle));
            sum += passed & weight.into();
            below = below.fast_max(passed & ratio.into());
            above = above.fast_min(passed.select(V::INFINITY, ratio.into()));
        }
        match need - total(sum) {
            rest if rest > 0.0 => (low, left) = (-greatest(-above), rest),
            _ => high = greatest(below),
        }
        middle = f64::from_bits(low.to_bits().midpoint(high.to_bits()));
    }
    (low, left)
}
