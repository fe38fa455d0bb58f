//! Progress, checkpoints and pictures of `infimum roots`.

use crate::{answer, infimum, refusal};
use infimum::roots::RootsCheckpoint;
use serde_json::Value;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

pub const LATTICE: &str = "testdata/checkpoints/lattice.bch";
const BLOCKS: &str = "testdata/checkpoints/blocks.bch";
const VERSION_4: &str = "testdata/checkpoints/blocks-v4.ckpt";
/// Its one root is the origin. No test waits for the end of the search.
pub const ENDLESS: [&str; 2] = ["roots", "testdata/checkpoints/lattice-long.bch"];

pub fn holds(report: &Value, point: &[f64]) -> bool {
    let inside = |(side, &x): (&Value, &f64)| {
        side[0].as_f64().unwrap() <= x && x <= side[1].as_f64().unwrap()
    };
    let mut roots = report["roots"].as_array().unwrap().iter();
    roots.any(|root| root["box"].as_array().unwrap().iter().zip(point).all(inside))
}

#[track_caller]
pub fn assert_solves_lattice(report: &Value) {
    let roots = report["roots"].as_array().unwrap();
    assert!(report["status"] == "complete" && roots.len() == 343);
    for (index, root) in (0..).zip(roots) {
        let point = [index / 49, index / 7 % 7, index % 7].map(f64::from);
        let alone = serde_json::json!({ "roots": [root] });
        assert!(root["unique"] == true && holds(&alone, &point), "{root}");
    }
}

fn saving(args: &[&str], path: &Path) -> Command {
    let mut command = infimum(args);
    command.args(["--json", "--checkpoint"]).arg(path).stdout(Stdio::piped());
    command
}

#[test]
fn a_limit_saves_and_an_older_search_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run");
    for limit in [["--max-boxes", "500"], ["--time-limit", "0"], ["--memory-limit", "0.01"]] {
        let output = saving(&["roots", LATTICE], &path).args(limit).output().unwrap();
        assert_eq!(output.status.code(), Some(3), "{limit:?}");
        assert_solves_lattice(&answer(infimum(&["roots", LATTICE, "--resume"]).arg(&path)));
    }
    assert!(RootsCheckpoint::load(path.with_extension("1")).unwrap().boxes_searched() >= 500);
}

#[cfg(unix)]
#[test]
fn a_signal_saves_and_reports() {
    for name in ["INT", "TERM"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("run.ckpt");
        let mut command = saving(&ENDLESS, &path);
        let mut child =
            command.args(["--progress-interval", "0"]).stderr(Stdio::piped()).spawn().unwrap();
        std::io::Read::read_exact(child.stderr.as_mut().unwrap(), &mut [0]).unwrap();
        crate::long_runs::signal(child.id(), name);
        let output = child.wait_with_output().unwrap();
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!((output.status.code(), &report["reason"]), (Some(3), &"interrupted".into()));
        assert_eq!(
            report["stats"]["boxes"],
            RootsCheckpoint::load(&path).unwrap().boxes_searched()
        );
        assert!(holds(&report, &[0.0, 0.0]));
    }
}

#[test]
fn a_checkpoint_of_anything_else_is_refused_by_name_and_cause() {
    let folder = tempfile::tempdir().unwrap();
    let mut bytes = include_bytes!("../../../../testdata/checkpoints/blocks-v4.ckpt").to_vec();
    let (cut, flipped) = (folder.path().join("cut"), folder.path().join("flipped"));
    fs::write(&cut, &bytes[..99]).unwrap();
    bytes[99] ^= 1;
    fs::write(&flipped, bytes).unwrap();
    for (command, problem, path, cause) in [
        ("roots", BLOCKS, &*cut, "truncated"),
        ("roots", BLOCKS, &flipped, "checksum"),
        ("roots", BLOCKS, Path::new(LATTICE), "not a checkpoint"),
        ("roots", LATTICE, Path::new(VERSION_4), "a different problem"),
        ("roots", BLOCKS, Path::new("testdata/checkpoints/groups-v1.ckpt"), "`infimum solve`"),
        ("solve", BLOCKS, Path::new(VERSION_4), "`infimum roots`"),
    ] {
        let message = refusal(infimum(&[command, problem, "--resume"]).arg(path));
        assert!(message.contains(cause) && message.contains(path.to_str().unwrap()), "{message}");
    }
}

#[test]
fn progress_says_what_is_proved_and_what_is_left() {
    let stderr = |options: &[&str]| {
        let output = infimum(&["roots", LATTICE, "--threads", "1"]).args(options).output();
        String::from_utf8(output.unwrap().stderr).unwrap()
    };
    assert_eq!(stderr(&[]), "");
    let lines = stderr(&["--progress-interval", "0"]);
    let (first, last) = (lines.lines().next().unwrap(), lines.lines().last().unwrap());
    assert!(first.contains(" waiting ") && !first.contains("100%"), "{lines}");
    assert!(last.contains(" roots 343  undecided 0  settled 100% "), "{lines}");
    assert!(last.ends_with(" waiting 0"), "{lines}");
}

#[test]
fn a_picture_marks_the_roots_and_the_undecided_boxes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("roots.svg");
    let picture = |options: &[&str]| {
        answer(infimum(&["roots", "--plot", path.to_str().unwrap()]).args(options));
        fs::read_to_string(&path).unwrap()
    };
    let svg = picture(&["--var", "x", "--constraint", "(x^2 - 2)*(x - 5)^2 = 0"]);
    assert!(svg.contains("proved root (2)") && svg.contains("undecided (1)"), "{svg}");
    let svg = picture(&[LATTICE, "--plot-vars", "c,a"]);
    assert!(svg.contains(">c<") && svg.contains(">a<") && !svg.contains(">b<"));
    assert!(
        svg.contains("Exactly 343 roots") && svg.contains("projected") && svg.contains("Newton (")
    );
    assert!(
        picture(&["--var", "x", "--var", "y", "--constraint", "x^2 + y^2 = -1"])
            .contains("no root (1)")
    );
    assert!(picture(&[BLOCKS, "--resume", VERSION_4]).contains("undecided (32)"));
}

#[cfg(not(feature = "mpi"))]
#[test]
fn a_build_without_mpi_says_so_under_a_launcher() {
    let mut launched = infimum(&["roots", BLOCKS]);
    assert!(refusal(launched.env("OMPI_COMM_WORLD_SIZE", "4")).contains("--features mpi"));
    assert_eq!(answer(launched.arg("--no-mpi"))["status"], "complete");
}
