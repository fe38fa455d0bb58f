//! The arithmetic and the text of Python's `Interval`, which is a pair of ends here.

use crate::function::Function;
use crate::worker::{contain, refusal};
use infimum::Interval;
use infimum::expr::Graph;
use pyo3::prelude::*;

pub type Ends = (f64, f64);

pub fn ends(x: Interval) -> Ends {
    (x.lo() + 0.0, x.hi() + 0.0)
}

/// Encloses the function of a recording with this name. One of one argument ignores `b`.
#[pyfunction]
pub fn apply(name: &str, a: Ends, b: Ends) -> PyResult<Ends> {
    let function = Function::named(name).ok_or_else(|| refusal(format!("no function {name}")))?;
    // By way of a graph, each function means what it means in a traced formula.
    contain(|| {
        let mut graph = Graph::new();
        let operands = [a, b].map(|(lo, hi)| graph.range(Interval::new(lo, hi)));
        let value = function.apply(&mut graph, operands);
        Ok(ends(graph.fixed_value(value).unwrap_or(Interval::ENTIRE)))
    })
}

/// Reads `0.1` or `[0.1, 2]` as the tightest interval around it.
#[pyfunction]
pub fn parse_interval(text: &str) -> PyResult<Ends> {
    contain(|| text.parse().map(ends).map_err(refusal))
}

/// Writes an interval with this many significant digits, rounded outward.
#[pyfunction]
pub fn format_interval(x: Ends, digits: u16) -> String {
    format!("{:.*}", usize::from(digits), Interval::new(x.0, x.1))
}
