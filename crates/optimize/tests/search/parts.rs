//! Problems that close only because a part is bounded as a function of one inner quantity.

use crate::problem;
use infimum_answers::{decimal, items};
use infimum_interval::Interval;
use infimum_optimize::{Solution, Solver, Status};

fn solve(variables: &str, formula: &str) -> Solution {
    let end = if formula.contains("constraints") { "end" } else { "" };
    let text = format!("variables {variables}; minimize {formula}; {end}");
    let problem = infimum_model::read_minibex(text.as_bytes()).unwrap();
    Solver::new().threads(1).max_boxes(50_000).solve(&problem).unwrap()
}

#[test]
fn the_stubborn_problems_of_this_kind_close() {
    let names = "lennard-jones-4 lennard-jones-5 one-sum ratios removable pole floor-far-away";
    let set = infimum_answers::set("stubborn");
    for name in names.split(' ') {
        let known = set.iter().find(|known| known.name == name).unwrap();
        let problem = infimum_model::read_minibex(&known.bytes()).unwrap();
        let solution = Solver::new().threads(1).max_boxes(200_000).solve(&problem).unwrap();
        let ends = items(&known.answer["minimum_within"]).iter().chain([&known.answer["minimum"]]);
        let ends = ends.filter(|end| !end.is_null()).map(decimal);
        match ends.reduce(Interval::hull) {
            Some(minimum) => {
                assert_eq!(solution.status, Status::Optimal, "{name}");
                assert!(solution.minimum.overlaps(minimum), "{name}: {solution:?}");
            }
            None => assert_eq!(solution.status, Status::Unbounded, "{name}"),
        }
    }
}

#[test]
fn limits_and_functions_of_one_quantity_are_minima() {
    const SQUARE: &str = "x in [0, 1]; y in [0, 1]";
    for (variables, formula, minimum) in [
        ("x in [-1, 2]", "-(1 - cos(x))/x^2", -0.5),
        ("x in [1e-200, 1]", "-(1 - cos(x))/x^2", -0.5),
        ("x in [-3, 3]", "-120*(sin(x) - x + x^3/6)/x^5", -1.0),
        ("x in [0.1, 3]", "5*(x^2 - 0.01)/(x - 0.1)", 1.0),
        ("x in [1, 3]", "(x^2 - 1)/(x - 1)", 2.0),
        ("x in [2, 4]", "sin(x)/(x - pi)", -1.0),
        ("x; y", "x^2 + ceil(x) + y^2 + floor(y) + (x*y)^2", -1.0),
        ("x in [0, 2]", "sin(pi*x)/(x - 1)/pi", -1.0),
        ("x in [0, 3]", "cos(x)/(x - pi/2)", -1.0),
        ("r in [0, 0.2]", "-(1 - (1 + r)^(-30))/r", -30.0),
        ("x", "sqrt(x^2 + 1) - x", 0.0),
        ("x in [1, oo]", "-x*(ln(x + 1) - ln(x))", -1.0),
        ("x in [0, oo]; y in [0, oo]", "x*y + 4/x/y", 4.0),
        (SQUARE, "(exp(x) - 1)/x*(exp(y) - 1)/y + x*y", 1.0),
        (SQUARE, "(x^2 + y^2)/(x*y)", 2.0),
        ("n in [1, 4]; x in [0, 1]", "n*(exp(x/n) - 1)/x + 1/n; constraints integer(n)", 1.25),
        (SQUARE, "(exp(x) - 1)/x + y^2; constraints x + y <= 1; y >= x^2", 1.0),
        (SQUARE, "y; constraints y >= (exp(x) - 1)/x - 0.5", 0.5),
    ] {
        let solution = solve(variables, formula);
        assert_eq!(solution.status, Status::Optimal, "{formula}: {solution:?}");
        assert!(solution.minimum.contains(minimum), "{formula}: {solution:?}");
    }
}

#[test]
fn a_part_in_a_constraint_shows_that_it_cannot_hold() {
    let solution = solve("x in [0, 1]; y in [0, 1]", "x + y; constraints x/y + y/x <= 1.9");
    assert_eq!(solution.status, Status::Infeasible);
}

#[test]
fn a_point_that_only_the_rewritten_cost_allows_gives_no_upper_bound() {
    // Terms cancel and take their domain with them, so the rewritten cost has a value for x < 1.
    let problem = problem("x in [0, 2]; y in [0, 1]", "x^2 + x + x*y + sqrt(x - 1) - sqrt(x - 1)");
    let algorithm = infimum_optimize::Algorithm::standard(None)
        .first_step(|_| infimum_optimize::steps::Parts::new(true).at_once());
    let solution = Solver::new().threads(1).algorithm(algorithm).solve(&problem).unwrap();
    assert!(solution.minimum.contains(2.0), "{solution:?}");
}
