//! The line between a method and the run that serves it.
//!
//! A method is an `async fn` that awaits each evaluation. That lets it read like its paper, and
//! still pause at any evaluation and go on in a later run. There is no executor: a run polls the
//! method, answers the one request it left here, and polls again.

use crate::catalogue::Catalogue;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Poll;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Request {
    Value,
    Gradient,
    /// Permission to store one more box.
    Box,
}

#[derive(Default)]
pub(crate) struct Shared {
    /// The request that waits for an answer.
    pub request: Option<Request>,
    /// The point it is about, in the unit cube.
    pub point: Vec<f64>,
    pub value: f64,
    pub gradient: Vec<f64>,
    /// Whether the current run has the user's gradient.
    pub has_gradient: bool,
    pub evaluations: u64,
    pub gradients: u64,
    pub boxes: usize,
    pub searched_boxes: u64,
    pub minima: Catalogue,
}

#[derive(Clone, Default)]
pub(crate) struct Oracle(Arc<Mutex<Shared>>);

impl Oracle {
    /// The lock is never contended. It is there so that an explorer can move between threads.
    pub fn lock(&self) -> MutexGuard<'_, Shared> {
        // The user's code may panic under the lock; its request then simply stays open.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    async fn ask(&self, request: Request, point: &[f64]) {
        {
            let mut shared = self.lock();
            shared.request = Some(request);
            point.clone_into(&mut shared.point);
        }
        let answered = || self.lock().request.is_none();
        std::future::poll_fn(|_| if answered() { Poll::Ready(()) } else { Poll::Pending }).await
    }

    /// The value at `x`, or infinity if there is none.
    pub async fn value(&self, x: &[f64]) -> f64 {
        self.ask(Request::Value, x).await;
        self.lock().value
    }

    /// Fills in the user's gradient, with NaN where there is none.
    pub async fn gradient(&self, x: &[f64], gradient: &mut [f64]) {
        if self.lock().has_gradient {
            self.ask(Request::Gradient, x).await;
            gradient.copy_from_slice(&self.lock().gradient);
        } else {
            gradient.fill(f64::NAN);
        }
    }

    /// Waits until the budget allows one more box.
    pub async fn reserve_box(&self) {
        self.ask(Request::Box, &[]).await
    }
}
