//! The exponential and the hyperbolic functions.

use super::{ROUNDER, U, series, widened, within};
use crate::batch::outward::{MAX, max, min};
use crate::batch::{BatchOf, arithmetic};
use crate::simd::Vector;
use std::f64::consts::{LN_2, LOG2_E};

/// `ln 2 - LN_2`.
pub(super) const LN_2_TAIL: f64 = 2.3190468138462996e-17;
/// Below this, half the exponential would be subnormal.
pub(super) const LEAST: f64 = -707.0;
/// The exponential overflows before this.
pub(super) const GREATEST: f64 = 710.0;
/// `sinh` and `cosh` exceed 4e307 here. Beyond it they only get that bound.
const HYPERBOLIC_LIMIT: f64 = 709.0;
/// From here on, `tanh` is so close to 1 that its upper bound is 1.
const TANH_LIMIT: f64 = 20.0;

pub(super) const EXP_ERROR: f64 = 4.0 * U;
pub(super) const COSH_ERROR: f64 = 6.0 * U;
pub(super) const SINH_ERROR: f64 = 9.0 * U;
pub(super) const TANH_ERROR: f64 = 8.0 * U;

/// `(p, s)` with `exp(x) = 2 s (1 + p)` and `s` a power of two, for `LEAST ≤ x ≤ GREATEST`.
#[inline(always)]
fn split<V: Vector>(x: V) -> (V, V) {
    let rounded = x.mul_add(V::splat(LOG2_E), V::splat(ROUNDER));
    let k = rounded - V::splat(ROUNDER);
    let r = k.mul_neg_add(V::splat(LN_2_TAIL), k.mul_neg_add(V::splat(LN_2), x));
    let scale = rounded.add_to_bits(1022).shift_left(52);
    (series::exp_m1(&r), scale)
}

#[inline(always)]
fn half_exp<V: Vector>(x: V) -> V {
    let (p, scale) = split(x);
    p.mul_add(scale, scale)
}

/// `exp(x) - 1`, for `0 ≤ x ≤ 709`.
#[inline(always)]
fn exp_m1<V: Vector>(x: V) -> V {
    let (p, scale) = split(x);
    let power = scale + scale;
    p.mul_add(power, power - V::ONE)
}

#[inline(always)]
pub(super) fn exp<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    let (least, greatest) = (V::splat(LEAST), V::splat(GREATEST));
    let lo = half_exp(min(greatest, max(least, x.lo))) * V::splat(2.0 - 2.0 * EXP_ERROR);
    let hi = half_exp(min(greatest, max(least, x.hi))) * V::splat(2.0 + 2.0 * EXP_ERROR);
    // Each end stays on its side of exp 0 = 1. A true comparison is a NaN, which `min` ignores.
    BatchOf {
        lo: max(V::ONE & x.lo.simd_ge(V::ZERO), min(V::splat(MAX), lo) & !x.lo.simd_lt(least)),
        hi: min(V::ONE | x.hi.simd_gt(V::ZERO), hi),
    }
}

#[inline(always)]
fn cosh_at<V: Vector>(magnitude: V) -> V {
    let half = half_exp(min(V::splat(HYPERBOLIC_LIMIT), magnitude));
    half + V::splat(0.25) / half
}

#[inline(always)]
pub(super) fn cosh<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    let x = arithmetic::abs(x);
    let y = widened(cosh_at(x.lo), cosh_at(x.hi), COSH_ERROR);
    BatchOf {
        lo: max(V::ONE, y.lo),
        hi: x.hi.simd_gt(V::splat(HYPERBOLIC_LIMIT)).select(V::INFINITY, y.hi),
    }
}

#[inline(always)]
fn sinh_at<V: Vector>(x: V) -> V {
    // sinh x = (e + e / (e + 1)) / 2, where e = exp(x) - 1
    let e = exp_m1(min(V::splat(HYPERBOLIC_LIMIT), x.abs()));
    ((e + e / (e + V::ONE)) * V::HALF).flipsign(x)
}

#[inline(always)]
pub(super) fn sinh<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    let y = widened(sinh_at(x.lo), sinh_at(x.hi), SINH_ERROR);
    BatchOf {
        lo: x.lo.simd_lt(-V::splat(HYPERBOLIC_LIMIT)).select(V::splat(f64::NEG_INFINITY), y.lo),
        hi: x.hi.simd_gt(V::splat(HYPERBOLIC_LIMIT)).select(V::INFINITY, y.hi),
    }
}

#[inline(always)]
fn tanh_at<V: Vector>(x: V) -> V {
    // tanh x = e / (e + 2), where e = exp(2x) - 1
    let magnitude = min(V::splat(TANH_LIMIT), x.abs());
    let e = exp_m1(magnitude + magnitude);
    (e / (e + V::splat(2.0))).flipsign(x)
}

#[inline(always)]
pub(super) fn tanh<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    within(widened(tanh_at(x.lo), tanh_at(x.hi), TANH_ERROR), 1.0)
}
