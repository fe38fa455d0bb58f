//! What a solve has proved so far.

use super::block::{Block, FEW_BOXES};
use super::budget::Usage;
use super::cluster::Member;
use super::{Phase, Run, cluster};
use crate::solution::Subject;
use crate::{Counts, Duals, Limit, Solution, Status, Trace};
use infimum_expr::{Sense, Stop};
use infimum_interval::Interval;
use infimum_search::footprint;
use std::time::Duration;

/// Freeing more than this many blocks, or bytes, takes long enough to start a thread for it.
const MANY_BLOCKS: usize = 1000;
const MANY_BYTES: usize = 64 << 20;
/// Dual values take about this many times the memory of the problem, for its derivatives.
const DUAL_COPIES: usize = 4;

/// Where a solve stands.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// Contains the minimum, or the maximum when maximizing.
    pub minimum: Interval,
    /// How much has been done.
    pub counts: Counts,
    /// How many boxes are stored.
    pub stored_boxes: usize,
    /// The memory that they take, in bytes.
    pub stored_bytes: usize,
    /// The time since the start.
    pub elapsed: Duration,
}

impl Run {
    /// Where the solve stands.
    pub fn progress(&self) -> Progress {
        Progress {
            minimum: self.minimum(),
            counts: self.counts(),
            stored_boxes: self
                .blocks
                .iter()
                .map(|block| block.search.stored() + block.race.stored())
                .sum(),
            stored_bytes: self.bytes(),
            elapsed: self.started.elapsed(),
        }
    }

    /// The answer so far. A solve that has not ended counts as interrupted.
    pub fn finish(mut self) -> Solution {
        let status = match self.phase {
            Phase::Ended(status) => status,
            _ => Status::Limit(Limit::Interrupted),
        };
        self.blocks.iter_mut().for_each(|block| block.end_race(false));
        // Its storage is freed before the boxes are listed, which is when most memory is in use.
        let diagnosis = self.diagnosis(status);
        let (memory, spare) = self.budget.left(Usage::of(&self.blocks));
        let room = memory.saturating_add(spare);
        let stop = self.clustering_stop(room);
        let (mut factors, merges): (Vec<_>, Vec<bool>) =
            self.blocks.iter().map(|block| block.factor(stop.as_ref())).unzip();
        let (minimizers, product_merged) = cluster::product(&factors, self.dimension, room);
        if factors.len() == 1 || status == Status::Infeasible {
            factors.clear();
        }
        let mut solution = Solution {
            status,
            diagnosis,
            sense: self.sense,
            eq_tol: self.solver.eq_tol,
            feas_tol: self.solver.feas_tol,
            near_miss: status == Status::Infeasible
                && self.solver.explains
                && self.solver.is_near_miss(
                    &self.origin.problem,
                    self.counts().boxes,
                    self.started.elapsed(),
                ),
            notes: std::mem::take(&mut self.notes),
            minimum: self.minimum(),
            best_point: self.best_point(),
            minimizers,
            duals: None,
            merged: product_merged || merges.contains(&true),
            factors,
            boxes_left: self.blocks.iter().map(|block| block.search.remaining().count()).sum(),
            counts: self.counts(),
            trace: self.solver.trace.then(|| {
                let search = &mut self.blocks[0].search;
                let remaining = search.remaining().map(|(sides, ..)| sides.into()).collect();
                Trace { discarded: search.take_trace(), remaining }
            }),
            elapsed: self.started.elapsed(),
            subject: Subject(self.origin.problem.clone()),
        };
        discard(self.blocks);
        if status == Status::Optimal
            && self.solver.explains
            && DUAL_COPIES * footprint::problem(solution.problem()) <= room
        {
            solution.duals = self.solver.stop.guard(|| Duals::of(&solution)).ok().flatten();
            solution.elapsed = self.started.elapsed();
        }
        solution
    }

    /// What may break off the clustering of the boxes; `None` if there is no `room` for it.
    fn clustering_stop(&self, room: usize) -> Option<Stop> {
        let crowded = || self.blocks.iter().filter(|block| block.search.stored() > FEW_BOXES);
        let many: usize = crowded().map(|block| block.search.stored()).sum();
        if crowded().map(Block::clustering_load).sum::<f64>() <= 1.0 {
            return Some(Stop::new());
        }
        // The list of members may have grown to twice its length.
        (2 * many * size_of::<Member<'_>>() <= room).then(|| self.solver.stop.clone())
    }

    /// The [best point](Solution::best_point) so far.
    pub fn best_point(&self) -> Option<Vec<f64>> {
        let mut point = vec![0.0; self.dimension];
        for block in &self.blocks {
            let own = block.search.incumbent().point()?;
            block.variables.iter().zip(own).for_each(|(&variable, x)| point[variable] = x);
        }
        Some(point)
    }

    pub(super) fn minimum(&self) -> Interval {
        let cost = self.proved_cost();
        if self.sense == Sense::Maximize { -cost } else { cost }
    }
}

/// Frees `blocks`, without making the caller wait if that takes long.
pub(super) fn discard(blocks: Vec<Block>) {
    let is_large = |usage: Usage| usage.boxes + usage.tools > MANY_BYTES;
    if blocks.len() > MANY_BLOCKS || is_large(Usage::of(&blocks)) {
        // If the system refuses a thread, they are freed here.
        drop(std::thread::Builder::new().spawn(|| drop(blocks)));
    }
}
