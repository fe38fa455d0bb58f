//! `--plot` of a solve.

use crate::command::drive::{self, Chart};
use crate::expr::Sense;
use crate::optimize::Reason;
use crate::plot::{PlotError, SearchPlot};
use crate::{Problem, Solution};

/// Draws the boxes of the solution's trace, and how the bounds moved.
pub fn draw(problem: &Problem, chart: &Chart, solution: &Solution) -> Result<String, PlotError> {
    let optimum = if solution.sense == Sense::Maximize { "Maximum" } else { "Minimum" };
    let title = match solution.minimum.is_empty() {
        true => "No point is feasible".to_owned(),
        false => format!("{optimum} in {:.10}", solution.minimum),
    };
    let mut plot = SearchPlot::new(&problem.outer_box())
        .title(&title)
        .names(problem.variables().iter().map(|variable| variable.name()));
    if let Some(objective) = problem.objective() {
        plot = plot.function(drive::sampler(problem, objective));
    }
    if let Some((across, up)) = chart.pair {
        plot = plot.pair(across, up);
    }
    if let Some(point) = &solution.best_point {
        plot = plot.best_point(point);
    }
    if let Some(trace) = &solution.trace {
        for discarded in &trace.discarded {
            plot = plot.removed(test_name(discarded.reason), &discarded.sides);
        }
        plot = trace.remaining.iter().fold(plot, |plot, sides| plot.remaining(sides));
    }
    let last = (solution.elapsed.as_secs_f64(), solution.minimum);
    for &(seconds, enclosure) in chart.bounds.iter().chain([&last]) {
        plot = plot.bounds(seconds, enclosure);
    }
    plot.svg()
}

fn test_name(reason: Reason) -> &'static str {
    match reason {
        Reason::Bound => "bound",
        Reason::Infeasible => "infeasible",
        Reason::Monotonicity => "monotonicity",
        Reason::Concavity => "concavity",
        Reason::Newton => "Newton",
        _ => "contraction",
    }
}
