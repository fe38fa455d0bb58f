//! A member of a team that only searches the boxes it is given.

use super::{Holding, TeamError, counters, read_incumbent, write_incumbent};
use crate::checkpoint::read_maps;
use crate::{Counts, Run};
use infimum_checkpoint::team::end_of;
use infimum_checkpoint::{BoxList, Reader, Writer};
use infimum_expr::Stopped;
use infimum_search::Goal;
use std::time::Duration;

/// A member of a team that only searches the boxes it is given.
#[derive(Debug)]
pub struct Helper(pub(super) Holding);

impl Helper {
    /// A helper with no boxes.
    pub fn new(mut run: Run) -> Self {
        run.blocks.iter_mut().for_each(|block| block.search.replace([]));
        Self(Holding::new(run))
    }

    /// Its boxes.
    pub fn holding(&mut self) -> &mut Holding {
        &mut self.0
    }

    /// Starts a round.
    pub fn follow(&mut self, plan: &[u8]) -> Result<(), TeamError> {
        let (Self(own), mut reader) = (self, Reader(plan));
        let team = reader.word()?;
        if own.fingerprint.is_some_and(|own| own != team) {
            return Err(TeamError::OtherProblem);
        }
        own.goal = Goal {
            absolute: reader.number()?,
            relative: reader.number()?,
            width: reader.number()?,
        };
        own.allowance = reader.word()?;
        own.active.clear();
        for _ in 0..reader.count(2)? {
            // The first plan lends nothing, and the report of a helper that is not ready ends the solve.
            own.fingerprint.ok_or(TeamError::OtherProblem)?;
            let index = reader.index(own.run.blocks.len())?;
            let block = &mut own.run.blocks[index];
            read_incumbent(&mut reader, &block.search)?;
            block.folding.adopt(&mut block.search, &read_maps(&mut reader, block.variables.len())?);
            own.active.push(index);
        }
        Ok(reader.end()?)
    }

    /// Works for `slice` or until no box needs work, and returns its report to the lead.
    pub fn work(&mut self, slice: Duration) -> Vec<u8> {
        let Self(own) = self;
        let before: Vec<Counts> =
            own.active.iter().map(|&index| own.run.blocks[index].search.counts()).collect();
        own.work_until(end_of(slice));
        let (run, mut out) = (&own.run, Writer::default());
        let is_cancelled = run.solver.stop.due() == Some(Stopped::Interrupted);
        out.word((is_cancelled || own.fingerprint.is_none()).into());
        out.word(run.blocks.iter().any(|block| block.search.is_out_of_memory()).into());
        out.count(run.blocks.iter().map(|block| block.search.stored()).sum());
        out.count(run.bytes());
        for (&index, mut before) in own.active.iter().zip(before) {
            let search = &run.blocks[index].search;
            write_incumbent(&mut out, search);
            let (least, stuck_at) = search.least_bounds();
            let doubt = search.incumbent().doubt(f64::INFINITY);
            [least, stuck_at, doubt].into_iter().for_each(|bound| out.float(bound));
            out.word((search.waiting() > 0).into());
            for (now, before) in
                counters(&mut search.counts()).into_iter().zip(counters(&mut before))
            {
                out.word(*now - *before);
            }
        }
        out.0
    }

    /// A copy of all its boxes, for the lead's checkpoint.
    pub fn copy(&self) -> Vec<u8> {
        let mut out = Writer::default();
        for (index, block) in self.0.run.blocks.iter().enumerate() {
            if block.search.stored() > 0 {
                out.count(index);
                out.boxes(&BoxList::new(block.variables.len(), block.search.pieces()));
            }
        }
        out.0
    }

    /// Takes out all its boxes, for the lead to recall.
    pub fn give_back(&mut self) -> Vec<u8> {
        let parcel = self.copy();
        self.0.run.blocks.iter_mut().for_each(|block| block.search.replace([]));
        parcel
    }
}
