//! `--algorithm` and the flags that swap its parts.

use crate::{answer, infimum, refusal};
use std::process::Command;

fn solve(flags: &str) -> Command {
    let mut command = infimum(&["solve", "testdata/papers/six-hump-camel.bch", "--threads", "1"]);
    command.args(flags.split(' '));
    command
}

#[test]
fn each_choice_is_another_search_with_the_same_answer() {
    let mut searches: Vec<String> = Vec::new();
    for flags in [
        "--algorithm moore-skelboe-pure --bound qf",
        "--algorithm ichida-fujii --bound qf",
        "--algorithm moore-skelboe --bound hybrid",
        "--algorithm moore-skelboe-newton",
        "--algorithm messine --bound af1",
        "--algorithm back-boxing",
        "--algorithm kearfott",
        "--algorithm kearfott --preconditioner inverse-midpoint",
        "--algorithm hansen",
        "--algorithm hansen --bound taylor2",
        "--algorithm hansen --order depth",
        "--algorithm hansen --splitter smear",
        "--algorithm hansen --sections 3",
        "--order volume --splitter cyclic",
    ] {
        let report = answer(&mut solve(flags));
        let [lower, upper] = [0, 1].map(|end| report["minimum"][end].as_f64().unwrap());
        assert!((lower..=upper).contains(&-1.031_628_453_489_877_4), "{flags}");
        assert_eq!(report["minimizers"].as_array().unwrap().len(), 2, "{flags}");
        let search = format!("{} {}", report["stats"]["boxes"], report["stats"]["points"]);
        assert!(!searches.contains(&search), "{flags} changes nothing");
        searches.push(search);
    }
}

#[test]
fn a_wrong_choice_is_named() {
    assert!(refusal(&mut solve("--algorithm simplex")).contains("back-boxing"));
    assert!(refusal(&mut solve("--sections 1")).contains("--sections"));
    assert!(refusal(&mut solve("--preconditioner width-optimal")).contains("--algorithm kearfott"));
    assert!(refusal(&mut solve("--until-width 1e-3 --x-tol 1e-3")).contains("--until-width"));
}

/// A snapshot gives a command, and then a line such as "It reports `stats.boxes` = 253."
#[test]
fn the_command_in_each_snapshot_reproduces_its_cell() {
    let snapshots =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../xtask/snapshots"));
    let paths = snapshots.unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.extension().is_some_and(|end| end == "snap")) {
        let text = std::fs::read_to_string(&path).unwrap();
        let line = |start: &str| text.lines().find_map(|line| line.strip_prefix(start)).unwrap();
        let command = line("$ infimum ").strip_suffix(" --json").unwrap();
        let report = answer(&mut infimum(&command.split(' ').collect::<Vec<_>>()));
        for field in line("It reports ").trim_end_matches('.').split(", ") {
            let (name, value) = field.split_once(" = ").unwrap();
            let pointer = format!("/{}", name.trim_matches('`').replace('.', "/"));
            let found = report.pointer(&pointer).and_then(|found| found.as_f64());
            assert_eq!(found, Some(value.parse().unwrap()), "{command}: {name}");
        }
    }
}
