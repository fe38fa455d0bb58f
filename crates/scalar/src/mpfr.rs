//! Conversions to and from rug's numbers. Each gives a superset.

use crate::Interval;
use rug::float::Round;
use rug::{Float, Rational};

/// The lower and the upper end: `+∞` and `-∞` if it is empty.
impl From<Interval> for (Float, Float) {
    fn from(x: Interval) -> Self {
        [x.lo(), x.hi()].map(|end| Float::with_val(f64::MANTISSA_DIGITS, end)).into()
    }
}

/// The tightest interval that contains the number; empty if it is not finite.
impl From<&Float> for Interval {
    fn from(x: &Float) -> Self {
        Self::new(x.to_f64_round(Round::Down), x.to_f64_round(Round::Up))
    }
}

/// The tightest interval that contains the number; empty if it is not finite.
impl From<Float> for Interval {
    fn from(x: Float) -> Self {
        Self::from(&x)
    }
}

/// The tightest interval that contains the number.
impl From<&Rational> for Interval {
    fn from(x: &Rational) -> Self {
        let end =
            |round| Float::with_val_round(f64::MANTISSA_DIGITS, x, round).0.to_f64_round(round);
        Self::new(end(Round::Down), end(Round::Up))
    }
}
