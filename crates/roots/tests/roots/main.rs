//! Tests of the public interface.

mod planted;
mod roots;
mod runs;

use infimum_answers::items;
use infimum_expr::Problem;
use infimum_interval::{Interval, IntervalBox};
use serde_json::Value;

fn span(lo: f64, hi: f64) -> Interval {
    Interval::new(lo, hi)
}

fn read(text: &str) -> Problem {
    infimum_model::read_minibex(text.as_bytes()).unwrap()
}

fn testdata(path: &str) -> String {
    std::fs::read_to_string(format!("{}/../../testdata/{path}", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

/// The name, the problem and the answer of each file in a folder of `testdata`.
fn problems(folder: &str) -> Vec<(String, Problem, Value)> {
    let load = |known: infimum_answers::Known| {
        let problem = infimum_model::read_minibex(&known.bytes()).unwrap();
        (known.name, problem, known.answer)
    };
    infimum_answers::set(folder).into_iter().map(load).collect()
}

/// The decimal coordinates of each point in a list.
fn points(list: &Value) -> Vec<Vec<&str>> {
    items(list)
        .iter()
        .map(|point| items(point).iter().filter_map(Value::as_str).collect())
        .collect()
}

fn enclosure(point: &[&str]) -> IntervalBox {
    point.iter().map(|x| x.parse().unwrap()).collect()
}
