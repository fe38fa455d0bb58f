//! Limits at singular points and at infinity, against their textbook values.

use crate::{Formula, compose, enclose};
use infimum_expr::{Evaluator, Graph, Tape};
use infimum_interval::{Interval, Number};
use infimum_univariate::is_defined;
use std::f64::consts::{E, FRAC_1_SQRT_2, LN_2};

fn assert_near(range: Interval, limit: f64, index: usize) {
    let is_near = (range + Interval::new(-1e-15, 1e-15)).contains(limit) && range.width() < 1e-8;
    assert!(is_near, "case {index}: {range:?} for {limit}");
}

#[test]
fn removable_singularities_have_their_limits() {
    let cases: [(Formula, f64, f64); 17] = [
        (|x| (x[0].exp() - (x[0] * 0.0 + 1.0).exp()) / (x[0] - 1.0), 1.0, E),
        (|x| (x[0].sqrt() - (x[0] * 0.0 + 0.5).sqrt()) / (x[0] - 0.5), 0.5, FRAC_1_SQRT_2),
        (|x| ((x[0] * 0.0 + 2.0).pow(&x[0]) - 2.0) / (x[0] - 1.0), 1.0, 2.0 * LN_2),
        (|x| (x[0].exp() - 1.0) / x[0], 0.0, 1.0),
        (|x| x[0].sin() / x[0], 0.0, 1.0),
        (|x| (1.0 - x[0].cos()) / x[0].sqr(), 0.0, 0.5),
        (|x| (x[0] + 1.0).ln() / x[0], 0.0, 1.0),
        (|x| x[0] / (x[0].exp() - 1.0), 0.0, 1.0),
        (|x| x[0].pow(&x[0]), 0.0, 1.0),
        (|x| (x[0].sqr() - 1.0) / (x[0] - 1.0), 1.0, 2.0),
        (|x| x[0].ln() / (x[0] - 1.0), 1.0, 1.0),
        (|x| (x[0].sqr() * 9.0 - 1.0) / (x[0] * 3.0 - 1.0), 1.0 / 3.0, 2.0),
        (|x| (x[0].sin() - x[0] + x[0].powi(3) / 6.0) / x[0].powi(5), 0.0, 1.0 / 120.0),
        (|x| x[0].sin().powi(-2) - x[0].powi(-2), 0.0, 1.0 / 3.0),
        (|x| ((x[0] + 4.0).sqrt() - 2.0) / x[0], 0.0, 0.25),
        (|x| (x[0] + 1.0).pow(&x[0].recip()), 0.0, E),
        (|x| (-x[0].powi(-2)).exp() / x[0].powi(7), 0.0, 0.0),
    ];
    for (index, (formula, point, limit)) in cases.into_iter().enumerate() {
        let composition = compose(&[Interval::new(-0.9, 2.0)], formula).unwrap();
        assert_near(enclose(&composition, &[Interval::new(-1e-11, 1e-11) + point]), limit, index);
        let beside = enclose(&composition, &[Interval::point(point + 1e-12)]);
        assert!((beside - limit).mag() < 1e-8, "case {index}: {beside:?} for {limit}");
    }
}

#[test]
fn terms_cancel_at_infinity() {
    let cases: [(Formula, f64); 10] = [
        (|x| (x[0].exp() + 1.0).ln() - x[0], 0.0),
        (|x| x[0].powi(40) * (-x[0]).exp(), 0.0),
        (|x| (x[0].sqr() + x[0]).sqrt() - x[0], 0.5),
        (|x| (x[0].sqr() * 3.0 + 1.0) / (x[0].sqr() - x[0] + 5.0), 3.0),
        (|x| x[0].powi(3) / (x[0].sqr() + 1.0) - x[0], 0.0),
        (|x| (x[0] + 1.0).ln() - x[0].ln(), 0.0),
        (|x| x[0] - x[0].cosh().ln(), LN_2),
        (|x| (x[0].recip() + 1.0).pow(&x[0]), E),
        (|x| x[0].floor() / x[0], 1.0),
        (|x| x[0].ln().sqr() / x[0], 0.0),
    ];
    for (index, (formula, limit)) in cases.into_iter().enumerate() {
        let composition = compose(&[Interval::new(1.0, f64::INFINITY)], formula).unwrap();
        assert_near(enclose(&composition, &[Interval::new(1e13, f64::INFINITY)]), limit, index);
    }
}

#[test]
fn a_pole_or_a_half_line_keeps_its_finite_end() {
    let line = Interval::ENTIRE;
    let cases: [(Formula, Interval, f64); 5] = [
        (|x| x[0] / x[0].powi(4), Interval::new(0.0, 1.0), 1.0),
        (|x| x[0].powi(-6) - x[0].powi(-3), line, -0.25),
        (|x| (x[0].exp() + 1.0).ln() - x[0] / 2.0, line, LN_2),
        (|x| x[0].exp() - x[0], line, 1.0),
        (|x| x[0] - x[0].ln(), line, 1.0),
    ];
    for (index, (formula, side, least)) in cases.into_iter().enumerate() {
        let range = enclose(&compose(&[side], formula).unwrap(), &[side]);
        assert!(
            (range.lo() - least).abs() < 1e-12 && range.hi() == f64::INFINITY,
            "{index}: {range:?}"
        );
    }
}

#[test]
fn a_value_at_a_point_that_only_seems_singular_is_kept() {
    // The root's argument is 0 at 1/3, which no binary64 interval shows. The sign is 0 only there.
    let formula: Formula = |x| (x[0] * 3.0 - 1.0).sqrt().sign() + x[0] * 3.0;
    let side = [Interval::new(0.0, 1.0)];
    let range = enclose(&compose(&side, formula).unwrap(), &side);
    assert!(range.contains(1.0) && range.lo() > 0.999, "{range:?}");
}

#[test]
fn a_divisor_that_underflows_is_told_from_one_that_may_be_zero() {
    let defined = |formula: Formula, x: f64| {
        let mut graph = Graph::new();
        let root = graph.record(1, formula);
        let mut values = Evaluator::new(&Tape::new(&graph, 1, &[root]));
        values.run(&[Interval::point(x)]);
        is_defined(&values)
    };
    assert!(defined(|x| x[0] / x[0].powi(4), 1e-101));
    assert!(defined(|x| (-x[0]).exp().ln(), 1e4));
    assert!(!defined(|x| x[0] / x[0].powi(4), 0.0));
    assert!(!defined(|x| x[0].powi(5).ln(), -1e-101));
    assert!(!defined(|x| (x[0].powi(4) - x[0].sqr().sqr()).recip(), 1e-101));
    assert!(!defined(|x| (x[0].powi(4) * (x[0] - 1e-101)).recip(), 1e-101));
}
