//! The messages between ranks: four words that this crate reads, after a body that it passes on.

use crate::Transport;
use crate::balance::Trade;
use infimum_checkpoint::team::{Member, TeamError};
use std::io;
use std::time::Duration;

/// The first word of what rank 0 sends. `WORK` goes on with the slice in microseconds, the
/// partner, and how many boxes to give it. A reply has the boxes that wait, then the messages and
/// the bytes that the rank has sent.
pub(crate) const WORK: u64 = 1;
pub(crate) const COPY: u64 = 2;
pub(crate) const GIVE_BACK: u64 = 3;
pub(crate) const STOP: u64 = 4;

pub(crate) type Words = [u64; 4];

/// Why a search over several ranks has no answer. Its last checkpoint is still good.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A rank cannot be reached.
    #[error("rank {rank} is lost ({source}), so there is no answer")]
    Lost {
        /// Its number.
        rank: usize,
        /// What the transport said.
        source: io::Error,
    },
    /// This rank sent a message that is not of this protocol.
    #[error("rank {0} sent a message that cannot be read")]
    Garbled(usize),
    /// The ranks disagree.
    #[error(transparent)]
    Team(#[from] TeamError),
    /// The search was used after an error.
    #[error("the search has failed before")]
    Failed,
}

/// What all ranks have sent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// The rounds of work.
    pub rounds: u64,
    /// The messages.
    pub messages: u64,
    /// The bytes in them.
    pub bytes: u64,
}

/// A transport that counts what it sends.
#[derive(Debug)]
pub(crate) struct Link<'a, T> {
    pub transport: &'a mut T,
    /// How long to wait for a message.
    pub patience: Option<Duration>,
    pub sent: Traffic,
}

impl<'a, T: Transport> Link<'a, T> {
    pub fn new(transport: &'a mut T, patience: Option<Duration>) -> Self {
        Self { transport, patience, sent: Traffic::default() }
    }

    pub fn send(&mut self, rank: usize, words: Words, mut body: Vec<u8>) -> Result<(), Error> {
        body.extend(words.iter().flat_map(|word| word.to_le_bytes()));
        self.sent.messages += 1;
        self.sent.bytes += body.len() as u64;
        self.transport.send(rank, &body).map_err(|source| Error::Lost { rank, source })
    }

    pub fn receive(&mut self, rank: usize) -> Result<(Words, Vec<u8>), Error> {
        let received = self.transport.receive(rank, self.patience);
        let mut body = received.map_err(|source| Error::Lost { rank, source })?;
        let length = body.len().checked_sub(size_of::<Words>()).ok_or(Error::Garbled(rank))?;
        let tail = body.split_off(length);
        Ok((std::array::from_fn(|at| u64::from_le_bytes(tail.as_chunks().0[at])), body))
    }

    /// Swaps boxes with the partner, unless that is this rank itself.
    pub fn trade(&mut self, member: &mut impl Member, trade: Trade) -> Result<(), Error> {
        let (own, Trade { partner, give }) = (self.transport.rank(), trade);
        if partner == own {
            return Ok(());
        }
        let given = member.give(give);
        // A send may wait for its receiver, so the two must not both send first.
        let (_, taken) = if own < partner {
            self.send(partner, Words::default(), given)?;
            self.receive(partner)?
        } else {
            let taken = self.receive(partner)?;
            self.send(partner, Words::default(), given)?;
            taken
        };
        Ok(member.take(&taken)?)
    }
}
