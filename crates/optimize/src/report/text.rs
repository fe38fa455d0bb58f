//! The report as text.

use super::Report;
use crate::{Duals, Solution, Status};
use infimum_expr::{Relation, Sense};
use infimum_interval::Interval;
use std::fmt;

/// Text lists no more boxes, or variables in a box, than this.
const SHOWN: usize = 32;

/// Prints the [report](Solution::report).
impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report().fmt(f)
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&summary(self))?;
        let Some((minimum, minimizers)) = self.digits else { return Ok(()) };
        write!(f, "\n\nproved digits\n  value {}", minimum.relation())?;
        for (index, coordinates) in minimizers.iter().enumerate() {
            write!(f, "\nbox {}", index + 1)?;
            for (variable, x) in self.solution.problem().variables().iter().zip(coordinates) {
                write!(f, "\n  {} {}", variable.name(), x.relation())?;
            }
        }
        Ok(())
    }
}

fn summary(report: &Report<'_>) -> String {
    let (solution, problem) = (report.solution, report.solution.problem());
    let (optimum, optimizer) = match solution.sense {
        Sense::Minimize => ("minimum", "minimizer"),
        Sense::Maximize => ("maximum", "maximizer"),
    };
    let meaning = match solution.status {
        Status::Limit(limit) => {
            let cause = solution.diagnosis.as_ref().and_then(|all| all.cause.in_place_of(limit));
            format!(" ({}; the enclosures still hold)", cause.map_or(limit.to_string(), Into::into))
        }
        Status::Infeasible => " (proved: no point of the box is feasible)".to_owned(),
        Status::Unbounded => " (no finite bound; values beyond 1e300 in size)".to_owned(),
        _ => String::new(),
    };
    let has_objective = problem.objective().is_some();
    let status = match solution.status {
        Status::Optimal if !has_objective => "feasible (proved; there is no objective)",
        status => status.name(),
    };
    let mut lines = vec![format!("status   {status}{meaning}")];
    if solution.status != Status::Infeasible && has_objective {
        lines.push(format!("{optimum}  {}", solution.minimum));
    }
    let has_equalities = problem.constraints().iter().any(|one| one.relation == Relation::Equal);
    if solution.eq_tol > 0.0 && has_equalities {
        lines.push(format!("relaxed  each equality h = 0 is read as |h| <= {:e}", solution.eq_tol));
    }
    if solution.feas_tol > 0.0 && !problem.constraints().is_empty() {
        lines.push(format!("relaxed  each constraint may be violated by {:e}", solution.feas_tol));
    }
    lines.extend(report.reading.map(|reading| format!("reading  {reading}")));
    lines.extend(solution.diagnosis.iter().map(|all| format!("hint     {}", all.hint)));
    lines.extend(report.notes.iter().map(|note| format!("note     {note}")));
    let point = solution.best_point.as_ref().filter(|_| !has_objective);
    let count = if point.is_some() { 0 } else { solution.minimizers.len() };
    let names: Vec<&str> = problem.variables().iter().map(|variable| variable.name()).collect();
    let column = names.iter().take(SHOWN).map(|name| name.chars().count()).max().unwrap_or(0);
    if let Some(point) = point {
        lines.push("\na feasible point, rounded".to_owned());
        let coordinates = names.iter().zip(point).take(SHOWN);
        lines.extend(coordinates.map(|(name, x)| format!("  {name:column$} = {:?}", x + 0.0)));
        lines.extend(omitted(names.len(), "variables").map(|line| format!("  {line}")));
    }
    for (index, minimizer) in solution.minimizers.iter().enumerate().take(count.min(SHOWN)) {
        let proof = match minimizer.unique {
            true => format!(" (holds exactly one local {optimizer})"),
            false => String::new(),
        };
        lines.push(format!("\nbox {} of {count}{proof}", index + 1));
        let sides = names.iter().zip(minimizer.region.iter()).take(SHOWN);
        lines.extend(sides.map(|(name, side)| format!("  {name:column$} in {side}")));
        lines.extend(omitted(names.len(), "variables").map(|line| format!("  {line}")));
    }
    lines.extend(omitted(count, "boxes"));
    if solution.merged && count > 0 {
        lines.push("There were too many boxes to list, so some were merged.".to_owned());
    }
    lines.extend(solution.duals.iter().flat_map(dual_lines));
    let (boxes, seconds) = (solution.counts.boxes, solution.elapsed.as_secs_f64());
    lines.push(format!("\n{boxes} boxes searched in {seconds:.4} s"));
    lines.join("\n")
}

/// Constraints are numbered from 1, in the order of the problem.
fn dual_lines(duals: &Duals) -> Vec<String> {
    let kind = if duals.enclosures.is_some() { "proved" } else { "estimates" };
    let line = |index: usize| match &duals.enclosures {
        Some(all) if all[index] == Interval::ZERO => None,
        Some(all) => Some(format!("  constraint {} in {}", index + 1, all[index])),
        None if duals.values[index] == 0.0 => None,
        None => Some(format!("  constraint {} about {:.5e}", index + 1, duals.values[index])),
    };
    let mut lines: Vec<String> = (0..duals.values.len()).filter_map(line).collect();
    let count = lines.len();
    lines.truncate(SHOWN);
    lines.extend(omitted(count, "constraints").map(|line| format!("  {line}")));
    if count < duals.values.len() {
        lines.push(if count == 0 { "  all are 0" } else { "  the others are 0" }.to_owned());
    }
    lines.insert(0, format!("\ndual values ({kind})"));
    lines
}

fn omitted(count: usize, what: &str) -> Option<String> {
    (count > SHOWN).then(|| format!("and {} more {what}; --json lists all", count - SHOWN))
}
