//! The constants at the leaves of a graph, and exact arithmetic on them.

use infimum_interval::{Binary, Interval, Special, Unary};
use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use num_traits::{Signed, ToPrimitive, Zero};

/// Larger rationals stay unevaluated, so that folding takes bounded time.
pub(crate) const MAX_BITS: u64 = 4096;

/// A number in a formula.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Constant {
    /// A finite binary64 number.
    Float(f64),
    /// A rational that is no binary64 number, such as one tenth.
    Rational(BigRational),
    /// π.
    Pi,
    /// An unknown number in this range.
    Range(Interval),
}

impl Constant {
    /// The tightest interval that contains the constant.
    pub fn enclosure(&self) -> Interval {
        match self {
            Self::Float(x) => Interval::point(*x),
            Self::Rational(value) => Interval::from_rational(value),
            Self::Pi => Interval::PI,
            Self::Range(range) => *range,
        }
    }

    /// The exact value, if it is known to be rational.
    pub fn to_rational(&self) -> Option<BigRational> {
        match self {
            Self::Float(x) if *x == f64::from(*x as i32) => {
                Some(BigRational::from_integer((*x as i32).into()))
            }
            Self::Float(x) => BigRational::from_float(*x),
            Self::Rational(value) => Some(value.clone()),
            Self::Pi | Self::Range(_) => None,
        }
    }
}

/// A fraction as the key of a table. Most are short, and then take no memory of their own.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FractionKey {
    Short(i64, i64),
    Long(Box<(BigInt, BigInt)>),
}

impl FractionKey {
    pub fn of(x: &BigRational) -> Self {
        let long = || Self::Long(Box::new((x.numer().clone(), x.denom().clone())));
        short(x).map_or_else(long, |(above, below)| Self::Short(above, below))
    }
}

fn short(x: &BigRational) -> Option<(i64, i64)> {
    x.numer().to_i64().zip(x.denom().to_i64())
}

/// Arithmetic on short fractions in machine words, which is many times as fast.
fn fold_short(op: Binary, a: &BigRational, b: &BigRational) -> Option<BigRational> {
    let [a, b] = [short(a)?, short(b)?]
        .map(|(above, below)| Ratio::new_raw(i128::from(above), i128::from(below)));
    // No product of two parts overflows, and no sum of two products with a denominator in each.
    let value = match op {
        Binary::Add => a + b,
        Binary::Sub => a - b,
        Binary::Mul => a * b,
        Binary::Div if !b.is_zero() => a / b,
        _ => return None,
    };
    Some(BigRational::new_raw((*value.numer()).into(), (*value.denom()).into()))
}

pub(crate) fn bits(x: &BigRational) -> u64 {
    x.numer().bits() + x.denom().bits()
}

/// The exact result, if it is defined, rational and of moderate size.
pub(crate) fn fold_unary(op: Unary, x: &BigRational) -> Option<BigRational> {
    let power = |n: i32| {
        let small = bits(x) * u64::from(n.unsigned_abs()) <= MAX_BITS;
        (small && (n >= 0 || !x.is_zero())).then(|| x.pow(n))
    };
    match op {
        Unary::Neg => Some(-x),
        Unary::Abs => Some(x.abs()),
        Unary::Sign => Some(x.signum()),
        Unary::Floor => Some(x.floor()),
        Unary::Ceil => Some(x.ceil()),
        Unary::Sqr => power(2),
        Unary::Recip => power(-1),
        Unary::Powi(n) => power(n),
        Unary::Special(Special::Cbrt) => {
            let root = BigRational::new_raw(x.numer().cbrt(), x.denom().cbrt());
            (root.pow(3) == *x).then_some(root)
        }
        _ => None,
    }
}

/// The exact result, if it is defined, rational and of moderate size.
pub(crate) fn fold_binary(op: Binary, a: &BigRational, b: &BigRational) -> Option<BigRational> {
    if let Some(value) = fold_short(op, a, b) {
        return Some(value);
    }
    match op {
        _ if bits(a) + bits(b) > MAX_BITS => None,
        Binary::Add => Some(a + b),
        Binary::Sub => Some(a - b),
        Binary::Mul => Some(a * b),
        Binary::Div if !b.is_zero() => Some(a / b),
        Binary::Min => Some(a.min(b).clone()),
        Binary::Max => Some(a.max(b).clone()),
        _ => None,
    }
}

/// Whether a whole power may be defined where the real power is not.
pub(crate) fn domains_differ(base: Interval, exponent: Interval) -> bool {
    holds_whole(exponent) && (base.lo() < 0.0 || base.contains(0.0) && exponent.contains(0.0))
}

/// Whether some whole number lies in `range`.
pub(crate) fn holds_whole(range: Interval) -> bool {
    range.lo().ceil() <= range.hi()
}
