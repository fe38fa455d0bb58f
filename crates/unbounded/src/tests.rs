//! Bounds against sampled points, and on problems whose sublevel sets are known.

use crate::{Effort, confine};
use infimum_expr::{Problem, Sense};
use infimum_interval::{Binary, Interval, IntervalBox, Unary};
use infimum_model::read_minibex;
use infimum_search::Task;
use infimum_search::effort::MILLISECOND;
use infimum_testkit::{Formula, Operations, Rng};

/// The bounds for `cost ≤ level`.
fn bounds(variables: &str, cost: &str, constraints: &str, level: f64) -> IntervalBox {
    let constraints = if constraints.is_empty() { "0 <= 1" } else { constraints };
    let text = format!("variables {variables}; minimize {cost}; constraints {constraints}; end");
    let problem = read_minibex(text.as_bytes()).unwrap();
    let (domain, effort) = (problem.outer_box(), &mut Effort::up_to(400 * MILLISECOND));
    confine(&Task::new(problem), &domain, level, &vec![0.0; domain.len()], effort)
}

#[test]
fn a_bounded_sublevel_set_gets_bounds() {
    let positive = "x in [0, oo]; y in [0, oo]";
    for (variables, cost, constraints, level, point) in [
        (positive, "x^2 + x*y", "x^2*y = 1", 2.0, [1.0, 1.0]),
        (positive, "-x - y", "x^3 + y^3 = 3*x*y", 0.0, [1.5, 1.5]),
        ("x; y", "(x*exp(0.1*y) - 1)^2 + (x*2^y - 1)^2", "", 0.25, [1.0, 0.0]),
        ("x; y", "x^4 - 3*x^3*y + 3*x^2*y^2 + y^4", "", 2.0, [1.0, 1.0]),
        ("x; y", "y^2 - 2*y*x^2 + x^4 + x^2 - 2*x", "", 0.0, [2.0, 4.0]),
        ("x; y", "(x - y)^4 - (x - y)^3 + (x + y)^2 - x", "", 0.0, [0.0, 0.0]),
        ("x; y", "(x - y)^2 + (exp(x) - y)^2", "", 1.0, [0.0, 1.0]),
        ("x; y", "-(x^2 + 3*y^2)*exp(-x^2 - y^2)", "", -1.0, [0.0, 1.0]),
        ("x; y", "cosh(x) + cosh(y) - 3*x*y", "", 2.0, [0.0, 0.0]),
        ("x; y", "(x*(1 - exp(y)) - 1)^2 + (x*(1 - exp(3*y)) - 1.75)^2", "", 0.01, [2.0, -0.7]),
        ("x; y in [-1, 9]", "(x*ln(1 + y) - 1)^2 + (x*ln(1 + 3*y) - 2)^2", "", 1e-3, [1.44, 1.0]),
        ("x; y", "(x*exp(-1/y) - 2)^2 + (x*exp(-2/y) - 1)^2", "", 0.01, [4.0, 1.44]),
        ("x; y", "x^2 + y^2 - floor(x*y) - 5*ln(1 + x^2*y^2)", "", 0.0, [2.0, 2.0]),
    ] {
        let sides = bounds(variables, cost, constraints, level);
        assert!(sides.contains(&point) && sides.width() < 200.0, "{cost}: {sides:?}");
    }
}

#[test]
fn far_points_stay_where_a_factor_is_0_or_terms_cancel() {
    for (cost, constraints, point) in [
        ("x^2*y^2 - 1", "y = x*y^2", [1e15, 0.0]),
        ("(x - y)^2*x^2", "", [1e15, 1e15]),
        ("x^2 - 2*x*y + y^2", "", [-1e15, -1e15]),
        ("x^2 - 2.000001*x*y + y^2 + 1", "", [1e15, 1e15]),
        ("(x*y - 1)^2 - 1e-9", "", [1e15, 1e-15]),
        ("x^0.3*y^0.7 - 1e-3*x", "y >= 1", [1e15, 1.0]),
        ("y^2 - x^2*exp(-1e-14*x) + 1", "", [1e15, 0.0]),
        ("(x*(1 - exp(y)) + 1)^2 + (x*(2 - 2*exp(3*y)) + 6)^2 - 1e-9", "", [1e15, 1e-15]),
        ("(x*ln(1 + 2*y) - 2)^2 + (x*sin(3*y) - 3)^2 - 1e-9", "", [1e15, 1e-15]),
        ("(x*(2 - exp(y)) - 1e15)^2 + (x*y - 1)^2 - 4", "", [1e15, 1e-15]),
        ("x*(0.5 - ln(2 + y))", "x*y = 1", [1e15, 1e-15]),
        ("x^2 - 1e31", "sin(y)*x = 0; y >= 3; y <= 4", [1e15, std::f64::consts::PI]),
        ("x^2 + x^4/y + 1", "y^2 <= 1", [1e15, -1.0]),
        ("1 - ln(x)/30", "", [1e15, 0.0]),
        ("x - floor(x) + y^2", "", [1e15, 0.0]),
        ("min(x^2, y^2) - max(-x^2, 0)", "", [1e15, 0.0]),
        ("1 - x^0*y^2", "y >= 1e14", [0.0, 1e15]),
    ] {
        let sides = bounds("x; y", cost, constraints, 0.0);
        assert!(sides.contains(&point), "{cost}: {sides:?}");
    }
}

#[test]
fn a_fit_that_tends_to_a_straight_line_gets_bounds() {
    // The data are 8 / 2^t + 1.
    let data = [(0.5, 6.657), (1.0, 5.0), (2.0, 3.0), (3.0, 2.0), (5.0, 1.25)];
    let squares = data.map(|(t, y)| format!("(a*exp(-b*{t}) + c - {y})^2"));
    let sides = bounds("a; b; c", &squares.join(" + "), "", 0.01);
    assert!(sides.contains(&[8.0, 2.0_f64.ln(), 1.0]) && sides.width() < 200.0, "{sides:?}");
}

#[test]
fn rows_that_cancel_only_within_rounding_prove_nothing() {
    // Both hold once y is beyond 2^(2^45).
    let sides = bounds("x in [1, oo]; y in [1, oo]", "2*x - y", "y^(1 - 2^-45) <= x", 0.0);
    assert!(sides.iter().all(|side| side.hi() == f64::INFINITY), "{sides:?}");
}

#[test]
fn no_sample_below_the_level_is_left_out() {
    use Unary::{Abs, Exp, Floor, Ln, Neg, Powi, Recip, Sqr, Sqrt};
    const GROWING: Operations = Operations {
        unary: &[Neg, Sqr, Sqr, Powi(3), Powi(4), Powi(-2), Recip, Sqrt, Abs, Exp, Ln, Floor],
        binary: &[Binary::Add, Binary::Add, Binary::Sub, Binary::Mul, Binary::Div, Binary::Max],
    };
    let effort = std::env::var("INFIMUM_EFFORT").map_or(1, |factor| factor.parse().unwrap());
    let mut narrowed = 0;
    for seed in 0..900 * effort {
        let rng = &mut Rng::with_seed(seed);
        let operations = [Operations::POLYNOMIAL, GROWING, Operations::ALL][seed as usize % 3];
        let (size, plane) = (rng.usize(3..12), [Interval::ENTIRE; 2]);
        let formula = Formula::random_from(rng, 2, size, operations);
        let mut problem = Problem::over(plane).unwrap();
        let root = formula.record(problem.graph_mut());
        problem.set_objective(Sense::Minimize, root);
        let mut point = || {
            let mut coordinate = || {
                let size =
                    2.0_f64.powi(rng.i32(-12..12) * rng.i32(0..6)) * f64::from(rng.i32(1..4));
                size * [1.0, 1.0, -1.0, -1.0, 0.0][rng.usize(..5)]
            };
            let (x, y) = (coordinate(), coordinate());
            [x, [y, y, y, x, -x, x * x, 1.0 / x.max(1.0)][rng.usize(..7)]]
        };
        let value = |point: [f64; 2]| Some((point, formula.oracle(&point).to_f64()?.next_up()));
        let mut samples: Vec<([f64; 2], f64)> = (0..60).filter_map(|_| value(point())).collect();
        samples.retain(|sample| sample.1.is_finite());
        samples.sort_by(|a, b| a.1.total_cmp(&b.1));
        let Some(&(_, level)) = samples.get(seed as usize % 12) else { continue };
        let effort = &mut Effort::up_to(4 * MILLISECOND);
        let sides = confine(&Task::new(problem), &plane, level, &[0.0; 2], effort);
        for (point, _) in samples.iter().filter(|sample| sample.1 <= level) {
            assert!(sides.contains(point), "seed {seed}: {formula} at {point:?}: {sides:?}");
        }
        narrowed += usize::from(sides[..] != plane);
    }
    assert!(narrowed > 200, "{narrowed}");
}
