//! Certificates of minimizers under constraints. Each answer is worked out by hand.

use infimum_expr::Problem;
use infimum_interval::{Interval, IntervalBox};
use infimum_model::read_minibex;
use infimum_verify::{Certificate, ConstrainedMinimizers, Refiner};
use std::f64::consts::SQRT_2;

const PLANE: &str = "x in [-4, 4]; y in [-4, 4]";
const QUADRANT: &str = "x in [0, 4]; y in [0, 4]";

fn problem(variables: &str, objective: &str, constraints: &str) -> Problem {
    let text =
        format!("variables {variables}; minimize {objective}; constraints {constraints}; end");
    read_minibex(text.as_bytes()).unwrap()
}

fn around(point: &[f64], radius: f64) -> IntervalBox {
    point.iter().map(|x| Interval::new(x - radius, x + radius)).collect()
}

fn examine(problem: &Problem, region: &[Interval]) -> Certificate {
    ConstrainedMinimizers::new(problem).unwrap().examine(region, &mut 100_000_000)
}

#[track_caller]
fn assert_unique(problem: &Problem, point: &[f64]) {
    let certificate = examine(problem, &around(point, 1e-3));
    let Certificate::Unique(sides) = &certificate else { panic!("{certificate:?} at {point:?}") };
    assert!(sides.contains(point) && sides.width() < 1e-13, "{sides:?}");
}

/// Neither a proof of one minimizer, nor of none, at any scale.
#[track_caller]
fn assert_undecided(problem: &Problem, point: &[f64]) {
    for radius in [1e-2, 1e-6, 0.0] {
        assert_eq!(examine(problem, &around(point, radius)), Certificate::Undecided, "{radius}");
    }
}

#[test]
fn regular_minimizers_are_unique() {
    assert_unique(&problem(PLANE, "x + y", "x^2 + y^2 = 4"), &[-SQRT_2, -SQRT_2]);
    assert_unique(&problem(PLANE, "x + y", "x^2 + y^2 in [1, 2]"), &[-1.0, -1.0]);
    assert_unique(&problem(PLANE, "(x - 0.5)^2 + y^2", "x^2 + y^2 in [1, 2]"), &[1.0, 0.0]);
    // The Hessian is indefinite, but not along the line.
    assert_unique(&problem(PLANE, "-x*y", "x + 2*y <= 3"), &[1.5, 0.75]);
    // The constraint is far away.
    assert_unique(&problem(PLANE, "(x - 1)^2 + (x - y)^2", "x*y <= 9"), &[1.0, 1.0]);
    let mut greatest = problem(PLANE, "x*y", "x + 2*y = 3");
    greatest.set_objective(infimum_expr::Sense::Maximize, greatest.objective().unwrap());
    assert_unique(&greatest, &[1.5, 0.75]);
}

#[test]
fn vertices_and_faces_need_no_curvature() {
    assert_unique(&problem(PLANE, "-x^2 - y^2", "x + 2*y <= 3; 2*x + y <= 3"), &[1.0, 1.0]);
    assert_unique(&problem(QUADRANT, "2*x + y - x^2", "x + y >= 0.1"), &[0.0, 0.1]);
    assert_unique(&problem(QUADRANT, "x - y", "x + y <= 9"), &[0.0, 4.0]);
    assert_unique(&problem("x in [0.1, 1]; y in [0.3, 0.3]", "x*y", "x + y <= 9"), &[0.1, 0.3]);
}

#[test]
fn a_multiplier_may_be_near_zero() {
    assert_unique(&problem(QUADRANT, "x^2 + (y - 1)^2", "x + y <= 9"), &[0.0, 1.0]);
    assert_unique(&problem(PLANE, "x^2 + y^2", "x + y >= 2e-5"), &[1e-5, 1e-5]);
    assert_unique(&problem(PLANE, "x^2 + y^2", "x + y >= -2e-5"), &[0.0, 0.0]);
    assert_unique(&problem(QUADRANT, "(x + 1e-5)^2 + (y - 1e-5)^2", "x*y <= 9"), &[0.0, 1e-5]);
    // Both rows fail at the free minimizer, and only the second is tight at the true one.
    for first in ["x + 2*y >= 1e-6", "x + 2*y <= 5e-4; x + 2*y >= 1e-6"] {
        let rows = format!("{first}; x + y >= 2e-5");
        assert_unique(&problem(PLANE, "x^2 + y^2", &rows), &[1e-5, 1e-5]);
    }
    // Then the curvature counts across the row too. Both have a second minimizer 1e-4 away.
    let saddle = problem(PLANE, "x^2 - (y - 5e-5)^2", "y + x^3 in [0, 1e-4]");
    assert_eq!(examine(&saddle, &around(&[0.0, 0.0], 1e-3)), Certificate::Undecided);
    let faces = problem("x in [-1, 1]; y in [0, 1e-4]", "x^2 - (y - 5e-5)^2", "x*y <= 9");
    assert_eq!(examine(&faces, &around(&[0.0, 0.0], 1e-3)), Certificate::Undecided);
}

#[test]
fn the_curvature_of_the_constraints_counts() {
    assert_unique(&problem(PLANE, "y - x^2", "y >= 2*x^2"), &[0.0, 0.0]);
    assert_undecided(&problem(PLANE, "y + x^2", "y >= -2*x^2"), &[0.0, 0.0]);
    // A maximizer, and a circle of minimizers.
    assert_undecided(&problem(PLANE, "x + y", "x^2 + y^2 = 2"), &[1.0, 1.0]);
    assert_undecided(&problem(PLANE, "x^2 + y^2", "x^2 + y^2 >= 2"), &[1.0, 1.0]);
    assert_undecided(&problem(PLANE, "x", "x + x^3 >= 2"), &[1.0, 1.0]);
}

#[test]
fn a_box_without_multipliers_holds_no_minimizer() {
    for (variables, constraint, point) in [
        (PLANE, "x^2 + y^2 <= 2", [1.0, 1.0]),
        (PLANE, "x^2 + y^2 = 1", [0.0, -1.0]),
        (QUADRANT, "x*y <= 99", [4.0, 0.0]),
    ] {
        let certificate = examine(&problem(variables, "x + y", constraint), &around(&point, 1e-3));
        assert_eq!(certificate, Certificate::NoMinimizer, "{constraint}");
    }
}

#[test]
fn dependent_normals_prove_nothing() {
    // Each point is the minimizer, and has no multipliers.
    assert_undecided(&problem(QUADRANT, "-x", "y <= (1 - x)^3"), &[1.0, 0.0]);
    assert_undecided(&problem(PLANE, "x", "x^2 + y^2 <= 0"), &[0.0, 0.0]);
    assert_undecided(
        &problem(PLANE, "x", "x^2 + (y - 1)^2 <= 1; x^2 + (y + 1)^2 <= 1"),
        &[0.0, 0.0],
    );
}

#[test]
fn kinks_and_edges_of_domains_prove_nothing() {
    assert_undecided(&problem(PLANE, "y + x^2", "y >= -abs(x)/1000"), &[0.0, 0.0]);
    assert_undecided(&problem(PLANE, "y + x^2 - abs(x)/1000", "y + x^3 >= 0"), &[0.0, 0.0]);
    // These constraints hold wherever they are defined, and that makes the minimizer.
    assert_undecided(&problem(PLANE, "x + y^2", "sqrt(x) <= 9"), &[0.0, 0.0]);
    assert_undecided(&problem(PLANE, "x + y^2", "0*sqrt(x) + y <= 9"), &[0.0, 0.0]);
    // This one holds on the box, and fails right beside it.
    let step = problem(PLANE, "x + y^2", "-floor(x) <= 0.5");
    assert_eq!(examine(&step, &[Interval::new(0.0, 1e-3), Interval::ZERO]), Certificate::Undecided);
}

#[test]
fn a_point_that_is_not_feasible_is_no_minimizer() {
    assert_undecided(&problem(PLANE, "x + y", "x^2 + y^2 < 2"), &[-1.0, -1.0]);
    let crossed = problem(PLANE, "x + y", "x^2 + y^2 <= 2; x^2 + y^2 >= 2 + 1e-30");
    assert_undecided(&crossed, &[-1.0, -1.0]);
    // With the integer put in, these are constants that fail by less than a rounding error.
    for constraint in [
        "x + sin(1) <= cos(pi/2 - 1) - 1e-30",
        "y + 0*sqrt(x + sin(pi) - 1e-30) <= 9",
        "0*sqrt(x + sin(pi) - 1e-30) <= 9",
    ] {
        assert_undecided(&problem(PLANE, "y^2", &format!("integer(x); {constraint}")), &[0.0, 0.0]);
    }
    let short = problem("x in [0, 0.99999999999999999999]; y in [-1, 1]", "y^2", "integer(x)");
    assert_undecided(&short, &[1.0, 0.0]);
    // The minimizer is at (-1, -1), which the box does not come near.
    let beside = examine(&problem(PLANE, "x + y", "x^2 + y^2 = 2"), &around(&[-1.01, -1.01], 1e-3));
    assert!(!matches!(beside, Certificate::Unique(_)));
    // Intervals do not rule this box out, and Newton's method leaves it for a forbidden point.
    let wide = problem(PLANE, "x + y", "x*(x + 1) - x = 1; y^3 = 1; x^3 >= 1.0001");
    let region = [Interval::new(1.001, 1.01), Interval::ONE];
    assert!(!matches!(examine(&wide, &region), Certificate::Unique(_)));
}

#[test]
fn unbounded_boxes_prove_nothing() {
    let falling = problem("x in [0, oo]; y in [0, 1]", "y - x", "y <= 1 + x");
    assert_eq!(examine(&falling, &[Interval::NONNEGATIVE, Interval::ZERO]), Certificate::Undecided);
}

#[test]
fn integers_must_have_one_value() {
    let mixed = problem(PLANE, "abs(x) + (y - 1)^2", "integer(x); y <= x");
    assert_unique(&mixed, &[0.0, 0.0]);
    assert_unique(&mixed, &[3.0, 1.0]);
    let both = [Interval::new(2.0, 3.0), Interval::ONE];
    assert_eq!(examine(&mixed, &both), Certificate::Undecided);
    // An integer that is 0 fixes x, and through it y.
    let switched =
        problem(&format!("{QUADRANT}; b in [0, 1]"), "-x - y", "integer(b); 3*x <= 9*b; y <= 7*x");
    assert_unique(&switched, &[0.0, 0.0, 0.0]);
    let whole = problem(PLANE, "x*y", "integer(x); integer(y); x + y = 1; x < 3");
    assert_unique(&whole, &[2.0, -1.0]);
    assert_eq!(examine(&whole, &around(&[2.0, 0.0], 0.0)), Certificate::NoMinimizer);
    assert!(!matches!(examine(&whole, &around(&[3.0, -2.0], 0.0)), Certificate::Unique(_)));
    let undefined = problem(PLANE, "1/x + y^2", "integer(x)");
    assert!(!matches!(examine(&undefined, &around(&[0.0, 0.0], 0.0)), Certificate::Unique(_)));
}

#[test]
fn slack_moves_the_minimizer() {
    let mut circle = problem(PLANE, "x", "x^2 + y^2 = 4");
    circle.relax_constraint(0, 2.25);
    assert_unique(&circle, &[-2.5, 0.0]);
    circle.relax_constraint(0, 1e-20);
    assert_unique(&circle, &[-2.0, 0.0]);
}

#[test]
fn a_long_chain_of_constraints_is_proved() {
    let chain = "for i = 1:119; x(i + 1) = (x(i) + x(i)^2)/2 - (x(i) - 1)/2; end x(1)^3 >= 1";
    assert_unique(&problem("x[120] in [0, 2]", "x(1)", chain), &[1.0; 120]);
}

#[test]
fn digits_come_from_the_same_proof() {
    let circle = problem("x in [-4, 4]; y in [-4, 4]; z in [0.1, 1]", "x + y + z", "x^2 + y^2 = 1");
    let (known, region) = (Interval::new(-1.4, -1.3), around(&[-0.707, -0.707, 0.1], 1e-3));
    let refined = Refiner::new(40).constrained_minimum(&circle, known, [&region]).unwrap();
    // 1/10 - √2 and -√2/2.
    assert_eq!(refined.value.to_string(), "-1.314213562373095048801688724209698078570");
    let coordinates = &refined.minimizers[0].as_ref().unwrap().coordinates;
    assert_eq!(coordinates[1].to_string(), "-0.7071067811865475244008443621048490392848");
    assert_eq!(coordinates[2].to_string(), format!("0.1{}", "0".repeat(39)));
}
