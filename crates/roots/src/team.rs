//! One search for roots shared by several processes, in the rounds of [`infimum_checkpoint::team`].
//!
//! All work on the lead's block in hand. Each keeps the roots and the clusters that it finds, and
//! the lead recalls them all before it judges that block, so a root that two have proved is merged.

use crate::checkpoint::fingerprint;
use crate::limits::{Limit, Tolerance};
use crate::progress::Tally;
use crate::search::BlockSearch;
use crate::state::State;
use crate::{Roots, RootsCheckpoint, RootsProgress, RootsRun, RootsStatus};
use infimum_checkpoint::team::{Helper, Lead, Member, TeamError, end_of, expect_all};
use infimum_checkpoint::{FormatError, LongRun, Reader, Writer};
use infimum_search::effort::MILLISECOND;
use std::time::Duration;

/// The lead searches a block alone for this long, which ends a short search.
const HEAD_START: u64 = MILLISECOND;
/// What a helper may have run into, by its place in a report.
const LIMITS: [Option<Limit>; 5] =
    [None, Some(Limit::Time), Some(Limit::Roots), Some(Limit::Memory), Some(Limit::Interrupted)];

/// A run as a member of a team.
#[derive(Debug)]
pub struct Teammate {
    run: RootsRun,
    /// Tells teams apart. A member that a limit stopped before it was ready has none.
    fingerprint: Option<u64>,
    /// How many boxes each member may examine in this round. There is none unless they share a block.
    allowance: Option<u64>,
    /// Of the lead: how many helpers it has, and what they held after the last round.
    helpers: usize,
    elsewhere: Tally,
    /// Of a helper that a limit kept from compiling the block: what it was given all the same.
    unopened: Vec<u8>,
}

impl LongRun for RootsRun {
    type Status = RootsStatus;
    type Progress = RootsProgress;
    type Checkpoint = RootsCheckpoint;
    type Answer = Roots;
    type Lead = Teammate;
    type Helper = Teammate;

    const IS_BEST_FIRST: bool = false;

    fn advance(&mut self) -> Option<RootsStatus> {
        self.advance()
    }

    fn progress(&self) -> RootsProgress {
        self.progress()
    }

    fn checkpoint(&self) -> RootsCheckpoint {
        self.checkpoint()
    }

    fn leave_room_for_checkpoints(&mut self) {
        self.leave_room_for_checkpoints();
    }

    fn finish(self) -> Roots {
        self.finish()
    }

    fn lead(self, helpers: usize) -> Teammate {
        let mut lead = Teammate::new(self, helpers);
        if lead.fingerprint.is_none() {
            lead.run.advance();
        }
        lead
    }

    fn help(mut self) -> Teammate {
        (self.limits.max_boxes, self.search) = (u64::MAX, None);
        Teammate::new(self, 0)
    }
}

impl Teammate {
    fn new(mut run: RootsRun, helpers: usize) -> Self {
        let own = run.limits.guard(|| fingerprint(&run.problem));
        let (fingerprint, elsewhere) = (own.filter(|_| run.block_count > 0), Tally::default());
        Self { run, fingerprint, allowance: None, helpers, elsewhere, unopened: Vec::new() }
    }

    /// The variables of the block in hand.
    fn variables(&self) -> &[usize] {
        self.run.blocks.front().map_or(&[], |block| &block.variables)
    }

    /// Tells apart the ways to split one problem into blocks.
    fn block_hash(&self) -> u64 {
        self.variables().iter().fold(0, |all: u64, &one| all.wrapping_mul(31) ^ (one as u64 + 1))
    }

    fn unpack(&self, parcel: &[u8]) -> Result<Vec<State>, FormatError> {
        let (mut reader, mut states) = (Reader(parcel), Vec::new());
        while !reader.0.is_empty() {
            states.push(State::read(&mut reader, self.variables().len())?);
        }
        Ok(states)
    }

    fn work_on_shared(&mut self, slice: Duration) {
        let RootsRun { search, limits, .. } = &mut self.run;
        if let Some((search, allowance)) = search.as_mut().zip(self.allowance)
            && search.engine.waiting() > 0
            && let Some(room) = search.room(limits, Tally::default())
        {
            search.work(limits, room.min(allowance), Some(end_of(slice)));
        }
    }
}

impl Member for Teammate {
    fn waiting(&self) -> usize {
        self.allowance.and(self.run.search.as_ref()).map_or(0, |search| search.engine.waiting())
    }

    fn give(&mut self, count: usize) -> Vec<u8> {
        let search = self.run.search.as_mut().filter(|_| count > 0);
        search.map(|search| search.give().to_bytes()).unwrap_or_default()
    }

    fn take(&mut self, parcel: &[u8]) -> Result<(), TeamError> {
        if self.run.search.is_none() {
            self.unopened.extend(parcel);
            return Ok(());
        }
        for state in self.unpack(parcel)? {
            let search = self.run.search.as_mut().expect("it was just looked for");
            search.take(state, self.run.limits.threads);
        }
        Ok(())
    }
}

impl Lead<RootsRun> for Teammate {
    fn has_lent(&self) -> bool {
        self.allowance.is_some()
    }

    fn status(&self) -> Option<RootsStatus> {
        self.run.status()
    }

    fn progress(&self) -> RootsProgress {
        self.run.progress_with(self.elsewhere)
    }

    fn plan(&mut self) -> Vec<u8> {
        let RootsRun { search, limits, trace, .. } = &mut self.run;
        let may_lend = self.helpers > 0 && trace.is_none() && limits.reached.is_none();
        let is_long = |search: &BlockSearch| {
            search.engine.counts().work >= HEAD_START && search.engine.waiting() > 1
        };
        if let Some(search) = search
            && (self.allowance.is_some() || may_lend && is_long(search))
        {
            let room = search.room(limits, self.elsewhere).unwrap_or(0);
            self.allowance = Some(room.div_ceil(self.helpers as u64 + 1));
        }
        let mut out = Writer::default();
        out.word(self.fingerprint.unwrap_or(0));
        out.word(self.has_lent().into());
        if let Some(allowance) = self.allowance {
            self.run.tolerance.write(&mut out);
            out.count(self.run.block_index());
            [self.block_hash(), allowance].into_iter().for_each(|word| out.word(word));
        }
        out.0
    }

    fn work(&mut self, slice: Duration) {
        match self.has_lent() {
            true => self.work_on_shared(slice),
            false => _ = self.run.advance(),
        }
    }

    fn merge(&mut self, reports: &[Vec<u8>]) -> Result<bool, TeamError> {
        expect_all(reports, self.helpers)?;
        self.elsewhere = Tally::default();
        for report in reports {
            let (mut reader, limits) = (Reader(report), &mut self.run.limits);
            limits.reached = limits.reached.or(LIMITS[reader.index(LIMITS.len())?]);
            limits.boxes = limits.boxes.saturating_add(reader.word()?);
            // No sum of these overflows.
            let mut count = || reader.index(usize::MAX / 4 / reports.len());
            let (waiting, proved, undecided) = (count()?, count()?, count()?);
            let unsettled = reader.number()?;
            self.elsewhere = self.elsewhere + Tally { waiting, unsettled, proved, undecided };
            reader.end()?;
        }
        let is_done = self.waiting() + self.elsewhere.waiting == 0;
        Ok(self.has_lent() && (is_done || self.run.limits.reached.is_some()))
    }

    fn recall(&mut self, parcels: &[Vec<u8>]) -> Result<(), TeamError> {
        expect_all(parcels, self.helpers)?;
        parcels.iter().try_for_each(|parcel| self.take(parcel))?;
        (self.allowance, self.elsewhere) = (None, Tally::default());
        Ok(())
    }

    fn checkpoint(&self, parcels: Vec<Vec<u8>>) -> Result<RootsCheckpoint, TeamError> {
        expect_all(&parcels, self.helpers)?;
        let mut checkpoint = self.run.checkpoint();
        for parcel in parcels {
            for state in self.unpack(&parcel)? {
                let own = checkpoint.blocks.get_mut(self.variables());
                own.ok_or(TeamError::OtherProblem)?.append(state);
            }
        }
        Ok(checkpoint)
    }

    fn finish(self) -> Result<Roots, TeamError> {
        if self.has_lent() { Err(TeamError::Missing) } else { Ok(self.run.finish()) }
    }
}

impl Helper for Teammate {
    fn follow(&mut self, plan: &[u8]) -> Result<(), TeamError> {
        let mut reader = Reader(plan);
        let (team, is_shared) = (reader.word()?, reader.flag()?);
        // The report of a helper that is not ready ends the search.
        let Some(own) = self.fingerprint else { return Ok(()) };
        if own != team {
            return Err(TeamError::OtherProblem);
        } else if is_shared {
            self.run.tolerance = Tolerance::read(&mut reader)?;
            let index = reader.index(self.run.block_count)?;
            while self.run.block_index() < index {
                self.run.blocks.pop_front();
            }
            if reader.word()? != self.block_hash() {
                return Err(TeamError::OtherProblem);
            } else if self.allowance.replace(reader.word()?).is_none() {
                self.run.open_block();
                self.run.search.iter_mut().for_each(BlockSearch::clear);
            }
        }
        Ok(reader.end()?)
    }

    fn work(&mut self, slice: Duration) -> Vec<u8> {
        self.work_on_shared(slice);
        let (RootsRun { search, limits, .. }, mut out) = (&mut self.run, Writer::default());
        // A signal must reach the lead from a helper that has no boxes too.
        limits.room(0, 0, false);
        out.count(LIMITS.iter().position(|&one| one == limits.reached).unwrap_or(LIMITS.len() - 1));
        out.word(std::mem::take(&mut limits.boxes));
        let own = search.as_ref().map(BlockSearch::tally).unwrap_or_default();
        [own.waiting, own.proved, own.undecided].into_iter().for_each(|count| out.count(count));
        out.float(own.unsettled);
        out.0
    }

    fn copy(&self) -> Vec<u8> {
        let search = self.run.search.as_ref();
        search.map_or_else(|| self.unopened.clone(), |search| search.state().to_bytes())
    }

    fn give_back(&mut self) -> Vec<u8> {
        let parcel = self.copy();
        (self.run.search, self.allowance, self.unopened) = (None, None, Vec::new());
        parcel
    }
}
