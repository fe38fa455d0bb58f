//! The `infimum` command, and the parts of it that the Python package shares.

mod ampl;
mod completions;
mod digits;
mod drive;
mod explore;
mod failure;
mod files;
mod input;
mod json;
mod limits;
mod notes;
mod pave;
mod range;
mod roots;
mod solve;

pub use drive::Chart;
pub use explore::{method_named, stop_reason};
pub use pave::draw as draw_paving;
pub use roots::picture::draw as draw_roots;
pub use solve::{NEAR_MISS, picture::draw as draw_search};

use clap::{Arg, CommandFactory, FromArgMatches};
use failure::Failure;
use std::{any::TypeId, ffi::OsString, process::ExitCode};

const EXAMPLES: &str = "\
Examples:
  infimum solve model.bch
  infimum solve --minimize 'x*sin(x)' --var 'x in [0, 10]'
  infimum model -AMPL      (as a solver for AMPL, Pyomo or JuMP)
  infimum -=               (its options)

Exit code: 0 for an answer, 2 for bad input, 3 if a limit stopped the run.";

/// Global optimization with proof.
#[derive(clap::Parser)]
#[command(name = "infimum", version, after_help = EXAMPLES)]
#[allow(clippy::large_enum_variant, reason = "there is only ever one")]
enum Command {
    /// Prove the global minimum of a problem, and enclose every minimizer
    Solve(solve::Args),
    /// Enclose the values that a formula takes on a box
    Range(range::Args),
    /// Enclose every solution of a system of equations
    Roots(roots::Args),
    /// Cover the points that meet the constraints with boxes, and enclose their volume
    Pave(pave::Args),
    /// Search for a minimum without proof, also of a program that has no formula
    Explore(explore::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

/// The grammar of the command line.
fn interface() -> clap::Command {
    // `--time-limit -1` should be told what is wrong with -1, not that it is an unknown flag.
    let take_negative = |arg: Arg| match arg.get_action().takes_values() && !arg.is_positional() {
        // clap does not take `-1e-6` for a number.
        true if arg.get_value_parser().type_id() == TypeId::of::<f64>() => {
            arg.allow_hyphen_values(true)
        }
        true => arg.allow_negative_numbers(true),
        false => arg,
    };
    Command::command().mut_subcommands(|subcommand| subcommand.mut_args(take_negative))
}

fn run(args: Vec<OsString>) -> Result<ExitCode, Failure> {
    if ampl::is_call(&args, interface) {
        return ampl::run(&args);
    }
    let words = std::iter::once("infimum".into()).chain(args);
    let command = Command::from_arg_matches(&interface().get_matches_from(words));
    match command.unwrap_or_else(|error| error.exit()) {
        Command::Solve(args) => solve::run(&args),
        Command::Range(args) => range::run(&args),
        Command::Roots(args) => roots::run(&args),
        Command::Pave(args) => pave::run(&args),
        Command::Explore(args) => explore::run(&args),
        Command::Completions(args) => completions::run(&args),
    }
}

/// Runs the command on the arguments after its name. It takes over the process: it catches signals,
/// keeps its notes in statics, and exits at once on bad usage.
pub fn main(args: Vec<OsString>) -> ExitCode {
    std::sync::LazyLock::force(&limits::STARTED);
    run(args).unwrap_or_else(Failure::report)
}
