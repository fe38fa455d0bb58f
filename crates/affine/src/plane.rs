//! The linear enclosure of one operation, for callers that keep their own forms.

use crate::approximation::Approximation;
use infimum_interval::{Binary, Interval, Number, Unary};

/// `op(x₀, x₁)` lies in `slopes[0] x₀ + slopes[1] x₁ + offsets`, wherever it is defined on the
/// ranges that were given. The slopes are finite; the offsets may be unbounded or empty.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plane {
    /// One for each operand. The second is 0 for a unary operation.
    pub slopes: [f64; 2],
    /// Encloses the operation less the linear part.
    pub offsets: Interval,
}

impl Plane {
    /// The Chebyshev line of `op` on `x`, or a flat one where `op` jumps or is unbounded.
    pub fn unary(op: Unary, x: Interval) -> Self {
        Self::of(&Approximation::unary(op, &x, &x.unary(op)))
    }

    /// A plane for `op` on `a × b`.
    pub fn binary(op: Binary, a: Interval, b: Interval) -> Self {
        Self::of(&match op {
            Binary::Min | Binary::Max => Approximation::extremum(op, &(a - b)),
            _ => Approximation::binary(op, &a, &b, &a.binary(op, &b)),
        })
    }

    fn of(&Approximation { slopes, pivots, offsets, .. }: &Approximation<Interval>) -> Self {
        let at_pivot = |operand: usize| Interval::point(slopes[operand]) * pivots[operand];
        Self { slopes, offsets: offsets - at_pivot(0) - at_pivot(1) }
    }
}
