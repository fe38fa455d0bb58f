//! What the [driver](crate::command::drive) needs to know of a solve.

use crate::command::drive::{self, Job, Line, Picture, scaled};
use crate::command::failure::Failure;
use crate::expr::Sense;
use crate::optimize::{Checkpoint, CheckpointError, Progress, Run};
use crate::plot::PlotError;
use crate::{Interval, Problem, Solution, Solver};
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
        super::picture::draw(self.problem, &picture.chart, solution)
    }
}

/// Enough significant digits to show where the two ends differ.
fn digits(enclosure: Interval) -> usize {
    let shared = (enclosure.mag() / enclosure.width()).log10();
    (shared as usize).clamp(1, 9) + 3
}
