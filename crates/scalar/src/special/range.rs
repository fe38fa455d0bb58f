//! The range of each special function, written once for every precision.

use super::{Special, gamma, sinc};
use crate::{Enclosure, Interval};

const INF: f64 = f64::INFINITY;

/// A single interval with ends of some precision, and a library of functions at points.
pub trait Precise: Enclosure {
    /// The bits of each end.
    fn bits(&self) -> u32;

    /// `value` at this precision.
    fn refined(&self, value: Interval) -> Self;

    /// π at this precision.
    fn half_turn(&self) -> Self;

    /// `ζ(2k)` at this precision, for `k` from 1 to a fifth of the bits.
    fn even_zeta(&self, k: u32) -> Self;

    /// The least binary64 interval that contains this one.
    fn outer(&self) -> Interval;

    /// The hull of the library's values at both ends, or of the limits where an end is infinite.
    /// The interval is not empty, and neither end is a pole of Γ.
    fn at_ends(&self, function: Special) -> Self;
}

/// Encloses the values of `function` at the points of `x` where it is defined.
pub fn range<E: Precise>(function: Special, x: &E) -> E {
    use Special::*;
    if x.empty_lanes() != 0 {
        return x.clone();
    }
    match function {
        Erf => within(&x.at_ends(Erf), -1.0, 1.0),
        Erfc => within(&x.at_ends(Erfc), 0.0, 2.0),
        Cbrt => x.at_ends(Cbrt),
        Expm1 => within(&x.at_ends(Expm1), -1.0, INF),
        Log1p if x.at_most(-1.0) != 0 => x.refined(Interval::EMPTY),
        Log1p => within(x, -1.0, INF).at_ends(Log1p),
        ErfDerivative => (-x.sqr()).exp() * 2.0 / x.half_turn().sqrt(),
        Gamma | Lgamma | Polygamma(_) => gamma::range(function, x),
        Sinc | SincDerivative(0) => sinc::range(x),
        SincDerivative(order) => sinc::derivative_range(order.into(), x),
    }
}

pub(super) fn within<E: Enclosure>(x: &E, lo: f64, hi: f64) -> E {
    x.meet(&E::constant(Interval::new(lo, hi)))
}

/// One member of a bounded interval, near its middle.
#[inline(always)]
pub(super) fn middle<E: Enclosure>(x: &E) -> E {
    let (lo, hi) = (x.lower_end(), x.upper_end());
    (lo.clone() * 0.5 + hi.clone() * 0.5).lower_end().max(&lo).min(&hi)
}

/// The hull of `value` at the ends of `x`, which is asked once if they are the same.
pub(super) fn over_ends<E: Enclosure>(x: &E, value: impl Fn(&E) -> E) -> E {
    match x.point_lanes() {
        0 => value(&x.lower_end()).join(&value(&x.upper_end())),
        _ => value(x),
    }
}
