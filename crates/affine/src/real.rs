//! One `f64` or one in each lane, so that each kernel is written once for both.

use infimum_interval::{Batch, Enclosure, Interval, Lanes, Mask};
use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Twice the relative error of one rounding to nearest.
pub(crate) const EPS: f64 = f64::EPSILON;
/// Covers the underflow of 2⁵² products, each of which loses at most 2⁻¹⁰⁷⁵.
pub(crate) const TINY: f64 = f64::MIN_POSITIVE;

pub(crate) mod sealed {
    use super::{Batch, Interval, Lanes, Span};

    pub trait Sealed: Sized {
        /// The enclosure on which to do rare and long work, so that it is compiled only once.
        type Plain: Span;

        /// Calls `work` in a function that has the instructions of this type.
        #[inline(always)]
        fn enable<R>(work: impl FnOnce() -> R) -> R {
            work()
        }

        fn to_plain(self) -> <Self::Plain as Span>::Real;
        fn from_plain(plain: <Self::Plain as Span>::Real) -> Self;
    }

    macro_rules! plain {
        ($($real:ty => $span:ty),*) => {$(
            impl Sealed for $real {
                type Plain = $span;

                #[inline(always)]
                fn to_plain(self) -> Self {
                    self
                }

                #[inline(always)]
                fn from_plain(plain: Self) -> Self {
                    plain
                }
            }
        )*};
    }

    plain!(f64 => Interval, Lanes => Batch);
}

use sealed::Sealed;

pub(crate) type Plain<E> = <<E as Span>::Real as Sealed>::Plain;

#[inline(always)]
pub(crate) fn to_plain<E: Span>(x: &E) -> Plain<E> {
    let (lo, hi) = x.ends();
    Span::between(lo.to_plain(), hi.to_plain())
}

#[inline(always)]
pub(crate) fn from_plain<E: Span>(x: &Plain<E>) -> E {
    let (lo, hi) = x.ends();
    E::between(Sealed::from_plain(lo), Sealed::from_plain(hi))
}

/// The coefficients of a form: `f64` or [`Lanes`], rounded to nearest.
pub trait Real:
    Sealed
    + Copy
    + Debug
    + Send
    + Sync
    + 'static
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    /// 0 in every lane.
    const ZERO: Self;

    /// `x` in every lane.
    fn of(x: f64) -> Self;

    /// The absolute value.
    fn magnitude(self) -> Self;

    /// The greatest integer not above `self`.
    fn round_down(self) -> Self;

    /// `then` where `self ≤ other`, and `otherwise` elsewhere, as where either is NaN.
    fn if_at_most(self, other: Self, then: Self, otherwise: Self) -> Self;

    /// The lanes in which `self ≤ other`. A scalar answers with all bits or none.
    fn at_most(self, other: Self) -> Mask;

    /// `self` in the lanes of `mask`, and `other` in the rest.
    fn pick(self, mask: Mask, other: Self) -> Self;

    /// The greater of the two, and `other` if either is NaN.
    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        other.if_at_most(self, self, other)
    }

    /// The lesser of the two, and `other` if either is NaN.
    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        self.if_at_most(other, self, other)
    }

    /// The nearest number from `lo` to `hi`, and `lo` for NaN.
    #[inline(always)]
    fn within(self, lo: Self, hi: Self) -> Self {
        self.greater(lo).lesser(hi)
    }
}

impl Real for f64 {
    const ZERO: Self = 0.0;

    #[inline(always)]
    fn of(x: f64) -> Self {
        x
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn round_down(self) -> Self {
        self.floor()
    }

    #[inline(always)]
    fn if_at_most(self, other: Self, then: Self, otherwise: Self) -> Self {
        if self <= other { then } else { otherwise }
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> Mask {
        if self <= other { Mask::MAX } else { 0 }
    }

    #[inline(always)]
    fn pick(self, mask: Mask, other: Self) -> Self {
        if mask & 1 == 1 { self } else { other }
    }
}

impl Real for Lanes {
    const ZERO: Self = Self::splat(0.0);

    #[inline(always)]
    fn of(x: f64) -> Self {
        Self::splat(x)
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn round_down(self) -> Self {
        self.floor()
    }

    #[inline(always)]
    fn if_at_most(self, other: Self, then: Self, otherwise: Self) -> Self {
        self.simd_le(other).select(then, otherwise)
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> Mask {
        self.simd_le(other).to_bitmask() as Mask
    }

    #[inline(always)]
    fn pick(self, mask: Mask, other: Self) -> Self {
        Batch::EMPTY.select(mask, &Batch::ZERO).lo().is_nan().select(self, other)
    }
}

/// An enclosure with binary64 ends: [`Interval`] or [`Batch`].
pub trait Span: Enclosure + Copy + Debug + Send + Sync + 'static {
    /// The type of an end.
    type Real: Real;

    /// The reals from `lo` to `hi`; empty if `lo > hi` or either is NaN.
    fn between(lo: Self::Real, hi: Self::Real) -> Self;

    /// The lower and the upper end. They mean nothing in an empty lane.
    fn ends(&self) -> (Self::Real, Self::Real);

    /// The number `x`; empty if it is not finite.
    #[inline(always)]
    fn single(x: Self::Real) -> Self {
        Self::between(x, x)
    }

    /// A member near the middle, if the lane is bounded.
    #[inline(always)]
    fn middle(&self) -> Self::Real {
        let ((lo, hi), half) = (self.ends(), Self::Real::of(0.5));
        (lo * half + hi * half).within(lo, hi)
    }
}

impl Span for Interval {
    type Real = f64;

    #[inline(always)]
    fn between(lo: f64, hi: f64) -> Self {
        Self::new(lo, hi)
    }

    #[inline(always)]
    fn ends(&self) -> (f64, f64) {
        (self.lo(), self.hi())
    }
}

impl Span for Batch {
    type Real = Lanes;

    #[inline(always)]
    fn between(lo: Lanes, hi: Lanes) -> Self {
        Self::new(lo, hi)
    }

    #[inline(always)]
    fn ends(&self) -> (Lanes, Lanes) {
        (self.lo(), self.hi())
    }
}

/// An upper bound of `a + b` that is exact if the sum is. It is NaN or `∞` on overflow.
#[inline(always)]
pub(crate) fn add_up<R: Real>(a: R, b: R) -> R {
    // Knuth's two-sum. An inexact sum is a normal number, so the step is at least one unit.
    let sum = a + b;
    let b_part = sum - a;
    let lost = (a - (sum - b_part)) + (b - b_part);
    lost.if_at_most(R::ZERO, sum, sum + sum.magnitude() * R::of(EPS))
}

/// An upper bound of a nonnegative number that became `computed` through at most `roundings`
/// roundings of sums and products of nonnegative numbers. Underflow of products is not covered.
#[inline(always)]
pub(crate) fn inflate<R: Real>(computed: R, roundings: usize) -> R {
    computed * R::of(1.0 + f64::from(roundings as u32) * EPS)
}

/// A centre and a radius that cover `x`. They are not finite where `x` is not bounded.
#[inline(always)]
pub(crate) fn center_and_radius<E: Span>(x: &E) -> (E::Real, E::Real) {
    let ((lo, hi), center) = (x.ends(), x.middle());
    let (below, above) = (add_up(center, -lo), add_up(hi, -center));
    // The last term passes on a NaN that `greater` would drop.
    (center, below.greater(above) + below * E::Real::ZERO)
}
