//! A solve in progress: the blocks in turn, through its phases, until it ends.

mod answer;
mod block;
mod budget;
mod cluster;
mod coarse;
mod jumps;
mod kkt;
mod near_miss;
mod observe;
mod plan;
mod polish;
mod prepare;
mod race;
mod rescue;
mod restrict;
mod resume;
pub mod team;
mod tolerance;

pub use answer::Progress;

use crate::{Counts, Limit, Solver, Status};
use block::Block;
use budget::{Budget, Usage};
use infimum_expr::{Sense, Stopped, Tape};
use infimum_interval::Interval;
use infimum_search::Goal;
use infimum_search::Pace;
use infimum_search::effort::MILLISECOND;
use infimum_search::is_unbounded;
use resume::Origin;
use std::time::Instant;

const FIRST_SLICE: u64 = MILLISECOND / 8;
/// One batch at a time at first, so that a picture of a short search shows the bounds close.
const FIRST_TRACED_SLICE: u64 = 16;
const LONGEST_SLICE: u64 = 60 * MILLISECOND;
/// A slice is longer by this much for each block, so that taking stock of them all is a small part.
const STOCKTAKING: u64 = 300;
/// If the gap is open although the blocks are this far within it, rounding keeps it open.
const LEAST_CAUTION: f64 = 1e-3;
/// Boxes are cut no finer than this share of the wanted width to separate their clusters.
const FINEST_SHARE: f64 = 1e-6;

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
    budget: Budget,
    /// False if a limit came first. The one block is then the problem as written, and is not searched.
    is_set_up: bool,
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
        let (mut boxes, mut usage, mut spent) = (self.counts().boxes, Usage::of(&self.blocks), 0);
        let shared = (self.blocks.len() > 1).then_some(self.budget);
        while spent < LONGEST_SLICE + STOCKTAKING * self.blocks.len() as u64 {
            let block = &mut self.blocks[self.turn];
            if !block.is_done_with(goal) {
                let (before, others) = (block.search.counts(), usage.without(block));
                // Tools that are built anew for each turn need a turn that repays it.
                let repaying = if self.budget.keeps(usage.tools + block.last_tool_bytes) {
                    0
                } else {
                    block.repaying_work()
                };
                let pace = self.solver.pace(self.budget, self.slice.max(repaying), boxes, others);
                block.advance(goal, &pace);
                if self.solver.is_default() {
                    block.rescue(goal, &pace);
                }
                usage = block.end_turn(others, shared);
                let after = block.search.counts();
                boxes += after.boxes - before.boxes;
                spent += after.work - before.work;
                let is_spent = boxes >= self.solver.max_boxes || block.search.is_out_of_memory();
                if is_spent || pace.is_interrupted() {
                    return;
                }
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
            Phase::Gap if all_done && self.outer.is_some() && self.caution > LEAST_CAUTION => {
                self.caution /= 4.0;
                Phase::Gap
            }
            Phase::Gap if all_done => {
                self.polish();
                let cost = self.cost_of(self.sum());
                match self.solver.goal().is_met(cost.lo(), cost.hi()) {
                    true => Phase::Gap,
                    false if is_unbounded(cost.lo(), cost.hi()) => Phase::Ended(Status::Unbounded),
                    false => Phase::Ended(Status::Limit(self.obstacle())),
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

    /// What is to blame when no more work will close the gap.
    fn obstacle(&self) -> Limit {
        match self.blocks.iter().any(|block| block.search.incumbent().is_in_doubt()) {
            true => Limit::Feasibility,
            false => Limit::Precision,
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
            let is_narrow = |sides: &[Interval]| sides.iter().all(|side| side.width() <= wanted);
            // A cluster of very many boxes is a curve or a plateau, which stays wide.
            let clusters =
                (block.search.remaining().count() < 1000).then(|| block.joined_clusters());
            if clusters.as_ref().is_some_and(|all| all.iter().all(|one| is_narrow(&one.region))) {
                continue;
            } else if let Some(cause) = self.solver.stop.due() {
                return Phase::Ended(Status::Limit(limit_of(cause)));
            }
            let used = block.search.problem().used_variables();
            if block.search.remaining().any(|(sides, ..)| too_wide(&used, sides)) {
                return Phase::Ended(Status::Limit(Limit::Precision));
            }
            may_shrink |= clusters.iter().flatten().any(|one| too_wide(&used, &one.region));
        }
        match may_shrink && self.solver.polish && width > wanted * FINEST_SHARE {
            true => Phase::Width(width / 4.0),
            false => Phase::Ended(Status::Optimal),
        }
    }

    fn polish(&mut self) {
        if !self.solver.polish {
            return;
        }
        let (mut boxes, mut usage) = (self.counts().boxes, Usage::of(&self.blocks));
        let shared = (self.blocks.len() > 1).then_some(self.budget);
        let count = self.blocks.len() as u64;
        for block in &mut self.blocks {
            let (before, others) = (block.search.counts(), usage.without(block));
            let pace = self.solver.pace(self.budget, 0, boxes, others);
            if pace.is_interrupted() {
                return;
            }
            block.end_race(self.solver.x_tol.is_none());
            if !block.isolate_at_jumps(false, &pace) {
                block.narrow_and_polish(count, &pace);
                block.isolate_at_jumps(self.solver.x_tol.is_none(), &pace);
            }
            usage = block.end_turn(others, shared);
            boxes += block.search.counts().boxes - before.boxes;
        }
    }

    fn limit_reached(&self) -> Option<Limit> {
        let is_full = || self.blocks.iter().any(|block| block.search.is_out_of_memory());
        (self.solver.stop.due().map(limit_of))
            .or_else(|| (self.counts().boxes >= self.solver.max_boxes).then_some(Limit::Boxes))
            .or_else(|| is_full().then_some(Limit::Memory))
    }
}

fn limit_of(cause: Stopped) -> Limit {
    match cause {
        Stopped::Time => Limit::Time,
        Stopped::Memory => Limit::Memory,
        _ => Limit::Interrupted,
    }
}

impl Solver {
    /// The pace of a slice, given the boxes worked on so far and what the other blocks hold.
    fn pace(&self, budget: Budget, work: u64, boxes: u64, others: Usage) -> Pace<'_> {
        let ((memory, spare), boxes) = (budget.left(others), self.max_boxes.saturating_sub(boxes));
        Pace { work, boxes, threads: self.threads, memory, spare, pause: None, stop: &self.stop }
    }
}

impl std::fmt::Debug for Run {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Run").field("progress", &self.progress()).finish_non_exhaustive()
    }
}
