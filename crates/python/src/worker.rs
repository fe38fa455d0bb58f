//! Long work on a thread of its own, while the caller's thread attends to Python.
//!
//! Python runs signal handlers only on its main thread, and only when asked. So the caller waits
//! without the GIL, wakes now and then to ask, and runs the user's callback.

use infimum::expr::Stop;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

/// The time between looks for a signal. A person does not notice it.
const PATIENCE: Duration = Duration::from_millis(20);
/// That of a main thread on Linux, which the readers' limit on nesting is set for.
const STACK_BYTES: usize = 8 << 20;

/// Some work for the caller's thread, and whom to tell when it is done.
type Errand<'a> = (Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send + 'a>, Sender<()>);

/// What the work has of the caller's thread.
pub struct Caller<'a> {
    cancel: Arc<AtomicBool>,
    errands: Sender<Errand<'a>>,
}

impl<'a> Caller<'a> {
    /// It is due once a signal handler or an errand has raised an exception.
    pub fn stop(&self) -> Stop {
        Stop::new().cancel_on(self.cancel.clone())
    }

    /// Runs `errand` on the caller's thread and waits for it, unless the work is to stop.
    pub fn ask(&self, errand: impl FnOnce(Python<'_>) -> PyResult<()> + Send + 'a) {
        let (done, wait) = mpsc::channel();
        if self.errands.send((Box::new(errand), done)).is_ok() {
            let _ = wait.recv();
        }
    }
}

/// Runs `work` without the GIL. Gives its result, and the exception that told it to stop, if any.
pub fn supervise<'a, T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Caller<'a>) -> PyResult<T> + Send,
) -> PyResult<(T, Option<PyErr>)> {
    let (result, raised) = py.detach(|| {
        let cancel = Arc::new(AtomicBool::new(false));
        let (errands, inbox) = mpsc::channel();
        let caller = Caller { cancel: cancel.clone(), errands };
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
            // The end of the work drops `caller`, which closes the channel.
            let worker = thread.spawn_scoped(scope, move || contain(|| work(&{ caller })))?;
            let mut raised = None;
            loop {
                let (errand, _done) = match inbox.recv_timeout(PATIENCE) {
                    Err(RecvTimeoutError::Disconnected) => break,
                    received => received.ok().unzip(),
                };
                if raised.is_none() {
                    let attend = |py: Python<'_>| {
                        py.check_signals()?;
                        errand.map_or(Ok(()), |errand| errand(py))
                    };
                    // Attaching fails in a daemon thread once Python is shutting down.
                    raised = Python::try_attach(attend).and_then(Result::err);
                    cancel.store(raised.is_some(), Ordering::Relaxed);
                }
            }
            PyResult::Ok((worker.join().unwrap_or_else(|panic| Err(internal(&*panic))), raised))
        })
    })?;
    match result {
        Ok(value) => Ok((value, raised)),
        Err(error) => Err(raised.unwrap_or(error)),
    }
}

/// Like [`supervise`], for work that has no result unless it ends.
pub fn complete<T: Send>(py: Python<'_>, work: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    let (value, raised) = supervise(py, |caller| caller.stop().guard(work).map_err(refusal)?)?;
    raised.map_or(Ok(value), Err)
}

/// Runs `work`, and turns a panic into an ordinary exception.
pub fn contain<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(internal(&*panic)))
}

fn internal(panic: &(dyn Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    PyRuntimeError::new_err(format!(
        "a bug in Infimum ended the run, and nothing is proved: {text}"
    ))
}

/// The exception for bad input.
pub fn refusal(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}
