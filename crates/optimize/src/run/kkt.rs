//! Polishing under constraints: a proof of the KKT point first, and then only a few cuts.
//!
//! Minimizers under constraints are often degenerate or not isolated, and cutting along them gains
//! nothing. So what is left may stay as coarse boxes.

use super::block::Block;
use super::polish::POLISHED_WIDTH;
use infimum_interval::IntervalBox;
use infimum_search::effort::MILLISECOND;
use infimum_search::{Goal, Order, Pace};
use infimum_verify::{Certificate, ConstrainedMinimizers};

/// The cuts get this, and one part in `SHARE` of the work that closed the gap.
const CUTS: u64 = 3 * MILLISECOND;
const SHARE: u64 = 10;
/// The proofs get this and the same share, which is enough for about 130 unknowns.
const PROOFS: u64 = 20 * MILLISECOND;
/// The first slice is about a batch. Each is twice as long as the one before.
const FIRST_SLICE: u64 = MILLISECOND / 16;
/// Cuts are futile once there are twice as many boxes as at first, and this many more.
const SPARE_BOXES: usize = 400;
/// A proof seldom succeeds on a cluster that is wider than this for its size.
const NARROW: f64 = 3e-2;
/// A proof is tried again once its cluster is this many times narrower, and only so often.
const RETRY_NARROWER: f64 = 8.0;
const MAX_TRIES: usize = 4;

/// The proofs for one block.
struct Proofs {
    /// Compiled on first use.
    prover: Option<ConstrainedMinimizers>,
    /// The interval operations that are left. Each takes about a unit of work.
    operations: usize,
    failed: Vec<IntervalBox>,
}

impl Proofs {
    fn examine(&mut self, block: &mut Block, region: &IntervalBox) -> Certificate {
        let (context, width) = (block.search.context(), region.width());
        let mut earlier = self.failed.iter().filter(|old| old.overlaps(region));
        if earlier.clone().count() >= MAX_TRIES
            || earlier.any(|old| old.width() <= RETRY_NARROWER * width)
            || !context.has_room_for_hessian()
        {
            return Certificate::Undecided;
        }
        self.prover = self
            .prover
            .take()
            .or_else(|| ConstrainedMinimizers::new(context.task().problem()).ok());
        let (Some(prover), before) = (&mut self.prover, self.operations) else {
            return Certificate::Undecided;
        };
        let certificate = prover.examine(region, &mut self.operations);
        context.spend((before - self.operations) as u64);
        context.counts().newton_steps += 1;
        if certificate == Certificate::Undecided {
            self.failed.push(region.clone());
        }
        certificate
    }
}

impl Block {
    /// Proves the clusters unique, and cuts the rest for as long as that is cheap and thins them.
    /// The fixed part of the cuts is shared among this many `blocks`.
    pub fn polish_under_constraints(&mut self, blocks: u64, pace: &Pace<'_>) {
        if !self.has_room_to_polish(pace) {
            return;
        }
        let scale = self.search.task().problem().outer_box().width().min(1.0);
        let (goal, start) = (Goal::narrow(POLISHED_WIDTH * scale), self.search.counts());
        let mut work = (CUTS / blocks).max(MILLISECOND / 2) + start.work / SHARE;
        let operations = ((PROOFS / blocks).max(MILLISECOND) + start.work / SHARE) as usize;
        let mut proofs = Proofs { prover: None, operations, failed: Vec::new() };
        let mut examine = |block: &mut Self, region: &IntervalBox| proofs.examine(block, region);
        let allowed_boxes = SPARE_BOXES + 2 * self.search.remaining().count();
        self.search.reopen(Order::Breadth);
        let (mut slice, mut is_last) = (FIRST_SLICE.max(start.work / SHARE / 8), false);
        while !self.certify(&mut examine, NARROW * scale, pace) && !is_last {
            let counts = self.search.counts();
            let boxes = pace.boxes.saturating_sub(counts.boxes - start.boxes);
            if work == 0 || boxes == 0 || pace.is_interrupted() {
                break;
            }
            let is_done =
                self.search.advance(goal, &Pace { work: slice.min(work), boxes, ..*pace });
            is_last = is_done || self.search.counts() == counts;
            work = work.saturating_sub(self.search.counts().work - counts.work);
            slice *= 2;
            if self.search.remaining().count() > allowed_boxes {
                break;
            }
        }
        self.certify_images(&mut examine, NARROW * scale, pace);
        self.update_lower();
    }
}
