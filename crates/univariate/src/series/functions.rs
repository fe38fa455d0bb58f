//! The elementary functions of a series.

use super::coefficient::power;
use super::{Coefficient, Fraction, Monomial, Series, TERMS, Term, beyond};
use infimum_autodiff::Taylor;
use infimum_interval::{Interval, Number, Regularity, Special, Unary};

/// Taylor's formula has its remainder at this degree.
const ORDER: i32 = TERMS as i32;
/// An inexact rate of growth is rounded toward 0 to a multiple of the reciprocal of this.
const RATE_STEPS: i64 = 10_000;
/// A function that grows faster than this power of `t`, or of `exp(t)`, is compared with that one.
const GREATEST_RATE: f64 = 256.0;

impl Series {
    /// `op` of the series, or `None` where its range says as much.
    pub(super) fn expand(&self, op: Unary) -> Option<Self> {
        let is_growing = self.leading() > Monomial::ONE;
        match op {
            Unary::Neg => Some(self.scaled((Monomial::ONE, Coefficient::whole(-1)))),
            Unary::Sqr => self.power(2.into()),
            Unary::Recip => self.power((-1).into()),
            Unary::Powi(n) => self.power(i64::from(n).into()),
            Unary::Sqrt => self.power(Fraction::new(1, 2)),
            Unary::Exp if is_growing => self.exponential(),
            Unary::Ln => Some(self.logarithm()),
            Unary::Cosh if is_growing => Some((self.exp() + (-self.clone()).exp()) * 0.5),
            Unary::Sinh if is_growing => Some((self.exp() - (-self.clone()).exp()) * 0.5),
            Unary::Asinh if is_growing && self.sign_range().hi() < 0.0 => {
                Some(-(-self.clone()).asinh())
            }
            Unary::Asinh | Unary::Acosh if is_growing && self.sign_range().lo() > 0.0 => {
                let offset = if op == Unary::Asinh { 1.0 } else { -1.0 };
                Some((self.clone() + (self.sqr() + offset).sqrt()).ln())
            }
            Unary::Special(Special::Cbrt) if self.sign_range().lo() >= 0.0 => {
                self.power(Fraction::new(1, 3))
            }
            Unary::Special(Special::Cbrt) if self.sign_range().hi() <= 0.0 => {
                Some(-(-self.clone()).power(Fraction::new(1, 3))?)
            }
            Unary::Special(Special::Expm1) if is_growing => Some(self.exp() - 1.0),
            Unary::Special(Special::Log1p) if is_growing => Some((self.clone() + 1.0).ln()),
            Unary::Special(Special::Sinc) if is_growing && !self.range().contains(0.0) => {
                Some(self.sin() / self.clone())
            }
            Unary::Abs => Some(self.max(&-self.clone())),
            Unary::Sign | Unary::AbsSlope => Some(self.flat(self.sign_range().unary(op))),
            Unary::Floor if is_growing => Some(self.clone() + self.flat(Interval::new(-1.0, 0.0))),
            Unary::Ceil if is_growing => Some(self.clone() + self.flat(Interval::new(0.0, 1.0))),
            Unary::Floor | Unary::Ceil => None,
            _ if is_growing => None,
            _ => self.taylor(op),
        }
    }

    /// `Σ coefficient(k) selfᵏ`, up to degree [`ORDER`].
    fn polynomial(&self, coefficient: impl Fn(i32) -> Coefficient) -> Self {
        (0..=ORDER).rev().fold(self.with(Vec::new()), |higher, degree| {
            higher * self.clone() + Self::number(coefficient(degree))
        })
    }

    /// Taylor's formula about the constant term, with Lagrange's remainder.
    ///
    /// Condition: `op` is smooth from that term to the whole range.
    fn taylor(&self, op: Unary) -> Option<Self> {
        let (centre, offset) = (self.coefficient(Monomial::ONE), self.only(|m| m != Monomial::ONE));
        let between = centre.range + offset.range().hull(Interval::ZERO);
        let is_smooth = op.regularity(&between, &between.unary(op)).lane(0) == Regularity::Smooth;
        if offset.terms.is_empty() {
            return Some(self.with(vec![(Monomial::ONE, centre.apply(op))]));
        } else if !is_smooth {
            return None;
        }
        // Each derivative is a whole number: of these two at right angles, and of all elementary
        // functions at 0.
        let is_wave = matches!(op, Unary::Sin | Unary::Cos);
        let is_elementary =
            !matches!(op, Unary::Special(f) if f != Special::Expm1 && f != Special::Log1p);
        let are_whole =
            (is_elementary && centre.is_zero()) || (is_wave && centre.right_angles().is_some());
        let [at_centre, anywhere] =
            [centre.range, between].map(|x| Taylor::variable(0, x, ORDER as usize).unary(op));
        Some(offset.polynomial(|degree| {
            let source = if degree == ORDER { &anywhere } else { &at_centre };
            let enclosure = source.coefficient(&[(0, degree as u32)]);

            let factorial: i32 = (1..=degree).product();
            let derivative = enclosure * f64::from(factorial);
            let whole = Interval::new(derivative.lo().ceil(), derivative.hi().floor());
            let derivative = match degree {
                0 => centre.apply(op),
                ORDER => return enclosure.into(),
                _ if op == Unary::Exp => centre.apply(op),
                _ if are_whole && whole.is_point() => whole.into(),
                _ => return enclosure.into(),
            };
            derivative * Coefficient::whole(factorial).recip()
        }))
    }

    /// The series as `lead (1 + rest)`, with the range of `1 + rest` and 1, which is positive. If
    /// the first term does not dominate, `lead` takes in all the others.
    fn factor(&self) -> (Term, Self, Interval) {
        if let [lead, others @ ..] = &self.terms[..]
            && !lead.1.range.contains(0.0)
        {
            let rest = self.with(others.to_vec()).scaled((lead.0.recip(), lead.1.recip()));
            let between = rest.range().hull(Interval::ZERO) + 1.0;
            if between.lo() > 0.0 {
                return (*lead, rest, between);
            }
        }
        ((self.leading(), self.sign_range().into()), self.with(Vec::new()), Interval::ONE)
    }

    /// The binomial series. A negative base needs a whole exponent.
    fn power(&self, exponent: Fraction) -> Option<Self> {
        let (lead, rest, between) = self.factor();
        let lead = (lead.0.pow(exponent)?, lead.1.pow(exponent));
        let top = Coefficient::fraction(exponent)?;
        let remainder = power(between, exponent) / between.powi(ORDER);
        let binomial = |degree: i32| {
            let factor =
                |k: i32| (top + Coefficient::whole(-k)) * Coefficient::whole(k + 1).recip();
            let last = if degree == ORDER { remainder.into() } else { Coefficient::whole(1) };
            (0..degree).fold(last, |product, k| product * factor(k))
        };
        Some(match rest.terms.is_empty() {
            true => self.with(vec![lead]),
            false => rest.polynomial(binomial).scaled(lead),
        })
    }

    pub(super) fn real_power(&self, exponent: &Self) -> Option<Self> {
        let fixed = match exponent.terms[..] {
            [(Monomial::ONE, value)] => value.exact(),
            _ => None,
        };
        // The logarithm would lose the points at which the base is 0.
        let by_logarithm =
            || (self.sign_range().lo() > 0.0).then(|| (exponent.clone() * self.ln()).exp());
        fixed.and_then(|fixed| self.power(fixed)).or_else(by_logarithm)
    }

    fn logarithm(&self) -> Self {
        let ((monomial, scale), rest, between) = self.factor();
        let [rate, degree, logs] = monomial.exponents().map(|exponent| {
            Coefficient::fraction(exponent).unwrap_or_else(|| Interval::ENTIRE.into())
        });
        // For s ≥ 1, 0 ≤ ln s ≤ 2 √s / e.
        let of_logarithm = Interval::ZERO.hull(2.0 / Interval::ONE.exp());
        let of_lead = self.with(vec![
            (Monomial::PARAMETER, rate),
            (Monomial::LOGARITHM, degree),
            (Monomial::ROOT_OF_LOGARITHM, logs * of_logarithm.into()),
            (Monomial::ONE, scale.apply(Unary::Ln) + -degree),
        ]);
        let mercator = |k: i32| Coefficient::whole(if k % 2 == 1 { k } else { -k }).recip();
        of_lead
            + rest.polynomial(|k| match k {
                0 => Coefficient::whole(0),
                ORDER => mercator(k) * between.powi(-k).into(),
                _ => mercator(k),
            })
    }

    /// Exact multiples of `t` and of `ln t` become a monomial. The other growing terms are only
    /// compared with one.
    fn exponential(&self) -> Option<Self> {
        let mut rest = self.clone();
        let mut monomial = Monomial::ONE;
        for (scale, image) in EXPONENTIALS {
            let coefficient = self.coefficient(scale);
            if let Some(power) = coefficient.exact().and_then(|rate| image.pow(rate)) {
                monomial = monomial.times(power);
                rest = rest.only(|other| other != scale);
                if scale == Monomial::LOGARITHM {
                    rest += Self::number(coefficient);
                }
            }
        }
        let bounded = rest.only(|other| other <= Monomial::ONE).exp();
        let (other, coefficient) = rest.only(|other| other > Monomial::ONE).rough_exponential()?;
        Some(bounded.scaled((monomial.times(other), coefficient)))
    }

    /// One term that holds the exponential of a series whose terms all grow.
    fn rough_exponential(&self) -> Option<Term> {
        let (scale, image) = EXPONENTIALS[usize::from(self.leading() < Monomial::PARAMETER)];
        let ratio = self.relative_to(scale);
        // Staying below the ratio, whatever the rounding, leaves a rest of one sign.
        let least = (ratio.mig().min(GREATEST_RATE) * (1.0 - 1e-9)).copysign(ratio.hi());
        let rate = Fraction::new((least * RATE_STEPS as f64) as i64, RATE_STEPS);
        let taken = Coefficient::fraction(rate)?.range;
        let mut left = (ratio - taken) * scale.range(beyond(self.from));
        if scale == Monomial::LOGARITHM {
            left += taken;
        }
        Some((image.pow(rate)?, left.exp().into()))
    }
}

/// Two monomials and their exponentials, the second up to the factor e.
const EXPONENTIALS: [(Monomial, Monomial); 2] =
    [(Monomial::PARAMETER, Monomial::EXPONENTIAL), (Monomial::LOGARITHM, Monomial::PARAMETER)];
