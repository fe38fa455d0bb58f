//! The functions of one nonempty multiprecision interval.

use super::MpInterval;
use crate::internal::special_range;
use crate::{Enclosure, Number, Unary};
use rug::Float;
use rug::ops::Pow;

const INF: f64 = f64::INFINITY;
/// Reducing an angle takes as many bits of π as its exponent. Beyond this it is not tried.
const MAX_ANGLE_EXPONENT: i32 = 1 << 16;

pub(super) fn unary(op: Unary, x: &MpInterval) -> MpInterval {
    let bits = x.precision();
    let range = |lo: f64, hi: f64| MpInterval::between(lo, hi, bits);
    macro_rules! rising {
        ($x:expr, $f:ident) => {{
            let x: &MpInterval = &$x;
            match x.is_empty() {
                true => x.clone(),
                false => MpInterval::between(x.lo.$f(), x.hi.$f(), bits),
            }
        }};
    }
    macro_rules! wave {
        ($f:ident, $shift:expr) => {{
            let at = |end: &Float| MpInterval::between(end.$f(), end.$f(), bits);
            match multiples_of_pi(x, $shift) {
                Multiples::Several => range(-1.0, 1.0),
                Multiples::Even => at(&x.lo).join(&at(&x.hi)).join(&range(1.0, 1.0)),
                Multiples::Odd => at(&x.lo).join(&at(&x.hi)).join(&range(-1.0, -1.0)),
                Multiples::None => at(&x.lo).join(&at(&x.hi)),
            }
        }};
    }
    let sign = |end: &Float| f64::from(i8::from(*end > 0) - i8::from(*end < 0));
    match op {
        Unary::Neg => MpInterval::between(-&x.hi, -&x.lo, bits),
        Unary::Abs => x.clipped(0.0, INF).join(&-x.clipped(-INF, 0.0)),
        Unary::Sqr => rising!(x.abs(), square_ref),
        Unary::Recip => 1.0 / x.clone(),
        Unary::Powi(0) => range(1.0, 1.0),
        Unary::Powi(n) => {
            let of_positive = |x: MpInterval| match n {
                _ if x.is_empty() => x,
                0.. => MpInterval::between((&x.lo).pow(n), (&x.hi).pow(n), bits),
                _ => MpInterval::between((&x.hi).pow(n), (&x.lo).pow(n), bits),
            };
            let mirrored = of_positive((-x.clone()).clipped(0.0, INF));
            of_positive(x.clipped(0.0, INF)).join(&if n % 2 == 0 { mirrored } else { -mirrored })
        }
        Unary::Sqrt => rising!(x.clipped(0.0, INF), sqrt_ref),
        Unary::Exp => rising!(x, exp_ref),
        Unary::Ln => rising!(x.clipped(0.0, INF), ln_ref),
        Unary::Sin => wave!(sin_ref, 0.5),
        Unary::Cos => wave!(cos_ref, 0.0),
        Unary::Tan if multiples_of_pi(x, 0.5) == Multiples::None => rising!(x, tan_ref),
        Unary::Tan => range(-INF, INF),
        Unary::Asin => rising!(x.clipped(-1.0, 1.0), asin_ref),
        Unary::Acos => match x.clipped(-1.0, 1.0) {
            x if x.is_empty() => x,
            x => MpInterval::between(x.hi.acos_ref(), x.lo.acos_ref(), bits),
        },
        Unary::Atan => rising!(x, atan_ref),
        Unary::Sinh => rising!(x, sinh_ref),
        Unary::Cosh => rising!(x.abs(), cosh_ref),
        Unary::Tanh => rising!(x, tanh_ref),
        Unary::Asinh => rising!(x, asinh_ref),
        Unary::Acosh => rising!(x.clipped(1.0, INF), acosh_ref),
        Unary::Atanh => rising!(x.clipped(-1.0, 1.0), atanh_ref),
        Unary::AbsSlope if x.has_zero() => range(-1.0, 1.0),
        Unary::Sign | Unary::AbsSlope => range(sign(&x.lo), sign(&x.hi)),
        Unary::Floor => MpInterval::new(x.lo.clone().floor(), x.hi.clone().floor()),
        Unary::Ceil => MpInterval::new(x.lo.clone().ceil(), x.hi.clone().ceil()),
        Unary::Special(function) => special_range(function, x),
    }
}

#[derive(PartialEq)]
enum Multiples {
    None,
    Even,
    Odd,
    Several,
}

/// The integers `k` for which `(k + shift) π` may lie in `x`.
fn multiples_of_pi(x: &MpInterval, shift: f64) -> Multiples {
    let exponent = x.lo.get_exp().max(x.hi.get_exp()).unwrap_or(0);
    if !x.is_bounded() || exponent > MAX_ANGLE_EXPONENT {
        return Multiples::Several;
    }
    let bits = x.precision() + exponent.max(0) as u32 + 64;
    let MpInterval { lo, hi } = x.clone() / MpInterval::pi(bits) - shift;
    let (first, last) = (lo.ceil(), hi.floor());
    match first {
        _ if first > last => Multiples::None,
        _ if first < last => Multiples::Several,
        _ if (first >> 1_u32).is_integer() => Multiples::Even,
        _ => Multiples::Odd,
    }
}
