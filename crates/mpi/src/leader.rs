//! What rank 0 does.

use crate::balance::{next_slice, trades};
use crate::link::{COPY, GIVE_BACK, Link, STOP, WORK};
use crate::{Error, Traffic, Transport};
use infimum_checkpoint::LongRun;
use infimum_checkpoint::team::{Lead, Member};
use infimum_optimize::Run;
use std::time::Duration;

/// A search on all ranks, which rank 0 drives as it would a [`Run`], or a search for roots.
#[derive(Debug)]
pub struct Leader<'a, T, R: LongRun = Run> {
    link: Link<'a, T>,
    lead: R::Lead,
    /// For each rank, the boxes that wait there and what it has sent.
    waiting: Vec<usize>,
    sent: Vec<Traffic>,
    slice: Duration,
    /// After an error, boxes may be lost and messages may be out of step.
    has_failed: bool,
}

impl<'a, T: Transport, R: LongRun> Leader<'a, T, R> {
    /// Shares `run`, which may have been resumed, with the ranks that [`serve`](crate::serve).
    ///
    /// # Panics
    /// If this is not rank 0.
    pub fn new(transport: &'a mut T, run: R) -> Self {
        assert_eq!(transport.rank(), 0, "only rank 0 can lead");
        let size = transport.size();
        Self {
            link: Link::new(transport, Some(Duration::from_secs(600))),
            lead: run.lead(size - 1),
            waiting: vec![0; size],
            sent: vec![Traffic::default(); size],
            slice: Duration::ZERO,
            has_failed: false,
        }
    }

    /// Sets how long a rank may be silent before it counts as lost. The default is ten minutes.
    #[must_use]
    pub fn patience(mut self, patience: Duration) -> Self {
        self.link.patience = Some(patience);
        self
    }

    /// Runs one round. Returns the status once the search has ended.
    pub fn advance(&mut self) -> Result<Option<R::Status>, Error> {
        self.attempt(|leader| {
            if leader.lead.status().is_none() && leader.round()? {
                leader.recall()?;
            }
            Ok(leader.lead.status())
        })
    }

    /// Where the search stands, over all ranks.
    pub fn progress(&self) -> R::Progress {
        self.lead.progress()
    }

    /// The state of all ranks. It resumes on any number of ranks, and without this crate.
    pub fn checkpoint(&mut self) -> Result<R::Checkpoint, Error> {
        self.attempt(|leader| {
            let copies = leader.ask_all(COPY)?;
            Ok(leader.lead.checkpoint(copies)?)
        })
    }

    /// Lets the other ranks go, and returns the answer so far with what was sent to find it.
    pub fn finish(mut self) -> Result<(R::Answer, Traffic), Error> {
        self.attempt(|leader| {
            if leader.lead.has_lent() {
                leader.recall()?;
            }
            tell_all(&mut leader.link, STOP)
        })?;
        let traffic = self.sent.iter().fold(self.link.sent, |all, one| Traffic {
            messages: all.messages.saturating_add(one.messages),
            bytes: all.bytes.saturating_add(one.bytes),
            ..all
        });
        Ok((self.lead.finish()?, traffic))
    }

    fn attempt<V>(&mut self, act: impl FnOnce(&mut Self) -> Result<V, Error>) -> Result<V, Error> {
        let result = if self.has_failed { Err(Error::Failed) } else { act(self) };
        self.has_failed = result.is_err();
        result
    }

    /// Says whether the boxes must be recalled.
    fn round(&mut self) -> Result<bool, Error> {
        let plan = self.lead.plan();
        self.waiting[0] = self.lead.waiting();
        self.slice = next_slice(self.slice, &self.waiting);
        let trades = trades(&self.waiting, R::IS_BEST_FIRST);
        for (rank, trade) in trades.iter().enumerate().skip(1) {
            let slice = self.slice.as_micros() as u64;
            let words = [WORK, slice, trade.partner as u64, trade.give as u64];
            self.link.send(rank, words, plan.clone())?;
        }
        self.link.trade(&mut self.lead, trades[0])?;
        self.lead.work(self.slice);
        self.link.sent.rounds += 1;
        let reports = self.replies()?;
        Ok(self.lead.merge(&reports)?)
    }

    fn recall(&mut self) -> Result<(), Error> {
        let parcels = self.ask_all(GIVE_BACK)?;
        Ok(self.lead.recall(&parcels)?)
    }

    fn ask_all(&mut self, order: u64) -> Result<Vec<Vec<u8>>, Error> {
        tell_all(&mut self.link, order)?;
        self.replies()
    }

    fn replies(&mut self) -> Result<Vec<Vec<u8>>, Error> {
        let ranks = 1..self.waiting.len();
        let reply = |rank: usize| {
            let ([waiting, messages, bytes, _], body) = self.link.receive(rank)?;
            self.waiting[rank] = waiting as usize;
            self.sent[rank] = Traffic { rounds: 0, messages, bytes };
            Ok(body)
        };
        ranks.map(reply).collect()
    }
}

/// Lets the other ranks go, when rank 0 has no run to lead.
pub fn dismiss(transport: &mut impl Transport) -> Result<(), Error> {
    tell_all(&mut Link::new(transport, None), STOP)
}

fn tell_all(link: &mut Link<'_, impl Transport>, order: u64) -> Result<(), Error> {
    (1..link.transport.size()).try_for_each(|rank| link.send(rank, [order, 0, 0, 0], Vec::new()))
}
