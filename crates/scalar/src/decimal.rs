//! Exact decimal input and outward-rounded decimal output.

use crate::Interval;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use std::{cmp::Ordering, fmt, str::FromStr};

/// Reading more digits than this would take quadratic time.
const MAX_DIGITS: usize = 20_000;
/// Beyond this power of ten a decimal is far outside the range of binary64.
const MAX_RATIONAL_EXPONENT: i64 = MAX_DIGITS as i64 + 400;

/// Why text is not a number or an interval.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseIntervalError {
    /// The text is not of the form `-12.5e-3`.
    #[error("`{0}` is not a decimal number")]
    NotDecimal(String),
    /// The number has more than 20,000 digits, or an exponent beyond 32 bits.
    #[error("a number may have at most 20000 digits and an exponent of 9 digits")]
    TooLong,
    /// The text opens with a bracket but is not of the form `[a, b]`.
    #[error("`{0}` is not of the form [lower, upper]")]
    NotInterval(String),
    /// The lower end is above the upper end.
    #[error("the lower end of `{0}` is above its upper end")]
    Reversed(String),
}

/// A decimal number exactly as written: `digits × 10^exponent`.
#[derive(Clone, Debug)]
pub struct Decimal {
    digits: BigInt,
    exponent: i32,
}

impl Decimal {
    /// The digits, as a signed integer.
    pub fn digits(&self) -> &BigInt {
        &self.digits
    }

    /// The power of ten that scales the digits.
    pub fn exponent(&self) -> i32 {
        self.exponent
    }

    /// The exact value, unless the exponent is so large that it would take too much memory.
    pub fn to_rational(&self) -> Option<BigRational> {
        if i64::from(self.exponent).abs() > MAX_RATIONAL_EXPONENT {
            return self.digits.is_zero().then(BigRational::zero);
        }
        let scale = BigInt::from(10).pow(self.exponent.unsigned_abs());
        Some(match self.exponent {
            0.. => BigRational::from_integer(&self.digits * scale),
            _ => BigRational::new(self.digits.clone(), scale),
        })
    }

    /// The tightest interval that contains the value.
    pub fn enclosure(&self) -> Interval {
        let magnitude = match self.to_rational() {
            Some(value) => return Interval::from_rational(&value),
            None if self.exponent > 0 => Interval::new(f64::MAX, f64::INFINITY),
            None => Interval::new(0.0, 0.0_f64.next_up()),
        };
        if self.digits.is_negative() { -magnitude } else { magnitude }
    }
}

impl FromStr for Decimal {
    type Err = ParseIntervalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let unsigned = |part: &'_ str| part.strip_prefix(['+', '-']).unwrap_or(part).to_owned();
        let (digits, power) = (unsigned(whole) + fraction, unsigned(exponent));
        if digits.is_empty() || power.is_empty() || !all_digits(&digits) || !all_digits(&power) {
            return Err(ParseIntervalError::NotDecimal(text.to_owned()));
        }
        if digits.len() > MAX_DIGITS || power.trim_start_matches('0').len() > 9 {
            return Err(ParseIntervalError::TooLong);
        }
        let not_decimal = || ParseIntervalError::NotDecimal(text.to_owned());
        let digits: BigInt = digits.parse().map_err(|_| not_decimal())?;
        Ok(Self {
            digits: if whole.starts_with('-') { -digits } else { digits },
            exponent: exponent.parse::<i32>().map_err(|_| not_decimal())? - fraction.len() as i32,
        })
    }
}

/// How `x` compares with an exact value.
fn compare(x: f64, value: &BigRational) -> Ordering {
    if x.is_infinite() {
        return x.total_cmp(&0.0);
    }
    let (mantissa, exponent, sign) = num_traits::Float::integer_decode(x);
    let left = BigInt::from(mantissa) * sign * value.denom();
    match exponent {
        0.. => (left << exponent).cmp(value.numer()),
        _ => left.cmp(&(value.numer() << -exponent)),
    }
}

impl Interval {
    /// The tightest interval that contains `value`.
    pub fn from_rational(value: &BigRational) -> Self {
        // Parts that binary64 holds exactly need only one division, rounded outward.
        let exact = |part: &BigInt| part.to_f64().filter(|_| part.bits() <= 53).map(Self::point);
        if let Some((above, below)) = exact(value.numer()).zip(exact(value.denom())) {
            return above / below;
        }
        let guess = value.to_f64().unwrap_or(0.0);
        let (mut lo, mut hi) = (guess, guess);
        while compare(lo, value).is_gt() {
            lo = lo.next_down();
        }
        while compare(hi, value).is_lt() {
            hi = hi.next_up();
        }
        Self::new(lo, hi)
    }
}

/// Reads `0.1`, `[0.1, 2e3]`, `[-inf, 0]` or `[empty]` as the tightest enclosing interval.
impl FromStr for Interval {
    type Err = ParseIntervalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim();
        let Some(open) = text.strip_prefix('[') else {
            return Ok(text.parse::<Decimal>()?.enclosure());
        };
        let malformed = || ParseIntervalError::NotInterval(text.to_owned());
        let inside = open.strip_suffix(']').ok_or_else(malformed)?.trim();
        if inside == "empty" {
            return Ok(Self::EMPTY);
        }
        let (lo, hi) = inside.split_once(',').ok_or_else(malformed)?;
        let end = |end: &str, infinite: &[&str]| match infinite.contains(&end.trim()) {
            true => Ok(None),
            false => end.trim().parse::<Decimal>().map(Some),
        };
        let (lo, hi) = (end(lo, &["-inf"])?, end(hi, &["inf", "+inf"])?);
        let exact = |end: &Option<Decimal>| end.as_ref().and_then(Decimal::to_rational);
        let reversed = exact(&lo).zip(exact(&hi)).is_some_and(|(lo, hi)| lo > hi);
        let enclosure = Self::new(
            lo.map_or(f64::NEG_INFINITY, |lo| lo.enclosure().lo()),
            hi.map_or(f64::INFINITY, |hi| hi.enclosure().hi()),
        );
        match reversed || enclosure.is_empty() {
            true => Err(ParseIntervalError::Reversed(text.to_owned())),
            false => Ok(enclosure),
        }
    }
}

/// The direction in which a printed number may differ from the value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    /// Toward `-∞`.
    Down,
    /// Toward `+∞`.
    Up,
}

/// Prints `x` with at most `digits` significant digits (1 to 38), rounded in one direction.
pub fn format_decimal(x: f64, digits: usize, rounding: Rounding) -> String {
    if !x.is_finite() || x == 0.0 {
        return (x + 0.0).to_string();
    }
    let digits = digits.clamp(1, 38);
    // No binary64 number has more than 767 significant digits, so this text is exact.
    let exact = format!("{:.767e}", x.abs()).replace('.', "");
    let (all_digits, exponent) = exact.split_once('e').unwrap_or((&exact, "0"));
    let (kept, cut) = all_digits.split_at(digits);
    let away = (rounding == Rounding::Up) == (x > 0.0) && cut.bytes().any(|digit| digit != b'0');
    let kept = (kept.parse::<u128>().unwrap_or(0) + u128::from(away)).to_string();
    let exponent = exponent.parse::<i32>().unwrap_or(0) + (kept.len() - digits) as i32;
    let sign = if x < 0.0 { "-" } else { "" };
    sign.to_owned() + &lay_out(kept.trim_end_matches('0'), exponent)
}

/// Writes `d.ddd × 10^exponent` plainly where that is short, and with an exponent otherwise.
pub fn lay_out(digits: &str, exponent: i32) -> String {
    let with_point = |whole: usize| match digits.split_at_checked(whole) {
        Some((whole, fraction)) if !fraction.is_empty() => format!("{whole}.{fraction}"),
        _ => format!("{digits:0<whole$}"),
    };
    match exponent {
        0..16 => with_point(exponent as usize + 1),
        -4..0 => format!("0.{}{digits}", "0".repeat((-exponent - 1) as usize)),
        _ => format!("{}e{exponent}", with_point(1)),
    }
}

/// Prints an interval that contains this one. The precision counts significant digits (17).
impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("[empty]");
        }
        let digits = f.precision().unwrap_or(17);
        let lo = format_decimal(self.lo(), digits, Rounding::Down);
        write!(f, "[{lo}, {}]", format_decimal(self.hi(), digits, Rounding::Up))
    }
}
