//! The numbers in which a sparse Hessian is computed.

use infimum_interval::{Interval, Number};
use std::iter::Sum;
use std::ops::AddAssign;

/// A float or an interval.
pub trait Scalar: Number + Copy + PartialEq + AddAssign + Sum {
    const ZERO: Self;
    const ONE: Self;

    /// What to go on with in place of a derivative.
    fn usable(self) -> Self;
}

impl Scalar for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    fn usable(self) -> Self {
        if self.is_finite() { self } else { 0.0 }
    }
}

impl Scalar for Interval {
    const ZERO: Self = Self::ZERO;
    const ONE: Self = Self::ONE;

    fn usable(self) -> Self {
        self
    }
}
