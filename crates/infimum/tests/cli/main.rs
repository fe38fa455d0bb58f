//! The `infimum` command, run as a user runs it.

#![cfg(feature = "cli")]

mod algorithm;
mod constraints;
mod explore;
mod files;
mod input;
mod library;
mod limits;
mod long_roots;
mod long_runs;
mod manual;
mod meaning;
mod mpi;
mod pave;
mod powers;
mod range;
mod roots;
mod solve;
mod start;

use serde_json::Value;
use std::process::{Command, Output};

/// The command, started in the root of the repository.
fn infimum(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_infimum"));
    command.args(args).current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."));
    command
}

/// The JSON of a run that has an answer.
#[track_caller]
fn answer(command: &mut Command) -> Value {
    let Output { status, stdout, stderr } = command.arg("--json").output().unwrap();
    assert!(status.success(), "{}", String::from_utf8_lossy(&stderr));
    serde_json::from_slice(&stdout).unwrap()
}

/// The message of a run that is refused.
#[track_caller]
fn refusal(command: &mut Command) -> String {
    let Output { status, stdout, stderr } = command.output().unwrap();
    let message = String::from_utf8(stderr).unwrap();
    assert_eq!((status.code(), stdout.len()), (Some(2), 0), "{message}");
    message
}
