//! What all affine types share.

use crate::Span;
use crate::real::center_and_radius;
use infimum_interval::{Binary, Number, Unary};

/// A [`Number`] that tracks how it depends on numbered inputs.
///
/// Input `i` is `center + radius εᵢ`, with both from [`scale`](Self::scale). At every point where
/// the computed quantity is defined, it lies in
/// `offset() + Σ coefficient(i) εᵢ + Σ square_coefficient(i) εᵢ²` for that point's own `εᵢ`.
pub trait Affine: Number {
    /// [`Interval`](infimum_interval::Interval), or [`Batch`](infimum_interval::Batch) for one
    /// form in each lane.
    type Span: Span;

    /// Contains every value.
    fn range(&self) -> Self::Span;

    /// The factor of one input's noise symbol.
    fn coefficient(&self, input: usize) -> Self::Span;

    /// The factor of the square of one input's noise symbol.
    fn square_coefficient(&self, _input: usize) -> Self::Span {
        Number::exact(0.0)
    }

    /// Encloses all that is not a term of an input: the centre and the errors.
    fn offset(&self) -> Self::Span;

    /// Becomes [`variable(input, range)`](Self::variable), reusing the storage.
    fn assign_variable(&mut self, input: usize, range: Self::Span);

    /// Becomes `op(x)`, reusing the storage.
    fn assign_unary(&mut self, op: Unary, x: &Self);

    /// Becomes `op(a, b)`, reusing the storage.
    fn assign_binary(&mut self, op: Binary, a: &Self, b: &Self);

    /// The input with this number, anywhere in `range`. Forms made with the same number move
    /// together, so each independent quantity needs its own.
    fn variable(input: usize, range: Self::Span) -> Self {
        let mut form = Self::exact(0.0);
        form.assign_variable(input, range);
        form
    }

    /// One input for each side of a box, numbered from 0.
    fn variables(sides: &[Self::Span]) -> Vec<Self> {
        sides.iter().enumerate().map(|(input, &side)| Self::variable(input, side)).collect()
    }

    /// The centre and the radius of an input in `range`. An unbounded input has no noise symbol,
    /// and these are then not finite.
    fn scale(range: Self::Span) -> (<Self::Span as Span>::Real, <Self::Span as Span>::Real) {
        center_and_radius(&range)
    }
}

/// Implements [`Number`] by [`Affine`], and the operators on values and on references.
macro_rules! impl_number {
    ([$($generics:tt)*] $type:ty) => {
        infimum_interval::impl_arithmetic!([$($generics)*] $type);

        impl<$($generics)*> Number for $type {
            fn constant(value: Interval) -> Self {
                Self::enclosing(Number::constant(value))
            }

            fn unary(&self, op: Unary) -> Self {
                let mut result = Self::zero();
                result.assign_unary(op, self);
                result
            }

            fn binary(&self, op: Binary, rhs: &Self) -> Self {
                let mut result = Self::zero();
                result.assign_binary(op, self, rhs);
                result
            }

            fn choose(
                &self,
                comparison: infimum_interval::Comparison,
                rhs: &Self,
                then: &Self,
                otherwise: &Self,
            ) -> Self {
                let difference = self.binary(Binary::Sub, rhs).range();
                match comparison.outcomes(&difference) {
                    [infimum_interval::Mask::MAX, 0] => then.clone(),
                    [0, infimum_interval::Mask::MAX] => otherwise.clone(),
                    _ => Self::enclosing(comparison.enclose(&difference, &then.range(), &otherwise.range())),
                }
            }
        }
    };
}

pub(crate) use impl_number;
