//! The affine approximation of each nonlinear operation, shared by all forms.
//!
//! Floating point guesses a slope. The error for that slope is then enclosed, so a bad guess
//! costs tightness only.

mod curve;
mod fit;

use crate::real::sealed::Sealed;
use crate::real::{EPS, Plain, TINY, center_and_radius, from_plain, inflate};
use crate::{Real, Span};
use curve::Curve;
use infimum_autodiff::binary_partials;
use infimum_interval::{Binary, Interval, Mask, Regularity, Unary};

/// The claim `op(x₀, x₁) ∈ Σ slopes[i] (xᵢ - pivots[i]) + offsets`, wherever `op` is defined on
/// the ranges given. Slopes and pivots are finite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Approximation<E: Span> {
    pub slopes: [E::Real; 2],
    pub pivots: [E::Real; 2],
    pub offsets: E,
    /// The member of `offsets` from which the error is best measured: an end, if the error has
    /// one sign around a tangent.
    pub anchor: E::Real,
}

impl<E: Span> Approximation<E> {
    /// The same claim, made on the plain type.
    #[inline(always)]
    pub fn from_plain(plain: &Approximation<Plain<E>>) -> Self {
        Self {
            slopes: plain.slopes.map(Sealed::from_plain),
            pivots: plain.pivots.map(Sealed::from_plain),
            offsets: from_plain(&plain.offsets),
            anchor: Sealed::from_plain(plain.anchor),
        }
    }

    /// No slope: the plain interval result.
    pub fn flat(value: E) -> Self {
        Self::line(E::Real::ZERO, E::Real::ZERO, value)
    }

    #[inline(always)]
    fn line(slope: E::Real, pivot: E::Real, offsets: E) -> Self {
        let zero = E::Real::ZERO;
        Self { slopes: [slope, zero], pivots: [pivot, zero], offsets, anchor: offsets.middle() }
    }

    /// Approximates `op` on `x`, where `value` encloses its result.
    pub fn unary(op: Unary, x: &E, value: &E) -> Self {
        let flat = Self::flat(*value);
        let identity = |offsets| Self::line(E::Real::of(1.0), E::Real::ZERO, E::constant(offsets));
        match op {
            Unary::Sqr | Unary::Powi(2) => {
                flat.or_narrower(Mask::MAX, Self::square(center_and_radius(x)))
            }
            Unary::Neg => Self::line(E::Real::of(-1.0), E::Real::ZERO, E::exact(0.0)),
            Unary::Powi(1) => identity(Interval::ZERO),
            Unary::Powi(0) | Unary::Sign | Unary::AbsSlope => flat,
            Unary::Floor => flat.or_narrower(Mask::MAX, identity(Interval::new(-1.0, 0.0))),
            Unary::Ceil => flat.or_narrower(Mask::MAX, identity(Interval::new(0.0, 1.0))),
            Unary::Abs => {
                // |x| = max(x, -x)
                let (weight, excess) = ramp(x);
                let slope = weight - (E::Real::of(1.0) - weight);
                let line = Self::line(slope, E::Real::ZERO, excess + excess);
                Self { anchor: E::Real::ZERO, ..line }
            }
            _ => fit::line(Curve::Unary(op), x, value),
        }
    }

    /// `x² = m² + 2m (x - m) + [0, r²]` for the centre `m` and the radius `r`, in plain floating
    /// point because squares are so common. The offsets are empty where either is too large.
    #[inline(always)]
    pub fn square((center, radius): (E::Real, E::Real)) -> Self {
        let (square, tiny) = (center * center, E::Real::of(TINY));
        let lo = square * E::Real::of(1.0 - 2.0 * EPS) - tiny;
        let offsets = E::between(lo, inflate(square + radius * radius, 3) + tiny);
        Self { anchor: lo, ..Self::line(center + center, center, offsets) }
    }

    /// Approximates `min` or `max`, where `difference` encloses the first argument less the second.
    pub fn extremum(op: Binary, difference: &E) -> Self {
        let (weight, excess) = ramp(difference);
        let (rest, zero) = (E::Real::of(1.0) - weight, E::Real::ZERO);
        let (slopes, offsets) = match op {
            Binary::Max => ([weight, rest], excess),
            _ => ([rest, weight], -excess),
        };
        Self { slopes, pivots: [zero; 2], offsets, anchor: zero }
    }

    /// Approximates any other `op` on `a × b`, where `value` encloses its result.
    pub fn binary(op: Binary, a: &E, b: &E, value: &E) -> Self {
        if op == Binary::Pow && is_thin(b) == Mask::MAX {
            return fit::line(Curve::Power(*b), a, value);
        }
        if op == Binary::Pow && is_thin(a) == Mask::MAX {
            let line = fit::line(Curve::Exponential(*a), b, value);
            let swapped = |[first, second]: [E::Real; 2]| [second, first];
            return Self { slopes: swapped(line.slopes), pivots: swapped(line.pivots), ..line };
        }
        let smooth = op.regularity(a, b).at_least(Regularity::Smooth);
        let (left, right) = binary_partials(op, a, b, value);
        let (slopes, pivots) = ([left.middle(), right.middle()], [a.middle(), b.middle()]);
        let [p, q] = pivots.map(E::single);
        // The mean value theorem, less the plane.
        let offsets = p.binary(op, &q)
            + (left - E::single(slopes[0])) * (*a - p)
            + (right - E::single(slopes[1])) * (*b - q);
        let plane = Self { slopes, pivots, offsets, anchor: offsets.middle() };
        Self::flat(*value).or_narrower(smooth, plane)
    }

    /// `other` in those of `lanes` where its error is bounded and smaller, and `self` elsewhere.
    fn or_narrower(self, lanes: Mask, other: Self) -> Self {
        let narrower = !width(&self.offsets).at_most(width(&other.offsets));
        let lanes = lanes & narrower & other.offsets.bounded_lanes();
        Self {
            slopes: [0, 1].map(|i| other.slopes[i].pick(lanes, self.slopes[i])),
            pivots: [0, 1].map(|i| other.pivots[i].pick(lanes, self.pivots[i])),
            offsets: other.offsets.select(lanes, &self.offsets),
            anchor: other.anchor.pick(lanes, self.anchor),
        }
    }
}

/// A weight `w` in `[0, 1]` for which `1 - w` and `2w - 1` are exact, and an enclosure of
/// `max(d, 0) - w d` on `d`. The weight is the chord's slope.
fn ramp<E: Span>(d: &E) -> (E::Real, E) {
    let ((lo, hi), zero, one) = (d.ends(), E::Real::ZERO, E::Real::of(1.0));
    let chord = (hi / (hi - lo)).within(zero, one);
    // Adding 1 rounds to a multiple of 2⁻⁵².
    let weight = zero.if_at_most(lo, one, (chord + one) - one);
    let part = |factor: E::Real, end: E::Real| {
        let bound = inflate(factor * end, 2) + E::Real::of(TINY);
        factor.lesser(end).if_at_most(zero, zero, bound)
    };
    (weight, E::between(zero, part(one - weight, hi).greater(part(weight, -lo))))
}

/// The width, rounded to nearest.
#[inline(always)]
pub(crate) fn width<E: Span>(x: &E) -> E::Real {
    let (lo, hi) = x.ends();
    hi - lo
}

/// The lanes that are hardly wider than a rounding error, so that no slope would help.
fn is_thin<E: Span>(x: &E) -> Mask {
    width(x).at_most(x.middle().magnitude() * E::Real::of(16.0 * EPS)) & x.bounded_lanes()
}
