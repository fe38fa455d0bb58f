//! The domain of a power, and slips in the Rust interface.

use super::{assert_optimal, solve, solver};
use infimum_expr::{Problem, ProblemError, Relation, Sense};
use infimum_interval::{Binary, Interval, Number};
use infimum_optimize::{SolveError, Status};

#[test]
fn a_whole_exponent_takes_any_base() {
    for exponent in
        ["n", "-(-n)", "n + n - n", "floor(n + 0.5)", "max(n, -9)", "n + 0*n", "2*n - n"]
    {
        for (x, n) in (-2..=2).flat_map(|x| (-3..=3).map(move |n| (x, n))) {
            let constraints = format!("integer(n); n = {n}; x = {x}");
            let solution =
                solve("x in [-2, 2]; n in [-3, 3]", &format!("x^({exponent})"), &constraints);
            let (x, power) = (f64::from(x), f64::from(x).powi(n));
            match power.is_finite() {
                true => assert_optimal(&solution, power, &[x, n.into()]),
                false => assert_eq!(solution.status, Status::Infeasible, "{x}^{n}"),
            }
        }
    }
}

#[test]
fn whole_powers_close_like_any_other() {
    assert_optimal(
        &solve("x in [-2, 2]; n in [1, 4]", "(x + 1)^2 + x^n/8", "integer(n); n >= 3; x = -1"),
        -0.125,
        &[-1.0, 3.0],
    );
    assert_optimal(
        &solve("x in [-3, 3]; n in [1, 3]", "x", "integer(n); x^n = -8"),
        -2.0,
        &[-2.0, 3.0],
    );
    assert_optimal(&solve("n in [2, 5]", "n", "integer(n); (-1)^n = -1"), 3.0, &[3.0]);
    assert_optimal(&solve("x in [-1, 1]", "(-1)^(3^9000 + 2^9000) + x", "x <= 2"), -2.0, &[-1.0]);
}

#[test]
fn a_real_variable_in_the_exponent_counts_even_if_it_cancels() {
    let function = "function f(a, b) c = b - b + 2; return a^c; end";
    for objective in
        ["-(x^(y - y + 2))", "-(x^(y + 2 - y))", "-pow(x, 2 + 0*y)", "-(x^(2*y^0))", "-f(x, y)"]
    {
        let text = format!("variables x in [-3, 1]; y in [1, 2]; {function} minimize {objective};");
        let solution =
            solver().solve(&infimum_model::read_minibex(text.as_bytes()).unwrap()).unwrap();
        assert!(
            solution.minimum.contains(-1.0) && solution.notes.len() == 1,
            "{objective}: {solution:?}"
        );
    }
    let domain = [Interval::new(-3.0, 1.0), Interval::new(1.0, 2.0)];
    let traced = Problem::minimize(domain, |x| -x[0].pow(&(x[1] - x[1] + 2.0))).unwrap();
    assert!(solver().solve(&traced).unwrap().minimum.contains(-1.0));
    let floored = Problem::minimize(domain, |x| -x[0].pow(&x[1].floor())).unwrap();
    assert!(solver().solve(&floored).unwrap().minimum.contains(-9.0));
}

#[test]
fn an_exponent_that_may_be_whole_is_refused_only_where_it_matters() {
    for exponent in ["log10(100)", "[1, 3]", "(n/2)", "(4*(-0.5)^n)", "(2^(n - 3))"] {
        let read = |lower: i32| {
            let text = format!(
                "variables x in [{lower}, 1]; n in [1, 4];\nminimize x^{exponent}; constraints integer(n); end"
            );
            infimum_model::read_minibex(text.as_bytes())
        };
        let message = read(-1).unwrap_err().to_string();
        assert!(message.starts_with("line 2, column 11") && message.contains("whole"), "{message}");
        assert!(read(1).unwrap().notes().is_empty());
    }
}

#[test]
fn an_exponent_that_is_never_whole_is_real() {
    let solution = solve("x in [-1, 1]; n in [1, 4]", "-(x^(n/2 + 0.25)) + x", "integer(n)");
    assert!(solution.status == Status::Optimal && solution.notes.len() == 1);
    // The least of x - x^(3/4) is at (3/4)^4.
    assert!(solution.minimum.contains(-27.0 / 256.0));
}

#[test]
fn a_constant_that_is_no_number_is_an_error() {
    for data in [f64::NAN, f64::INFINITY] {
        let mut problem = Problem::minimize([Interval::new(0.0, 1.0)], |x| x[0]).unwrap();
        let body = problem.record(|x| (x[0] - data).sqr() * 0.0);
        assert!(solver().solve(&problem).is_ok(), "a formula that is not used does no harm");
        problem.add_constraint(body, Relation::AtMost);
        let error = ProblemError::InvalidConstant("constraint 1".into());
        assert_eq!(solver().solve(&problem).unwrap_err(), SolveError::Problem(error));
    }
}

#[test]
fn a_node_of_another_problem_is_an_error() {
    let domain = [Interval::new(0.0, 1.0)];
    let mut other = Problem::minimize(domain, |x| x[0].cos()).unwrap();
    let foreign = other.objective().unwrap();
    let uses: [fn(&mut Problem, infimum_expr::NodeId); 3] = [
        |problem, node| problem.set_objective(Sense::Minimize, node),
        |problem, node| problem.add_constraint(node, Relation::Equal),
        |problem, node| _ = problem.graph_mut().binary(Binary::Add, node, node),
    ];
    for slip in uses {
        let mut problem = Problem::minimize(domain, |x| x[0].sin().exp()).unwrap();
        slip(&mut problem, foreign);
        assert_eq!(solver().solve(&problem).unwrap_err(), ProblemError::ForeignNode.into());
    }
    let bound = other.graph_mut().float(7.0);
    assert_eq!(
        Problem::over(domain).unwrap().add_variable("y", None, Some(bound)),
        Err(ProblemError::ForeignNode)
    );
}

#[test]
fn a_checkpoint_of_real_powers_goes_on_as_such() {
    let whole = super::problem("x in [-2, 2]; n in [1, 3]", "x^n", "integer(n)");
    let saved = solver().start(&whole.plain_reading().unwrap()).unwrap().checkpoint();
    let mut run = solver().resume(&whole, &saved).unwrap();
    while run.advance().is_none() {}
    let solution = run.finish();
    assert!(solution.minimum.contains(0.0) && solution.notes[0].contains("real power"));
}
