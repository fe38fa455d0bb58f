//! The library gives what the command gives, and its slips have clear messages.

use crate::{answer, infimum};
use infimum::bound::{AffineContractor, Elimination, Inclusion, Method};
use infimum::expr::{Graph, ProblemError, Tape};
use infimum::verify::{DMatrix, Operator, System, solve_linear};
use infimum::{Interval, Problem, RootFinder, Solver, Status};
use serde_json::Value;
use std::panic::{AssertUnwindSafe, catch_unwind};

fn read(path: &str) -> Problem {
    infimum::read_file(format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn untimed(mut report: Value) -> Value {
    report["stats"]["seconds"].take();
    report
}

#[test]
fn solutions_and_roots_are_the_commands_json() {
    for path in ["testdata/papers/six-hump-camel.bch", "testdata/meaning/strict-integer.bch"] {
        let solution = Solver::new().threads(1).solve(&read(path)).unwrap();
        let command = answer(&mut infimum(&["solve", path, "--threads", "1"]));
        assert_eq!(untimed(serde_json::to_value(solution).unwrap()), untimed(command));
    }
    let path = "testdata/roots/brown-5.bch";
    let roots = RootFinder::new().solve(&read(path)).unwrap();
    let command = answer(&mut infimum(&["roots", path, "--threads", "1"]));
    assert_eq!(untimed(serde_json::to_value(roots).unwrap()), untimed(command));
}

#[test]
fn each_condition_cuts_off_its_own_side() {
    let whole = |sign: f64| {
        Problem::minimize([0.0..=9.0], |x| sign * x[0]).unwrap().integer("x(1)").unwrap()
    };
    for (problem, expected) in [
        (whole(1.0).subject_to(|x| x[0].at_least(3.0)), 3.0),
        (whole(1.0).subject_to(|x| x[0].greater_than(3.0)), 4.0),
        (whole(-1.0).subject_to(|x| x[0].at_most(3.0)), 3.0),
        (whole(-1.0).subject_to(|x| x[0].less_than(3.0)), 2.0),
        (whole(-1.0).subject_to(|x| (2.0 * x[0]).equals(x[0] + 5.0)), 5.0),
    ] {
        let solution = Solver::new().solve(&problem).unwrap();
        assert_eq!((solution.status, solution.value_of("x(1)")), (Status::Optimal, Some(expected)));
    }
}

#[test]
fn wrong_names_and_infinite_sides_are_errors() {
    let open = Problem::over([0.0..=1.0]).unwrap().subject_to(|x| x[0].at_most(f64::INFINITY));
    assert!(Solver::new().solve(&open).unwrap_err().to_string().contains("infinite"));
    let plane = || Problem::over(vec![0.0..; 2]).unwrap();
    assert_eq!(plane().named(["a"]).unwrap_err().to_string(), "1 names were given for 2 variables");
    assert_eq!(plane().named(["a", "a"]).unwrap_err(), ProblemError::DuplicateName("a".into()));
    assert_eq!(plane().integer("n").unwrap_err(), ProblemError::UnknownName("n".into()));
}

#[test]
fn wrong_dimensions_are_both_named() {
    let mut graph = Graph::new();
    let f = graph.record(7, |x| x.iter().product());
    let system = System::new(&mut graph, 7, &[f; 7]);
    let x = [Interval::ONE; 5];
    let slips: [&dyn Fn(); 9] = [
        &|| drop(Tape::new(&graph, 7, &[f]).eval(&x)),
        &|| _ = Inclusion::new(&graph, 7, f, Method::Af1).enclose(&x),
        &|| _ = Inclusion::new(&graph, 7, f, Method::Af1).enclose_gradient(&x, &mut [x[0]; 7]),
        &|| _ = AffineContractor::new(&graph, 7, f).contract(&mut { x }, 0.0),
        &|| _ = Elimination::new(&graph, 7, f).first_order(&mut { x }, 0.0, &mut { x }),
        &|| drop(system.clone().apply(Operator::Krawczyk, &x)),
        &|| drop(system.clone().verify_near(&[1.0; 5])),
        &|| drop(solve_linear(&DMatrix::identity(7, 7), &x)),
        &|| _ = infimum::IntervalBox::from([x[0]; 7]).hull(&x),
    ];
    for (index, slip) in slips.into_iter().enumerate() {
        let message =
            catch_unwind(AssertUnwindSafe(slip)).unwrap_err().downcast::<String>().unwrap();
        assert!(
            message.contains('5') && message.contains('7') && !message.contains("slice"),
            "{index}: {message}"
        );
    }
}

/// Each `x` is least at 1, where both values of its added binary variable are allowed.
#[test]
fn a_restricted_answer_counts_each_point_once() {
    let read = |text: String| infimum::model::read_minibex(text.as_bytes()).unwrap();
    let objective = "minimize sum(i=1:12, (x(i) - 1)^2);";
    let stated = read(format!("variables x[12] in [0, 3]; {objective}"));
    let whole = read(format!(
        "variables x[12] in [0, 3]; z[12] in [0, 1]; {objective} constraints x >= z; integer(z); end"
    ));
    let mut solution = Solver::new().threads(1).solve(&whole).unwrap();
    let restricted = solution.clone().restricted_to(&stated);
    assert_eq!((restricted.minimizers.len(), restricted.merged), (1, false));
    assert!(restricted.minimizers[0].region.iter().map(|side| side.contains(1.0)).eq([true; 12]));

    // A box with one minimizer may hold the projection of another, unless it is a point.
    let (wide, point) = (Interval::new(0.0, 2.0), Interval::ONE);
    let sample = solution.minimizers[0].clone();
    solution.factors.clear();
    for (sides, unique) in [(&[wide][..], true), (&[wide, point], false), (&[point, point], true)] {
        solution.minimizers = vec![sample.clone(); sides.len()];
        for (minimizer, &side) in solution.minimizers.iter_mut().zip(sides) {
            (minimizer.region, minimizer.unique) = (vec![side; 24].into(), true);
        }
        let found = solution.clone().restricted_to(&stated).minimizers;
        assert_eq!((found.len(), found[0].unique), (1, unique), "{sides:?}");
    }
}
