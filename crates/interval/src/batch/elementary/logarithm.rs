//! The logarithm and the inverse hyperbolic functions.

use super::{U, patched, series, widened};
use crate::Unary;
use crate::batch::BatchOf;
use crate::batch::outward::{TINY, max, min};
use crate::simd::Vector;
use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

pub(super) const LN_ERROR: f64 = 6.0 * U;
/// For `asinh`, `acosh` and `atanh`.
pub(super) const AREA_ERROR: f64 = 14.0 * U;
/// Below the logarithm of every positive binary64 number.
const LEAST: f64 = -744.5;
/// Squares of numbers up to this do not overflow.
const AREA_LIMIT: f64 = 1e150;

/// `(e, f)` with `x = 2ᵉ (1 + f)` exactly and `√½ ≤ 1 + f < √2`, for a positive normal `x`.
#[inline(always)]
fn split<V: Vector>(x: V) -> (V, V) {
    const TWO_TO_52: f64 = 4503599627370496.0;
    let root = FRAC_1_SQRT_2.to_bits();
    let shifted = x.add_to_bits(1_f64.to_bits() - root);
    let biased = shifted.shift_right(52) | V::splat(TWO_TO_52);
    let mantissa = (shifted & V::splat(f64::from_bits((1 << 52) - 1))).add_to_bits(root);
    (biased - V::splat(TWO_TO_52 + 1023.0), mantissa - V::ONE)
}

/// `ln(2ᵉ (1 + f))`.
#[inline(always)]
fn assemble<V: Vector>((e, f): (V, V)) -> V {
    e.mul_add(V::splat(LN_2), series::ln_ratio(&((f + f) / (f + V::TWO))))
}

/// `ln(1 + t)`, for finite `t ≥ 0`.
#[inline(always)]
fn ln_1p<V: Vector>(t: V) -> V {
    let (e, f) = split(V::ONE + t);
    assemble((e, e.simd_eq(V::ZERO).select(t, f)))
}

#[inline(always)]
pub(super) fn ln<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    let (lo, hi) = (assemble(split(x.lo)), assemble(split(max(V::splat(TINY), x.hi))));
    let error = V::splat(LN_ERROR);
    let below_normal = x.lo.simd_gt(V::ZERO).select(V::splat(LEAST), V::splat(f64::NEG_INFINITY));
    BatchOf {
        lo: x.lo.simd_lt(V::splat(TINY)).select(below_normal, lo.abs().mul_neg_add(error, lo)),
        hi: x.hi.simd_eq(V::INFINITY).select(V::INFINITY, hi.abs().mul_add(error, hi)),
    }
    .emptied(!x.hi.simd_gt(V::ZERO))
}

#[inline(always)]
fn is_far<V: Vector>(end: V) -> V {
    end.abs().simd_gt(V::splat(AREA_LIMIT)) & end.is_finite()
}

/// `y`, made unbounded where `x` is, and recomputed where a finite end is beyond `AREA_LIMIT`.
#[inline(always)]
fn with_far_ends<V: Vector>(y: BatchOf<V>, op: Unary, x: &BatchOf<V>) -> BatchOf<V> {
    let y = BatchOf {
        lo: x.lo.simd_eq(V::splat(f64::NEG_INFINITY)).select(V::splat(f64::NEG_INFINITY), y.lo),
        hi: x.hi.simd_eq(V::INFINITY).select(V::INFINITY, y.hi),
    };
    patched(y.emptied(x.lo.is_nan()), is_far(x.lo) | is_far(x.hi), op, x)
}

#[inline(always)]
fn asinh_at<V: Vector>(x: V) -> V {
    // asinh x = ln(1 + x + x (x / (1 + √(1 + x²))))
    let t = min(V::splat(AREA_LIMIT), x.abs());
    ln_1p(t.mul_add(t / (V::ONE + t.mul_add(t, V::ONE).sqrt()), t)).flipsign(x)
}

#[inline(always)]
pub(super) fn asinh<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    with_far_ends(widened(asinh_at(x.lo), asinh_at(x.hi), AREA_ERROR), Unary::Asinh, x)
}

#[inline(always)]
fn acosh_at<V: Vector>(x: V) -> V {
    // acosh x = ln(1 + (x - 1) + √(x² - 1))
    let x = min(V::splat(AREA_LIMIT), x);
    ln_1p((x - V::ONE) + x.mul_sub(x, V::ONE).sqrt())
}

#[inline(always)]
pub(super) fn acosh<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    let x = BatchOf::new(max(V::ONE, x.lo), x.hi);
    with_far_ends(widened(acosh_at(x.lo), acosh_at(x.hi), AREA_ERROR), Unary::Acosh, &x)
}

/// Meaningless unless `|x| < 1`.
#[inline(always)]
fn atanh_at<V: Vector>(x: V) -> V {
    // atanh x = ln(1 + 2x / (1 - x)) / 2
    let t = x.abs();
    (ln_1p((t + t) / (V::ONE - t)) * V::HALF).flipsign(x)
}

#[inline(always)]
pub(super) fn atanh<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    let y = widened(atanh_at(x.lo), atanh_at(x.hi), AREA_ERROR);
    BatchOf {
        lo: x.lo.simd_le(-V::ONE).select(V::splat(f64::NEG_INFINITY), y.lo),
        hi: x.hi.simd_ge(V::ONE).select(V::INFINITY, y.hi),
    }
    .emptied(!(x.lo.simd_lt(V::ONE) & x.hi.simd_gt(-V::ONE)))
}
