//! A run under mpirun. Rank 0 alone reads checkpoints, writes files and reports.

use super::{Answer, Args, Job, Search};
use crate::checkpoint::LongRun;
use crate::command::failure::{self, Failure};
use infimum_mpi::{Leader, Mpi, Transport, dismiss, serve};
use std::process::ExitCode;

impl<R: LongRun> Search<R> for Leader<'_, Mpi, R> {
    fn advance(&mut self) -> Result<bool, Failure> {
        Ok(Leader::advance(self)?.is_some())
    }

    fn progress(&self) -> R::Progress {
        Leader::progress(self)
    }

    fn checkpoint(&mut self) -> Result<R::Checkpoint, Failure> {
        Ok(Leader::checkpoint(self)?)
    }
}

pub fn run<J: Job>(
    args: &Args,
    job: &J,
    report: impl FnOnce(&Answer<J>) -> Result<ExitCode, Failure>,
) -> Result<ExitCode, Failure> {
    // mpirun follows SIGTERM with SIGKILL within seconds, but it only passes SIGUSR1 on.
    signal_hook::flag::register(signal_hook::consts::SIGUSR1, failure::interrupt_flag())?;
    let mut mpi = Mpi::init()?;
    let outcome = match mpi.rank() {
        0 => lead(args, job, &mut mpi, report),
        _ => help(job, &mut mpi),
    };
    match outcome {
        Ok(code) => {
            mpi.finalize();
            Ok(code)
        }
        // Dropping `mpi` aborts the job, so the message must come first.
        Err(failure) => Ok(failure.report()),
    }
}

fn help(job: &impl Job, mpi: &mut Mpi) -> Result<ExitCode, Failure> {
    serve(mpi, job.start()?)?;
    Ok(ExitCode::SUCCESS)
}

fn lead<J: Job>(
    args: &Args,
    job: &J,
    mpi: &mut Mpi,
    report: impl FnOnce(&Answer<J>) -> Result<ExitCode, Failure>,
) -> Result<ExitCode, Failure> {
    let (run, mut outputs) = match args.prepare(job) {
        Ok(prepared) => prepared,
        Err(failure) => {
            dismiss(mpi)?;
            return Ok(failure.report());
        }
    };
    let ranks = mpi.size();
    let mut leader = Leader::new(mpi, run);
    outputs.watch(&mut leader)?;
    let seconds = job.line(&leader.progress()).elapsed.as_secs_f64();
    let (answer, traffic) = leader.finish()?;
    if args.traffic {
        let (rounds, messages, bytes) = (traffic.rounds, traffic.messages, traffic.bytes);
        failure::note(format_args!(
            "traffic: {ranks} ranks, {rounds} rounds, {messages} messages, {bytes} bytes in {seconds:.3} s"
        ));
    }
    Ok(outputs.conclude(&answer, report))
}
