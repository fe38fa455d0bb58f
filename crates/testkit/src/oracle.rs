//! The value of a formula at a point, from MPFR.

use crate::{Formula, Step};
use fastrand::Rng;
use infimum_interval::{Binary, Interval, Unary};
use rug::Float;
use rug::float::{Constant, Round};
use rug::ops::Pow;
use std::cmp::Ordering;

/// The bits of an oracle's value.
pub const PRECISION: u32 = 384;
/// Each inexact step is disturbed by about 2⁻³²⁰ to see whether the result depends on it.
const NOISE_BITS: u32 = 320;
/// A value is trusted to a relative 2⁻²⁰⁰.
const TRUSTED_BITS: u32 = 200;
/// Beyond this binary exponent, argument reduction is slow and MPFR's own range may run out.
const MAX_EXPONENT: i32 = 20_000;

/// What multiprecision arithmetic says of a formula at a point.
#[derive(Clone, Debug, PartialEq)]
pub enum Oracle {
    /// The value, to a relative 2⁻²⁰⁰.
    Value(Float),
    /// The point is outside the domain.
    Undefined,
    /// The answer depends on the oracle's own rounding errors.
    CannotTell,
}

impl Oracle {
    /// The value, if there is one.
    pub fn value(&self) -> Option<&Float> {
        match self {
            Self::Value(value) => Some(value),
            _ => None,
        }
    }

    /// The binary64 number nearest the value, if there is one.
    pub fn to_f64(&self) -> Option<f64> {
        self.value().map(Float::to_f64)
    }

    /// False just when there is a value and `range` misses it.
    pub fn is_in(&self, range: Interval) -> bool {
        self.value().is_none_or(|value| {
            let slack = value.clone().abs() >> TRUSTED_BITS;
            value.clone() + &slack >= range.lo() && value.clone() - &slack <= range.hi()
        })
    }

    fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Value(a), Self::Value(b)) => {
                (a.clone() - b).abs() <= a.clone().abs() >> TRUSTED_BITS
            }
            _ => self == other,
        }
    }
}

impl Formula {
    /// The value at `point`.
    pub fn oracle(&self, point: &[f64]) -> Oracle {
        self.oracle_at(&point.iter().map(|&x| Float::with_val(53, x)).collect::<Vec<_>>())
    }

    /// The value at a point of any precision, as finite differences need.
    pub fn oracle_at(&self, point: &[Float]) -> Oracle {
        let plain = self.disturbed(point, 0);
        match [1, -1].iter().all(|&sign| plain.agrees_with(&self.disturbed(point, sign))) {
            true => plain,
            false => Oracle::CannotTell,
        }
    }

    /// Two precisions would agree on `floor(tanh(1000))`, wrongly. Noise of both signs does not.
    fn disturbed(&self, point: &[Float], sign: i32) -> Oracle {
        let mut rng = Rng::with_seed(0);
        let mut values: Vec<Float> = Vec::with_capacity(self.steps.len());
        let nearest = Round::Nearest;
        for &step in &self.steps {
            let result = match step {
                Step::Variable(i) => Some(Float::with_val_round(PRECISION, &point[i], nearest)),
                Step::Float(x) => Some(Float::with_val_round(PRECISION, x, nearest)),
                Step::Ratio(above, below) => {
                    let (above, below) = (Float::with_val(53, above), Float::with_val(53, below));
                    binary_rounded(Binary::Div, &above, &below, PRECISION, nearest)
                }
                Step::Pi => Some(Float::with_val_round(PRECISION, Constant::Pi, nearest)),
                Step::Unary(op, x) => unary_rounded(op, &values[x], PRECISION, nearest),
                Step::Binary(op, a, b) => {
                    binary_rounded(op, &values[a], &values[b], PRECISION, nearest)
                }
            };
            let Some((mut value, error)) = result else { return Oracle::Undefined };
            let in_range = match value.get_exp() {
                Some(exponent) => exponent.abs() <= MAX_EXPONENT,
                None => value.is_zero() && error.is_eq(),
            };
            if !in_range {
                return Oracle::CannotTell;
            }
            let noise = f64::from(sign) * (1.0 + rng.f64());
            if error.is_ne() {
                value += (value.clone() * noise) >> NOISE_BITS;
            }
            values.push(value);
        }
        values.pop().map_or(Oracle::Undefined, Oracle::Value)
    }
}

/// `op(x)` correctly rounded, and how it compares with the exact value; `None` off the domain.
pub fn unary_rounded(op: Unary, x: &Float, bits: u32, round: Round) -> Option<(Float, Ordering)> {
    macro_rules! rounded {
        ($value:expr) => {
            Some(Float::with_val_round(bits, $value, round))
        };
    }
    match op {
        Unary::Recip | Unary::Powi(..0) if x.is_zero() => None,
        Unary::Sqrt if *x < 0 => None,
        Unary::Ln if *x <= 0 => None,
        Unary::Asin | Unary::Acos if *x.as_abs() > 1 => None,
        Unary::Acosh if *x < 1 => None,
        Unary::Atanh if *x.as_abs() >= 1 => None,
        Unary::Neg => rounded!(-x),
        Unary::Sqr => rounded!(x.square_ref()),
        Unary::Recip => rounded!(x.recip_ref()),
        Unary::Powi(n) => rounded!(x.pow(n)),
        Unary::Sqrt => rounded!(x.sqrt_ref()),
        Unary::Exp => rounded!(x.exp_ref()),
        Unary::Ln => rounded!(x.ln_ref()),
        Unary::Sin => rounded!(x.sin_ref()),
        Unary::Cos => rounded!(x.cos_ref()),
        Unary::Tan => rounded!(x.tan_ref()),
        Unary::Asin => rounded!(x.asin_ref()),
        Unary::Acos => rounded!(x.acos_ref()),
        Unary::Atan => rounded!(x.atan_ref()),
        Unary::Sinh => rounded!(x.sinh_ref()),
        Unary::Cosh => rounded!(x.cosh_ref()),
        Unary::Tanh => rounded!(x.tanh_ref()),
        Unary::Asinh => rounded!(x.asinh_ref()),
        Unary::Acosh => rounded!(x.acosh_ref()),
        Unary::Atanh => rounded!(x.atanh_ref()),
        Unary::Abs => rounded!(x.abs_ref()),
        Unary::Sign | Unary::AbsSlope => rounded!(i32::from(*x > 0) - i32::from(*x < 0)),
        Unary::Floor => rounded!(&x.clone().floor()),
        Unary::Ceil => rounded!(&x.clone().ceil()),
        Unary::Special(function) => crate::special::rounded(function, x, bits, round),
    }
}

/// `op(a, b)` correctly rounded, and how it compares with the exact value; `None` off the domain.
pub fn binary_rounded(
    op: Binary,
    a: &Float,
    b: &Float,
    bits: u32,
    round: Round,
) -> Option<(Float, Ordering)> {
    macro_rules! rounded {
        ($value:expr) => {
            Some(Float::with_val_round(bits, $value, round))
        };
    }
    // The reals have one zero.
    let zero = Float::new(53);
    let a = if a.is_zero() { &zero } else { a };
    match op {
        Binary::Div if b.is_zero() => None,
        Binary::Pow if *a < 0 || (a.is_zero() && *b <= 0) => None,
        Binary::Atan2 if a.is_zero() && b.is_zero() => None,
        Binary::Add => rounded!(a + b),
        Binary::Sub => rounded!(a - b),
        Binary::Mul => rounded!(a * b),
        Binary::Div => rounded!(a / b),
        Binary::Pow => rounded!(a.pow(b)),
        Binary::Atan2 => rounded!(a.atan2_ref(b)),
        Binary::Min => rounded!(a.min_ref(b)),
        Binary::Max => rounded!(a.max_ref(b)),
    }
}
