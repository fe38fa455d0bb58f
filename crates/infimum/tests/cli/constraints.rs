//! Constraints in the report, and the AMPL protocol.

use super::{answer, infimum, refusal};
use serde_json::Value;
use std::process::Command;
use tempfile::TempDir;

fn repeated_root() -> Command {
    let mut command = infimum(&["solve", "--var", "x in [0, 2]", "--minimize", "x"]);
    command.args(["--constraint", "x^2 = 2", "--constraint", "x^4 = 4"]);
    command
}

fn printed(command: &mut Command) -> String {
    String::from_utf8(command.output().unwrap().stdout).unwrap()
}

#[test]
fn unproved_feasibility_is_a_limit_with_a_hint() {
    let output = repeated_root().arg("--json").output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert_eq!((&report["reason"], &report["minimum"][1]), (&"feasibility".into(), &"inf".into()));
    assert!(report["hint"].as_str().unwrap().contains("--eq-tol"));
    assert_eq!(
        (&report["cause"], &report["cause_variables"]),
        (&"feasibility".into(), &serde_json::json!([]))
    );
    let text = printed(&mut repeated_root());
    assert!(
        text.contains("feasibility could not be proved") && text.contains("--eq-tol"),
        "{text}"
    );
}

#[test]
fn the_report_says_that_equalities_were_relaxed() {
    assert_eq!(answer(repeated_root().args(["--eq-tol", "1e-8"]))["eq_tol"], 1e-8);
    assert!(printed(repeated_root().args(["--eq-tol", "1e-8"])).contains("|h| <= 1e-8"));
    assert!(refusal(repeated_root().args(["--eq-tol", "-1"])).contains("--eq-tol"));
}

/// A folder that holds `my.model.nl`, and a function from the caller's words to the command.
fn stub(model: &[u8]) -> (TempDir, impl Fn(&str, &[&str]) -> Command + use<>) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().to_owned();
    std::fs::write(path.join("my.model.nl"), model).unwrap();
    let call = move |stub: &str, options: &[&str]| {
        let mut command = infimum(&[stub, "-AMPL"]);
        command.args(options).current_dir(&path).env_remove("infimum_options");
        command
    };
    (folder, call)
}

fn result_code(folder: &TempDir) -> String {
    let answer = std::fs::read_to_string(folder.path().join("my.model.sol")).unwrap();
    answer.split_whitespace().last().unwrap().to_owned()
}

const CAMEL: &[u8] = include_bytes!("../../../../testdata/formats/camel.nl");

#[test]
fn options_on_the_command_line_override_the_environment() {
    let (folder, call) = stub(CAMEL);
    for (stub, options, code) in
        [("my.model", &[][..], "400"), ("my.model.nl", &["max-boxes=1e6", "threads", "1"], "0")]
    {
        let output = call(stub, options).env("infimum_options", "max_boxes = 1").output().unwrap();
        assert!(output.status.success());
        assert_eq!(result_code(&folder), code);
    }
    assert!(printed(&mut infimum(&["-v"])).contains(env!("CARGO_PKG_VERSION")));
}

#[test]
fn a_refusal_names_its_cause_and_replaces_the_old_answer() {
    let (folder, call) = stub(CAMEL);
    for (option, cause) in [("tol=1", "\"tol\""), ("abs_tol=-1", "abs_tol"), ("threads", "a value")]
    {
        assert!(call("my.model", &[]).output().unwrap().status.success());
        assert!(refusal(&mut call("my.model", &[option])).contains(cause));
        assert_eq!(result_code(&folder), "500");
    }
    assert!(refusal(&mut call("other", &[])).contains("other.nl"));
    assert!(refusal(&mut infimum(&["-AMPL"])).contains("STUB"));
    let (folder, call) = stub(&CAMEL[..CAMEL.len() - 30]);
    assert!(refusal(&mut call("my.model", &[])).contains("my.model.nl"));
    assert_eq!(result_code(&folder), "500");
}

fn on_circle() -> Command {
    let mut command = infimum(&["solve", "--var", "x in [-2, 2]", "--var", "y in [-2, 2]"]);
    command.args(["--minimize", "x + y", "--constraint", "x^2 + y^2 = 2"]);
    command
}

#[test]
fn the_report_has_dual_values_and_says_if_they_are_proved() {
    let report = answer(on_circle().args(["--constraint", "x*y <= 3"]));
    assert_eq!(report["minimizers"][0]["unique"], true);
    assert!(
        (report["duals"][0].as_f64().unwrap() + 0.5).abs() < 1e-14 && report["duals"][1] == 0.0
    );
    assert_eq!(report["dual_enclosures"][1], serde_json::json!([0.0, 0.0]));
    assert!(printed(&mut on_circle()).contains("dual values (proved)\n  constraint 1 in [-0."));
    let tangent = ["--constraint", "x + y >= -2"];
    assert_eq!(answer(on_circle().args(tangent))["dual_enclosures"], Value::Null);
    assert!(printed(on_circle().args(tangent)).contains("dual values (estimates)"));
}

#[cfg(feature = "mpfr")]
#[test]
fn digits_are_those_of_the_relaxed_problem() {
    let value = |options: &[&str]| {
        answer(on_circle().args(["--digits", "30"]).args(options))["digits"]["value"].clone()
    };
    assert_eq!(value(&[]), "-2.00000000000000000000000000000");
    // It is -√(2 (2 + 2)).
    assert_eq!(value(&["--eq-tol", "2"]), "-2.82842712474619009760337744842");
}
