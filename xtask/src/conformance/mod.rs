//! `cargo xtask conformance`: the interval operations against the ITF1788 test vectors.

mod check;
mod itl;

use infimum_interval::simd::InstructionSet;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    /// A folder of .itl files, or the folder above it
    folder: PathBuf,
}

/// Arguments of `powRev2` whose published results hold numbers that are no solutions. For a base
/// in [¼, 1], a power of 2 or more needs an exponent of at most -½, and ¼ reaches all of those.
const NOT_TIGHTEST: [&str; 2] =
    ["[0.25, 0.5] [2.0, infinity] [entire]", "[0.25, 1.0] [2.0, infinity] [entire]"];
const TIGHTEST: &str = "[-infinity, -0.5]";

#[derive(Default)]
struct Tally {
    checked: usize,
    failed: usize,
}

pub fn run(args: &Args) -> crate::Outcome {
    let mut offered: BTreeMap<String, Tally> = BTreeMap::new();
    let mut others: BTreeMap<String, usize> = BTreeMap::new();
    let mut not_intervals: usize = 0;
    for path in itl_files(&args.folder, 1)? {
        let bytes = fs::read(&path).map_err(|error| format!("{}: {error}", path.display()))?;
        for statement in itl::statements(&String::from_utf8_lossy(&bytes)) {
            let itl::Statement { line, operation: name, arguments, mut results } = statement;
            if name == "powRev2" && NOT_TIGHTEST.contains(&arguments.as_str()) {
                println!("Corrected: {name} {arguments} is {TIGHTEST}, not {results}");
                results = TIGHTEST.to_owned();
            }
            let verdict = match check::operation(&name) {
                Some(_) if arguments.contains("[nai]") => {
                    not_intervals += 1;
                    continue;
                }
                Some(operation) => itl::values(&arguments).and_then(|arguments| {
                    check::check(operation, &arguments, &itl::values(&results)?)
                }),
                // Only the decimal forms of the standard's literals are read.
                None => match arguments.trim_matches('"').parse() {
                    Ok(read) if name == "b-textToInterval" => {
                        itl::values(&results).and_then(|results| check::check_read(read, &results))
                    }
                    _ => {
                        *others.entry(name).or_default() += 1;
                        continue;
                    }
                },
            };
            if let Err(cause) = &verdict {
                eprintln!("{}:{line}: {name} {arguments} = {results}: {cause}", path.display());
            }
            let tally = offered.entry(name).or_default();
            tally.checked += 1;
            tally.failed += usize::from(verdict.is_err());
        }
    }
    if offered.is_empty() {
        return Err(format!("{} holds no .itl test vectors", args.folder.display()).into());
    }

    println!("{:<18}{:>8}{:>8}", "operation", "vectors", "failed");
    for (name, Tally { checked, failed }) in &offered {
        println!("{name:<18}{checked:>8}{failed:>8}");
    }
    let checked: usize = offered.values().map(|tally| tally.checked).sum();
    let failed: usize = offered.values().map(|tally| tally.failed).sum();
    println!("{:<18}{checked:>8}{failed:>8}", format!("all {}", offered.len()));
    println!("\nBatches used the instruction set {}.", InstructionSet::active().name());
    println!("Skipped {not_intervals} vectors on NaI, which has no counterpart here.");
    let (count, names): (usize, Vec<String>) =
        (others.values().sum(), others.into_keys().collect());
    println!("Skipped {count} vectors of operations or forms not offered: {}", names.join(" "));
    match failed {
        0 => Ok(()),
        _ => Err(format!("{failed} of {checked} vectors failed").into()),
    }
}

/// The .itl files in `folder` and up to `depth` levels below it, in order.
fn itl_files(folder: &Path, depth: usize) -> Result<Vec<PathBuf>, String> {
    let located = |error: std::io::Error| format!("{}: {error}", folder.display());
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).map_err(located)? {
        let path = entry.map_err(located)?.path();
        if path.extension().is_some_and(|extension| extension == "itl") {
            files.push(path);
        } else if depth > 0 && path.is_dir() {
            files.extend(itl_files(&path, depth - 1)?);
        }
    }
    files.sort();
    Ok(files)
}
