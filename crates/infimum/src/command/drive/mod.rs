//! Driving a search to its end: progress, checkpoints, a picture, and ranks.

mod checkpoint;
mod launcher;
pub mod picture;
mod progress;
#[cfg(feature = "mpi")]
mod ranks;

pub use checkpoint::cannot_resume;
pub use launcher::default_threads;
pub use picture::{Chart, Picture, sampler};
pub use progress::{Line, count, scaled};

use crate::Problem;
use crate::checkpoint::LongRun;
use crate::command::failure::Failure;
use crate::plot::PlotError;
use checkpoint::Saver;
use std::path::Path;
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
    /// Work alone, even if mpirun or a like launcher started this process
    #[arg(long)]
    no_mpi: bool,
    /// After a run under mpirun, say on standard error how much the ranks sent each other
    #[cfg(feature = "mpi")]
    #[arg(long)]
    traffic: bool,
}

type Answer<J> = <<J as Job>::Run as LongRun>::Answer;

/// A problem, and what is to be found out about it.
pub trait Job {
    type Run: LongRun;

    fn problem(&self) -> &Problem;
    fn start(&self) -> Result<Self::Run, Failure>;
    fn resume(&self, path: &Path) -> Result<Self::Run, Failure>;
    fn save(checkpoint: &<Self::Run as LongRun>::Checkpoint, path: &Path) -> Result<(), Failure>;
    fn line(&self, progress: &<Self::Run as LongRun>::Progress) -> Line;
    /// The text of the SVG file.
    fn draw(&self, picture: &Picture<'_>, answer: &Answer<Self>) -> Result<String, PlotError>;
}

/// A run on one machine or on many.
trait Search<R: LongRun> {
    /// Works for a moment, and says whether the run has ended.
    fn advance(&mut self) -> Result<bool, Failure>;
    fn progress(&self) -> R::Progress;
    fn checkpoint(&mut self) -> Result<R::Checkpoint, Failure>;
}

impl<R: LongRun> Search<R> for R {
    fn advance(&mut self) -> Result<bool, Failure> {
        Ok(LongRun::advance(self).is_some())
    }

    fn progress(&self) -> R::Progress {
        LongRun::progress(self)
    }

    fn checkpoint(&mut self) -> Result<R::Checkpoint, Failure> {
        Ok(LongRun::checkpoint(self))
    }
}

impl Args {
    /// The checkpoint to go on from.
    pub fn resumed(&self) -> Option<&Path> {
        self.checkpoint.resume.as_deref()
    }

    /// Whether the search must record its boxes for a picture.
    pub fn is_traced(&self) -> bool {
        self.picture.path().is_some()
    }

    /// Does the `job`, and hands the answer to `report`.
    pub fn run<J: Job>(
        &self,
        job: &J,
        report: impl FnOnce(&Answer<J>) -> Result<ExitCode, Failure>,
    ) -> Result<ExitCode, Failure> {
        match launcher::ranks().filter(|_| !self.no_mpi) {
            #[cfg(feature = "mpi")]
            Some(_) => return ranks::run(self, job, report),
            #[cfg(not(feature = "mpi"))]
            Some(ranks @ 2..) => return Err(launcher::unsupported(ranks)),
            _ => {}
        }
        let (mut run, mut outputs) = self.prepare(job)?;
        outputs.watch(&mut run)?;
        Ok(outputs.conclude(&run.finish(), report))
    }

    /// Whatever can be refused is refused here, before the work starts.
    fn prepare<'a, J: Job>(&'a self, job: &'a J) -> Result<(J::Run, Outputs<'a, J>), Failure> {
        self.checkpoint.check_apart(self.picture.path())?;
        let saver = self.checkpoint.saver()?;
        let picture = self.picture.picture(job.problem())?;
        let mut run = self.resumed().map_or_else(|| job.start(), |path| job.resume(path))?;
        if saver.is_some() {
            run.leave_room_for_checkpoints();
        }
        Ok((run, Outputs { job, meter: self.progress.meter(), saver, picture, failure: None }))
    }
}

/// All that a run writes besides its answer.
struct Outputs<'a, J> {
    job: &'a J,
    meter: Option<progress::Meter>,
    saver: Option<Saver<'a>>,
    picture: Option<Picture<'a>>,
    /// Why the last checkpoint was not written.
    failure: Option<Failure>,
}

impl<J: Job> Outputs<'_, J> {
    /// Runs `search` to its end.
    fn watch(&mut self, search: &mut dyn Search<J::Run>) -> Result<(), Failure> {
        loop {
            let has_ended = search.advance()?;
            if self.meter.is_some() || self.picture.is_some() {
                let line = self.job.line(&search.progress());
                self.meter.iter_mut().for_each(|meter| meter.show(&line, has_ended));
                self.picture
                    .iter_mut()
                    .for_each(|picture| picture.chart.note(line.elapsed, line.optimum));
            }
            if let Some(saver) = self.saver.as_mut().filter(|saver| has_ended || saver.is_due()) {
                let checkpoint = search.checkpoint()?;
                self.meter.iter_mut().for_each(progress::Meter::clear);
                match saver.save(|path| J::save(&checkpoint, path)) {
                    Ok(()) => {}
                    Err(failure) if has_ended => self.failure = Some(failure),
                    Err(failure) => {
                        let cause = failure.message();
                        crate::command::failure::note(format_args!(
                            "warning: {cause}; the run goes on"
                        ));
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
        answer: &Answer<J>,
        report: impl FnOnce(&Answer<J>) -> Result<ExitCode, Failure>,
    ) -> ExitCode {
        let reported = report(answer).unwrap_or_else(Failure::report);
        let drawn =
            self.picture.map_or(Ok(()), |picture| picture.write(self.job.draw(&picture, answer)));
        let failures = [self.failure, drawn.err()].into_iter().flatten();
        failures.fold(reported, |_, failure| failure.report())
    }
}
