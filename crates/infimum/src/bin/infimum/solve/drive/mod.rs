//! Driving a solve to its end: progress, checkpoints, a picture, and ranks.

mod checkpoint;
mod launcher;
mod picture;
mod progress;
#[cfg(feature = "mpi")]
mod ranks;

pub use launcher::default_threads;

use crate::failure::Failure;
use checkpoint::Saver;
use infimum::optimize::{Checkpoint, Progress, Run};
use infimum::{Problem, Solution, Solver};
use picture::Picture;
use std::process::ExitCode;

#[derive(clap::Args)]
#[group(id = "drive_options")]
pub struct Args {
    #[command(flatten)]
    progress: progress::Args,
    #[command(flatten)]
    checkpoint: checkpoint::Args,
    #[command(flatten)]
    picture: picture::Args,
    /// Solve alone, even if mpirun or a like launcher started this process
    #[arg(long)]
    no_mpi: bool,
    /// After a run under mpirun, say on standard error how much the ranks sent each other
    #[cfg(feature = "mpi")]
    #[arg(long)]
    traffic: bool,
}

/// A solve on one machine or on many.
trait Search {
    /// Works for a moment, and says whether the solve has ended.
    fn advance(&mut self) -> Result<bool, Failure>;
    fn progress(&self) -> Progress;
    fn checkpoint(&mut self) -> Result<Checkpoint, Failure>;
}

impl Search for Run {
    fn advance(&mut self) -> Result<bool, Failure> {
        Ok(Run::advance(self).is_some())
    }

    fn progress(&self) -> Progress {
        Run::progress(self)
    }

    fn checkpoint(&mut self) -> Result<Checkpoint, Failure> {
        Ok(Run::checkpoint(self))
    }
}

impl Args {
    pub fn resumes(&self) -> bool {
        self.checkpoint.resume.is_some()
    }

    /// The checkpoint to go on from, if there is one and this process can read it.
    pub fn resumed(&self) -> Option<Checkpoint> {
        Checkpoint::load(self.checkpoint.resume.as_ref()?).ok()
    }

    /// Solves `problem`, and hands the answer to `report`.
    pub fn solve(
        &self,
        solver: Solver,
        problem: &Problem,
        report: impl FnOnce(&Solution) -> Result<ExitCode, Failure>,
    ) -> Result<ExitCode, Failure> {
        let solver = solver.trace(self.picture.is_wanted());
        match launcher::ranks().filter(|_| !self.no_mpi) {
            #[cfg(feature = "mpi")]
            Some(_) => return ranks::solve(self, &solver, problem, report),
            #[cfg(not(feature = "mpi"))]
            Some(ranks @ 2..) => return Err(launcher::unsupported(ranks)),
            _ => {}
        }
        let (mut run, mut outputs) = self.prepare(&solver, problem)?;
        outputs.watch(&mut run)?;
        Ok(outputs.conclude(&run.finish(), report))
    }

    /// Whatever can be refused is refused here, before the work starts.
    fn prepare<'a>(
        &'a self,
        solver: &Solver,
        problem: &'a Problem,
    ) -> Result<(Run, Outputs<'a>), Failure> {
        self.checkpoint.check_apart(self.picture.path())?;
        let saver = self.checkpoint.saver()?;
        let picture = self.picture.picture(problem)?;
        let mut run = self.checkpoint.start(solver, problem)?;
        if saver.is_some() {
            run.leave_room_for_checkpoints();
        }
        Ok((run, Outputs { meter: self.progress.meter(problem), saver, picture, failure: None }))
    }
}

/// All that a solve writes besides its answer.
struct Outputs<'a> {
    meter: Option<progress::Meter>,
    saver: Option<Saver<'a>>,
    picture: Option<Picture<'a>>,
    /// Why the last checkpoint was not written.
    failure: Option<Failure>,
}

impl Outputs<'_> {
    /// Runs `search` to its end.
    fn watch(&mut self, search: &mut dyn Search) -> Result<(), Failure> {
        loop {
            let has_ended = search.advance()?;
            if self.meter.is_some() || self.picture.is_some() {
                let progress = search.progress();
                self.meter.iter_mut().for_each(|meter| meter.show(&progress, has_ended));
                self.picture.iter_mut().for_each(|picture| picture.note(&progress));
            }
            if let Some(saver) = self.saver.as_mut().filter(|saver| has_ended || saver.is_due()) {
                let checkpoint = search.checkpoint()?;
                self.meter.iter_mut().for_each(progress::Meter::clear);
                match saver.save(&checkpoint) {
                    Ok(()) => {}
                    Err(failure) if has_ended => self.failure = Some(failure),
                    Err(failure) => {
                        let cause = failure.message();
                        crate::failure::note(format_args!("warning: {cause}; the run goes on"));
                    }
                }
            }
            if has_ended {
                return Ok(());
            }
        }
    }

    /// A file that cannot be written is an error, but does not cost the user the answer.
    fn conclude(
        self,
        solution: &Solution,
        report: impl FnOnce(&Solution) -> Result<ExitCode, Failure>,
    ) -> ExitCode {
        let reported = report(solution).unwrap_or_else(Failure::report);
        let drawn = self.picture.map_or(Ok(()), |picture| picture.draw(solution));
        let failures = [self.failure, drawn.err()].into_iter().flatten();
        failures.fold(reported, |_, failure| failure.report())
    }
}
