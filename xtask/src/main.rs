//! Development tasks of the workspace.

mod bench;
mod conformance;
mod limits;
mod resume;
mod tables;

use clap::Parser;
use std::process::ExitCode;

/// What a task returns; the error is printed for the user.
type Outcome = Result<(), Box<dyn std::error::Error>>;

#[derive(Parser)]
#[command(name = "cargo xtask", about = "Development tasks of Infimum")]
enum Task {
    /// Solve a folder of problems, check every answer, and compare with other solvers
    Bench(bench::Args),
    /// Check the interval operations against a folder of ITF1788 test vectors
    Conformance(conformance::Args),
    /// Check that the command keeps to its limits of time and memory on a folder of problems
    Limits(limits::Args),
    /// Recompute the papers' tables and figures
    PaperTables(tables::Args),
    /// Check that the checkpoints of released versions still resume
    Resume(resume::Args),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Bench(args) => bench::run(&args),
        Task::Conformance(args) => conformance::run(&args),
        Task::Limits(args) => limits::run(&args),
        Task::PaperTables(args) => tables::run(&args),
        Task::Resume(args) => resume::run(&args),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
