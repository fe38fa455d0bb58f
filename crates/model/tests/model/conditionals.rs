//! Special functions and conditionals in Minibex.

use crate::{assert_close, read, values};
use infimum_model::Formula;

type Function = fn(f64, f64) -> f64;

fn pick(holds: bool) -> f64 {
    if holds { 3.0 } else { 5.0 }
}

#[test]
fn special_functions_have_their_value() {
    // The first five are from Abramowitz and Stegun (1964).
    for (formula, value) in [
        ("erf(x)", 0.520_499_877_813_046_5),
        ("erfc(x)", 0.479_500_122_186_953_5),
        ("Gamma(x)", 1.772_453_850_905_516),
        ("lgamma(x)", 0.572_364_942_924_700_1),
        ("digamma(2*x)", -0.577_215_664_901_532_9),
        ("cbrt(-x)", -0.5_f64.cbrt()),
        ("expm1(x)", 0.5_f64.exp_m1()),
        ("log1p(x)", 0.5_f64.ln_1p()),
        ("sinc(x)", 2.0 * 0.5_f64.sin()),
        ("hypot(x, -2)", 0.5_f64.hypot(2.0)),
        ("round(5*x) + 10*round(-x)", -7.0),
        ("(1, 10)*hypot((3; 0), 8*x) + (1, 10)*round((x; 0.4))", 46.0),
        ("(-2)^round(6*x)", -8.0),
    ] {
        assert_close(
            &values(&read(&format!("variables x; minimize {formula}")), &[0.5]),
            &[value],
            formula,
        );
    }
}

#[test]
fn conditions_hold_on_both_sides_and_at_the_jump() {
    #[rustfmt::skip]
    let cases: &[(&str, Function)] = &[
        ("if(x < y, 3, 5)", |x, y| pick(x < y)), ("if(x <= y, 3, 5)", |x, y| pick(x <= y)),
        ("if(x > y, 3, 5)", |x, y| pick(x > y)), ("IF(x ≥ y, 3, 5)", |x, y| pick(x >= y)),
        ("if(x = y, 3, 5)", |x, y| pick(x == y)), ("if(x == 1, 3, 5)", |x, _| pick(x == 1.0)),
        ("if(x != y, 3, 5)", |x, y| pick(x != y)), ("if(x <> 0, 3, 5)", |x, _| pick(x != 0.0)),
        ("chi(x - y, 3, 5)", |x, y| pick(x <= y)),
        ("if(-1 < x <= y, 3, 5)", |x, y| pick(-1.0 < x && x <= y)),
        ("if(x in [0, 1] or y in [2, oo], 3, 5)", |x, y| pick((0.0..=1.0).contains(&x) || y >= 2.0)),
        ("if(x > 0 or y > 0 and x < -1, 3, 5)", |x, y| pick(x > 0.0 || y > 0.0 && x < -1.0)),
        ("if((x > 0 OR y > 0) AND (x < 2), 3, 5)", |x, y| pick((x > 0.0 || y > 0.0) && x < 2.0)),
        ("if(not x > 0 and y > 0, 3, 5)", |x, y| pick(x <= 0.0 && y > 0.0)),
        ("if(not(x > 0 and not not y > 0), 3, 5)", |x, y| pick(x <= 0.0 || y <= 0.0)),
        ("if((((x + 1)*2 > (y))), 3, 5)", |x, y| pick((x + 1.0) * 2.0 > y)),
        ("if(x > 0 and ln(x) > y, 3, 5)", |x, y| pick(x > 0.0 && x.ln() > y)),
        ("if(x = 0 or y/x > 1, 3, 5)", |x, y| pick(x == 0.0 || y / x > 1.0)),
        ("if(x > 0, ln(x), if(x < 0, sqrt(-x), y))", |x, y| if x > 0.0 { x.ln() } else if x < 0.0 { (-x).sqrt() } else { y }),
        ("if(x > 5, ln(-1) + 1/0, y)", |_, y| y),
        ("(-2)^if(x > 0, 2, 3)", |x, _| if x > 0.0 { 4.0 } else { -8.0 }),
        ("(1, 10)*if(x > 0, (x; y), 2)", |x, y| if x > 0.0 { x + 10.0 * y } else { 22.0 }),
        ("(1, 10)*if((x; y) > 0 and x < 9, sqrt((x; y)), 0)", |x, y| x.max(0.0).sqrt() + 10.0 * y.max(0.0).sqrt()),
        ("(1, 10)*if((1; 2) > 0, x, y)", |x, _| 11.0 * x),
    ];
    let grid = [-2.0, -1.0, 0.0, 0.5, 1.0, 2.0];
    for (formula, function) in cases {
        let problem = read(&format!("variables x; y; minimize {formula};"));
        for (x, y) in grid.into_iter().flat_map(|x| grid.map(|y| (x, y))) {
            assert_close(
                &values(&problem, &[x, y]),
                &[function(x, y)],
                &format!("{formula} at {x}, {y}"),
            );
        }
    }
}

#[test]
fn a_branch_that_is_taken_must_be_defined() {
    let problem = read("variables x; minimize if(x > 0, ln(-1), 1);");
    assert!(values(&problem, &[1.0])[0].is_nan());
}

#[test]
fn what_a_decided_condition_rules_out_is_not_evaluated() {
    let declarations =
        "constants c = -1; d = if(c > 0, ln(c), 0.1 + 0.2); variables x[if(c < 0, 3, 0)];";
    for (formula, value) in [
        ("if(d == 0.3, 1, x(9)) + chi(c, 1, x(9))", 2.0),
        ("sum(i=1:3, if(i > 1, x(i - 1), 0))", 3.0),
        ("sum(i=1:3, if(i < 3 and x(i + 1) > 3, 1, 0))", 1.0),
        ("sum(i=1:3, if(i == 1 or x(i - 1) > 1, 1, 0))", 2.0),
        ("sum(i=1:3, if(x(1) > 0 and i > 1, x(i - 1), 0))", 3.0),
        ("sum(i=1:3, if(x(1) > 9 or i = 1, 0, x(i - 1)))", 3.0),
        ("sum(i=1:3, if(1 < i <= x(i - 1) + 1, 1, 0))", 2.0),
        ("sum(i=1:3, x(if(i < 3, i + 1, 1))*i)", 13.0),
        ("x(round(pi))", 4.0),
    ] {
        let problem = read(&format!("{declarations} minimize {formula};"));
        assert_close(&values(&problem, &[1.0, 2.0, 4.0]), &[value], formula);
    }
}

#[test]
fn declared_names_hide_the_words_of_conditionals() {
    let text = "constants chi = 2; round[2] = (3; 5); variables gamma; and; or; not;
        function if(erf) return erf + 1; end minimize if(gamma)*chi + round(2) + (not) + (and - or);";
    assert_eq!(values(&read(text), &[1.0, 8.0, 2.0, 10.0]), [25.0]);
    let text = "variables and; or; minimize if(and > 0 and or > 0 or and < or, 1, 2);";
    assert_eq!([[1.0, 1.0], [1.0, -1.0]].map(|point| values(&read(text), &point)[0]), [1.0, 2.0]);
    let formula = Formula::new().variable("gamma=0:1").minimize("(gamma - 3)^2 + Gamma(4)");
    assert_eq!(values(&formula.read().unwrap(), &[1.0]), [10.0]);
}
