//! How conditionals are written, and each rule at its edges.

use crate::read;
use infimum::Interval;
use infimum::expr::{Evaluator, Graph, Tape};
use infimum::interval::{Batch, Binary, Comparison, Number, Regularity, Unary};
use infimum_cases::{CaseAnalysis, Switched, without_decided};

fn run(formula: &str, sides: [Interval; 2]) -> (Interval, Regularity) {
    let problem = read("x; y", &format!("minimize {formula};"));
    let mut values = Evaluator::new(&Tape::new(problem.graph(), 2, &problem.formulas()));
    values.run(&sides);
    (*values.output(0), values.regularity(1).lane(0))
}

/// Each conditional must be the branch that is taken, at points on and around its threshold.
#[test]
fn branches_that_meet_have_slopes_and_keep_their_values() {
    type Holds = fn(f64, f64) -> bool;
    let cases: [(&str, Holds, [&str; 2], bool); 15] = [
        ("x < y", |x, y| x < y, ["x", "y"], true),
        ("x - y > 0", |x, y| x > y, ["3*(x - y)", "0"], true),
        ("x >= 1", |x, _| x >= 1.0, ["2*x - 1", "x^2"], true),
        (
            "abs(x - y) <= 1",
            |x, y| (x - y).abs() <= 1.0,
            ["0.5*(x - y)*(x - y)", "abs(x - y) - 0.5"],
            true,
        ),
        ("1 < x", |x, _| 1.0 < x, ["y + 2*(1 - x)", "y + 3*(1 - x)"], true),
        ("x < 1", |x, _| x < 1.0, ["x", "if(x < 2, 2*x - 1, 5 - x)"], true),
        ("x > 1", |x, _| x > 1.0, ["ln(x)", "0"], true),
        // These jump, by rounding or by more.
        ("x < 1", |x, _| x < 1.0, ["x", "2*x - 1 + 2^-45"], false),
        ("x <= 1", |x, _| x <= 1.0, ["1 + 2^-45", "x"], false),
        ("x < 1", |x, _| x < 1.0, ["x", "1 + 2^-45"], false),
        ("x < 1", |x, _| x < 1.0, ["x", "x*y"], false),
        // These meet, but the other form would lose a domain, smoothness or digits.
        ("x < 1", |x, _| x < 1.0, ["x + sqrt(y)", "1 + sqrt(y) + 0*ln(y)"], false),
        ("x < 1", |x, _| x < 1.0, ["(x - 1)*sqrt(y)", "x - 1"], false),
        ("x > 0", |x, _| x > 0.0, ["sqrt(x)", "0"], false),
        ("x < 2", |x, _| x < 2.0, ["exp(30*x)", "exp(60)*(x - 1)"], false),
    ];
    for (condition, holds, branches, has_slopes) in cases {
        let formula = format!("if({condition}, {}, {})", branches[0], branches[1]);
        let regularity = run(&formula, [Interval::new(-3.0, 3.0), Interval::new(1.0, 2.0)]).1;
        assert_eq!(regularity >= Regularity::Lipschitz, has_slopes, "{formula}");
        for [x, y] in (0..169).map(|k| [k % 13, k / 13].map(|k| f64::from(k - 6) / 2.0)) {
            let point = [x, y].map(Interval::point);
            let (own, taken) =
                (run(&formula, point).0, run(branches[usize::from(!holds(x, y))], point).0);
            let is_close = own.overlaps(taken) && own.width() <= 1e-14 * own.mag();
            assert!(own == taken || is_close, "{formula} at {x}, {y}: {own} for {taken}");
        }
    }
}

#[test]
fn a_loop_of_partial_branches_grows_linearly_and_keeps_its_domain() {
    const STEPS: i32 = 60;
    for op in [Unary::Sqrt, Unary::Ln, Unary::Recip, Unary::Acosh] {
        let mut graph = Graph::new();
        let (u, mut x) = (graph.variable(0), graph.variable(1));
        for step in 0..STEPS {
            // The branch is first taken late, when the loop has long been extended.
            let (level, change) = (graph.float((STEPS - step).into()), graph.unary(op, x));
            let (is_on, idle) = (graph.compare(u, Comparison::Greater, level), graph.float(-0.125));
            let change = graph.choose(is_on, change, idle);
            x = graph.binary(Binary::Add, x, change);
        }
        let tape = Tape::new(&graph, 2, &[x]);
        assert!(tape.instructions().len() < 50 * STEPS as usize, "{}", tape.instructions().len());
        for (u, start) in [0.5, 1.5, 20.5, 70.0]
            .into_iter()
            .flat_map(|u| [-1.0, 5.0, 7.375, 20.0].map(|x| (u, x)))
        {
            let change = |x: Interval, step| {
                if u > f64::from(STEPS - step) { x.unary(op) } else { Interval::point(-0.125) }
            };
            let truth = (0..STEPS).fold(Interval::point(start), |x, step| x + change(x, step));
            let own = tape.eval(&[u, start].map(Interval::point))[0];
            let is_same =
                own.is_empty() && truth.is_empty() || own.overlaps(truth) && own.width() < 1e-6;
            assert!(is_same, "{op:?} {u} {start}: {own} for {truth}");
        }
    }
}

#[test]
fn only_a_strict_condition_keeps_an_operand_from_zero() {
    let is_defined = |formula: &str| {
        let problem = read("x", &format!("minimize {formula};"));
        let mut cases = CaseAnalysis::new(problem.graph(), 1, &problem.formulas()).unwrap();
        cases.enclose(&[Batch::constant(Interval::new(-2.0, 2.0))], 1);
        cases.defined() == 1
    };
    for (strict, closed, branch) in [
        ("x > 0", "x >= 0", "ln(x)"),
        ("x < 1", "x <= 1", "ln(1 - x)"),
        ("x != 0", "x >= 0", "1/x^2"),
    ] {
        assert!(is_defined(&format!("if({strict}, {branch}, 5)")), "{strict}");
        assert!(!is_defined(&format!("if({closed}, {branch}, 5)")), "{closed}");
    }
    assert!(!is_defined("if(x != 0, ln(x), 5)") && !is_defined("if(x > 0, 1/(x - 1), 5)"));
    assert!(!is_defined("if(x < 0, 1/max(x, 0), 5)"));
}

/// The product of two indicators is 0 everywhere, but its other factor still has a domain.
#[test]
fn switches_keep_a_domain_that_no_piece_has() {
    let problem = read(
        "x in [-3, 3]; y in [-3, 3]",
        "minimize if(x < 0, 1, 0)*(if(x > 1, 1, 0)*sqrt(y)) + y;",
    );
    let solution = infimum::Solver::new().solve(Switched::of(&problem).unwrap().problem()).unwrap();
    assert!(solution.minimum.contains(0.0), "{}", solution.minimum);
}

/// The slope is -1 on each side of the cut of `atan2`, which is no jump that has cases.
#[test]
fn a_case_that_is_not_lipschitz_gets_no_mean_value_form() {
    let mut problem = read("x", "minimize atan2(x, -1) + if(x < 0.5, 0, 9);");
    let root = problem.formulas()[0];
    let gradient = infimum::autodiff::Derivatives::first_order(problem.graph_mut(), 1, root);
    let cases = CaseAnalysis::new(problem.graph(), 1, &[root]).unwrap();
    let mut cases = cases.with_gradient(gradient.tape());
    cases.contract(&[Batch::constant(Interval::new(-0.1, 1.0))], 1, &[Interval::ENTIRE]);
    assert!(cases.ranges()[0].lane(0).contains(-3.1));
}

#[test]
fn a_bound_decides_a_condition_only_if_it_leaves_out_the_threshold_too() {
    let is_decided = |variables: &str, condition: &str, constraints: &str| {
        let rest = format!("minimize if({condition}, 5, x); constraints {constraints} end");
        without_decided(&read(variables, &rest)).is_some()
    };
    assert!(
        is_decided("x in [0.1, 1]", "x < 0.1", "") && !is_decided("x in [0.1, 1]", "x <= 0.1", "")
    );
    assert!(
        is_decided("x in [0, 0.1]", "1 >= 10*x", "")
            && !is_decided("x in [0, 0.1]", "1 > 10*x", "")
    );
    assert!(
        is_decided("x; y", "x + y <= 1", "2*x + 2*y > 2;")
            && !is_decided("x; y", "x + y <= 1", "x + y >= 1;")
    );
    assert!(
        is_decided("x; y", "x + y >= 1", "x + y < 1;")
            && !is_decided("x; y", "x + y >= 1", "x + y <= 1;")
    );
    assert!(
        is_decided("x", "x > 2.5", "integer(x); x <= 2.9;")
            && !is_decided("x", "x > 2.5", "x <= 2.9;")
    );
}
