//! `infimum roots`.

mod job;
pub mod picture;

use crate::command::failure::{self, Failure};
use crate::command::{digits, drive, input::Input, json, limits::Limits, notes};
use crate::verify::Digits;
use crate::{Problem, RootFinder, Roots};
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(mut_arg("minimize", |arg| arg.hide(true)), mut_arg("maximize", |arg| arg.hide(true)))]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Stop cutting an undecided box at this width [default: 1e-9 of each coordinate]
    #[arg(long, value_name = "WIDTH", value_parser = failure::parse_positive)]
    x_tol: Option<f64>,
    #[command(flatten)]
    limits: Limits,
    /// Give each root to this many proved digits (needs the feature mpfr)
    #[arg(long, value_name = "N", value_parser = digits::parse)]
    digits: Option<u32>,
    #[command(flatten)]
    drive: drive::Args,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    fn finder(&self) -> RootFinder {
        let threads = match self.limits.threads.unwrap_or_else(drive::default_threads) {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        };
        let finder = RootFinder::new().threads(threads).trace(self.drive.is_traced());
        let finder = self.x_tol.into_iter().fold(finder, RootFinder::x_tol);
        let finder = self.limits.max_boxes.into_iter().fold(finder, RootFinder::max_boxes);
        finder.memory_limit(self.limits.planned_bytes()).stop_on(self.limits.stop())
    }
}

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    let problem = match args.limits.stop().guard(|| args.input.read()) {
        // The process is about to end, which frees a large problem far more quickly.
        Ok(problem) => std::mem::ManuallyDrop::new(problem?),
        Err(cause) => return args.limits.report_unread(cause, args.json, "roots", &[]),
    };
    let job = job::FindRoots { finder: args.finder(), problem: &problem, limits: &args.limits };
    args.drive.run(&job, |answer| report(args, &problem, answer))
}

fn report(args: &Args, problem: &Problem, answer: &Roots) -> Result<ExitCode, Failure> {
    if problem.objective().is_some() {
        notes::add("`infimum roots` ignores the objective");
    }
    #[cfg(not(feature = "mpfr"))]
    let digits: Option<Vec<Vec<Digits>>> = None;
    #[cfg(feature = "mpfr")]
    let digits: Option<Vec<Vec<Digits>>> = args.digits.map(|digits| {
        let refiner = crate::verify::Refiner::new(digits).cancel_on(failure::interrupt_flag());
        args.limits
            .deadline()
            .into_iter()
            .fold(refiner, |refiner, end| refiner.deadline(end))
            .roots(problem, &answer.roots)
    });
    let report = digits.iter().fold(answer.report(), |report, digits| report.digits(digits));
    match args.json {
        true => json::stream(report.notes(&notes::all()))?,
        // The notes have gone to standard error.
        false => failure::print(format_args!("{}\n", report.notes(&[])))?,
    }
    Ok(failure::exit_code(!report.is_complete()))
}
