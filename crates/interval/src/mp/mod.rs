//! Intervals of any precision, on MPFR.

mod arithmetic;
mod convert;
mod elementary;
mod special;

use crate::internal::{all_or_none, lay_out};
use crate::{Binary, Comparison, Enclosure, Interval, Mask, Number, Rounding, Unary};
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use rug::float::{Constant, Round};
use rug::ops::AssignRound;
use rug::{Float, Integer, Rational};
use std::{cmp::Ordering, fmt};

/// A closed set of reals between two MPFR numbers. It may be empty or unbounded.
///
/// A result has the greater precision of its operands, and each end is rounded outward.
/// [`Number::constant`] is exact at 53 bits, so make inexact constants at the working precision.
/// A precision below 53 bits is raised to 53.
///
/// ```
/// use infimum_interval::{MpInterval, Number};
///
/// let root = MpInterval::from_f64(2.0, 200).sqrt();
/// assert_eq!(
///     format!("{root:.30}"),
///     "[1.4142135623730950488016887242, 1.41421356237309504880168872421]"
/// );
/// ```
#[derive(Clone, PartialEq)]
pub struct MpInterval {
    // Both ends have one precision, and zero has no sign. The empty set is [+∞, -∞].
    lo: Float,
    hi: Float,
}

crate::impl_arithmetic!([] MpInterval);

fn rounded<T>(bits: u32, value: T, round: Round) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    Float::with_val_round(bits.max(f64::MANTISSA_DIGITS), value, round).0
}

fn integer(value: &BigInt) -> Integer {
    let (sign, digits) = value.to_u64_digits();
    let magnitude = Integer::from_digits(&digits, rug::integer::Order::Lsf);
    if sign == Sign::Minus { -magnitude } else { magnitude }
}

impl MpInterval {
    /// The reals from `lo` to `hi`, at the greater of their precisions. There are none if
    /// `lo > hi` or an end is NaN.
    pub fn new(mut lo: Float, mut hi: Float) -> Self {
        let bits = lo.prec().max(hi.prec()).max(f64::MANTISSA_DIGITS);
        if !(lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY) {
            return Self::empty(bits);
        }
        for end in [&mut lo, &mut hi] {
            end.set_prec(bits);
            if end.is_zero() {
                end.abs_mut();
            }
        }
        Self { lo, hi }
    }

    /// The empty set.
    pub fn empty(bits: u32) -> Self {
        let end = |value: f64| rounded(bits, value, Round::Nearest);
        Self { lo: end(f64::INFINITY), hi: end(f64::NEG_INFINITY) }
    }

    /// The single number `x`; empty if it is not finite.
    pub fn point(x: Float) -> Self {
        Self::new(x.clone(), x)
    }

    /// Exactly `x`; empty if it is not finite.
    pub fn from_f64(x: f64, bits: u32) -> Self {
        Self::between(x, x, bits)
    }

    /// Exactly `x`.
    pub fn from_interval(x: Interval, bits: u32) -> Self {
        Self::between(x.lo(), x.hi(), bits)
    }

    /// The tightest interval that contains `value`.
    pub fn from_rational(value: &BigRational, bits: u32) -> Self {
        let value = Rational::from((integer(value.numer()), integer(value.denom())));
        Self::between(&value, &value, bits)
    }

    /// The tightest interval that contains π.
    pub fn pi(bits: u32) -> Self {
        Self::between(Constant::Pi, Constant::Pi, bits)
    }

    /// The tightest interval of another precision that contains this one.
    pub fn with_precision(&self, bits: u32) -> Self {
        Self::between(&self.lo, &self.hi, bits)
    }

    /// The bits of each end.
    pub fn precision(&self) -> u32 {
        self.lo.prec()
    }

    /// The lower end; `+∞` if empty.
    pub fn lo(&self) -> &Float {
        &self.lo
    }

    /// The upper end; `-∞` if empty.
    pub fn hi(&self) -> &Float {
        &self.hi
    }

    /// A finite member near the middle; on a half-line the one nearest 0. NaN if empty.
    pub fn mid(&self) -> Float {
        let middle = (self.lo.clone() >> 1_u32) + (self.hi.clone() >> 1_u32);
        match middle {
            _ if self.is_empty() => middle,
            _ if middle.is_finite() => middle.clamp(&self.lo, &self.hi),
            _ => Float::new(self.precision()).clamp(&self.lo, &self.hi),
        }
    }

    /// The interval that holds only [`mid`](Self::mid).
    pub fn mid_point(&self) -> Self {
        Self::point(self.mid())
    }

    /// `hi - lo`, rounded up; NaN if empty.
    pub fn width(&self) -> Float {
        match self.is_empty() {
            true => rounded(self.precision(), f64::NAN, Round::Up),
            false => rounded(self.precision(), &self.hi - &self.lo, Round::Up),
        }
    }

    /// The tightest binary64 interval that contains this one.
    pub fn to_interval(&self) -> Interval {
        Interval::new(self.lo.to_f64_round(Round::Down), self.hi.to_f64_round(Round::Up))
    }

    /// Whether there is no member.
    pub fn is_empty(&self) -> bool {
        self.lo > self.hi
    }

    /// Whether it is not empty and both ends are finite.
    pub fn is_bounded(&self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    /// Whether `x` is a member. Infinities never are.
    pub fn contains(&self, x: &Float) -> bool {
        x.is_finite() && self.lo <= *x && *x <= self.hi
    }

    /// Whether every member is in `other`.
    pub fn is_subset(&self, other: &Self) -> bool {
        other.lo <= self.lo && self.hi <= other.hi
    }

    /// Whether every member is in the interior of `other`.
    pub fn is_interior(&self, other: &Self) -> bool {
        let before = |a: &Float, b: &Float| a < b || (a == b && a.is_infinite());
        before(&other.lo, &self.lo) && before(&self.hi, &other.hi)
    }

    /// One end with at most `digits` significant digits, rounded outward: the lower end for
    /// [`Rounding::Down`], and the upper for [`Rounding::Up`].
    pub fn format_end(&self, digits: usize, rounding: Rounding) -> String {
        let (end, round) = match rounding {
            Rounding::Down => (&self.lo, Round::Down),
            Rounding::Up => (&self.hi, Round::Up),
        };
        match end.to_sign_string_exp_round(10, Some(digits.max(1)), round) {
            (negative, text, Some(exponent)) => {
                let sign = if negative { "-" } else { "" };
                sign.to_owned() + &lay_out(text.trim_end_matches('0'), exponent - 1)
            }
            _ => end.to_f64().to_string(),
        }
    }

    fn between<A, B>(lo: A, hi: B, bits: u32) -> Self
    where
        Float: AssignRound<A, Round = Round, Ordering = Ordering>
            + AssignRound<B, Round = Round, Ordering = Ordering>,
    {
        Self::new(rounded::<A>(bits, lo, Round::Down), rounded::<B>(bits, hi, Round::Up))
    }

    fn precision_with(&self, other: &Self) -> u32 {
        self.precision().max(other.precision())
    }

    /// The members from `lo` to `hi`.
    fn clipped(&self, lo: f64, hi: f64) -> Self {
        self.meet(&Self::constant(Interval::new(lo, hi)))
    }

    fn has_zero(&self) -> bool {
        self.lo <= 0 && self.hi >= 0
    }

    fn is_zero(&self) -> bool {
        self.lo.is_zero() && self.hi.is_zero()
    }
}

/// Prints an interval that contains this one. The precision counts significant digits; by
/// default there are enough to tell any two ends apart.
impl fmt::Display for MpInterval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("[empty]");
        }
        let all = (f64::from(self.precision()) * std::f64::consts::LOG10_2) as usize + 2;
        let end = |rounding: Rounding| self.format_end(f.precision().unwrap_or(all), rounding);
        let (lo, hi) = (end(Rounding::Down), end(Rounding::Up));
        write!(f, "[{lo}, {hi}]")
    }
}

impl fmt::Debug for MpInterval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Number for MpInterval {
    fn log(&self, base: f64) -> Self {
        self.ln() / Self::from_f64(base, self.precision()).ln()
    }

    fn constant(value: Interval) -> Self {
        Self::from_interval(value, f64::MANTISSA_DIGITS)
    }

    fn unary(&self, op: Unary) -> Self {
        if self.is_empty() { self.clone() } else { elementary::unary(op, self) }
    }

    fn binary(&self, op: Binary, rhs: &Self) -> Self {
        match self.is_empty() || rhs.is_empty() {
            true => Self::empty(self.precision_with(rhs)),
            false => arithmetic::binary(op, self, rhs),
        }
    }

    fn round(&self) -> Self {
        Self::new(self.lo.clone().round(), self.hi.clone().round())
    }

    #[inline]
    fn choose(&self, comparison: Comparison, rhs: &Self, then: &Self, otherwise: &Self) -> Self {
        comparison.enclose(&self.binary(Binary::Sub, rhs), then, otherwise)
    }
}

impl Enclosure for MpInterval {
    fn meet(&self, other: &Self) -> Self {
        let bits = self.precision_with(other);
        Self::between(self.lo.max_ref(&other.lo), self.hi.min_ref(&other.hi), bits)
    }

    fn join(&self, other: &Self) -> Self {
        let bits = self.precision_with(other);
        Self::between(self.lo.min_ref(&other.lo), self.hi.max_ref(&other.hi), bits)
    }

    fn and_above(&self) -> Self {
        Self::between(&self.lo, f64::INFINITY, self.precision())
    }

    fn lower_end(&self) -> Self {
        match self.lo == f64::NEG_INFINITY {
            true => Self::between(&self.lo, f64::MIN, self.precision()),
            false => Self::point(self.lo.clone()),
        }
    }

    fn select(&self, mask: Mask, other: &Self) -> Self {
        if mask & 1 == 1 { self.clone() } else { other.clone() }
    }

    fn empty_lanes(&self) -> Mask {
        all_or_none(self.is_empty())
    }

    fn subset_lanes(&self, other: &Self) -> Mask {
        all_or_none(self.is_subset(other))
    }

    fn point_lanes(&self) -> Mask {
        all_or_none(self.lo == self.hi)
    }

    fn above(&self, level: f64) -> Mask {
        all_or_none(!self.is_empty() && self.lo > level)
    }

    fn at_least(&self, level: f64) -> Mask {
        all_or_none(!self.is_empty() && self.lo >= level)
    }

    fn solve_product(&self, factor: &Self, product: &Self) -> Self {
        if factor.has_zero() && product.has_zero() {
            return self.clone();
        }
        let part = |lo: f64, hi: f64| self.meet(&(product.clone() / factor.clipped(lo, hi)));
        part(f64::NEG_INFINITY, 0.0).join(&part(0.0, f64::INFINITY))
    }
}
