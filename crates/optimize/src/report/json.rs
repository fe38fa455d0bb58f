//! The report as JSON, in format 1.

use super::Report;
use crate::{Diagnosis, Factor, Minimizer, Solution, Status};
use infimum_expr::{Sense, Variable};
use infimum_verify::Digits;
use infimum_verify::json::{Entry, List};
use serde::ser::{Serialize, SerializeMap, Serializer};

#[derive(serde::Serialize)]
struct Group<'a, B> {
    variables: &'a [usize],
    minimizers: B,
}

#[derive(serde::Serialize)]
struct Stats {
    boxes: u64,
    seconds: f64,
    boxes_left: usize,
    cuts: u64,
    values: u64,
    gradients: u64,
    hessians: u64,
    points: u64,
}

impl Stats {
    fn of(&Solution { counts, elapsed, boxes_left, .. }: &Solution) -> Self {
        let crate::Counts { boxes, cuts, values, gradients, hessians, points, .. } = counts;
        Self {
            boxes,
            seconds: elapsed.as_secs_f64(),
            boxes_left,
            cuts,
            values,
            gradients,
            hessians,
            points,
        }
    }
}

fn boxes<'a>(minimizers: &'a [Minimizer], digits: &'a [Vec<Digits>]) -> impl Serialize {
    List(minimizers.iter().enumerate().map(|(index, one)| Entry {
        region: &one.region,
        unique: one.unique,
        digits: digits.get(index),
    }))
}

fn group(factor: &Factor) -> impl Serialize {
    Group { variables: &factor.variables, minimizers: boxes(&factor.minimizers, &[]) }
}

/// Gives the [report](Solution::report).
impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.report().serialize(serializer)
    }
}

impl Serialize for Report<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (solution, mut map) = (self.solution, serializer.serialize_map(None)?);
        map.serialize_entry("format", &1)?;
        map.serialize_entry("status", solution.status.name())?;
        if let Status::Limit(limit) = solution.status {
            map.serialize_entry("reason", limit.name())?;
        }
        if let Some(Diagnosis { cause, variables, hint, .. }) = &solution.diagnosis {
            let name = |&index: &usize| solution.problem().variables()[index].name();
            map.serialize_entry("cause", cause.name())?;
            map.serialize_entry("cause_variables", &List(variables.iter().map(name)))?;
            map.serialize_entry("hint", hint)?;
        }
        for (name, tolerance) in [("eq_tol", solution.eq_tol), ("feas_tol", solution.feas_tol)] {
            if tolerance > 0.0 {
                map.serialize_entry(name, &tolerance)?;
            }
        }
        map.serialize_entry(
            "variables",
            &List(solution.problem().variables().iter().map(Variable::name)),
        )?;
        map.serialize_entry("minimum", &solution.minimum)?;
        if solution.sense == Sense::Maximize {
            map.serialize_entry("sense", "maximize")?;
            map.serialize_entry("maximum", &solution.minimum)?;
        }
        // The sign of a zero means nothing here.
        let point = solution.best_point.as_ref().map(|point| List(point.iter().map(|x| x + 0.0)));
        map.serialize_entry("best_point", &point)?;
        let (minimum, digits) = self.digits.unzip();
        map.serialize_entry("minimizers", &boxes(&solution.minimizers, digits.unwrap_or(&[])))?;
        map.serialize_entry("merged", &solution.merged)?;
        if solution.merged && !solution.factors.is_empty() {
            map.serialize_entry("factors", &List(solution.factors.iter().map(group)))?;
        }
        if let Some(duals) = &solution.duals {
            map.serialize_entry("duals", &duals.values)?;
            map.serialize_entry("dual_enclosures", &duals.enclosures)?;
        }
        map.serialize_entry("stats", &Stats::of(solution))?;
        minimum.iter().try_for_each(|minimum| map.serialize_entry("digits", minimum))?;
        if !self.notes.is_empty() {
            map.serialize_entry("notes", self.notes)?;
        }
        map.end()
    }
}
