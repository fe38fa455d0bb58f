//! The special functions at a point, from MPFR, and by differences where it lacks them.

use infimum_interval::Special;
use rug::Float;
use rug::float::{Constant, Round};
use std::cmp::Ordering;

/// Extra bits for a value that takes several roundings. It is then rounded wrongly once in 2⁶⁴.
const GUARD_BITS: u32 = 96;

/// As [`unary_rounded`](crate::unary_rounded).
pub fn rounded(function: Special, x: &Float, bits: u32, round: Round) -> Option<(Float, Ordering)> {
    use Special::*;
    macro_rules! rounded {
        ($value:expr) => {
            Some(Float::with_val_round(bits, $value, round))
        };
    }
    // Near 0 a value may differ from a short number only by x².
    let smallness = x.get_exp().map_or(0, |exponent| exponent.min(0).unsigned_abs());
    let fine = bits + GUARD_BITS + 2 * smallness;
    let wide = |bits: u32| Float::with_val(bits.max(x.prec()), x);
    match function {
        Gamma | Lgamma | Polygamma(_) if *x <= 0 && x.is_integer() => None,
        Log1p if *x <= -1 => None,
        Erf => rounded!(x.erf_ref()),
        Erfc => rounded!(x.erfc_ref()),
        Gamma => rounded!(x.gamma_ref()),
        Lgamma => rounded!(&wide(bits + GUARD_BITS).ln_abs_gamma().0),
        Cbrt => rounded!(x.cbrt_ref()),
        Expm1 => rounded!(x.exp_m1_ref()),
        Log1p => rounded!(x.ln_1p_ref()),
        Sinc => rounded!(&sinc(wide(fine))),
        ErfDerivative => {
            let root = Float::with_val(fine, Constant::Pi).sqrt();
            rounded!(&((-wide(fine).square()).exp() * 2_u32 / root))
        }
        Polygamma(0) => rounded!(x.digamma_ref()),
        Polygamma(n) => {
            // The function varies on the scale of the distance to the nearest pole.
            let distance = if *x > 0 { x.clone() } else { x.clone() - x.clone().round() };
            let scale = distance.get_exp()?;
            let more = if *x > 0 { 0 } else { u32::from(n) * 8 + 64 };
            rounded!(&derivative(Float::digamma, n.into(), x, scale, bits + GUARD_BITS + more))
        }
        SincDerivative(n) if x.is_zero() && n % 2 == 1 => rounded!(0),
        SincDerivative(n) => rounded!(&derivative(sinc, n.into(), x, 0, fine)),
        _ => unimplemented!("no oracle for {function}"),
    }
}

fn sinc(x: Float) -> Float {
    if x.is_zero() { x.cos() } else { x.clone().sin() / x }
}

/// The central difference of order `n`, with a step so far below `2^scale` that it has `bits` bits.
fn derivative(f: fn(Float) -> Float, n: u32, x: &Float, scale: i32, bits: u32) -> Float {
    let step = scale - (bits / 2) as i32;
    let span = (x.get_exp().unwrap_or(0) - scale).max(0) as u32;
    let precision = x.prec() + span + (n + 2) * bits / 2 + 16;
    let at = |k: u32| ((Float::with_val(precision, 2 * k) - n) << (step - 1)) + x;
    let mut values: Vec<Float> = (0..=n).map(|k| f(at(k))).collect();
    while values.len() > 1 {
        values = values.windows(2).map(|pair| (pair[1].clone() - &pair[0]) >> step).collect();
    }
    values.remove(0)
}
