//! Running Infimum and its peers on one problem.

use super::paving;
use super::summary::Row;
use infimum_answers::{Known, Verdict};
use infimum_expr::{Instruction, NodeId, Problem, Relation, Tape};
use infimum_interval::Interval;
use serde_json::{Value, json};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

const PYTHON_PEERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/peers");
/// A peer that overruns its limit by this much is stopped.
const GRACE: Duration = Duration::from_secs(5);
/// A run shorter than this is repeated, and the least time counts.
const SHORT: f64 = 0.2;

#[derive(clap::Args)]
pub struct Settings {
    /// Seconds for each solver on each problem
    #[arg(long, value_name = "SECONDS", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    pub(super) time_limit: u32,
    /// Infimum's threads; the peers always have one
    #[arg(long, value_name = "N", default_value_t = 1)]
    threads: usize,
    /// Relax equalities to this, as IBEX does to 1e-8
    #[arg(long, value_name = "TOL")]
    eq_tol: Option<String>,
    /// Read the numbers of .nl files as they are, so that no constraint is relaxed
    #[arg(long)]
    literal: bool,
    /// Another build of the infimum command, to time as the peer `baseline`
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// A Python that has maingopy, pyscipopt or codac
    #[arg(long, value_name = "FILE", default_value = "python3")]
    python: PathBuf,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Peer {
    Ibex,
    Maingo,
    Scip,
    Codac,
    Baseline,
}

/// What a peer did.
#[derive(Default)]
pub(super) struct Attempt {
    /// The time it needed, if it finished.
    pub seconds: Option<f64>,
    /// Its enclosure of a paved set's volume.
    pub volume: Option<Interval>,
    /// Its enclosure of the minimum, if it proves one.
    pub enclosure: Option<Interval>,
    /// Whether it said that it has a feasible point.
    pub has_point: bool,
}

impl Peer {
    pub const ALL: [Self; 5] = [Self::Ibex, Self::Maingo, Self::Scip, Self::Codac, Self::Baseline];

    pub fn name(self) -> &'static str {
        ["IBEX", "MAiNGO", "SCIP", "Codac", "Baseline"][self as usize]
    }

    pub fn hint(self) -> &'static str {
        [
            "put ibexopt on PATH",
            "pip install maingopy",
            "pip install pyscipopt",
            "pip install codac",
            "give --baseline",
        ][self as usize]
    }

    pub(super) fn python(self, settings: &Settings) -> Command {
        let (mut command, scripts) = (Command::new(&settings.python), Path::new(PYTHON_PEERS));
        match self {
            Self::Codac => command.arg(scripts.join("codac_paver.py")),
            _ => command.arg(scripts.join("global_solvers.py")).arg(self.name().to_lowercase()),
        };
        command
    }

    pub fn is_installed(self, settings: &Settings) -> bool {
        let output = match self {
            Self::Baseline => return settings.baseline.is_some(),
            Self::Ibex => Command::new("ibexopt").arg("--version").output(),
            _ => self.python(settings).arg("--probe").output(),
        };
        output.is_ok_and(|output| self == Self::Ibex || output.status.success())
    }

    fn solve(self, known: &Known, problem: &Problem, settings: &Settings) -> io::Result<Attempt> {
        if let (Self::Baseline, Some(binary)) = (self, &settings.baseline) {
            let (seconds, report) = run(binary, known, problem, settings)?;
            let seconds = (known.judge(&report) == Verdict::Solved).then_some(seconds);
            return Ok(Attempt { seconds, ..Attempt::default() });
        }
        match (self, known.verb() == Some("pave")) {
            (Self::Ibex, true) => return paving::ibex(known, problem, settings),
            (Self::Codac, true) => return paving::codac(known, problem, settings),
            (Self::Codac, false) | (_, true) => return Ok(Attempt::default()),
            _ => {}
        }
        let scratch = tempfile::tempdir()?;
        let limit = settings.time_limit.to_string();
        if self != Self::Ibex {
            let mut input = tempfile::tempfile()?;
            let mut exported = export(problem);
            if known.path.extension().is_some_and(|extension| extension == "nl") {
                exported["nl"] = std::path::absolute(&known.path)?.to_string_lossy().into();
            }
            input.write_all(exported.to_string().as_bytes())?;
            input.rewind()?;
            let mut command = self.python(settings);
            command.args(["--time-limit", &limit]).stdin(input).current_dir(scratch.path());
            let (_, output) = timed(&mut command, settings)?;
            return Ok(Attempt {
                seconds: output
                    .lines()
                    .find_map(|line| line.strip_prefix("seconds ")?.parse().ok()),
                has_point: output.lines().any(|line| line == "point"),
                ..Attempt::default()
            });
        }
        let mut command =
            Command::new(if problem.objective().is_some() { "ibexopt" } else { "ibexsolve" });
        if problem.objective().is_some() {
            command.args(["--abs-eps-f=1e-6", "--rel-eps-f=1e-6"]);
        }
        command
            .arg(format!("--timeout={limit}"))
            .arg("-o")
            .arg(scratch.path().join("result.cov"))
            .arg(&known.path);
        let (seconds, output) = best_of_few(&mut command, settings)?;
        // A search for roots may end with undecided boxes, as ours may.
        let ends = ["successful!", "infeasible problem", "done! but some boxes"];
        let finished = ends.iter().any(|words| output.contains(words));
        let enclosure =
            output.lines().find_map(|line| line.trim().strip_prefix("f* in")?.parse().ok());
        Ok(Attempt { seconds: finished.then_some(seconds), enclosure, ..Attempt::default() })
    }
}

/// The seconds that the whole process took, and what it printed.
pub(super) fn timed(command: &mut Command, settings: &Settings) -> io::Result<(f64, String)> {
    let started = Instant::now();
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let mut stdout = child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?;
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes: Vec<u8> = Vec::new();
        sender.send(stdout.read_to_end(&mut bytes).map(|_| (started.elapsed(), bytes)))
    });
    let read = receiver.recv_timeout(Duration::from_secs(settings.time_limit.into()) + GRACE);
    child.kill()?;
    child.wait()?;
    let (elapsed, bytes) = read.unwrap_or_else(|_| Ok((started.elapsed(), Vec::new())))?;
    Ok((elapsed.as_secs_f64(), String::from_utf8_lossy(&bytes).into_owned()))
}

pub(super) fn best_of_few(command: &mut Command, settings: &Settings) -> io::Result<(f64, String)> {
    let mut best = timed(command, settings)?;
    for _ in 0..if best.0 < SHORT { 2 } else { 0 } {
        best = std::cmp::min_by(best, timed(command, settings)?, |a, b| a.0.total_cmp(&b.0));
    }
    Ok(best)
}

/// The problem as a tape in JSON, with its constants rounded, for the Python peers.
fn export(problem: &Problem) -> Value {
    let mut problem = problem.clone();
    let cost = problem.cost().unwrap_or_else(|| problem.graph_mut().float(0.0));
    let bodies = problem.constraints().iter().map(|constraint| constraint.body);
    let outputs: Vec<_> = [cost].into_iter().chain(bodies).collect();
    let mut exported = export_tape(&problem, &outputs);
    exported["equalities"] =
        problem.constraints().iter().map(|c| c.relation == Relation::Equal).collect();
    exported
}

/// The variables of `problem`, and a tape with these `outputs`.
pub(super) fn export_tape(problem: &Problem, outputs: &[NodeId]) -> Value {
    let tape = Tape::new(problem.graph(), problem.variables().len(), outputs);
    let instruction = |instruction: &Instruction| match *instruction {
        Instruction::Unary(op, x) => json!([format!("{op:?}"), [x]]),
        Instruction::Binary(op, a, b) => json!([format!("{op:?}"), [a, b]]),
    };
    let variables = problem.variables().iter();
    json!({
        "variables": variables.map(|x| json!([x.outer().lo(), x.outer().hi(), x.is_integer()])).collect::<Value>(),
        "constants": tape.constants().iter().map(|value| value.mid()).collect::<Value>(),
        "instructions": tape.instructions().iter().map(instruction).collect::<Value>(),
        "outputs": tape.outputs(),
    })
}

/// The seconds that an `infimum` command takes, and its report.
fn run(
    binary: &Path,
    known: &Known,
    problem: &Problem,
    settings: &Settings,
) -> io::Result<(f64, Value)> {
    let verb =
        known.verb().unwrap_or(if problem.objective().is_some() { "solve" } else { "roots" });
    let mut command = Command::new(binary);
    command
        .arg(verb)
        .arg(&known.path)
        .args(known.flags())
        .args(settings.literal.then_some("--literal"));
    command.args(["--json", "--time-limit", &settings.time_limit.to_string()]);
    command.args(["--threads", &settings.threads.to_string()]);
    if let Some(tolerance) = settings.eq_tol.as_ref().filter(|_| problem.objective().is_some()) {
        command.args(["--eq-tol", tolerance]);
    }
    let (seconds, output) = best_of_few(&mut command, settings)?;
    Ok((
        seconds,
        serde_json::from_str(&output).map_err(|_| io::Error::other("infimum gave no report"))?,
    ))
}

/// Solves one problem with Infimum and then with each peer.
pub fn compare(
    binary: &Path,
    known: &Known,
    peers: &[Peer],
    settings: &Settings,
) -> Result<Row, Box<dyn std::error::Error>> {
    let bytes = std::fs::read(&known.path)?;
    let problem = match infimum_model::is_nl(&bytes) {
        true => infimum_model::read_nl(&bytes, None)?.problem,
        false => infimum_model::read_minibex(&bytes)?,
    };
    let (seconds, report) = run(binary, known, &problem, settings)?;
    let verdict = known.judge(&report);
    let mut row = Row {
        name: known.name.clone(),
        seconds: vec![(verdict == Verdict::Solved).then_some(seconds)],
        boxes: report["stats"]["boxes"].as_u64().unwrap_or(0),
        search_seconds: report["stats"]["seconds"]
            .as_f64()
            .filter(|_| known.verb() == Some("pave")),
        volumes: vec![Some(infimum_answers::interval(&report["volume"])).filter(|x| !x.is_empty())],
        lacks_point: false,
        wrong: if let Verdict::Wrong(how) = verdict { Some(how) } else { None },
    };
    let ours = infimum_answers::interval(&report["minimum"]);
    for peer in peers {
        let Attempt { seconds, volume, enclosure: theirs, has_point } =
            peer.solve(known, &problem, settings)?;
        row.lacks_point |= has_point && report["best_point"].is_null();
        row.seconds.push(seconds);
        row.volumes.push(volume);
        // Without a known answer, a rigorous peer is the check. It prints 12 digits.
        let printed = |x: Interval| x * Interval::new(1.0 - 1e-10, 1.0 + 1e-10);
        if let Some(theirs) =
            theirs.filter(|&theirs| known.answer.is_null() && !printed(theirs).overlaps(ours))
        {
            row.wrong = Some(format!("{ours} misses {}'s {theirs}", peer.name()));
        }
    }
    Ok(row)
}
