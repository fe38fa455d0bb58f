//! What the error of each basis function costs the relaxation.

use crate::loss::Reading;
use crate::sample::Sample;
use infimum_interval::Lanes;
use infimum_interval::simd::Vector;

/// A greater error, or none that is known, counts as this.
const GREATEST_ERROR: f64 = 1e100;
/// An error of this many typical residuals frees its point. The cost of a larger one grows only
/// with its root.
const FREEING: f64 = 4.0;
/// A divisor that may be 0 costs as much as an error of this many of those.
const DIVISOR_COST: f64 = 0.1;
/// Misses below this share of a typical residual say nothing of which points matter.
const LEAST_MISS: f64 = 0.1;

/// Lists a cost for each form of `sample`. Its points have these `readings`, the linear parameters
/// these `sizes`, and a good fit leaves residuals of about `noise`.
///
/// A point that the relaxation misses counts more, as it carries the bound.
#[inline(always)]
pub(crate) fn costs<V: Vector>(
    sample: &Sample,
    readings: &[Reading<V>],
    (sizes, noise): (&[Lanes], f64),
    costs: &mut Vec<Lanes>,
) {
    let readings = &readings[sample.places.clone()];
    let mut squares = V::ZERO;
    for reading in readings {
        squares += reading.excess() * reading.excess() / reading.weight;
    }
    let mean = (squares * (1.0 / readings.len() as f64)).sqrt() + V::splat(LEAST_MISS * noise);
    costs.clear();
    costs.resize(sample.formulas, Lanes::ZERO);
    for (point, reading) in sample.points.iter().zip(readings) {
        let scale = V::ONE / reading.weight.sqrt();
        let importance = reading.excess() * scale / mean + V::ONE;
        if let Some(square) = point.square {
            let range = sample.forms.range(square);
            let share = (range.on::<V>().width() / range.on::<V>().hi()).fast_min(V::ONE);
            costs[square] = (share * share * importance * importance * DIVISOR_COST).into();
        }
        for entry in point.entries.iter().filter(|entry| !entry.slopes.is_empty()) {
            let (range, offset) =
                (sample.forms.range(entry.basis), sample.forms.offset(entry.basis));
            let mut error = range.on::<V>().width().fast_min(offset.on::<V>().width());
            if let Some(own) = entry.parameter {
                error *= V::from(sizes[own]);
            }
            let error =
                (error * scale * (1.0 / (FREEING * noise))).fast_min(V::splat(GREATEST_ERROR));
            costs[entry.basis] = (error.sqrt().fast_min(error) * importance).into();
        }
    }
}
