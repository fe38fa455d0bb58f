//! The limits of time and memory hold from the start of the process.

use crate::{answer, infimum, refusal};
use serde_json::{Value, json};
use std::process::{Output, Stdio};

const LARGE: &str = "testdata/scale/separate-300000.bch";

#[track_caller]
fn assert_unread(output: &Output, reason: &str, list: &str) {
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert_eq!((&report["status"], &report["reason"]), (&json!("limit"), &json!(reason)));
    assert_eq!(report[list], json!([{ "box": [], "unique": false }]));
    assert!(report["notes"][0].as_str().unwrap().contains("nothing is proved"));
}

#[test]
fn the_time_limit_ends_the_reading_of_a_file_or_a_silent_pipe() {
    for (command, list) in [("solve", "minimizers"), ("roots", "roots")] {
        for file in [LARGE, "-"] {
            let mut run = infimum(&[command, file, "--time-limit", "0", "--json"]);
            let mut child = run
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .unwrap();
            let _open = child.stdin.take();
            assert_unread(&child.wait_with_output().unwrap(), "time", list);
        }
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_blocked_read() {
    use std::io::Write;
    let mut run = infimum(&["solve", "-", "--json"]);
    let mut child =
        run.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    // More than a pipe holds, so this returns only once the command is reading.
    let mut open = child.stdin.take().unwrap();
    open.write_all(&vec![b' '; 2 << 20]).unwrap();
    crate::long_runs::signal(child.id(), "INT");
    assert_unread(&child.wait_with_output().unwrap(), "interrupted", "minimizers");
}

#[test]
fn an_ampl_call_that_is_stopped_while_reading_writes_a_limit() {
    let folder = tempfile::tempdir().unwrap();
    let header = "g3 1 1 0\n1 0 1 0 0\n0 1\n0 0\n0 1 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\n";
    let text = format!("{header}O0 0\n{}v0\nb\n0 0 6\n", "o41\n".repeat(100_000));
    std::fs::write(folder.path().join("long.nl"), text).unwrap();
    let run = infimum(&[]).arg(folder.path().join("long")).args(["-AMPL", "time_limit=0"]).output();
    assert!(run.unwrap().status.success());
    let written = std::fs::read_to_string(folder.path().join("long.sol")).unwrap();
    assert!(written.contains("being read") && written.ends_with("objno 0 400\n"), "{written}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_problem_that_cannot_be_read_within_the_memory_limit_is_refused() {
    for command in ["solve", "roots"] {
        let message = refusal(&mut infimum(&[command, LARGE, "--memory-limit", "20"]));
        assert!(message.contains("does not fit in the memory limit of 20 MiB"), "{message}");
    }
}

#[test]
fn a_small_limit_on_a_small_problem_works() {
    let small = ["--var", "x in [0, 10]", "--memory-limit", "0.1"];
    let solved = answer(infimum(&["solve", "--minimize", "x*sin(x)"]).args(small));
    let roots = answer(infimum(&["roots", "--constraint", "cos(x) = 0"]).args(small));
    assert_eq!(solved["status"], "optimal");
    assert_eq!(roots["roots"].as_array().unwrap().len(), 3);
}
