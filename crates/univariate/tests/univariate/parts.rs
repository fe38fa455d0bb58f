//! Which parts are found.

use crate::{Formula, compose, enclose};
use infimum_interval::{Interval, Number};

#[test]
fn multiples_offsets_and_powers_of_a_quantity_are_one_quantity() {
    let root = f64::sqrt;
    let cases: [(Formula, f64); 11] = [
        (|x| (x[0].sqr() * 4.0 + x[1].sqr()) / (x[0] * x[1]), 4.0),
        (|x| (x[0] + x[1]) * (x[0].recip() + 4.0 / x[1]), 9.0),
        (|x| x[0] / x[1] + x[1] / x[0], 2.0),
        (|x| x[0] / (x[1] * 2.0) + x[1].sqr() / x[0].sqr() * 2.0, 1.5),
        (|x| (x[0] + x[1] - 1.0).sqr() + (3.0 - x[1] * 2.0 - x[0] * 2.0).sqr(), 0.2),
        (|x| (x[0] - x[1]).exp() + x[1] - x[0], 1.0),
        (|x| -x[0] * (-x[0] * x[1]).exp() * x[1], -(-1.0_f64).exp()),
        (|x| x[0].sqr() + x[1].sqr() - (x[0].sqr() + x[1].sqr()).sqrt(), -0.25),
        (|x| x[0] * x[1] * (-x[0]).exp() * -(-x[1]).exp(), -(-2.0_f64).exp()),
        (|x| x[0] * x[1] + x[2] + 2.0 / (x[1] * x[0]) - x[2].sqrt(), 2.0 * root(2.0) - 0.25),
        (
            |x| (x[0].sqr() + x[1].sqr()).sqrt().powi(-12) - (x[0].sqr() + x[1].sqr()).powi(-3),
            -0.25,
        ),
    ];
    let domain = [Interval::new(0.0, 4.0); 3];
    for (index, (formula, least)) in cases.into_iter().enumerate() {
        let bound = enclose(&compose(&domain, formula).unwrap(), &domain).lo();
        assert!((bound - least).abs() < 1e-12, "case {index}: {bound} for {least}");
    }
}

#[test]
fn pairs_share_one_function_whatever_their_weights() {
    let composition = compose(&[Interval::new(-2.0, 2.0); 4], |x| {
        let pair = |i: usize, j: usize| {
            let s = (x[i] - x[j]).sqr() + (x[i] + x[j] * 3.0).sqr();
            (s.powi(-6) - s.powi(-3)) * (1 + i + j) as f64
        };
        pair(0, 1) + pair(0, 2) + pair(1, 3) + pair(2, 3)
    });
    let composition = composition.unwrap();
    assert_eq!((composition.parts().len(), composition.functions().len()), (4, 1));
}

#[test]
fn a_formula_in_which_nothing_repeats_has_no_parts() {
    let domain = [Interval::new(1.0, 2.0); 2];
    assert!(compose(&domain, |x| (x[0] * x[1]).sin() + (x[0] + x[1]).exp()).is_none());
}

#[test]
fn a_function_without_repeats_is_a_part_if_it_is_often_used_on_curved_quantities() {
    let domain = [Interval::new(1.0, 2.0); 4];
    let on_squares: Formula = |x| (1..4).map(|i| (x[0].sqr() + x[i].sqr()).sqrt().recip()).sum();
    let on_sums: Formula = |x| (1..4).map(|i| (x[0] + x[i]).sqrt().recip()).sum();
    assert_eq!(compose(&domain, on_squares).unwrap().parts().len(), 3);
    assert!(compose(&domain, on_sums).is_none());
}

#[test]
fn a_quotient_is_not_replaced_by_a_reciprocal_that_has_no_value() {
    let domain = [Interval::new(0.0, 1.0); 2];
    let formulas: [Formula; 2] =
        [|x| (x[0] / x[1]).exp() + x[0] / x[1], |x| (x[1] / x[0]).exp() + x[1] / x[0]];
    for (zero, formula) in formulas.into_iter().enumerate() {
        let mut point = [Interval::ONE; 2];
        point[zero] = Interval::ZERO;
        assert!(enclose(&compose(&domain, formula).unwrap(), &point).contains(1.0));
    }
}

#[test]
fn a_deep_formula_is_cut_into_functions_of_moderate_size() {
    let domain = [Interval::new(0.25, 0.5)];
    let logistic: Formula = |x| (0..20_000).fold(x[0], |x, _| x * (1.0 - x) * 2.0);
    let range = enclose(&compose(&domain, logistic).unwrap(), &domain);
    assert!(range.contains(0.5) && range.width() < 1e-9, "{range:?}");
}
