//! The special functions. All that other crates know of one is in this file.

mod gamma;
mod inverse;
mod polygamma;
mod range;
mod sinc;

pub use range::{Precise, range};

use crate::{Interval, Number, Unary};
use std::fmt;

/// A special function of one argument, for [`Unary::Special`]. Its domain is all reals unless
/// stated. The derivative of each is a formula of others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Special {
    /// The error function.
    Erf,
    /// `1 - erf x`.
    Erfc,
    /// `Γ(x)`, off its poles at 0, -1, -2, ….
    Gamma,
    /// `ln |Γ(x)|`, off the poles of Γ.
    Lgamma,
    /// The real cube root, of either sign.
    Cbrt,
    /// `eˣ - 1`.
    Expm1,
    /// `ln(1 + x)`, for `x > -1`.
    Log1p,
    /// `sin(x) / x`, and 1 at 0.
    Sinc,
    /// `2 exp(-x²) / √π`, the derivative of `erf`.
    ErfDerivative,
    /// The derivative of this order of the digamma function `Γ'/Γ`, off the poles of Γ.
    Polygamma(u16),
    /// The derivative of this order of `sinc`.
    SincDerivative(u16),
}

/// How a function answers to a change of its argument's sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    /// `f(-x) = f(x)`.
    Even,
    /// `f(-x) = -f(x)`.
    Odd,
}

/// Where a function is defined. It is smooth there, unless stated.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Domain {
    Reals,
    /// It is only continuous at 0.
    RealsSteepAtZero,
    Above(f64),
    /// All but 0, -1, -2, ….
    OffPoles,
}

use Special::*;

impl Special {
    /// The functions that a formula may name, each with its name.
    #[rustfmt::skip]
    pub const NAMED: &[(&str, Self)] = &[
        ("erf", Erf), ("erfc", Erfc), ("gamma", Gamma), ("lgamma", Lgamma), ("cbrt", Cbrt),
        ("expm1", Expm1), ("log1p", Log1p), ("sinc", Sinc), ("digamma", Polygamma(0)),
    ];

    /// Every function, with a few representative orders.
    #[rustfmt::skip]
    pub const ALL: &[Self] = &[
        Erf, Erfc, Gamma, Lgamma, Cbrt, Expm1, Log1p, Sinc, ErfDerivative, Polygamma(0),
        Polygamma(1), Polygamma(2), SincDerivative(1), SincDerivative(2),
    ];

    /// The function of this name in [`NAMED`](Self::NAMED).
    pub fn named(name: &str) -> Option<Self> {
        Self::NAMED.iter().find(|(known, _)| *known == name).map(|&(_, function)| function)
    }

    #[inline]
    pub(crate) fn domain(self) -> Domain {
        match self {
            Erf | Erfc | Expm1 | Sinc | ErfDerivative | SincDerivative(_) => Domain::Reals,
            Cbrt => Domain::RealsSteepAtZero,
            Log1p => Domain::Above(-1.0),
            Gamma | Lgamma | Polygamma(_) => Domain::OffPoles,
        }
    }

    /// Whether it rises or falls, if it does so strictly on a domain that is an interval.
    pub fn rises(self) -> Option<bool> {
        match self {
            Erf | Cbrt | Expm1 | Log1p => Some(true),
            Erfc => Some(false),
            Gamma | Lgamma | Sinc | ErfDerivative | Polygamma(_) | SincDerivative(_) => None,
        }
    }

    /// Whether it is even or odd, if it is either.
    pub fn parity(self) -> Option<Parity> {
        match self {
            Erf | Cbrt => Some(Parity::Odd),
            Sinc | ErfDerivative => Some(Parity::Even),
            SincDerivative(n) => Some(if n % 2 == 0 { Parity::Even } else { Parity::Odd }),
            Erfc | Gamma | Lgamma | Expm1 | Log1p | Polygamma(_) => None,
        }
    }

    /// About the time of one batch of eight values, in
    /// multiplications of batches.
    pub fn work(self) -> u64 {
        match self {
            Erf | Erfc | Cbrt | Expm1 | Log1p | ErfDerivative => 100,
            Gamma | Lgamma | Sinc => 400,
            Polygamma(_) | SincDerivative(_) => 1000,
        }
    }

    /// The derivative at `x`, where the function is smooth.
    pub fn derivative<N: Number>(self, x: &N) -> N {
        match self {
            Erf => ErfDerivative.of(x),
            Erfc => -ErfDerivative.of(x),
            Gamma => x.gamma() * Polygamma(0).of(x),
            Lgamma => Polygamma(0).of(x),
            Cbrt => (x.cbrt().sqr() * 3.0).recip(),
            Expm1 => x.exp(),
            Log1p => (x.clone() + 1.0).recip(),
            Sinc => SincDerivative(1).of(x),
            ErfDerivative => x.clone() * ErfDerivative.of(x) * -2.0,
            Polygamma(u16::MAX) | SincDerivative(u16::MAX) => N::constant(Interval::ENTIRE),
            Polygamma(n) => Polygamma(n + 1).of(x),
            SincDerivative(n) => SincDerivative(n + 1).of(x),
        }
    }

    /// The second derivative at `x`, written so that an interval keeps its sign.
    pub fn second_derivative<N: Number>(self, x: &N) -> N {
        match self {
            Erf => ErfDerivative.derivative(x),
            Erfc => -ErfDerivative.derivative(x),
            Gamma => x.gamma() * (Polygamma(0).of(x).sqr() + Polygamma(1).of(x)),
            Lgamma => Polygamma(1).of(x),
            Cbrt => x.cbrt().recip().powi(5) * -2.0 / 9.0,
            Expm1 => x.exp(),
            Log1p => -(x.clone() + 1.0).recip().sqr(),
            Sinc => SincDerivative(2).of(x),
            ErfDerivative => (x.sqr() * 4.0 - 2.0) * ErfDerivative.of(x),
            Polygamma(n) => Polygamma(n.saturating_add(1)).derivative(x),
            SincDerivative(n) => SincDerivative(n.saturating_add(1)).derivative(x),
        }
    }

    /// Encloses the first and the second derivative inside the part of `x` where the function is
    /// defined, if that part is an interval. Their signs then prove it monotone or convex there.
    pub fn derivatives_on(self, x: Interval) -> Option<[Interval; 2]> {
        let x = match self.domain() {
            Domain::Above(edge) => x.intersect(Interval::new(edge, f64::INFINITY)),
            Domain::OffPoles if gamma::may_straddle_pole(&x) => return None,
            _ => x,
        };
        Some([self.derivative(&x), self.second_derivative(&x)])
            .filter(|derivatives| derivatives.iter().all(|range| !range.is_empty()))
    }

    fn of<N: Number>(self, x: &N) -> N {
        x.unary(Unary::Special(self))
    }
}

/// Prints its name, as in a formula.
impl fmt::Display for Special {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Self::NAMED.iter().find(|(_, function)| function == self) {
            Some((name, _)) => f.write_str(name),
            None => f.write_str(&format!("{self:?}").to_lowercase()),
        }
    }
}
