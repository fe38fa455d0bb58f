//! The limits of one slice of work.

use infimum_expr::Stop;
use std::time::Instant;

/// What ends a slice of work early.
#[derive(Clone, Copy)]
pub(crate) struct Pace<'a> {
    /// The work of each thread.
    pub work: u64,
    pub boxes: u64,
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

impl Pace<'_> {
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
