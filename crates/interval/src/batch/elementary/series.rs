//! The Taylor series of the kernels.
//!
//! They are generic so that the same code runs on lanes, and on a type that bounds its errors.

use crate::simd::Vector;

/// Floating-point arithmetic in which each operation rounds once.
pub(super) trait Rounded: Clone {
    /// The coefficient `1 / denominator`.
    fn reciprocal(denominator: f64) -> Self;
    fn times(&self, factor: &Self) -> Self;
    /// `self * factor + term`.
    fn times_plus(&self, factor: &Self, term: &Self) -> Self;
    /// `self * (1 + excess)`.
    fn times_one_plus(&self, excess: &Self) -> Self;
}

impl<V: Vector> Rounded for V {
    #[inline(always)]
    fn reciprocal(denominator: f64) -> Self {
        Self::splat(1.0 / denominator)
    }

    #[inline(always)]
    fn times(&self, factor: &Self) -> Self {
        *self * *factor
    }

    #[inline(always)]
    fn times_plus(&self, factor: &Self, term: &Self) -> Self {
        self.mul_add(*factor, *term)
    }

    #[inline(always)]
    fn times_one_plus(&self, excess: &Self) -> Self {
        self.mul_add(*excess, *self)
    }
}

/// The denominators `d(1), …, d(N)` of a series `r (1 + Σ zⁿ / d(n))`. All are exact.
macro_rules! denominators {
    ($count:literal, |$n:ident, $previous:ident| $next:expr) => {{
        let (mut all, mut index, mut $previous): ([f64; $count], usize, f64) =
            ([0.0; $count], 0, 1.0);
        while index < $count {
            let $n = (index + 1) as f64;
            $previous = $next;
            all[index] = $previous;
            index += 1;
        }
        all
    }};
}

pub(super) const EXP: [f64; 12] = denominators!(12, |n, last| last * (n + 1.0));
pub(super) const SIN: [f64; 10] = denominators!(10, |n, last| -last * 2.0 * n * (2.0 * n + 1.0));
pub(super) const LN: [f64; 10] =
    denominators!(10, |n, last| last / (2.0 * n - 1.0) * 4.0 * (2.0 * n + 1.0));
pub(super) const ATAN: [f64; 18] =
    denominators!(18, |n, last| -last / (2.0 * n - 1.0) * (2.0 * n + 1.0));

/// `r (1 + Σ zⁿ / denominators[n - 1])`, for an even number of denominators.
///
/// Horner's rule runs on pairs of terms, which halves the chain of dependent operations.
#[inline(always)]
fn sum<R: Rounded, const N: usize>(r: &R, z: &R, denominators: &[f64; N]) -> R {
    let coefficient = |index: usize| R::reciprocal(denominators[index]);
    let square = z.times(z);
    let mut tail = z.times_plus(&coefficient(N - 1), &coefficient(N - 2));
    // Written out, as a loop that is not unrolled would divide at run time.
    macro_rules! pairs {
        ($($index:literal)*) => {$(
            if $index + 2 < N {
                let pair = z.times_plus(&coefficient($index + 1), &coefficient($index));
                tail = square.times_plus(&tail, &pair);
            }
        )*};
    }
    const { assert!(N.is_multiple_of(2) && N <= 18) };
    pairs!(14 12 10 8 6 4 2 0);
    r.times_one_plus(&z.times(&tail))
}

/// `exp(r) - 1`, for `|r| ≤ ln(2)/2`.
#[inline(always)]
pub(super) fn exp_m1<R: Rounded>(r: &R) -> R {
    sum(r, r, &EXP)
}

/// `sin(r)`, for `|r| ≤ π/2`.
#[inline(always)]
pub(super) fn sin<R: Rounded>(r: &R) -> R {
    sum(r, &r.times(r), &SIN)
}

/// `ln((2 + r) / (2 - r))`, for `|r| ≤ 6 - 4√2`.
#[inline(always)]
pub(super) fn ln_ratio<R: Rounded>(r: &R) -> R {
    sum(r, &r.times(r), &LN)
}

/// `atan(r)`, for `|r| ≤ tan(π/8)`.
#[inline(always)]
pub(super) fn atan<R: Rounded>(r: &R) -> R {
    sum(r, &r.times(r), &ATAN)
}
