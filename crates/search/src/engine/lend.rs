//! Boxes that come from, or go to, a checkpoint or another process.

use super::Search;
use crate::Piece;

/// Fewer boxes than this are not worth starting a thread for.
const MANY: usize = 4096;

/// What is known about the boxes of a search that other processes hold.
#[derive(Clone, Copy, Debug)]
pub struct Elsewhere {
    /// As [`Search::least_bounds`] gives them.
    pub least_bounds: (f64, f64),
    /// Whether any needs work.
    pub is_busy: bool,
}

impl Elsewhere {
    /// No other process holds a box.
    pub const NOTHING: Self = Self { least_bounds: (f64::INFINITY, f64::INFINITY), is_busy: false };
}

impl Search {
    /// How many boxes wait for work here.
    pub fn waiting(&self) -> usize {
        self.queues().map(|queue| queue.waiting()).sum()
    }

    /// Takes out about `count` of the next boxes, and at most about half of those that wait.
    pub fn lend(&mut self, count: usize) -> Vec<Piece> {
        let each = count.div_ceil(self.workers.len());
        self.workers
            .iter_mut()
            .flat_map(|worker| worker.queue.share(each))
            .map(|(piece, _)| piece)
            .collect()
    }

    /// Deals boxes out to the threads, as each has only its share of the memory.
    pub fn deal(&mut self, pieces: impl Iterator<Item = Piece>, threads: usize) {
        for (index, piece) in pieces.enumerate() {
            while index == MANY && self.workers.len() < threads {
                self.workers.push(self.workers[0].companion());
            }
            let worker = index % self.workers.len();
            self.workers[worker].queue.push_piece(&piece);
        }
    }
}
