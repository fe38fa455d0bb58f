//! The answer of `solve`, as JSON and as text.

use crate::json::{self, Entry, List, Report};
use crate::{notes, reading};
use infimum::expr::{NodeId, Relation, Sense, Tape};
use infimum::optimize::{Factor, Limit, Minimizer};
use infimum::{Problem, Solution, Status};
use serde::Serialize;
use serde_json::json;

/// Text lists no more boxes, or variables in a box, than this.
const SHOWN: usize = 32;

fn status_name(status: Status) -> &'static str {
    match status {
        Status::Optimal => "optimal",
        Status::Infeasible => "infeasible",
        Status::Unbounded => "unbounded",
        _ => "limit",
    }
}

/// The name of the limit that was reached, and what it means.
fn reason(status: Status) -> Option<(&'static str, Limit)> {
    let Status::Limit(limit) = status else { return None };
    let name = match limit {
        Limit::Time => "time",
        Limit::Boxes => "boxes",
        Limit::Memory => "memory",
        Limit::Precision => "precision",
        Limit::Feasibility => "feasibility",
        _ => "interrupted",
    };
    Some((name, limit))
}

fn has_equalities(problem: &Problem) -> bool {
    problem.constraints().iter().any(|constraint| constraint.relation == Relation::Equal)
}

/// Whether the search is stuck where a strict inequality may just fail.
fn is_at_strict_bound(problem: &Problem, solution: &Solution) -> bool {
    let strict = problem.constraints().iter().filter(|constraint| constraint.strict);
    let bodies: Vec<NodeId> = strict.map(|constraint| constraint.body).collect();
    let tape = Tape::new(problem.graph(), problem.variables().len(), &bodies);
    let may_fail =
        |one: &Minimizer| tape.eval(&one.region).iter().any(|body| body.hi() >= solution.feas_tol);
    matches!(solution.status, Status::Limit(Limit::Feasibility | Limit::Precision))
        && solution.minimizers.iter().any(may_fail)
}

/// What to try when no proof of feasibility was found.
fn hint(problem: &Problem, solution: &Solution) -> Option<&'static str> {
    let (_, limit) = reason(solution.status)?;
    if is_at_strict_bound(problem, solution) {
        return Some(
            "a point that a strict inequality excludes cannot be told from its neighbours; leave \
             a margin, as in x >= 1e-9 for x > 0",
        );
    } else if solution.feas_tol > 0.0 {
        return (limit == Limit::Feasibility).then_some("try a larger --feas-tol");
    }
    match (limit == Limit::Feasibility, has_equalities(problem)) {
        (true, false) => Some(
            "the inequalities may leave no room for rounding errors; loosen them with --feas-tol, or \
             write those that must be tight as equalities and use --eq-tol",
        ),
        (true, true) if solution.eq_tol > 0.0 => Some("try a larger --eq-tol"),
        (unproved, true)
            if solution.eq_tol == 0.0 && (unproved || solution.best_point.is_none()) =>
        {
            Some("equalities are exact; --eq-tol 1e-8 relaxes them to |h| <= 1e-8")
        }
        _ => None,
    }
}

fn boxes(minimizers: &[Minimizer]) -> impl Serialize {
    List(minimizers.iter().map(|one| Entry {
        region: &one.region,
        unique: one.unique,
        digits: None,
    }))
}

#[derive(Serialize)]
struct Group<'a, B> {
    variables: &'a [usize],
    minimizers: B,
}

pub fn json<'a>(problem: &'a Problem, solution: &'a Solution) -> Report<'a> {
    let mut report = json!({ "format": 1, "status": status_name(solution.status) });
    if let Some((name, _)) = reason(solution.status) {
        report["reason"] = name.into();
    }
    if let Some(hint) = hint(problem, solution) {
        report["hint"] = hint.into();
    }
    if solution.eq_tol > 0.0 {
        report["eq_tol"] = solution.eq_tol.into();
    }
    if solution.feas_tol > 0.0 {
        report["feas_tol"] = solution.feas_tol.into();
    }
    let mut report = Report::new(report);
    report.list("variables", json::names(problem));
    report.fields["minimum"] = json::interval(solution.minimum);
    if solution.sense == Sense::Maximize {
        report.fields["sense"] = "maximize".into();
        report.fields["maximum"] = json::interval(solution.minimum);
    }
    let point =
        solution.best_point.as_ref().map(|point| List(point.iter().copied().map(json::number)));
    report.list("best_point", point);
    report.list("minimizers", boxes(&solution.minimizers));
    report.fields["merged"] = solution.merged.into();
    if solution.merged && !solution.factors.is_empty() {
        let group = |factor: &'a Factor| Group {
            variables: &factor.variables,
            minimizers: boxes(&factor.minimizers),
        };
        report.list("factors", List(solution.factors.iter().map(group)));
    }
    let counts = solution.counts;
    report.fields["stats"] = json!({
        "boxes": counts.boxes,
        "seconds": solution.elapsed.as_secs_f64(),
        "boxes_left": solution.boxes_left,
        "values": counts.values,
        "gradients": counts.gradients,
        "hessians": counts.hessians,
        "points": counts.points,
    });
    report
}

pub fn text(problem: &Problem, solution: &Solution) -> String {
    let (optimum, optimizer) = match solution.sense {
        Sense::Minimize => ("minimum", "minimizer"),
        Sense::Maximize => ("maximum", "maximizer"),
    };
    let meaning = match (solution.status, reason(solution.status)) {
        (_, Some((_, meaning))) => format!(" ({meaning}; the enclosures still hold)"),
        (Status::Infeasible, _) => " (proved: no point of the box is feasible)".to_owned(),
        (Status::Unbounded, _) => " (no finite bound; values beyond 1e300 in size)".to_owned(),
        _ => String::new(),
    };
    let has_objective = problem.objective().is_some();
    let status = match solution.status {
        Status::Optimal if !has_objective => "feasible (proved; there is no objective)",
        status => status_name(status),
    };
    let mut lines = vec![format!("status   {status}{meaning}")];
    if solution.status != Status::Infeasible && has_objective {
        lines.push(format!("{optimum}  {}", solution.minimum));
    }
    if solution.eq_tol > 0.0 && has_equalities(problem) {
        lines.push(format!("relaxed  each equality h = 0 is read as |h| <= {:e}", solution.eq_tol));
    }
    if solution.feas_tol > 0.0 && !problem.constraints().is_empty() {
        lines.push(format!("relaxed  each constraint may be violated by {:e}", solution.feas_tol));
    }
    lines.extend(
        notes::rounding()
            .and_then(reading::text)
            .map(|text| format!("reading  {text}; see --literal")),
    );
    lines.extend(hint(problem, solution).map(|hint| format!("hint     {hint}")));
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
    let (boxes, seconds) = (solution.counts.boxes, solution.elapsed.as_secs_f64());
    lines.push(format!("\n{boxes} boxes searched in {seconds:.4} s\n"));
    lines.join("\n")
}

fn omitted(count: usize, what: &str) -> Option<String> {
    (count > SHOWN).then(|| format!("and {} more {what}; --json lists all", count - SHOWN))
}
