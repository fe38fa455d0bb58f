//! The constraints of a set against its definition, at every pattern of members that are 0.

use crate::{OrderedSet, Switches, piecewise_linear};
use infimum_expr::{Graph, Problem, ProblemError, Relation, Tape};
use infimum_interval::{Interval, Number};

const INF: f64 = f64::INFINITY;

fn is_feasible(problem: &Problem, tape: &Tape, point: &[f64]) -> bool {
    let holds = |(value, constraint): (f64, &infimum_expr::Constraint)| {
        constraint.allowed_range(problem.graph()).contains(value)
    };
    tape.eval(point).into_iter().zip(problem.constraints()).all(holds)
}

/// Checks the `points` that meet the constraints of `stated`, and returns the number of switches.
fn check(stated: &Problem, members: &[usize], width: usize, points: &[Vec<f64>]) -> usize {
    let set = [OrderedSet::sos1, OrderedSet::sos2][width - 1](members.to_vec());
    let mut problem = stated.clone();
    let switches = Switches::add_to(&mut problem, vec![set]).unwrap();
    let [before, after] = [stated, &problem]
        .map(|one| Tape::new(one.graph(), one.variables().len(), &one.formulas()));
    let added = problem.variables().len() - stated.variables().len();
    for point in points {
        assert!(is_feasible(stated, &before, point), "{point:?}");
        let used: Vec<usize> = (0..members.len()).filter(|&at| point[members[at]] != 0.0).collect();
        let obeys = used.last().is_none_or(|last| last - used[0] < width);
        let is_allowed = (0..1 << added).any(|code: usize| {
            let bits = (0..added).map(|place| (code >> place & 1) as f64);
            is_feasible(&problem, &after, &point.iter().copied().chain(bits).collect::<Vec<_>>())
        });
        assert_eq!(is_allowed, obeys, "{point:?} with SOS{width} of {members:?}");
        assert_eq!(is_feasible(&problem, &after, &switches.complete(point)), obeys, "{point:?}");
    }
    added
}

/// Every pattern of zeros, with `value` of the index elsewhere.
fn patterns(count: usize, value: impl Fn(usize) -> f64) -> Vec<Vec<f64>> {
    let point = |bits: usize| (0..count).map(|i| (bits >> i & 1) as f64 * value(i)).collect();
    (0..1 << count).map(point).collect()
}

#[test]
fn the_switches_allow_exactly_the_points_of_the_set() {
    for (count, width) in (1..=7).flat_map(|count| [(count, 1), (count, 2)]) {
        let members: Vec<usize> = (0..count).map(|i| (count - 1 + 11 * i) % count).collect();
        let segments = count + 1 - width;
        let free = Problem::over(vec![Interval::ENTIRE; count]).unwrap();
        let points = patterns(count, |i| [1e30, -1e30, -0.5][i % 3]);
        assert_eq!(check(&free, &members, width, &points), if segments > 1 { segments } else { 0 });

        let shared = Problem::over(vec![Interval::new(0.0, INF); count])
            .unwrap()
            .subject_to(|x| x[1..].iter().fold(x[0] * 2.0, |sum, &x| sum + x).at_most(8.0));
        let added = check(&shared, &members, width, &patterns(count, |_| 1.0));
        assert_eq!(1 << added, segments.next_power_of_two());
    }
}

#[test]
fn a_capacity_cuts_off_no_point() {
    let (positive, unit) = (Interval::new(0.0, INF), Interval::new(0.0, 1.0));
    let sum = |first: Interval, other: Interval, scale: f64, relation: Relation| {
        let mut problem = Problem::over(vec![first, positive, positive, other]).unwrap();
        let body = problem.record(|x| (x[0] + x[1] + x[2] - x[3] * 9.0 - 1.0) * scale);
        problem.add_constraint(body, relation);
        problem
    };
    let mut relaxed = sum(positive, unit, 1.0, Relation::AtMost);
    relaxed.relax_constraint(0, 5.0);
    let curved = Problem::over(vec![positive; 4]).unwrap();
    let curved = curved.subject_to(|x| (x[0] + x[1] + x[2] - x[3].sqr()).at_most(1.0));
    let signed =
        Problem::over(vec![unit; 4]).unwrap().subject_to(|x| (x[0] - x[1] + x[2]).at_most(1.0));
    for (problem, points, switches) in [
        (signed, [[1.0, 1.0, 0.0, 0.0]], 3),
        (sum(positive, unit, -1.0, Relation::Equal), [[0.0, 10.0, 0.0, 1.0]], 2),
        (relaxed, [[0.0, 0.0, 15.0, 1.0]], 2),
        (sum(positive, unit, -1.0, Relation::AtMost), [[0.0, 99.0, 0.0, 0.0]], 3),
        (sum(positive, positive, 1.0, Relation::AtMost), [[91.0, 0.0, 0.0, 10.0]], 3),
        (sum(-unit, unit, 1.0, Relation::AtMost), [[-1.0, 1.0, 0.0, 0.0]], 3),
        (curved, [[0.0, 0.0, 10.0, 3.0]], 3),
    ] {
        assert_eq!(check(&problem, &[0, 1, 2], 1, &points.map(Vec::from)), switches, "{problem}");
    }
    let twice = sum(positive, unit, 1.0, Relation::AtMost);
    assert_eq!(check(&twice, &[0, 1, 1, 2], 2, &[vec![0.0, 10.0, 0.0, 1.0]]), 3);
    let error = Switches::add_to(&mut twice.clone(), vec![OrderedSet::sos1(vec![0, 4])]);
    assert_eq!(error.unwrap_err(), ProblemError::UndeclaredVariable(4));
}

#[test]
fn a_piecewise_linear_function_is_the_integral_of_its_slopes() {
    let slopes = [2.0, -1.0, 0.5, 3.0];
    for breakpoints in [[-2.0, 0.0, 1.5], [1.0, 1.0, 3.0], [-3.0, -2.5, -1.0], [-1.0, 0.5, 2.0]] {
        let mut graph = Graph::new();
        let (x, first) = (graph.variable(0), graph.float(slopes[0]));
        let pieces = [0, 1, 2].map(|k| (graph.float(breakpoints[k]), graph.float(slopes[k + 1])));
        let f = piecewise_linear(&mut graph, x, first, &pieces);
        let slope = |x: f64| slopes[breakpoints.iter().filter(|&&at| at < x).count()];
        for halves in -10_i32..=10 {
            let steps =
                (halves.min(0)..halves.max(0)).map(|step| slope(f64::from(step) / 2.0 + 0.25));
            let integral = steps.sum::<f64>() / 2.0 * f64::from(halves.signum());
            assert_eq!(Tape::new(&graph, 1, &[f]).eval(&[f64::from(halves) / 2.0]), [integral]);
        }
    }
}
