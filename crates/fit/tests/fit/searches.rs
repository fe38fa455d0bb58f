//! The limits on the boxes are several times what a search takes, and far below what the other
//! steps take alone.

use super::{holds, solve, steps, task};
use infimum_fit::search::Goal;

const NARROW: Goal = Goal { absolute: 1e-9, relative: 0.0, width: 1e-4 };

/// Whether the boxes are all within a thousandth of one of `points`, and each of those has one.
fn are_at(search: &infimum_fit::search::Search, points: &[&[f64]]) -> bool {
    let is_at =
        |middle: &[f64], point: &[f64]| middle.iter().zip(point).all(|(x, y)| (x - y).abs() < 1e-3);
    let middles: Vec<Vec<f64>> = search.pieces().map(|piece| piece.sides.mid()).collect();
    middles.iter().all(|middle| points.iter().any(|point| is_at(middle, point)))
        && points.iter().all(|point| middles.iter().any(|middle| is_at(middle, point)))
}

#[test]
fn two_exponentials_are_found_in_both_orders() {
    let variables = "a in [-10, 10]; k in [0, 10]; b in [-10, 10]; m in [0, 10]";
    let truth = |t: f64| 3.0 * (-2.0 * t).exp() + (-0.3 * t).exp();
    let search =
        solve(task(variables, "a*exp(-k*T) + b*exp(-m*T)", &steps(60, 0.125), truth), NARROW, 2000);
    assert!(are_at(&search, &[&[3.0, 2.0, 1.0, 0.3], &[1.0, 0.3, 3.0, 2.0]]));
}

#[test]
fn a_rational_function_is_fitted_among_poles() {
    let variables =
        ["a", "b", "c", "d", "e"].map(|name| format!("{name} in [-100, 100]")).join("; ");
    let truth = |t: f64| (1.0 + 0.5 * t + 0.3 * t * t) / (1.0 - 0.4 * t + 0.2 * t * t);
    let model = "(a + b*T + c*T^2)/(1 + d*T + e*T^2)";
    let search = solve(task(&variables, model, &steps(30, 0.25), truth), NARROW, 1000);
    assert!(are_at(&search, &[&[1.0, 0.5, 0.3, -0.4, 0.2]]));
}

#[test]
fn linear_parameters_need_no_bounds() {
    let truth = |t: f64| 2.5 * (-1.25 * t).exp() - 40.0;
    let task = task("a; k in [0.01, 50]; c", "a*exp(-k*T) + c", &steps(20, 0.25), truth);
    assert!(are_at(&solve(task, NARROW, 1000), &[&[2.5, 1.25, -40.0]]));
}

#[test]
fn a_variable_exponent_has_a_linear_form() {
    let variables = "a in [0, 500]; h in [0, 1000]; s in [0.1, 10]";
    let times = [0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0];
    let task = task(variables, "a/(1 + (h/T)^s)", &times, |t| 90.0 / (1.0 + (2.0 / t).powf(1.5)));
    assert!(are_at(&solve(task, NARROW, 2000), &[&[90.0, 2.0, 1.5]]));
}

#[test]
fn a_frequency_is_found_among_many_local_minima() {
    let variables = "a in [0, 10]; w in [0, 12]; p in [-3, 3]";
    let task =
        task(variables, "a*sin(w*T + p)", &steps(200, 0.125), |t| 2.0 * (7.25 * t + 1.0).sin());
    assert!(are_at(&solve(task, NARROW, 10_000), &[&[2.0, 7.25, 1.0]]));
}

#[test]
fn minimizers_on_a_face_at_a_kink_and_at_a_domain_edge_stay() {
    let times = steps(9, 0.5);
    // The best slope, 3, is beyond the face. The offset then makes up for the mean of the rest.
    let face =
        task("a in [0, 2]; c in [-9, 9]; k in [1, 1]", "a*T^k + c", &times[1..], |t| 3.0 * t);
    assert!(holds(&solve(face, NARROW, 1000), &[2.0, 2.25, 1.0]));
    let kink = task("a in [-9, 9]; m in [0, 4]", "a*abs(T - m)", &times, |t| 2.0 * (t - 1.5).abs());
    assert!(holds(&solve(kink, NARROW, 1000), &[2.0, 1.5]));
    let edge = task("a in [-9, 9]; m in [-1, 4]", "a*T + sqrt(m)", &times, |t| 2.0 * t);
    assert!(holds(&solve(edge, NARROW, 1000), &[2.0, 0.0]));
    let zero_base =
        task("a in [-9, 9]; m in [-1, 4]; s in [1, 2]", "a*T + m^s", &times, |t| 2.0 * t);
    let search = solve(zero_base, Goal { width: 0.01, ..NARROW }, 10_000);
    assert!(holds(&search, &[2.0, 0.0, 1.0]) && holds(&search, &[2.0, 0.0, 1.5]));
    let jump =
        task("a in [-9, 9]; m in [0, 4]", "a*floor(T + m)", &times, |t| 2.0 * (t + 1.5).floor());
    let search = solve(jump, Goal::gap(1e-9), 10_000);
    assert!(holds(&search, &[2.0, 1.5]) && holds(&search, &[2.0, 1.99]));
}

#[test]
fn basis_functions_may_overflow_and_underflow() {
    let variables = "a in [-1e300, 1e300]; k in [-1000, 1000]";
    let task =
        task(variables, "a*exp(k*T)", &[-2.0, -1.0, 0.0, 1.0, 2.0], |t| 3.0 * (0.5 * t).exp());
    assert!(are_at(&solve(task, NARROW, 2000), &[&[3.0, 0.5]]));
}

/// In each, the relaxation stays coarse on some boxes however narrow they are.
#[test]
fn boxes_that_no_cut_helps_go_to_the_other_steps() {
    let noisy = |t: f64, y: f64| y + 0.01 * (1000.0 * t).sin();
    let growth = |t: f64| if t < 100.0 { noisy(t, 2.0 * (0.3 * t).exp()) } else { 5.0 };
    let line = |t: f64| noisy(t, 2.0 * t);
    let times = steps(50, 0.125);
    let far = [&times[..], &[2000.0]].concat();
    let tasks = [
        // One residual overflows where the others are small.
        task("a in [0, 10]; k in [-1, 1]", "a*exp(k*T)", &far, growth),
        // All are too large for a row.
        task("a in [0, 1e121]; k in [-1, 1]", "a*exp(k*T)", &times, |t| 1e120 * growth(t)),
        // The base can only be 0, where the power has no form.
        task("a in [-5, 5]; m in [-3, 0]; s in [1, 4]", "a*T*(1 + m^s)", &times[..9], line),
        // The width of a peak may be 0, where a factor has a pole.
        task("a in [-1, 0]; k in [-2, 3]", "a/k*exp(-(T/k)^2)", &times[1..21], |t| {
            noisy(t, -3.0 / 0.4 * (-(t / 0.4).powi(2)).exp())
        }),
        // The best exponent begins at a jump.
        task("m in [-3, 3]; s in [1, 4]", "(m*T)^floor(s)", &times[1..9], |t| {
            noisy(t, (-2.0 * t).powi(3))
        }),
    ];
    for task in tasks {
        solve(task, Goal { relative: 1e-3, ..Goal::gap(0.0) }, 20_000);
    }
}
