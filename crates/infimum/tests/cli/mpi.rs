//! Runs under Open MPI's `mpirun`, on this machine alone.

#![cfg(all(feature = "mpi", target_os = "linux"))]

use crate::long_roots::{ENDLESS, LATTICE, assert_solves_lattice, holds};
use crate::long_runs::{
    WELLS, WELLS_LONG, assert_encloses_wells, assert_solves_wells, signal, wait_for_boxes,
};
use crate::{answer, infimum, refusal};
use infimum::roots::RootsCheckpoint;
use serde_json::Value;
use std::fs;
use std::process::{Child, Command, Stdio};
use tempfile::TempDir;

/// `infimum solve` on some ranks.
fn mpirun(folder: &TempDir, ranks: usize, problem: &str) -> Command {
    launch(folder, ranks, &["solve", problem])
}

/// Each job needs a `folder` of its own for Open MPI's files.
fn launch(folder: &TempDir, ranks: usize, args: &[&str]) -> Command {
    let (solve, mut command) = (infimum(args), Command::new("mpirun"));
    command.args(["--oversubscribe", "--bind-to", "none", "-n", &ranks.to_string()]);
    command.arg(solve.get_program()).args(solve.get_args());
    command.current_dir(solve.get_current_dir().unwrap()).env("TMPDIR", folder.path());
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).envs([
        ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
        ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
        ("OMPI_MCA_pml", "ob1"),
        ("OMPI_MCA_btl", "self,vader"),
        ("OMPI_MCA_btl_vader_single_copy_mechanism", "none"),
        ("OMPI_MCA_oob_tcp_if_include", "lo"),
    ]);
    command
}

/// The process of a rank that `launcher` started.
fn process_of(launcher: &Child, rank: usize) -> u32 {
    let is_it = |id: &u32| {
        let read = |file: &str| fs::read(format!("/proc/{id}/{file}")).unwrap_or_default();
        let has = |file: &str, text: String| String::from_utf8_lossy(&read(file)).contains(&text);
        has("status", format!("PPid:\t{}\n", launcher.id()))
            && has("environ", format!("OMPI_COMM_WORLD_RANK={rank}\0"))
    };
    let names = fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.file_name());
    names.filter_map(|name| name.to_str()?.parse().ok()).find(is_it).unwrap()
}

#[test]
fn one_two_and_four_ranks_give_one_right_report() {
    let folder = tempfile::tempdir().unwrap();
    for ranks in [1, 2, 4] {
        assert_solves_wells(&answer(&mut mpirun(&folder, ranks, WELLS)));
    }
    let problems = infimum_answers::set("papers");
    for (ranks, name) in [(2, "kowalik"), (4, "shubert")] {
        let report = answer(&mut mpirun(&folder, ranks, &format!("testdata/papers/{name}.bch")));
        let known = problems.iter().find(|known| known.name == name).unwrap();
        assert_eq!(known.judge(&report), infimum_answers::Verdict::Solved, "{name}");
    }
}

#[test]
fn one_rank_guards_the_files() {
    let folder = tempfile::tempdir().unwrap();
    let (path, old) = (folder.path().join("run"), b"INFIMUM\x1A and an old search");
    fs::write(&path, old).unwrap();
    let saving = || {
        let mut command = mpirun(&folder, 2, "testdata/checkpoints/groups.bch");
        command.arg("--checkpoint").arg(&path);
        command
    };
    let output = saving().arg("--plot").arg(&path).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert_eq!(String::from_utf8_lossy(&output.stderr).matches("the same file").count(), 1);
    answer(&mut saving());
    assert_eq!(fs::read(path.with_extension("1")).unwrap(), old);
    assert!(!path.with_extension("2").exists());
}

#[test]
fn a_killed_rank_gives_no_answer_and_the_checkpoint_does() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.ckpt");
    let mut command = mpirun(&folder, 4, WELLS);
    // This algorithm would never end, so the kill cannot come too late.
    command.args(["--algorithm", "moore-skelboe-pure"]);
    command.args(["--checkpoint-interval", "0", "--checkpoint"]).arg(&path);
    let mut job = command.spawn().unwrap();
    wait_for_boxes(&mut job, &path, 20_000);
    signal(process_of(&job, 2), "KILL");
    let output = job.wait_with_output().unwrap();
    assert!(
        !output.status.success() && !String::from_utf8_lossy(&output.stdout).contains("optimal")
    );
    assert_solves_wells(&answer(mpirun(&folder, 2, WELLS).arg("--resume").arg(&path)));
}

#[test]
fn a_signal_or_a_limit_stops_all_ranks_with_a_checkpoint() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.ckpt");
    let saving = || {
        let mut command = mpirun(&folder, 3, WELLS_LONG);
        command
            .args(["--json", "--traffic", "--checkpoint-interval", "0", "--checkpoint"])
            .arg(&path);
        command
    };
    let check = |job: Child, reason: &str| {
        let output = job.wait_with_output().unwrap();
        let report = serde_json::Deserializer::from_slice(&output.stdout).into_iter().next();
        let report: Value = report.unwrap().unwrap();
        assert_eq!((output.status.code(), &report["reason"]), (Some(3), &reason.into()));
        assert_encloses_wells(&report);
        assert!(String::from_utf8_lossy(&output.stderr).contains("traffic: 3 ranks"));
    };
    let mut job = saving().spawn().unwrap();
    wait_for_boxes(&mut job, &path, 20_000);
    signal(process_of(&job, 1), "TERM");
    check(job, "interrupted");
    check(saving().args(["--max-boxes", "20000", "--resume"]).arg(&path).spawn().unwrap(), "boxes");
    // The same format serves a process that no launcher started.
    let message = refusal(infimum(&["solve", WELLS, "--resume"]).arg(&path));
    assert!(message.contains("a different problem"), "{message}");
    let output = mpirun(&folder, 2, WELLS).arg("--resume").arg(&path).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert_eq!(String::from_utf8_lossy(&output.stderr).matches("a different problem").count(), 1);
}

#[test]
fn roots_are_shared_saved_and_resumed_on_other_ranks() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.ckpt");
    let mut first = launch(&folder, 3, &["roots", LATTICE, "--max-boxes", "2000", "--traffic"]);
    let output = first.arg("--checkpoint").arg(&path).output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8_lossy(&output.stderr).contains("traffic: 3 ranks"));
    assert_solves_lattice(&answer(launch(&folder, 2, &["roots", LATTICE, "--resume"]).arg(&path)));
}

#[test]
fn a_signal_to_a_rank_stops_a_search_for_roots_and_a_kill_leaves_no_answer() {
    for name in ["TERM", "KILL"] {
        let folder = tempfile::tempdir().unwrap();
        let (path, mut command) = (folder.path().join("run.ckpt"), launch(&folder, 2, &ENDLESS));
        command.args(["--json", "--checkpoint-interval", "0", "--checkpoint"]).arg(&path);
        let mut job = command.spawn().unwrap();
        while job.try_wait().unwrap().is_none()
            && !(path.exists() && RootsCheckpoint::load(&path).unwrap().boxes_searched() > 20_000)
        {
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        signal(process_of(&job, 1), name);
        let output = job.wait_with_output().unwrap();
        let report = serde_json::Deserializer::from_slice(&output.stdout).into_iter().next();
        let reason = report.and_then(Result::ok).map(|report: Value| report["reason"].clone());
        assert_eq!(reason, (name == "TERM").then(|| "interrupted".into()));
        assert!(!output.status.success());
        let mut resumed = infimum(&ENDLESS);
        let output = resumed.args(["--json", "--max-boxes", "1", "--resume"]).arg(&path).output();
        let report: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
        assert!(holds(&report, &[0.0, 0.0]) && report["reason"] == "boxes");
    }
}
