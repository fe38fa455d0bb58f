//! One solve shared by several processes, in the rounds of [`infimum_checkpoint::team`].
//!
//! Every member starts a [`Run`] on the same problem with the same settings. One is the [`Lead`],
//! and each other is a [`Helper`]. They share the best point as well as the boxes.

mod helper;
mod lead;
mod long_run;

pub use helper::Helper;
pub use infimum_checkpoint::team::TeamError;
pub use lead::Lead;

use super::Run;
use super::budget::Usage;
use crate::{Counts, FormatError};
use infimum_checkpoint::{BoxList, Reader, Writer};
use infimum_search::Goal;
use infimum_search::{Pace, Search};
use std::time::Instant;

/// A member's boxes, and what it is to do with them in this round.
#[derive(Debug)]
pub struct Holding {
    run: Run,
    /// Tells teams apart. A member that a limit stopped before it was ready has none.
    fingerprint: Option<u64>,
    /// The blocks that all members work on.
    active: Vec<usize>,
    goal: Goal,
    /// How many boxes each member may work on.
    allowance: u64,
}

impl Holding {
    fn new(run: Run) -> Self {
        let fingerprints = run.blocks.iter().map(|block| block.fingerprint());
        let all = || fingerprints.fold(0, |all: u64, one| all.wrapping_mul(31) ^ one);
        let fingerprint = run.is_set_up.then(|| run.solver.stop.guard(all).ok()).flatten();
        Self { goal: run.solver.goal(), run, fingerprint, active: Vec::new(), allowance: 0 }
    }

    /// How many of the shared boxes wait for work here.
    pub fn waiting(&self) -> usize {
        self.active.iter().map(|&index| self.run.blocks[index].search.waiting()).sum()
    }

    /// Takes out about `count` of the most promising boxes, and at most about half of them all.
    pub fn give(&mut self, count: usize) -> Vec<u8> {
        let (mut out, each) = (Writer::default(), count.div_ceil(self.active.len().max(1)));
        for &index in &self.active {
            let block = &mut self.run.blocks[index];
            out.count(index);
            out.boxes(&BoxList::new(block.variables.len(), block.search.lend(each)));
        }
        out.0
    }

    /// Adds the boxes that another member gave.
    pub fn take(&mut self, parcel: &[u8]) -> Result<(), TeamError> {
        for (index, boxes) in self.unpack(parcel)? {
            self.run.blocks[index].search.deal(boxes.pieces(), self.run.solver.threads);
        }
        Ok(())
    }

    /// The index of each block in a parcel, and its boxes.
    fn unpack(&self, parcel: &[u8]) -> Result<Vec<(usize, BoxList)>, FormatError> {
        let (mut reader, mut lists) = (Reader(parcel), Vec::new());
        while !reader.0.is_empty() {
            let index = reader.index(self.run.blocks.len())?;
            lists.push((index, reader.boxes(self.run.blocks[index].variables.len())?));
        }
        Ok(lists)
    }

    /// Gives each active block an equal part of the time that is left until `end`.
    fn work_until(&mut self, end: Instant) {
        let Run { blocks, solver, budget, .. } = &mut self.run;
        let (mut usage, shared) = (Usage::of(blocks), (blocks.len() > 1).then_some(*budget));
        let boxes = self.allowance.div_ceil(self.active.len().max(1) as u64);
        for (&index, left) in self.active.iter().zip((1..=self.active.len() as u32).rev()) {
            let (block, now) = (&mut blocks[index], Instant::now());
            let (pause, others) =
                (now + end.saturating_duration_since(now) / left, usage.without(block));
            let pace = solver.pace(*budget, u64::MAX, 0, others);
            block.search.advance(self.goal, &Pace { boxes, pause: Some(pause), ..pace });
            usage = block.end_turn(others, shared);
        }
    }
}

fn write_incumbent(out: &mut Writer, search: &Search) {
    let point = search.incumbent().point();
    out.word(point.is_some().into());
    if let Some(point) = point {
        out.float(search.incumbent().value());
        point.into_iter().for_each(|x| out.float(x));
    }
}

/// The sender has proved the bound with the same code, so it is not proved again.
fn read_incumbent(reader: &mut Reader<'_>, search: &Search) -> Result<(), FormatError> {
    if reader.flag()? {
        let value = reader.number()?;
        let point = (0..search.dimension()).map(|_| reader.number());
        search.incumbent().offer(value, &point.collect::<Result<Vec<f64>, _>>()?);
    }
    Ok(())
}

fn counters(counts: &mut Counts) -> [&mut u64; 9] {
    [
        &mut counts.boxes,
        &mut counts.cuts,
        &mut counts.values,
        &mut counts.gradients,
        &mut counts.hessians,
        &mut counts.points,
        &mut counts.newton_steps,
        &mut counts.local_searches,
        &mut counts.work,
    ]
}
