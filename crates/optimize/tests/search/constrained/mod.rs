//! Constraints and integer variables.

mod blocks;
mod decimals;
mod duals;
mod minorants;
mod planted;
mod powers;
mod race;
mod random;
mod strict;

use infimum_expr::Problem;
use infimum_interval::Interval;
use infimum_model::read_minibex;
use infimum_optimize::{Algorithm, Limit, Solution, SolveError, Solver, Status};
use serde_json::Value;
use std::f64::consts::SQRT_2;

const PLANE: &str = "x in [-4, 4]; y in [-4, 4]";

fn problem(variables: &str, objective: &str, constraints: &str) -> Problem {
    let text =
        format!("variables {variables}; minimize {objective}; constraints {constraints}; end");
    read_minibex(text.as_bytes()).unwrap()
}

fn solver() -> Solver {
    Solver::new().threads(1)
}

fn solve(variables: &str, objective: &str, constraints: &str) -> Solution {
    solver().solve(&problem(variables, objective, constraints)).unwrap()
}

fn keeps(solution: &Solution, point: &[f64]) -> bool {
    solution.minimizers.iter().any(|minimizer| minimizer.region.contains(point))
}

#[track_caller]
fn assert_optimal(solution: &Solution, minimum: f64, minimizer: &[f64]) {
    assert_eq!(solution.status, Status::Optimal, "{solution:?}");
    assert!(solution.minimum.contains(minimum) && keeps(solution, minimizer), "{solution:?}");
}

#[test]
fn our_set_gives_its_answers() {
    // An interval with binary64 ends that holds a real number holds the nearest binary64 too.
    let number = |text: &Value| text.as_str().unwrap().parse::<f64>().unwrap();
    for known in infimum_answers::set("constrained") {
        let (name, answer) = (&known.name, &known.answer);
        let problem = read_minibex(&known.bytes()).unwrap();
        for threads in [1, 3] {
            let solution = solver().threads(threads).solve(&problem).unwrap();
            match answer["minimizers"][0].as_array() {
                Some(point) => {
                    let point: Vec<f64> = point.iter().map(number).collect();
                    assert_optimal(&solution, number(&answer["minimum"]), &point);
                }
                None => assert_eq!(solution.status, Status::Infeasible, "{name}"),
            }
        }
    }
}

#[test]
fn problem_71_of_hock_and_schittkowski_has_its_published_minimum() {
    let constraints = "x(1)*x(2)*x(3)*x(4) >= 25; x(1)^2 + x(2)^2 + x(3)^2 + x(4)^2 = 40";
    let solution = solve("x[4] in [1, 5]", "x(1)*x(4)*(x(1) + x(2) + x(3)) + x(3)", constraints);
    assert_eq!(solution.status, Status::Optimal);
    assert!(solution.minimum.overlaps(Interval::new(17.014_017_2, 17.014_017_4)));
    assert!(solution.minimizers.len() == 1 && solution.minimizers[0].region.width() < 1e-8);
    let duals = solution.duals.unwrap().enclosures.unwrap();
    assert!((duals[0] - 0.552_293_66).mag() < 1e-8 && (duals[1] + 0.161_468_57).mag() < 1e-8);
}

#[test]
fn equalities_are_exact_unless_relaxed() {
    let circle = problem(PLANE, "x", "x^2 + y^2 = 4");
    assert_optimal(&solver().solve(&circle).unwrap(), -2.0, &[-2.0, 0.0]);
    let relaxed = solver().eq_tol(2.25).solve(&circle).unwrap();
    assert_optimal(&relaxed, -2.5, &[-2.5, 0.0]);
    assert_eq!(relaxed.eq_tol, 2.25);

    let apart = problem(PLANE, "x", "x^2 + y^2 = 1; x + y = 1.414213563");
    assert_eq!(solver().solve(&apart).unwrap().status, Status::Infeasible);
    assert_eq!(solver().eq_tol(1e-8).solve(&apart).unwrap().status, Status::Optimal);
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        let refusal = solver().eq_tol(bad).solve(&circle);
        assert!(matches!(refusal, Err(SolveError::InvalidSetting { .. })));
    }
}

#[test]
fn a_search_that_cannot_prove_feasibility_ends_and_says_so() {
    for (constraints, minimum) in
        [("x^2 = 2; x^4 = 4; y = 0", -SQRT_2), ("x^4 - 4*x^2 + 4 + y^2 <= 0", -SQRT_2)]
    {
        let problem = problem(PLANE, "x + y", constraints);
        let solution = solver().solve(&problem).unwrap();
        assert!(solution.minimum.contains(minimum) && solution.minimum.lo() > minimum - 1e-4);
        assert_eq!(solution.status, Status::Limit(Limit::Feasibility), "{constraints}");
    }
    let curve = problem(PLANE, "x + y", "x^2 + y^2 = 2.1; (x^2 + y^2)^2 = 4.41");
    assert_eq!(solver().solve(&curve).unwrap().status, Status::Limit(Limit::Feasibility));
    assert_eq!(solver().eq_tol(1e-8).solve(&curve).unwrap().status, Status::Optimal);
}

#[test]
fn a_start_that_is_not_feasible_is_descended_from() {
    // Each variable has a narrow well at 7, which no other start leads to.
    let wells = "sum(i=1:80, x(i)^2/100 - exp(-9*(x(i) - 7)^2))";
    let problem = problem("x[80] in [-99, 99]", wells, "sum(i=1:80, x(i)) + x(1)*x(2) = 609");
    let solution = solver().start_at(&[7.1; 80]).max_boxes(20).solve(&problem).unwrap();
    assert!(solution.minimum.hi() < -40.0, "{}", solution.minimum);
}

#[test]
fn a_start_gives_a_bound_only_through_a_feasible_point() {
    let disc = problem(PLANE, "x + y", "x^2 + y^2 <= 2; x^3 = y");
    let bound_from = |start: &[f64]| solver().start_at(start).start(&disc).unwrap().finish();
    assert!(bound_from(&[-4.0, -4.0]).minimum.hi() >= -2.0);
    let line = problem(PLANE, "x*y", "x + 3*y = 0.1");
    let moved = solver().start_at(&[1.0, 1.0]).start(&line).unwrap().finish().best_point.unwrap();
    assert!((moved[0] + 3.0 * moved[1] - 0.1).abs() < 1e-14, "{moved:?}");
    let solution = solver().solve(&disc).unwrap();
    let again = bound_from(solution.best_point.as_ref().unwrap());
    assert!((again.minimum.hi() - solution.minimum.hi()).abs() < 1e-12);
}

#[test]
fn integers_are_rounded_inward_and_branched_on() {
    let whole = "integer(x); integer(y)";
    assert_optimal(&solve("x in [0.2, 3.7]; y in [-pi, pi]", "x - y", whole), -2.0, &[1.0, 3.0]);
    let knapsack = format!("{whole}; x + y <= 6; 5*x + 9*y <= 45");
    assert_optimal(
        &solve("x in [0, oo]; y in [0, oo]", "-5*x - 8*y", &knapsack),
        -40.0,
        &[0.0, 5.0],
    );
    assert_optimal(&solve(PLANE, "x + y", "integer(x); x^2 + y^2 <= 6.25"), -3.5, &[-2.0, -1.5]);
    for (variables, constraints) in [
        ("x in [0.2, 0.8]; y in [0, 1]", whole.to_owned()),
        ("x in [0.1, 0.99999999999999999999]; y in [0, 1]", whole.to_owned()),
        ("x in [pi, 3.5]; y in [0, 1]", whole.to_owned()),
        (PLANE, format!("{whole}; 2*x + 2*y = 1")),
    ] {
        assert_eq!(solve(variables, "x", &constraints).status, Status::Infeasible, "{variables}");
    }
}

#[test]
fn rewriting_constraints_keeps_the_feasible_set() {
    assert_optimal(&solve(PLANE, "x - y", "-2*x <= 1; 4*y <= 1"), -0.75, &[-0.5, 0.25]);
    assert_optimal(&solve(PLANE, "x + y", "10*x >= 1; x <= 0.1; y = 0.9"), 1.0, &[0.1, 0.9]);
    assert_optimal(&solve(PLANE, "x*y", "x + y <= 1; -2*x - 2*y <= -2"), -12.0, &[4.0, -3.0]);
    // These hold wherever they are defined.
    assert_optimal(
        &solve(PLANE, "x + y", "sqrt(x) <= 5; y + 0*ln(y + 2) >= -1"),
        -1.0,
        &[0.0, -1.0],
    );
    for constraints in [
        "x >= 0.1 + 1e-30; x <= 0.1",
        "x*y >= 0.1 + 1e-30; x*y <= 0.1",
        "x >= 5",
        "x - x = 1",
        "x + ln(-1) <= 9",
    ] {
        assert_eq!(solve(PLANE, "x", constraints).status, Status::Infeasible, "{constraints}");
    }
}

#[test]
fn variables_need_no_bounds() {
    let free = "x in [-oo, oo]; y in [-oo, oo]";
    assert_optimal(&solve(free, "x^2 + y^2", "x + y = 2"), 2.0, &[1.0, 1.0]);
    assert_optimal(&solve(free, "x + 2*y", "x + y >= 1; x - y <= 3"), 0.0, &[2.0, -1.0]);
    assert_eq!(solve(free, "x + y", "x - y <= 1").status, Status::Unbounded);
    assert_eq!(solve(free, "x", "x - 2*y = 1").status, Status::Unbounded);
}

#[test]
fn a_convex_problem_needs_few_boxes() {
    let sum = |term: fn(usize) -> String| (1..=30).map(term).collect::<Vec<String>>().join(" + ");
    let ball = sum(|i| format!("x({i})^2")) + " <= 30";
    let problem = problem("x[30] in [-9, 9]", &sum(|i| format!("(x({i}) - 3)^2")), &ball);
    assert_optimal(&solver().max_boxes(500).solve(&problem).unwrap(), 120.0, &[1.0; 30]);
}

#[test]
fn an_algorithm_for_boxes_is_refused() {
    for constraints in ["x + y <= 1", "integer(x)"] {
        let refusal =
            solver().algorithm(Algorithm::standard(None)).solve(&problem(PLANE, "x", constraints));
        assert_eq!(refusal, Err(SolveError::Constrained));
    }
}

/// A piecewise linear `y(x)` by one binary for each piece. On the third piece the objective is
/// `1.9 - 3x + 40(x - 1/2)²`, whose least value is 0.34375, at `x = 0.5375`.
#[test]
fn one_curved_variable_does_not_starve_the_integers() {
    let pieces = "x = 0.1*l(2) + 0.1*l(3) + 0.3*l(4) + 0.3*l(5) + 0.7*l(6) + 0.7*l(7) + l(8);
        y = 0.5*l(2) + 0.5*l(3) + l(4) + l(5) - 0.2*l(6) - 0.2*l(7) - l(8);
        for i = 1:4; b(i) = l(2*i - 1) + l(2*i); end
        b(1) + b(2) + b(3) + b(4) = 1; integer(b)";
    let variables = "x in [0, 1]; y; l[8] in [0, oo]; b[4] in [0, 1]";
    let problem = problem(variables, "y + 40*(x - 0.5)^2", pieces);
    let solution = solver().max_boxes(1000).solve(&problem).unwrap();
    assert!(solution.status == Status::Optimal && solution.minimum.contains(0.34375), "{solution}");
}
