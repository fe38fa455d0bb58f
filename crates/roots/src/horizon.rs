//! Giving up on the far part of an unbounded domain.

use infimum_interval::{Interval, IntervalBox};
use infimum_search::effort::MILLISECOND;
use std::sync::atomic::{AtomicU64, Ordering};

/// What a box takes beyond the work that is counted for it, which on a small system is far less.
pub(crate) const BOX_WORK: u64 = 1000;
/// A box nearer to 0 than this is never given up. A finite bound scales the distance.
const NEAREST: f64 = 1e3;
/// Far boxes take this much work without a root, times the square of the number of unbounded
/// variables, before any is given up.
const LEAST_WORK: u64 = 100 * MILLISECOND;
/// From then on a box is given up if its distance times that work reaches this. A search that needs
/// a box for each unit gets a little beyond 10⁴.
const REACH: f64 = 1e4 * (200 * MILLISECOND) as f64;

/// A distance beyond which boxes stay undecided. It comes nearer while the search finds no root,
/// so a search whose far points cannot be ruled out still ends.
pub(crate) struct Horizon {
    /// Each unbounded variable, and its domain.
    unbounded: Vec<(usize, Interval)>,
    /// The work on far boxes since the latest root.
    work: AtomicU64,
}

impl Horizon {
    pub fn new(domain: &[Interval]) -> Self {
        let unbounded = domain.iter().copied().enumerate().filter(|(_, side)| !side.is_bounded());
        Self { unbounded: unbounded.collect(), work: 0.into() }
    }

    pub fn note_root(&self) {
        self.work.store(0, Ordering::Relaxed);
    }

    /// If `region` is to be given up: a box that contains it and reaches infinity, so that those
    /// further out merge with it. It has taken this `work`.
    pub fn beyond(&self, region: &IntervalBox, work: u64) -> Option<IntervalBox> {
        let outward = |i: usize| Interval::NONNEGATIVE * region[i].mid().signum();
        let distance = |&(i, domain): &(usize, Interval)| {
            let is_endless = (region[i] + outward(i)).is_subset(domain);
            is_endless.then(|| (i, region[i].mig() / domain.mig().max(1.0)))
        };
        let distances = || self.unbounded.iter().filter_map(distance);
        let distance =
            distances().map(|(_, own)| own).reduce(f64::max).filter(|&x| x >= NEAREST)?;
        let work = self.work.fetch_add(work + BOX_WORK, Ordering::Relaxed);
        let least = LEAST_WORK.saturating_mul((self.unbounded.len() as u64).pow(2));
        (work >= least && work as f64 * distance >= REACH).then_some(())?;
        let mut beyond = region.clone();
        distances().filter(|&(_, own)| own >= NEAREST).for_each(|(i, _)| beyond[i] += outward(i));
        Some(beyond)
    }
}
