//! How a run ends: errors, exit codes, output that may fail, bad option values and signals.

use signal_hook::consts::{SIGINT, SIGTERM};
use std::io::{self, Write};
use std::sync::{Arc, LazyLock, atomic::AtomicBool};
use std::{fmt::Display, process::ExitCode, time::Duration};

/// The exit code for bad input, and for output that cannot be written.
const EXIT_FAILURE: u8 = 2;
/// The exit code when a limit stopped the run, and the answer is valid but not complete.
pub const EXIT_LIMIT: u8 = 3;

const MAX_THREADS: usize = 4096;
/// A century: a deadline further off could overflow the clock.
const MAX_SECONDS: f64 = 3.2e9;

/// Why there is no answer. `?` makes one from any error.
#[derive(Debug)]
pub struct Failure(String);

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self(message.to_string())
    }

    pub fn message(&self) -> &str {
        &self.0
    }

    /// Writes the message to standard error.
    pub fn report(self) -> ExitCode {
        note(format_args!("error: {}", self.message()));
        ExitCode::from(EXIT_FAILURE)
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::new(error)
    }
}

/// The exit code of a run that has an answer.
pub fn exit_code(hit_limit: bool) -> ExitCode {
    if hit_limit { ExitCode::from(EXIT_LIMIT) } else { ExitCode::SUCCESS }
}

pub type Output = io::BufWriter<io::StdoutLock<'static>>;

/// Writes to standard output, adding no line end. A reader that has left, as `head` does, is no error.
pub fn print(text: impl Display) -> Result<(), Failure> {
    write(|stdout| stdout.write_all(text.to_string().as_bytes()))
}

/// Like [`print`], for output that is too long to hold in memory.
pub fn write(write: impl FnOnce(&mut Output) -> io::Result<()>) -> Result<(), Failure> {
    let mut stdout = io::BufWriter::with_capacity(64 << 10, io::stdout().lock());
    match write(&mut stdout).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. If that fails there is nowhere to say so.
pub fn note(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// The flag that Ctrl-C and SIGTERM set from the first call on, instead of ending the process.
pub fn interrupt_flag() -> Arc<AtomicBool> {
    static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(catch_signals);
    FLAG.clone()
}

fn catch_signals() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        if let Err(error) = signal_hook::flag::register(signal, Arc::clone(&flag)) {
            note(format_args!("warning: signal {signal} will end the run with no answer: {error}"));
        }
    }
    flag
}

fn number(text: &str, is_valid: fn(f64) -> bool, wanted: &str) -> Result<f64, String> {
    text.trim().parse().ok().filter(|&x| is_valid(x)).ok_or_else(|| format!("expected {wanted}"))
}

/// A value parser for finite numbers above zero.
pub fn parse_positive(text: &str) -> Result<f64, String> {
    number(text, |x| x > 0.0 && x.is_finite(), "a number above 0, such as 1e-6")
}

/// A value parser for finite numbers from zero up.
pub fn parse_nonnegative(text: &str) -> Result<f64, String> {
    number(text, |x| x >= 0.0 && x.is_finite(), "a number that is 0 or more, such as 1e-6")
}

/// A value parser for `--time-limit`.
pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = number(text, |x| x >= 0.0, "a number of seconds, such as 10 or 0.5")?;
    Ok(Duration::from_secs_f64(seconds.abs().min(MAX_SECONDS)))
}

/// A value parser for `--threads`.
pub fn parse_threads(text: &str) -> Result<usize, String> {
    let threads = text.trim().parse().ok().filter(|threads| (1..=MAX_THREADS).contains(threads));
    threads.ok_or_else(|| format!("expected a whole number from 1 to {MAX_THREADS}"))
}

/// A value parser for counts above zero, which may be written as `1e6`.
pub fn parse_count(text: &str) -> Result<u64, String> {
    let is_count = |x: f64| x >= 1.0 && x.fract() == 0.0;
    number(text, is_count, "a whole number above 0").map(|count| count as u64)
}
