//! What the [driver](crate::drive) needs to know of a solve.

use crate::drive::{self, Job, Line, Picture, scaled};
use crate::failure::Failure;
use infimum::expr::Sense;
use infimum::optimize::{Checkpoint, CheckpointError, Progress, Reason, Run};
use infimum::plot::{PlotError, SearchPlot};
use infimum::{Interval, Problem, Solution, Solver};
use std::path::Path;

pub struct Solve<'a> {
    pub solver: Solver,
    pub problem: &'a Problem,
}

impl Job for Solve<'_> {
    type Run = Run;

    fn problem(&self) -> &Problem {
        self.problem
    }

    fn start(&self) -> Result<Run, Failure> {
        Ok(self.solver.start(self.problem)?)
    }

    fn resume(&self, path: &Path) -> Result<Run, Failure> {
        self.solver.resume(self.problem, &Checkpoint::load(path)?).map_err(|error| match error {
            CheckpointError::Solve(error) => error.into(),
            error => drive::cannot_resume(path, error),
        })
    }

    fn save(checkpoint: &Checkpoint, path: &Path) -> Result<(), Failure> {
        Ok(checkpoint.save(path)?)
    }

    fn line(&self, progress: &Progress) -> Line {
        let minimum = progress.minimum;
        let optimum = if self.problem.sense() == Sense::Maximize { "max" } else { "min" };
        let gap = if minimum.is_empty() { 0.0 } else { minimum.width() };
        Line {
            elapsed: progress.elapsed,
            boxes: progress.counts.boxes,
            optimum: Some(minimum),
            proved: format!("{optimum} {minimum:.*}  gap {gap:.1e}", digits(minimum)),
            stored: format!(
                "queue {}  {}B",
                drive::count(progress.stored_boxes as f64),
                scaled(progress.stored_bytes as f64)
            ),
        }
    }

    fn draw(&self, picture: &Picture<'_>, solution: &Solution) -> Result<String, PlotError> {
        let problem = self.problem;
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
        if let Some((across, up)) = picture.pair {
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
        for &(seconds, enclosure) in picture.bounds.iter().chain([&last]) {
            plot = plot.bounds(seconds, enclosure);
        }
        plot.svg()
    }
}

/// Enough significant digits to show where the two ends differ.
fn digits(enclosure: Interval) -> usize {
    let shared = (enclosure.mag() / enclosure.width()).log10();
    (shared as usize).clamp(1, 9) + 3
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
