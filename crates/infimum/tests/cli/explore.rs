//! `infimum explore`, on formulas and on programs that behave and misbehave.

use crate::{answer, infimum, refusal};
use serde_json::{Value, json};

fn is_near(value: &Value, expected: f64) -> bool {
    (value.as_f64().unwrap() - expected).abs() < 1e-6
}

#[test]
fn lists_the_minima_of_a_file_and_claims_no_proof() {
    let args = ["explore", "testdata/papers/six-hump-camel.bch", "--max-evals", "3000"];
    let report = answer(&mut infimum(&args));
    assert!(report["status"] == "unproved" && report.get("minimum").is_none());
    assert!(is_near(&report["best_value"], -1.031_628_453));
    assert_eq!(report["minima"].as_array().unwrap().len(), 6);
    assert_eq!(report["stats"]["evaluations"], 3000);
    assert_eq!(report["minima"], answer(&mut infimum(&args))["minima"]);
    assert!(
        String::from_utf8(infimum(&args).output().unwrap().stdout).unwrap().contains("not proved")
    );
}

#[test]
fn every_method_maximizes() {
    for method in [
        "branch-and-bound",
        "madsen-zertchaninov",
        "stochastic",
        "random",
        "annealing",
        "adaptive-annealing",
        "mlsl",
    ] {
        let report = answer(&mut infimum(&[
            "explore",
            "--var",
            "x=0:1",
            "--maximize",
            "3-(x-0.3)^2",
            "--method",
            method,
        ]));
        assert!(report["method"] == method && is_near(&report["best_value"], 3.0), "{report}");
    }
}

#[test]
fn refuses_what_it_would_otherwise_ignore() {
    let refused = |args: &[&str]| refusal(infimum(&["explore", "--minimize", "x"]).args(args));
    assert!(refused(&["--var", "x"]).contains("finite range"));
    assert!(refused(&["--var", "x=0:1", "--constraint", "x^2 >= 0.5"]).contains("constraints"));
    assert!(
        refused(&["--var", "x=0:1", "--method", "random", "--starts", "2"]).contains("no boxes")
    );
    assert!(refused(&["--var", "x=0:1", "--command", "true"]).contains("only variables"));
    let missing =
        refusal(&mut infimum(&["explore", "--var", "x=0:1", "--command", "./no-such-program"]));
    assert!(missing.contains("cannot start \"./no-such-program\""));
}

#[test]
fn a_function_without_values_is_no_answer() {
    let output =
        infimum(&["explore", "testdata/traps/nowhere-defined.bch", "--json"]).output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (output.status.code(), &report["best_point"], &report["minima"]),
        (Some(3), &Value::Null, &json!([]))
    );
}

#[cfg(unix)]
mod program {
    use super::*;

    /// The exit code, report and messages of a search of a shell script.
    fn explore(options: &[&str], script: &str) -> (Option<i32>, Value, String) {
        let mut command = infimum(&["explore", "--json", "--var", "x=1:2", "--max-evals", "40"]);
        let output = command
            .args(options)
            .args(["--command", "sh", "-c", script, "sh", "$(a b) --json"])
            .output()
            .unwrap();
        (
            output.status.code(),
            serde_json::from_slice(&output.stdout).unwrap(),
            String::from_utf8(output.stderr).unwrap(),
        )
    }

    #[test]
    fn gets_its_arguments_untouched_and_may_answer_nan() {
        let script = r#"echo "$1" >&2; while read x; do case $x in 1.9*) echo nan;; *) echo $x;; esac; done; echo end >&2"#;
        let (code, report, messages) = explore(&[], script);
        assert_eq!(
            (code, &report["best_point"], &*messages),
            (Some(0), &json!([1.0]), "$(a b) --json\nend\n")
        );
    }

    #[test]
    fn a_failure_is_named_and_loses_nothing() {
        // A `sleep` that survived would hold the pipes, and this test with them.
        for (ending, cause) in [
            ("exit 7", "exit status: 7"),
            ("kill -9 $$", "signal: 9"),
            ("sleep 1000; :", "no answer within 2 s"),
            ("echo oops; sleep 1000; :", "\"oops\", which is not one number"),
            ("echo 1 2", "not one number"),
            ("printf '\\377\\n'", "not one number"),
            ("cat /dev/zero", "not one number"),
            ("printf '%s' -1; kill -9 $$", "after \"-1\", a line that is cut short"),
            ("printf '%s' -1; exit 0", "cut short"),
            ("printf '%s' -1; exec >&-; sleep 1000; :", "cut short"),
        ] {
            let (code, report, messages) =
                explore(&["--eval-timeout", "2"], &format!("read x; echo 5; read x; {ending}"));
            assert!(messages.contains(cause) && messages.contains("evaluation 2"), "{messages}");
            assert_eq!(
                (code, &report["reason"], &report["best_value"]),
                (Some(2), &json!("error"), &json!(5.0))
            );
        }
    }

    #[test]
    fn an_extra_number_at_any_time_takes_back_the_values() {
        // The sleeps keep an extra line from arriving together with an answer.
        for (before, each, after) in [
            ("echo 0", "sleep 0.01", ""),
            ("echo 0", "sleep 0.2", ""),
            ("", "echo 0; sleep 0.01", ""),
            ("", "x=\"0\n$x\"", ""),
            ("", "[ $n = 20 ] && echo 0; sleep 0.01", ""),
            ("", "[ $n = 40 ] && echo 0 && sleep 0.3", ""),
            ("", ":", "echo 0"),
        ] {
            let script = format!(
                "{before}\nn=0; while read x; do n=$((n + 1)); {each}; echo \"$x\"; done; {after}"
            );
            let (code, report, messages) = explore(&[], &script);
            assert!(messages.contains("print all else to standard error"), "{script}\n{messages}");
            assert_eq!(
                (code, &report["reason"], &report["best_value"], &report["minima"]),
                (Some(2), &json!("error"), &Value::Null, &json!([])),
                "{script}"
            );
        }
    }

    #[test]
    fn a_banner_is_found_before_the_budget_is_spent() {
        let (_, report, _) = explore(&[], "echo 0; while read x; do sleep 0.3; echo $x; done");
        assert!(report["stats"]["evaluations"].as_u64().unwrap() <= 2, "{report}");
    }

    #[test]
    fn harmless_habits_are_no_failure() {
        for script in [
            "sleep 0.2; while read x; do printf ' %s\\r\\n\\n' $x; done",
            "while read x; do printf $x; sleep 0.002; echo; done; exit 1",
            "while read x; do echo $x; done; echo done",
            "for n in $(seq 39); do read x; echo $x; done; read x; printf $x",
        ] {
            let (code, report, messages) = explore(&[], script);
            assert_eq!((code, &report["best_value"]), (Some(0), &json!(1.0)), "{messages}");
            assert_eq!(messages.contains("printed \"done\""), script.ends_with("echo done"));
        }
    }

    #[test]
    fn an_interrupt_or_the_time_limit_ends_a_wait() {
        let (code, report, _) =
            explore(&[], "read x; echo 5; read x; kill -TERM $PPID; sleep 1000");
        assert_eq!(
            (code, &report["reason"], &report["best_value"]),
            (Some(3), &json!("interrupted"), &json!(5.0))
        );
        assert_eq!(explore(&["--time-limit", "0.1"], "sleep 1000").1["reason"], "time");
    }
}
