//! The options that bound a run, for `solve`, `roots`, `pave` and the AMPL call.

use crate::command::failure::{self, Failure};
use crate::command::{json, notes};
use crate::expr::{Stop, Stopped};
use serde_json::{Value, json};
use std::process::ExitCode;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

const MIB: f64 = (1 << 20) as f64;
const DEFAULT_MIB: f64 = 2048.0;
/// The part of the memory limit that is planned for. The rest is for the report, and for what is
/// allocated between two looks at the size of the process.
const PLANNED: f64 = 15.0 / 16.0;
/// The heap may pass the plan by this much, which is what a small problem needs.
const BASE: usize = 16 << 20;

/// When the process started. The time limit counts from here.
pub static STARTED: LazyLock<Instant> = LazyLock::new(Instant::now);

#[derive(clap::Args, Default)]
pub struct Limits {
    /// Stop this long after the start, with the answer so far
    #[arg(long, value_name = "SECONDS", value_parser = failure::parse_seconds)]
    pub time_limit: Option<Duration>,
    /// Stop after about this many boxes
    #[arg(long, value_name = "N", value_parser = failure::parse_count)]
    pub max_boxes: Option<u64>,
    /// Memory for the whole process, beyond a base of 32 MiB [default: 2048]
    #[arg(long, value_name = "MIB", value_parser = failure::parse_positive)]
    pub memory_limit: Option<f64>,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = failure::parse_threads)]
    pub threads: Option<usize>,
}

impl Limits {
    pub fn deadline(&self) -> Option<Instant> {
        self.time_limit.map(|limit| *STARTED + limit)
    }

    /// The bytes that a solver may plan with.
    pub fn planned_bytes(&self) -> usize {
        (self.memory_limit.unwrap_or(DEFAULT_MIB) * MIB * PLANNED) as usize
    }

    /// What ends any phase of the run. From here on, Ctrl-C does too.
    pub fn stop(&self) -> Stop {
        let stop = Stop::new().cancel_on(failure::interrupt_flag());
        let stop = stop.memory_ceiling(self.planned_bytes().saturating_add(BASE));
        self.deadline().into_iter().fold(stop, Stop::deadline)
    }

    /// Why a problem that does not fit is refused.
    pub fn refusal(&self) -> Failure {
        let limit = self.memory_limit.unwrap_or(DEFAULT_MIB);
        Failure::new(format_args!("the problem does not fit in the memory limit of {limit} MiB"))
    }

    /// Ends a run that was stopped before it had read its problem. The report has one box of no
    /// variables in `list`, since an empty list would claim a proof, and the `trivial` fields.
    pub fn report_unread(
        &self,
        cause: Stopped,
        as_json: bool,
        list: &str,
        trivial: &[(&str, Value)],
    ) -> Result<ExitCode, Failure> {
        let reason = match cause {
            Stopped::Memory => return Err(self.refusal()),
            Stopped::Time => "time",
            _ => "interrupted",
        };
        let meaning = format!("{cause} while the problem was being read; nothing is proved");
        if as_json {
            notes::add(meaning);
            let mut report =
                json!({ "format": 1, "status": "limit", "reason": reason, "variables": [] });
            trivial.iter().for_each(|(name, value)| report[name] = value.clone());
            report[list] = json!([{ "box": [], "unique": false }]);
            report["stats"] = json!({ "boxes": 0, "seconds": STARTED.elapsed().as_secs_f64() });
            json::print(report)?;
        } else {
            failure::print(format_args!("status   limit ({meaning})\n"))?;
        }
        Ok(failure::exit_code(true))
    }
}
