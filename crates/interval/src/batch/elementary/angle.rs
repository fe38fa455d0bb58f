//! The inverse trigonometric functions.

use super::{U, series, widened, within};
use crate::batch::BatchOf;
use crate::batch::outward::{max, min};
use crate::simd::Vector;
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, SQRT_2};

pub(super) const ATAN_ERROR: f64 = 8.0 * U;
pub(super) const ASIN_ERROR: f64 = 10.0 * U;
pub(super) const ACOS_ERROR: f64 = 11.0 * U;
pub(super) const TAN_PI_8: f64 = SQRT_2 - 1.0;

/// The angle of the point `(x, y)` in the first quadrant, measured from the nearest of 0, π/4
/// and π/2.
#[inline(always)]
fn angle<V: Vector>(y: V, x: V) -> V {
    let slope = V::splat(TAN_PI_8);
    let (flat, steep) = (y.simd_le(x * slope), x.simd_le(y * slope));
    let ratio = ((y & !steep) - (x & !flat)) / ((y & !flat) + (x & !steep));
    let base = steep.select(V::splat(FRAC_PI_2), V::splat(FRAC_PI_4) & !flat);
    base + series::atan(&ratio)
}

#[inline(always)]
pub(super) fn atan<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    let lo = angle(x.lo.abs(), V::ONE).flipsign(x.lo);
    let hi = angle(x.hi.abs(), V::ONE).flipsign(x.hi);
    within(widened(lo, hi, ATAN_ERROR), FRAC_PI_2.next_up())
}

/// `√(1 - x²)`.
#[inline(always)]
fn other_leg<V: Vector>(x: V) -> V {
    x.mul_neg_add(x, V::ONE).sqrt()
}

#[inline(always)]
fn on_domain<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    BatchOf::new(max(-V::ONE, x.lo), min(V::ONE, x.hi))
}

#[inline(always)]
pub(super) fn asin<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    let x = on_domain(x);
    let lo = angle(x.lo.abs(), other_leg(x.lo)).flipsign(x.lo);
    let hi = angle(x.hi.abs(), other_leg(x.hi)).flipsign(x.hi);
    within(widened(lo, hi, ASIN_ERROR), FRAC_PI_2.next_up())
}

#[inline(always)]
fn acos_at<V: Vector>(x: V) -> V {
    let acute = angle(other_leg(x), x.abs());
    x.simd_lt(V::ZERO).select(V::splat(PI) - acute, acute)
}

#[inline(always)]
pub(super) fn acos<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    let x = on_domain(x);
    within(widened(acos_at(x.hi), acos_at(x.lo), ACOS_ERROR), PI.next_up())
}
