//! `cargo xtask bench`: solves folders of problems, checks each answer, and times the peers.

mod generate;
mod paving;
mod solvers;
mod summary;

use crate::Outcome;
use infimum_answers::Known;
use solvers::{Peer, Settings};
use std::path::{Path, PathBuf};
use std::process::Command;
use summary::Row;

#[derive(clap::Args)]
pub struct Args {
    /// Folders of .bch and .nl files. An answers.json in a folder is used to check the results
    #[arg(required_unless_present = "generate")]
    folders: Vec<PathBuf>,
    /// Also write this seeded set of problems under target/bench, and run it
    #[arg(long, value_name = "SET")]
    generate: Vec<generate::Set>,
    /// The peers to time beside each problem [default: all that are installed]
    #[arg(long, value_delimiter = ',', num_args = 0..)]
    peers: Option<Vec<Peer>>,
    /// Only the problems whose names contain one of these
    #[arg(long, value_delimiter = ',', value_name = "TEXT")]
    only: Vec<String>,
    /// Write a performance profile to this SVG file
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
    /// The infimum command to time [default: a fresh release build]
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
}

fn target_folder() -> PathBuf {
    let default = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../target");
    std::env::var_os("CARGO_TARGET_DIR").map_or_else(default, PathBuf::from)
}

pub fn build() -> Result<PathBuf, Box<dyn std::error::Error>> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--release", "--package", "infimum"]);
    match cargo.current_dir(env!("CARGO_MANIFEST_DIR")).status()?.success() {
        true => Ok(target_folder().join("release/infimum")),
        false => Err("the infimum command did not build".into()),
    }
}

pub fn run(args: &Args) -> Outcome {
    let settings = &args.settings;
    let binary = args.binary.clone().map_or_else(build, Ok)?;
    let installed = |peer: &Peer| peer.is_installed(settings);
    let peers =
        args.peers.clone().unwrap_or_else(|| Peer::ALL.into_iter().filter(installed).collect());
    if let Some(peer) = peers.iter().find(|peer| !installed(peer)) {
        return Err(format!("{} is not installed: {}", peer.name(), peer.hint()).into());
    }
    let mut folders = args.folders.clone();
    for set in &args.generate {
        folders.push(set.write(&target_folder().join("bench"))?);
    }
    let is_wanted = |known: &Known| {
        args.only.is_empty() || args.only.iter().any(|part| known.name.contains(part))
    };
    let mut rows: Vec<Row> = Vec::new();
    for folder in &folders {
        let problems = infimum_answers::problems(folder)
            .map_err(|error| format!("{}: {error}", folder.display()))?;
        println!("\n## {}\n\n{}", folder.display(), summary::header(&peers));
        let first = rows.len();
        for known in problems.into_iter().filter(is_wanted) {
            let row = solvers::compare(&binary, &known, &peers, settings)
                .map_err(|error| format!("{}: {error}", known.path.display()))?;
            println!("{row}");
            rows.push(row);
        }
        summary::volumes(&rows[first..], &peers).iter().for_each(|table| println!("\n{table}"));
        println!("\n{}", summary::totals(&rows[first..], &peers));
    }
    if folders.len() > 1 {
        println!("\n## All\n\n{}", summary::totals(&rows, &peers));
    }
    if let Some(path) = &args.profile {
        std::fs::write(path, summary::profile(&rows, &peers))
            .map_err(|error| format!("{}: {error}", path.display()))?;
    }
    match rows.iter().filter(|row| row.wrong.is_some()).count() {
        0 if rows.is_empty() => Err("no problem was found".into()),
        0 => Ok(()),
        count => Err(format!("{count} answers are wrong").into()),
    }
}
