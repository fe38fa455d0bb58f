//! MPFR's values of the special functions.

use super::{MpInterval, rounded};
use crate::internal::Precise;
use crate::{Interval, Special};
use rug::Float;
use rug::float::Round;

impl Precise for MpInterval {
    fn bits(&self) -> u32 {
        self.precision()
    }

    fn refined(&self, value: Interval) -> Self {
        Self::from_interval(value, self.precision())
    }

    fn half_turn(&self) -> Self {
        Self::pi(self.precision())
    }

    fn even_zeta(&self, k: u32) -> Self {
        Self::between(Float::zeta_u(2 * k), Float::zeta_u(2 * k), self.precision())
    }

    fn outer(&self) -> Interval {
        self.to_interval()
    }

    fn at_ends(&self, function: Special) -> Self {
        let bits = self.precision();
        let at = |x: &Float, round: Round| match function {
            Special::Erf => rounded(bits, x.erf_ref(), round),
            Special::Erfc => rounded(bits, x.erfc_ref(), round),
            Special::Gamma => rounded(bits, x.gamma_ref(), round),
            Special::Lgamma => {
                let mut value = x.clone();
                value.ln_abs_gamma_round(round);
                value
            }
            Special::Cbrt => rounded(bits, x.cbrt_ref(), round),
            Special::Expm1 => rounded(bits, x.exp_m1_ref(), round),
            Special::Log1p => rounded(bits, x.ln_1p_ref(), round),
            _ => unreachable!("{function} is computed from other functions"),
        };
        let both = |round: Round| (at(&self.lo, round), at(&self.hi, round));
        let (lower, upper) = (both(Round::Down), both(Round::Up));
        Self::new(lower.0.min(&lower.1), upper.0.max(&upper.1))
    }
}
