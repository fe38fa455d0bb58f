//! One search shared by several processes. These traits say what they tell each other, and the
//! crate `infimum-mpi` carries it.
//!
//! Every member starts a run on the same problem with the same settings. One is the [`Lead`], and
//! each other is a [`Helper`]. In a round:
//!
//! 1. Each helper [follows](Helper::follow) the lead's [plan](Lead::plan).
//! 2. Members may [give](Member::give) boxes, which another must then [take](Member::take).
//! 3. All work for a slice of time, and the lead [merges](Lead::merge) the helpers' reports.
//!
//! No box is on its way between rounds, so the reports account for all of them. The lead decides
//! that the search has ended only after it has [recalled](Lead::recall) every box.

use crate::FormatError;
use std::time::{Duration, Instant};

/// Why a message is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TeamError {
    /// The bytes are not the message that was due.
    #[error("a message cannot be read: {0}")]
    Malformed(#[from] FormatError),
    /// The sender's problem, or the way it splits it into blocks, is not the receiver's.
    #[error("the processes do not all have the same problem, options and version")]
    OtherProblem,
    /// There is not exactly one message from each helper.
    #[error("a helper's message is missing")]
    Missing,
}

/// A search that advances in slices, can be saved between them, and can be shared by a
/// team. The runs of the optimizer and of the root finder have the first five
/// methods as their own too.
pub trait LongRun: Sized {
    /// How it ended.
    type Status;
    /// Where it stands.
    type Progress;
    /// Its state, to go on from later.
    type Checkpoint;
    /// What it has proved.
    type Answer;
    /// What it is as the first member of a team.
    type Lead: Lead<Self>;
    /// What it is as any other member.
    type Helper: Helper;

    /// Whether it gains from working on the most promising boxes of all members first. If not,
    /// boxes move only to a member that has none.
    const IS_BEST_FIRST: bool;

    /// Works for a moment. Returns the status once it has ended.
    fn advance(&mut self) -> Option<Self::Status>;

    /// Where it stands.
    fn progress(&self) -> Self::Progress;

    /// A copy of its state.
    fn checkpoint(&self) -> Self::Checkpoint;

    /// Leaves half of the boxes' memory for that copy.
    fn leave_room_for_checkpoints(&mut self);

    /// The answer so far.
    fn finish(self) -> Self::Answer;

    /// Leads this many helpers.
    fn lead(self, helpers: usize) -> Self::Lead;

    /// Gives up its boxes, to search those of a lead on the same problem.
    fn help(self) -> Self::Helper;
}

/// Whoever holds some of the boxes.
pub trait Member: std::fmt::Debug {
    /// How many of the shared boxes wait for work here.
    fn waiting(&self) -> usize;

    /// Takes out up to about `count` boxes, and at most about half of those that wait.
    fn give(&mut self, count: usize) -> Vec<u8>;

    /// Adds the boxes that another member gave.
    fn take(&mut self, parcel: &[u8]) -> Result<(), TeamError>;
}

/// The member that takes the decisions and has the answer.
pub trait Lead<R: LongRun>: Member {
    /// Whether helpers may hold boxes.
    fn has_lent(&self) -> bool;

    /// The status, once the search has ended.
    fn status(&self) -> Option<R::Status>;

    /// Where the whole team stood after the last round.
    fn progress(&self) -> R::Progress;

    /// Starts a round, and returns what each helper is to follow.
    fn plan(&mut self) -> Vec<u8>;

    /// Works for about `slice`, or for a slice of its own choice while it works alone.
    fn work(&mut self, slice: Duration);

    /// Ends a round with the report of each helper. Says whether it is time to
    /// [`recall`](Self::recall) the boxes.
    fn merge(&mut self, reports: &[Vec<u8>]) -> Result<bool, TeamError>;

    /// Takes what each helper [gives back](Helper::give_back).
    fn recall(&mut self, parcels: &[Vec<u8>]) -> Result<(), TeamError>;

    /// The state of the whole team between two rounds, given each helper's [copy](Helper::copy).
    fn checkpoint(&self, parcels: Vec<Vec<u8>>) -> Result<R::Checkpoint, TeamError>;

    /// The answer so far. There is none while boxes are [lent](Self::has_lent).
    fn finish(self) -> Result<R::Answer, TeamError>;
}

/// A member that only searches the boxes it is given.
pub trait Helper: Member {
    /// Starts a round.
    fn follow(&mut self, plan: &[u8]) -> Result<(), TeamError>;

    /// Works for `slice` or until no box needs work, and returns its report to the lead.
    fn work(&mut self, slice: Duration) -> Vec<u8>;

    /// A copy of all its boxes, for the lead's checkpoint.
    fn copy(&self) -> Vec<u8>;

    /// Takes out all its boxes, for the lead to recall.
    fn give_back(&mut self) -> Vec<u8>;
}

/// When a slice that starts now ends. None lasts over an hour, so the clock can hold it.
pub fn end_of(slice: Duration) -> Instant {
    Instant::now() + slice.min(Duration::from_secs(3600))
}

/// Refuses `messages` unless there is one from each of the `helpers`.
pub fn expect_all(messages: &[Vec<u8>], helpers: usize) -> Result<(), TeamError> {
    (messages.len() == helpers).then_some(()).ok_or(TeamError::Missing)
}
