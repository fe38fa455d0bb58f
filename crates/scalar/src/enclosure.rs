//! What all interval types share beyond arithmetic.

use crate::{Mask, Number, Unary};

/// A loop over enclosures of any type, for [`Enclosure::run_enclosure_pass`].
#[doc(hidden)]
pub trait EnclosurePass {
    fn run<E: Enclosure>(self, values: &mut [E]);
}

/// A [`Number`] that is an interval, or one interval in each lane.
///
/// Tests answer with a [`Mask`], one bit for each lane. A scalar type answers with all bits or
/// none, so a rule written against this trait serves both.
pub trait Enclosure: Number {
    /// The intersection.
    fn meet(&self, other: &Self) -> Self;

    /// The least interval that contains both.
    fn join(&self, other: &Self) -> Self;

    /// `[lo, ∞)`: every number that is not below the whole interval.
    fn and_above(&self) -> Self;

    /// The point `lo`, or `(-∞, -f64::MAX]` when there is no lower end.
    fn lower_end(&self) -> Self;

    /// `self` in the lanes of `mask`, and `other` in the rest.
    fn select(&self, mask: Mask, other: &Self) -> Self;

    /// The lanes that are empty.
    fn empty_lanes(&self) -> Mask;

    /// The lanes in which every member is also in `other`.
    fn subset_lanes(&self, other: &Self) -> Mask;

    /// The lanes that hold exactly one number.
    fn point_lanes(&self) -> Mask;

    /// The lanes that are not empty and lie wholly above `level`.
    fn above(&self, level: f64) -> Mask;

    /// The lanes that are not empty and hold nothing below `level`.
    fn at_least(&self, level: f64) -> Mask;

    /// Encloses the `x` in `self` with `x * b = c` for some `b` in `factor` and `c` in `product`.
    fn solve_product(&self, factor: &Self, product: &Self) -> Self;

    /// `(-∞, hi]`: every number that is not above the whole interval.
    #[inline(always)]
    fn and_below(&self) -> Self {
        -(-self.clone()).and_above()
    }

    /// The point `hi`, or `[f64::MAX, ∞)` when there is no upper end.
    #[inline(always)]
    fn upper_end(&self) -> Self {
        -(-self.clone()).lower_end()
    }

    /// The lanes that are not empty and lie wholly below `level`.
    #[inline(always)]
    fn below(&self, level: f64) -> Mask {
        (-self.clone()).above(-level)
    }

    /// The lanes that are not empty and hold nothing above `level`.
    #[inline(always)]
    fn at_most(&self, level: f64) -> Mask {
        (-self.clone()).at_least(-level)
    }

    /// The lanes that are not empty and do not contain 0.
    #[inline(always)]
    fn nonzero(&self) -> Mask {
        self.above(0.0) | self.below(0.0)
    }

    /// The lanes that are not empty and have two finite ends.
    #[inline(always)]
    fn bounded_lanes(&self) -> Mask {
        self.above(f64::NEG_INFINITY) & self.below(f64::INFINITY)
    }

    /// [`Unary::contract`], from a type that has it compiled for each instruction set.
    #[doc(hidden)]
    #[inline(always)]
    fn contract_compiled(&self, _op: Unary, _value: &Self) -> Option<Self> {
        None
    }

    /// As [`Number::run_pass`].
    #[doc(hidden)]
    #[inline(always)]
    fn run_enclosure_pass(values: &mut [Self], pass: impl EnclosurePass) {
        pass.run(values);
    }
}

/// The answer of a scalar type to a test.
#[inline(always)]
pub fn all_or_none(holds: bool) -> Mask {
    if holds { Mask::MAX } else { 0 }
}
