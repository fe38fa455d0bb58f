//! A solve behind the traits that drivers take. Each method is the type's own of that name.

use super::{Helper, Lead, TeamError};
use crate::{Checkpoint, Progress, Run, Solution, Status};
use infimum_checkpoint::{LongRun, team};
use std::time::Duration;

impl LongRun for Run {
    type Status = Status;
    type Progress = Progress;
    type Checkpoint = Checkpoint;
    type Answer = Solution;
    type Lead = Lead;
    type Helper = Helper;

    const IS_BEST_FIRST: bool = true;

    fn advance(&mut self) -> Option<Status> {
        self.advance()
    }

    fn progress(&self) -> Progress {
        self.progress()
    }

    fn checkpoint(&self) -> Checkpoint {
        self.checkpoint()
    }

    fn leave_room_for_checkpoints(&mut self) {
        self.leave_room_for_checkpoints();
    }

    fn finish(self) -> Solution {
        self.finish()
    }

    fn lead(self, helpers: usize) -> Lead {
        Lead::new(self, helpers)
    }

    fn help(self) -> Helper {
        Helper::new(self)
    }
}

impl team::Member for Lead {
    fn waiting(&self) -> usize {
        self.own.waiting()
    }

    fn give(&mut self, count: usize) -> Vec<u8> {
        self.own.give(count)
    }

    fn take(&mut self, parcel: &[u8]) -> Result<(), TeamError> {
        self.own.take(parcel)
    }
}

impl team::Lead<Run> for Lead {
    fn has_lent(&self) -> bool {
        self.has_lent()
    }

    fn status(&self) -> Option<Status> {
        self.status()
    }

    fn progress(&self) -> Progress {
        self.progress()
    }

    fn plan(&mut self) -> Vec<u8> {
        self.plan()
    }

    fn work(&mut self, slice: Duration) {
        self.work(slice);
    }

    fn merge(&mut self, reports: &[Vec<u8>]) -> Result<bool, TeamError> {
        self.merge(reports)
    }

    fn recall(&mut self, parcels: &[Vec<u8>]) -> Result<(), TeamError> {
        self.recall(parcels)
    }

    fn checkpoint(&self, parcels: Vec<Vec<u8>>) -> Result<Checkpoint, TeamError> {
        self.checkpoint(parcels)
    }

    fn finish(self) -> Result<Solution, TeamError> {
        self.finish()
    }
}

impl team::Member for Helper {
    fn waiting(&self) -> usize {
        self.0.waiting()
    }

    fn give(&mut self, count: usize) -> Vec<u8> {
        self.0.give(count)
    }

    fn take(&mut self, parcel: &[u8]) -> Result<(), TeamError> {
        self.0.take(parcel)
    }
}

impl team::Helper for Helper {
    fn follow(&mut self, plan: &[u8]) -> Result<(), TeamError> {
        self.follow(plan)
    }

    fn work(&mut self, slice: Duration) -> Vec<u8> {
        self.work(slice)
    }

    fn copy(&self) -> Vec<u8> {
        self.copy()
    }

    fn give_back(&mut self) -> Vec<u8> {
        self.give_back()
    }
}
