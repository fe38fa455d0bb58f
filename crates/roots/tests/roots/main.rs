//! Tests of the public interface.

mod constants;
mod hard;
mod integers;
mod kinds;
mod planted;
mod roots;
mod runs;
mod singular;

use infimum_answers::{points, testdata};
use infimum_expr::Problem;
use infimum_interval::{Interval, IntervalBox};
use infimum_roots::{Cause, RootFinder, Roots};
use serde_json::Value;

fn span(lo: f64, hi: f64) -> Interval {
    Interval::new(lo, hi)
}

fn read(text: &str) -> Problem {
    infimum_model::read_minibex(text.as_bytes()).unwrap()
}

/// The name, the problem and the answer of each file in a folder of `testdata`.
fn problems(folder: &str) -> Vec<(String, Problem, Value)> {
    let load = |known: infimum_answers::Known| {
        let problem = infimum_model::read_minibex(&known.bytes()).unwrap();
        (known.name, problem, known.answer)
    };
    infimum_answers::set(folder).into_iter().map(load).collect()
}

fn enclosure(point: &[&str]) -> IntervalBox {
    point.iter().map(|x| x.parse().unwrap()).collect()
}

fn solve(variables: &str, constraints: &str) -> Roots {
    let problem = read(&format!("variables {variables}; constraints {constraints}; end"));
    RootFinder::new().max_boxes(400_000).solve(&problem).unwrap()
}

/// How many boxes are unique, and how many are undecided, in a complete answer.
#[track_caller]
fn counts(answer: &Roots) -> (usize, usize) {
    assert_eq!(answer.limit, None);
    let unique = answer.roots.iter().filter(|root| root.unique).count();
    (unique, answer.roots.len() - unique)
}

fn holds(answer: &Roots, point: &[f64]) -> bool {
    answer.roots.iter().any(|root| root.region.contains(point))
}

/// Those of the undecided boxes.
fn causes(answer: &Roots) -> Vec<Cause> {
    assert!(answer.roots.iter().all(|root| root.unique == root.cause.is_none()));
    answer.roots.iter().filter_map(|root| root.cause).collect()
}

/// The answer is one unique box for each of `roots`, in order, and agrees with it to 12 digits.
#[track_caller]
fn assert_roots<const N: usize>(variables: &str, constraints: &str, roots: &[[f64; N]]) {
    let answer = solve(variables, constraints);
    assert_eq!(counts(&answer), (roots.len(), 0), "{constraints}: {answer}");
    for (found, root) in answer.roots.iter().zip(roots) {
        let is_near = |(&side, &x): (&Interval, &f64)| (side - x).mag() <= 1e-12 * x.abs().max(1.0);
        assert!(found.region.iter().zip(root).all(is_near), "{constraints}: {root:?}, {answer}");
    }
}
