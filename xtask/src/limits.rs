//! `cargo xtask limits`: checks that the command keeps to its limits of time and memory.

use crate::Outcome;
use serde_json::Value;
use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;

/// The command may end this much after its limit, as a share of it or else in seconds.
const LATE_SHARE: f64 = 0.1;
const LATE_SECONDS: f64 = 0.3;
/// The process may be this much larger than its limit.
const BASE_MIB: f64 = 32.0;
/// A command that is this many seconds late is killed.
const HOPELESS: f64 = 20.0;

#[derive(clap::Args)]
pub struct Args {
    /// A folder of .bch files. A first line `// infimum ARGS` replaces `solve`
    folder: PathBuf,
    /// Seconds for each problem
    #[arg(long, value_name = "SECONDS", default_value_t = 4.0)]
    time_limit: f64,
    /// Memory for each problem
    #[arg(long, value_name = "MIB", default_value_t = 1000.0)]
    memory_limit: f64,
    /// The address space that the system allows
    #[arg(long, value_name = "MB", default_value_t = 3000)]
    address_space: u64,
    /// Send Ctrl-C at the time limit, and do not tell it to the command
    #[arg(long)]
    interrupt: bool,
    /// Only the problems whose names contain one of these
    #[arg(long, value_delimiter = ',', value_name = "TEXT")]
    only: Vec<String>,
    /// The infimum command to run [default: a fresh release build]
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
}

/// How one run ended.
struct Measured {
    seconds: f64,
    mib: f64,
    code: Option<i32>,
    report: Option<Value>,
}

pub fn run(args: &Args) -> Outcome {
    let binary = args.binary.clone().map_or_else(crate::bench::build, Ok)?;
    let problems = infimum_answers::problems(&args.folder)
        .map_err(|error| format!("{}: {error}", args.folder.display()))?;
    let is_wanted =
        |name: &str| args.only.is_empty() || args.only.iter().any(|part| name.contains(part));
    println!("| problem | seconds | peak MiB | status | boxes left | fault |");
    println!("| --- | --: | --: | --- | --: | --- |");
    let (mut runs, mut faults) = (0, 0);
    for known in problems.iter().filter(|known| is_wanted(&known.name)) {
        let Measured { seconds, mib, code, report } = measure(&binary, &known.path, args)
            .map_err(|error| format!("{}: {error}", known.path.display()))?;
        let word = |name: &str| report.as_ref().and_then(|report| report[name].as_str());
        let status = match (code, word("status")) {
            (Some(0 | 3), Some(status)) => Some(
                [Some(status), word("reason")].into_iter().flatten().collect::<Vec<_>>().join(": "),
            ),
            (Some(2), None) => Some("refused".into()),
            _ => None,
        };
        let fault = match status {
            None => "no report",
            _ if seconds > args.time_limit + LATE_SECONDS.max(LATE_SHARE * args.time_limit) => {
                "late"
            }
            _ if mib > args.memory_limit + BASE_MIB => "too large",
            _ => "",
        };
        let left = report.as_ref().and_then(|report| report["stats"]["boxes_left"].as_u64());
        let (status, left) =
            (status.unwrap_or_default(), left.map(|left| left.to_string()).unwrap_or_default());
        println!("| {} | {seconds:.2} | {mib:.0} | {status} | {left} | {fault} |", known.name);
        (runs, faults) = (runs + 1, faults + usize::from(!fault.is_empty()));
    }
    match (runs, faults) {
        (0, _) => Err("no problem was found".into()),
        (_, 0) => Ok(()),
        _ => Err(format!("{faults} runs did not keep to the limits").into()),
    }
}

/// Runs the command under `prlimit`, GNU `time` and `timeout`.
fn measure(binary: &Path, path: &Path, args: &Args) -> io::Result<Measured> {
    let scratch = tempfile::tempdir()?;
    let [usage, output] = ["usage", "output"].map(|name| scratch.path().join(name));
    let text = std::fs::read_to_string(path)?;
    let own = text.lines().next().and_then(|line| line.strip_prefix("// infimum "));
    let mut command = Command::new("prlimit");
    command.arg(format!("--as={}", args.address_space * 1_000_000));
    command.args(["time", "--quiet", "--format=%e %M", "--output"]).arg(&usage);
    let signal_at = args.time_limit + if args.interrupt { 0.0 } else { HOPELESS };
    command.args(["timeout", "--preserve-status", "--signal=INT"]);
    command.args([format!("--kill-after={HOPELESS}"), signal_at.to_string()]);
    command.arg(binary).args(own.unwrap_or("solve").split_whitespace()).arg(path);
    command.args(["--json", "--memory-limit", &args.memory_limit.to_string()]);
    if !args.interrupt {
        command.args(["--time-limit", &args.time_limit.to_string()]);
    }
    let code = command.stdout(File::create(&output)?).status()?.code();
    let usage = std::fs::read_to_string(usage).unwrap_or_default();
    let figures: Vec<f64> = usage.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    let [seconds, kib] = figures[..] else {
        return Err(io::Error::other("GNU time gave no figures: is it installed?"));
    };
    let report = serde_json::from_reader(BufReader::new(File::open(output)?)).ok();
    Ok(Measured { seconds, mib: kib / 1024.0, code, report })
}
