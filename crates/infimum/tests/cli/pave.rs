//! `infimum pave`.

use crate::{answer, infimum, refusal};
use infimum_answers::{Verdict, interval, items};
use serde_json::{Value, json};
use std::process::Command;

fn disc(options: &[&str]) -> Command {
    let mut command =
        infimum(&["pave", "--var", "x", "--var", "y", "--constraint", "x^2 + y^2 <= 1"]);
    command.args(options);
    command
}

#[test]
fn the_known_sets_are_paved() {
    for mut known in infimum_answers::set("pavings") {
        // The set's own widths are for the benchmark.
        let width = known.x_tol().unwrap();
        let width = (width * if width < 0.01 { 8.0 } else { 3.0 }).to_string();
        known.answer["flags"] = json!(["--x-tol", width]);
        known.answer["unique_share"] =
            known.answer["unique_share"].as_f64().map(|share| share - 0.05).into();
        let report =
            answer(infimum(&["pave", "--threads", "1"]).arg(&known.path).args(known.flags()));
        assert_eq!(known.judge(&report), Verdict::Solved, "{}", known.name);
    }
}

#[test]
fn the_json_has_the_common_fields_and_marks_only_pieces() {
    let report = answer(&mut disc(&["--x-tol", "0.5,0.25", "--minimize", "x"]));
    assert_eq!((&report["format"], &report["status"]), (&json!(1), &json!("complete")));
    assert_eq!(report["variables"], json!(["x", "y"]));
    assert_eq!(report["notes"], json!(["a paving ignores the objective"]));
    assert!(report["widths"][1].as_f64().unwrap() <= 0.25 && report["stats"]["boxes"].is_u64());
    assert!(interval(&report["hull"][0]).contains(-1.0));
    for list in ["inner", "boundary"] {
        assert_eq!(report[list][0].as_object().unwrap().keys().collect::<Vec<_>>(), ["box"]);
    }
    let line = answer(&mut disc(&["--x-tol", "0.1", "--constraint", "y = 0.25*x"]));
    let (proved, ends): (Vec<&Value>, _) =
        items(&line["boundary"]).iter().partition(|one| one["unique"] == true);
    assert!(proved.len() > 15 && proved.iter().all(|one| one["parameters"] == json!([0])));
    assert!(ends.len() >= 2 && ends.iter().all(|one| one["unique"] == false));
    let empty = answer(&mut disc(&["--constraint", "x >= 2"]));
    assert_eq!([&empty["boundary"], &empty["hull"]], [&json!([]), &Value::Null]);
}

#[test]
fn each_limit_gives_a_valid_paving_and_exit_code_3() {
    for (option, value, reason) in [
        ("--max-boxes", "100", "boxes"),
        ("--memory-limit", "0.5", "memory"),
        ("--time-limit", "0.05", "time"),
        ("--time-limit", "0", "time"),
    ] {
        let output = disc(&["--json", "--x-tol", "1e-12", option, value]).output().unwrap();
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!((output.status.code(), &report["reason"]), (Some(3), &json!(reason)));
        assert!(
            interval(&report["volume"]).contains(std::f64::consts::PI)
                && report["status"] == "limit"
        );
    }
}

#[test]
fn the_picture_shows_the_chosen_variables() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("set.svg");
    let draw = |command: &mut Command| {
        assert!(
            command
                .args(["--x-tol", "0.2", "--plot"])
                .arg(&path)
                .output()
                .unwrap()
                .status
                .success()
        );
        std::fs::read_to_string(&path).unwrap()
    };
    let plane = draw(&mut disc(&["--var", "fixed in [1, 1]"]));
    assert!(plane.contains("Area in [") && !plane.contains("projection"));
    let projection = draw(&mut disc(&["--var", "z in [0, 1]", "--plot-vars", "z,x"]));
    assert!(
        projection.contains(">z<")
            && !projection.contains(">y<")
            && projection.contains("projection")
    );
    assert!(draw(&mut infimum(&["pave", "--var", "t in [0, 1]"])).contains("Length in [1, 1]"));
    assert!(draw(&mut disc(&["--constraint", "x = y"])).contains("one smooth piece ("));
}

#[test]
fn bad_options_are_refused() {
    assert!(refusal(&mut disc(&["--x-tol", "0"])).contains("a number above 0"));
    assert!(
        refusal(&mut disc(&["--x-tol", "1,1,1"])).contains("3 widths were given for 2 variables")
    );
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("set.bch");
    assert!(
        refusal(disc(&["--plot-vars", "x,z", "--plot"]).arg(&path)).contains("--plot-vars x,z")
    );
    std::fs::write(&path, "variables x in [0, 1];").unwrap();
    assert!(
        refusal(infimum(&["pave"]).arg(&path).arg("--plot").arg(&path)).contains("the same file")
    );
}
