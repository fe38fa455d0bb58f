//! Bounds are the real numbers that were written.

use infimum_expr::{Problem, ProblemError, Sense, Tape, Variable};
use infimum_interval::{Interval, Unary};

fn between(lower: &str, upper: &str) -> Result<Variable, ProblemError> {
    let mut problem = Problem::new();
    let [lower, upper] = [lower, upper].map(|text| match text {
        "" => None,
        "pi" => Some(problem.graph_mut().pi()),
        _ => Some(problem.graph_mut().decimal(&text.parse().unwrap())),
    });
    problem.add_variable("x", lower, upper)?;
    Ok(problem.variables()[0].clone())
}

#[test]
fn inexact_bounds_have_an_outer_and_an_inner_range() {
    // The binary64 number 0.1 is above one tenth, and 0.3 is below three tenths.
    let x = between("0.1", "0.3").unwrap();
    assert_eq!(x.outer(), Interval::new(0.1_f64.next_down(), 0.3_f64.next_up()));
    assert_eq!(x.inner(), Interval::new(0.1, 0.3));
    let fixed = between("0.3", "0.30").unwrap();
    assert!(fixed.inner().is_empty() && fixed.outer().contains(0.3));
    assert_eq!(between("", "").unwrap().inner(), Interval::ENTIRE);
    assert_eq!(between("pi", "pi").unwrap().outer(), Interval::PI);
}

#[test]
fn bounds_out_of_order_are_refused_however_close() {
    let reversed = Err(ProblemError::ReversedBounds("x".into()));
    assert_eq!(between("2", "1"), reversed);
    assert_eq!(between("4", "pi"), reversed);
    assert_eq!(between("0.10000000000000000000001", "0.1"), reversed);
    assert!(between("0.1", "0.10000000000000000000001").is_ok());
    let unordered = Err(ProblemError::UnorderedBounds("x".into()));
    assert_eq!(between("pi", "3.14159265358979323846"), unordered);
    assert!(Problem::over([Interval::EMPTY]).is_err());
}

#[test]
fn a_bound_must_be_a_defined_constant() {
    let mut problem = Problem::new();
    let x = problem.add_variable("x", None, None).unwrap();
    let zero = problem.graph_mut().float(0.0);
    for bound in [x, problem.graph_mut().unary(Unary::Ln, zero)] {
        let refusal = problem.add_variable("y", Some(bound), None);
        assert_eq!(refusal, Err(ProblemError::InvalidBound("y".into())));
    }
    assert_eq!(problem.variables().len(), 1);
}

#[test]
fn the_cost_of_a_maximum_is_the_negated_objective() {
    let mut problem = Problem::minimize([Interval::NONNEGATIVE], |x| x[0] + 1.0).unwrap();
    assert_eq!(*problem.outer_box(), [Interval::NONNEGATIVE]);
    let least = problem.cost().unwrap();
    problem.set_objective(Sense::Maximize, least);
    let greatest = problem.cost().unwrap();
    assert_eq!(Tape::new(problem.graph(), 1, &[least, greatest]).eval(&[2.0]), [3.0, -3.0]);
}
