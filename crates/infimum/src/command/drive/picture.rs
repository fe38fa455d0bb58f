//! `--plot`.

use crate::command::failure::Failure;
use crate::expr::{Evaluator, NodeId, Tape};
use crate::plot::PlotError;
use crate::{Interval, Problem};
use std::fs::{self, OpenOptions};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
#[group(id = "picture_options")]
pub struct Args {
    /// Draw the search as SVG: its boxes, by the test that removed them, and those that remain
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// The two variables to draw, by name [default: the first two]
    #[arg(long, value_name = "X,Y", requires = "plot")]
    plot_vars: Option<String>,
}

impl Args {
    pub fn path(&self) -> Option<&Path> {
        self.plot.as_deref()
    }

    pub fn picture(&self, problem: &Problem) -> Result<Option<Picture<'_>>, Failure> {
        let Some(path) = &self.plot else { return Ok(None) };
        let pair = self.plot_vars.as_deref().map(|names| pair(problem, names)).transpose()?;
        check_writable(path).map_err(|error| unwritable(path, &error))?;
        Ok(Some(Picture { path, chart: Chart { pair, bounds: Vec::new() } }))
    }
}

/// The indices of two variables. A name such as `a(1,2)` may itself hold a comma.
fn pair(problem: &Problem, names: &str) -> Result<(usize, usize), Failure> {
    let variables = problem.variables();
    let find = |name: &str| variables.iter().position(|variable| variable.name() == name.trim());
    let split = |(at, _)| find(&names[..at]).zip(find(&names[at + 1..]));
    names.match_indices(',').find_map(split).filter(|(x, y)| x != y).ok_or_else(|| {
        let known: Vec<&str> = variables.iter().take(8).map(|variable| variable.name()).collect();
        let more = if variables.len() > known.len() { ", ..." } else { "" };
        Failure::new(format!(
            "--plot-vars {names}: expected two different variables with a comma between them, \
             out of {}{more}",
            known.join(", ")
        ))
    })
}

/// It leaves the file as it is, or as it is not.
fn check_writable(path: &Path) -> io::Result<()> {
    match fs::metadata(path) {
        // Opening and closing a pipe would end its reader.
        Ok(found) if !found.is_file() && !found.is_dir() => Ok(()),
        Ok(_) => {
            let mut start = [b'<'];
            let _ = OpenOptions::new().read(true).append(true).open(path)?.read(&mut start)?;
            // A mistyped path must not cost the user a problem file or a checkpoint.
            let foreign = start != *b"<" && path.extension().is_none_or(|end| end != "svg");
            if foreign { Err(io::Error::other("the file exists and is not SVG")) } else { Ok(()) }
        }
        Err(_) if path.is_symlink() => Ok(()),
        Err(_) => fs::File::create_new(path).and_then(|_| fs::remove_file(path)),
    }
}

fn unwritable(path: &Path, error: &dyn std::error::Error) -> Failure {
    Failure::new(format!("cannot write the picture {}: {error}", path.display()))
}

/// What a picture shows besides the answer.
#[derive(Default)]
pub struct Chart {
    /// The variables to draw, if the user chose them.
    pub pair: Option<(usize, usize)>,
    /// Seconds, and the enclosure of the optimum then.
    pub bounds: Vec<(f64, Interval)>,
}

impl Chart {
    /// Records where the search stands.
    pub fn note(&mut self, elapsed: Duration, optimum: Option<Interval>) {
        let seconds = elapsed.as_secs_f64();
        // Closer samples would fall on one pixel, and a long run would gather too many.
        if self.bounds.last().is_none_or(|&(last, _)| seconds > last * 1.002) {
            self.bounds.extend(optimum.map(|optimum| (seconds, optimum)));
        }
    }
}

pub struct Picture<'a> {
    path: &'a Path,
    pub chart: Chart,
}

impl Picture<'_> {
    pub fn write(&self, svg: Result<String, PlotError>) -> Result<(), Failure> {
        let svg = svg.map_err(|error| unwritable(self.path, &error))?;
        // The run may have put a checkpoint there since the first look.
        let written = check_writable(self.path).and_then(|()| fs::write(self.path, svg));
        written.map_err(|error| unwritable(self.path, &error))
    }
}

/// A formula of `problem` in plain floating point, to draw.
pub fn sampler(problem: &Problem, formula: NodeId) -> impl FnMut(&[f64]) -> f64 + use<> {
    let tape = Tape::new(problem.graph(), problem.variables().len(), &[formula]);
    let mut evaluator: Evaluator<f64> = Evaluator::new(&tape);
    move |point| {
        evaluator.run(point);
        *evaluator.output(0)
    }
}
