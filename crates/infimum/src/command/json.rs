//! The pieces of JSON output that the subcommands share.

use crate::command::failure::{self, Failure};
use crate::command::notes;
use infimum_expr::Problem;
use infimum_model::NlRounding;
use serde::Serialize;
use serde_json::{Value, json};
use std::io::Write;

/// A number that reads back to exactly `x`, or `"inf"` or `"-inf"`. NaN is null.
pub fn number(x: f64) -> Value {
    match x {
        f64::INFINITY => "inf".into(),
        f64::NEG_INFINITY => "-inf".into(),
        // The sign of a zero means nothing here.
        _ => (x + 0.0).into(),
    }
}

/// An array of numbers.
pub fn point(coordinates: &[f64]) -> Value {
    coordinates.iter().copied().map(number).collect()
}

/// The names of the variables, in order.
pub fn variables(problem: &Problem) -> Value {
    problem.variables().iter().map(|variable| variable.name()).collect()
}

/// A report, and how the numbers of its `.nl` file were read.
#[derive(Serialize)]
struct Read<R> {
    #[serde(flatten)]
    report: R,
    #[serde(skip_serializing_if = "Option::is_none")]
    reading: Option<Value>,
}

fn reading(rounding: &NlRounding) -> Value {
    let number = |(written, read): &(String, String)| json!({ "written": written, "read": read });
    let slack =
        |&(constraint, slack): &(usize, f64)| json!({ "constraint": constraint, "slack": slack });
    json!({
        "numbers": rounding.numbers.iter().map(number).collect::<Value>(),
        "slacks": rounding.slacks.iter().map(slack).collect::<Value>(),
    })
}

/// Writes `report` to standard output as one line, with the notes if there are any.
pub fn print(mut report: Value) -> Result<(), Failure> {
    let notes = notes::all();
    if !notes.is_empty() {
        report["notes"] = notes.into();
    }
    stream(report)
}

/// Writes a `report` that has its notes. Its long lists are never held in memory.
pub fn stream(report: impl Serialize) -> Result<(), Failure> {
    failure::write(|out| {
        serde_json::to_writer(
            &mut *out,
            &Read { report, reading: notes::rounding().map(reading) },
        )?;
        out.write_all(b"\n")
    })
}
