//! The limits of one slice of work.

use crate::effort::MILLISECOND;
use infimum_expr::Stop;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

/// What ends a slice of work early.
#[derive(Clone, Copy, Debug)]
pub struct Pace<'a> {
    /// The work of each thread.
    pub work: u64,
    /// The boxes of all threads.
    pub boxes: u64,
    /// The most threads.
    pub threads: usize,
    /// Bytes for stored boxes, and for the tools that `spare` cannot hold.
    pub memory: usize,
    /// Bytes for tools alone.
    pub spare: usize,
    /// When to pause, for a slice that is measured in time.
    pub pause: Option<Instant>,
    /// What ends the whole solve.
    pub stop: &'a Stop,
}

impl<'a> Pace<'a> {
    /// One thread, which only `stop` ends.
    pub fn unlimited(stop: &'a Stop) -> Self {
        Self {
            work: u64::MAX,
            boxes: u64::MAX,
            threads: 1,
            memory: usize::MAX,
            spare: 0,
            pause: None,
            stop,
        }
    }

    /// Runs the jobs, on several threads if their `work` is worth starting them.
    pub fn share<J: Send>(&self, jobs: Vec<J>, work: u64, run: impl Fn(J) + Sync) {
        let threads = self.threads.min(jobs.len()).min((2 * work / MILLISECOND) as usize);
        let jobs = Mutex::new(jobs.into_iter());
        let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
        let drain = || std::iter::from_fn(next).for_each(&run);
        std::thread::scope(|scope| {
            // If the system refuses a thread, the others take its jobs.
            (1..threads).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, drain)));
            drain();
        });
    }

    /// Whether time is up or the user has asked to stop.
    pub fn is_interrupted(&self) -> bool {
        self.stop.due().is_some() || self.pause.is_some_and(|end| Instant::now() >= end)
    }

    /// The bytes for boxes and tools together.
    pub fn all_memory(&self) -> usize {
        self.memory.saturating_add(self.spare)
    }

    /// The bytes left for boxes, beside tools of this size.
    pub fn memory_beside(&self, tools: usize) -> usize {
        self.memory.saturating_sub(tools.saturating_sub(self.spare))
    }
}
