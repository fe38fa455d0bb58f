//! The transcendental functions of a batch.
//!
//! Each kernel reduces its argument, sums a Taylor series, and steps outward by a relative error
//! bound. The tests in `derivation.rs` derive each bound and check it in multiprecision.

mod angle;
#[cfg(test)]
mod derivation;
mod exponential;
mod logarithm;
mod series;
mod wave;

use super::outward::{TINY, max, min};
use super::{Batch, BatchOf, arithmetic};
use crate::simd::Vector;
use crate::{Mask, Number, Unary, lanes_of};

/// The unit roundoff 2⁻⁵³: one rounding's relative error is at most this.
const U: f64 = f64::EPSILON / 2.0;
/// Adding 1.5 × 2⁵² rounds to an integer, which the sum's low bits then hold.
const ROUNDER: f64 = 6755399441055744.0;

/// Applies an operation that is not algebraic.
#[inline(always)]
pub(super) fn unary<V: Vector>(op: Unary, x: &BatchOf<V>) -> BatchOf<V> {
    // Each kernel is a function of its own, so that none pays for the stack frame of another.
    macro_rules! kernels {
        ($($op:ident => $kernel:path,)*) => {
            match op {
                $(Unary::$op => V::enable(#[inline(always)] || $kernel(x)),)*
                _ => unreachable!("algebraic operations have no kernel"),
            }
        };
    }
    kernels! {
        Exp => exponential::exp,
        Sinh => exponential::sinh,
        Cosh => exponential::cosh,
        Tanh => exponential::tanh,
        Ln => logarithm::ln,
        Asinh => logarithm::asinh,
        Acosh => logarithm::acosh,
        Atanh => logarithm::atanh,
        Sin => wave::sin,
        Cos => wave::cos,
        Tan => wave::tan,
        Asin => angle::asin,
        Acos => angle::acos,
        Atan => angle::atan,
    }
}

/// `exp(b ln a)` in interval arithmetic, so the relative error grows with `|b ln a|`.
#[inline(always)]
pub(super) fn pow<V: Vector>(base: &BatchOf<V>, exponent: &BatchOf<V>) -> BatchOf<V> {
    let zero = V::ZERO;
    let at_zero = BatchOf { lo: zero, hi: zero }
        .emptied(!(base.hi.simd_eq(zero) & exponent.hi.simd_gt(zero)));
    let positive = base.hi.simd_gt(zero);
    if !positive.any() {
        return at_zero;
    }
    arithmetic::mul(exponent, &base.ln()).exp().blend(positive, &at_zero)
}

/// How far the true value may be from `y`, given a relative `error`.
///
/// Where `|y| error` would underflow this is larger, but never above `|y|`: signs and zeros stay.
#[inline(always)]
fn slack<V: Vector>(y: V, error: f64) -> V {
    let magnitude = y.abs();
    max(magnitude * V::splat(error), min(V::splat(TINY), magnitude))
}

/// The interval between two finite values that each have a relative `error`.
#[inline(always)]
fn widened<V: Vector>(lo: V, hi: V, error: f64) -> BatchOf<V> {
    BatchOf { lo: lo - slack(lo, error), hi: hi + slack(hi, error) }
}

/// Cuts a result back to the function's range `[-limit, limit]`.
#[inline(always)]
fn within<V: Vector>(y: BatchOf<V>, limit: f64) -> BatchOf<V> {
    BatchOf { lo: max(V::splat(-limit), y.lo), hi: min(V::splat(limit), y.hi) }
}

/// `y`, with the lanes of `huge` recomputed by the scalar `op(x)`.
#[inline(always)]
fn patched<V: Vector>(y: BatchOf<V>, huge: V, op: Unary, x: &BatchOf<V>) -> BatchOf<V> {
    #[cold]
    fn recompute(mut y: Batch, huge: Mask, op: Unary, x: &Batch) -> Batch {
        lanes_of(huge).for_each(|lane| y.set_lane(lane, x.lane(lane).unary(op)));
        y
    }
    if huge.any() { *recompute(y.into(), huge.to_mask(), op, x.as_batch()).on() } else { y }
}
