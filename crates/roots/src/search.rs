//! The search of one block, in slices.

use crate::Block;
use crate::contract::Compiled;
use crate::limits::{Limits, Tolerance};
use crate::progress::Tally;
use crate::state::State;
use crate::steps::{Bisect, steps};
use infimum_checkpoint::BoxList;
use infimum_expr::Problem;
use infimum_interval::IntervalBox;
use infimum_search::effort::MILLISECOND;
use infimum_search::{Cut, Goal, Pace, Piece, Recipe, Search, Task};
use std::sync::Arc;
use std::time::Instant;

/// Further threads start after the first slice. Each is longer than the last, up to the longest.
const FIRST_SLICE: u64 = MILLISECOND;
const SLICE_GROWTH: u64 = 4;
pub(crate) const LONGEST_SLICE: u64 = 16 * MILLISECOND;
/// What a box adds to a slice at least. On a small system, that is far more than its steps count.
const BOX_WORK: u64 = MILLISECOND / 100;

/// A depth-first search. Each root of its block is in a box of the engine or in a cluster.
pub(crate) struct BlockSearch {
    pub compiled: Arc<Compiled>,
    pub engine: Search,
    bisect: Bisect,
    domain: IntervalBox,
    slice: u64,
}

impl BlockSearch {
    /// A search whose one box is the whole domain.
    pub fn new(block: &mut Block, tolerance: Tolerance, traced: bool) -> Option<Self> {
        let (domain, compiled) = (block.domain(), Arc::new(Compiled::new(block, tolerance)));
        let (algorithm, bisect) = steps(block, &compiled);
        let recipe = Arc::new(Recipe { traced, ..algorithm.into() });
        let engine = Search::new(Task::new(Problem::over(&domain).ok()?), recipe);
        Some(Self { compiled, engine, bisect, domain, slice: FIRST_SLICE })
    }

    /// How many more boxes it may examine, beside those held `elsewhere`. If none, that is recorded.
    pub fn room(&self, limits: &mut Limits, elsewhere: Tally) -> Option<u64> {
        let waiting = self.engine.waiting();
        let found = self.engine.stored() - waiting + self.bisect.clusters().len();
        let found = found + elsewhere.proved + elsewhere.undecided;
        limits.room(found, waiting + elsewhere.waiting, self.engine.is_out_of_memory())
    }

    /// Examines at most about this many `boxes`, for one slice or until the `pause`. Returns the work.
    pub fn work(&mut self, limits: &mut Limits, boxes: u64, pause: Option<Instant>) -> u64 {
        let (before, work) = (self.engine.counts(), pause.map_or(self.slice, |_| u64::MAX));
        let (threads, unlimited) = (limits.threads, Pace::unlimited(&limits.stop));
        let most = (LONGEST_SLICE / BOX_WORK).saturating_mul(threads as u64);
        let boxes = if pause.is_some() { boxes } else { boxes.min(most) };
        self.engine.advance(Goal::gap(0.0), &Pace { work, boxes, threads, pause, ..unlimited });
        self.slice = (self.slice * SLICE_GROWTH).min(LONGEST_SLICE);
        let after = self.engine.counts();
        limits.boxes += after.boxes - before.boxes;
        (after.work - before.work).max(BOX_WORK * (after.boxes - before.boxes))
    }

    pub fn tally(&self) -> Tally {
        let boxes = self.engine.remaining().map(|(sides, _, cut)| (sides, cut));
        Tally::of(boxes, self.bisect.clusters().len(), &self.domain)
    }

    /// A copy of all that it holds.
    pub fn state(&self) -> State {
        let boxes = BoxList::new(self.domain.len(), self.engine.pieces());
        State { boxes, hulls: self.bisect.clusters().copy() }
    }

    /// Drops all that it holds.
    pub fn clear(&mut self) {
        self.engine.replace([]);
        self.bisect.clusters().restore(Vec::new());
    }

    /// Goes on from `state`, as the search that it is a copy of would have.
    pub fn restore(&mut self, state: State, threads: usize) {
        self.engine.replace([]);
        self.deal(&state.boxes, threads);
        self.bisect.clusters().restore(state.hulls);
    }

    /// Takes out the largest box of each thread that has two or more, for another process.
    ///
    /// A copy of the crowded clusters goes with them. Without it the receiver would follow a curve
    /// of roots down to the tolerance again, and so would each process that it gave boxes to.
    pub fn give(&mut self) -> State {
        let boxes = BoxList::new(self.domain.len(), self.engine.lend(1));
        State { boxes, hulls: self.bisect.clusters().copy_crowded() }
    }

    /// Adds what another process held.
    pub fn take(&mut self, state: State, threads: usize) {
        self.deal(&state.boxes, threads);
        state.hulls.into_iter().for_each(|hull| self.bisect.clusters().adopt(hull));
    }

    fn deal(&mut self, boxes: &BoxList, threads: usize) {
        // The steps take whole boxes in the domain, and know no bound. A proved root may lie outside.
        let fit = |Piece { sides, depth, cut, .. }| match cut {
            Cut::Unique => Piece::unique(sides, f64::NEG_INFINITY),
            _ => Piece { depth, ..Piece::new(sides.intersect(&self.domain), f64::NEG_INFINITY) },
        };
        let mut pieces: Vec<Piece> =
            boxes.pieces().map(fit).filter(|piece| !piece.sides.has_empty_side()).collect();
        // The stacks of several threads become one, with the deepest box on top.
        pieces.sort_by_key(|piece| piece.depth);
        self.engine.deal(pieces.into_iter(), threads);
    }
}
