//! From any multipliers to an inequality that holds. Only this part of the solve must be right.

use crate::model::Unknowns;
use crate::rows::{Rows, TINY, pick};
use infimum_interval::BatchOf;
use infimum_interval::simd::Vector;

/// The inequality `1 + Σ sign * unknown ≥ 0`, which holds on the box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facet {
    terms: [(usize, f64); 3],
    count: usize,
}

impl Facet {
    /// McCormick's inequalities `(1 ± α)(1 ± d) ≥ 0` for each product. They imply the faces of the
    /// cube for its factors, so only the other variables get those.
    pub fn all(unknowns: &Unknowns) -> Vec<Self> {
        let mut facets = Vec::new();
        for (product, &[a, d]) in (unknowns.variables..).zip(&unknowns.products) {
            for (s, t) in [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)] {
                facets.push(Self { terms: [(a, s), (d, t), (product, s * t)], count: 3 });
            }
        }
        let is_factor = |v: &usize| unknowns.products.iter().any(|factors| factors.contains(v));
        for variable in (0..unknowns.variables).filter(|variable| !is_factor(variable)) {
            facets.extend([1.0, -1.0].map(|sign| Self { terms: [(variable, sign); 3], count: 1 }));
        }
        facets
    }

    #[inline(always)]
    pub fn terms(&self) -> &[(usize, f64)] {
        &self.terms[..self.count]
    }

    /// How much it rises along `direction`.
    #[inline(always)]
    pub fn rise<V: Vector>(&self, direction: &[V]) -> V {
        let mut rise = V::ZERO;
        for &(unknown, sign) in self.terms() {
            rise = direction[unknown].mul_add(V::splat(sign), rise);
        }
        rise
    }
}

/// A multiplier for each point and each facet. A point's sign says which of its rows it is for.
/// A facet's counts as 0 unless it is positive.
#[derive(Clone, Debug, Default)]
pub(crate) struct Multipliers<V> {
    pub points: Vec<V>,
    pub facets: Vec<V>,
}

/// The inequality `‖r‖²/2 ≥ constant + slopes·z`, at each point of the box where the residuals `r`
/// are defined.
///
/// For any `λ ≥ 0`, the square `(|r| - λ |q|)²` shows that `r²/2 ≥ λ |r q| - λ² q²/2`. The rows
/// bound that by an affine function. Their sum loses any nonnegative multiples of the facets.
#[derive(Clone, Debug)]
pub(crate) struct Aggregate<V> {
    constant: V,
    slopes: Vec<V>,
    /// At least the sum of the slopes' magnitudes.
    spread: V,
}

impl<V: Vector> Aggregate<V> {
    pub fn new(width: usize) -> Self {
        Self { constant: V::ZERO, slopes: vec![V::ZERO; width], spread: V::ZERO }
    }

    #[inline(always)]
    pub fn combine(&mut self, rows: &Rows<V>, facets: &[Facet], multipliers: &Multipliers<V>) {
        self.slopes.fill(V::ZERO);
        let (mut constant, mut size) = (V::ZERO, V::ZERO);
        for (place, signed) in multipliers.points.iter().enumerate() {
            let (is_first, multiplier) = (signed.simd_gt(V::ZERO), signed.abs().fast_max(V::ZERO));
            if !multiplier.simd_gt(V::ZERO).any() {
                continue;
            }
            let own = pick(is_first, &rows.constants[place]);
            // A greater value is on the safe side, and this one cannot have underflowed.
            let half_square = multiplier.mul_add(multiplier * V::HALF, V::splat(TINY));
            let loss = half_square * rows.weights[place];
            constant += multiplier.mul_sub(own, loss);
            // The tilts sum to less than the weight.
            size +=
                multiplier.mul_add(own.abs() + pick(is_first, &rows.spreads[place]), loss + loss);
            for (total, slope) in self.slopes.iter_mut().zip(rows.slopes(place)) {
                *total = multiplier.mul_add(pick(is_first, slope), *total);
            }
            for (total, tilt) in self.slopes.iter_mut().zip(rows.tilts(place)) {
                *total = half_square.mul_neg_add(*tilt, *total);
            }
        }
        for (facet, multiplier) in facets.iter().zip(&multipliers.facets) {
            let multiplier = multiplier.fast_max(V::ZERO);
            constant -= multiplier;
            size = multiplier.mul_add(V::splat(4.0), size);
            for &(unknown, sign) in facet.terms() {
                self.slopes[unknown] = multiplier.mul_neg_add(V::splat(sign), self.slopes[unknown]);
            }
        }
        // `EPSILON` is two roundings, which is the most that a point adds to any sum.
        let rounding = (rows.count() + facets.len() + rows.width + 8) as f64 * f64::EPSILON;
        self.constant = constant - size.mul_add(V::splat(rounding), V::splat(TINY));
        self.spread = V::ZERO;
        for slope in &self.slopes {
            self.spread += slope.abs();
        }
        self.spread *= V::splat(1.0 + rounding);
    }

    /// A lower bound of `‖r‖²` on the box; 0 where anything overflowed.
    #[inline(always)]
    pub fn bound(&self) -> V {
        let bound = (self.constant - self.spread) * (2.0 - 4.0 * f64::EPSILON);
        bound & bound.is_finite() & bound.simd_gt(V::splat(TINY))
    }

    /// Holds the `unknown` at each point of the box where `‖r‖² ≤ level`.
    #[inline(always)]
    pub fn allowed(&self, unknown: usize, level: V) -> BatchOf<V> {
        let slope = self.slopes[unknown];
        let size = level.abs() + self.constant.abs() + self.spread;
        let error = size.mul_add(V::splat(4.0 * f64::EPSILON), V::splat(TINY));
        let room = level.mul_sub(V::HALF, self.constant) + (self.spread - slope.abs()) + error;
        // The step covers the rounding of the quotient, which only counts between -1 and 1.
        let end = room / slope.abs() + V::splat(2.0 * f64::EPSILON);
        let end = end.is_finite().select(end, V::INFINITY);
        let rises = slope.simd_gt(V::ZERO);
        BatchOf::new(rises.select(-V::INFINITY, -end), rises.select(end, V::INFINITY))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use infimum_interval::Lanes;
    use infimum_interval::simd::Baseline;
    use infimum_testkit::{Float, PRECISION, Rng};

    fn exact(x: f64) -> Float {
        Float::with_val(PRECISION, x)
    }

    fn first(x: Baseline) -> f64 {
        let lanes: Lanes = x.into();
        lanes.as_array()[0]
    }

    /// The bound from points with `|r q| = size`, `q² = weight` and a multiplier, in that order.
    fn bound_of(points: &[[f64; 3]]) -> f64 {
        let (mut rows, mut multipliers) = (Rows::<Baseline>::default(), Multipliers::default());
        for [size, weight, multiplier] in points.iter().map(|point| point.map(Baseline::splat)) {
            rows.constants.push([size, -size]);
            rows.spreads.push([Baseline::ZERO; 2]);
            rows.weights.push(weight);
            multipliers.points.push(multiplier);
        }
        let mut aggregate = Aggregate::new(0);
        aggregate.combine(&rows, &[], &multipliers);
        first(aggregate.bound())
    }

    #[test]
    fn the_best_multipliers_of_many_points_give_a_sharp_bound_below_the_sum() {
        for seed in 0..20 {
            let mut rng = Rng::with_seed(seed);
            let point = |size: f64| [size, 1.0, size];
            let points: Vec<[f64; 3]> = (0..2000).map(|_| point(rng.f64())).collect();
            let sum = points.iter().fold(exact(0.0), |sum, point| sum + exact(point[0]).square());
            let bound = bound_of(&points);
            assert!(bound <= sum && bound * (1.0 + 1e-10) >= sum, "{bound} for {sum}");
        }
    }

    #[test]
    fn multipliers_may_underflow_overflow_or_be_no_numbers() {
        for multiplier in [1e-170, 1e160, 1e300, f64::INFINITY, f64::NAN, -1.0] {
            for (size, weight) in [(1e-90, 1e99), (1e99, 1e-100), (1.0, 1.0)] {
                let bound = bound_of(&[[size, weight, multiplier]]);
                assert!(bound <= exact(size).square() / weight, "{bound} with {multiplier}");
            }
        }
    }

    #[test]
    fn a_negative_multiplier_of_a_facet_proves_nothing() {
        let facets = [1.0, -1.0].map(|sign| Facet { terms: [(0, sign); 3], count: 1 });
        let multipliers = Multipliers { points: Vec::new(), facets: vec![-Baseline::ONE; 2] };
        let mut aggregate = Aggregate::new(1);
        aggregate.combine(&Rows::default(), &facets, &multipliers);
        assert_eq!(first(aggregate.bound()), 0.0);
    }

    #[test]
    fn the_allowed_range_is_rounded_outward() {
        let mut rng = Rng::with_seed(0);
        for _ in 0..200 {
            let [constant, slope, other] = [rng.f64(), 1e-6 * rng.f64(), rng.f64()];
            let (spread, level) = (slope + other, 2.0 * (constant - other - slope * rng.f64()));
            let aggregate = Aggregate {
                constant: Baseline::splat(constant),
                slopes: vec![Baseline::splat(slope)],
                spread: Baseline::splat(spread),
            };
            let end = (exact(level) / 2.0 - constant + spread - slope) / slope;
            assert!(first(aggregate.allowed(0, Baseline::splat(level)).hi()) >= end);
        }
    }
}
