//! The binary64 values of the special functions, from `pxfm`.

use super::elementary::around;
use crate::special::Precise;
use crate::{Interval, Number, Special};

/// The binary64 numbers nearest ζ(2), ζ(4), …, ζ(20).
const EVEN_ZETA: [f64; 10] = [
    1.6449340668482264,
    1.0823232337111381,
    1.0173430619844492,
    1.0040773561979444,
    1.000994575127818,
    1.000246086553308,
    1.0000612481350588,
    1.0000152822594086,
    1.000003817293265,
    1.0000009539620338,
];
/// Γ of a whole number up to this one is a binary64 number.
const EXACT_FACTORIALS: f64 = 23.0;
/// `pxfm` has no `lgamma` near overflow. From here on `x (ln x - 1)` is off by less than `ln x`.
const STIRLING_FROM: f64 = 1e20;

impl Precise for Interval {
    fn bits(&self) -> u32 {
        f64::MANTISSA_DIGITS
    }

    fn refined(&self, value: Interval) -> Self {
        value
    }

    fn half_turn(&self) -> Self {
        Self::PI
    }

    fn even_zeta(&self, k: u32) -> Self {
        around(EVEN_ZETA[k as usize - 1])
    }

    fn outer(&self) -> Interval {
        *self
    }

    fn at_ends(&self, function: Special) -> Self {
        match self.is_point() {
            true => at(function, self.lo()),
            false => at(function, self.lo()).hull(at(function, self.hi())),
        }
    }
}

/// Encloses the value or the limit at `x`, exactly where that is a binary64 number: a floor or
/// the edge of a domain may depend on it.
fn at(function: Special, x: f64) -> Interval {
    use Special::*;
    let point = Interval::point(x);
    if function == Lgamma && x.is_finite() && x > STIRLING_FROM {
        return point * (point.ln() - 1.0) + point.ln() * Interval::new(-1.0, 0.0);
    }
    let nearest = match function {
        Erf => pxfm::f_erf(x),
        Erfc => pxfm::f_erfc(x),
        Gamma => pxfm::f_tgamma(x),
        Lgamma => pxfm::f_lgamma(x),
        Cbrt => pxfm::f_cbrt(x),
        Expm1 => pxfm::f_expm1(x),
        Log1p => pxfm::f_log1p(x),
        _ => unreachable!("{function} is computed from other functions"),
    };
    let is_exact = match function {
        Gamma => x.fract() == 0.0 && x <= EXACT_FACTORIALS,
        Lgamma => x == 1.0 || x == 2.0,
        Cbrt => x.is_finite() && Interval::point(nearest).powi(3) == point,
        _ => x == 0.0,
    };
    let enclosure = if is_exact { Interval::point(nearest) } else { around(nearest) };
    // A value that underflows keeps its sign.
    match function {
        Erf | Cbrt | Expm1 | Log1p if x != 0.0 => {
            enclosure.intersect(Interval::NONNEGATIVE * x.signum())
        }
        _ => enclosure,
    }
}
