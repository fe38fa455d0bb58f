//! The best proved upper bound, shared by all threads.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A relative difference of costs that is more than rounding.
const CLEARLY: f64 = 1e-12;

/// The least value that the cost is proved to reach or go below, and where.
#[derive(Debug)]
pub struct Incumbent {
    bits: AtomicU64,
    point: Mutex<Option<Vec<f64>>>,
    /// The least cost at a point that seems feasible and is not proved to be. It bounds nothing.
    doubt: Mutex<f64>,
    suggestion: Mutex<Option<Vec<f64>>>,
}

impl Incumbent {
    pub(crate) fn new() -> Self {
        let bits = AtomicU64::new(f64::INFINITY.to_bits());
        Self {
            bits,
            point: Mutex::new(None),
            doubt: Mutex::new(f64::INFINITY),
            suggestion: Mutex::default(),
        }
    }

    pub(crate) fn suggestion(&self) -> MutexGuard<'_, Option<Vec<f64>>> {
        self.suggestion.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The bound; infinite if there is none yet.
    #[inline]
    pub fn value(&self) -> f64 {
        f64::from_bits(self.bits.load(Ordering::Relaxed))
    }

    /// The point at or near which it was proved.
    pub fn point(&self) -> Option<Vec<f64>> {
        self.point.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Notes the cost at a point whose feasibility is in doubt, and returns the least so far.
    pub fn doubt(&self, value: f64) -> f64 {
        let mut doubt = self.doubt.lock().unwrap_or_else(PoisonError::into_inner);
        *doubt = doubt.min(value);
        *doubt
    }

    /// Whether a point that is clearly better seems feasible, and has no proof.
    pub fn is_in_doubt(&self) -> bool {
        let doubt = self.doubt(f64::INFINITY);
        doubt + CLEARLY * (1.0 + doubt.abs()) < self.value()
    }

    /// Takes a proved upper bound, and says whether it is the best so far.
    pub fn offer(&self, value: f64, point: &[f64]) -> bool {
        let mut best_point = self.point.lock().unwrap_or_else(PoisonError::into_inner);
        let better = value < self.value();
        if better {
            self.bits.store(value.to_bits(), Ordering::Relaxed);
            point.clone_into(best_point.get_or_insert_default());
        }
        better
    }
}
