//! The member of a team that takes the decisions and has the answer.

use super::{Holding, TeamError, counters, read_incumbent, write_incumbent};
use crate::checkpoint::write_maps;
use crate::run::Phase;
use crate::run::block::Block;
use crate::run::budget::Usage;
use crate::{Checkpoint, Limit, Progress, Run, Solution, Status};
use infimum_checkpoint::team::{end_of, expect_all};
use infimum_checkpoint::{Reader, Writer};
use infimum_search::Elsewhere;
use infimum_search::effort::MILLISECOND;
use infimum_search::is_unbounded;
use std::time::Duration;

/// The lead searches a block alone for this long, which ends a short search and gives a long one
/// a good upper bound.
const HEAD_START: u64 = 4 * MILLISECOND;
/// A race of searches has shown its leader after this long.
const RACE: u64 = 50 * MILLISECOND;
/// Fewer waiting boxes are not worth sharing.
const ENOUGH_BOXES: usize = 8;

/// The member of a team that takes the decisions and has the answer.
#[derive(Debug)]
pub struct Lead {
    pub(super) own: Holding,
    helpers: usize,
    /// For each block, whether helpers may hold boxes of it.
    is_lent: Vec<bool>,
    /// The number and the bytes of the boxes that helpers hold.
    stored_elsewhere: (usize, usize),
    /// A limit that a helper has reached.
    stop: Option<Limit>,
}

impl Lead {
    /// Leads this many helpers in `run`, which may have been resumed.
    pub fn new(run: Run, helpers: usize) -> Self {
        let (is_lent, mut own) = (vec![false; run.blocks.len()], Holding::new(run));
        if own.fingerprint.is_none() && own.run.is_set_up {
            let limit = own.run.limit_reached().unwrap_or(Limit::Memory);
            own.run.phase = Phase::Ended(Status::Limit(limit));
        }
        Self { own, helpers, is_lent, stored_elsewhere: (0, 0), stop: None }
    }

    /// Its boxes.
    pub fn holding(&mut self) -> &mut Holding {
        &mut self.own
    }

    /// Whether helpers may hold boxes.
    pub fn has_lent(&self) -> bool {
        self.is_lent.contains(&true)
    }

    /// The status, once the solve has ended.
    pub fn status(&self) -> Option<Status> {
        match self.own.run.phase {
            Phase::Ended(status) => Some(status),
            _ => None,
        }
    }

    /// Where the whole team stood after the last round.
    pub fn progress(&self) -> Progress {
        let mut progress = self.own.run.progress();
        progress.stored_boxes += self.stored_elsewhere.0;
        progress.stored_bytes += self.stored_elsewhere.1;
        progress
    }

    /// Starts a round, and returns what each helper is to follow.
    pub fn plan(&mut self) -> Vec<u8> {
        let may_lend = self.helpers > 0 && !self.own.run.solver.trace && self.status().is_none();
        let Holding { run, fingerprint, active, goal, allowance } = &mut self.own;
        *goal = run.block_goal();
        let boxes_left = run.solver.max_boxes.saturating_sub(run.counts().boxes);
        *allowance = boxes_left.div_ceil(self.helpers as u64 + 1);
        active.clear();
        for (index, block) in run.blocks.iter().enumerate() {
            if !block.is_done_with(*goal) {
                self.is_lent[index] |= may_lend && is_worth_sharing(block);
                active.extend(self.is_lent[index].then_some(index));
            }
        }
        let mut out = Writer::default();
        out.word(fingerprint.unwrap_or(0));
        [goal.absolute, goal.relative, goal.width].into_iter().for_each(|x| out.float(x));
        out.word(*allowance);
        out.count(active.len());
        for &index in active.iter() {
            out.count(index);
            let block = &run.blocks[index];
            write_incumbent(&mut out, &block.search);
            write_maps(&mut out, block.folding.maps(&block.search));
        }
        out.0
    }

    /// Works for about `slice`, or for a slice of its own choice while it works alone.
    pub fn work(&mut self, slice: Duration) {
        if !self.has_lent() {
            self.own.run.advance();
            return;
        }
        let (end, Holding { run, goal, .. }) = (end_of(slice), &mut self.own);
        let (boxes, mut usage) = (run.counts().boxes, Usage::of(&run.blocks));
        let kept = run.blocks.iter_mut().zip(&self.is_lent).filter(|(_, is_lent)| !**is_lent);
        for (block, _) in kept.filter(|(block, _)| !block.is_done_with(*goal)) {
            let others = usage.without(block);
            block.advance(*goal, &run.solver.pace(run.budget, HEAD_START, boxes, others));
            usage = block.end_turn(others, Some(run.budget));
        }
        self.own.work_until(end);
    }

    /// Ends a round with the report of each helper. Says whether it is time to
    /// [`recall`](Self::recall) the boxes.
    pub fn merge(&mut self, reports: &[Vec<u8>]) -> Result<bool, TeamError> {
        expect_all(reports, self.helpers)?;
        let Holding { run, active, goal, .. } = &mut self.own;
        let mut elsewhere = vec![Elsewhere::NOTHING; active.len()];
        self.stored_elsewhere = (0, 0);
        for report in reports {
            let mut reader = Reader(report);
            for limit in [Limit::Interrupted, Limit::Memory] {
                self.stop = self.stop.or(reader.flag()?.then_some(limit));
            }
            self.stored_elsewhere.0 += reader.index(usize::MAX / reports.len())?;
            self.stored_elsewhere.1 += reader.index(usize::MAX / reports.len())?;
            for (&index, elsewhere) in active.iter().zip(&mut elsewhere) {
                let search = &mut run.blocks[index].search;
                read_incumbent(&mut reader, search)?;
                let (least, stuck_at) = elsewhere.least_bounds;
                elsewhere.least_bounds =
                    (least.min(reader.number()?), stuck_at.min(reader.number()?));
                search.incumbent().doubt(reader.number()?);
                elsewhere.is_busy |= reader.flag()?;
                for counter in counters(search.context().counts()) {
                    *counter = counter.saturating_add(reader.word()?);
                }
            }
            reader.end()?;
        }
        for (&index, elsewhere) in active.iter().zip(elsewhere) {
            run.blocks[index].search.elsewhere = elsewhere;
            // A slice of no work takes stock.
            run.blocks[index].advance(*goal, &run.solver.pace(run.budget, 0, 0, Usage::default()));
        }
        let may_move_on = self.has_lent() && self.may_move_on();
        Ok(self.status().is_none() && (self.stop.is_some() || may_move_on))
    }

    /// Whether the run may be at the end of a phase.
    fn may_move_on(&self) -> bool {
        let Holding { run, goal, .. } = &self.own;
        let cost = run.cost_of(run.sum());
        cost.is_empty()
            || is_unbounded(cost.lo(), cost.hi())
            || (run.phase == Phase::Gap && run.solver.goal().is_met(cost.lo(), cost.hi()))
            || run.blocks.iter().all(|block| block.is_done_with(*goal))
            || run.limit_reached().is_some()
    }

    /// Takes what each helper [gives back](super::Helper::give_back), and then decides as a run
    /// on one machine does whether the solve has ended.
    pub fn recall(&mut self, parcels: &[Vec<u8>]) -> Result<(), TeamError> {
        expect_all(parcels, self.helpers)?;
        parcels.iter().try_for_each(|parcel| self.own.take(parcel))?;
        let has_ended = self.status().is_some();
        let Holding { run, active, goal, .. } = &mut self.own;
        run.blocks.iter_mut().for_each(|block| block.search.elsewhere = Elsewhere::NOTHING);
        active.clear();
        self.is_lent.fill(false);
        self.stored_elsewhere = (0, 0);
        if !has_ended {
            run.phase = match (run.next_phase(*goal), self.stop) {
                (Phase::Ended(status), _) => Phase::Ended(status),
                (_, Some(limit)) => Phase::Ended(Status::Limit(limit)),
                (phase, None) => phase,
            };
        }
        Ok(())
    }

    /// The state of the whole team between two rounds, given each helper's
    /// [copy](super::Helper::copy) of its boxes.
    pub fn checkpoint(&self, parcels: Vec<Vec<u8>>) -> Result<Checkpoint, TeamError> {
        expect_all(&parcels, self.helpers)?;
        let mut checkpoint = self.own.run.checkpoint();
        for parcel in parcels {
            for (index, boxes) in self.own.unpack(&parcel)? {
                checkpoint.groups[index].boxes.append(&boxes);
            }
        }
        Ok(checkpoint)
    }

    /// The answer so far. There is none while boxes are [lent](Self::has_lent).
    pub fn finish(self) -> Result<Solution, TeamError> {
        if self.has_lent() { Err(TeamError::Missing) } else { Ok(self.own.run.finish()) }
    }
}

/// A chain reads and replaces all the boxes of its block, so they must stay with it.
fn is_worth_sharing(block: &Block) -> bool {
    block.chain.is_gone()
        && block.race.favours_home(RACE)
        && block.search.counts().work >= HEAD_START
        && block.search.waiting() >= ENOUGH_BOXES
}
