//! The module `infimum._native`. The package's Python code checks the user's arguments and shapes
//! the results; `_native.pyi` states what it calls here.

mod answer;
mod build;
mod explore;
mod function;
mod interval;
mod problem;
mod recording;
mod rows;
mod search;
mod values;
mod worker;

use pyo3::prelude::*;
use std::{ffi::OsString, panic::catch_unwind, process::ExitCode};

/// What a Rust program exits with after a panic.
const EXIT_PANIC: u8 = 101;

/// Runs the `infimum` command, and gives its exit code.
#[pyfunction]
fn run_command(py: Python<'_>, args: Vec<OsString>) -> u8 {
    let code = py.detach(|| catch_unwind(|| infimum::command::main(args)).ok());
    // An `ExitCode` does not tell its number.
    (0..=u8::MAX).find(|&number| Some(ExitCode::from(number)) == code).unwrap_or(EXIT_PANIC)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        answer::Answer,
        explore::explore,
        interval::{apply, format_interval, parse_interval},
        problem::Problem,
        run_command,
        search::{find_roots, pave, solve},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
