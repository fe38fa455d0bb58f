//! Two affine functions below the magnitude of each residual, on the box mapped to the cube.
//!
//! A linear parameter is `a = centre + radius α`, and a nonlinear one has the coordinate `d`. Each
//! product `α d` is an unknown of its own.

use crate::model::Unknowns;
use crate::sample::{Entry, Sample};
use infimum_interval::Batch;
use infimum_interval::simd::Vector;

/// Even after scaling by `EPSILON`, far more than all errors of underflow together.
pub(crate) const TINY: f64 = 1e-270;
/// A larger row says nothing, and its square might overflow.
const LARGEST: f64 = 1e100;

/// One thing for each sign of a residual: the first is for `r`, the second for `-r`.
pub(crate) type Signs<T> = [T; 2];

/// The first of `both` where the comparison holds, and the second elsewhere.
#[inline(always)]
pub(crate) fn pick<V: Vector>(is_first: V, both: &Signs<V>) -> V {
    is_first.select(both[0], both[1])
}

/// The claims `|r q| ≥ constant + slopes·z` and `q² ≤ weight + tilts·z`, which hold at each point
/// of the box where the residual `r` is defined. Without divisors, `q` is 1 and there are no tilts.
/// A row that is all zeros claims nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rows<V> {
    /// The number of unknowns.
    pub width: usize,
    pub constants: Vec<Signs<V>>,
    /// The sum of the magnitudes of each row's slopes.
    pub spreads: Vec<Signs<V>>,
    slopes: Vec<Signs<V>>,
    pub weights: Vec<V>,
    /// Roughly by what share each weight is too large, and 1 where a point claims nothing.
    pub looseness: Vec<V>,
    /// One for each variable of each point.
    tilts: Vec<V>,
    tilted: usize,
}

impl<V: Vector> Rows<V> {
    pub fn new(unknowns: &Unknowns) -> Self {
        let tilted = if unknowns.divisors == 0 { 0 } else { unknowns.variables };
        Self { width: unknowns.count(), tilted, ..Self::default() }
    }

    /// How many points have rows.
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.constants.len()
    }

    #[inline(always)]
    pub fn slopes(&self, place: usize) -> &[Signs<V>] {
        &self.slopes[place * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn tilts(&self, place: usize) -> &[V] {
        &self.tilts[place * self.tilted..][..self.tilted]
    }

    #[inline(always)]
    pub fn has_divisors(&self) -> bool {
        self.tilted > 0
    }

    /// Sets the rows of `sample`, whose forms have run on `sides`, and forgets those of later points.
    #[inline(always)]
    pub fn set(&mut self, sample: &Sample, sides: &[Batch]) {
        let start = sample.places.start;
        self.constants.truncate(start);
        self.spreads.truncate(start);
        self.weights.truncate(start);
        self.looseness.truncate(start);
        self.slopes.truncate(start * self.width);
        self.tilts.truncate(start * self.tilted);
        for point in sample.points.iter() {
            let (has_weight, looseness) = self.push_weight(sample, point.square);
            let mut has_claim = V::ZERO;
            let first = self.slopes.len();
            self.slopes.resize(first + self.width, [V::ZERO; 2]);
            let slopes = &mut self.slopes[first..];
            let (mut constants, mut sizes, mut spreads) =
                ([V::ZERO; 2], [V::ZERO; 2], [V::ZERO; 2]);
            for entry in &point.entries {
                add_term(entry, sample, sides, slopes, &mut constants, &mut sizes);
            }
            // A term goes through one rounding for each other. Its own, with those of the centre
            // and the radius, are under 12 `EPSILON`.
            let rounding = V::splat((point.entries.len() + 12) as f64 * f64::EPSILON);
            for sign in 0..2 {
                let is_usable = sizes[sign].simd_lt(V::splat(LARGEST)) & has_weight;
                constants[sign] -= sizes[sign].mul_add(rounding, V::splat(TINY));
                constants[sign] &= is_usable;
                has_claim = has_claim | is_usable;
                for slope in slopes.iter_mut() {
                    slope[sign] &= is_usable;
                    spreads[sign] += slope[sign].abs();
                }
            }
            self.constants.push(constants);
            self.spreads.push(spreads);
            self.looseness.push(has_claim.select(looseness, V::ONE));
        }
    }

    /// Appends the weight and the tilts of a point whose divisor has this `square`. Returns where
    /// they are known, and their looseness. Elsewhere the point must claim nothing.
    #[inline(always)]
    fn push_weight(&mut self, sample: &Sample, square: Option<usize>) -> (V, V) {
        let first = self.tilts.len();
        self.tilts.resize(first + self.tilted, V::ZERO);
        let Some(square) = square else {
            self.weights.push(V::ONE);
            return (!V::ZERO, V::ZERO);
        };
        let (range, offset) = (sample.forms.range(square), sample.forms.offset(square));
        let (range, offset) = (range.on::<V>(), offset.on::<V>());
        let is_known = range.lo().simd_le(range.hi()) & range.hi().simd_lt(V::splat(LARGEST));
        let is_tilted = is_known & offset.hi().simd_lt(range.hi());
        let mut spread = V::ZERO;
        for (place, &variable) in sample.forms.variables(square).iter().enumerate() {
            self.tilts[first + variable] = V::from(sample.forms.slope(square, place)) & is_tilted;
            spread += self.tilts[first + variable].abs();
        }
        // The barrier divides by the weight, so it must stay positive on the whole cube.
        let least = spread.mul_add(V::splat(1.001), V::splat(1.0 / LARGEST));
        let weight = is_tilted.select(offset.hi(), range.hi()).fast_max(least);
        self.weights.push(is_known.select(weight, V::ONE));
        (is_known, V::ONE - range.lo() / range.hi().fast_max(least))
    }
}

/// The least of `factor * [low, high]`.
#[inline(always)]
fn least<V: Vector>(factor: V, low: V, high: V) -> V {
    (factor * factor.simd_gt(V::ZERO).select(low, high)) & !factor.simd_eq(V::ZERO)
}

/// Adds a bound below `± a φ` to each row, and at least the magnitudes of its parts to `sizes`,
/// which are NaN or infinite if there is no such bound.
///
/// With `φ ∈ offset + g·d`, the least of `a offset` is concave in `a`, so its chord lies below it.
/// Where the range of `φ` is the better bound on the side that counts, it stands in for the form.
#[inline(always)]
fn add_term<V: Vector>(
    entry: &Entry,
    sample: &Sample,
    sides: &[Batch],
    slopes: &mut [Signs<V>],
    constants: &mut Signs<V>,
    sizes: &mut Signs<V>,
) {
    let range = sample.forms.range(entry.basis);
    let offset = if entry.slopes.is_empty() { range } else { sample.forms.offset(entry.basis) };
    let (range, offset) = (range.on::<V>(), offset.on::<V>());
    let (mut lo, mut hi, mut centre, mut radius) = (V::ONE, V::ONE, V::ONE, V::ZERO);
    if let Some(own) = entry.parameter {
        (lo, hi) = (sides[own].on::<V>().lo(), sides[own].on::<V>().hi());
        let scale = sample.forms.scale(own);
        (centre, radius) = (scale[0].into(), scale[1].into());
    }
    // An empty range has its ends crossed or NaN. The centre of a tiny side is not accurate.
    let size = lo.abs() + hi.abs();
    let doubt =
        !range.lo().simd_le(range.hi()) | (size.simd_lt(V::splat(TINY)) & size.simd_gt(V::ZERO));
    let mut kept = [V::ZERO; 2];
    for (sign, (lo, hi)) in [(lo, hi), (-lo, -hi)].into_iter().enumerate() {
        let by_range = [least(lo, range.lo(), range.hi()), least(hi, range.lo(), range.hi())];
        let by_form = [least(lo, offset.lo(), offset.hi()), least(hi, offset.lo(), offset.hi())];
        kept[sign] = (by_form[0] + by_form[1]).simd_gt(by_range[0] + by_range[1]);
        let at_lo = kept[sign].select(by_form[0], by_range[0]);
        let at_hi = kept[sign].select(by_form[1], by_range[1]);
        constants[sign] += (at_lo + at_hi) * V::HALF;
        sizes[sign] += (at_lo.abs() + at_hi.abs()) | doubt;
        if let Some(own) = entry.parameter {
            slopes[own][sign] = (at_hi - at_lo) * V::HALF;
        }
    }
    for (place, &(variable, product)) in entry.slopes.iter().enumerate() {
        let slope = V::from(sample.forms.slope(entry.basis, place));
        for (sign, slope) in [slope & kept[0], -slope & kept[1]].into_iter().enumerate() {
            slopes[variable][sign] = slope.mul_add(centre, slopes[variable][sign]);
            sizes[sign] = slope.abs().mul_add(size, sizes[sign]);
            if let Some(product) = product {
                slopes[product][sign] = slope * radius;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;
    use crate::squares::Squares;
    use infimum_expr::{Expr, Problem};
    use infimum_interval::simd::Baseline;
    use infimum_interval::{Interval, Lanes};
    use infimum_search::Boxes;

    /// Enclosures of the two rows of a linear `residual` on the box `sides`, at a `point`.
    fn rows_at(
        sides: &[Interval],
        residual: impl for<'a> FnOnce(&[Expr<'a>]) -> Expr<'a>,
        point: &[f64],
    ) -> Signs<Interval> {
        let mut problem = Problem::minimize(sides.to_vec(), residual).unwrap();
        let (residuals, dimension) = (vec![problem.cost().unwrap()], sides.len());
        let graph = problem.graph().clone();
        let mut squares = Squares { graph, dimension, constant: Interval::ZERO, residuals };
        let (model, boxes) = (Model::best(&mut squares).unwrap(), Boxes::single(sides));
        let mut sample = Sample::new(&squares.graph, &model, 0..1, |_| true).unwrap();
        sample.forms.run(boxes.sides());
        let mut rows = Rows::<Baseline>::new(&model.unknowns);
        rows.set(&sample, boxes.sides());
        let first = |x: Lanes| Interval::point(x.as_array()[0]);
        [0, 1].map(|sign| {
            let term = |variable: usize| {
                let [centre, radius] = sample.forms.scale(variable).map(first);
                let coordinate = (Interval::point(point[variable]) - centre) / radius;
                first(rows.slopes(0)[variable][sign].into()) * coordinate
            };
            let wide = (0..dimension).filter(|&variable| !sides[variable].is_point());
            wide.map(term).fold(first(rows.constants[0][sign].into()), |sum, term| sum + term)
        })
    }

    #[test]
    fn each_of_many_terms_may_round_up() {
        // The order of the sum is the model's, so the large term takes each place in turn.
        for large in 0..32 {
            let mut point = [0.51 * f64::EPSILON; 32];
            point[large] = 1.25;
            let sides = point.map(Interval::point);
            let [row, _] = rows_at(&sides, |x| x[1..].iter().fold(x[0], |sum, &x| sum + x), &point);
            assert!(row.lo() <= 1.25 + 15.0 * f64::EPSILON && row.lo() > 1.249, "{row}");
        }
    }

    #[test]
    fn the_centre_of_a_subnormal_side_may_be_far_off() {
        let (end, factor) = (f64::from_bits(3), 2f64.powi(300));
        let sides = [Interval::new(0.0, end)];
        let rows = rows_at(&sides, |x| x[0] * factor - end * factor, &[end]);
        assert!(rows.iter().all(|row| row.lo() <= 0.0), "{rows:?}");
    }
}
