//! Tests of the public interface.

mod digits;
mod kkt;
mod minimizers;

use infimum_answers::{points, testdata};
use infimum_expr::Problem;
use infimum_interval::{Interval, IntervalBox};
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
