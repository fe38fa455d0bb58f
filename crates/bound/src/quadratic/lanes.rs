//! Small helpers for floating point in lanes.

use infimum_interval::BatchOf;
use infimum_interval::simd::Vector;

/// Twice the relative error of one rounding.
pub(super) const EPSILON: f64 = f64::EPSILON;
/// Even after scaling by `EPSILON`, far more than all errors of underflow together.
pub(super) const TINY: f64 = 1e-270;

/// `x` brought into `[-1, 1]`, and 0 for NaN.
#[inline(always)]
pub(super) fn into_unit<V: Vector>(x: V) -> V {
    x.abs().simd_le(V::ONE).select(x, (V::ONE & x.simd_gt(V::ZERO)) - (V::ONE & x.simd_lt(V::ZERO)))
}

/// A point of `range` and a radius around it that covers the range.
#[inline(always)]
pub(super) fn centre_and_radius<V: Vector>(range: &BatchOf<V>) -> (V, V) {
    let centre = range.mid();
    (centre, (range.hi() - centre).fast_max(centre - range.lo()) * (1.0 + 2.0 * EPSILON))
}

/// Contains `[lo - error, hi + error]`, and is all reals where that is NaN.
#[inline(always)]
pub(super) fn widened<V: Vector>(lo: V, hi: V, error: V) -> BatchOf<V> {
    let error = (lo.abs() + hi.abs()).mul_add(V::splat(EPSILON), error * (1.0 + 2.0 * EPSILON));
    let known = error.simd_lt(V::splat(f64::INFINITY));
    BatchOf::new(
        known.select(lo - error, V::splat(f64::NEG_INFINITY)),
        known.select(hi + error, V::splat(f64::INFINITY)),
    )
}

/// A width brought to where a quotient of two is finite. NaN counts as the widest.
#[inline(always)]
pub(super) fn tamed<V: Vector>(width: V) -> V {
    width.fast_min(V::splat(1e150)).fast_max(V::splat(1e-150))
}

/// The share of `a` in the relative widths of `a` and `b` together.
#[inline(always)]
pub(super) fn relative_share<V: Vector>(a: &BatchOf<V>, b: &BatchOf<V>) -> V {
    let (left, right) = (tamed(a.width()) / tamed(a.mag()), tamed(b.width()) / tamed(b.mag()));
    left / (left + right)
}
