//! Directed rounding, from the result rounded to nearest and the side on which the exact one lies.
//!
//! For products, quotients and roots that side is found in integers. A floating-point residual
//! would need a fused multiply-add, and would vanish where it underflows.

use std::cmp::Ordering::{self, Equal, Greater, Less};

const FRACTION_BITS: u32 = 52;
/// A number is its significand times 2 to the power of its exponent field less this.
const BIAS: i32 = 1075;

/// `a + b` rounded up. It must not be `∞ - ∞`.
#[inline(always)]
pub(super) fn add_up(a: f64, b: f64) -> f64 {
    let sum = a + b;
    // Taking off the larger operand is exact (Dekker 1971), so one test finds a sum that is too
    // low. Rounding is monotone, so neither test holds for any other sum.
    let too_low = (sum - a < b) | (sum - b < a);
    // An inexact sum is not zero, so its neighbour has the same sign.
    let step = if sum < 0.0 { -i64::from(too_low) } else { i64::from(too_low) };
    f64::from_bits(sum.to_bits().wrapping_add_signed(step))
}

/// `a b` rounded up. It must not be `0 ∞`.
#[inline(always)]
pub(super) fn mul_up(a: f64, b: f64) -> f64 {
    let product = a * b;
    match product.is_finite() {
        true => up(product, compare_product(a, b, product)),
        false if a.is_finite() && b.is_finite() => up(product, Less),
        false => product,
    }
}

/// `a / b` rounded up. It must not be `∞ / ∞`, and `b` must not be zero.
#[inline(always)]
pub(super) fn div_up(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    match quotient.is_finite() {
        _ if a.is_infinite() || b.is_infinite() => quotient,
        true => up(quotient, compare_product(quotient, b, a).reverse()),
        false => up(quotient, Less),
    }
}

#[inline(always)]
pub(super) fn mul_down(a: f64, b: f64) -> f64 {
    -mul_up(-a, b)
}

#[inline(always)]
pub(super) fn div_down(a: f64, b: f64) -> f64 {
    -div_up(-a, b)
}

/// `√x` rounded down and up, for `x ≥ 0`.
#[inline(always)]
pub(super) fn sqrt(x: f64) -> [f64; 2] {
    let root = x.sqrt();
    let exact = if x.is_finite() { compare_product(root, root, x).reverse() } else { Equal };
    [-up(-root, exact), up(root, exact)]
}

/// Rounds up a real of the sign of `nearest`, given how its magnitude compares with that one's.
/// The bits of a number count its magnitude, from zero through the subnormals to infinity.
#[inline(always)]
fn up(nearest: f64, magnitude: Ordering) -> f64 {
    let step = match nearest.is_sign_negative() {
        true => -i64::from(magnitude == Less),
        false => i64::from(magnitude == Greater),
    };
    f64::from_bits(nearest.to_bits().wrapping_add_signed(step))
}

/// Compares `|a b|` with `|c|` exactly. All are finite, and one is the nearest number to the
/// solution of `a b = c`.
#[inline(always)]
fn compare_product(a: f64, b: f64, c: f64) -> Ordering {
    if !(a.is_normal() & b.is_normal() & c.is_normal()) {
        return if a == 0.0 || b == 0.0 { 0.cmp(&parts(c).0) } else { compare_in_full(a, b, c) };
    }
    let ((a, a_exponent), (b, b_exponent), (c, c_exponent)) = (parts(a), parts(b), parts(c));
    // The product is below 2¹⁰⁶ and is within 2⁻⁵¹ of `c` in relative terms. So the shift is from
    // 51 to 54, and the difference fits in the low 64 bits.
    let shift = c_exponent - a_exponent - b_exponent;
    debug_assert!((51..=54).contains(&shift));
    a.wrapping_mul(b).wrapping_sub(c << shift).cast_signed().cmp(&0)
}

/// The same for any finite numbers, if `a` and `b` are not zero.
#[cold]
fn compare_in_full(a: f64, b: f64, c: f64) -> Ordering {
    let ((a, a_exponent), (b, b_exponent), (c, c_exponent)) = (parts(a), parts(b), parts(c));
    // Zero is `None`, which is less than any other.
    let normalized = |significand: u128, exponent: i32| {
        let zeros = significand.leading_zeros();
        Some((exponent - zeros.cast_signed(), significand.checked_shl(zeros)?))
    };
    normalized(u128::from(a) * u128::from(b), a_exponent + b_exponent)
        .cmp(&normalized(u128::from(c), c_exponent))
}

/// The integers `m` and `e` with `|x| = m 2ᵉ`, for a finite `x`.
#[inline(always)]
fn parts(x: f64) -> (u64, i32) {
    let bits = x.abs().to_bits();
    let (field, fraction) = ((bits >> FRACTION_BITS) as i32, bits & ((1 << FRACTION_BITS) - 1));
    if field == 0 { (fraction, 1 - BIAS) } else { (fraction | 1 << FRACTION_BITS, field - BIAS) }
}
