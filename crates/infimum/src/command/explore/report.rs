//! The findings as text and as JSON. Neither may read like a proof.

use super::Args;
use crate::command::json;
use infimum_blackbox::{Candidate, Findings, Stop};
use infimum_expr::{Problem, Sense};
use serde_json::{Value, json};
use std::fmt::{self, Display};
use std::time::Duration;

/// The text lists this many local optima. The JSON has them all.
const LISTED: usize = 10;

pub struct Report<'a> {
    pub args: &'a Args,
    pub problem: &'a Problem,
    pub findings: &'a Findings,
    /// What went wrong with the external program.
    pub fault: Option<&'a str>,
}

impl Report<'_> {
    fn is_maximum(&self) -> bool {
        self.problem.sense() == Sense::Maximize
    }

    /// The value of the objective as the user wrote it.
    fn value(&self, candidate: &Candidate) -> f64 {
        if self.is_maximum() { 0.0 - candidate.value } else { candidate.value }
    }

    fn reason(&self) -> (&'static str, &'static str) {
        match self.fault {
            Some(_) => ("error", "the program failed"),
            None => stop_reason(self.findings.stop),
        }
    }

    pub fn json(&self, elapsed: Duration) -> Value {
        let Findings { best, minima, evaluations, gradients, boxes, .. } = self.findings;
        let minimum = |found: &Candidate| json!({ "value": json::number(self.value(found)), "point": json::point(&found.point) });
        json!({
            "format": 1,
            "status": "unproved",
            "reason": self.reason().0,
            "error": self.fault,
            "method": self.args.method_name(),
            "seed": self.args.seed,
            "sense": if self.is_maximum() { "maximize" } else { "minimize" },
            "variables": json::variables(self.problem),
            "best_value": best.as_ref().map(|best| json::number(self.value(best))),
            "best_point": best.as_ref().map(|best| json::point(&best.point)),
            "minima": minima.iter().map(minimum).collect::<Value>(),
            "stats": {
                "evaluations": evaluations,
                "gradients": gradients,
                "boxes": boxes,
                "seconds": elapsed.as_secs_f64(),
            },
        })
    }
}

/// Why a search ended: a word for JSON, and a phrase.
pub fn stop_reason(stop: Stop) -> (&'static str, &'static str) {
    match stop {
        Stop::Evaluations => ("evaluations", "the evaluations are spent"),
        Stop::Time => ("time", "the time is up"),
        Stop::Boxes => ("boxes", "no more boxes may be stored"),
        Stop::Exhausted => ("exhausted", "the method has nothing left to try"),
        _ => ("interrupted", "interrupted"),
    }
}

impl Display for Report<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Findings { best, minima, evaluations, gradients, .. } = self.findings;
        let (better, optima) =
            if self.is_maximum() { ("higher", "maxima") } else { ("lower", "minima") };
        match best {
            None => writeln!(out, "No value was found. That proves nothing.")?,
            Some(best) => {
                writeln!(
                    out,
                    "Best value found: {:?} (not proved: a {better} one may exist)",
                    self.value(best)
                )?;
                for (variable, x) in self.problem.variables().iter().zip(&best.point) {
                    writeln!(out, "  {} = {x:?}", variable.name())?;
                }
            }
        }
        if !minima.is_empty() {
            writeln!(out, "Local {optima} found: {}", minima.len())?;
        }
        for minimum in minima.iter().take(LISTED) {
            let point: Vec<String> = minimum.point.iter().map(|&x| rounded(x, 6)).collect();
            writeln!(out, "  {} at ({})", rounded(self.value(minimum), 10), point.join(", "))?;
        }
        if minima.len() > LISTED {
            writeln!(out, "  and {} more, which --json lists", minima.len() - LISTED)?;
        }
        writeln!(
            out,
            "Stopped after {evaluations} evaluations and {gradients} gradients: {}.",
            self.reason().1
        )
    }
}

/// `x` to this many significant digits, without trailing zeros.
fn rounded(x: f64, digits: usize) -> String {
    format!("{:?}", format!("{x:.*e}", digits - 1).parse().unwrap_or(x))
}
