//! No run loses a file of the user's, or leaves a stale answer.

#![cfg(unix)]

use crate::long_runs::signal;
use crate::{answer, infimum, refusal};
use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::process::Command;
use tempfile::TempDir;

const CAMEL: &[u8] = include_bytes!("../../../../testdata/formats/camel.nl");
const GROUPS: &[u8] = include_bytes!("../../../../testdata/checkpoints/groups.bch");
const SAVED: &[u8] = include_bytes!("../../../../testdata/checkpoints/groups-v1.ckpt");

/// The working folder of a user.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, bytes)| fs::write(folder.path(name), bytes).unwrap());
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn count(&self) -> usize {
        self.0.path().read_dir().unwrap().count()
    }

    fn run(&self, line: &str) -> Command {
        let mut command = infimum(&line.split(' ').collect::<Vec<_>>());
        command.current_dir(&self.0).env_remove("infimum_options");
        command
    }

    /// Whether `m.sol` is there and says that the model is solved.
    fn says_solved(&self) -> bool {
        let text = fs::read_to_string(self.path("m.sol")).unwrap_or_default();
        text.contains("optimal") || text.ends_with("objno 0 0\n")
    }
}

#[test]
fn a_search_that_is_not_resumed_is_kept_under_a_free_name() {
    let folder = Folder::with(&[("m.nl", CAMEL), ("groups", GROUPS), ("run", SAVED)]);
    fs::write(folder.path("run.1"), "taken").unwrap();
    let report = answer(&mut folder.run("solve m.nl --checkpoint run --checkpoint-interval 0"));
    assert!(report["notes"][0].as_str().unwrap().ends_with("kept as run.2"), "{report}");
    assert_eq!((folder.read("run.1"), folder.read("run.2")), (b"taken".into(), SAVED.into()));
    assert_eq!(folder.count(), 5);

    // To resume from one file is no leave to replace another.
    let camel = folder.read("run");
    answer(&mut folder.run("solve groups --resume run.2 --checkpoint run"));
    assert_eq!((folder.read("run.2"), folder.read("run.3")), (SAVED.into(), camel));

    symlink("run", folder.path("link")).unwrap();
    let groups = folder.read("run");
    answer(&mut folder.run("solve m.nl --checkpoint link"));
    assert!(folder.path("link").is_symlink() && folder.read("run.4") == groups);
}

#[test]
fn nothing_is_kept_where_nothing_is_lost() {
    let folder = Folder::with(&[("groups", GROUPS), ("run", SAVED), ("empty", b"")]);
    refusal(&mut folder.run("solve groups --checkpoint run --plot no/folder.svg"));
    assert_eq!(folder.read("run"), SAVED);
    answer(&mut folder.run("solve groups --resume ./run --checkpoint run"));
    answer(&mut folder.run("solve groups --checkpoint empty --checkpoint-interval 0"));
    assert_eq!(folder.count(), 3);
}

#[test]
fn an_output_is_no_input_and_no_other_output() {
    // The ending alone would let a picture replace each of these.
    let inputs = [("m.svg", GROUPS), ("run.svg", SAVED), ("start.svg", b"0 0 0"), ("m.nl", CAMEL)];
    let folder = Folder::with(&inputs);
    fs::write(folder.path("m.col"), "x\ny\n").unwrap();
    fs::hard_link(folder.path("m.svg"), folder.path("hard.svg")).unwrap();
    for (link, target) in
        [("soft.svg", "m.svg"), ("col.svg", "m.col"), ("to", "new"), ("here", ".")]
    {
        symlink(target, folder.path(link)).unwrap();
    }
    let count = folder.count();
    let refused = |command: &mut Command| {
        let message = refusal(command);
        assert!(message.contains("is the same file as"), "{command:?}: {message}");
    };
    for line in [
        "solve m.svg --plot ./m.svg",
        "solve m.svg --plot hard.svg",
        "solve soft.svg --plot m.svg",
        "solve m.svg --checkpoint soft.svg",
        "solve m.nl --plot col.svg",
        "solve m.svg --start start.svg --plot start.svg",
        "solve m.svg --resume run.svg --plot run.svg",
        "solve m.svg --resume run.svg --checkpoint run.svg --plot run.svg",
        "solve m.svg --checkpoint new --plot new",
        "solve m.svg --checkpoint new --plot here/new",
        "solve m.svg --checkpoint new --plot to",
    ] {
        refused(&mut folder.run(line));
    }
    refused(folder.run("solve - --plot m.svg").stdin(File::open(folder.path("m.svg")).unwrap()));
    assert_eq!(folder.count(), count);
    refused(folder.run("solve m.svg --plot out").stdout(File::create(folder.path("out")).unwrap()));
    fs::hard_link(folder.path("m.nl"), folder.path("m.sol")).unwrap();
    refused(&mut folder.run("m -AMPL"));
    assert!(inputs.iter().all(|(name, bytes)| folder.read(name) == *bytes));
    assert!(folder.run("solve m.svg --plot /dev/stdout").output().unwrap().status.success());
}

#[test]
fn a_model_that_cannot_be_read_takes_the_old_answer_away() {
    let logical = str::from_utf8(CAMEL).unwrap().replacen(" 2 0 1 0 0 ", " 2 0 1 0 0 1", 1);
    for is_link in [false, true] {
        for model in [Some(logical.as_bytes()), Some(b""), Some(b"\x1F\x8B"), None] {
            let folder = Folder::with(&[("m.nl", CAMEL)]);
            if is_link {
                symlink("elsewhere", folder.path("m.sol")).unwrap();
            }
            folder.run("m -AMPL").output().unwrap();
            assert!(folder.says_solved());
            fs::remove_file(folder.path("m.nl")).unwrap();
            model.iter().for_each(|model| fs::write(folder.path("m.nl"), model).unwrap());
            refusal(&mut folder.run("m -AMPL"));
            assert!(!folder.says_solved() && folder.path("m.sol").is_symlink() == is_link);
        }
    }
}

#[test]
fn a_killed_run_leaves_no_old_answer() {
    let folder = Folder::with(&[("m.sol", b"optimal")]);
    // A pipe holds the run at its very first step: opening it returns once the run reads.
    assert!(Command::new("mkfifo").arg(folder.path("m.nl")).status().unwrap().success());
    let mut child = folder.run("m -AMPL").spawn().unwrap();
    let _pipe = File::options().write(true).open(folder.path("m.nl")).unwrap();
    signal(child.id(), "KILL");
    child.wait().unwrap();
    assert!(!folder.says_solved());
}

#[test]
fn a_stub_needs_no_flag_and_hides_no_subcommand() {
    for line in ["m", "m.nl", "-s m", "-e m threads=1"] {
        let folder = Folder::with(&[("m.nl", CAMEL)]);
        assert!(folder.run(line).output().unwrap().status.success() && folder.says_solved());
    }
    let folder = Folder::with(&[("solve.nl", CAMEL)]);
    assert_eq!(answer(&mut folder.run("solve solve.nl"))["status"], "optimal");
    assert_eq!(folder.count(), 1);
    assert!(refusal(&mut folder.run("slove")).contains("unrecognized subcommand"));
    assert!(refusal(&mut folder.run("other.nl")).contains("cannot read other.nl"));
}

#[test]
fn the_options_are_listed_with_their_meaning() {
    let output = infimum(&["-="]).output().unwrap();
    let list = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success() && list.lines().any(|line| line.starts_with("time_limit ")));
    for line in list.lines() {
        let is_ignored = line.starts_with("wantsol") || line.starts_with("outlev");
        assert_eq!(line.ends_with("no effect"), is_ignored, "{line}");
    }
}
