//! Series against MPFR, also where they are far from accurate and no table would use them.

use super::{Coefficient, Monomial, Series};
use infimum_interval::{Binary, Interval, Unary};
use infimum_testkit::{Formula, Rng, Step};

/// Checks the series of `formula` at `x = point + side / t`, or with no point at `x = side t`.
/// Returns whether it is bounded.
fn check(formula: &Formula, point: Option<f64>, side: f64, from: f64) -> bool {
    let number = |x: f64| Coefficient::from(Interval::point(x));
    let terms = match point {
        Some(x) => vec![(Monomial::ONE, number(x)), (Monomial::PARAMETER.recip(), number(side))],
        None => vec![(Monomial::PARAMETER, number(side))],
    };
    let series = formula.eval(&[Series::new(terms, from)]);
    for t in [0, 1, 2, 3, 5, 11, 40].map(|octaves| from * 2_f64.powi(octaves)) {
        let oracle = formula.oracle(&[point.map_or(side * t, |x| x + side / t)]);
        for range in [series.range(), series.range_on(Interval::point(t))] {
            assert!(oracle.is_in(range), "{formula} by {point:?}, {side} at t = {t}: {range:?}");
        }
    }
    series.range().is_bounded()
}

fn of_x(steps: &[Step]) -> Formula {
    Formula { variables: 1, steps: [&[Step::Variable(0)], steps].concat() }
}

#[test]
fn random_series_hold_their_values() {
    let effort: u64 = std::env::var("INFIMUM_EFFORT").map_or(1, |text| text.parse().unwrap());
    let bounded = (0..500 * effort).filter(|&seed| {
        let rng = &mut Rng::with_seed(seed);
        let (size, from) = (rng.usize(1..7), 2_f64.powi(rng.i32(0..3)));
        let point = [None, Some(0.0), Some(0.5), Some(-1.0)][rng.usize(..4)];
        check(&Formula::random(rng, 1, size), point, [1.0, -1.0][rng.usize(..2)], from)
    });
    assert!(bounded.count() > 150);
}

#[test]
fn each_function_holds_across_its_edges_and_poles() {
    for &op in infimum_testkit::Operations::ALL.unary.iter().filter(|&&op| op != Unary::AbsSlope) {
        for point in [0.0, 0.25, -0.25, 0.75, 1.0, 1.25, 2.0] {
            for side in [1.0, -1.0] {
                check(&of_x(&[Step::Unary(op, 0)]), Some(point), side, 1.0);
            }
        }
    }
}

#[test]
fn a_power_keeps_the_points_where_its_base_is_zero() {
    // With the base max(x, 0), the logarithm would leave no point at all.
    let base = [Step::Float(0.0), Step::Binary(Binary::Max, 0, 1)];
    let power = [Step::Pi, Step::Binary(Binary::Pow, 2, 3)];
    assert!(check(&of_x(&[base, power].concat()), None, -1.0, 4.0));
}

#[test]
fn a_decaying_monomial_may_rise_first() {
    let decay = [Step::Unary(Unary::Neg, 0), Step::Unary(Unary::Exp, 1)];
    let power = [Step::Unary(Unary::Powi(8), 0), Step::Binary(Binary::Mul, 2, 3)];
    assert!(check(&of_x(&[decay, power].concat()), None, 1.0, 1.0));
}
