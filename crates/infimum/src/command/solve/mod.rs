//! `infimum solve`.

mod algorithm;
mod constraints;
mod digits;
mod job;
pub mod picture;
mod start;

use crate::command::failure::{self, Failure};
use crate::command::{drive, input::Input, json, limits::Limits, notes};
use crate::optimize::Checkpoint;
use crate::{Interval, Problem, Solver, Status};
use digits::Refined;
use infimum_piecewise::Switches;
use serde_json::Value;
use std::mem::ManuallyDrop;
use std::{borrow::Cow, process::ExitCode};

pub const NEAR_MISS: &str =
    "the constraints fail by no more than a few rounding errors in their numbers";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Stop once the minimum is known to within this
    #[arg(long, value_name = "TOL", default_value = "1e-6", value_parser = failure::parse_nonnegative)]
    abs_tol: f64,
    /// Or once it is known to within this fraction of its size
    #[arg(long, value_name = "TOL", default_value = "1e-6", value_parser = failure::parse_nonnegative)]
    rel_tol: f64,
    /// Go on until each minimizer box is this narrow
    #[arg(long, value_name = "WIDTH", value_parser = failure::parse_positive)]
    x_tol: Option<f64>,
    /// Stop as the papers do: once no box is wider than this, whatever the gap, with no polishing
    #[arg(long, value_name = "WIDTH", value_parser = failure::parse_positive)]
    #[arg(conflicts_with_all = ["abs_tol", "rel_tol", "x_tol"])]
    until_width: Option<f64>,
    #[command(flatten)]
    limits: Limits,
    /// A point to try first: numbers separated by commas, or a file with the JSON of a report
    #[arg(long, value_name = "POINT", allow_hyphen_values = true)]
    start: Option<String>,
    /// Give the minimum and its minimizers to this many proved digits (needs the feature mpfr)
    #[arg(long, value_name = "N", value_parser = crate::command::digits::parse)]
    digits: Option<u32>,
    #[command(flatten)]
    algorithm: algorithm::Args,
    #[command(flatten)]
    constraints: constraints::Args,
    #[command(flatten)]
    drive: drive::Args,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    /// The problem and its switches. A search that is resumed goes on under the reading that it
    /// began with.
    fn problem(&self) -> Result<(Problem, Option<Switches>), Failure> {
        let source = self.input.source()?;
        let mut reading = source.read(self.constraints.is_literal())?;
        if reading.problem.objective().is_none() && !reading.problem.is_constrained() {
            return Err(self.input.lacks_objective());
        }
        let is_plain = || reading.is_literal() && reading.problem.plain_reading().is_none();
        let solver = self.constraints.configure(Solver::new());
        if let Some(path) = self.drive.resumed()
            && !is_plain()
            && let Ok(checkpoint) = Checkpoint::load(path)
            && !solver.can_resume(&reading.problem, &checkpoint)
        {
            let mut plain = source.read(true)?;
            plain.problem = plain.problem.plain_reading().unwrap_or(plain.problem);
            if solver.can_resume(&plain.problem, &checkpoint) {
                notes::add(
                    "the checkpoint was saved under a literal reading of the problem, and the answer is \
                     about that reading; start anew for the usual one",
                );
                reading = plain;
            }
        }
        let switches = reading.switches.clone();
        Ok((reading.announce(self.hides_switches()), switches))
    }

    /// Digits belong to the boxes that they were refined from, which must then be shown as they are.
    fn hides_switches(&self) -> bool {
        self.digits.is_none()
    }

    fn solver(&self, switches: Option<&Switches>) -> Result<Solver, Failure> {
        let mut solver = Solver::new()
            .abs_tol(self.abs_tol)
            .rel_tol(self.rel_tol)
            .max_boxes(self.limits.max_boxes.unwrap_or(u64::MAX))
            .memory_limit(self.limits.planned_bytes())
            .threads(self.limits.threads.unwrap_or_else(drive::default_threads));
        if let Some(width) = self.x_tol {
            solver = solver.x_tol(width);
        }
        if let Some(width) = self.until_width {
            solver = solver.abs_tol(f64::INFINITY).x_tol(width).polish(false);
        }
        if let Some(start) = &self.start {
            let point = start::read(start)?;
            solver = solver
                .start_at(&switches.map_or_else(|| point.clone(), |all| all.complete(&point)));
        }
        Ok(self.constraints.configure(self.algorithm.configure(solver)?))
    }
}

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    let stop = args.limits.stop();
    let read = || {
        let (problem, switches) = args.problem()?;
        args.solver(switches.as_ref()).map(|solver| (problem, switches, solver))
    };
    let (problem, switches, solver) = match stop.guard(read) {
        // The process is about to end, which frees a large problem far more quickly.
        Ok(Ok((problem, switches, solver))) => {
            (ManuallyDrop::new(problem), switches, solver.stop_on(stop))
        }
        Ok(Err(failure)) => return Err(failure),
        Err(cause) => {
            let minimum = serde_json::json!(Interval::ENTIRE);
            let trivial =
                [("minimum", minimum), ("best_point", Value::Null), ("merged", false.into())];
            return args.limits.report_unread(cause, args.json, "minimizers", &trivial);
        }
    };
    let stop = (failure::interrupt_flag(), args.limits.deadline());
    let job =
        job::Solve { solver: solver.clone().trace(args.drive.is_traced()), problem: &problem };
    args.drive.run(&job, |solution| {
        if solution.near_miss {
            notes::add(format_args!("{NEAR_MISS}; --feas-tol allows for that"));
        }
        if args.until_width.is_some() && solution.status == Status::Optimal {
            notes::add(
                "with --until-width, `optimal` says that the boxes are narrow; the gap may be wide",
            );
        }
        let mut solution = Cow::Borrowed(solution);
        if let Some(switches) = switches.as_ref().filter(|_| args.hides_switches()) {
            solution = Cow::Owned(solution.into_owned().restricted_to(switches.stated()));
        }
        let refined =
            args.digits.and_then(|count| Refined::of(count, &solver, solution.to_mut(), stop));
        if let Some(refined) = &refined {
            solver.tighten(solution.to_mut(), refined.enclosure());
        }
        let report =
            refined.iter().fold(solution.report(), |report, refined| refined.add_to(report));
        if args.json {
            notes::add_rounding("--literal");
            json::stream(report.notes(&notes::all()))?;
        } else {
            let reading = notes::rounding().map(|rounding| format!("{rounding}; see --literal"));
            // The notes have gone to standard error.
            failure::print(format_args!("{}\n", report.notes(&[]).reading(reading.as_deref())))?;
        }
        Ok(failure::exit_code(matches!(solution.status, Status::Limit(_))))
    })
}
