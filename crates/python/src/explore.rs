//! Search without proof, of a Python function.

use crate::worker::{contain, refusal};
use infimum::blackbox::Explorer;
use infimum::command::{method_named, stop_reason};
use pyo3::prelude::*;
use std::time::Duration;

/// The options, which Python has checked.
#[derive(FromPyObject)]
pub struct Settings {
    method: String,
    seed: u64,
    max_evals: Option<u64>,
    seconds: Option<f64>,
    difference_step: Option<f64>,
}

/// The local minima with their points, and why the search ended as a word and as a phrase.
type Findings = (Vec<(f64, Vec<f64>)>, (&'static str, &'static str));

/// Minimizes `function(point)`. Also gives the exception that ended the search, if one did.
///
/// Nearly all the time goes to the function, so this keeps the GIL.
#[pyfunction]
pub fn explore(
    function: &Bound<'_, PyAny>,
    bounds: Vec<(f64, f64)>,
    settings: Settings,
) -> PyResult<(Findings, Option<Py<PyAny>>)> {
    let Settings { method, seed, max_evals, seconds, difference_step } = settings;
    let method = method_named(&method).map_err(|names| {
        refusal(format!("there is no method {method:?}; the methods are {}", names.join(", ")))
    })?;
    contain(|| {
        let builder = Explorer::builder(&bounds).method(method).seed(seed);
        let builder =
            difference_step.into_iter().fold(builder, |all, step| all.difference_step(step));
        let mut explorer = builder.build().map_err(refusal)?;
        let mut raised = None;
        let mut run = explorer.try_minimize(|point| {
            let value = function.call1((point,)).and_then(|value| value.extract::<f64>());
            value.map_err(|error| raised = Some(error)).ok()
        });
        if let Some(evaluations) = max_evals {
            run = run.max_evaluations(evaluations);
        }
        if let Some(seconds) = seconds {
            run = run.time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        }
        let findings = run.run();
        let minima = findings.minima.into_iter().map(|found| (found.value, found.point)).collect();
        let raised = raised.map(|error| error.into_value(function.py()).into_any());
        Ok(((minima, stop_reason(findings.stop)), raised))
    })
}
