//! Plain `f64` as a [`Number`]: a guess with no rigour, but the same guess on every machine.

use crate::{Binary, Comparison, Interval, Number, Special, Unary};

/// Outside an operation's domain the result is NaN.
impl Number for f64 {
    #[inline]
    fn constant(value: Interval) -> Self {
        value.mid()
    }

    #[inline(always)]
    fn exact(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn unary(&self, op: Unary) -> Self {
        let x = *self;
        match op {
            Unary::Neg => -x,
            Unary::Sqr => x * x,
            Unary::Recip => quotient(1.0, x),
            Unary::Abs => x.abs(),
            Unary::Sqrt => x.sqrt(),
            _ => elementary(op, x),
        }
    }

    #[inline(always)]
    fn binary(&self, op: Binary, rhs: &Self) -> Self {
        let (a, b) = (*self, *rhs);
        match op {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div => quotient(a, b),
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Binary::Pow if a > 0.0 || (a == 0.0 && b > 0.0) => pxfm::f_pow(a.abs(), b),
            // Adding zero turns -0 into 0, which keeps the angle off -π.
            Binary::Atan2 if a != 0.0 || b != 0.0 => pxfm::f_atan2(a + 0.0, b),
            Binary::Pow | Binary::Atan2 => f64::NAN,
            Binary::Min => f64::min(a, b),
            Binary::Max => f64::max(a, b),
        }
    }

    fn choose(&self, comparison: Comparison, rhs: &Self, then: &Self, otherwise: &Self) -> Self {
        match self.partial_cmp(rhs) {
            Some(order) if comparison.holds_at(order) => *then,
            Some(_) => *otherwise,
            None => f64::NAN,
        }
    }

    // On a `&f64` these hide the methods of `f64` itself, so they must be the same.
    fn round(&self) -> Self {
        f64::round(*self)
    }

    fn hypot(&self, rhs: &Self) -> Self {
        f64::hypot(*self, *rhs)
    }

    fn powf(&self, exponent: f64) -> Self {
        f64::powf(*self, exponent)
    }

    fn log(&self, base: f64) -> Self {
        f64::log(*self, base)
    }

    fn log10(&self) -> Self {
        f64::log10(*self)
    }

    fn log2(&self) -> Self {
        f64::log2(*self)
    }
}

#[inline(always)]
fn quotient(a: f64, b: f64) -> f64 {
    if b == 0.0 { f64::NAN } else { a / b }
}

fn elementary(op: Unary, x: f64) -> f64 {
    match op {
        _ if x.is_nan() => x,
        Unary::Powi(..0) if x == 0.0 => f64::NAN,
        Unary::Powi(n @ ..0) => 1.0 / whole_power(x, n.unsigned_abs()),
        Unary::Powi(n) => whole_power(x, n.unsigned_abs()),
        Unary::Exp => pxfm::f_exp(x),
        Unary::Ln if x > 0.0 => pxfm::f_log(x),
        Unary::Sin => pxfm::f_sin(x),
        Unary::Cos => pxfm::f_cos(x),
        Unary::Tan => pxfm::f_tan(x),
        Unary::Asin => pxfm::f_asin(x),
        Unary::Acos => pxfm::f_acos(x),
        Unary::Atan => pxfm::f_atan(x),
        Unary::Sinh => pxfm::f_sinh(x),
        Unary::Cosh => pxfm::f_cosh(x),
        Unary::Tanh => pxfm::f_tanh(x),
        Unary::Asinh => pxfm::f_asinh(x),
        Unary::Acosh => pxfm::f_acosh(x),
        Unary::Atanh if x.abs() < 1.0 => pxfm::f_atanh(x),
        Unary::Sign | Unary::AbsSlope if x == 0.0 => 0.0,
        Unary::Sign | Unary::AbsSlope => x.signum(),
        Unary::Floor => x.floor(),
        Unary::Ceil => x.ceil(),
        Unary::Special(function) => special(function, x),
        _ => f64::NAN,
    }
}

/// The middle of the enclosure, which is the nearest number where the library has one.
fn special(function: Special, x: f64) -> f64 {
    let beyond = |end: f64| Interval::new(end.min(f64::MAX), end.max(f64::MIN));
    let value = beyond(x).unary(Unary::Special(function));
    match (value.lo(), value.hi()) {
        (f64::NEG_INFINITY, f64::INFINITY) => f64::NAN,
        (f64::NEG_INFINITY, _) => f64::NEG_INFINITY,
        (_, f64::INFINITY) => f64::INFINITY,
        _ => value.mid(),
    }
}

/// `f64::powi` may differ between platforms; this does not.
fn whole_power(mut base: f64, mut exponent: u32) -> f64 {
    let mut power = 1.0;
    while exponent > 0 {
        if exponent & 1 == 1 {
            power *= base;
        }
        base *= base;
        exponent >>= 1;
    }
    power
}
