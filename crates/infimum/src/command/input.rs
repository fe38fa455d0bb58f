//! The options that give a problem: a file, standard input, or a formula.

use crate::command::failure::{Failure, note};
use crate::command::notes;
use infimum_expr::{Problem, Stop};
use infimum_model::{ErrorKind, Formula, Limit, NlModel, NlRounding, Part, ReadError};
use infimum_model::{is_nl_file, read_minibex, read_nl, read_nl_rounded, read_to_limit};
use infimum_piecewise::Switches;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// How often to look at the limits while waiting for input.
const PATIENCE: Duration = Duration::from_millis(10);

#[derive(clap::Args)]
#[group(id = "input")]
pub struct Input {
    /// A Minibex or AMPL .nl file, or - for standard input
    #[arg(value_name = "FILE", conflicts_with_all = ["minimize", "maximize", "var", "constraint"])]
    file: Option<PathBuf>,

    /// Read the numbers of a .nl file exactly as they are, though its writer rounded them
    #[arg(long)]
    literal: bool,

    /// The formula to minimize, in place of a file
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, help_heading = "Formula")]
    #[arg(conflicts_with = "maximize")]
    minimize: Option<String>,

    /// The formula to maximize, in place of a file
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, help_heading = "Formula")]
    maximize: Option<String>,

    /// A variable: 'x in [-1, 2]', x=-1:2, 'x[3] in [0, pi]', or x for no bounds. Repeatable
    #[arg(long, value_name = "DECLARATION", help_heading = "Formula")]
    var: Vec<String>,

    /// A constraint, such as 'x^2 + y^2 <= 1' or 'integer(x)'. Repeatable
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, help_heading = "Formula")]
    constraint: Vec<String>,
}

/// One way to read the input.
pub struct Reading {
    pub problem: Problem,
    /// The variables at its end that enforce special ordered sets.
    pub switches: Option<Switches>,
    rounding: NlRounding,
}

impl Reading {
    /// The problem, once the user has been told how it is read. A report that `hides_switches`
    /// says nothing of them.
    pub fn announce(self, hides_switches: bool) -> Problem {
        let stated = self.switches.as_ref().filter(|_| hides_switches).map(Switches::stated);
        stated.unwrap_or(&self.problem).notes().iter().for_each(notes::add);
        notes::set_rounding(self.rounding);
        self.problem
    }

    pub fn is_literal(&self) -> bool {
        self.rounding.is_empty()
    }
}

/// The input, which can be read in more than one way. Standard input comes only once.
pub struct Source<'a> {
    input: &'a Input,
    bytes: Vec<u8>,
}

impl Source<'_> {
    /// The problem. It has a variable, but may have no objective and no constraints.
    pub fn read(&self, literal: bool) -> Result<Reading, Failure> {
        let (bytes, rounding) = (&self.bytes, NlRounding::default());
        let Some(path) = &self.input.file else {
            return Ok(Reading { problem: self.input.read_formula()?, switches: None, rounding });
        };
        if is_nl_file(path, bytes) {
            let NlModel { problem, switches, rounding, .. } =
                read_nl_file(path, bytes, literal || self.input.literal)?;
            return Ok(Reading { problem, switches, rounding });
        }
        let problem = read_minibex(bytes).map_err(|error| error.with_origin(describe(path)))?;
        Ok(Reading { problem, switches: None, rounding })
    }
}

impl Input {
    pub fn source(&self) -> Result<Source<'_>, Failure> {
        let bytes = self.file.as_deref().map(read_bytes).transpose()?.unwrap_or_default();
        Ok(Source { input: self, bytes })
    }

    /// The problem, for a subcommand that relaxes no constraint.
    pub fn read(&self) -> Result<Problem, Failure> {
        let mut reading = self.source()?.read(false)?;
        reading.rounding.slacks.clear();
        let problem = reading.announce(false);
        notes::add_rounding("--literal");
        Ok(problem)
    }

    /// The problem, which must have an objective.
    pub fn read_with_objective(&self) -> Result<Problem, Failure> {
        let problem = self.read()?;
        if problem.objective().is_some() { Ok(problem) } else { Err(self.lacks_objective()) }
    }

    pub fn lacks_objective(&self) -> Failure {
        Failure::new(match &self.file {
            None => "there is no objective: give --minimize or --maximize".into(),
            Some(path) => format!("{}: the problem has no objective", describe(path)),
        })
    }

    fn read_formula(&self) -> Result<Problem, Failure> {
        if self.var.is_empty() {
            return Err(Failure::new(
                "give a FILE, - for standard input, or declare each variable: --var 'x in [-1, 2]'",
            ));
        }
        let formula = self.var.iter().fold(Formula::new(), Formula::variable);
        let formula = self.minimize.iter().fold(formula, Formula::minimize);
        let formula = self.maximize.iter().fold(formula, Formula::maximize);
        let formula = self.constraint.iter().fold(formula, Formula::constraint);
        formula.read().map_err(|error| self.explain(error))
    }

    /// Names the option that holds the error.
    fn explain(&self, error: ReadError) -> Failure {
        let origin = match error.part() {
            Some(Part::Variable(_)) => "--var",
            Some(Part::Objective) if self.maximize.is_some() => "--maximize",
            Some(Part::Objective) => "--minimize",
            Some(Part::Constraint(_)) => "--constraint",
            None => return error.into(),
        };
        let hint = match error.kind() {
            ErrorKind::UnknownName(_) => "\nEach variable needs a --var.",
            _ => "",
        };
        Failure::new(format_args!("{}{hint}", error.with_origin(origin)))
    }
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The name of a file for a message.
fn describe(path: &Path) -> String {
    match is_stdin(path) {
        true => "standard input".into(),
        false => path.display().to_string().replace(char::is_control, "\u{FFFD}"),
    }
}

/// The bytes of a file, or of standard input for `-`, up to one more than the readers accept.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    crate::command::files::protect(path);
    let own = path.to_owned();
    let read = move || match is_stdin(&own) {
        true => read_to_limit(io::stdin()),
        false => File::open(own).and_then(read_to_limit),
    };
    let bytes = match path.metadata() {
        Ok(file) if file.is_file() && !is_stdin(path) => {
            Stop::reserve(Limit::FileSize.value().min(file.len() as usize));
            read()
        }
        _ => wait_for(read),
    };
    bytes.map_err(|error| Failure::new(format!("cannot read {}: {error}", describe(path))))
}

/// A pipe or a terminal may block for ever, so another thread reads while this one polls.
fn wait_for(read: impl FnOnce() -> io::Result<Vec<u8>> + Send + 'static) -> io::Result<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || sender.send(read()))?;
    loop {
        match receiver.recv_timeout(PATIENCE) {
            Err(RecvTimeoutError::Timeout) => Stop::poll(usize::MAX),
            received => return received.map_err(io::Error::other)?,
        }
    }
}

/// Reads the `bytes` of the `.nl` file at `path`, with the names in the `.col` file beside it.
pub fn read_nl_file(path: &Path, bytes: &[u8], literal: bool) -> Result<NlModel, Failure> {
    let reader = if literal { read_nl } else { read_nl_rounded };
    let read = |names| reader(bytes, names).map_err(|error| error.with_origin(describe(path)));
    let names_path = path.with_extension("col");
    if is_stdin(path) || !names_path.is_file() {
        return Ok(read(None)?);
    }
    // Names left over from another model are no reason to give no answer.
    let names = read_bytes(&names_path).unwrap_or_default();
    read(Some(&names)).or_else(|_| {
        let model = read(None)?;
        let names_path = describe(&names_path);
        note(format_args!("warning: ignoring {names_path}, which does not name each variable"));
        Ok(model)
    })
}
