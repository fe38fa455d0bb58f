//! Exact points, cancellation and unbounded variables, and what a limit says where they stay.

use infimum_expr::Problem;
use infimum_interval::Interval;
use infimum_model::read_minibex;
use infimum_optimize::{Cause, Limit, Solver, Status};

fn problem(variables: &str, objective: &str, constraints: &str) -> Problem {
    let rest = if constraints.is_empty() { "" } else { &format!("constraints {constraints}; end") };
    read_minibex(format!("variables {variables}; minimize {objective}; {rest}").as_bytes()).unwrap()
}

fn solver() -> Solver {
    Solver::new().threads(1).max_boxes(300_000)
}

#[test]
fn the_stubborn_problems_close_with_their_answers() {
    let names = "cusp-at-decimal cusp-on-curve whole-logarithm close-fractions rounding-error \
                 tin-can fit-without-bounds floor-far-away";
    let set = infimum_answers::set("stubborn");
    for name in names.split(' ') {
        let known = set.iter().find(|known| known.name == name).unwrap();
        let tight = solver().abs_tol(0.0).rel_tol(1e-3);
        let solver = if known.flags().next().is_some() { tight } else { solver() };
        let solution = solver.solve(&read_minibex(&known.bytes()).unwrap()).unwrap();
        assert_eq!((solution.status, &solution.diagnosis), (Status::Optimal, &None), "{name}");
        let minimum = infimum_answers::decimal(&known.answer["minimum"]);
        assert!(minimum.overlaps(solution.minimum), "{name}: {}", solution.minimum);
        for point in infimum_answers::items(&known.answer["minimizers"]) {
            let point = || infimum_answers::items(point).iter().map(infimum_answers::decimal);
            let holds = |sides: &[Interval]| point().zip(sides).all(|(x, &side)| x.overlaps(side));
            assert!(solution.minimizers.iter().any(|one| holds(&one.region)), "{name}");
        }
    }
}

#[test]
fn textbook_problems_close_without_bounds() {
    let positive = "x in [0, oo]; y in [0, oo]; z in [0, oo]";
    let goldstein_price = "(1 + (x + y + 1)^2*(19 - 14*x + 3*x^2 - 14*y + 6*x*y + 3*y^2)) \
                           * (30 + (2*x - 3*y)^2*(18 - 32*x + 12*x^2 + 48*y - 36*x*y + 27*y^2))";
    for (variables, objective, constraints, minimum) in [
        (positive, "x*y + 2*y*z + 2*x*z", "x*y*z >= 32", 48.0),
        (positive, "40/(x*y*z) + 40*y*z + 20*x*z + 10*x*y", "", 100.0),
        ("x; y", goldstein_price, "", 3.0),
        ("x; y", "(x - y)^2 + (x^2 - (y - 2))^2", "", 1.53125),
        ("x; y", "x*y", "x^2 + x*y + y^2 = 3", -3.0),
        ("x; y", "x^4*y^2 + x^2*y^4 - 3*x^2*y^2", "", -1.0),
    ] {
        for threads in [1, 2] {
            let problem = problem(variables, objective, constraints);
            let solution = Solver::new().threads(threads).solve(&problem).unwrap();
            assert_eq!(solution.status, Status::Optimal, "{objective}");
            assert!(solution.minimum.contains(minimum), "{objective}");
        }
    }
}

#[test]
fn a_checkpoint_proves_its_exact_point_again() {
    for objective in ["(x - 0.1)^0.25 + y", "abs(x^2 - 0.5)^0.25 + y"] {
        let problem = problem("x in [0, 1]; y in [0, 1]", objective, "");
        let mut run = solver().start(&problem).unwrap();
        while run.advance().is_none() {}
        let resumed = solver().resume(&problem, &run.checkpoint()).unwrap();
        assert_eq!(resumed.progress().minimum, Interval::ZERO, "{objective}");
    }
}

#[test]
fn a_search_that_gives_up_names_the_cause() {
    use Cause::*;
    let constant = |text: &str| read_minibex(format!("constants g in [1, 2]; {text}").as_bytes());
    let far = problem("w in [0, 1]; x; y", "w*x/(1 + x^2) + sqrt(x^2 + y^2 + 1) - x + sin(y)", "");
    for (problem, cause, variables, words) in [
        (far, UnboundedVariables, &[1, 2][..], "give bounds to x and y"),
        (problem("y in [0, 1]; x in [1, oo]", "y - ln(x)", ""), FarInfimum, &[1], "x goes to +oo"),
        (problem("x in [0, 1]", "ln(x)", ""), Singularity, &[0], "logarithm is 0 near x = 0"),
        (
            constant("variables x in [0, 3]; minimize (x - 1)^2 + g;").unwrap(),
            IntervalConstant,
            &[],
            "[1, 2]",
        ),
        (constant("variables x in [g, 3]; minimize x;").unwrap(), IntervalConstant, &[], "[1, 2]"),
        (
            problem("x in [0, 1]", "x + 1e30*(sin(1)^2 + cos(1)^2) - 1e30", ""),
            Rounding,
            &[],
            "--abs-tol",
        ),
    ] {
        let solution = solver().solve(&problem).unwrap();
        assert_eq!(solution.status, Status::Limit(Limit::Precision), "{solution}");
        let diagnosis = solution.diagnosis.as_ref().unwrap();
        assert_eq!((diagnosis.cause, &diagnosis.variables[..]), (cause, variables), "{solution}");
        assert!(solution.to_string().contains(words), "{solution}");
    }
}

#[test]
fn the_tolerance_that_a_hint_names_is_met() {
    let problem = problem("x[3] in [-9, 9]", "sin(x(1)*x(2)) + cos(x(2)*x(3)) + x(1)*x(3)/9", "");
    let solution = solver().max_boxes(40).solve(&problem).unwrap();
    let diagnosis = solution.diagnosis.unwrap();
    assert!(diagnosis.cause == Cause::Unfinished && diagnosis.hint.contains("--max-boxes"));
    let named = diagnosis.hint.split(' ').skip_while(|&word| word != "--abs-tol").nth(1).unwrap();
    assert!((1.0..1.2).contains(&(named.parse::<f64>().unwrap() / solution.minimum.width())));
}

#[test]
fn a_line_of_poles_ends_the_search() {
    let problem = problem("x in [0, 1]; y in [0, 1]", "1/(x - 0.3) + sin(y*x)", "");
    let solution = Solver::new().threads(1).max_boxes(20_000_000).solve(&problem).unwrap();
    assert_eq!(solution.status, Status::Limit(Limit::Precision));
    assert!(solution.diagnosis.unwrap().hint.contains("a divisor is 0 near x = 0.3"));
}

#[test]
fn a_divisor_that_vanishes_along_a_line_is_blamed_before_the_search_gives_up() {
    let quotient = |t: &str| format!("(exp(-{t}*x) - exp(-{t}*y))/(y - x)");
    let cost = format!("({} - 0.2)^2 + ({} - 0.3)^2", quotient("1"), quotient("3"));
    let problem = problem("x in [0.1, 5]; y in [0.1, 5]", &cost, "");
    let solution = solver().max_boxes(30_000).solve(&problem).unwrap();
    assert_eq!(
        solution.diagnosis.map(|all| (all.cause, all.variables)),
        Some((Cause::Singularity, vec![0, 1]))
    );
}
