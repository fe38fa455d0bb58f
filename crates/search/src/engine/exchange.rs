//! Passing boxes from busy threads to idle ones.

use crate::piece::Parcel;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Busy threads only read two flags here, so they do not contend.
pub(super) struct Exchange {
    threads: usize,
    state: Mutex<State>,
    changed: Condvar,
    hungry: AtomicBool,
    closed: AtomicBool,
}

#[derive(Default)]
struct State {
    offered: Vec<Parcel>,
    idle: usize,
}

impl Exchange {
    pub fn new(threads: usize) -> Self {
        let (hungry, closed) = (AtomicBool::new(false), AtomicBool::new(false));
        Self { threads, state: Mutex::default(), changed: Condvar::new(), hungry, closed }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_hungry(&self) -> bool {
        self.hungry.load(Relaxed)
    }

    pub fn is_closed(&self) -> bool {
        self.closed.load(Relaxed)
    }

    pub fn offer(&self, pieces: Vec<Parcel>) {
        let mut state = self.lock();
        state.offered.extend(pieces);
        self.hungry.store(state.idle > 1, Relaxed);
        self.changed.notify_one();
    }

    /// Waits for boxes. Returns none once the exchange is closed or every thread is idle.
    pub fn wait(&self) -> Option<Vec<Parcel>> {
        let mut state = self.lock();
        state.idle += 1;
        while state.offered.is_empty() {
            if self.is_closed() || state.idle == self.threads {
                return None;
            }
            self.hungry.store(true, Relaxed);
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        state.idle -= 1;
        Some(std::mem::take(&mut state.offered))
    }

    /// The boxes that no thread took.
    pub fn leftovers(self) -> Vec<Parcel> {
        std::mem::take(&mut self.lock().offered)
    }

    /// Closes the exchange when dropped, so that no thread waits for one that left or panicked.
    pub fn close_on_exit(&self) -> impl Drop {
        struct Closer<'a>(&'a Exchange);
        impl Drop for Closer<'_> {
            fn drop(&mut self) {
                let _state = self.0.lock();
                self.0.closed.store(true, Relaxed);
                self.0.changed.notify_all();
            }
        }
        Closer(self)
    }
}
