//! The three searches with proof.

use crate::answer::{Answer, Proved};
use crate::interval::ends;
use crate::problem::Problem;
use crate::worker::{Caller, refusal, supervise};
use infimum::command::Chart;
use infimum::expr::Stop;
use infimum::pave::PaveError;
use infimum::roots::RootsError;
use infimum::{Paver, RootFinder, SolveError, Solver};
use pyo3::exceptions::{PyBaseException, PyMemoryError};
use pyo3::prelude::*;
use std::time::{Duration, Instant};

/// The options of a search, which Python has checked. Each search takes those that it has.
#[derive(FromPyObject)]
pub struct Settings {
    abs_tol: f64,
    rel_tol: f64,
    eq_tol: f64,
    feas_tol: f64,
    /// No width, one for all variables, or one for each.
    x_tol: Vec<f64>,
    seconds: f64,
    max_boxes: u64,
    bytes: u64,
    threads: Option<usize>,
    start: Option<Vec<f64>>,
}

impl Settings {
    fn stop(&self, caller: &Caller<'_>) -> Stop {
        let deadline = deadline(self.seconds);
        deadline.into_iter().fold(caller.stop(), Stop::deadline)
    }

    fn threads(&self) -> usize {
        self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
    }

    fn bytes(&self) -> usize {
        self.bytes.try_into().unwrap_or(usize::MAX)
    }
}

/// This many seconds from now, unless the clock does not go so far.
fn deadline(seconds: f64) -> Option<Instant> {
    Instant::now().checked_add(Duration::try_from_secs_f64(seconds.max(0.0)).ok()?)
}

/// An answer, and the exception that stopped its search, if one did.
type Outcome = (Answer, Option<Py<PyBaseException>>);

fn search<'a>(
    py: Python<'_>,
    problem: &Problem,
    work: impl FnOnce(&Caller<'a>) -> PyResult<Proved> + Send,
) -> PyResult<Outcome> {
    let (answer, raised) = supervise(py, |caller| Answer::new(&problem.inner, work(caller)?))?;
    Ok((answer, raised.map(|error| error.into_value(py))))
}

fn too_large(error: impl std::fmt::Display) -> PyErr {
    PyMemoryError::new_err(format!("{error}; raise memory_limit"))
}

/// Calls `watch(ends, point, boxes, waiting)` after each slice of work.
#[pyfunction]
pub fn solve(
    py: Python<'_>,
    problem: &Problem,
    settings: Settings,
    watch: Option<Py<PyAny>>,
) -> PyResult<Outcome> {
    let watch = watch.as_ref();
    search(py, problem, |caller| {
        let solver = Solver::new()
            .abs_tol(settings.abs_tol)
            .rel_tol(settings.rel_tol)
            .eq_tol(settings.eq_tol)
            .feas_tol(settings.feas_tol)
            .max_boxes(settings.max_boxes)
            .memory_limit(settings.bytes())
            .threads(settings.threads());
        let solver = settings.x_tol.iter().copied().fold(solver, Solver::x_tol);
        let solver = settings.start.iter().fold(solver, |solver, point| solver.start_at(point));
        let run = solver.clone().stop_on(settings.stop(caller)).start(&problem.inner);
        let mut run = run.map_err(|error| match error {
            SolveError::Memory => too_large(error),
            _ => refusal(error),
        })?;
        let (mut chart, mut has_ended) = (Chart::default(), false);
        while !has_ended {
            has_ended = run.advance().is_some();
            let now = run.progress();
            chart.note(now.elapsed, Some(now.minimum));
            if let Some(watch) = watch {
                let state =
                    (ends(now.minimum), run.best_point(), now.counts.boxes, now.stored_boxes);
                caller.ask(move |py| watch.call1(py, state).map(drop));
            }
        }
        Ok(Proved::Optimum(Box::new(run.finish()), Box::new(solver), chart))
    })
}

/// Calls `watch(proved, undecided, boxes, waiting)` after each slice of work.
#[pyfunction]
pub fn find_roots(
    py: Python<'_>,
    problem: &Problem,
    settings: Settings,
    watch: Option<Py<PyAny>>,
) -> PyResult<Outcome> {
    let watch = watch.as_ref();
    search(py, problem, |caller| {
        let finder = RootFinder::new()
            .max_boxes(settings.max_boxes)
            .memory_limit(settings.bytes())
            .threads(settings.threads());
        let finder = settings.x_tol.iter().copied().fold(finder, RootFinder::x_tol);
        let run = finder.clone().stop_on(settings.stop(caller)).start(&problem.inner);
        let mut run = run.map_err(|error| match error {
            RootsError::Memory => too_large(error),
            _ => refusal(error),
        })?;
        let mut has_ended = false;
        while !has_ended {
            has_ended = run.advance().is_some();
            if let Some(watch) = watch {
                let now = run.progress();
                let state = (now.proved, now.undecided, now.boxes, now.waiting);
                caller.ask(move |py| watch.call1(py, state).map(drop));
            }
        }
        Ok(Proved::Roots(run.finish(), finder))
    })
}

#[pyfunction]
pub fn pave(py: Python<'_>, problem: &Problem, settings: Settings) -> PyResult<Outcome> {
    search(py, problem, |caller| {
        let paver = match settings.x_tol[..] {
            [] => Paver::new(),
            [width] => Paver::new().x_tol(width),
            _ => Paver::new().x_tols(settings.x_tol.iter().copied()),
        };
        let paver = paver
            .max_boxes(settings.max_boxes)
            .memory_limit(settings.bytes())
            .threads(settings.threads())
            .stop_on(settings.stop(caller));
        paver.solve(&problem.inner).map(Proved::Set).map_err(|error| match error {
            PaveError::Memory => too_large(error),
            _ => refusal(error),
        })
    })
}
