//! `cargo xtask resume`: checks that the checkpoints of released versions still go on.

use crate::Outcome;
use infimum_answers::Verdict;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Command;

#[derive(clap::Args)]
pub struct Args {
    /// Folders of checkpoints, each with a problems.json that names their problems
    #[arg(required = true)]
    folders: Vec<PathBuf>,
    /// The folder that those names start from
    #[arg(long, value_name = "FOLDER")]
    problems: PathBuf,
    /// The infimum command
    #[arg(long, value_name = "FILE")]
    binary: PathBuf,
}

pub fn run(args: &Args) -> Outcome {
    for folder in &args.folders {
        let names: BTreeMap<String, PathBuf> =
            serde_json::from_slice(&std::fs::read(folder.join("problems.json"))?)?;
        for (checkpoint, problem) in names {
            let path = args.problems.join(problem);
            let set = infimum_answers::problems(path.parent().unwrap_or(&args.problems))?;
            let known = set.iter().find(|known| known.path == path);
            let known = known.ok_or_else(|| format!("{} is missing", path.display()))?;
            let mut command = Command::new(&args.binary);
            command.arg("solve").arg(&path).args(["--json", "--time-limit", "3", "--resume"]);
            let output = command.arg(folder.join(&checkpoint)).output()?;
            let refusal = || format!("{checkpoint}: {}", String::from_utf8_lossy(&output.stderr));
            let report: Value = serde_json::from_slice(&output.stdout).map_err(|_| refusal())?;
            if let Verdict::Wrong(how) = known.judge(&report) {
                return Err(format!("{checkpoint}: {how}").into());
            }
            println!("{checkpoint}: {} with {}", report["status"], report["minimum"]);
        }
    }
    Ok(())
}
