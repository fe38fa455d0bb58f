//! The pieces of JSON output that the subcommands share.

use crate::failure::{self, Failure};
use crate::{notes, reading};
use infimum_expr::Problem;
use infimum_interval::Interval;
use serde_json::Value;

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

/// `[lower, upper]`, or null if `x` is empty.
pub fn interval(x: Interval) -> Value {
    if x.is_empty() { Value::Null } else { point(&[x.lo(), x.hi()]) }
}

/// An array of intervals.
pub fn interval_box(sides: &[Interval]) -> Value {
    sides.iter().copied().map(interval).collect()
}

/// The names of the variables, in order.
pub fn variables(problem: &Problem) -> Value {
    problem.variables().iter().map(|variable| variable.name()).collect()
}

/// Writes `report` to standard output as one line, with the notes if there are any.
pub fn print(mut report: Value) -> Result<(), Failure> {
    if let Some(rounding) = notes::rounding() {
        report["reading"] = reading::json(rounding);
    }
    let notes = notes::all();
    if !notes.is_empty() {
        report["notes"] = notes.into();
    }
    failure::print(format_args!("{report}\n"))
}
