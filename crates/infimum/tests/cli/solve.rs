//! `infimum solve` on our problem sets, and its options and output.

use crate::{answer, infimum, refusal};
use infimum_answers::{Known, Verdict, interval, items};
use serde_json::{Value, json};

const GOLDSTEIN_PRICE: &str = "testdata/papers/goldstein-price.bch";

/// The report, whose status must agree with the exit code.
fn report(known: &Known, options: &[&str]) -> Value {
    let output = infimum(&["solve", "--json", "--threads", "1"])
        .args(options)
        .arg(&known.path)
        .output()
        .unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(if report["status"] == "limit" { 3 } else { 0 }));
    report
}

#[test]
fn every_trap_gives_its_answer() {
    let traps = infimum_answers::set("traps");
    assert_eq!(traps.len(), 19);
    for known in traps {
        assert_eq!(known.judge(&report(&known, &[])), Verdict::Solved, "{}", known.name);
    }
}

#[test]
fn every_problem_of_the_papers_gives_its_answer_with_one_box_for_each_minimizer() {
    // These have a minimizer whose Hessian is singular.
    let singular = ["holzman-quartic-4", "kearfott-9", "powell", "price"];
    let papers = infimum_answers::set("papers");
    assert_eq!(papers.len(), 71);
    for known in papers {
        let report = report(&known, &["--max-boxes", "100000"]);
        assert_eq!(known.judge(&report), Verdict::Solved, "{}", known.name);
        let (minimum, boxes) = (interval(&report["minimum"]), items(&report["minimizers"]));
        assert!(minimum.width() <= 1e-6 * minimum.mig().max(1.0), "{}", known.name);
        assert_eq!(boxes.len(), items(&known.answer["minimizers"]).len(), "{}", known.name);
        let all_unique = boxes.iter().all(|found| found["unique"] == true);
        assert_eq!(all_unique, !singular.contains(&known.name.as_str()), "{}", known.name);
    }
}

#[test]
fn no_bound_gives_a_wrong_answer() {
    let all: Vec<Known> = ["traps", "papers"].into_iter().flat_map(infimum_answers::set).collect();
    for method in infimum::bound::Method::catalogue() {
        for known in &all {
            let verdict =
                known.judge(&report(known, &["--bound", &method.to_string(), "--max-boxes", "40"]));
            assert!(
                !matches!(verdict, Verdict::Wrong(_)),
                "{method} on {}: {verdict:?}",
                known.name
            );
        }
    }
}

#[test]
fn json_has_the_documented_fields() {
    let report = answer(&mut infimum(&["solve", GOLDSTEIN_PRICE]));
    assert_eq!((&report["format"], &report["variables"]), (&json!(1), &json!(["x(1)", "x(2)"])));
    assert!((report["best_point"][1].as_f64().unwrap() + 1.0).abs() < 1e-6);
    assert!(report["stats"]["boxes"].as_u64().unwrap() > 0 && report["stats"]["seconds"].is_f64());

    let report = answer(&mut infimum(&["solve", "--minimize", "1/x", "--var", "x in [-1, 1]"]));
    assert_eq!((&report["status"], &report["minimum"][0]), (&json!("unbounded"), &json!("-inf")));
    let report = answer(&mut infimum(&["solve", "--minimize", "ln(x)", "--var", "x in [-2, -1]"]));
    assert_eq!((&report["minimum"], &report["minimizers"]), (&Value::Null, &json!([])));
}

#[test]
fn text_rounds_outward_and_speaks_of_a_maximum() {
    let output = infimum(&["solve", "--maximize", "x", "--var", "x in [0, 0.1]"]).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.contains("maximum  [0.099999999999999991, 0.10000000000000001]"), "{text}");
    assert!(output.stderr.is_empty());
}

#[test]
fn a_start_gives_the_first_upper_bound() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("explored.json");
    std::fs::write(&file, r#"{"best_value": 3, "best_point": [0, -1]}"#).unwrap();
    for start in ["0,-1", "-0.0, -1", file.to_str().unwrap()] {
        let output =
            infimum(&["solve", GOLDSTEIN_PRICE, "--json", "--time-limit", "0", "--start", start])
                .output();
        let report: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
        assert_eq!((&report["reason"], &report["minimum"][1]), (&json!("time"), &json!(3.0)));
    }
    assert!(
        refusal(&mut infimum(&["solve", GOLDSTEIN_PRICE, "--start", "1"]))
            .contains("2 finite numbers")
    );
    assert!(
        refusal(&mut infimum(&["solve", GOLDSTEIN_PRICE, "--start", "1,x"])).contains("neither")
    );
}

#[test]
#[cfg(feature = "mpfr")]
fn thirty_digits_agree_with_the_answers() {
    use infimum_testkit::Float;
    let is_close = |digits: &Value, expected: &Value| {
        let [ours, theirs] = [&digits["value"], expected]
            .map(|text| Float::with_val(200, Float::parse(text.as_str().unwrap()).unwrap()));
        (ours - &theirs).abs() <= theirs.abs().max(&Float::with_val(200, 1)) * 2e-29
    };
    let wanted = [
        "levy3",
        "branin",
        "branin2",
        "kowalik",
        "hartman-6",
        "messine-f1",
        "cancellation",
        "decimal-bound",
    ];
    let all = ["papers", "traps"].into_iter().flat_map(infimum_answers::set);
    for known in all.filter(|known| wanted.contains(&known.name.as_str())) {
        let report = report(&known, &["--digits", "30"]);
        assert_eq!(
            (known.judge(&report), &report["status"]),
            (Verdict::Solved, &json!("optimal")),
            "{}",
            known.name
        );
        assert!(
            is_close(&report["digits"], &known.answer["minimum"]),
            "{}: {}",
            known.name,
            report["digits"]
        );
        for point in items(&known.answer["minimizers"]) {
            let agrees = |found: &Value| {
                items(&found["digits"]).iter().zip(items(point)).all(|(a, b)| is_close(a, b))
            };
            assert!(items(&report["minimizers"]).iter().any(agrees), "{}: {point}", known.name);
        }
    }
}

#[test]
#[cfg(not(feature = "mpfr"))]
fn digits_say_how_to_get_them() {
    assert!(
        refusal(&mut infimum(&["solve", GOLDSTEIN_PRICE, "--digits", "30"]))
            .contains("--features mpfr")
    );
}
