//! How a search's lower bound has risen with its work, and the share of the work that earns it.

/// A search that trails gets at least this share of what the leader gets, as it may yet overtake.
const LEAST_SHARE: f64 = 1.0 / 12.0;
/// The record has an entry each time the work has grown by one part in this many.
const SPACING: u64 = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Record {
    /// The work and the lower bound, both rising. The last is the latest.
    entries: Vec<(u64, f64)>,
    /// Its work, with each turn's divided by the share that it had then.
    pub charged: f64,
}

impl Record {
    pub fn work(&self) -> u64 {
        self.entries.last().map_or(0, |&(work, _)| work)
    }

    pub fn lower(&self) -> f64 {
        self.entries.last().map_or(f64::NEG_INFINITY, |&(_, lower)| lower)
    }

    pub fn note(&mut self, work: u64, lower: f64) {
        let lower = lower.max(self.lower());
        if let [.., (before, _), (last, _)] = self.entries[..]
            && last - before <= before / SPACING
        {
            self.entries.pop();
        }
        self.entries.push((work.max(self.work()), lower));
    }

    /// The lower bound once this much work was done.
    pub fn lower_at(&self, work: u64) -> f64 {
        let place = self.entries.partition_point(|&(done, _)| done < work);
        self.entries.get(place).map_or(self.lower(), |&(_, lower)| lower)
    }

    /// Its share of the work beside `other`, by their gaps after the same work.
    pub fn share_beside(&self, other: &Self, upper: f64) -> f64 {
        let work = self.work().min(other.work());
        let (own, others) = (self.lower_at(work), other.lower_at(work));
        match (upper - others) / (upper - own) {
            _ if work == 0 || own >= others => 1.0,
            ratio if ratio >= 0.0 => (ratio * ratio).max(LEAST_SHARE),
            // With no upper bound, only a clear lead counts.
            _ if others - own <= 1e-6 * others.abs().max(1.0) => 1.0,
            _ => LEAST_SHARE,
        }
    }
}
