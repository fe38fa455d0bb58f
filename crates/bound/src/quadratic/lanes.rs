//! Small helpers for floating point in lanes.

use infimum_interval::{Batch, Lanes, Mask};

pub(super) const ZERO: Lanes = Lanes::splat(0.0);
pub(super) const HALF: Lanes = Lanes::splat(0.5);
pub(super) const ONE: Lanes = Lanes::splat(1.0);
pub(super) const TWO: Lanes = Lanes::splat(2.0);
/// Twice the relative error of one rounding.
pub(super) const EPSILON: f64 = f64::EPSILON;
/// Even after scaling by `EPSILON`, far more than all errors of underflow together.
pub(super) const TINY: Lanes = Lanes::splat(1e-270);

#[inline(always)]
pub(super) fn bits(comparison: Lanes) -> Mask {
    comparison.to_bitmask() as Mask
}

/// `x` brought into `[-1, 1]`, and 0 for NaN.
#[inline(always)]
pub(super) fn into_unit(x: Lanes) -> Lanes {
    x.abs().simd_le(ONE).select(x, (ONE & x.simd_gt(ZERO)) - (ONE & x.simd_lt(ZERO)))
}

/// A point of `range` and a radius around it that covers the range.
#[inline(always)]
pub(super) fn centre_and_radius(range: &Batch) -> (Lanes, Lanes) {
    let centre = range.mid();
    (centre, (range.hi() - centre).fast_max(centre - range.lo()) * (1.0 + 2.0 * EPSILON))
}

/// Contains `[lo - error, hi + error]`, and is all reals where that is NaN.
#[inline(always)]
pub(super) fn widened(lo: Lanes, hi: Lanes, error: Lanes) -> Batch {
    let error = (lo.abs() + hi.abs()).mul_add(Lanes::splat(EPSILON), error * (1.0 + 2.0 * EPSILON));
    let known = error.simd_lt(Lanes::splat(f64::INFINITY));
    Batch::new(
        known.select(lo - error, Lanes::splat(f64::NEG_INFINITY)),
        known.select(hi + error, Lanes::splat(f64::INFINITY)),
    )
}
