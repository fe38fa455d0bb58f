//! The algebraic operations of a batch.

use super::BatchOf;
use super::outward::{MAX, MIN, TINY, down, max, min, rounding, up};
use crate::Enclosure;
use crate::simd::Vector;

/// What `unary` inlines must call this and not `-`: a recursive function is not inlined.
#[inline(always)]
pub(super) fn neg<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    BatchOf { lo: -x.hi, hi: -x.lo }
}

// A sum that underflows is exact, so sums need no `TINY`.
#[inline(always)]
pub(super) fn add<V: Vector>(a: &BatchOf<V>, b: &BatchOf<V>) -> BatchOf<V> {
    BatchOf { lo: down(a.lo + b.lo), hi: up(a.hi + b.hi) }
}

#[inline(always)]
pub(super) fn sub<V: Vector>(a: &BatchOf<V>, b: &BatchOf<V>) -> BatchOf<V> {
    BatchOf { lo: down(a.lo - b.hi), hi: up(a.hi - b.lo) }
}

#[inline(always)]
pub(super) fn mul<V: Vector>(a: &BatchOf<V>, b: &BatchOf<V>) -> BatchOf<V> {
    let (a_negative, a_positive) = (a.lo.simd_lt(V::ZERO), a.hi.simd_gt(V::ZERO));
    let (b_negative, b_positive) = (b.lo.simd_lt(V::ZERO), b.hi.simd_gt(V::ZERO));
    let negative = (a_negative & b_positive) | (a_positive & b_negative);
    let positive = (a_negative & b_negative) | (a_positive & b_positive);
    let empty = a.lo.is_nan() | b.lo.is_nan();
    // 0 * ∞ is NaN, and `min` and `max` pass over a NaN in their first argument. Passing over is
    // right: a zero end also meets the other factor's other end, or the search starts from 0.
    let (mut lo, mut hi) = ((V::splat(MAX) & positive) | empty, (V::splat(MIN) & negative) | empty);
    for product in [a.lo * b.lo, a.lo * b.hi, a.hi * b.lo, a.hi * b.hi] {
        (lo, hi) = (min(product, lo), max(product, hi));
    }
    // A true comparison is a NaN and a false one is 0, so a product of known sign keeps it.
    BatchOf { lo: max(negative, lo - rounding(lo)), hi: min(positive, hi + rounding(hi)) }
}

#[inline(always)]
pub(super) fn abs<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    BatchOf { lo: max(V::ZERO, max(x.lo, -x.hi)), hi: x.mag() }
}

#[inline(always)]
pub(super) fn sqr<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    let x = abs(x);
    let (lo, hi) = (min(V::splat(MAX), x.lo * x.lo), x.hi * x.hi);
    BatchOf { lo: max(V::ZERO, lo - rounding(lo)), hi: hi + rounding(hi) }
}

#[inline(always)]
pub(super) fn recip<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    let (positive, negative) = (x.lo.simd_ge(V::ZERO), x.hi.simd_le(V::ZERO));
    let (near, far) = (min(V::splat(MAX), V::ONE / x.mag()), V::ONE / min(x.lo.abs(), x.hi.abs()));
    let magnitude = BatchOf { lo: max(V::ZERO, near - rounding(near)), hi: far + rounding(far) };
    let one_sided = magnitude.blend(positive, &neg(&magnitude));
    BatchOf::entire()
        .blend(x.lo.simd_lt(V::ZERO) & x.hi.simd_gt(V::ZERO), &one_sided)
        .emptied(positive & negative)
}

#[inline(always)]
pub(super) fn sqrt<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    let hi = up(x.hi.sqrt());
    BatchOf { lo: down(max(V::ZERO, x.lo).sqrt()), hi }.emptied(hi.is_nan())
}

/// Any chain of products that reaches `xⁿ` has the error of `n - 1` roundings, which is below
/// `n 2⁻⁵²` in relative terms. A chain that underflows ends below `2 TINY`, as does the power.
#[inline(always)]
pub(super) fn powi<V: Vector>(x: &BatchOf<V>, exponent: i32) -> BatchOf<V> {
    let n = exponent.unsigned_abs();
    if n == 0 {
        return BatchOf { lo: V::ONE, hi: V::ONE }.emptied(x.lo.is_nan());
    }
    let base = if n.is_multiple_of(2) { abs(x) } else { *x };
    let (mut lo, mut hi) = (base.lo, base.hi);
    for bit in (0..n.ilog2()).rev() {
        (lo, hi) = (lo * lo, hi * hi);
        if n >> bit & 1 == 1 {
            (lo, hi) = (lo * base.lo, hi * base.hi);
        }
    }
    let error = V::splat((f64::from(n) + 1.0) * f64::EPSILON);
    let (lo, hi) = (min(V::splat(MAX), lo), max(-V::splat(MAX), hi));
    let slack = V::splat(TINY) + V::splat(TINY);
    let power = BatchOf {
        lo: max(
            V::splat(f64::NEG_INFINITY) & base.lo.simd_lt(V::ZERO),
            lo.abs().mul_neg_add(error, lo) - slack,
        ),
        hi: min(V::INFINITY & base.hi.simd_gt(V::ZERO), hi.abs().mul_add(error, hi) + slack),
    };
    if exponent < 0 { recip(&power) } else { power }
}

#[inline(always)]
pub(super) fn sign<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    BatchOf { lo: sign_at(x.lo), hi: sign_at(x.hi) }.emptied(x.lo.is_nan())
}

#[inline(always)]
fn sign_at<V: Vector>(end: V) -> V {
    (V::ONE & end.simd_gt(V::ZERO)) - (V::ONE & end.simd_lt(V::ZERO))
}

#[inline(always)]
pub(super) fn abs_slope<V: Vector>(x: &BatchOf<V>) -> BatchOf<V> {
    BatchOf {
        lo: x.lo.simd_gt(V::ZERO).select(V::ONE, -V::ONE),
        hi: x.hi.simd_lt(V::ZERO).select(-V::ONE, V::ONE),
    }
    .emptied(x.lo.is_nan())
}

#[inline(always)]
pub(super) fn solve_product<V: Vector>(
    x: &BatchOf<V>,
    factor: &BatchOf<V>,
    product: &BatchOf<V>,
) -> BatchOf<V> {
    let free = factor.lo.simd_le(V::ZERO)
        & factor.hi.simd_ge(V::ZERO)
        & product.lo.simd_le(V::ZERO)
        & product.hi.simd_ge(V::ZERO);
    if (free | x.lo.is_nan()).all() {
        return *x;
    }
    let two_pieces = factor.lo.simd_lt(V::ZERO) & factor.hi.simd_gt(V::ZERO) & !free;
    let solved = if two_pieces.any() {
        let positive = BatchOf { lo: V::ZERO, hi: V::INFINITY };
        let negative = BatchOf { lo: V::splat(f64::NEG_INFINITY), hi: V::ZERO };
        x.meet(&(*product / factor.meet(&negative)))
            .join(&x.meet(&(*product / factor.meet(&positive))))
    } else {
        x.meet(&(*product / *factor))
    };
    x.blend(free, &solved)
}
