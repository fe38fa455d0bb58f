//! The pieces of JSON output that the subcommands share.

use crate::failure::{self, Failure, Output};
use crate::{notes, reading};
use infimum_expr::Problem;
use infimum_interval::Interval;
use serde::{Serialize, Serializer};
use serde_json::Value;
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
pub fn print(report: Value) -> Result<(), Failure> {
    Report::new(report).print()
}

type Writer<'a> = Box<dyn Fn(&mut Output) -> serde_json::Result<()> + 'a>;

/// A report whose long lists are written as they are made, and never held in memory.
pub struct Report<'a> {
    pub fields: Value,
    lists: Vec<(&'static str, Writer<'a>)>,
}

impl<'a> Report<'a> {
    pub fn new(fields: Value) -> Self {
        Self { fields, lists: Vec::new() }
    }

    /// Sets or replaces a field.
    pub fn list(&mut self, name: &'static str, list: impl Serialize + 'a) {
        self.fields[name] = Value::Null;
        self.lists.push((name, Box::new(move |out| serde_json::to_writer(out, &list))));
    }

    pub fn print(mut self) -> Result<(), Failure> {
        if let Some(rounding) = notes::rounding() {
            self.fields["reading"] = reading::json(rounding);
        }
        let notes = notes::all();
        if !notes.is_empty() {
            self.fields["notes"] = notes.into();
        }
        failure::write(|out| {
            for (index, (name, value)) in self.fields.as_object().into_iter().flatten().enumerate()
            {
                write!(out, "{}{}:", if index == 0 { '{' } else { ',' }, Value::from(&name[..]))?;
                match self.lists.iter().rfind(|(own, _)| own == name) {
                    Some((_, write)) => write(out)?,
                    None => serde_json::to_writer(&mut *out, value)?,
                }
            }
            out.write_all(b"}\n")
        })
    }
}

/// An array of what the iterator gives.
pub struct List<I>(pub I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for List<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

/// Like [`variables`], for a [`Report::list`].
pub fn names(problem: &Problem) -> impl Serialize {
    List(problem.variables().iter().map(|variable| variable.name()))
}

/// A box of an answer, and the digits of its coordinates if there are any.
#[derive(Serialize)]
pub struct Entry<'a> {
    #[serde(rename = "box", serialize_with = "sides")]
    pub region: &'a [Interval],
    pub unique: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub digits: Option<Value>,
}

fn sides<S: Serializer>(region: &[Interval], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(region.iter().map(|side| [side.lo(), side.hi()].map(number)))
}
