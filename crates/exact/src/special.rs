//! The exact values of roots, logarithms and angles.
//!
//! Each rule gives a value only where the operation is proved defined.

use crate::expander::Atom;
use crate::{Expander, Polynomial};
use infimum_interval::{Binary, Unary};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// Logarithms are split along the primes below this. What is left counts as one factor.
const PRIMES_BELOW: u32 = 100;
/// Longer numbers are not factored, and no power is made longer, so that each rule is quick.
const MAX_BITS: u64 = 512;
/// Twice the sine of each multiple of π/6 up to π/2, where that is rational. No other rational
/// multiple of π has a rational sine (Niven 1956).
const DOUBLE_SINES: [Option<i32>; 4] = [Some(0), Some(1), None, Some(2)];

fn ratio(above: i32, below: i32) -> BigRational {
    BigRational::new(above.into(), below.into())
}

fn bits(x: &BigRational) -> u64 {
    x.numer().bits() + x.denom().bits()
}

/// The real power of a positive `base`, if it is rational and short.
fn power(base: &BigRational, exponent: &BigRational) -> Option<BigRational> {
    let (times, order) = (exponent.numer().to_i16()?, u32::from(exponent.denom().to_u16()?));
    (base.is_positive() && bits(base) <= MAX_BITS).then_some(())?;
    let root = |x: &BigInt| Some(x.nth_root(order)).filter(|root| root.pow(order) == *x);
    let root = BigRational::new(root(base.numer())?, root(base.denom())?);
    (bits(&root) * u64::from(times.unsigned_abs()) <= MAX_BITS).then(|| root.pow(times.into()))
}

/// `sin(π turns)`, if it is rational.
fn sine(turns: &BigRational) -> Option<BigRational> {
    let sixths = Some(turns * ratio(6, 1)).filter(BigRational::is_integer)?.to_integer();
    let sixths = (sixths % 12_i32).to_i32()?.rem_euclid(12);
    let double = DOUBLE_SINES[(sixths % 6).min(6 - sixths % 6) as usize]?;
    Some(ratio(if sixths < 6 { double } else { -double }, 2))
}

/// `tan(π turns)`, if it is defined and rational.
fn tangent(turns: &BigRational) -> Option<BigRational> {
    let quarters = Some(turns * ratio(4, 1)).filter(BigRational::is_integer)?.to_integer();
    let values = [Some(0), Some(1), None, Some(-1)];
    Some(ratio(values[(quarters % 4_i32).to_i32()?.rem_euclid(4) as usize]?, 1))
}

impl Expander {
    pub(crate) fn special_unary(&mut self, op: Unary, x: &Polynomial) -> Option<Polynomial> {
        let value = match (op, self.only_atom(x)) {
            // The inner operation has noted whether it is defined.
            (Unary::Sqr, Some(Atom::Unary(Unary::Sqrt, inner)))
            | (Unary::Ln, Some(Atom::Unary(Unary::Exp, inner))) => return Some(inner.clone()),
            (Unary::Ln, _) => return self.logarithm(x.as_constant()?),
            (Unary::Asin | Unary::Acos | Unary::Atan, _) => {
                return self.angle(op, x.as_constant()?);
            }
            (Unary::Abs, _) => {
                let range = self.enclosure(x).filter(|range| !range.contains(0.0))?;
                return Some(x.times(&ratio(if range.lo() > 0.0 { 1 } else { -1 }, 1)));
            }
            (Unary::Sqrt, _) => power(x.as_constant()?, &ratio(1, 2)),
            (Unary::Exp, _) => self.exponential(x),
            (Unary::Sin, _) => sine(self.turns(x)?),
            (Unary::Cos, _) => sine(&(self.turns(x)? + ratio(1, 2))),
            (Unary::Tan, _) => tangent(self.turns(x)?),
            _ => None,
        };
        value.map(Polynomial::constant)
    }

    pub(crate) fn special_binary(
        &mut self,
        op: Binary,
        a: &Polynomial,
        b: &Polynomial,
    ) -> Option<Polynomial> {
        match op {
            Binary::Pow => power(a.as_constant()?, b.as_constant()?).map(Polynomial::constant),
            Binary::Min | Binary::Max => {
                self.enclosure(a).and(self.enclosure(b))?;
                let excess = self.binary(Binary::Sub, a.clone(), b.clone());
                let excess = self.enclosure(&excess).filter(|x| x.lo() >= 0.0 || x.hi() <= 0.0)?;
                Some(if (excess.lo() >= 0.0) == (op == Binary::Max) { a } else { b }.clone())
            }
            _ => None,
        }
    }

    /// The atom that `x` is.
    pub(crate) fn only_atom(&self, x: &Polynomial) -> Option<&Atom> {
        let (&[factor], weight) = x.only_term()? else { return None };
        self.atom_of(factor).filter(|_| weight.is_one())
    }

    /// `x/π`, if `x` is a rational multiple of π.
    pub(crate) fn turns<'a>(&self, x: &'a Polynomial) -> Option<&'a BigRational> {
        let (&[factor], weight) = x.only_term()? else { return None };
        (self.atom_of(factor) == Some(&Atom::Pi)).then_some(weight)
    }

    fn angle(&mut self, op: Unary, x: &BigRational) -> Option<Polynomial> {
        let turns = match op {
            Unary::Atan => (-1..=1).map(|k| ratio(k, 4)).find(|t| tangent(t).as_ref() == Some(x)),
            _ => (-3..=3).map(|k| ratio(k, 6)).find(|turns| sine(turns).as_ref() == Some(x)),
        }?;
        Some(self.pi().times(&if op == Unary::Acos { ratio(1, 2) - turns } else { turns }))
    }

    /// `ln x` as a combination of the logarithms of its factors.
    fn logarithm(&mut self, x: &BigRational) -> Option<Polynomial> {
        (x.is_positive() && bits(x) <= MAX_BITS).then_some(())?;
        let mut sum = Polynomial::default();
        for (mut rest, sign) in [(x.numer().clone(), 1), (x.denom().clone(), -1)] {
            let mut factors: Vec<(BigInt, i32)> = Vec::new();
            for divisor in 2..PRIMES_BELOW {
                let mut count = 0;
                while (&rest % divisor).is_zero() {
                    (rest, count) = (rest / divisor, count + sign);
                }
                factors.extend((count != 0).then(|| (divisor.into(), count)));
            }
            self.spend(x);
            for (factor, count) in factors.into_iter().chain([(rest, sign)]) {
                let own = self.unary_atom(Unary::Ln, Polynomial::constant(factor.into()));
                sum = self.sum(sum, own.times(&ratio(count, 1)));
            }
        }
        Some(sum)
    }

    /// `exp x`, if `x` is a combination of logarithms whose powers are rational.
    fn exponential(&self, x: &Polynomial) -> Option<BigRational> {
        let factor = |(factors, weight): (&[usize], &BigRational)| {
            let &[factor] = factors else { return None };
            let Atom::Unary(Unary::Ln, base) = self.atom_of(factor)? else { return None };
            power(base.as_constant()?, weight)
        };
        x.terms().try_fold(BigRational::one(), |product, term| {
            Some(product * factor(term)?).filter(|product| bits(product) <= MAX_BITS)
        })
    }
}
