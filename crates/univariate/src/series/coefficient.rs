//! The coefficients of a series: enclosures that stay exact while they are simple numbers.

use infimum_expr::Constant;
use infimum_interval::num_rational::Ratio;
use infimum_interval::{Interval, Number, Unary};
use num_traits::{CheckedAdd, CheckedMul, ToPrimitive};
use std::ops::{Add, Mul, Neg};

pub(crate) type Fraction = Ratio<i64>;

/// Whole numbers below this are binary64 numbers.
const LIMIT: u64 = 1 << 53;
/// A binary64 number counts as a short fraction if it is a multiple of the reciprocal of this.
const DENOMINATOR: i64 = 1 << 24;

/// A number in `range`. Terms such as `x³/6` cancel only if their coefficients are known exactly.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coefficient {
    pub range: Interval,
    /// The number as a short fraction times a unit, if it is known to be one.
    form: Option<(Fraction, Unit)>,
}

/// A number that is known by its name, so that `exp(x) - exp(1)` cancels at 1.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Unit {
    One,
    Pi,
    Value(Unary, Fraction),
}

impl Coefficient {
    pub fn whole(value: i32) -> Self {
        Self {
            range: Interval::point(value.into()),
            form: Some((i64::from(value).into(), Unit::One)),
        }
    }

    pub fn pi() -> Self {
        Self { range: Interval::PI, form: Some((1.into(), Unit::Pi)) }
    }

    /// The number, if it is known to be a short fraction.
    pub fn exact(self) -> Option<Fraction> {
        self.form.filter(|form| form.1 == Unit::One).map(|form| form.0)
    }

    /// How many right angles the number is, up to whole turns, if it is a whole number of them.
    pub fn right_angles(self) -> Option<usize> {
        let halves = self.form.filter(|form| form.1 == Unit::Pi)?.0 * 2;
        halves.is_integer().then(|| halves.numer().rem_euclid(4) as usize)
    }

    /// `op` of the number.
    pub fn apply(self, op: Unary) -> Self {
        const SINES: [i32; 4] = [0, 1, 0, -1];
        let value = Self::from(self.range.unary(op));
        match (op, self.right_angles(), self.form) {
            (Unary::Sin, Some(angles), _) => Self::whole(SINES[angles]),
            (Unary::Cos, Some(angles), _) => Self::whole(SINES[(angles + 1) % 4]),
            (Unary::Tan, Some(0 | 2), _) => Self::whole(0),
            (Unary::Exp, _, Some((times, Unit::Value(Unary::Ln, base)))) => {
                Self::fraction(base).map_or(value, |base| base.pow(times))
            }
            (Unary::AbsSlope, ..) => value,
            (_, _, Some((x, Unit::One))) if value.form.is_none() => {
                Self { form: Some((1.into(), Unit::Value(op, x))), ..value }
            }
            _ => value,
        }
    }

    /// The number `form`, which lies in `range`.
    fn in_form(form: Option<(Fraction, Unit)>, range: Interval) -> Self {
        let short = form.and_then(|(scale, unit)| Some((Self::fraction(scale)?, unit)));
        match short {
            Some((scale, unit)) if unit == Unit::One || scale.is_zero() => scale,
            Some(_) => Self { range, form },
            None => range.into(),
        }
    }

    /// `None` if the fraction is not short.
    pub fn fraction(value: Fraction) -> Option<Self> {
        let parts = [*value.numer(), *value.denom()];
        let [above, below] = parts.map(|part| Interval::point(part as f64));
        let is_short = parts.iter().all(|part| part.unsigned_abs() < LIMIT);
        is_short.then(|| Self { range: above / below, form: Some((value, Unit::One)) })
    }

    pub fn of(constant: &Constant) -> Self {
        let short = constant.to_rational().and_then(|value| {
            Self::fraction(Fraction::new_raw(value.numer().to_i64()?, value.denom().to_i64()?))
        });
        match constant {
            Constant::Pi => Self::pi(),
            _ => short.unwrap_or_else(|| constant.enclosure().into()),
        }
    }

    pub fn is_zero(self) -> bool {
        self.range == Interval::ZERO
    }

    pub fn recip(self) -> Self {
        let exact = self.exact().filter(|_| !self.is_zero());
        exact.and_then(|x| Self::fraction(x.recip())).unwrap_or_else(|| self.range.recip().into())
    }

    /// The power, which takes a negative base only if the exponent is whole.
    pub fn pow(self, exponent: Fraction) -> Self {
        let raised = |base: Interval| Self::from(power(base, exponent));
        match self.exact() {
            Some(x) => {
                let [above, below] = [x.numer(), x.denom()].map(|&n| Interval::point(n as f64));
                let quotient = raised(above) * raised(below).recip();
                match quotient.exact() {
                    Some(_) => quotient,
                    None if exponent == Fraction::new(1, 2) => self.apply(Unary::Sqrt),
                    None => raised(self.range),
                }
            }
            None => raised(self.range),
        }
    }
}

/// Encloses `base` to a short `exponent`. A negative base needs a whole one.
pub(crate) fn power(base: Interval, exponent: Fraction) -> Interval {
    let [above, below] = [exponent.numer(), exponent.denom()].map(|&n| Interval::point(n as f64));
    match (i32::try_from(*exponent.numer()), exponent.denom()) {
        _ if base == Interval::ONE => base,
        (Ok(whole), 1) => base.powi(whole),
        (Ok(halves), 2) => base.sqrt().powi(halves),
        _ => base.pow(&(above / below)),
    }
}

impl From<Interval> for Coefficient {
    fn from(range: Interval) -> Self {
        let scaled = range.lo() * DENOMINATOR as f64;
        let is_short = range.is_point() && scaled.fract() == 0.0 && scaled.abs() < LIMIT as f64;
        Self {
            range,
            form: is_short.then(|| (Fraction::new(scaled as i64, DENOMINATOR), Unit::One)),
        }
    }
}

impl Add for Coefficient {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self };
        }
        let alike = self.form.zip(other.form).filter(|(a, b)| a.1 == b.1);
        let form = alike.and_then(|(a, b)| Some((a.0.checked_add(&b.0)?, a.1)));
        Self::in_form(form, self.range + other.range)
    }
}

impl Mul for Coefficient {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let form = self.form.zip(other.form).and_then(|(a, b)| match (a.1, b.1) {
            (Unit::One, unit) | (unit, Unit::One) => Some((a.0.checked_mul(&b.0)?, unit)),
            _ => None,
        });
        Self::in_form(form, self.range * other.range)
    }
}

impl Neg for Coefficient {
    type Output = Self;

    fn neg(self) -> Self {
        Self { range: -self.range, form: self.form.map(|(scale, unit)| (-scale, unit)) }
    }
}
