//! The stopping rule.

use infimum_interval::Interval;

/// With no finite lower bound, a value below this ends the search as unbounded.
pub const UNBOUNDED_BELOW: f64 = -1e300;

/// When a box needs no more work.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Goal {
    /// A gap between the bounds that is narrow enough.
    pub absolute: f64,
    /// Another, as a share of the minimum's size.
    pub relative: f64,
    /// The greatest width of a side.
    pub width: f64,
}

impl Goal {
    /// A gap of `tolerance`, absolute or relative, with boxes of any width.
    pub fn gap(tolerance: f64) -> Self {
        Self { absolute: tolerance, relative: tolerance, width: f64::INFINITY }
    }

    /// Boxes that are this narrow, whatever the gap.
    pub fn narrow(width: f64) -> Self {
        Self { absolute: f64::INFINITY, relative: 0.0, width }
    }

    /// The widest gap that is good enough between these bounds on the minimum.
    #[inline]
    pub fn gap_allowed(&self, lower: f64, upper: f64) -> f64 {
        let least_magnitude = lower.max(-upper).max(0.0);
        // The factor absorbs the rounding of this product, and of the gap it is compared with.
        self.absolute.max(self.relative * least_magnitude) * (1.0 - 4.0 * f64::EPSILON)
    }

    /// Whether a minimum between these bounds is known well enough.
    #[inline]
    pub fn is_met(&self, lower: f64, upper: f64) -> bool {
        upper < f64::INFINITY && upper - lower <= self.gap_allowed(lower, upper)
    }

    /// Whether a box with this lower bound may stay as it is.
    #[inline]
    pub fn is_settled(&self, sides: &[Interval], lower: f64, upper: f64) -> bool {
        let narrow = || sides.iter().all(|side| side.hi() - side.lo() <= self.width);
        is_unbounded(lower, upper)
            || (self.is_met(lower, upper) && (self.width == f64::INFINITY || narrow()))
    }
}

/// Whether a minimum between these bounds counts as unbounded.
#[inline]
pub fn is_unbounded(lower: f64, upper: f64) -> bool {
    lower == f64::NEG_INFINITY && upper < UNBOUNDED_BELOW
}
