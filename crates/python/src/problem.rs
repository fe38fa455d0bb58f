//! A problem that Python holds: one that was traced, or read from a file.

use crate::build::Statement;
use crate::interval::{Ends, ends};
use crate::recording;
use crate::worker::{complete, contain, refusal};
use infimum::expr::{Sense, Tape};
use infimum::model::{self, NlRounding};
use pyo3::prelude::*;
use pyo3::types::PyList;
use std::path::Path;
use std::sync::OnceLock;

#[pyclass(frozen, module = "infimum._native")]
pub struct Problem {
    pub inner: infimum::Problem,
    rounding: NlRounding,
    /// The objective, once a value of it has been asked for.
    tape: OnceLock<Tape>,
}

impl Problem {
    fn new((inner, rounding): (infimum::Problem, NlRounding)) -> Self {
        Self { inner, rounding, tape: OnceLock::new() }
    }
}

#[pymethods]
impl Problem {
    /// The problem that `statement` makes of a recording's `nodes`.
    #[staticmethod]
    fn build(nodes: &Bound<'_, PyList>, statement: Statement) -> PyResult<Self> {
        let operations = recording::read(nodes, statement.outputs())?;
        complete(nodes.py(), move || statement.build(&operations).map(Self::new))
    }

    /// Reads the `bytes` of the file at `path`. `names` are those of the `.col` file beside it.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        path: &str,
        bytes: &[u8],
        names: Option<&[u8]>,
        literal: bool,
    ) -> PyResult<Self> {
        complete(py, || {
            let read_nl = if literal { model::read_nl } else { model::read_nl_rounded };
            let read = match model::is_nl_file(Path::new(path), bytes) {
                // Names left over from another model are no reason to give no answer.
                true => read_nl(bytes, names)
                    .or_else(|error| names.map_or(Err(error), |_| read_nl(bytes, None)))
                    .map(|model| (model.problem, model.rounding)),
                false => model::read_minibex(bytes).map(|problem| (problem, NlRounding::default())),
            };
            read.map(Self::new).map_err(|error| refusal(error.with_origin(path)))
        })
    }

    /// The same problem, with its objective maximized or minimized.
    fn with_sense(&self, maximizes: bool) -> Self {
        let mut inner = self.inner.clone();
        if let Some(objective) = inner.objective().filter(|_| self.maximizes() != Some(maximizes)) {
            inner.set_objective(
                if maximizes { Sense::Maximize } else { Sense::Minimize },
                objective,
            );
        }
        Self::new((inner, self.rounding.clone()))
    }

    /// Whether the objective is maximized, if there is one.
    fn maximizes(&self) -> Option<bool> {
        self.inner.objective().map(|_| self.inner.sense() == Sense::Maximize)
    }

    fn is_constrained(&self) -> bool {
        self.inner.is_constrained()
    }

    fn names(&self) -> Vec<&str> {
        self.inner.variables().iter().map(|variable| variable.name()).collect()
    }

    /// For each variable, the least and the greatest float within its bounds, or else the nearest.
    fn bounds(&self) -> Vec<Ends> {
        let sides = self.inner.variables().iter().map(|x| match x.inner().is_empty() {
            true => (x.outer().mid(), x.outer().mid()),
            false => ends(x.inner()),
        });
        sides.collect()
    }

    /// How the problem differs from the literal one, in words, for a search that `relaxes` its
    /// constraints or one that does not.
    fn changes(&self, relaxes: bool) -> Option<String> {
        let mut rounding = self.rounding.clone();
        rounding.slacks.retain(|_| relaxes);
        (!rounding.is_empty()).then(|| rounding.changes())
    }

    /// Each number that is read as another, as it was written and as it is read.
    fn numbers(&self) -> Vec<(String, String)> {
        self.rounding.numbers.clone()
    }

    /// Each constraint that is relaxed, and by how much.
    fn slacks(&self) -> Vec<(usize, f64)> {
        self.rounding.slacks.clone()
    }

    /// The objective at `point`, in plain floating point.
    fn value(&self, point: Vec<f64>) -> PyResult<f64> {
        let (graph, count) = (self.inner.graph(), self.inner.variables().len());
        let objective = self.inner.objective().ok_or_else(|| refusal("there is no objective"))?;
        if point.len() != count {
            return Err(refusal(format!(
                "{} numbers were given for {count} variables",
                point.len()
            )));
        }
        contain(|| {
            Ok(self.tape.get_or_init(|| Tape::new(graph, count, &[objective])).eval(&point)[0])
        })
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        complete(py, || Ok(self.inner.to_string()))
    }
}
