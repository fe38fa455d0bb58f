//! A solve in progress: the blocks in turn, through its phases, until it ends.

mod answer;
mod block;
mod cluster;
mod observe;
mod polish;
mod resume;
pub mod team;
mod tolerance;

pub use answer::Progress;

use crate::effort::MILLISECOND;
use crate::goal::is_unbounded;
use crate::search::{Pace, Search};
use crate::structure::Structure;
use crate::{Algorithm, Counts, Goal, Limit, SolveError, Solver, Status, Task};
use block::Block;
use infimum_expr::{Sense, Tape};
use infimum_interval::Interval;
use resume::Origin;
use std::sync::atomic::Ordering;
use std::time::Instant;

const FIRST_SLICE: u64 = MILLISECOND / 8;
/// One batch at a time at first, so that a picture of a short search shows the bounds close.
const FIRST_TRACED_SLICE: u64 = 16;
const LONGEST_SLICE: u64 = 60 * MILLISECOND;
/// Polishing gets this, and as much again as the work that closed the gap.
const POLISH: u64 = 20 * MILLISECOND;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    /// Closing the gap between the bounds.
    Gap,
    /// Cutting the boxes down to this width.
    Width(f64),
    Ended(Status),
}

/// A solve that the caller drives, from [`Solver::start`].
pub struct Run {
    solver: Solver,
    started: Instant,
    origin: Origin,
    pub(crate) notes: Vec<String>,
    sense: Sense,
    dimension: usize,
    /// Gives the cost from the sum of the blocks; `None` if there is one block and it is the cost.
    outer: Option<Tape>,
    blocks: Vec<Block>,
    phase: Phase,
    /// The gap that each block may leave.
    share: f64,
    /// Shrinks each time the blocks meet their shares and rounding keeps the total from its own.
    caution: f64,
    slice: u64,
    /// The block whose turn is next.
    turn: usize,
}

impl Run {
    pub(crate) fn new(
        solver: &Solver,
        sense: Sense,
        structure: Structure,
        algorithm: &Algorithm,
        started: Instant,
    ) -> Result<Self, SolveError> {
        let mut blocks: Vec<Block> = Vec::new();
        for part in structure.blocks {
            let mut search = Search::new(Task::new(part.problem)?, algorithm, solver.trace);
            if let Some(start) = &solver.start {
                let own: Vec<f64> =
                    part.variables.iter().map(|&variable| start[variable]).collect();
                search.context().try_point(&own);
            }
            blocks.push(Block::new(part.variables, search, structure.may_exploit));
        }
        Ok(Self {
            solver: solver.clone(),
            started,
            origin: Origin::default(),
            notes: Vec::new(),
            sense,
            dimension: blocks.iter().map(|block| block.variables.len()).sum(),
            outer: structure.outer,
            blocks,
            phase: Phase::Gap,
            share: f64::INFINITY,
            caution: 0.9,
            slice: if solver.trace { FIRST_TRACED_SLICE } else { FIRST_SLICE },
            turn: 0,
        })
    }

    /// Works for up to about a tenth of a second. Returns the status once the solve has ended.
    pub fn advance(&mut self) -> Option<Status> {
        if !matches!(self.phase, Phase::Ended(_)) {
            let goal = self.block_goal();
            self.work_toward(goal);
            self.phase = self.next_phase(goal);
        }
        match self.phase {
            Phase::Ended(status) => Some(status),
            _ => None,
        }
    }

    fn counts(&self) -> Counts {
        self.blocks.iter().map(|block| block.search.counts()).sum()
    }

    fn bytes(&self) -> usize {
        self.blocks.iter().map(|block| block.bytes()).sum()
    }

    /// Gives the blocks one slice each, in turn, until a long slice's worth is spent.
    fn work_toward(&mut self, goal: Goal) {
        let (mut boxes, mut bytes, mut spent) = (self.counts().boxes, self.bytes(), 0);
        while spent < LONGEST_SLICE {
            let block = &mut self.blocks[self.turn];
            if !block.is_done_with(goal) {
                let before = block.search.counts();
                bytes -= block.bytes();
                block.advance(goal, &self.solver.pace(self.started, self.slice, boxes, bytes));
                let after = block.search.counts();
                bytes += block.bytes();
                boxes += after.boxes - before.boxes;
                spent += after.work - before.work;
            }
            self.turn = (self.turn + 1) % self.blocks.len();
            if self.turn == 0 {
                self.slice = (self.slice + self.slice / 2).min(LONGEST_SLICE);
                return;
            }
        }
    }

    fn next_phase(&mut self, block_goal: Goal) -> Phase {
        let cost = self.cost_of(self.sum());
        let all_done = self.blocks.iter().all(|block| block.is_done_with(block_goal));
        let met = self.solver.goal().is_met(cost.lo(), cost.hi());
        let next = match self.phase {
            _ if cost.is_empty() => Phase::Ended(Status::Infeasible),
            _ if is_unbounded(cost.lo(), cost.hi()) => Phase::Ended(Status::Unbounded),
            Phase::Gap if met => {
                self.polish();
                self.solver.x_tol.map_or(Phase::Ended(Status::Optimal), Phase::Width)
            }
            Phase::Gap if all_done && self.outer.is_some() && self.caution > 1e-3 => {
                self.caution /= 4.0;
                Phase::Gap
            }
            Phase::Gap if all_done => {
                self.polish();
                let cost = self.cost_of(self.sum());
                match self.solver.goal().is_met(cost.lo(), cost.hi()) {
                    true => Phase::Gap,
                    false => {
                        Phase::Ended(Status::Limit(self.blocks[0].search.incumbent().obstacle()))
                    }
                }
            }
            Phase::Width(width) if all_done => self.after_narrowing(width),
            phase => phase,
        };
        match (next, self.limit_reached()) {
            (Phase::Ended(_), _) | (_, None) => next,
            (_, Some(limit)) => Phase::Ended(Status::Limit(limit)),
        }
    }

    /// Boxes that touch are reported as one, so a cluster may need boxes narrower than asked.
    fn after_narrowing(&mut self, width: f64) -> Phase {
        let wanted = self.solver.x_tol.unwrap_or(width);
        self.polish();
        let too_wide = |used: &[usize], sides: &[Interval]| {
            used.iter().any(|&variable| sides[variable].width() > wanted)
        };
        let mut may_shrink = false;
        for block in &self.blocks {
            let used = block.search.task().used_variables();
            if block.search.remaining().any(|(sides, ..)| too_wide(&used, sides)) {
                return Phase::Ended(Status::Limit(Limit::Precision));
            }
            // A cluster of very many boxes is a curve or a plateau, which stays wide.
            may_shrink |= block.search.remaining().count() < 1000
                && block.clusters().0.iter().any(|cluster| too_wide(&used, &cluster.region));
        }
        match may_shrink && self.solver.polish && width > wanted * 1e-6 {
            true => Phase::Width(width / 4.0),
            false => Phase::Ended(Status::Optimal),
        }
    }

    fn polish(&mut self) {
        if !self.solver.polish {
            return;
        }
        let (mut boxes, bytes) = (self.counts().boxes, self.bytes());
        let least = (POLISH / self.blocks.len() as u64).max(MILLISECOND);
        for block in &mut self.blocks {
            let before = block.search.counts();
            let pace = self.solver.pace(self.started, 0, boxes, bytes - block.bytes().min(bytes));
            block.narrow_and_polish(least + before.work, &pace);
            boxes += block.search.counts().boxes - before.boxes;
        }
    }

    fn limit_reached(&self) -> Option<Limit> {
        let solver = &self.solver;
        let reached = [
            (solver.cancel.load(Ordering::Relaxed), Limit::Interrupted),
            (solver.time_limit.is_some_and(|limit| self.started.elapsed() >= limit), Limit::Time),
            (self.counts().boxes >= solver.max_boxes, Limit::Boxes),
            (self.blocks.iter().any(|block| block.search.is_out_of_memory()), Limit::Memory),
        ];
        reached.into_iter().find_map(|(reached, limit)| reached.then_some(limit))
    }
}

impl Solver {
    /// The pace of a slice, given the boxes worked on so far and the bytes that other blocks hold.
    fn pace(&self, started: Instant, work: u64, boxes: u64, bytes: usize) -> Pace<'_> {
        Pace {
            work,
            boxes: self.max_boxes.saturating_sub(boxes),
            threads: self.threads,
            memory: self.memory_limit.saturating_sub(bytes),
            deadline: self.time_limit.and_then(|limit| started.checked_add(limit)),
            cancel: &self.cancel,
        }
    }
}

impl std::fmt::Debug for Run {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Run").field("progress", &self.progress()).finish_non_exhaustive()
    }
}
