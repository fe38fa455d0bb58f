//! The readers, checked against formulas evaluated in plain Rust.

mod conditionals;
mod display;
mod errors;
mod files;
mod limits;
mod meaning;
mod minibex;
mod nl;
mod nl_forms;
mod nl_logic;
mod variants;

use infimum_expr::{Problem, Tape};
use infimum_model::{ReadError, read_minibex};
use std::path::PathBuf;

fn testdata(path: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../../testdata", path].iter().collect()
}

fn sample(path: &str) -> Vec<u8> {
    std::fs::read(testdata(path)).unwrap()
}

#[track_caller]
fn read(text: &str) -> Problem {
    read_minibex(text.as_bytes()).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn refuse(text: &str) -> ReadError {
    read_minibex(text.as_bytes()).err().unwrap_or_else(|| panic!("accepted: {text:.200}"))
}

/// The objective, if there is one, and then each constraint's body.
fn values(problem: &Problem, point: &[f64]) -> Vec<f64> {
    let bodies = problem.constraints().iter().map(|constraint| constraint.body);
    let roots: Vec<_> = problem.objective().into_iter().chain(bodies).collect();
    Tape::new(problem.graph(), problem.variables().len(), &roots).eval(point)
}

fn names(problem: &Problem) -> Vec<&str> {
    problem.variables().iter().map(|variable| variable.name()).collect()
}

fn bounds(problem: &Problem) -> Vec<[f64; 2]> {
    problem.outer_box().iter().map(|side| [side.lo(), side.hi()]).collect()
}

fn integers(problem: &Problem) -> Vec<bool> {
    problem.variables().iter().map(|variable| variable.is_integer()).collect()
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], context: &str) {
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-12 * (1.0 + b.abs());
    let same = found.len() == expected.len() && found.iter().zip(expected).all(close);
    assert!(same, "{context}: found {found:?}, expected {expected:?}");
}
