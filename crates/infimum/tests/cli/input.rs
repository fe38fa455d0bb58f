//! The ways to give a problem, and to get it wrong.

use crate::{answer, infimum, refusal};
use serde_json::{Value, json};
use std::fs::{self, File};

const CAMEL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../testdata/formats/camel.nl");

#[track_caller]
fn assert_minimum(report: &Value, expected: f64) {
    let [lo, hi] = [0, 1].map(|end| report["minimum"][end].as_f64().unwrap());
    assert!(lo - 1e-9 <= expected && expected <= hi + 1e-9 && hi - lo < 1e-5, "{report}");
}

#[test]
fn a_formula_may_start_with_a_minus() {
    let args = ["solve", "--minimize", "-x^2 + y", "--var", "x=-3:2", "--var", "y in [-1, 1]"];
    let report = answer(&mut infimum(&args));
    assert_minimum(&report, -10.0);
    assert_eq!(report["variables"], json!(["x", "y"]));
}

#[test]
fn standard_input_takes_either_format() {
    let report = answer(infimum(&["solve", "-"]).stdin(File::open(CAMEL).unwrap()));
    assert_minimum(&report, -1.0316284535);
    let mut file = tempfile::NamedTempFile::new().unwrap();
    std::io::Write::write_all(&mut file, b"variables x in [2, 3]; minimize x^2").unwrap();
    assert_minimum(&answer(infimum(&["solve", "-"]).stdin(file.reopen().unwrap())), 4.0);
}

#[test]
fn names_come_from_a_col_file_that_fits() {
    assert_eq!(answer(&mut infimum(&["solve", CAMEL]))["variables"], json!(["x", "y"]));
    let folder = tempfile::tempdir().unwrap();
    fs::copy(CAMEL, folder.path().join("m.nl")).unwrap();
    fs::write(folder.path().join("m.col"), "stale\n").unwrap();
    let mut command = infimum(&["solve", "m.nl"]);
    assert_eq!(answer(command.current_dir(&folder))["variables"], json!(["x(1)", "x(2)"]));
    assert!(command.output().unwrap().stderr.starts_with(b"warning: ignoring m.col"));
}

#[test]
fn bad_input_is_refused_with_its_place_and_cause() {
    for (args, message) in [
        (&[][..], "give a FILE"),
        (&["missing.bch"], "cannot read missing.bch"),
        (&["Cargo.toml"], "Cargo.toml:1:1: expected `constants`"),
        (&["-"], "standard input: the problem has no variables"),
        (&["--var", "x"], "give --minimize or --maximize"),
        (&["--var", "x", "--var", "y=2:1"], "--var:1:3: the lower bound is above"),
        (
            &["--var", "x", "--maximize", "x+y"],
            "--maximize:1:3: unknown name `y`\n1 | x+y\n  |   ^",
        ),
        (&["--var", "x", "--constraint", "-x"], "--constraint:1:3:"),
        (&[CAMEL, "--var", "x"], "cannot be used with"),
        (&[CAMEL, "--time-limit", "-1"], "expected a number of seconds"),
        (&[CAMEL, "--time-limit", "nan"], "expected a number of seconds"),
        (&[CAMEL, "--abs-tol", "-1e-6"], "expected a number"),
        (&[CAMEL, "--threads", "0"], "from 1 to"),
    ] {
        let found = refusal(infimum(&["solve"]).args(args));
        assert!(found.contains(message), "{args:?}: {found}");
    }
}

#[test]
fn an_endless_time_limit_is_no_limit() {
    assert_minimum(&answer(&mut infimum(&["solve", CAMEL, "--time-limit", "inf"])), -1.0316284535);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = infimum(&["solve", CAMEL]).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let message = refusal(infimum(&["solve", CAMEL]).stdout(File::create("/dev/full").unwrap()));
    assert!(message.contains("cannot write to standard output"), "{message}");
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = infimum(&["completions", shell]).output().unwrap().stdout;
        assert!(String::from_utf8(script).unwrap().contains("time-limit"), "{shell}");
    }
}
