//! Outward steps on lanes that were rounded to nearest.

use crate::simd::Vector;

pub(super) const MAX: f64 = f64::MAX;
pub(super) const MIN: f64 = f64::MIN;
/// Covers any error of underflow. It is a normal number, since subnormals are slow.
pub(super) const TINY: f64 = f64::MIN_POSITIVE;
/// Just over 2⁻⁵³, so that `|x| * STEP` is more than half a unit in the last place of `x`.
const STEP: f64 = f64::EPSILON / 2.0 * (1.0 + f64::EPSILON);

/// The greater of the two, and `b` if either is NaN.
#[inline(always)]
pub(super) fn max<V: Vector>(a: V, b: V) -> V {
    a.fast_max(b)
}

/// The lesser of the two, and `b` if either is NaN.
#[inline(always)]
pub(super) fn min<V: Vector>(a: V, b: V) -> V {
    a.fast_min(b)
}

/// An upper bound of the real that was rounded to `nearest`, unless that rounding underflowed.
/// Zero stays zero, and an overflow to `-∞` comes back to a finite number.
#[inline(always)]
pub(super) fn up<V: Vector>(nearest: V) -> V {
    let x = max(V::splat(MIN), nearest);
    x.abs().mul_add(V::splat(STEP), x)
}

/// The mirror image of [`up`].
#[inline(always)]
pub(super) fn down<V: Vector>(nearest: V) -> V {
    let x = min(V::splat(MAX), nearest);
    x.abs().mul_neg_add(V::splat(STEP), x)
}

/// More than half a unit in the last place of `nearest`, and more than any error of underflow.
/// Adding or subtracting it therefore passes the real that was rounded.
#[inline(always)]
pub(super) fn rounding<V: Vector>(nearest: V) -> V {
    nearest.abs().mul_add(V::splat(STEP), V::splat(TINY))
}
