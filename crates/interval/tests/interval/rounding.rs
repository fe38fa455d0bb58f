//! The functions of one number are correctly rounded, which `Interval` takes on trust.

use crate::*;
use infimum_interval::{Binary, Number};
use infimum_testkit::random_float;
use std::cmp::Ordering;

/// The binary64 number nearest to a multiple of π/2 is this times 2⁷⁹⁷.
const NEAREST_TO_A_POLE: f64 = 6_381_956_970_095_103.0;

/// Subnormal numbers, and those of which argument reduction cancels most bits, among the others.
fn hard_float(rng: &mut Rng) -> f64 {
    let sign = if rng.bool() { 1.0 } else { -1.0 };
    match rng.u8(..16) {
        0 => sign * NEAREST_TO_A_POLE * 2_f64.powi(rng.i32(797..803)),
        1..4 => sign * f64::from_bits(rng.u64(..) >> rng.u8(10..64)),
        _ => random_float(rng),
    }
}

/// Whether `value` is nearest to what MPFR gives. Where that would round twice, a neighbour will do.
fn is_nearest(value: f64, at: impl Fn(Round) -> Option<(Float, Ordering)>) -> bool {
    match at(Round::Nearest).map(|(nearest, _)| nearest.to_f64()) {
        None => value.is_nan(),
        Some(nearest) if nearest.abs() <= f64::MIN_POSITIVE => tightest(at).contains(value),
        Some(nearest) => value == nearest,
    }
}

#[test]
fn elementary_functions_are_correctly_rounded() {
    use Unary::*;
    let mut rng = Rng::with_seed(12);
    for _ in 0..5000 {
        let (x, y) = (hard_float(&mut rng), hard_float(&mut rng));
        let (a, b) = (Float::with_val(53, x), Float::with_val(53, y));
        for op in [Exp, Ln, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh]
        {
            let exact = |round| unary_rounded(op, &a, 53, round);
            assert!(is_nearest(x.unary(op), exact), "{op:?} {x:e}");
        }
        for op in [Binary::Pow, Binary::Atan2] {
            let exact = |round| binary_rounded(op, &a, &b, 53, round);
            assert!(is_nearest(x.binary(op, &y), exact), "{op:?} {x:e} {y:e}");
        }
    }
}
