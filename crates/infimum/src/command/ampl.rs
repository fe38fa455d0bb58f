//! The AMPL solver protocol: `STUB.nl` in, `STUB.sol` out.

mod call;

pub use call::is_call;

use crate::command::failure::{self, Failure};
use crate::command::files;
use crate::command::input::{read_bytes, read_nl_file};
use crate::command::limits::Limits;
use crate::command::{notes, solve::NEAR_MISS};
use crate::expr::{Sense, Stopped};
use crate::model::{NlHeader, NlModel, SolveCode};
use crate::optimize::Limit;
use crate::{Solution, Solver, Status};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const BANNER: &str = concat!("Infimum ", env!("CARGO_PKG_VERSION"));
const ENVIRONMENT: &str = "infimum_options";

type Setter = fn(Solver, &str) -> Result<Solver, String>;

const OPTIONS: [(&str, Setter); 11] = [
    ("abs_tol", |solver, text| Ok(solver.abs_tol(failure::parse_nonnegative(text)?))),
    ("rel_tol", |solver, text| Ok(solver.rel_tol(failure::parse_nonnegative(text)?))),
    ("eq_tol", |solver, text| Ok(solver.eq_tol(failure::parse_nonnegative(text)?))),
    ("feas_tol", |solver, text| Ok(solver.feas_tol(failure::parse_nonnegative(text)?))),
    ("x_tol", |solver, text| Ok(solver.x_tol(failure::parse_positive(text)?))),
    ("max_boxes", |solver, text| Ok(solver.max_boxes(failure::parse_count(text)?))),
    // These two bound the reading too, so `configure` keeps them.
    ("time_limit", |solver, text| failure::parse_seconds(text).map(|_| solver)),
    ("memory_limit", |solver, text| failure::parse_positive(text).map(|_| solver)),
    ("threads", |solver, text| Ok(solver.threads(failure::parse_threads(text)?))),
    // Callers pass these to any solver. The answer is always written, and the log is one line.
    ("wantsol", |solver, _| Ok(solver)),
    ("outlev", |solver, _| Ok(solver)),
];

/// `args` are all the arguments after the program's name.
///
/// The exit code is 0 whenever there is an answer, even at a limit: callers read the result code.
pub fn run(args: &[OsString]) -> Result<ExitCode, Failure> {
    if args == ["-v"] {
        failure::print(format_args!("{BANNER}\n"))?;
        return Ok(ExitCode::SUCCESS);
    } else if args == ["-="] {
        failure::print(call::list_options(&OPTIONS.map(|(name, _)| name)))?;
        return Ok(ExitCode::SUCCESS);
    }
    let mut words = call::words(args);
    let stub =
        words.next().ok_or_else(|| Failure::new("usage: infimum STUB -AMPL [NAME=VALUE]..."))?;
    let (model_path, answer_path) = paths(stub);
    files::protect(&model_path);
    files::protect(&model_path.with_extension("col"));
    files::check_outputs(&[("the answer", Some(&answer_path))])?;
    withdraw(&answer_path)?;
    let bytes = read_bytes(&model_path)?;
    let options = std::env::var_os(ENVIRONMENT).into_iter().chain(words.cloned());
    let options: Vec<String> = options.map(|word| word.to_string_lossy().into_owned()).collect();
    let answer = configure(&options.join(" ")).and_then(|(solver, limits, literal)| {
        let model = match limits.stop().guard(|| read_nl_file(&model_path, &bytes, literal)) {
            Ok(model) => model?,
            Err(Stopped::Memory) => return Err(limits.refusal()),
            Err(cause) => {
                let message = format!("{BANNER}: limit ({cause} while the problem was being read)");
                return Ok((NlHeader::read(&bytes)?, (SolveCode::Limit, message), None, None));
            }
        };
        let (header, rows) = (model.header.clone(), model.rows.clone());
        let solution =
            solve(solver.memory_limit(limits.planned_bytes()).stop_on(limits.stop()), model)?;
        let duals = solution.duals.as_ref().map(|duals| rows.duals(&duals.values));
        Ok((header, describe(&solution), solution.best_point, duals))
    });
    match answer {
        Ok((header, (code, message), point, duals)) => {
            let text =
                header.solution_with_duals(&message, code, point.as_deref(), duals.as_deref());
            write(&answer_path, &text)?;
            failure::print(format_args!("{message}\n"))?;
            Ok(ExitCode::SUCCESS)
        }
        Err(error) => {
            // A caller that ignores the exit code learns the cause here.
            if let Ok(header) = NlHeader::read(&bytes) {
                let message = format!("{BANNER}: {}", error.message());
                write(&answer_path, &header.solution(&message, SolveCode::Failure, None))?;
            }
            Err(error)
        }
    }
}

/// The `.nl` and the `.sol` file. The stub may contain dots, and may end in `.nl` already.
fn paths(stub: &OsStr) -> (PathBuf, PathBuf) {
    let mut model = stub.to_owned();
    model.push(".nl");
    let has_ending = Path::new(stub).extension().is_some_and(|ending| ending == "nl");
    let model =
        PathBuf::from(if has_ending && !Path::new(&model).exists() { stub } else { &model });
    let answer = model.with_extension("sol");
    (model, answer)
}

/// Takes away the answer of an earlier run, which a refusal or a kill would leave standing.
fn withdraw(path: &Path) -> Result<(), Failure> {
    // A link stays, and a folder may forbid removing a file that can be written.
    let is_gone = !path.is_file() || (!path.is_symlink() && std::fs::remove_file(path).is_ok());
    if is_gone { Ok(()) } else { write(path, "") }
}

fn write(path: &Path, text: &str) -> Result<(), Failure> {
    std::fs::write(path, text)
        .map_err(|error| Failure::new(format!("cannot write {path:?}: {error}")))
}

/// Reads `name=value` and `name value` pairs. The last of a name counts. Also says whether they
/// ask for the literal reading.
fn configure(options: &str) -> Result<(Solver, Limits, bool), Failure> {
    let separates = |letter: char| letter.is_whitespace() || matches!(letter, '=' | '"' | '\'');
    let mut words = options.split(separates).filter(|word| !word.is_empty());
    let (mut solver, mut limits, mut literal) = (Solver::new(), Limits::default(), false);
    while let Some(word) = words.next() {
        let wanted = word.trim_start_matches('-').replace('-', "_").to_ascii_lowercase();
        let Some((name, set)) = OPTIONS.iter().find(|(name, _)| *name == wanted) else {
            let names = OPTIONS.map(|(name, _)| name).join(", ");
            return Err(Failure::new(format!("unknown option {word:?}; the options are {names}")));
        };
        let value =
            words.next().ok_or_else(|| Failure::new(format!("option {name} needs a value")))?;
        solver = set(solver, value)
            .map_err(|cause| Failure::new(format!("option {name} is {value:?}: {cause}")))?;
        match *name {
            "time_limit" => limits.time_limit = failure::parse_seconds(value).ok(),
            "memory_limit" => limits.memory_limit = failure::parse_positive(value).ok(),
            "feas_tol" => literal = failure::parse_nonnegative(value) == Ok(0.0),
            _ => {}
        }
    }
    Ok((solver, limits, literal))
}

fn solve(mut solver: Solver, model: NlModel) -> Result<Solution, Failure> {
    let NlModel { mut problem, initial_guess, rounding, switches, .. } = model;
    let stated = switches.as_ref().map_or(&problem, |switches| switches.stated());
    let count = stated.variables().len();
    stated.notes().iter().for_each(notes::add);
    notes::set_rounding(rounding);
    notes::add_rounding("the option feas_tol=0");
    // A model with no objective asks for any feasible point.
    if problem.objective().is_none() {
        let zero = problem.graph_mut().float(0.0);
        problem.set_objective(Sense::Minimize, zero);
    }
    if initial_guess.iter().any(Option::is_some) {
        let coordinate = |guess: &Option<f64>| guess.filter(|x| x.is_finite()).unwrap_or(0.0);
        let point: Vec<f64> = initial_guess[..count].iter().map(coordinate).collect();
        solver = solver.start_at(&switches.map(|all| all.complete(&point)).unwrap_or(point));
    }
    Ok(solver.solve(&std::mem::ManuallyDrop::new(problem))?)
}

fn describe(solution: &Solution) -> (SolveCode, String) {
    let (code, status) = match solution.status {
        Status::Optimal => (SolveCode::Solved, "optimal".to_owned()),
        Status::Infeasible => (SolveCode::Infeasible, "infeasible (proved)".to_owned()),
        Status::Unbounded => (SolveCode::Unbounded, "unbounded".to_owned()),
        Status::Limit(limit) => (SolveCode::Limit, format!("limit ({limit})")),
        _ => (SolveCode::Limit, "limit".to_owned()),
    };
    let mut message = format!("{BANNER}: {status}");
    if !solution.minimum.is_empty() {
        message += &format!("; objective in {}", solution.minimum);
    }
    if solution.eq_tol > 0.0 {
        message += &format!("; equalities relaxed to |h| <= {:e}", solution.eq_tol);
    } else if solution.status == Status::Limit(Limit::Feasibility) {
        message += "; the option eq_tol=1e-8 relaxes equalities";
    }
    if solution.feas_tol > 0.0 {
        message += &format!("; constraints relaxed by {:e}", solution.feas_tol);
    }
    if solution.duals.as_ref().is_some_and(|duals| duals.enclosures.is_none()) {
        message += "; the dual values are estimates";
    }
    if solution.near_miss {
        notes::add(format_args!("{NEAR_MISS}; the option feas_tol allows for that"));
    }
    notes::all().iter().for_each(|note| message += &format!("; {note}"));
    (code, message)
}
