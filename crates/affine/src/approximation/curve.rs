//! The shape of each function of one argument that is smooth inside its domain.

use crate::{Real, Span};
use infimum_autodiff::unary_derivative;
use infimum_interval::{Binary, Interval, LaneRegularity, Unary};
use std::f64::consts::{FRAC_PI_2, PI};

/// A function of one argument. A parameter is one unknown number in its interval.
#[derive(Clone, Copy)]
pub(super) enum Curve<E> {
    Unary(Unary),
    /// `x` to this power.
    Power(E),
    /// This base to the power `x`.
    Exponential(E),
}

impl<E: Span> Curve<E> {
    /// The part of `x` in the closure of the domain.
    pub fn clip(self, x: &E) -> E {
        let domain = match self {
            Self::Unary(Unary::Sqrt) | Self::Power(_) => Interval::NONNEGATIVE,
            Self::Unary(Unary::Asin | Unary::Acos) => Interval::new(-1.0, 1.0),
            Self::Unary(Unary::Acosh) => Interval::new(1.0, f64::INFINITY),
            _ => return *x,
        };
        x.meet(&E::constant(domain))
    }

    pub fn value(self, x: &E) -> E {
        match self {
            Self::Unary(op) => x.unary(op),
            Self::Power(exponent) => x.pow(&exponent),
            Self::Exponential(base) => base.pow(x),
        }
    }

    pub fn regularity(self, x: &E, value: &E) -> LaneRegularity {
        match self {
            Self::Unary(op) => op.regularity(x, value),
            Self::Power(exponent) => Binary::Pow.regularity(x, &exponent),
            Self::Exponential(base) => Binary::Pow.regularity(&base, x),
        }
    }

    pub fn derivative(self, x: &E, value: &E) -> E {
        match self {
            Self::Unary(op) => unary_derivative(op, x, value).unwrap_or(E::exact(0.0)),
            Self::Power(exponent) => *value / *x * exponent,
            Self::Exponential(base) => *value * base.ln(),
        }
    }

    /// Encloses the second derivative on the interior of `x`.
    pub fn curvature(self, x: &E, value: &E) -> E {
        let slope = || self.derivative(x, value);
        match self {
            Self::Power(b) => x.pow(&(b - 2.0)) * (b * (b - 1.0)),
            Self::Exponential(base) => *value * base.ln().sqr(),
            Self::Unary(op) => match op {
                Unary::Exp | Unary::Sinh | Unary::Cosh => *value,
                Unary::Sin | Unary::Cos => -*value,
                Unary::Recip => value.powi(3) * 2.0,
                Unary::Sqrt => value.recip().powi(3) * -0.25,
                Unary::Ln => -x.recip().sqr(),
                Unary::Tan => *value * slope() * 2.0,
                Unary::Tanh => *value * slope() * -2.0,
                Unary::Asin | Unary::Acos => *x * slope().powi(3),
                Unary::Asinh | Unary::Acosh => -*x * slope().powi(3),
                Unary::Atan => *x * slope().sqr() * -2.0,
                Unary::Atanh => *x * slope().sqr() * 2.0,
                Unary::Powi(n) if n > i32::MIN + 1 => {
                    x.powi(n - 2) * (E::exact(f64::from(n)) * f64::from(n - 1))
                }
                Unary::Special(function) => function.second_derivative(x),
                _ => E::constant(Interval::ENTIRE),
            },
        }
    }

    /// Whether the curvature changes sign at [`origin`](Self::origin).
    pub fn inflects(self) -> bool {
        use Unary::*;
        match self {
            Self::Unary(Powi(n)) => n % 2 != 0,
            Self::Unary(op) => !matches!(op, Exp | Ln | Sqrt | Recip | Cosh | Acosh),
            _ => false,
        }
    }

    /// A guess of the centre of symmetry nearest `x`, and of how many half turns it is from the
    /// one at which the function rises.
    pub fn origin(self, x: E::Real) -> (E::Real, E::Real) {
        let phase = match self {
            Self::Unary(Unary::Sin | Unary::Tan) => E::Real::ZERO,
            Self::Unary(Unary::Cos) => E::Real::of(-FRAC_PI_2),
            _ => return (E::Real::ZERO, E::Real::ZERO),
        };
        let half_turns = ((x - phase) / E::Real::of(PI) + E::Real::of(0.5)).round_down();
        (half_turns * E::Real::of(PI) + phase, half_turns)
    }

    /// A guess of the point near `near`, on its side of the origin, where the derivative is
    /// `slope`. It may be NaN.
    pub fn tangent_point(self, slope: E::Real, near: E::Real) -> E::Real {
        let (origin, half_turns) = self.origin(near);
        let size = E::single(slope.magnitude());
        let root = |exponent: E| ((size / exponent.abs()).ln() / (exponent - 1.0)).exp();
        let distance = match self {
            Self::Exponential(base) => return ((size / base.ln().abs()).ln() / base.ln()).middle(),
            Self::Power(exponent) => root(exponent),
            Self::Unary(op) => match op {
                Unary::Exp => return size.ln().middle(),
                Unary::Ln => size.recip(),
                Unary::Sqrt => (size + size).recip().sqr(),
                Unary::Recip => size.recip().sqrt(),
                Unary::Powi(3) => (size / 3.0).sqrt(),
                Unary::Powi(n) => root(E::exact(f64::from(n))),
                Unary::Sin | Unary::Cos => {
                    let half = half_turns * E::Real::of(0.5);
                    rough_acos(half.if_at_most(half.round_down(), slope, -slope))
                }
                Unary::Tan => (size - 1.0).sqrt().atan(),
                Unary::Asin | Unary::Acos => (-size.recip().sqr() + 1.0).sqrt(),
                Unary::Atan => (size.recip() - 1.0).sqrt(),
                Unary::Sinh => size.acosh(),
                Unary::Cosh => size.asinh(),
                Unary::Tanh => size.sqrt().recip().acosh(),
                Unary::Asinh => (size.recip().sqr() - 1.0).sqrt(),
                Unary::Acosh => (size.recip().sqr() + 1.0).sqrt(),
                Unary::Atanh => (-size.recip() + 1.0).sqrt(),
                _ => return near,
            },
        }
        .middle();
        origin.if_at_most(near, origin + distance, origin - distance)
    }
}

/// About four digits of the inverse cosine, in all lanes at once (Abramowitz and Stegun, 4.4.45).
fn rough_acos<E: Span>(cosine: E::Real) -> E {
    let x = cosine.magnitude().lesser(E::Real::of(1.0));
    let factor = [-0.0187293, 0.074261, -0.2121144, 1.5707288]
        .into_iter()
        .fold(E::Real::ZERO, |sum, coefficient| sum * x + E::Real::of(coefficient));
    let angle = E::single(E::Real::of(1.0) - x).sqrt().middle() * factor;
    E::single(E::Real::ZERO.if_at_most(cosine, angle, E::Real::of(PI) - angle))
}
