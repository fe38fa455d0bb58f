//! Derives each kernel's error bound, in multiprecision interval arithmetic.
//!
//! Nothing here samples. A series runs on [`Tracked`], which bounds the rounding of every
//! coefficient and operation over a whole range of arguments. Truncation, argument reduction and
//! the few operations around the series are added by the formulas beside each step.

use super::series::{self, Rounded};
use super::{U, angle, exponential, logarithm, wave};
use crate::{Enclosure, Interval, MpInterval, Number};
use std::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2, LN_2, LOG2_E, PI};

type Real = MpInterval;

fn real(x: f64) -> Real {
    Real::from_f64(x, 256)
}

fn pi() -> Real {
    Real::pi(256)
}

fn ln_2() -> Real {
    real(2.0).ln()
}

fn mag(x: &Real) -> Real {
    x.abs().upper_end()
}

/// The relative error that several in a row make, in products or quotients: `1 / Π (1 - e) - 1`.
fn chain(errors: &[&Real]) -> Real {
    mag(&(errors.iter().fold(real(1.0), |all, &e| all * (1.0 - e.clone())).recip() - 1.0))
}

/// The relative error of `count` roundings.
fn roundings(count: f64) -> Real {
    mag(&(real(1.0 - U).pow(&real(-count)) - 1.0))
}

/// The relative error of `stored` as a stand-in for `exact`.
fn stored_error(stored: f64, exact: &Real) -> Real {
    mag(&(real(stored) / exact.clone() - 1.0))
}

/// The exact values of a quantity over a range of arguments, and a bound on the relative error
/// of the computed one.
#[derive(Clone)]
struct Tracked {
    exact: Real,
    error: Real,
}

impl Rounded for Tracked {
    fn reciprocal(denominator: f64) -> Self {
        let exact = real(denominator).recip();
        Self { error: stored_error(1.0 / denominator, &exact), exact }
    }

    fn times(&self, factor: &Self) -> Self {
        let error = chain(&[&self.error, &factor.error, &real(U)]);
        Self { exact: self.exact.clone() * factor.exact.clone(), error }
    }

    fn times_plus(&self, factor: &Self, term: &Self) -> Self {
        let product = self.exact.clone() * factor.exact.clone();
        // A product that underflowed has an absolute error. It only ever enters such a sum.
        let absolute = mag(&product) * chain(&[&self.error, &factor.error])
            + mag(&term.exact) * term.error.clone()
            + f64::MIN_POSITIVE;
        let exact = product + term.exact.clone();
        Self { error: chain(&[&mag(&(absolute / exact.clone())), &real(U)]), exact }
    }

    fn times_one_plus(&self, excess: &Self) -> Self {
        let factor = excess.exact.clone() + 1.0;
        let absolute = mag(&excess.exact) * excess.error.clone() + f64::MIN_POSITIVE;
        let error = chain(&[&self.error, &mag(&(absolute / factor.clone())), &real(U)]);
        Self { exact: self.exact.clone() * factor, error }
    }
}

/// The greatest `bound` over pieces that cover `[-radius, radius]`.
fn worst(radius: f64, bound: impl Fn(Real) -> Real) -> Real {
    let cut = |index: i32| radius * (f64::from(index) / 64.0);
    let piece = |index: i32| Real::from_interval(Interval::new(cut(index), cut(index + 1)), 256);
    (-64..64).fold(real(0.0), |worst, index| worst.max(&mag(&bound(piece(index)))))
}

/// The relative error of rounding in `series`, at exact arguments in `r`.
fn evaluation(series: fn(&Tracked) -> Tracked, r: &Real) -> Real {
    series(&Tracked { exact: r.clone(), error: real(0.0) }).error
}

fn factorial(n: u32) -> Real {
    (1..=n).fold(real(1.0), |product, k| product * f64::from(k))
}

/// Checks that the outward step by `allowed` covers a relative `error` and its own rounding.
#[track_caller]
fn assert_covered(name: &str, error: &Real, allowed: f64) {
    // The bound is y ± |y| allowed. The slack is rounded at most twice, and the sum once.
    let step = real(allowed) * (1.0 - roundings(2.0));
    let needed = chain(&[error, &real(U)]);
    println!("{name}: needs {:.3} u, has {} u", needed.to_interval().hi() / U, allowed / U);
    assert!((step - needed).above(0.0) != 0, "{name}");
}

#[test]
fn denominators_are_exactly_those_of_the_taylor_series() {
    let check = |stored: &[f64], exact: &dyn Fn(u32) -> Real| {
        for (n, &stored) in (1..).zip(stored) {
            assert_eq!(exact(n).to_interval(), Interval::point(stored));
        }
    };
    let sign = |n: u32| real(-1.0).powi(n as i32);
    check(&series::EXP, &|n| factorial(n + 1));
    check(&series::SIN, &|n| sign(n) * factorial(2 * n + 1));
    check(&series::LN, &|n| real(4.0).powi(n as i32) * f64::from(2 * n + 1));
    check(&series::ATAN, &|n| sign(n) * f64::from(2 * n + 1));
}

#[test]
fn exponential_and_hyperbolic_bounds() {
    use exponential::*;
    const RADIUS: f64 = 0.34658;
    // k = round(x LOG2_E) leaves |x - k ln 2| ≤ ln(2)/2 + |x| |1 - LOG2_E ln 2|.
    let reach = ln_2() * 0.5 + mag(&(1.0 - ln_2() * LOG2_E)) * GREATEST + 1e-12;
    assert!(reach.below(RADIUS) != 0);
    // 2ᵏ⁻¹ is a normal number, and so is 2ᵏ⁻¹ (1 + p).
    assert!((LEAST * LOG2_E).round() >= -1020.0 && (GREATEST * LOG2_E).round() <= 1024.0);
    assert!(real(GREATEST).exp().above(f64::MAX) != 0);
    // x - k LN_2 is exact: for k ≠ 0 it is a multiple of 2⁻⁵⁴ below ½. The second step rounds
    // once, and leaves out k times the rest of ln 2.
    let left_out = mag(&(ln_2() - LN_2 - LN_2_TAIL)) * 1024.0;
    let shift = |r: &Real| mag(r) * roundings(1.0) + left_out.clone();
    // Lagrange's remainder is |r|ⁿ e^max(r, 0) / n!, and |exp(r) - 1| ≥ |r| e^min(r, 0).
    let n = series::EXP.len() as u32 + 2;
    let p_error = |r: &Real| {
        let truncation = mag(r).powi(n as i32 - 1) * mag(r).exp() / factorial(n);
        chain(&[&evaluation(series::exp_m1, r), &truncation])
    };

    // exp x = 2ᵏ (1 + p), rounded once.
    let exp = worst(RADIUS, |r| {
        let series = p_error(&r) * mag(&(1.0 - (-r.clone()).exp()));
        chain(&[&series, &(shift(&r).exp() - 1.0), &real(U)])
    });
    assert_covered("exp", &exp, EXP_ERROR);
    assert_eq!(2.0 + 2.0 * EXP_ERROR - 2.0, 2.0 * EXP_ERROR, "the factor is exact");
    // Both terms of h + 1/(4h) are positive.
    assert_covered("cosh", &chain(&[&exp, &roundings(2.0)]), COSH_ERROR);

    // For k = 0, e = p and r = x exactly. For k ≥ 1, e = 2ᵏ p + (2ᵏ - 1) is rounded once and
    // cancels most at k = 1. Only beyond k = 53 is 2ᵏ - 1 rounded, by at most 1.
    let exp_m1 = worst(RADIUS, |r| {
        let absolute = p_error(&r) * mag(&(r.exp() - 1.0)) + r.exp() * (shift(&r).exp() - 1.0);
        let near = absolute.clone() / (r.exp() - 0.5);
        let far = (absolute + U / 2.0) / (r.exp() - U);
        p_error(&r).max(&chain(&[&mag(&near.max(&far)), &real(U)]))
    });
    // Neither e / (e + 2) nor e + e / (e + 1) magnifies a relative error of e ≥ 0.
    assert_covered("tanh", &chain(&[&exp_m1, &roundings(2.0)]), TANH_ERROR);
    assert_covered("sinh", &chain(&[&exp_m1, &roundings(3.0)]), SINH_ERROR);
    // The upper bound at the limit is a binary64 number above this one, so it is at least 1.
    assert!(real(20.0).tanh().above(1_f64.next_down()) != 0);
}

#[test]
fn logarithm_bounds() {
    use logarithm::*;
    const RADIUS: f64 = 0.34315;
    // r = 2f / (f + 2) has two roundings. `ln_1p` may pass an f that is one rounding larger.
    let r_error = roundings(2.0);
    let ends = [real(FRAC_1_SQRT_2), real(2.0 * FRAC_1_SQRT_2) * (roundings(1.0) + 1.0)];
    for mantissa in &ends {
        let r = (mantissa.clone() - 1.0) * 2.0 / (mantissa.clone() + 1.0);
        assert!((mag(&r) * (r_error.clone() + 1.0)).below(RADIUS) != 0);
    }
    // With z = r²/4, the series is r Σ zⁿ / (2n + 1) ≥ r. Its tail is below a geometric one,
    // and it magnifies a relative error of r by at most 1 / (1 - z).
    let n = series::LN.len() as i32 + 1;
    let z = real(RADIUS).sqr() / 4.0;
    let truncation = z.powi(n) / f64::from(2 * n + 1) / (1.0 - z.clone());
    let rounding = worst(RADIUS, |r| evaluation(series::ln_ratio, &r));
    let series = chain(&[&rounding, &truncation, &(r_error / (1.0 - z))]);
    // e LN_2 + ln(1 + f) is rounded once, and cancels most at |e| = 1.
    let part = mag(&ends[0].ln()).max(&mag(&ends[1].ln()));
    let least = ln_2() - part.clone();
    let absolute = series.clone() * part + mag(&(ln_2() - LN_2));
    let ln = chain(&[&series.max(&mag(&(absolute / least.clone()))), &real(U)]);
    assert_covered("ln", &ln, LN_ERROR);
    assert!(real(5e-324).ln().above(-744.5) != 0);

    // Where e ≠ 0, ln(1 + t) also has the rounding of 1 + t. It does not magnify an error of t,
    // which has at most 4.5 roundings (asinh: 1.5 in the root, then a sum, a quotient and a sum).
    let ln_1p = chain(&[&ln, &mag(&(roundings(1.0) / least))]);
    assert_covered("asinh, acosh, atanh", &chain(&[&ln_1p, &roundings(4.5)]), AREA_ERROR);
}

#[test]
fn sine_and_cosine_bounds() {
    use wave::*;
    const RADIUS: f64 = PI / 2.0 + 1e-6;
    // k comes from x FRAC_1_PI (+ ½, rounded), so |r| may pass π/2 by this much.
    let overshoot = mag(&(1.0 - pi() * FRAC_1_PI)) * LIMIT + roundings(2.0) * (LIMIT + 2.0);
    assert!((pi() * 0.5 + overshoot.clone() + 1e-12).below(RADIUS) != 0);
    // An extremum that this hides is at most overshoot²/2 beyond the value at the end.
    let hidden = overshoot.sqr();
    // The sine's slope is at most 1, so what is left out of π stays an absolute error.
    assert!((mag(&(pi() - PI - PI_TAIL)) * 1.01).below(PI_ERROR) != 0);
    // x - k PI is exact for |x| ≥ 1, being a multiple of 2⁻⁵² below 2. Otherwise it is above ½ and
    // rounded once. So r has two roundings, which the sine scales by |r cot r| ≤ 1.
    let n = 2 * series::SIN.len() as u32 + 3;
    let error = worst(RADIUS, |r| {
        let condition = mag(&(r.clone() * r.cos() / r.sin())).min(&real(1.0)) + 1e-12;
        // The series alternates, and |sin r| ≥ 0.63 |r|.
        let truncation = mag(&r).powi(n as i32 - 1) / factorial(n) / 0.63;
        let reduction = roundings(2.01) * condition;
        chain(&[&evaluation(series::sin, &r), &truncation, &reduction, &hidden])
    });
    assert!((real(RADIUS).sin() / RADIUS).above(0.63) != 0);
    assert_covered("sin, cos", &error, WAVE_ERROR);
}

#[test]
fn inverse_trigonometric_bounds() {
    use angle::*;
    const RADIUS: f64 = 0.41422;
    // The ratio is at most the slope t on flat and steep points, and (1 - t) / (1 + t) between.
    let slope = real(TAN_PI_8) * (roundings(1.0).join(&-roundings(1.0)) + 1.0);
    let reach = slope.max(&((1.0 - slope.clone()) / (1.0 + slope.clone())));
    assert!((reach * (roundings(3.0) + 1.0)).below(RADIUS) != 0);
    // The series alternates, |atan r| ≥ |r| (1 - r²/3), and atan magnifies no relative error.
    let (n, z) = (series::ATAN.len() as i32 + 1, real(RADIUS).sqr());
    let truncation = z.powi(n) / f64::from(2 * n + 1) / (1.0 - z / 3.0);
    let rounding = worst(RADIUS, |r| evaluation(series::atan, &r));
    let series = chain(&[&rounding, &truncation, &roundings(3.0)]);
    // The sum with the base is rounded once, and cancels most at π/4.
    let (part, pi_error) = (real(RADIUS).atan(), stored_error(PI, &pi()));
    let absolute = series.clone() * part.clone() + pi_error.clone() * pi() / 4.0;
    let atan = chain(&[&series.max(&mag(&(absolute / (pi() / 4.0 - part)))), &real(U)]);
    assert_covered("atan", &atan, ATAN_ERROR);
    // √(1 - x²) has a rounding and a half.
    let asin = chain(&[&atan, &roundings(1.5)]);
    assert_covered("asin", &asin, ASIN_ERROR);
    // π - a is at least a and at least π/2.
    assert_covered("acos", &chain(&[&asin, &(pi_error * 2.0), &real(U)]), ACOS_ERROR);
}
