//! Strict inequalities, and constraints that leave no room for rounding.

use super::{PLANE, assert_optimal, problem, solve, solver};
use infimum_optimize::Status;
use infimum_testkit::Rng;
use std::f64::consts::PI;

#[test]
fn an_excluded_solution_gives_way_to_the_next() {
    for (variables, objective, constraints, minimum, minimizer) in [
        ("x in [0, 2]", "x", "x > 0; x^2 = x", 1.0, &[1.0][..]),
        ("x in [-2, 2]", "x", "x > 0; x^2 >= x", 1.0, &[1.0]),
        ("x in [0, 4]", "x", "x > 0; sin(x) = 0", PI, &[PI]),
        ("x in [0, 2]", "x", "x > 0.1; (x - 0.1)*(x - 1) = 0", 1.0, &[1.0]),
        ("x in [0, 3]; y in [1, 2]", "x + y", "x > 0; x*(x - y) = 0", 2.0, &[1.0, 1.0]),
        (PLANE, "x^2 + y^2", "x + y > 0; y = x^2; x = y^3", 2.0, &[1.0, 1.0]),
        ("n in [0, 9]", "n", "integer(n); n^2 > 4", 3.0, &[3.0]),
        (
            "n[2] in [0, 9]",
            "n(1) + 2*n(2)",
            "integer(n); 0.1*n(1) + 0.1*n(2) > 0.3",
            4.0,
            &[4.0, 0.0],
        ),
    ] {
        assert_optimal(&solve(variables, objective, constraints), minimum, minimizer);
    }
}

#[test]
fn bounds_that_only_touch_leave_nothing() {
    for constraints in [
        "x > 0.1; x < 0.1",
        "x > 0.1; x <= 0.1",
        "x + y > 0.3; x + y = 0.3",
        "sin(x) < y; 2*y <= 2*sin(x)",
        "x^2 < 0",
        "x > 4",
        "x < x",
    ] {
        assert_eq!(solve(PLANE, "x", constraints).status, Status::Infeasible, "{constraints}");
    }
}

/// A rule that narrowed a box to the point of the first-order conditions would lose these, as
/// would the proof for isolated points with a multiplier of the wrong sign.
#[test]
fn an_infimum_that_is_not_attained_is_enclosed() {
    for (objective, constraints, infimum) in [
        ("x + y^2", "x > 0", 0.0),
        ("x + y^2", "x > 0; x >= x^2", 0.0),
        ("x + y", "x^2 + y^2 < 2", -2.0),
        ("x^2 + y^2", "x + y > 2", 2.0),
        ("x^2 + y^2", "x > 0; y = sin(x)", 0.0),
        ("x + 2*y", "x > 1; y > 1; x*y > 1", 3.0),
    ] {
        let problem = problem(PLANE, objective, constraints);
        let solution = solver().solve(&problem).unwrap();
        assert!(
            solution.status == Status::Optimal && solution.minimum.hi() > infimum,
            "{constraints}: {solution:?}"
        );
        assert!(solution.minimum.contains(infimum), "{constraints}: {solution:?}");
        let exhaustive =
            solver().abs_tol(0.0).rel_tol(0.0).max_boxes(3000).solve(&problem).unwrap();
        assert!(exhaustive.minimum.contains(infimum), "{constraints}: {exhaustive:?}");
    }
}

/// The feasible set ends at the origin, where every constraint is tight.
#[test]
fn a_thin_cone_next_to_an_excluded_point_is_kept() {
    let rng = &mut Rng::with_seed(1);
    let (mut open, mut closed) = (0, 0);
    for _ in 0..60 {
        let rows: Vec<[i32; 2]> = (0..3).map(|_| [rng.i32(-3..=3), rng.i32(-3..=3)]).collect();
        let text = |row: usize| format!("{}*x + {}*y", rows[row][0], rows[row][1]);
        let constraints = format!("{} < 0; {} <= 0; {} <= 0", text(0), text(1), text(2));
        let holds = |[x, y]: [i32; 2]| {
            rows.iter().enumerate().all(|(i, [a, b])| a * x + b * y < i32::from(i > 0))
        };
        let is_open = (0..169).any(|i| holds([i / 13 - 6, i % 13 - 6]));
        let problem = problem(PLANE, "x^2 + y^2", &constraints);
        let solution = solver().abs_tol(0.0).max_boxes(500).solve(&problem).unwrap();
        assert!(
            if is_open { solution.minimum.contains(0.0) } else { solution.best_point.is_none() },
            "{constraints}"
        );
        open += usize::from(is_open);
        closed += usize::from(solution.status == Status::Infeasible);
    }
    assert!(open > 20 && closed > 5, "{open} open, {closed} closed");
}

#[test]
fn a_variable_that_a_binary_forces_to_zero_does_not_block_the_proof() {
    let variables = "x; z; y in [0, 3]; b in [0, 1]";
    let constraints =
        "integer(b); x <= 0.7*b; x >= 0.3*b; z = 0.123456789*x + 0.987654321*y; y^3 + x = 2";
    let solution = solve(variables, "z + 5*b", constraints);
    assert_eq!(solution.status, Status::Optimal);
    assert!((solution.minimum.mid() - 0.987654321 * 2_f64.cbrt()).abs() < 1e-5);
}

#[test]
fn any_formula_can_be_required_to_be_whole() {
    assert_optimal(&solve("x in [0.1, 3]", "x", "integer(2*x)"), 0.5, &[0.5]);
    assert_optimal(&solve("x in [0.1, 1]", "-x", "(integer(3*x))"), -1.0, &[1.0]);
    let root = std::f64::consts::SQRT_2;
    assert_optimal(&solve("x in [1.1, 3]", "x", "integer(x^2)"), root, &[root]);
}
