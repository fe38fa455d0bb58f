//! Conversions to and from rug's numbers. Each gives a superset.

use super::MpInterval;
use crate::Interval;
use rug::Float;

impl From<Interval> for MpInterval {
    fn from(x: Interval) -> Self {
        Self::from_interval(x, f64::MANTISSA_DIGITS)
    }
}

/// Rounds outward.
impl From<&MpInterval> for Interval {
    fn from(x: &MpInterval) -> Self {
        x.to_interval()
    }
}

/// Rounds outward.
impl From<MpInterval> for Interval {
    fn from(x: MpInterval) -> Self {
        x.to_interval()
    }
}

impl From<Float> for MpInterval {
    fn from(x: Float) -> Self {
        Self::point(x)
    }
}

/// The lower and the upper end.
impl From<(Float, Float)> for MpInterval {
    fn from((lo, hi): (Float, Float)) -> Self {
        Self::new(lo, hi)
    }
}

/// The lower and the upper end: `+∞` and `-∞` if it is empty.
impl From<MpInterval> for (Float, Float) {
    fn from(x: MpInterval) -> Self {
        (x.lo, x.hi)
    }
}
