//! The new forms against MPFR.

use crate::subtract_first;
use infimum_expr::{Problem, Sense, Tape};
use infimum_interval::{Binary, Interval};
use infimum_model::read_minibex;
use infimum_testkit::{Formula, Oracle, Rng, Step, moderate_box, sample_points};

/// `f(x + h) - f(x)`, where `h` is a third variable, and the second variable is scaled by `1 + h`.
fn difference_of(f: &Formula) -> Formula {
    let mut steps = vec![Step::Variable(0), Step::Variable(1), Step::Variable(2), Step::Float(1.0)];
    let moved = [(Binary::Add, 0, 2), (Binary::Add, 3, 2), (Binary::Mul, 1, 5)];
    steps.extend(moved.map(|(op, a, b)| Step::Binary(op, a, b)));
    let ends = [[4, 6], [0, 1]].map(|inputs| {
        let mut places: Vec<usize> = Vec::new();
        for &step in &f.steps {
            steps.push(match step {
                Step::Variable(index) => Step::Binary(Binary::Mul, 3, inputs[index]),
                Step::Unary(op, x) => Step::Unary(op, places[x]),
                Step::Binary(op, a, b) => Step::Binary(op, places[a], places[b]),
                constant => constant,
            });
            places.push(steps.len() - 1);
        }
        steps.len() - 1
    });
    steps.push(Step::Binary(Binary::Sub, ends[0], ends[1]));
    Formula { variables: 3, steps }
}

#[test]
fn a_new_form_has_the_value_and_the_domain_of_the_old() {
    let mut rewritten = 0;
    for seed in 0..2500 {
        let rng = &mut Rng::with_seed(seed);
        let size = rng.usize(1..6);
        let formula = difference_of(&Formula::random(rng, 2, size));
        let step = [1e-5, 1e-9, 1e-15][rng.usize(..3)];
        let domain = [&moderate_box(rng, 2)[..], &[Interval::new(-step, step)]].concat();
        let mut problem = Problem::over(&domain[..]).unwrap();
        let root = formula.record(problem.graph_mut());
        problem.set_objective(Sense::Minimize, root);
        let Some(new) = subtract_first(&problem) else { continue };
        let tape = Tape::new(new.graph(), 3, &new.formulas());
        for point in sample_points(rng, &domain, 8) {
            let value = tape.eval(&point.iter().map(|&x| x.into()).collect::<Vec<Interval>>())[0];
            let oracle = formula.oracle(&point);
            assert!(oracle.is_in(value), "seed {seed}: {formula} at {point:?}");
            assert!(oracle != Oracle::Undefined || value.is_empty(), "seed {seed}: {formula}");
        }
        rewritten += 1;
    }
    assert!(rewritten > 500, "{rewritten}");
}

fn range_of(variables: &str, formula: &str) -> Option<Interval> {
    let text = format!("variables {variables}; minimize {formula};");
    let new = subtract_first(&read_minibex(text.as_bytes()).unwrap())?;
    Some(Tape::new(new.graph(), new.variables().len(), &new.formulas()).eval(&new.outer_box())[0])
}

#[test]
fn the_enclosure_is_of_the_size_of_the_difference() {
    for (formula, size) in [
        ("1/x - 1/(x + 1e-12)", 1e-12),
        ("sin(x + 1e-6) - 2*sin(x) + sin(x - 1e-6)", 1e-12),
        ("(exp(x + 1e-8) - exp(x))/1e-8 - exp(x)", 4e-8),
        ("sin(x*1.000000000001) - sin(x)", 2e-12),
        ("sqrt((1e7*x)^2 + 1) - 1e7*x", 5e-8),
        ("(x + 1e9)^2 - 1e18 - 2e9*x", 4.0),
        ("(x + y)*(1 + e)*(x - y) - (x^2 - y^2)", 4e-16),
        ("(1/x - 1/(x + 1))*(1 + e) - 1/(x*(x + 1))", 1e-16),
        ("sqrt((x + y)*(1 + e))/y/(sqrt(x + y)/y) - 1", 1e-16),
    ] {
        let range = range_of("x in [1, 2]; y in [1, 2]; e in [-1e-16, 1e-16]", formula);
        assert!(range.is_some_and(|range| range.mag() < 3.0 * size), "{formula}: {range:?}");
    }
}

#[test]
fn a_sum_stays_unless_it_and_its_new_form_are_defined_throughout() {
    // The first has no value at 0, where its new form has one. With the second it is the reverse.
    assert_eq!(range_of("x in [0, 1]", "(x + 1e-9 + 0/x) - (x + 0/x)"), None);
    assert_eq!(range_of("x in [0, 1]; h in [0, 1e-9]", "sqrt(x + h) - sqrt(x)"), None);
    assert_eq!(range_of("x in [1, 2]", "sqrt(x + 1) - sqrt(x)"), None);
}
