//! Sine, cosine and tangent.

use super::{ROUNDER, U, patched, series, slack};
use crate::Unary;
use crate::batch::BatchOf;
use crate::batch::outward::{max, min};
use crate::simd::Vector;
use std::f64::consts::{FRAC_1_PI, PI};

/// `π - PI`.
pub(super) const PI_TAIL: f64 = 1.2246467991473532e-16;
/// Bounds `|π - PI - PI_TAIL|`, which each half turn adds to the absolute error.
pub(super) const PI_ERROR: f64 = 3.1e-33;
/// Larger arguments go to the scalar function.
pub(super) const LIMIT: f64 = 16777216.0;
pub(super) const WAVE_ERROR: f64 = 6.0 * U;
/// More than 2π, even after the rounding of a width.
const PERIOD: f64 = 6.3;

/// A wave at one end of an interval.
struct End<V> {
    /// Which monotone stretch the end is on. Even stretches rise.
    stretch: V,
    /// Just the sign bit, on odd stretches.
    falling: V,
    value: BatchOf<V>,
}

/// Writes `x = kπ + r` for the sine and `x = (k - ½)π + r` for the cosine. Both are `(-1)ᵏ sin r`.
#[inline(always)]
fn end<V: Vector, const COSINE: bool>(x: V) -> End<V> {
    let rounded = match COSINE {
        true => x.mul_add(V::splat(FRAC_1_PI), V::HALF) + V::splat(ROUNDER),
        false => x.mul_add(V::splat(FRAC_1_PI), V::splat(ROUNDER)),
    };
    let stretch = rounded - V::splat(ROUNDER);
    let turns = if COSINE { stretch - V::HALF } else { stretch };
    let r = turns.mul_neg_add(V::splat(PI_TAIL), turns.mul_neg_add(V::splat(PI), x));
    let falling = rounded.shift_left(63);
    let y = series::sin(&r) ^ falling;
    let error = turns.abs().mul_add(V::splat(PI_ERROR), slack(y, WAVE_ERROR));
    End { stretch, falling, value: BatchOf { lo: y - error, hi: y + error } }
}

/// The range between two ends. An end that rounding put on the wrong stretch is so near the
/// extremum that its own error bound covers it.
#[inline(always)]
fn between<V: Vector>(first: &End<V>, last: &End<V>, full: V) -> BatchOf<V> {
    // The count of extrema passed, negative if the first of them is a minimum.
    let passed = (last.stretch - first.stretch) ^ first.falling;
    let trough = full | passed.simd_lt(V::ZERO) | passed.simd_gt(V::ONE);
    let peak = full | passed.simd_gt(V::ZERO) | passed.simd_lt(-V::ONE);
    // A true comparison is a NaN, which makes `max` and `min` give their second argument.
    BatchOf {
        lo: max(min(first.value.lo, last.value.lo) | trough, -V::ONE),
        hi: min(max(first.value.hi, last.value.hi) | peak, V::ONE),
    }
}

/// The lanes that are empty or hold a whole period, and the others that are too large to reduce.
#[inline(always)]
fn full_and_huge<V: Vector>(x: &BatchOf<V>) -> (V, V) {
    let full = !x.width().simd_lt(V::splat(PERIOD));
    (full, x.mag().simd_gt(V::splat(LIMIT)) & !full)
}

#[inline(always)]
fn wave<V: Vector, const COSINE: bool>(x: &BatchOf<V>) -> BatchOf<V> {
    let (full, huge) = full_and_huge(x);
    if full.all() {
        return BatchOf { lo: -V::ONE, hi: V::ONE }.emptied(x.lo.is_nan());
    }
    let y = between(&end::<V, COSINE>(x.lo), &end::<V, COSINE>(x.hi), full).emptied(x.lo.is_nan());
    patched(y, huge, if COSINE { Unary::Cos } else { Unary::Sin }, x)
}

#[inline(always)]
pub(super) fn sin<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    wave::<V, false>(x)
}

#[inline(always)]
pub(super) fn cos<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    wave::<V, true>(x)
}

/// The tangent rises from end to end, unless the cosine may vanish between them.
#[inline(always)]
pub(super) fn tan<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    let (full, huge) = full_and_huge(x);
    let (first, last) = (end::<V, true>(x.lo), end::<V, true>(x.hi));
    let cosine = between(&first, &last, full);
    let pole = cosine.lo.simd_le(V::ZERO) & cosine.hi.simd_ge(V::ZERO);
    let (lo, hi) =
        (end::<V, false>(x.lo).value / first.value, end::<V, false>(x.hi).value / last.value);
    let y = BatchOf::entire().blend(pole, &BatchOf { lo: lo.lo, hi: hi.hi }).emptied(x.lo.is_nan());
    patched(y, huge, Unary::Tan, x)
}
