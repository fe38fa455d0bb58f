//! The budget of a proof.

use infimum_expr::Stop;

/// Work that was done, and a limit for it, in the [units](infimum_search::effort) of a search.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    spent: u64,
    limit: u64,
    is_short: bool,
}

impl Effort {
    /// No work yet, and this limit.
    pub fn up_to(limit: u64) -> Self {
        Self { spent: 0, limit, is_short: false }
    }

    /// The work that was done.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Whether more work might have proved more.
    pub fn is_short(&self) -> bool {
        self.is_short || self.is_spent()
    }

    pub(crate) fn spend(&mut self, work: u64) {
        Stop::poll(work as usize);
        self.spent += work;
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.spent >= self.limit
    }

    pub(crate) fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    /// Runs `work` on at most `limit`, and on at most half of what is left.
    pub(crate) fn part<T>(&mut self, limit: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut part = Self::up_to(limit.min(self.left() / 2));
        let result = work(&mut part);
        (self.spent, self.is_short) = (self.spent + part.spent, self.is_short || part.is_short());
        result
    }
}
