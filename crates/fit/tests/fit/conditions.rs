//! Costs that look like fits and are not, and boxes on which a rule must hold back.

use super::{steps, task, task_of};
use infimum_fit::LeastSquares;
use infimum_fit::search::interval::{Interval, IntervalBox};
use infimum_fit::search::{Boxes, Context, Step, Task};

const SQUARES: &str = "(x - 1)^2 + (x - 2)^2 + (x - 3)^2 + (x - 6)^2";

/// What the step leaves of the whole domain, and its lower bound, once `point` has been tried.
fn left_of(task: Task, point: &[f64]) -> (IntervalBox, f64) {
    let mut boxes = Boxes::single(&task.problem().outer_box());
    let mut context = Context::new(task);
    assert!(context.try_point(point));
    LeastSquares::default().apply(&mut boxes, &mut context);
    // A box that is set aside has a typical value.
    assert!(boxes.alive() == 1 || boxes.typical().as_array()[0] != f64::INFINITY);
    (boxes.lane(0), boxes.lower().as_array()[0])
}

#[test]
fn only_positive_multiples_of_squares_and_a_constant_make_a_fit() {
    let applies = |rest: &str| {
        LeastSquares::applies_to(&task_of("x in [0, 9]", &format!("{SQUARES} {rest}")))
    };
    assert!(applies("") && applies("- 100") && applies("+ (x - 7)^2/3"));
    assert!(!applies("- (x - 7)^2") && !applies("+ x") && !applies("+ (x - 7)^3"));
    assert!(!LeastSquares::applies_to(&task_of("x in [0, 9]; y in [0, 1]", "(x - 1)^2 + (x*y)^2")));
}

#[test]
fn weights_and_the_constant_count() {
    // The mean with weights 1, 1, 1, 1 and 4 is 5, where the squares sum to 46.
    let task = task_of("x in [0, 9]", &format!("{SQUARES} + 4*(x - 7)^2 - 100"));
    let (left, lower) = left_of(task, &[5.0]);
    assert!(left.contains(&[5.0]) && left.width() < 1e-3, "{left}");
    assert!((-54.001..=-54.0).contains(&lower), "{lower}");
}

#[test]
fn an_interval_constant_keeps_the_minimizers_of_each_of_its_values() {
    let text =
        format!("constants g in [7, 12]; variables x in [0, 9]; minimize {SQUARES} + (x - g)^2;");
    let (left, lower) =
        left_of(Task::new(infimum_model::read_minibex(text.as_bytes()).unwrap()), &[4.8]);
    assert!(left.contains(&[3.8]) && left.contains(&[4.8]) && lower <= 26.8, "{left} {lower}");
}

#[test]
fn a_product_of_two_parameters_is_not_linear_in_both() {
    let task = task("a in [1, 8]; b in [1, 8]", "a*b*T", &steps(6, 1.0), |t| 8.0 * t);
    let (left, lower) = left_of(task, &[2.0, 4.0]);
    assert!(left.contains(&[1.0, 8.0]) && left.contains(&[8.0, 1.0]) && lower <= 0.0, "{left}");
}

#[test]
fn free_parameters_stay_free_where_their_functions_may_coincide() {
    // At k = 0, only a + c counts.
    let fit =
        |rate: &str| task(&format!("a; c; k in {rate}"), "a*exp(k*T) + c", &steps(8, 0.5), |_| 2.0);
    let (left, _) = left_of(fit("[-0.01, 0.02]"), &[1.0, 1.0, 0.0]);
    assert_eq!([left[0], left[1]], [Interval::ENTIRE; 2]);
    let (left, _) = left_of(fit("[1, 1.01]"), &[0.0, 2.0, 1.0]);
    assert!(left.contains(&[0.0, 2.0, 1.005]) && left.width() < 0.02, "{left}");
}

#[test]
fn a_divisor_may_be_too_large_for_a_weight() {
    // Each residual is all but -1.
    let task = task("a in [1, 2]; c in [1e60, 2e60]", "a/(1 + c*T)", &steps(7, 1.0)[1..], |_| 1.0);
    let (left, lower) = left_of(task, &[2.0, 1.5e60]);
    assert!(left.contains(&[2.0, 1.5e60]) && lower <= 6.0, "{left} {lower}");
}

#[test]
fn a_nonlinear_parameter_may_be_unbounded() {
    for (sides, k) in [("a in [0, 9]; k", -3.0), ("a; k in [1, oo]", 3.0), ("a; k", 0.5)] {
        let task = task(sides, "a*atan(k*T)", &steps(8, 0.5), |t| 2.0 * (k * t).atan());
        let (left, lower) = left_of(task, &[2.0, k]);
        assert!(left.contains(&[2.0, k]) && lower <= 1e-20, "{left} {lower}");
    }
}

#[test]
fn a_parameter_that_is_also_in_a_factor_a_divisor_or_a_function_is_not_linear() {
    let models = [
        ("a*(a + T)", (|t| 2.0 * (2.0 + t)) as fn(f64) -> f64),
        ("exp(T/a) + a/(T + sin(T)*a + 9)", |t| (t / 2.0).exp() + 2.0 / (t + t.sin() * 2.0 + 9.0)),
        ("a*T + sin(a)", |t| 2.0 * t + 2f64.sin()),
    ];
    for (model, truth) in models {
        let (left, lower) = left_of(task("a in [1, 5]", model, &steps(6, 1.0), truth), &[2.01]);
        assert!(left.contains(&[2.0]) && lower <= 1e-20, "{model}: {left} {lower}");
    }
}
