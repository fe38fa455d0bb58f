//! Intervals from ranges, and in the traits and types of other crates.

use crate::Interval;
use num_traits::{One, Zero};
use std::ops::{RangeFrom, RangeFull, RangeInclusive, RangeToInclusive};

/// Empty if the range is reversed or an end is NaN.
impl From<RangeInclusive<f64>> for Interval {
    fn from(range: RangeInclusive<f64>) -> Self {
        Self::new(*range.start(), *range.end())
    }
}

impl From<RangeFrom<f64>> for Interval {
    fn from(range: RangeFrom<f64>) -> Self {
        Self::new(range.start, f64::INFINITY)
    }
}

impl From<RangeToInclusive<f64>> for Interval {
    fn from(range: RangeToInclusive<f64>) -> Self {
        Self::new(f64::NEG_INFINITY, range.end)
    }
}

impl From<RangeFull> for Interval {
    fn from(_: RangeFull) -> Self {
        Self::ENTIRE
    }
}

/// With [`One`], this gives nalgebra's matrices of intervals `zeros`, `identity`, `+` and `*`.
impl Zero for Interval {
    fn zero() -> Self {
        Self::ZERO
    }

    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }
}

impl One for Interval {
    fn one() -> Self {
        Self::ONE
    }
}
