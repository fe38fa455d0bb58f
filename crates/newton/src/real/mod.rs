//! The interval types that the operators run on.

#[cfg(feature = "mpfr")]
mod multiprecision;
mod product;

use infimum_interval::{Enclosure, Interval};
use nalgebra::{DMatrix, Scalar};

/// Several hundred roundings.
const ROUNDING_MARGIN: f64 = 1e-13;
/// Gives the point 0 an interior.
const LEAST_MARGIN: f64 = 1e-100;

/// One interval of any precision: [`Interval`], or `MpInterval` with the feature `mpfr`.
pub trait RealInterval: Enclosure + Scalar {
    /// A binary64 interval that contains this one.
    fn outer(&self) -> Interval;

    /// One member near the middle.
    #[inline]
    fn center(&self) -> Self {
        #[expect(deprecated)]
        self.centre()
    }

    /// What an implementation provides for [`center`](Self::center).
    #[deprecated = "call `center`"]
    fn centre(&self) -> Self;

    /// Roughly the binary logarithm of the width. It only steers iterations.
    fn log_width(&self) -> f64;

    /// Encloses `factor * matrix`. Panics unless the shapes fit.
    fn premultiply(factor: &DMatrix<f64>, matrix: &DMatrix<Self>) -> DMatrix<Self> {
        product::term_by_term(factor, matrix)
    }
}

impl RealInterval for Interval {
    #[inline]
    fn outer(&self) -> Interval {
        *self
    }

    #[inline]
    fn centre(&self) -> Self {
        Self::point(self.mid())
    }

    fn log_width(&self) -> f64 {
        // The exponent and the fraction, read as one number, are within 0.09 of the logarithm.
        (self.hi() - self.lo()).abs().to_bits() as f64 / (1u64 << 52) as f64 - 1023.0
    }

    fn premultiply(factor: &DMatrix<f64>, matrix: &DMatrix<Self>) -> DMatrix<Self> {
        product::by_midpoint_and_radius(factor, matrix)
            .unwrap_or_else(|| product::term_by_term(factor, matrix))
    }
}

/// The lane-wise tests of [`Enclosure`], as plain truth values.
pub trait Tests: RealInterval {
    /// Whether it is empty.
    fn is_void(&self) -> bool {
        self.empty_lanes() != 0
    }

    /// Whether it is bounded.
    fn is_finite(&self) -> bool {
        self.bounded_lanes() != 0
    }

    /// Whether it holds no number but 0.
    fn is_zero(&self) -> bool {
        self.at_least(0.0) != 0 && self.at_most(0.0) != 0
    }

    /// Whether every member is above 0.
    fn is_positive(&self) -> bool {
        self.above(0.0) != 0
    }

    /// Whether it is a subset of `other`.
    fn is_within(&self, other: &Self) -> bool {
        self.subset_lanes(other) != 0
    }

    /// Whether they have a common member.
    fn touches(&self, other: &Self) -> bool {
        !self.meet(other).is_void()
    }

    /// Whether neither is empty, and every member is greater than all of `other`.
    fn exceeds(&self, other: &Self) -> bool {
        !self.is_void() && !other.is_void() && !self.touches(&other.and_below())
    }

    /// Whether it is not empty and lies strictly between the ends of `other`.
    fn is_inside(&self, other: &Self) -> bool {
        self.exceeds(&other.lower_end()) && other.upper_end().exceeds(self)
    }
}

impl<E: RealInterval> Tests for E {}

/// The common part of two boxes, if they have one.
pub fn common<E: RealInterval>(a: &[E], b: &[E]) -> Option<Vec<E>> {
    a.iter().zip(b).map(|(a, b)| Some(a.meet(b)).filter(|side| !side.is_void())).collect()
}

/// Whether the widest side has lost at least `bits` bits of width.
pub fn has_shrunk<E: RealInterval>(before: &[E], after: &[E], bits: f64) -> bool {
    let widest = |sides: &[E]| sides.iter().map(E::log_width).fold(f64::MIN, f64::max);
    widest(after) + bits < widest(before)
}

/// `side` with a margin of `share` times its width, and of several hundred roundings.
pub fn inflate(side: Interval, share: f64) -> Interval {
    let margin = share * (side.hi() - side.lo()) + ROUNDING_MARGIN * side.mag() + LEAST_MARGIN;
    Interval::new(side.lo() - margin, side.hi() + margin).hull(side)
}
