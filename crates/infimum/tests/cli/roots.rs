use crate::{answer, infimum, refusal};
use serde_json::{Value, json};
use std::process::Command;

fn roots(variable: &str, constraint: &str) -> Command {
    infimum(&["roots", "--var", variable, "--constraint", constraint])
}

fn text(command: &mut Command) -> String {
    String::from_utf8(command.output().unwrap().stdout).unwrap()
}

#[test]
fn a_file_gives_each_root_once() {
    let report = answer(&mut infimum(&["roots", "testdata/roots/roots-on-cuts.bch"]));
    assert_eq!((&report["status"], &report["variables"]), (&json!("complete"), &json!(["x"])));
    let found = report["roots"].as_array().unwrap();
    assert_eq!(found.len(), 3);
    for (root, x) in found.iter().zip([-1.0, 0.0, 1.0]) {
        let [lo, hi] = [0, 1].map(|end| root["box"][0][end].as_f64().unwrap());
        assert!(root["unique"] == true && lo <= x && x <= hi, "{root}");
    }
}

#[test]
fn text_says_what_is_proved() {
    assert!(text(&mut roots("x", "x^2 = -1")).contains("none (proved)"));
    assert!(text(roots("x", "x^2 = 2").args(["--constraint", "x >= 0"])).contains("exactly 1\n"));
    let line = text(roots("x=0:1", "x = y").args(["--var", "y=0:1"]));
    assert!(line.contains("1 undecided box") && line.contains("equations (1) as unknowns (2)"));
}

#[test]
fn a_limit_has_its_own_exit_code() {
    let output = roots("x=0:1", "x = 0.5").args(["--time-limit", "0", "--json"]).output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &report["reason"]), (Some(3), &json!("time")));
    let whole = json!({ "box": [[0.0, 1.0]], "unique": false });
    assert_eq!(report["roots"], json!([whole]));
}

#[test]
fn a_problem_without_equations_is_refused() {
    let message = refusal(&mut infimum(&["roots", "testdata/papers/booth.bch"]));
    assert!(message.contains("no equation") && message.contains("infimum solve"), "{message}");
}

#[test]
fn digits_are_given_or_explained() {
    let mut command = roots("x=0:2", "x^2 = 2");
    command.args(["--digits", "30"]);
    if cfg!(feature = "mpfr") {
        let report = answer(&mut command);
        assert_eq!(report["roots"][0]["digits"][0]["value"], "1.41421356237309504880168872421");
    } else {
        assert!(refusal(&mut command).contains("--features mpfr"));
    }
}
