//! What the [driver](crate::command::drive) needs to know of a search for roots.

use crate::command::drive::{self, Job, Line, Picture, count};
use crate::command::failure::Failure;
use crate::command::limits::Limits;
use crate::plot::PlotError;
use crate::roots::{RootsCheckpoint, RootsError, RootsProgress, RootsRun};
use crate::{Problem, RootFinder, Roots};
use std::path::Path;

/// Below this, the share that is left says more than the nines of the share that is settled.
const NEARLY_SETTLED: f64 = 1e-4;

pub struct FindRoots<'a> {
    pub finder: RootFinder,
    pub problem: &'a Problem,
    pub limits: &'a Limits,
}

impl FindRoots<'_> {
    fn refusal(&self, error: RootsError) -> Failure {
        let hint = match (&error, self.problem.objective()) {
            (RootsError::NoEquation, Some(_)) => "; to optimize its objective, use `infimum solve`",
            (RootsError::NoEquation, None) if !self.problem.constraints().is_empty() => {
                "; for a point that meets the inequalities, use `infimum solve`"
            }
            (RootsError::NoEquation, None) => "; give one such as `x^2 = 2` as a constraint",
            (RootsError::Memory, _) => return self.limits.refusal(),
            _ => "",
        };
        Failure::new(format_args!("{error}{hint}"))
    }
}

impl Job for FindRoots<'_> {
    type Run = RootsRun;

    fn problem(&self) -> &Problem {
        self.problem
    }

    fn start(&self) -> Result<RootsRun, Failure> {
        self.finder.start(self.problem).map_err(|error| self.refusal(error))
    }

    fn resume(&self, path: &Path) -> Result<RootsRun, Failure> {
        self.finder.resume(self.problem, &RootsCheckpoint::load(path)?).map_err(|error| match error
        {
            RootsError::OtherProblem => drive::cannot_resume(path, error),
            error => self.refusal(error),
        })
    }

    fn save(checkpoint: &RootsCheckpoint, path: &Path) -> Result<(), Failure> {
        Ok(checkpoint.save(path)?)
    }

    fn line(&self, progress: &RootsProgress) -> Line {
        let &RootsProgress { elapsed, boxes, blocks, finished_blocks, .. } = progress;
        let block = match blocks > 1 && finished_blocks < blocks {
            true => format!("block {}/{blocks}  ", finished_blocks + 1),
            false => String::new(),
        };
        let (roots, undecided, share) = (progress.proved, progress.undecided, settled(progress));
        Line {
            elapsed,
            boxes,
            optimum: None,
            proved: format!("{block}roots {roots}  undecided {undecided}  settled {share}"),
            stored: format!(
                "boxes {}  waiting {}",
                count(boxes as f64),
                count(progress.waiting as f64)
            ),
        }
    }

    fn draw(&self, picture: &Picture<'_>, answer: &Roots) -> Result<String, PlotError> {
        super::picture::draw(self.problem, picture.chart.pair, answer)
    }
}

/// It is rounded down, so only a search that has no box left shows 100%.
fn settled(progress: &RootsProgress) -> String {
    match progress.unsettled {
        _ if progress.waiting == 0 => "100%".to_owned(),
        left @ ..NEARLY_SETTLED => format!("all but {left:.0e}"),
        left => format!("{:.2}%", ((1.0 - left) * 1e4).floor() / 100.0),
    }
}
