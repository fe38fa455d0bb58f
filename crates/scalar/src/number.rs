//! The operations of a formula, and the trait of the types that can carry them out.

use crate::{Comparison, Interval, Special};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// An operation of one argument. Its domain is all reals unless stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    /// `-x`.
    Neg,
    /// `x²`.
    Sqr,
    /// `1/x`, for `x ≠ 0`.
    Recip,
    /// A whole power, of any base. A negative power needs `x ≠ 0`; `0⁰` is 1.
    Powi(i32),
    /// The square root, for `x ≥ 0`.
    Sqrt,
    /// The exponential.
    Exp,
    /// The natural logarithm, for `x > 0`.
    Ln,
    /// The sine.
    Sin,
    /// The cosine.
    Cos,
    /// The tangent, away from its poles.
    Tan,
    /// The inverse sine, for `|x| ≤ 1`.
    Asin,
    /// The inverse cosine, for `|x| ≤ 1`.
    Acos,
    /// The inverse tangent.
    Atan,
    /// The hyperbolic sine.
    Sinh,
    /// The hyperbolic cosine.
    Cosh,
    /// The hyperbolic tangent.
    Tanh,
    /// The inverse hyperbolic sine.
    Asinh,
    /// The inverse hyperbolic cosine, for `x ≥ 1`.
    Acosh,
    /// The inverse hyperbolic tangent, for `|x| < 1`.
    Atanh,
    /// The absolute value.
    Abs,
    /// -1, 0 or 1.
    Sign,
    /// The greatest integer not above `x`.
    Floor,
    /// The least integer not below `x`.
    Ceil,
    /// The generalized derivative of [`Abs`](Self::Abs): the sign of `x`, and all of `[-1, 1]`
    /// at 0. Derivatives contain it; formulas do not.
    AbsSlope,
    /// A special function. Every further function of one argument will be one of these.
    Special(Special),
}

/// An operation of two arguments `a` and `b`. Its domain is the plane unless stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    /// `a + b`.
    Add,
    /// `a - b`.
    Sub,
    /// `a * b`.
    Mul,
    /// `a / b`, for `b ≠ 0`.
    Div,
    /// The real power `aᵇ`, for `a > 0`, and for `a = 0` with `b > 0`.
    Pow,
    /// The angle in `(-π, π]` of the point with ordinate `a` and abscissa `b`, off the origin.
    Atan2,
    /// The lesser argument.
    Min,
    /// The greater argument.
    Max,
}

impl Unary {
    /// Every operation but those of [`Special::ALL`], with a few representative whole powers.
    #[rustfmt::skip]
    pub const ALL: &[Self] = &[
        Self::Neg, Self::Sqr, Self::Recip, Self::Powi(0), Self::Powi(3), Self::Powi(4),
        Self::Powi(-2), Self::Powi(-3), Self::Sqrt, Self::Exp, Self::Ln, Self::Sin, Self::Cos,
        Self::Tan, Self::Asin, Self::Acos, Self::Atan, Self::Sinh, Self::Cosh, Self::Tanh,
        Self::Asinh, Self::Acosh, Self::Atanh, Self::Abs, Self::Sign, Self::Floor, Self::Ceil,
        Self::AbsSlope,
    ];
}

impl Binary {
    /// Every operation.
    #[rustfmt::skip]
    pub const ALL: &[Self] = &[
        Self::Add, Self::Sub, Self::Mul, Self::Div, Self::Pow, Self::Atan2, Self::Min, Self::Max,
    ];
}

macro_rules! named_unary {
    ($($name:ident => $op:ident),*) => {$(
        #[doc = concat!("Applies [`Unary::", stringify!($op), "`].")]
        #[inline(always)]
        fn $name(&self) -> Self {
            self.unary(Unary::$op)
        }
    )*};
}

macro_rules! named_special {
    ($($name:ident => $function:ident),*) => {$(
        #[doc = concat!("Applies [`Special::", stringify!($function), "`].")]
        #[inline(always)]
        fn $name(&self) -> Self {
            self.unary(Unary::Special(Special::$function))
        }
    )*};
}

macro_rules! named_binary {
    ($($name:ident => $op:ident),*) => {$(
        #[doc = concat!("Applies [`Binary::", stringify!($op), "`].")]
        #[inline(always)]
        fn $name(&self, rhs: &Self) -> Self {
            self.binary(Binary::$op, rhs)
        }
    )*};
}

/// A loop over numbers of any type, for [`Number::run_pass`]. Mark `run` `#[inline(always)]`.
#[doc(hidden)]
pub trait NumberPass {
    fn run<N: Number>(self, values: &mut [N]);
}

/// A type that formulas can be evaluated on.
///
/// A type that stands for a set returns a set that contains the operation's value at every point
/// of the arguments that lies in its domain. An `f64` operand means exactly that binary64 number.
/// [`impl_arithmetic!`](crate::impl_arithmetic) derives the operators from the required methods.
/// For a generic formula, the bound [`Arithmetic`](crate::Arithmetic) allows more of them.
pub trait Number:
    Clone
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
{
    /// A constant that is only known to lie in `value`.
    fn constant(value: Interval) -> Self;

    /// Applies an operation of one argument.
    fn unary(&self, op: Unary) -> Self;

    /// Applies an operation of two arguments.
    fn binary(&self, op: Binary, rhs: &Self) -> Self;

    /// The constant `value`, exactly. Infinities and NaN are no real number, so they are empty.
    #[inline(always)]
    fn exact(value: f64) -> Self {
        Self::constant(Interval::point(value))
    }

    /// Applies [`Unary::Powi`].
    #[inline(always)]
    fn powi(&self, exponent: i32) -> Self {
        self.unary(Unary::Powi(exponent))
    }

    /// The power with a fixed exponent. As for `f64`, a whole exponent takes any base.
    fn powf(&self, exponent: f64) -> Self {
        let whole = exponent as i32;
        match exponent {
            _ if f64::from(whole) == exponent => self.powi(whole),
            0.5 => self.sqrt(),
            _ if exponent % 2.0 == 0.0 => self.abs().pow(&Self::exact(exponent)),
            _ if exponent % 1.0 == 0.0 => self.powf(exponent - 1.0) * self.clone(),
            _ => self.pow(&Self::exact(exponent)),
        }
    }

    /// The logarithm to a fixed base, for `x > 0`.
    fn log(&self, base: f64) -> Self {
        self.ln() / Self::exact(base).ln()
    }

    /// The logarithm to base 10, for `x > 0`.
    fn log10(&self) -> Self {
        self.log(10.0)
    }

    /// The logarithm to base 2, for `x > 0`.
    fn log2(&self) -> Self {
        self.log(2.0)
    }

    /// The greater of this and a constant: `x.max_with(0.0)`.
    fn max_with(&self, floor: f64) -> Self {
        if floor == f64::NEG_INFINITY { self.clone() } else { self.max(&Self::exact(floor)) }
    }

    /// The lesser of this and a constant.
    fn min_with(&self, ceiling: f64) -> Self {
        if ceiling == f64::INFINITY { self.clone() } else { self.min(&Self::exact(ceiling)) }
    }

    /// The length `√(x² + y²)`.
    fn hypot(&self, rhs: &Self) -> Self {
        (self.sqr() + rhs.sqr()).sqrt()
    }

    /// The nearest integer; at a tie, the one away from 0.
    fn round(&self) -> Self {
        // Each term is 0 on the other side of 0. It meets its floor where few minimizers lie.
        let upward = |x: Self| (x + 0.5).max_with(1.0 / 64.0).floor();
        upward(self.clone()) - upward(-self.clone())
    }

    /// `then` where `self` compares so with `rhs`, and `otherwise` elsewhere.
    ///
    /// For every type of these crates, the branch that is not taken need not be defined. This
    /// provided method, for other types, is arithmetic on both branches.
    ///
    /// ```
    /// use infimum_scalar::{Comparison, Interval, Number};
    ///
    /// let (x, zero) = (Interval::new(-2.0, -1.0), Interval::ZERO);
    /// assert_eq!(x.choose(Comparison::Greater, &zero, &x.ln(), &-x), Interval::new(1.0, 2.0));
    /// ```
    fn choose(&self, comparison: Comparison, rhs: &Self, then: &Self, otherwise: &Self) -> Self {
        let [holds, fails] = comparison.indicators(&self.binary(Binary::Sub, rhs));
        holds * then.clone() + fails * otherwise.clone()
    }

    /// `then` where `self ≤ 0`, and `otherwise` elsewhere; see [`choose`](Self::choose).
    fn chi(&self, then: &Self, otherwise: &Self) -> Self {
        self.choose(Comparison::AtMost, &Self::exact(0.0), then, otherwise)
    }

    /// Runs `pass` on `values`. Batches choose their instructions once for the whole of it.
    #[doc(hidden)]
    #[inline(always)]
    fn run_pass(values: &mut [Self], pass: impl NumberPass) {
        pass.run(values);
    }

    named_unary!(
        sqr => Sqr, recip => Recip, sqrt => Sqrt, exp => Exp, ln => Ln, sin => Sin, cos => Cos,
        tan => Tan, asin => Asin, acos => Acos, atan => Atan, sinh => Sinh, cosh => Cosh,
        tanh => Tanh, asinh => Asinh, acosh => Acosh, atanh => Atanh, abs => Abs, sign => Sign,
        floor => Floor, ceil => Ceil
    );
    named_special!(
        erf => Erf, erfc => Erfc, gamma => Gamma, lgamma => Lgamma, cbrt => Cbrt, expm1 => Expm1,
        exp_m1 => Expm1, log1p => Log1p, ln_1p => Log1p, sinc => Sinc
    );
    named_binary!(pow => Pow, atan2 => Atan2, min => Min, max => Max);
}
