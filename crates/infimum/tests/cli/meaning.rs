//! The problem that is proved is the one that the user meant, or the report says how it differs.

use crate::{answer, infimum, refusal};
use infimum::Interval;
use infimum_answers::{Verdict, interval, items};
use serde_json::{Value, json};
use std::process::Command;

fn formula(variables: &[&str], objective: &str, constraints: &[&str]) -> Command {
    let mut command = infimum(&["solve", "--threads", "1"]);
    command.args(variables.iter().flat_map(|variable| ["--var", variable]));
    command.args(constraints.iter().flat_map(|constraint| ["--constraint", constraint]));
    command.args(["--minimize", objective].iter().filter(|_| !objective.is_empty()));
    command
}

fn report(command: &mut Command) -> Value {
    serde_json::from_slice(&command.arg("--json").output().unwrap().stdout).unwrap()
}

fn printed(command: &mut Command) -> String {
    String::from_utf8(command.output().unwrap().stdout).unwrap()
}

#[test]
fn every_file_gives_its_answer() {
    let sets = ["meaning", "functions"].map(infimum_answers::set);
    assert_eq!(sets.each_ref().map(Vec::len), [20, 5]);
    for known in sets.into_iter().flatten() {
        let mut command = infimum(&[known.verb().unwrap_or("solve"), "--json", "--threads", "1"]);
        let output = command.arg(&known.path).output().unwrap();
        if output.status.code() == Some(2) {
            let message = String::from_utf8(output.stderr).unwrap();
            assert!(known.may_be_refused() && message.contains("whole number"), "{message}");
        } else {
            let report = serde_json::from_slice(&output.stdout).unwrap();
            assert_eq!(known.judge(&report), Verdict::Solved, "{}: {report}", known.name);
        }
    }
}

#[test]
fn the_report_lists_each_number_that_is_read_as_another() {
    let third = || infimum(&["solve", "testdata/meaning/third.nl"]);
    let numbers = json!([{"written": "0.3333333333333333", "read": "1/3"}]);
    assert_eq!(answer(&mut third())["reading"], json!({"numbers": numbers, "slacks": []}));
    assert!(printed(&mut third()).contains("0.3333333333333333 as 1/3"));
    for literal in [&["--literal"][..], &["--feas-tol", "0"]] {
        let report = answer(third().args(literal));
        assert_eq!((&report["minimum"], &report["reading"]), (&json!([4.0, 4.0]), &Value::Null));
    }
}

#[test]
fn the_report_lists_each_constraint_that_is_relaxed() {
    let fixed = || infimum(&["solve", "testdata/meaning/fixed-state.nl"]);
    assert_eq!(
        answer(&mut fixed())["reading"]["slacks"],
        json!([{"constraint": 0, "slack": 1e-12}])
    );
    assert_eq!(report(fixed().arg("--literal"))["best_point"], Value::Null);
}

#[test]
fn only_a_miss_within_rounding_gets_a_note() {
    for (constraints, is_near) in [
        (&["x + y >= 2.000000000000002"][..], true),
        (&["x = 0.3333333333333333", "3*x = 1"], true),
        (&["x^2 + y^2 <= 1", "x + y >= 1.4142135623730985"], true),
        (&["x + y >= 2.000000000001"], false),
        (&["x > 0.5", "x < 0.5"], false),
    ] {
        let report = answer(&mut formula(&["x=0:1", "y=0:1"], "x", constraints));
        assert_eq!(report["status"], "infeasible", "{constraints:?}");
        assert_eq!(report["notes"].is_array(), is_near, "{constraints:?}");
    }
}

#[test]
fn rounding_far_out_makes_no_near_miss() {
    for constraints in [&["sin(x) >= 2"][..], &["x - y >= 1", "y - x >= 1"]] {
        let report = answer(&mut formula(&["x", "y"], "x", constraints));
        assert!(report["status"] == "infeasible" && report["notes"].is_null(), "{report}");
    }
    assert_eq!(answer(&mut formula(&["x=0.2:0.8"], "", &["integer(x)"]))["status"], "infeasible");
}

#[test]
fn the_feasibility_tolerance_relaxes_every_constraint() {
    let mut command = formula(&["x=0:9", "y=0:9"], "x + y", &["x^2 >= 4.25", "y^2 = 9.25"]);
    let report = answer(command.args(["--feas-tol", "0.25"]));
    assert!(interval(&report["minimum"]).contains(5.0) && report["feas_tol"] == 0.25, "{report}");
}

#[test]
fn a_model_with_no_objective_gets_a_feasible_point() {
    let model = || formula(&["x=0:2", "y=0:2"], "", &["x*y >= 2", "x + y < 3"]);
    let report = answer(&mut model());
    let [x, y] = [0, 1].map(|i| Interval::point(report["best_point"][i].as_f64().unwrap()));
    assert!((x * y).lo() >= 2.0 && (x + y).hi() < 3.0, "{report}");
    assert!(printed(&mut model()).starts_with("status   feasible"));
    assert!(refusal(&mut formula(&["x=0:2"], "", &[])).contains("no objective"));
}

#[test]
fn an_excluded_point_that_is_not_exact_ends_in_a_limit_that_says_so() {
    let report = report(&mut formula(&["x=0:3"], "x", &["x^2 > 2", "x^4 - 6*x^2 + 8 = 0"]));
    assert_eq!(report["status"], "limit");
    assert!(interval(&report["minimum"]).contains(2.0), "{report}");
    assert!(report["hint"].as_str().unwrap().contains("strict"), "{report}");
}

#[test]
fn surprising_readings_get_notes() {
    for (variables, objective, wanted) in [
        ("u, v, w in [0, 1]", "u^2 + v^2 + w", Some("`u` has no bounds")),
        ("u in [0, 1], v", "u + v^2", None),
        ("x in [-1, 1]", "x^1.5", Some("a base in `x`")),
        ("x in [-1, 1]", "x^0.5", Some("a base in `x`")),
        ("x in [0, 1]", "x^1.5", None),
    ] {
        let report = answer(&mut formula(&[variables], objective, &[]));
        match (items(&report["notes"]), wanted) {
            ([note], Some(wanted)) => assert!(note.as_str().unwrap().contains(wanted), "{note}"),
            (notes, wanted) => assert!(notes.is_empty() && wanted.is_none(), "{report}"),
        }
    }
}

#[test]
fn a_checkpoint_goes_on_under_the_reading_that_it_was_saved_with() {
    let folder = tempfile::tempdir().unwrap();
    let third = |options: &[&str]| {
        let mut command = infimum(&["solve", "testdata/meaning/third.nl"]);
        command.args(options);
        command
    };
    let above = |constraint: &str| formula(&["n=0:5"], "n", &["integer(n)", constraint]);
    for (index, (mut saved, mut resumed, minimum, is_noted)) in [
        (third(&["--literal"]), third(&[]), 4.0, true),
        (third(&[]), third(&[]), 3.0, false),
        (above("n >= 0"), above("n > 0"), 0.0, true),
        (above("n > 0"), above("n > 0"), 1.0, false),
    ]
    .into_iter()
    .enumerate()
    {
        let path = folder.path().join(index.to_string());
        answer(saved.arg("--checkpoint").arg(&path));
        let report = answer(resumed.arg("--resume").arg(&path));
        assert_eq!(interval(&report["minimum"]), Interval::point(minimum));
        assert_eq!(report["notes"].to_string().contains("checkpoint"), is_noted, "{report}");
    }
    for (mut other, index) in
        [(third(&["--literal"]), 1), (third(&["--feas-tol", "0.5"]), 1), (above("n >= 0"), 3)]
    {
        let path = folder.path().join(index.to_string());
        assert!(refusal(other.arg("--resume").arg(path)).contains("different problem"));
    }
}

#[test]
fn an_unknown_function_gets_the_nearest_name() {
    let message = refusal(&mut formula(&["x=0:1"], "gama(x)", &[]));
    assert!(message.contains("unknown function `gama`; the nearest is `gamma`"), "{message}");
    assert!(!message.contains("--var"), "{message}");
    assert!(refusal(&mut formula(&["x=0:1"], "gamma*x", &[])).contains("--var"));
}

/// The file minimizes `y + (x - 2.25)^2/8`, where `y` is piecewise linear in `x` and least at its
/// breakpoint (2, -1). That point is in two segments.
#[test]
fn the_switches_of_a_set_stay_out_of_the_report() {
    let solve = || infimum(&["solve", "testdata/formats/piecewise.nl"]);
    let report = answer(&mut solve());
    assert!(interval(&report["minimum"]).contains(-1.0 + 1.0 / 128.0), "{report}");
    let [only] = items(&report["minimizers"]) else { panic!("{report}") };
    let lists = [&report["variables"], &report["best_point"], &only["box"], &report["duals"]];
    assert_eq!(lists.map(|list| items(list).len()), [7, 7, 7, 3]);
    assert!(interval(&only["box"][0]).contains(2.0) && report["notes"].is_null(), "{report}");

    let start: Vec<String> = items(&report["best_point"]).iter().map(Value::to_string).collect();
    assert_eq!(answer(solve().args(["--start", &start.join(",")]))["status"], "optimal");
    let ranges = answer(&mut infimum(&["range", "testdata/formats/piecewise.nl"]));
    assert_eq!(ranges["variables"][8], "sos(1).switch(2)");
    assert!(ranges["notes"][0].as_str().unwrap().contains("special ordered set"));
}

#[test]
fn a_whole_exponent_stays_whole_in_and_around_a_conditional() {
    for (objective, least) in [
        ("x^if(n < y, 0*n + 3, 3)", -8.0),
        ("x^if(n < 1.5, 2*n, 3)", -8.0),
        ("if(n >= 1, x^n/n, 0)", -8.0 / 3.0),
        ("if(n > 0.5, x^n/n, 0)", -8.0 / 3.0),
    ] {
        let mut command = formula(&["x=-2:2", "n=0:3", "y=0:3"], objective, &["integer(n)"]);
        let minimum = interval(&answer(&mut command)["minimum"]);
        assert!((minimum - least).mag() < 1e-5, "{objective}: {minimum}");
    }
}
