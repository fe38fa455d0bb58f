//! A combination of the rows of a model, and what it proves.

use super::model::Model;
use infimum_interval::simd::{Kernel, Vector, dispatch};
use infimum_interval::{LANES, Lanes};

/// What the combinations on one box have found.
#[derive(Clone, Debug, Default)]
pub(super) struct Combinations {
    /// What is left of each unknown's `e`.
    pub ends: Vec<[f64; 2]>,
    sum: Vec<Lanes>,
}

impl Combinations {
    pub fn reset(&mut self, unknowns: usize, monomials: usize) {
        self.ends.clear();
        self.ends.resize(unknowns, [-1.0, 1.0]);
        self.sum.resize(monomials.div_ceil(LANES), Lanes::ZERO);
    }

    /// Adds up rows times factors, and narrows each unknown by the sum. `false` proves that there
    /// is no solution. Any factors will do (Neumaier and Shcherbina 2004).
    ///
    /// The sums, the differences and the quotient here err by at most `(rows + monomials + 4) u` of
    /// the rows' weighted norms, with `u = 2⁻⁵³`. Twice that is allowed.
    pub fn apply(&mut self, model: &Model, factors: &[(usize, f64)]) -> bool {
        factors.is_empty() || dispatch(Combine(self, model, factors))
    }
}

struct Combine<'a>(&'a mut Combinations, &'a Model, &'a [(usize, f64)]);

impl Kernel for Combine<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Vector>(self) -> bool {
        let Self(Combinations { ends, sum }, model, factors) = self;
        let rounding = (model.rows.len() + model.spans.len() + 4) as f64 * f64::EPSILON;
        let (mut constant, mut spread) = (0.0, f64::MIN_POSITIVE);
        for &(index, factor) in factors {
            let row = &model.rows[index];
            constant += factor * row.constant;
            spread += factor.abs() * (row.radius + rounding * row.norm);
        }
        let (width, entries) = (sum.len(), model.entries.as_chunks::<LANES>().0);
        let mut magnitudes = V::ZERO;
        for (j, sum) in sum.iter_mut().enumerate() {
            let mut own = V::ZERO;
            for &(index, factor) in factors {
                own = V::from(entries[index * width + j].into()).mul_add(V::splat(factor), own);
            }
            (*sum, magnitudes) = (own.into(), magnitudes + own.abs());
        }
        spread += magnitudes.into().to_array().iter().sum::<f64>();
        if !(spread + constant).is_finite() {
            return true;
        }
        let mut is_left = constant.abs() <= spread;
        for (unknown, ends) in ends.iter_mut().enumerate() {
            let slope = sum[(1 + unknown) / LANES].as_array()[(1 + unknown) % LANES];
            if is_left && 2.0 * slope.abs() > spread - constant.abs() {
                // `slope e + constant` is within the rest of the spread.
                let rest = (spread - slope.abs()).copysign(slope);
                *ends = [
                    ends[0].max((-constant - rest) / slope),
                    ends[1].min((rest - constant) / slope),
                ];
                is_left = ends[0] <= ends[1];
            }
        }
        is_left
    }
}

#[cfg(test)]
mod tests {
    use super::super::model::Row;
    use super::*;
    use infimum_testkit::Rng;

    /// The rows hold exactly at the corner where each `z` is 1.
    #[test]
    fn rounding_in_the_sum_cuts_off_no_corner() {
        let (mut random, mut found) = (Rng::with_seed(3), Combinations::default());
        for _ in 0..300 {
            let mut model = Model::default();
            model.spans.resize(LANES, 1.0);
            for _ in 0..3 {
                let line = (0..LANES).map(|j| f64::from(random.u8(1..)) * f64::from(j > 0));
                let line = Vec::from_iter(line);
                let sum: f64 = line.iter().sum();
                model.rows.push(Row { constant: -sum, radius: 0.0, norm: 2.0 * sum });
                model.entries.extend(line);
            }
            found.reset(LANES - 1, LANES);
            assert!(found.apply(&model, &[0, 1, 2].map(|row| (row, random.f64()))));
            assert!(found.ends.iter().all(|&[lo, hi]| 0.999 < lo && lo <= 1.0 && hi == 1.0));
        }
    }
}
