//! What a search proved: the command's report on it, and its picture.

use crate::worker::{Caller, refusal, supervise};
use infimum::command::{Chart, NEAR_MISS, draw_paving, draw_roots, draw_search};
use infimum::plot::PlotError;
use infimum::{Interval, Paving, Problem, RootFinder, Roots, Solution, Solver};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use serde_json::json;
use std::time::{Duration, Instant};

/// Recording boxes makes a search slower, so a picture repeats its start. More boxes than this
/// fall on the same pixels.
const PICTURE_BOXES: u64 = 20_000;
/// The time for that, and again for sampling the function. A notebook waits for both.
const PICTURE_TIME: Duration = Duration::from_secs(1);

/// An answer, with what it takes to repeat its search.
pub enum Proved {
    Optimum(Box<Solution>, Box<Solver>, Chart),
    Roots(Roots, RootFinder),
    Set(Paving),
}

#[pyclass(frozen, module = "infimum._native")]
pub struct Answer {
    problem: Problem,
    proved: Proved,
    /// The command's JSON. That of a paving lacks the boxes.
    #[pyo3(get)]
    json: String,
    /// The command's text, without the notes.
    #[pyo3(get)]
    text: String,
}

impl Answer {
    pub fn new(problem: &Problem, proved: Proved) -> PyResult<Self> {
        let (json, text) = match &proved {
            Proved::Optimum(solution, ..) => {
                let mut notes = solution.notes.clone();
                notes.extend(
                    solution.near_miss.then(|| format!("{NEAR_MISS}; feas_tol allows for that")),
                );
                let report = solution.report();
                (serde_json::to_string(&report.notes(&notes)), report.notes(&[]).to_string())
            }
            Proved::Roots(roots, _) => {
                (serde_json::to_string(roots), roots.report().notes(&[]).to_string())
            }
            Proved::Set(paving) => {
                let summary = json!({
                    "status": if paving.limit.is_some() { "limit" } else { "complete" },
                    "reason": paving.limit.map(|limit| limit.name()),
                    "volume": paving.volume,
                    "hull": paving.hull,
                    "stats": { "boxes": paving.boxes },
                    "notes": paving.notes(),
                });
                (Ok(summary.to_string()), paving.report().notes(&[]).to_string())
            }
        };
        Ok(Self { problem: problem.clone(), proved, json: json.map_err(refusal)?, text })
    }
}

#[pymethods]
impl Answer {
    /// The ends of a paving's inner boxes and of its boundary boxes, as native floats, and a byte
    /// for each of the latter that says whether it holds exactly one piece of a curve or surface.
    fn boxes<'py>(&self, py: Python<'py>) -> PyResult<[Bound<'py, PyBytes>; 3]> {
        let Proved::Set(paving) = &self.proved else { return Err(refusal("it is no paving")) };
        let pack = |count: usize, boxes: &mut dyn Iterator<Item = &[Interval]>| {
            PyBytes::new_with(py, count * self.problem.variables().len() * 16, |bytes| {
                let ends = boxes.flatten().flat_map(|side| [side.lo(), side.hi()]);
                for (place, end) in bytes.chunks_exact_mut(8).zip(ends) {
                    place.copy_from_slice(&end.to_ne_bytes());
                }
                Ok(())
            })
        };
        let unique: Vec<u8> = paving.boundary().map(|one| one.is_unique().into()).collect();
        Ok([
            pack(paving.inner().len(), &mut paving.inner())?,
            pack(unique.len(), &mut paving.boundary().map(|one| one.sides()))?,
            PyBytes::new(py, &unique),
        ])
    }

    /// The picture, in the plane of two different variables of the problem if they are given.
    fn svg(&self, py: Python<'_>, pair: Option<(usize, usize)>) -> PyResult<String> {
        let (svg, raised) = supervise(py, |caller| {
            let (problem, stop) =
                (&self.problem, caller.stop().deadline(Instant::now() + PICTURE_TIME));
            match &self.proved {
                Proved::Optimum(solution, solver, chart) => {
                    let solver = solver.clone().trace(true).threads(1).stop_on(stop);
                    let again = solver.max_boxes(PICTURE_BOXES).solve(problem).map_err(refusal)?;
                    let mut solution = solution.clone();
                    solution.trace = again.trace;
                    let chart = Chart { pair, bounds: chart.bounds.clone() };
                    shaded(problem, caller, |problem| draw_search(problem, &chart, &solution))
                }
                Proved::Roots(roots, finder) => {
                    let finder = finder.clone().trace(true).threads(1).stop_on(stop);
                    let again = finder.max_boxes(PICTURE_BOXES).solve(problem).map_err(refusal)?;
                    let mut roots = roots.clone();
                    roots.trace = again.trace;
                    shaded(problem, caller, |problem| draw_roots(problem, pair, &roots))
                }
                Proved::Set(paving) => Ok(draw_paving(problem, paving, pair)),
            }
        })?;
        raised.map_or(Ok(svg), Err)
    }
}

/// Draws with the values of the formula, or without them if they take too long.
fn shaded(
    problem: &Problem,
    caller: &Caller<'_>,
    draw: impl Fn(&Problem) -> Result<String, PlotError>,
) -> PyResult<String> {
    if let Ok(svg) = caller.stop().deadline(Instant::now() + PICTURE_TIME).guard(|| draw(problem)) {
        return svg.map_err(refusal);
    }
    let names = problem.variables().iter().map(|variable| variable.name());
    let bare = Problem::over(problem.outer_box()).and_then(|bare| bare.named(names));
    draw(&bare.map_err(refusal)?).map_err(refusal)
}
