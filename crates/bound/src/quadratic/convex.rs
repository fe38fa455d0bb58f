//! A quadratic on the cube `[-1, 1]ⁿ`: making it convex, and bounding its minimum.

use super::lanes::{EPSILON, TINY, into_unit};
use infimum_interval::simd::Vector;
use infimum_interval::{Interval, Mask};

/// Rounds of a projected Newton step and a sweep. The bound holds after any number of them.
const ROUNDS: usize = 6;
/// Slightly more than all of the sufficient diagonal, so that rounding does not fail it.
const WHOLE_DIAGONAL: f64 = 1.001;
/// Bisection leans to the smaller shift, because the sufficient diagonal is mostly far too large.
const LEAN: f64 = 0.4;
/// The least pivot. Its square is still a normal number.
const LEAST_PIVOT: f64 = 1e-140;
/// A component of Newton's step below this does not shorten the step.
const NEGLIGIBLE_STEP: f64 = 1e-9;

/// The variables of a linear form, and its slope in each.
pub(super) type Row<'a, V> = (&'a [usize], &'a [V]);

/// `constant + linear·d + dᵀ matrix d` in each lane.
#[derive(Clone, Debug)]
pub(super) struct Quadratic<V> {
    dimension: usize,
    pub constant: V,
    pub linear: Vec<V>,
    /// Row by row. While terms are added, only the sum of an entry and its mirror image counts.
    pub matrix: Vec<V>,
    /// A diagonal that is enough to make up for all terms that are not convex.
    concavity: Vec<V>,
    /// What [`convexify`](Self::convexify) added to the diagonal.
    pub shift: Vec<V>,
    /// The lower triangle `L` of the latest factorization, with reciprocals on the diagonal.
    factor: Vec<V>,
    /// The best point so far, and the gradient there.
    pub point: Vec<V>,
    pub gradient: Vec<V>,
    scratch: [Vec<V>; 3],
    /// Vector operations so far, for the count of work.
    pub operations: usize,
}

#[inline(always)]
fn dot<V: Vector>(a: &[V], b: &[V]) -> V {
    // Two sums hide the latency of the additions.
    let (mut even, mut odd) = (V::ZERO, V::ZERO);
    for (a, b) in a.chunks_exact(2).zip(b.chunks_exact(2)) {
        (even, odd) = (a[0].mul_add(b[0], even), a[1].mul_add(b[1], odd));
    }
    match a.len() % 2 {
        1 => a[a.len() - 1].mul_add(b[a.len() - 1], even) + odd,
        _ => even + odd,
    }
}

#[inline(always)]
fn total<V: Vector>(terms: &[V]) -> V {
    terms.iter().fold(V::ZERO, |sum, term| sum + term.abs())
}

impl<V: Vector> Quadratic<V> {
    pub fn new(dimension: usize) -> Self {
        let (vector, matrix) = (vec![V::ZERO; dimension], vec![V::ZERO; dimension * dimension]);
        Self {
            dimension,
            constant: V::ZERO,
            linear: vector.clone(),
            matrix: matrix.clone(),
            concavity: vector.clone(),
            shift: vector.clone(),
            factor: matrix,
            point: vector.clone(),
            gradient: vector.clone(),
            scratch: [vector.clone(), vector.clone(), vector],
            operations: 0,
        }
    }

    pub fn clear(&mut self) {
        [&mut self.linear, &mut self.matrix, &mut self.concavity]
            .into_iter()
            .for_each(|all| all.fill(V::ZERO));
    }

    #[inline(always)]
    pub fn add_linear(&mut self, variable: usize, slope: V) {
        self.linear[variable] += slope;
    }

    /// Adds `weight (y² - 2 touch y)`, where `y = row·d` and `|y| ≤ spread`.
    #[inline(always)]
    pub fn add_square(&mut self, weight: V, touch: V, spread: V, (variables, slopes): Row<'_, V>) {
        let concavity = (-weight * spread) & weight.simd_lt(V::ZERO);
        for (count, (&i, &slope)) in variables.iter().zip(slopes).enumerate() {
            let (once, row) = (weight * slope, &mut self.matrix[i * self.dimension..]);
            let twice = once + once;
            for (&j, other) in variables[..count].iter().zip(slopes) {
                row[j] = other.mul_add(twice, row[j]);
            }
            row[i] = slope.mul_add(once, row[i]);
            self.linear[i] = touch.mul_neg_add(twice, self.linear[i]);
            self.concavity[i] = slope.abs().mul_add(concavity, self.concavity[i]);
        }
    }

    /// Adds `weight (left·d) (right·d)`, where the two factors are at most `spreads` in size.
    #[inline(always)]
    pub fn add_product(&mut self, weight: V, spreads: [V; 2], left: Row<'_, V>, right: Row<'_, V>) {
        for (&i, &slope) in left.0.iter().zip(left.1) {
            let (scale, row) = (weight * slope, &mut self.matrix[i * self.dimension..]);
            for (&j, other) in right.0.iter().zip(right.1) {
                row[j] = other.mul_add(scale, row[j]);
            }
        }
        for ((variables, slopes), other) in [(left, spreads[1]), (right, spreads[0])] {
            let scale = weight.abs() * other * V::HALF;
            for (&i, slope) in variables.iter().zip(slopes) {
                self.concavity[i] = slope.abs().mul_add(scale, self.concavity[i]);
            }
        }
    }

    /// Lowers the quadratic on the cube until it is convex, by adding `shiftᵢ (dᵢ² - 1)` with
    /// shifts that are nearly the least that will do. Returns the lanes where it is proved convex
    /// up to an error that the constant then accounts for.
    #[inline(always)]
    pub fn convexify(&mut self, lanes: Mask, refinements: usize) -> Mask {
        let n = self.dimension;
        let [deficit, diagonal, _] = &mut self.scratch;
        for i in 0..n {
            deficit[i] = V::ZERO;
            for j in 0..i {
                let mean = (self.matrix[i * n + j] + self.matrix[j * n + i]) * V::HALF;
                (self.matrix[i * n + j], self.matrix[j * n + i]) = (mean, mean);
                deficit[i] += mean.abs();
                deficit[j] += mean.abs();
            }
            diagonal[i] = self.matrix[i * n + i];
        }
        let size = total(deficit) + total(diagonal) + total(&self.linear);
        // Gershgorin's discs give a second diagonal that is enough.
        deficit
            .iter_mut()
            .zip(diagonal.iter())
            .for_each(|(off, &own)| *off = (*off - own).fast_max(V::ZERO));
        let by_discs = total(deficit).simd_lt(total(&self.concavity));
        for (enough, &deficit) in self.concavity.iter_mut().zip(deficit.iter()) {
            *enough = by_discs.select(deficit, *enough);
        }
        let floor = size.mul_add(V::splat(4.0 * n as f64 * EPSILON), V::splat(LEAST_PIVOT));

        let (mut failed, mut enough) = (V::ZERO, V::splat(WHOLE_DIAGONAL));
        let mut is_convex = self.factor_shifted(V::ZERO, floor);
        if is_convex.to_mask() & lanes != lanes {
            enough &= !is_convex;
            for _ in 0..refinements {
                let part = (failed * (1.0 - LEAN)) + (enough * LEAN);
                let works = self.factor_shifted(part, floor);
                (failed, enough) = (works.select(failed, part), works.select(part, enough));
            }
            is_convex = self.factor_shifted(enough, floor);
        }
        // L Lᵀ is within (n + 3) ε |L| |Lᵀ| of the matrix, so on differences of points of the cube
        // the two forms differ by at most 4 n (n + 3) ε times the trace. The same amount covers the
        // rounding of the shift, and of the tangent at the point.
        let shifts = total(&self.shift);
        let rounding =
            (size + shifts).mul_add(V::splat((8 * n * (n + 4)) as f64 * EPSILON), V::splat(TINY));
        self.constant -= (shifts + rounding) + self.constant.abs() * EPSILON;
        (is_convex & self.constant.is_finite()).to_mask() & lanes
    }

    /// With `d` the roots of the diagonal, rounding changes an entry by at most `(n + 3) ε dᵢ dⱼ`.
    /// An error of `e dᵢ dⱼ` is made up for by `e dᵢ²` less at `(i, i)`, and likewise at `(j, j)`.
    pub fn is_definite(&mut self, entry: &dyn Fn(usize, usize) -> Interval) -> bool {
        let n = self.dimension;
        let mut errors = vec![(n * (n + 3)) as f64 * EPSILON; n];
        for (i, j) in (0..n).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let error = entry(i, j).rad() / (entry(i, i).lo().sqrt() * entry(j, j).lo().sqrt());
            (errors[i], errors[j]) = (errors[i] + error, errors[j] + error);
            self.matrix[i * n + j] = V::splat(entry(i, j).mid());
        }
        for (i, error) in errors.into_iter().enumerate() {
            // Within this range nothing overflows, and underflow is far below the other errors.
            let least = Some(entry(i, i).lo()).filter(|least| (1e-100..1e100).contains(least));
            self.matrix[i * n + i] =
                V::splat(least.map_or(0.0, |least| least * (1.0 - 2.0 * error)));
        }
        self.factorize_all().to_mask() != 0
    }

    /// Factors the matrix with `part` of the sufficient diagonal added.
    #[inline(always)]
    fn factor_shifted(&mut self, part: V, floor: V) -> V {
        for i in 0..self.dimension {
            self.shift[i] = self.concavity[i].mul_add(part, floor);
            self.matrix[i * self.dimension + i] = self.scratch[1][i] + self.shift[i];
        }
        self.factorize_all()
    }

    fn factorize_all(&mut self) -> V {
        V::enable(
            #[inline(always)]
            || self.factorize(|_| V::ZERO),
        )
    }

    /// Cholesky's method, leaving out the variables that are `fixed`. Returns where it succeeded.
    #[inline(always)]
    fn factorize(&mut self, fixed: impl Fn(usize) -> V) -> V {
        let n = self.dimension;
        self.operations += n * (n * (n + 6) + 60) / 6;
        let mut positive = V::ZERO.simd_eq(V::ZERO);
        for j in 0..n {
            let (upper, lower) = self.factor.split_at_mut((j + 1) * n);
            let row = &mut upper[j * n..=j * n + j];
            let pivot = self.matrix[j * n + j] - dot(&row[..j], &row[..j]);
            positive &= pivot.simd_gt(V::ZERO);
            row[j] = (V::ONE / pivot.sqrt()) & !fixed(j);
            for (i, other) in (j + 1..).zip(lower.chunks_exact_mut(n)) {
                other[j] = (self.matrix[i * n + j] - dot(&row[..j], &other[..j])) * row[j];
            }
        }
        positive
    }

    /// For each variable, `reach` such that `|zᵢ| ≤ reach √(zᵀ L Lᵀ z) + error` on differences of
    /// points of the cube. Call it straight after [`convexify`](Self::convexify).
    #[inline(always)]
    pub fn ellipsoid(&mut self, mut each: impl FnMut(usize, V, V)) {
        let n = self.dimension;
        self.operations += n * n * (n + 6) / 6;
        // |L| sums to at most √(n trace) down each of its n columns.
        let trace = (0..n).fold(V::ZERO, |trace, i| trace + self.matrix[i * n + i]);
        let column = (trace * (2 * n) as f64).sqrt();
        let y = &mut self.scratch[0];
        for first in 0..n {
            // L y = eᵢ up to (n + 2) ε |L| |y|, so zᵢ = yᵀ Lᵀ z up to that residual.
            for i in first..n {
                let unit = if i == first { V::ONE } else { V::ZERO };
                y[i] = (unit - dot(&self.factor[i * n + first..i * n + i], &y[first..i]))
                    * self.factor[i * n + i];
            }
            let rounding = (2 * n + 8) as f64 * EPSILON;
            let reach = (dot(&y[first..], &y[first..]) + V::splat(TINY)).sqrt() * (1.0 + rounding);
            each(first, reach, column * total(&y[first..]) * rounding + V::splat(TINY));
        }
    }

    /// Updates the gradient. Returns the value at the point, and the least value of the tangent
    /// plane on the cube, which is a lower bound up to the rounding that `convexify` allowed for.
    #[inline(always)]
    fn evaluate(&mut self) -> (V, V) {
        let n = self.dimension;
        self.operations += n * (n + 4);
        let (mut linear, mut curved) = (V::ZERO, V::ZERO);
        for i in 0..n {
            let half = dot(&self.matrix[i * n..][..n], &self.point);
            self.gradient[i] = half.mul_add(V::TWO, self.linear[i]);
            linear = self.linear[i].mul_add(self.point[i], linear);
            curved = half.mul_add(self.point[i], curved);
        }
        (self.constant + (linear + curved), self.constant - (curved + total(&self.gradient)))
    }

    /// Moves the point toward the minimum on the cube, until in each of `lanes` the bound is above
    /// `level`, or is short of the value by at most `share` of the value's distance to `level`.
    /// Returns a lower bound.
    #[inline(always)]
    pub fn minimize(&mut self, lanes: Mask, level: V, share: f64) -> V {
        self.point.fill(V::ZERO);
        self.gradient.copy_from_slice(&self.linear);
        let mut bound = V::ZERO;
        for round in 0..ROUNDS {
            if round > 0 {
                let mut fixed = std::mem::take(&mut self.scratch[2]);
                for ((fixed, d), &g) in fixed.iter_mut().zip(&self.point).zip(&self.gradient) {
                    *fixed = d.abs().simd_ge(V::ONE) & (*d * g).simd_le(V::ZERO);
                }
                self.factorize(|i| fixed[i]);
                self.scratch[2] = fixed;
            }
            self.newton_step();
            self.sweep();
            let value;
            (value, bound) = self.evaluate();
            let undecided =
                bound.simd_le(level) & (value - bound).simd_gt((level - value).abs() * share);
            if undecided.to_mask() & lanes == 0 {
                break;
            }
        }
        bound - (bound.abs() + self.constant.abs()) * EPSILON
    }

    /// Takes the best step toward the projection of Newton's point, or along Newton's direction
    /// as far as the cube allows, whichever gains more.
    #[inline(always)]
    fn newton_step(&mut self) {
        let n = self.dimension;
        self.operations += n * (3 * n + 20);
        let [step, projected, change] = &mut self.scratch;
        for i in 0..n {
            step[i] = (-self.gradient[i] * V::HALF - dot(&self.factor[i * n..][..i], &step[..i]))
                * self.factor[i * n + i];
        }
        let mut room = V::ONE;
        for i in (0..n).rev() {
            let (before, own) = step.split_at_mut(i);
            own[0] *= self.factor[i * n + i];
            before
                .iter_mut()
                .zip(&self.factor[i * n..])
                .for_each(|(x, l)| *x = l.mul_neg_add(own[0], *x));
            projected[i] = into_unit(self.point[i] + own[0]) - self.point[i];
            let ratio = projected[i] / own[0];
            room = (ratio.simd_lt(room) & own[0].abs().simd_gt(V::splat(NEGLIGIBLE_STEP)))
                .select(ratio, room);
        }
        (0..n).for_each(|i| change[i] = dot(&self.matrix[i * n..][..n], projected));
        let (descent, curvature) = (-dot(&self.gradient, projected), dot(change, projected));
        let length = into_unit(descent / (curvature * V::TWO)).fast_max(V::ZERO);
        let newton_gain = -dot(&self.gradient, step) * room * (V::ONE - room * V::HALF);
        let along = newton_gain.simd_gt(length * (descent - length * curvature));
        for i in 0..n {
            let moved = along.select(step[i] * (room * (1.0 + 1e-12)), projected[i] * length);
            self.point[i] = into_unit(self.point[i] + moved);
        }
    }

    /// Minimizes along each variable in turn.
    #[inline(always)]
    fn sweep(&mut self) {
        let n = self.dimension;
        self.operations += n * (n + 16);
        for i in 0..n {
            let slope =
                self.linear[i].mul_add(V::HALF, dot(&self.matrix[i * n..][..n], &self.point));
            self.point[i] = into_unit(self.point[i] - slope / self.matrix[i * n + i]);
        }
    }
}
